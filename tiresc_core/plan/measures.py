"""The amounts that tables, charts and maps read off a plan."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

from ..terms import ALL, FLOWS, QUANTITIES
from .solved import Solved, expected, inputs_for, result_of


class Headline(NamedTuple):
    expected_profit: float
    robust_profit: float
    share_collected: float
    km_per_tire: float | None  # None when nothing is collected
    tonnes: float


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


def totals(plan: Solved, quantity: str, *columns: str) -> dict[tuple[str, ...], float]:
    """The expected amount of a quantity, by these columns. By scenario, it is each scenario's own amount."""
    odds = inputs_for(plan).probability
    positions = [QUANTITIES[quantity].index(column) for column in columns]
    sums: dict[tuple[str, ...], float] = defaultdict(float)
    for row in result_of(plan).quantities[quantity]:
        weight = 1.0 if row[0] == ALL or "scenario" in columns else odds[row[0]]
        sums[tuple(row[position] for position in positions)] += weight * row[-1]
    return sums


def total(plan: Solved, quantity: str) -> float:
    return totals(plan, quantity)[()]


def lanes(
    plan: Solved, kinds: Collection[str] = FLOWS, period: str | None = None, product: str | None = None
) -> dict[tuple[str, str, str], float]:
    """The expected flow by kind, start and end."""
    flows: dict[tuple[str, str, str], float] = defaultdict(float)
    for kind in kinds:
        for (start, end, what, when), amount in totals(plan, kind, *QUANTITIES[kind][1:]).items():
            if period in (None, when) and product in (None, what):
                flows[kind, start, end] += amount
    return dict(flows)


def ends_are_sites(kind: str) -> tuple[bool, bool]:
    """Whether a flow of this kind starts, and ends, at a site rather than in a town."""
    return kind != "collection", kind not in ("delivery", "sales")


def unit_of(kind: str) -> str:
    return "tonnes" if kind == "sales" else "tires"


def headline(plan: Solved) -> Headline:
    collected, arising = total(plan, "collection"), inputs_for(plan).used_nationwide
    return Headline(
        plan.expected_profit,
        plan.robust_profit,
        collected / arising if arising else 0.0,
        plan.return_distance / collected if collected else None,
        total(plan, "sales"),
    )


def expected_lines(plan: Solved) -> dict[str, float]:
    return {name: expected(plan, line) for name, line in result_of(plan).profit_lines.items()}


def decision(plan: Solved, site: str) -> str:
    role, is_open = inputs_for(plan).facilities[site].role, site in plan.open_facilities
    if role == "distribution":
        return "converted" if is_open else "ships only"
    return "runs" if role == "factory" else "open" if is_open else "closed"


def network(plan: Solved) -> tuple[tuple[str, ...], tuple[str, ...]]:
    return plan.open_facilities, plan.active_options


def capacity_use(plan: Solved) -> Iterator[Use]:
    d = inputs_for(plan)
    made = totals(plan, "production", "scenario", "factory", "tire", "period")
    shipped = totals(plan, "supply", "scenario", "centre", "period")
    taken = totals(plan, "collection", "scenario", "centre", "period")
    output = totals(plan, "sales", "scenario", "recycler", "period")
    for name, site in d.facilities.items():
        is_open = name in plan.open_facilities
        for scenario in d.probability:
            run = scenario if d.is_adaptive else ALL
            for period in d.periods:
                products = (
                    d.tires if site.role == "factory" else (None,) if site.role == "recycling" and is_open else ()
                )
                for tire in products:
                    if largest := d.largest_capacity.get((name, tire)):
                        amount = made[run, name, tire, period] if tire else output[run, name, period]
                        limits = 0.0, d.capacity.get((name, tire, scenario), 0.0), (1 + site.stretch) * largest
                        duty, unit = (f"makes {tire}", "tires") if tire else ("recycles", "tonnes")
                        yield Use(name, duty, scenario, period, amount, *limits, unit)
                if site.role == "distribution" or (site.role == "hybrid" and is_open):
                    limits = site.forward_min, site.forward_max, site.forward_max
                    yield Use(name, "ships", scenario, period, shipped[run, name, period], *limits, "tires")
                if is_open and site.role != "recycling":
                    limits = site.return_min, site.return_max, site.return_max
                    yield Use(name, "takes returns", scenario, period, taken[run, name, period], *limits, "tires")
