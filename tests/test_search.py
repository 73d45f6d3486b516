"""The ways of searching agree with each other, and every bound that they prove holds."""

import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pytest
from builders import forward, random_case, random_mix, site, tire
from pytest import approx

import tiresc
from benchmarks.generate import Size, generate
from tiresc_core.case.case import inputs_of, tables_of
from tiresc_core.case.goals import targets
from tiresc_core.solve import payoff
from tiresc_core.solve.cache import CACHE
from tiresc_core.solve.control import Control
from tiresc_core.solve.plans import ROUGH_LEVELS, solve_case
from tiresc_core.solve.program import highs
from tiresc_core.solve.program.compiled import Compiled
from tiresc_core.solve.program.matrix import build_matrix
from tiresc_core.solve.program.totals import Vectors
from tiresc_core.solve.search import exact, method
from tiresc_core.solve.search.incumbent import Incumbent
from tiresc_core.solve.search.large import decomposition, improve, prove, sifting
from tiresc_core.solve.search.large.context import SearchContext
from tiresc_core.terms import Aim

TOWNS = generate(Size(26, 1, 1, 4, 2, 2, 2, 4), 2)


def solved_here(case, *aim, **limits):
    """In this process, where the patches hold. None with no plan."""
    CACHE.clear()
    with ThreadPoolExecutor(1) as here, suppress(tiresc.NoPlanError):
        try:
            return solve_case(case, Control(executor=here, **limits), *aim)
        finally:
            CACHE.clear()


def score(plan):
    assert plan is None or plan.status == "optimal"
    return plan and approx(plan.goal_score, abs=1e-6)


@pytest.fixture
def as_if_large(monkeypatch):
    monkeypatch.setattr(method, "LARGE", 0)
    monkeypatch.setattr(decomposition, "_SMALLEST_BLOCK", 10)
    monkeypatch.setattr(sifting, "_FIRST_LANES", 1)
    monkeypatch.setattr(improve, "_FIRST_COLUMNS", 300)
    monkeypatch.setattr(prove, "_COLUMNS_OTHERWISE", 300)
    monkeypatch.setattr(prove, "_COLUMNS_WITH_EVERY_TOWN", 300)


@pytest.mark.parametrize("seed", range(40, 44))
@pytest.mark.parametrize("make", [random_case, random_mix])
def test_the_paths_for_hard_and_large_cases_agree(make, seed, monkeypatch, request):
    case = make(seed)
    expected = score(solved_here(case))
    with monkeypatch.context() as patch:
        patch.setattr(exact, "HAND_OVER_AFTER", 0)
        assert (plan.goal_score if (plan := solved_here(case)) else None) == expected
    request.getfixturevalue("as_if_large")
    assert (plan.goal_score if (plan := solved_here(case)) else None) == expected


def problem(case, aim):
    d = inputs_of(case)
    compiled = Compiled(d)
    matrix, _ = build_matrix(Vectors(compiled, d), aim, d, targets(tables_of(case)))
    best, fresh = (Incumbent(matrix, lambda value: 1e-9 * abs(value)) for _ in range(2))
    with ThreadPoolExecutor(1) as thread:
        thread.submit(exact.exact_search, best, lambda: False).result()
    return best, SearchContext(fresh, compiled, d, lambda: False)


def on_a_thread(work):
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(work).result()


@pytest.mark.parametrize("seed", range(8))
def test_a_lagrangian_bound_never_passes_the_optimum(seed, as_if_large):
    best, context = problem(random_mix(seed), Aim("profit" if seed % 2 else "goals"))
    on_a_thread(lambda: prove.Prover(context).run(12))
    assert -np.inf < context.incumbent.bound <= best.value + 1e-7 * abs(best.value)


@pytest.mark.parametrize("settings", [{}, {"operations": "adaptive"}, {"investment": "staged", "discount_rate": 0.1}])
def test_merged_towns_give_a_good_design_and_a_close_bound(settings, as_if_large):
    best, context = problem(TOWNS.with_settings(**settings), Aim())
    found = context.incumbent
    on_a_thread(improve.Improver(context, 0).run)
    on_a_thread(lambda: prove.Prover(context).run(12))
    above, below = ((value - best.value) * context.matrix.cost_unit for value in (found.value, found.bound))
    assert -1e-7 < above < 0.005
    assert -0.05 < below < 1e-7


def test_a_close_bound_where_only_costs_count(as_if_large):
    """Depots for customers who pay nothing, so that surplus is free and only the cuts make a depot worth its cost."""
    rng = random.Random(1)
    towns = [(f"T{n}", rng.uniform(40, 50), rng.uniform(0, 15)) for n in range(60)]
    depots = [site(f"D{n}", "hybrid", f"T{n}", fixed_cost=150_000, forward_max=6000) for n in range(12)]
    case = forward(
        places=towns,
        distances=[],
        facilities=[site("F", "factory", "T0"), *depots],
        capacities=[("F", "car", None, 6000)],
        tires=[tire(price=0, production_cost=0, backorder_cost=10_000, delivery_freight=1)],
        tire_demand=[(town, "car", None, None, 100) for town, _, _ in towns],
    )
    best, context = problem(
        case.with_levels(dict.fromkeys(("profit", "satisfaction", "distance"), (1, 1))), Aim("profit")
    )
    context.incumbent.offer(best.best)
    on_a_thread(lambda: prove.Prover(context).run(12))
    assert 0.98 * best.value < context.incumbent.bound <= best.value * (1 + 1e-9)


@pytest.mark.parametrize("limits", [(), (("satisfaction", 0.3),), (("satisfaction", 0.3), ("distance", 4e8))])
@pytest.mark.parametrize("operations", ["fixed", "adaptive"])
def test_blocks_value_a_design_as_the_whole_program_does(operations, limits, as_if_large):
    best, context = problem(TOWNS.with_settings(operations=operations), Aim("profit", limits))
    design = np.round(best.best.x[: context.matrix.binaries])
    outcome = on_a_thread(lambda: context.decomposition().operate(design, np.inf, context.incumbent.offer))
    assert (outcome.bound, outcome.kept.value) == approx((best.value, best.value), rel=1e-8)


def test_a_large_case_with_blank_levels_gets_estimates_that_say_so(as_if_large, monkeypatch):
    blank = TOWNS.with_levels(dict.fromkeys(("profit", "satisfaction", "distance"), (None, None)))
    proven = tiresc.solve(blank)
    monkeypatch.setattr(payoff, "is_large", lambda case: True)
    monkeypatch.setattr(payoff, "_EXACT_TAKES", 1e9)
    estimated = solved_here(blank, gap=0.01)
    assert ROUGH_LEVELS in estimated.notes and ROUGH_LEVELS not in proven.notes
    for goal, (top, bottom) in proven.levels.items():
        assert estimated.levels[goal] == approx((top, bottom), abs=0.25 * abs(top - bottom))


@pytest.mark.parametrize("every", [2, 3, 5])
def test_a_program_that_highs_cannot_settle_drops_no_branch(iran, iran_plan, every, monkeypatch):
    solve, calls = highs.Lp.solve, []

    def failing(lp, lower, upper, *rest):
        calls.append(None)
        if len(calls) % every == 1 and (lower < upper)[: lp.matrix.binaries].any():
            raise highs.Unsettled
        return solve(lp, lower, upper, *rest)

    monkeypatch.setattr(highs.Lp, "solve", failing)
    assert iran_plan.goal_score == score(solved_here(iran))


def test_with_nothing_settled_the_odd_value_is_named_and_nothing_is_called_infeasible(iran, monkeypatch):
    def failing(*_):
        raise highs.Unsettled

    monkeypatch.setattr(highs.Lp, "solve", failing)
    tires = iran.table("tires")
    tires.loc[0, "holding_cost"] = 1e15
    forced = iran.with_table("tires", tires).with_status(dict.fromkeys(inputs_of(iran).candidates, "closed"))
    with pytest.raises(tiresc.TireSCError, match=r"holding_cost of car, 1 in tires \(1e\+15\)"):
        solved_here(forced)
