"""A subject that declares nothing is solved rightly by both searches. These come in as any new subject does."""

from itertools import product

import pandas as pd
import pytest
from builders import CENTRE, PLANT, TWO_PERIODS, reverse, site
from pyomo.core import Binary
from pytest import approx
from searching import Problem, on_a_thread, pretend_large

from benchmarks.generate import Size, generate
from tiresc_core.model import network
from tiresc_core.model.algebra import Account, Subject, rule, total
from tiresc_core.solve.program.mip import branch_and_cut
from tiresc_core.solve.search import method
from tiresc_core.terms import ALL, Aim

STORAGE_COST = 0.5  # for a tire and a period


def _piles(model, inputs):
    cells = [(c, *cell) for c in model.lanes.takers for cell in product(inputs.tires, model.stages[c])]
    model.add("pile", "centre tire period", cells, "used")


@rule("centre", "tire", "period")
def pile_balance(model, inputs):
    """What a centre collects or had piled up is hauled, or piled up."""
    collected = model.by("collection", "centre", "tire", "period")
    hauled = model.by("haul", "centre", "tire", "period")
    for (centre, tire, period), pile in model.pile.items():
        key, before = (centre, tire, period), (centre, tire, model.previous.get(period))
        earlier = [model.pile[before]] if before in model.pile else []
        yield key, total(collected[key] + earlier) == total([*hauled[key], pile])


def _pile_costs(model, inputs):
    for (_, _, period), pile in model.pile.items():
        yield model.run, period, -STORAGE_COST, pile


STORAGE = Subject(_piles, (pile_balance,), (Account("holding", _pile_costs),), replaces=("return_balance",))


def _yard(model, inputs):
    model.add("yard_size", "all", [ALL])


def _yard_cost(model, inputs):
    yield ALL, inputs.periods[0], -200, model.yard_size[ALL]


@rule("centre", "tire", "period")
def yard_capacity(model, inputs):
    """Each unit of yard holds 100 tires."""
    for key, pile in model.pile.items():
        yield key, pile - 100 * model.design.yard_size[ALL] <= 0


@pytest.fixture(params=["small search", "large search", "Lagrangian tree alone"])
def either_search(request, monkeypatch):
    if request.param != "small search":
        pretend_large(monkeypatch)
    if request.param == "Lagrangian tree alone":
        monkeypatch.setattr(method, "MOST_ROWS", 0)


@pytest.fixture
def with_storage(monkeypatch):
    monkeypatch.setattr(network, "OPERATIONS", (*network.OPERATIONS, STORAGE))


def proven_profit(case):
    problem = Problem(case, Aim("profit"))
    found = problem.searched()
    assert found.is_proven
    return -problem.natural(found.value)


def crumb_sells_later(**changes):
    """200 used tires in each period. A tire's crumb earns 1 in the first, and 5 in the second."""
    return reverse(
        **{
            "periods": TWO_PERIODS,
            "facilities": [CENTRE | {"fixed_cost": 100}, PLANT | {"fixed_cost": 100}],
            "materials": [("crumb", "1", 10), ("crumb", "2", 50)],
        }
        | changes
    )


def test_without_storage_each_period_sells_its_own_tires(either_search):
    assert proven_profit(crumb_sells_later()) == approx(200 * 1 + 200 * 5 - 200)


def test_a_period_can_treat_more_than_it_collects(with_storage, either_search):
    assert proven_profit(crumb_sells_later()) == approx(400 * 5 - 200 * STORAGE_COST - 200)


def test_tires_wait_for_a_period_in_which_no_town_has_any(with_storage, either_search):
    case = crumb_sells_later(used_tires=[("B", "car", "1", 200)])
    assert proven_profit(case) == approx(200 * 5 - 200 * STORAGE_COST - 200)


def test_tires_wait_for_a_plant_that_opens_later(with_storage, either_search):
    late = site("R", "recycling", fixed_cost=100, earliest="2")
    case = crumb_sells_later(facilities=[CENTRE | {"fixed_cost": 100}, late])
    assert proven_profit(case) == approx(400 * 5 - 200 * STORAGE_COST - 200)


def test_a_capacity_that_is_bought_by_the_unit_is_paid_for(with_storage, either_search, monkeypatch):
    yard = Subject(_yard, accounts=(Account("opening", _yard_cost),))
    monkeypatch.setattr(network, "DESIGN", (*network.DESIGN, yard))
    monkeypatch.setattr(network, "OPERATIONS", (*network.OPERATIONS, Subject(rules=(yard_capacity,))))
    assert proven_profit(crumb_sells_later()) == approx(400 * 5 - 200 * STORAGE_COST - 2 * 200 - 200)


@pytest.mark.parametrize("search", ["small", "large"])
def test_with_many_towns_both_searches_agree_with_highs(search, with_storage, monkeypatch):
    case = generate(Size(16, 1, 1, 2, 2, 1, 2, 2), 3)
    prices = case.table("materials")
    later = prices.assign(period="2028", price=prices["price"] * 3)
    problem = Problem(case.with_table("materials", pd.concat([prices, later])), Aim())
    if search == "large":
        pretend_large(monkeypatch)
    found, bounds = problem.searched(), []
    on_a_thread(lambda: branch_and_cut(problem.matrix, lambda: False, start=None, tolerance=0, on_bound=bounds.append))
    assert found.is_proven and found.value == approx(max(bounds), rel=1e-7)
    (piles,) = (family for family in problem.compiled.columns if family.name == "pile")
    assert found.best.x[piles.span].sum() > 1


def test_whole_numbers_among_the_operations_are_refused(monkeypatch):
    trucks = Subject(lambda model, inputs: model.add("truck_runs", "period", inputs.periods, domain=Binary))
    monkeypatch.setattr(network, "OPERATIONS", (*network.OPERATIONS, trucks))
    with pytest.raises(ValueError, match="truck_runs takes whole numbers"):
        Problem(reverse(), Aim("profit"))
