"""Sums of a plan's quantities."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from operator import itemgetter
from typing import NamedTuple

from ...terms import ALL, FLOWS, QUANTITIES
from ..solved import Solved, per_plan, plan_inputs, result_of

Amounts = Mapping[tuple[str, ...], float]


class Headline(NamedTuple):
    expected_profit: float
    robust_profit: float
    share_collected: float
    km_per_tire: float | None  # None when nothing is collected
    tonnes: float


def run_of(plan: Solved, scenario: str) -> str:
    """The set of operations that serves a scenario."""
    return scenario if plan_inputs(plan).is_adaptive else ALL


def weight_of(plan: Solved, run: str) -> float:
    return 1.0 if run == ALL else plan_inputs(plan).probability[run]


@per_plan
def amounts(plan: Solved, quantity: str, *columns: str) -> Amounts:
    """A quantity, by its scenario or ALL and then by these columns. What is missing is 0."""
    key_of = itemgetter(0, *map(QUANTITIES[quantity].index, columns)) if columns else itemgetter(slice(1))
    sums: dict[tuple[str, ...], float] = {}
    for row in result_of(plan).quantities[quantity]:
        key = key_of(row)
        sums[key] = sums.get(key, 0.0) + row[-1]
    return sums


def totals(plan: Solved, quantity: str, *columns: str) -> dict[tuple[str, ...], float]:
    """The expected amount of a quantity, by these columns. By scenario, it is each scenario's own amount."""
    sums: dict[tuple[str, ...], float] = defaultdict(float)
    for key, amount in amounts(plan, quantity, *columns).items():
        sums[key[1:]] += amount if "scenario" in columns else weight_of(plan, key[0]) * amount
    return sums


def total(plan: Solved, quantity: str) -> float:
    return totals(plan, quantity)[()]


def lanes(
    plan: Solved,
    kinds: Collection[str] = FLOWS,
    period: str | None = None,
    product: str | None = None,
    scenario: str | None = None,
) -> dict[tuple[str, str, str], float]:
    """The flow by kind, start and end: in one scenario, or else expected."""
    flows: dict[tuple[str, str, str], float] = defaultdict(float)
    for kind in kinds:
        for run, start, end, what, when, amount in result_of(plan).quantities[kind]:
            if period in (None, when) and product in (None, what) and (scenario is None or run in (ALL, scenario)):
                flows[kind, start, end] += amount if scenario else weight_of(plan, run) * amount
    return dict(flows)


def ends_are_sites(kind: str) -> tuple[bool, bool]:
    """Whether a flow of this kind starts, and ends, at a site rather than in a town."""
    return kind != "collection", kind not in ("delivery", "sales")


def towns_of(plan: Solved, kind: str, start: str, end: str) -> tuple[str, str]:
    sites, (from_site, to_site) = plan_inputs(plan).facilities, ends_are_sites(kind)
    return sites[start].place if from_site else start, sites[end].place if to_site else end


@per_plan
def lengths(plan: Solved, kind: str) -> Amounts:
    """The km of each lane that carries a flow of this kind, by start and end."""
    used = dict.fromkeys(row[1:3] for row in result_of(plan).quantities[kind])
    return {ends: plan_inputs(plan).km(*towns_of(plan, kind, *ends)) for ends in used}


@per_plan
def carried(plan: Solved, kind: str) -> Amounts:
    """Tire-km, or tonne-km of material, by scenario or ALL, product and period."""
    km = lengths(plan, kind)
    sums: dict[tuple[str, ...], float] = defaultdict(float)
    for run, start, end, product, period, amount in result_of(plan).quantities[kind]:
        sums[run, product, period] += amount * km[start, end]
    return dict(sums)


def unit_of(kind: str) -> str:
    return "tonnes" if kind == "sales" else "tires"


def tonnes_of(plan: Solved, tire: str, period: str) -> float:
    """The mass of one tire."""
    return plan_inputs(plan).tire_terms[tire, period].mass_kg / 1000


def headline(plan: Solved) -> Headline:
    collected, arising = total(plan, "collection"), plan_inputs(plan).used_nationwide
    return Headline(
        plan.expected_profit,
        plan.robust_profit,
        collected / arising if arising else 0.0,
        plan.return_distance / collected if collected else None,
        total(plan, "sales"),
    )
