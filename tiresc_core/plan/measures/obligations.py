"""How a plan stands against each legal target."""

from collections import defaultdict
from itertools import product
from typing import NamedTuple

from ..solved import Solved, per_plan, plan_inputs
from .flows import amounts, run_of, tonnes_of
from .routes import treated

_NOISE = 2e-6  # of the tonnes involved: a little more than the audit lets pass


class Standing(NamedTuple):
    """One obligation in one period and scenario. Amounts are in tonnes."""

    obligation: str
    period: str
    scenario: str
    counts: tuple[str, ...]
    base: float
    at_least: float | None  # a share of the base
    at_most: float | None
    reached: float
    fine_per_tonne: float | None  # None where it must be met

    @property
    def share(self) -> float | None:
        """What was reached, as a share of the base. None with a base of 0."""
        return self.reached / self.base if self.base else None

    @property
    def least(self) -> float | None:
        return None if self.at_least is None else self.at_least * self.base

    @property
    def most(self) -> float | None:
        return None if self.at_most is None else self.at_most * self.base

    @property
    def short(self) -> float:
        return self._beyond_noise(0.0 if self.least is None else self.least - self.reached)

    @property
    def over(self) -> float:
        return self._beyond_noise(0.0 if self.most is None else self.reached - self.most)

    @property
    def missed(self) -> float:
        return self.short + self.over

    @property
    def fine(self) -> float:
        """Not discounted."""
        return self.missed * (self.fine_per_tonne or 0.0)

    @property
    def is_broken(self) -> bool:
        """Missed, with no fine that would settle it. Only today can be."""
        return self.fine_per_tonne is None and self.missed > 0

    @property
    def outcome(self) -> str:
        return "broken" if self.is_broken else "missed" if self.missed else "met"

    def _beyond_noise(self, tonnes: float) -> float:
        return tonnes if tonnes > _NOISE * self.reached + 1e-9 else 0.0


def _tonnes(plan: Solved) -> dict[tuple[str, str, str], float]:
    """By what an obligation can count or be a share of, scenario and period."""
    d = plan_inputs(plan)
    by_run: dict[tuple[str, str, str], float] = defaultdict(float)
    for (run, tire, period), tires in amounts(plan, "collection", "tire", "period").items():
        by_run["collected", run, period] += tires * tonnes_of(plan, tire, period)
    for (run, route, tire, period), tires in treated(plan).items():
        terms, tonnes = d.routes[route, tire, period], tires * tonnes_of(plan, tire, period)
        by_run[terms.counts_as, run, period] += tonnes * (1 - terms.fuel_share)
        by_run["energy", run, period] += tonnes * terms.fuel_share
    sums: dict[tuple[str, str, str], float] = defaultdict(float)
    for scenario in d.probability:
        sums |= {
            (kind, scenario, t): tonnes for (kind, run, t), tonnes in by_run.items() if run == run_of(plan, scenario)
        }
        for (tire, period), tire_terms in d.tire_terms.items():
            arising = tire_terms.used_nationwide * d.factors[scenario].used_tires
            sums["arising", scenario, period] += arising * tonnes_of(plan, tire, period)
    if any(rule.of == "sold" for rule in d.obligations.values()):
        for (_, tire, period, scenario), tires in d.tire_demand.items():
            sums["sold", scenario, period] += tires * tonnes_of(plan, tire, period)
    return sums


@per_plan
def standings(plan: Solved) -> tuple[Standing, ...]:
    """By obligation, period and scenario."""
    d = plan_inputs(plan)
    if not d.obligations:
        return ()
    tonnes, found = _tonnes(plan), []
    for name, period, scenario in product(dict.fromkeys(name for name, _ in d.obligations), d.periods, d.probability):
        if rule := d.obligations.get((name, period)):
            base = tonnes[rule.of, scenario, period] if rule.tonnes is None else rule.tonnes
            reached = sum(tonnes[kind, scenario, period] for kind in rule.counts)
            found.append(
                Standing(name, period, scenario, rule.counts, base, rule.at_least, rule.at_most, reached, rule.fine)
            )
    return tuple(found)
