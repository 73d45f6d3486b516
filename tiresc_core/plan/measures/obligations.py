"""How a plan stands against each legal target."""

from collections import defaultdict
from typing import NamedTuple

from ...case.inputs import Obligation
from ..solved import Solved, per_plan, plan_inputs
from .flows import amounts, run_of, tonnes_of
from .routes import treated

_NOISE = 2e-6  # of the tonnes involved: a little more than the audit lets pass


class Standing(NamedTuple):
    """One obligation in one period, scenario and region. Amounts are in tonnes."""

    obligation: str
    period: str
    scenario: str
    counts: tuple[str, ...]
    base: float
    at_least: float | None  # a share of the base
    at_most: float | None
    reached: float
    fine_per_tonne: float | None  # None where it must be met
    region: str | None = None  # None for the whole case

    @property
    def name(self) -> str:
        """The obligation, with its region where it has one."""
        if self.region is None:
            return self.obligation
        return f"{self.obligation} in {self.region}"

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
        if self.least is None:
            return 0.0
        return self._beyond_noise(self.least - self.reached)

    @property
    def over(self) -> float:
        if self.most is None:
            return 0.0
        return self._beyond_noise(self.reached - self.most)

    @property
    def missed(self) -> float:
        return self.short + self.over

    @property
    def room(self) -> float:
        """The way to the nearer limit, as a share of the base. Negative beyond it."""
        tonnes = []
        if self.least is not None:
            tonnes.append(self.reached - self.least)
        if self.most is not None:
            tonnes.append(self.most - self.reached)
        return min(tonnes) / (self.base or 1)

    @property
    def fine(self) -> float:
        """Not discounted."""
        return self.missed * (self.fine_per_tonne or 0.0)

    @property
    def is_broken(self) -> bool:
        """Missed, with no fine that would settle it. Only a plan that is not held to the rules can be."""
        return self.fine_per_tonne is None and self.missed > 0

    @property
    def outcome(self) -> str:
        if self.is_broken:
            return "broken"
        return "missed" if self.missed else "met"

    def _beyond_noise(self, tonnes: float) -> float:
        return tonnes if tonnes > _NOISE * self.reached + 1e-9 else 0.0


@per_plan
def _recovered(plan: Solved) -> dict[tuple[str, str, str], float]:
    """Tonnes hauled to plants, by what they count as (reuse, material, energy or disposal), run and period."""
    sums: dict[tuple[str, str, str], float] = defaultdict(float)
    for (run, route, tire, period), tires in treated(plan).items():
        terms = plan_inputs(plan).routes[route, tire, period]
        tonnes = tires * tonnes_of(plan, tire, period)
        sums[terms.counts_as, run, period] += tonnes * (1 - terms.fuel_share)
        sums["energy", run, period] += tonnes * terms.fuel_share
    return dict(sums)


def _tires(plan: Solved, what: str, towns: tuple[str, ...] | None, tire: str, period: str, scenario: str) -> float:
    """The tires that are `collected`, `sold` or `arising` in these towns, or with no towns in the whole case."""
    inputs = plan_inputs(plan)
    run = run_of(plan, scenario)
    if what == "sold":
        return sum(inputs.tire_demand.get((town, tire, period, scenario), 0.0) for town in towns or inputs.customers)
    if what == "collected":
        if towns is None:
            return amounts(plan, "collection", "tire", "period").get((run, tire, period), 0.0)
        collected = amounts(plan, "collection", "source", "tire", "period")
        return sum(collected.get((run, town, tire, period), 0.0) for town in towns)
    if towns is None:
        arising = inputs.tire_terms[tire, period].used_nationwide
    else:
        arising = sum(inputs.used_tires.get((town, tire, period), 0.0) for town in towns)
    return arising * inputs.factors[scenario].used_tires


def _tonnes(plan: Solved, what: str, rule: Obligation, period: str, scenario: str) -> float:
    """`what` is anything that an obligation can count, or be a share of."""
    if what not in ("collected", "sold", "arising"):
        return _recovered(plan).get((what, run_of(plan, scenario), period), 0.0)
    return sum(
        _tires(plan, what, rule.towns, tire, period, scenario) * tonnes_of(plan, tire, period)
        for tire in plan_inputs(plan).tires
    )


def _standing(plan: Solved, name: str, region: str | None, period: str, scenario: str) -> Standing:
    rule = plan_inputs(plan).obligations[name, period, region]
    base = rule.tonnes
    if base is None:
        base = _tonnes(plan, rule.of, rule, period, scenario)
    reached = sum(_tonnes(plan, what, rule, period, scenario) for what in rule.counts)
    return Standing(name, period, scenario, rule.counts, base, rule.at_least, rule.at_most, reached, rule.fine, region)


@per_plan
def standings(plan: Solved) -> tuple[Standing, ...]:
    """By obligation, region, period and scenario. In a scheme there are none."""
    inputs = plan_inputs(plan)
    regions: dict[str, dict[str | None, None]] = defaultdict(dict)  # of each obligation, as an ordered set
    for name, _period, region in inputs.obligations:
        regions[name][region] = None
    found: list[Standing] = []
    for name in regions:
        for region in regions[name]:
            for period in inputs.periods:
                if (name, period, region) in inputs.obligations:
                    found += [_standing(plan, name, region, period, scenario) for scenario in inputs.probability]
    return tuple(found)


def regional_standings(plan: Solved) -> list[Standing]:
    """For each regional obligation and region: the period and scenario that stand worst. The worst region is first."""
    by_region: dict[tuple[str, str], list[Standing]] = defaultdict(list)
    for standing in standings(plan):
        if standing.region is not None and standing.base:
            by_region[standing.obligation, standing.region].append(standing)
    return sorted(map(tightest, by_region.values()), key=lambda standing: standing.room)


def tightest(among: list[Standing]) -> Standing:
    """The one that comes nearest to a limit, or goes furthest beyond it."""
    return min(among, key=lambda standing: standing.room)
