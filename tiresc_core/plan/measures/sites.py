"""What a plan does with each site: whether and when it opens, and how full it runs."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ..solved import Solved, per_plan, plan_inputs, result_of
from .flows import Amounts, amounts, run_of, tonnes_of, totals


class Opening(NamedTuple):
    period: str
    site: str
    role: str
    town: str
    route: str | None  # of a recycling plant
    cost: float  # not discounted
    running_cost: float  # per period
    is_forced: bool


class Use(NamedTuple):
    """One limit of one facility, in one period and scenario."""

    site: str
    duty: str
    scenario: str
    period: str
    amount: float
    least: float
    capacity: float
    ceiling: float
    unit: str


def decision(plan: Solved, site: str) -> str:
    role, opens = plan_inputs(plan).facilities[site].role, site in result_of(plan).opens_in
    if role == "distribution":
        return "converted" if opens else "ships only"
    return "runs" if role == "factory" else "open" if opens else "closed"


def network(plan: Solved) -> tuple[tuple[str, ...], tuple[str, ...]]:
    return plan.open_facilities, plan.active_options


@per_plan
def _open_periods(plan: Solved) -> frozenset[tuple[str, str]]:
    d = plan_inputs(plan)
    first = dict.fromkeys(d.sites("factory"), d.periods[0]) | result_of(plan).opens_in
    return frozenset((site, period) for site, start in first.items() for period in d.periods[d.periods.index(start) :])


def is_open(plan: Solved, site: str, period: str) -> bool:
    """A factory always is. A distribution centre is once it has been converted."""
    return (site, period) in _open_periods(plan)


def has_timing(plan: Solved) -> bool:
    """Whether a site of the case can open after the first period."""
    d = plan_inputs(plan)
    is_staged = d.settings.investment == "staged" and len(d.periods) > 1
    return is_staged or any(site.earliest != d.periods[0] for site in d.facilities.values())


def openings(plan: Solved) -> list[Opening]:
    """In time order."""
    d, opens_in = plan_inputs(plan), result_of(plan).opens_in
    return [
        Opening(period, name, site.role, site.place, site.route if site.role == "recycling" else None,
                site.fixed_cost, site.running_cost, site.status == "open")
        for period in d.periods
        for name, site in d.facilities.items()
        if opens_in.get(name) == period
    ]  # fmt: skip


@per_plan
def intake(plan: Solved) -> Amounts:
    """Tonnes of tires, by scenario or ALL, recycler and period."""
    sums: dict[tuple[str, ...], float] = defaultdict(float)
    for (run, plant, tire, period), tires in amounts(plan, "haul", "recycler", "tire", "period").items():
        sums[run, plant, period] += tires * tonnes_of(plan, tire, period)
    return dict(sums)


def capacity_use(plan: Solved) -> Iterator[Use]:
    d = plan_inputs(plan)
    made = totals(plan, "production", "scenario", "factory", "tire", "period")
    shipped = totals(plan, "supply", "scenario", "centre", "period")
    taken = totals(plan, "collection", "scenario", "centre", "period")
    output = totals(plan, "sales", "scenario", "recycler", "period")
    for name, site in d.facilities.items():
        for scenario in d.probability:
            run = run_of(plan, scenario)
            for period in d.periods:
                runs = is_open(plan, name, period)
                products = d.tires if site.role == "factory" else (None,) if site.role == "recycling" and runs else ()
                for tire in products:
                    if largest := d.largest_capacity.get((name, tire)):
                        amount = made[run, name, tire, period] if tire else output[run, name, period]
                        limits = 0.0, d.capacity.get((name, tire, scenario), 0.0), (1 + site.stretch) * largest
                        duty, unit = (f"makes {tire}", "tires") if tire else ("recycles", "tonnes")
                        yield Use(name, duty, scenario, period, amount, *limits, unit)
                if runs and site.intake_max is not None and site.role == "recycling":
                    amount = intake(plan).get((run, name, period), 0.0)
                    limits = site.intake_min, site.intake_max, site.intake_max
                    yield Use(name, "takes in", scenario, period, amount, *limits, "tonnes")
                if site.role == "distribution" or (site.role == "hybrid" and runs):
                    limits = site.forward_min, site.forward_max, site.forward_max
                    yield Use(name, "ships", scenario, period, shipped[run, name, period], *limits, "tires")
                if runs and site.role not in ("recycling", "factory"):
                    limits = site.return_min, site.return_max, site.return_max
                    yield Use(name, "takes returns", scenario, period, taken[run, name, period], *limits, "tires")
