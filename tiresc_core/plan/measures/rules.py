"""The rules that a plan breaks. Only a lenient one can: today, or a fixed network in another future."""

from collections.abc import Iterator
from enum import StrEnum
from itertools import product
from typing import NamedTuple

from ..solved import Solved, is_open, plan_inputs, result_of
from .capacity import capacity_use, intake
from .carbon import net_co2
from .flows import run_of
from .obligations import standings
from .sites import openings

_NOISE = 1e-6
_FLOW_NOISE = 1e-5  # of a minimum: more than the audit lets pass


class Rule(StrEnum):
    OBLIGATION = "obligation"
    BUDGET = "budget"
    SITE_LIMIT = "site limit"
    MAX_CO2 = "max_co2"
    MINIMUM = "minimum"
    NEEDS = "needs"


class Breach(NamedTuple):
    rule: Rule
    name: str  # of the obligation, the group or the site, or empty
    period: str | None
    scenario: str | None
    amount: float
    limit: float
    unit: str  # tonnes, tires, money, sites or tonnes of CO₂

    @property
    def excess(self) -> float:
        return abs(self.amount - self.limit)


def _unmet_obligations(plan: Solved) -> Iterator[Breach]:
    for standing in standings(plan):
        if standing.is_broken:
            limit = standing.reached + standing.short - standing.over
            period, scenario = standing.period, standing.scenario
            yield Breach(Rule.OBLIGATION, standing.name, period, scenario, standing.reached, limit, "tonnes")


def over_budget(plan: Solved) -> Iterator[Breach]:
    opened = openings(plan)
    for period, budget in plan_inputs(plan).budgets.items():
        spent = sum(opening.cost for opening in opened if opening.period == period)
        if spent > budget * (1 + _NOISE):
            yield Breach(Rule.BUDGET, "", period, None, spent, budget, "money")


def outside_site_limits(plan: Solved) -> Iterator[Breach]:
    inputs = plan_inputs(plan)
    for (group, limit), period in product(inputs.site_limits.items(), inputs.periods):
        running = sum(is_open(plan, site, period) for site in limit.sites)
        could_run = sum(period in inputs.periods_of(site) for site in limit.sites)
        least = min(limit.at_least, could_run)
        if running < least:
            yield Breach(Rule.SITE_LIMIT, group, period, None, running, least, "sites")
        elif limit.at_most is not None and running > limit.at_most:
            yield Breach(Rule.SITE_LIMIT, group, period, None, running, limit.at_most, "sites")


def unmet_needs(plan: Solved) -> Iterator[Breach]:
    """Each period in which a site is open and the site that it needs is not."""
    inputs = plan_inputs(plan)
    for (name, site), period in product(inputs.facilities.items(), inputs.periods):
        if site.needs and is_open(plan, name, period) and not is_open(plan, site.needs, period):
            yield Breach(Rule.NEEDS, name, period, None, 0, 1, "sites")


def _below_minimums(plan: Solved) -> Iterator[Breach]:
    for use in capacity_use(plan):
        if use.amount < use.least * (1 - _FLOW_NOISE):
            yield Breach(Rule.MINIMUM, use.site, use.period, use.scenario, use.amount, use.least, use.unit)
    # A plant with a least intake and no most has no capacity to use, so the loop above misses it.
    inputs = plan_inputs(plan)
    for name, scenario, period in product(inputs.sites("recycling"), inputs.probability, inputs.periods):
        site = inputs.facilities[name]
        if site.intake_max is None and is_open(plan, name, period):
            taken = intake(plan).get((run_of(plan, scenario), name, period), 0.0)
            if taken < site.intake_min * (1 - _FLOW_NOISE):
                yield Breach(Rule.MINIMUM, name, period, scenario, taken, site.intake_min, "tonnes")


def _above_co2_cap(plan: Solved) -> Iterator[Breach]:
    cap = plan_inputs(plan).settings.max_co2
    noise = _NOISE * (plan.co2_emitted + plan.co2_avoided)
    if cap is not None and net_co2(plan) > cap + noise:
        yield Breach(Rule.MAX_CO2, "", None, None, net_co2(plan), cap, "tonnes of CO₂")


def broken_rules(plan: Solved) -> list[Breach]:
    """Any other plan than a lenient one has passed an audit of these rules."""
    if not result_of(plan).aim.lenient:
        return []
    checks = (_unmet_obligations, over_budget, outside_site_limits, _above_co2_cap, _below_minimums, unmet_needs)
    return [breach for check in checks for breach in check(plan)]
