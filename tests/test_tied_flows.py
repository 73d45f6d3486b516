"""Identical periods show identical flows, however the solver broke its ties."""

from collections import defaultdict

import numpy as np
import pytest
from builders import FACTORY, forward, site, tire
from pytest import approx
from searching import Problem, pretend_large, solved_here

from benchmarks.generate import Size, generate
from tiresc_core.plan.solved import result_of
from tiresc_core.solve.search.ties import even_out
from tiresc_core.terms import FLOWS, Aim

PERIODS = [("1",), ("2",), ("3",)]
TWINS = [FACTORY, site("D1", "distribution", forward_max=150), site("D2", "distribution", forward_max=150)]


def evened(case, **amounts):
    """Sets these quantities of the best solution by hand, evens it out, and returns them all by name and key."""
    problem = Problem(case, Aim("profit"))
    compiled, best = problem.compiled, problem.searched().best
    columns = {
        f.name: dict(zip(compiled.keys(f), range(f.span.start, f.span.stop), strict=True)) for f in compiled.columns
    }
    x = best.x.copy()
    for name, by_key in amounts.items():
        for key, column in columns[name].items():
            x[column] = by_key.get(key, 0) / compiled.unit[column]
    assert problem.matrix.cost @ x == approx(best.value)
    x = even_out(x, compiled, problem.matrix)
    activity = problem.matrix.rows @ x
    assert problem.matrix.cost @ x == approx(best.value)
    assert np.all((problem.matrix.row_lower - 1e-7 <= activity) & (activity <= problem.matrix.row_upper + 1e-7))
    natural = x[: len(compiled.unit)] * compiled.unit
    return {
        name: {k: round(natural[c], 6) for k, c in found.items() if natural[c] > 1e-6}
        for name, found in columns.items()
    }


def through(*centres, tires=(100, 100, 100)):
    """All of each period's tires go through one centre."""
    routes = list(zip(centres, "123", tires, strict=True))
    return {
        "supply": {("F", centre, "car", period): count for centre, period, count in routes},
        "delivery": {(centre, "B", "car", period): count for centre, period, count in routes},
    }


@pytest.mark.parametrize("discount_rate", [0, 0.1])
def test_a_flow_that_flips_between_twin_centres_stays_with_the_first(discount_rate):
    case = forward(
        periods=PERIODS,
        facilities=TWINS,
        tires=[tire(holding_cost=1, backorder_cost=1)],
        settings={"discount_rate": discount_rate},
    )
    assert evened(case, **through("D1", "D2", "D1"))["delivery"] == through("D1", "D1", "D1")["delivery"]


def test_a_period_with_other_demand_keeps_its_flows_and_the_periods_around_it_agree():
    demand = [("B", "car", None, None, 100), ("B", "car", "2", None, 120)]
    case = forward(
        periods=PERIODS, facilities=TWINS, tires=[tire(holding_cost=1, backorder_cost=1)], tire_demand=demand
    )
    tires = (100, 120, 100)
    found = evened(case, **through("D1", "D2", "D2", tires=tires))
    assert found["delivery"] == through("D1", "D2", "D1", tires=tires)["delivery"]


def test_no_order_is_made_late_to_even_out_unlike_periods():
    """Backlog is free here, and the mean of the three periods would leave the first two short."""
    demand = [("B", "car", "1", None, 140), ("B", "car", "2", None, 100), ("B", "car", "3", None, 30)]
    case = forward(periods=PERIODS, tire_demand=demand, capacities=[("F", "car", None, 120)])
    tires = (120, 120, 30)
    made = {("F", "car", period): count for period, count in zip("123", tires, strict=True)}
    late = {("s", "B", "car", "1"): 20}
    found = evened(case, **through("D", "D", "D", tires=tires), production=made, stock={}, backlog=late)
    assert found["backlog"] == late


def test_the_same_town_goes_short_in_every_period():
    case = forward(
        periods=PERIODS[:2],
        capacities=[("F", "car", None, 100)],
        tires=[tire(holding_cost=1, backorder_cost=1)],
        tire_demand=[("B", "car", None, None, 100), ("C", "car", None, None, 100)],
    )
    found = evened(
        case,
        delivery={("D", "B", "car", "1"): 100, ("D", "C", "car", "2"): 100},
        backlog={("s", "C", "car", "1"): 100, ("s", "B", "car", "2"): 100, ("s", "C", "car", "2"): 100},
    )
    assert found["delivery"] == {("D", "B", "car", "1"): 100, ("D", "B", "car", "2"): 100}
    assert found["backlog"] == {("s", "C", "car", "1"): 100, ("s", "C", "car", "2"): 200}


@pytest.mark.parametrize("search", ["small", "large"])
def test_a_solved_plan_has_the_same_flows_in_identical_periods(search, monkeypatch):
    """With no freight, every lane is tied with every other."""
    case = generate(Size(14, 1, 2, 3, 2, 1, 3, 1), 1)
    tires, demand = case.table("tires"), case.table("tire_demand")
    tires = tires[tires["period"] == "2027"].assign(period=None, supply_freight=0, delivery_freight=0, return_freight=0)
    case = case.with_table("tires", tires).with_table(
        "tire_demand", demand[demand["period"] == "2027"].assign(period=None)
    )
    if search == "large":
        pretend_large(monkeypatch)
    quantities = result_of(solved_here(case, "profit")).quantities
    by_period = defaultdict(dict)
    for flow in FLOWS:
        for *key, period, amount in quantities[flow]:
            by_period[period][flow, *key] = amount
    assert by_period["2027"] == approx(by_period["2028"]) == by_period["2029"]
    assert any(key[0] == "collection" for key in by_period["2027"])
