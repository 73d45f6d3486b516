"""Sums of a plan's quantities.

A *run* is one set of operations. With adaptive operations each scenario has its own, named after it. With fixed
operations one run, named ALL, serves every scenario. Each row of a quantity starts with its run.
"""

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
    tonnes: float  # of material recovered


def run_of(plan: Solved, scenario: str) -> str:
    return scenario if plan_inputs(plan).is_adaptive else ALL


def weight_of(plan: Solved, run: str) -> float:
    """The weight of a run in an expected value."""
    return 1.0 if run == ALL else plan_inputs(plan).probability[run]


def weight_in(plan: Solved, run: str, scenario: str | None) -> float:
    """The weight of a run in one scenario's amounts or, with no scenario, in the expected ones."""
    if scenario is None:
        return weight_of(plan, run)
    return 1.0 if run in (ALL, scenario) else 0.0


@per_plan
def factor_of(plan: Solved, run: str, name: str) -> float:
    """A scenario factor, such as `freight`, as a run meets it: expected where the run serves every scenario."""
    inputs = plan_inputs(plan)
    if run != ALL:
        return float(getattr(inputs.factors[run], name))
    return float(sum(odds * getattr(inputs.factors[scenario], name) for scenario, odds in inputs.probability.items()))


@per_plan
def amounts(plan: Solved, quantity: str, *columns: str) -> Amounts:
    """A quantity, summed by run and then by these columns. What is missing is 0."""
    positions = [QUANTITIES[quantity].index(column) for column in columns]
    # With one position, itemgetter would give the bare run and not a tuple.
    key_of = itemgetter(0, *positions) if positions else itemgetter(slice(1))
    sums: dict[tuple[str, ...], float] = {}
    for row in result_of(plan).quantities[quantity]:
        key = key_of(row)
        sums[key] = sums.get(key, 0.0) + row[-1]
    return sums


def totals(plan: Solved, quantity: str, *columns: str) -> dict[tuple[str, ...], float]:
    """The expected amount of a quantity, by these columns. By scenario, it is each scenario's own amount."""
    is_by_scenario = "scenario" in columns
    sums: dict[tuple[str, ...], float] = defaultdict(float)
    for key, amount in amounts(plan, quantity, *columns).items():
        weight = 1.0 if is_by_scenario else weight_of(plan, key[0])
        sums[key[1:]] += weight * amount
    return sums


def total(plan: Solved, quantity: str) -> float:
    return totals(plan, quantity)[()]


def lanes(plan: Solved, kinds: Collection[str] = FLOWS) -> dict[tuple[str, str, str], float]:
    """The expected flow over the horizon, by kind, start and end."""
    flows: dict[tuple[str, str, str], float] = defaultdict(float)
    for kind in kinds:
        for run, start, end, _product, _period, amount in result_of(plan).quantities[kind]:
            flows[kind, start, end] += weight_of(plan, run) * amount
    return dict(flows)


def ends_are_sites(kind: str) -> tuple[bool, bool]:
    """Whether a flow of this kind starts, and ends, at a site rather than in a town."""
    return kind != "collection", kind not in ("delivery", "sales")


def towns_of(plan: Solved, kind: str, start: str, end: str) -> tuple[str, str]:
    """The towns in which a flow starts and ends."""
    sites = plan_inputs(plan).facilities
    starts_at_site, ends_at_site = ends_are_sites(kind)
    start_town = sites[start].place if starts_at_site else start
    end_town = sites[end].place if ends_at_site else end
    return start_town, end_town


@per_plan
def lengths(plan: Solved, kind: str) -> Amounts:
    """The km of each lane that carries a flow of this kind, by start and end."""
    inputs = plan_inputs(plan)
    used = dict.fromkeys(row[1:3] for row in result_of(plan).quantities[kind])
    return {(start, end): inputs.km(*towns_of(plan, kind, start, end)) for start, end in used}


@per_plan
def carried(plan: Solved, kind: str) -> Amounts:
    """Tire-km, or tonne-km of material, by run, product and period."""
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
    collected = total(plan, "collection")
    arising = plan_inputs(plan).used_nationwide
    return Headline(
        expected_profit=plan.expected_profit,
        robust_profit=plan.robust_profit,
        share_collected=collected / arising if arising else 0.0,
        km_per_tire=plan.return_distance / collected if collected else None,
        tonnes=total(plan, "sales"),
    )
