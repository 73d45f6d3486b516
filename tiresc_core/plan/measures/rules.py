"""The rules that a plan breaks. Only today can: it is shown as it is, where any other plan must keep them."""

from collections.abc import Iterator
from typing import NamedTuple

from ..solved import Solved, plan_inputs, result_of
from .carbon import net_co2
from .obligations import standings
from .sites import is_open, openings

_NOISE = 1e-6


class Breach(NamedTuple):
    rule: str  # obligation, budget, site limit or max_co2
    name: str  # of the obligation or the group, or empty
    period: str | None
    scenario: str | None
    amount: float
    limit: float
    unit: str  # tonnes, money, sites or tonnes of CO₂


def over_budget(plan: Solved) -> Iterator[Breach]:
    opened = openings(plan)
    for period, budget in plan_inputs(plan).budgets.items():
        spent = sum(opening.cost for opening in opened if opening.period == period)
        if spent > budget * (1 + _NOISE):
            yield Breach("budget", "", period, None, spent, budget, "money")


def outside_site_limits(plan: Solved) -> Iterator[Breach]:
    d = plan_inputs(plan)
    for group, (sites, at_least, at_most) in d.site_limits.items():
        for position, period in enumerate(d.periods):
            running = sum(is_open(plan, site, period) for site in sites)
            least = min(at_least, sum(d.periods.index(d.facilities[site].earliest) <= position for site in sites))
            if running < least:
                yield Breach("site limit", group, period, None, running, least, "sites")
            elif at_most is not None and running > at_most:
                yield Breach("site limit", group, period, None, running, at_most, "sites")


def broken_rules(plan: Solved) -> list[Breach]:
    """Obligations without a fine, budgets, site limits and the cap on CO₂."""
    if not result_of(plan).aim.lenient:
        return []
    found = [
        Breach("obligation", s.obligation, s.period, s.scenario, s.reached, s.reached + s.short - s.over, "tonnes")
        for s in standings(plan)
        if s.is_broken
    ]
    found += [*over_budget(plan), *outside_site_limits(plan)]
    cap = plan_inputs(plan).settings.max_co2
    if cap is not None and net_co2(plan) > cap + _NOISE * (plan.co2_emitted + plan.co2_avoided):
        found.append(Breach("max_co2", "", None, None, net_co2(plan), cap, "tonnes of CO₂"))
    return found
