"""How full each site runs, against each of its limits."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from ...case.catalogue import COLLECTING_ROLES, FORWARD_ROLES
from ..solved import Solved, is_open, per_plan, plan_inputs
from .flows import Amounts, amounts, run_of, tonnes_of


class Use(NamedTuple):
    """One limit of one facility, in one period and scenario."""

    site: str
    duty: str  # "makes" and a tire's name, "recycles", "takes in", "ships" or "takes returns"
    scenario: str
    period: str
    amount: float
    least: float
    capacity: float
    ceiling: float  # the capacity with all of its stretch
    unit: str

    @property
    def load(self) -> float:
        """As a share of the capacity, which must not be 0."""
        return self.amount / self.capacity


@per_plan
def intake(plan: Solved) -> Amounts:
    """Tonnes of tires, by run, recycler and period."""
    sums: dict[tuple[str, ...], float] = defaultdict(float)
    for (run, plant, tire, period), tires in amounts(plan, "haul", "recycler", "tire", "period").items():
        sums[run, plant, period] += tires * tonnes_of(plan, tire, period)
    return dict(sums)


def _of_factory(plan: Solved, name: str, scenario: str, period: str) -> Iterator[Use]:
    inputs = plan_inputs(plan)
    production = amounts(plan, "production", "factory", "tire", "period")
    for tire in inputs.tires:
        if largest := inputs.largest_capacity.get((name, tire)):
            made = production.get((run_of(plan, scenario), name, tire, period), 0.0)
            capacity = inputs.capacity.get((name, tire, scenario), 0.0)
            ceiling = (1 + inputs.facilities[name].stretch) * largest
            yield Use(name, f"makes {tire}", scenario, period, made, 0.0, capacity, ceiling, "tires")


def _of_plant(plan: Solved, name: str, scenario: str, period: str) -> Iterator[Use]:
    if not is_open(plan, name, period):
        return
    inputs = plan_inputs(plan)
    site, key = inputs.facilities[name], (run_of(plan, scenario), name, period)
    if largest := inputs.largest_capacity.get((name, None)):
        output = amounts(plan, "sales", "recycler", "period").get(key, 0.0)
        capacity = inputs.capacity.get((name, None, scenario), 0.0)
        yield Use(name, "recycles", scenario, period, output, 0.0, capacity, (1 + site.stretch) * largest, "tonnes")
    if site.intake_max is not None:
        taken = intake(plan).get(key, 0.0)
        yield Use(
            name, "takes in", scenario, period, taken, site.intake_min, site.intake_max, site.intake_max, "tonnes"
        )


def _of_centre(plan: Solved, name: str, scenario: str, period: str) -> Iterator[Use]:
    site, key = plan_inputs(plan).facilities[name], (run_of(plan, scenario), name, period)
    runs = is_open(plan, name, period)
    if site.role == "distribution" or (runs and site.role in FORWARD_ROLES):
        shipped = amounts(plan, "supply", "centre", "period").get(key, 0.0)
        most = site.forward_max
        yield Use(name, "ships", scenario, period, shipped, site.forward_min, most, most, "tires")
    if runs and site.role in COLLECTING_ROLES:
        taken = amounts(plan, "collection", "centre", "period").get(key, 0.0)
        most = site.return_max
        yield Use(name, "takes returns", scenario, period, taken, site.return_min, most, most, "tires")


@per_plan
def capacity_use(plan: Solved) -> tuple[Use, ...]:
    """Every limit that applies, by site, scenario and period."""
    inputs = plan_inputs(plan)
    uses: list[Use] = []
    for name, site in inputs.facilities.items():
        uses_of = {"factory": _of_factory, "recycling": _of_plant}.get(site.role, _of_centre)
        for scenario, period in product(inputs.probability, inputs.periods):
            uses += uses_of(plan, name, scenario, period)
    return tuple(uses)


def peak_use(plan: Solved) -> list[Use]:
    """Each limit in the period and scenario where it is tightest."""
    peaks: dict[tuple[str, str], Use] = {}
    for use in capacity_use(plan):
        peak = peaks.get((use.site, use.duty))
        if use.capacity and (peak is None or use.load > peak.load):
            peaks[use.site, use.duty] = use
    return list(peaks.values())
