"""The ways of searching agree with each other, and every bound that they prove holds."""

import itertools
import random
from functools import partial

import numpy as np
import pytest
from builders import FACTORY, forward, random_business, random_case, random_mix, site, tire
from pytest import approx
from searching import Problem, on_a_thread, pretend_large, solved_here

import tiresc
from benchmarks.generate import Size, generate, with_business
from tiresc_core.case.case import inputs_of
from tiresc_core.solve import payoff
from tiresc_core.solve.job import Effort
from tiresc_core.solve.plans import ROUGH_LEVELS
from tiresc_core.solve.program import highs
from tiresc_core.solve.program.halting import Unsettled, never
from tiresc_core.solve.program.mip import branch_and_cut
from tiresc_core.solve.search import exact, method
from tiresc_core.solve.search.large import improve, pdhg, prove, sifting
from tiresc_core.terms import Aim

TOWNS = generate(Size(26, 1, 1, 4, 2, 2, 2, 4), 2)
FORMATS = {
    "format 1": random_case,
    "format 2": random_mix,
    "format 3": random_business,
    "zones": partial(random_business, sourcing="single"),
}


def score(plan):
    assert plan is None or plan.status == "optimal"
    return plan and approx(plan.goal_score, abs=1e-6)


@pytest.fixture
def as_if_large(monkeypatch):
    pretend_large(monkeypatch)


def exactly(problem):
    """The proven optimum, from branch and bound on the whole matrix."""
    best = problem.incumbent()
    on_a_thread(lambda: exact.exact_search(best, never))
    assert best.is_proven
    return best


@pytest.mark.parametrize("seed", range(40, 42))
@pytest.mark.parametrize("kind", FORMATS)
def test_the_paths_for_hard_and_large_cases_agree(kind, seed, monkeypatch):
    case = FORMATS[kind](seed)
    expected = score(solved_here(case))
    with monkeypatch.context() as patch:
        patch.setattr(exact, "HAND_OVER_AFTER", 0)
        assert (plan.goal_score if (plan := solved_here(case)) else None) == expected
    pretend_large(monkeypatch)
    assert (plan.goal_score if (plan := solved_here(case)) else None) == expected


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", FORMATS)
def test_no_bound_of_the_large_search_passes_the_optimum(kind, seed, as_if_large, monkeypatch):
    """The optimum is HiGHS's own, without the model's cuts. With no good design, the tree prunes little."""
    problem = Problem(FORMATS[kind](seed), Aim("profit" if seed % 2 else "goals"))
    matrix, by_highs = problem.matrix, [np.inf]
    without_cuts = matrix.part(np.flatnonzero(~matrix.is_cut), np.arange(len(matrix.cost)))
    outcome = on_a_thread(
        lambda: branch_and_cut(without_cuts, never, start=None, tolerance=0, on_bound=by_highs.append)
    )
    optimum = np.inf if outcome.design is None else by_highs[-1]
    assert outcome.is_finished

    monkeypatch.setattr(method, "MOST_ROWS", 0)
    monkeypatch.setattr(improve.Improver, "run", lambda improver: None)
    bounds = []
    problem.searched(problem.incumbent(on_bound=bounds.append), should_halt=lambda: len(bounds) > 12)
    assert -np.inf < max(bounds) <= optimum + 1e-7 * abs(optimum)


@pytest.mark.parametrize(
    "case",
    [
        TOWNS,
        TOWNS.with_settings(operations="adaptive"),
        with_business(TOWNS, 1).with_settings(investment="staged", discount_rate=0.1),
    ],
    ids=["fixed", "adaptive", "staged business"],
)
def test_merged_towns_give_a_good_design_and_a_close_bound(case, as_if_large):
    problem = Problem(case, Aim())
    best, context = exactly(problem), problem.context()
    found = context.incumbent
    on_a_thread(improve.Improver(context).run)
    on_a_thread(lambda: prove.Prover(context).run(12))
    above, below = ((value - best.value) * problem.matrix.cost_unit for value in (found.value, found.bound))
    assert -1e-7 < above < 0.005
    assert -0.05 < below < 1e-7


def test_less_effort_ends_by_itself_with_a_good_design(as_if_large):
    problem = Problem(TOWNS, Aim())
    optimum = problem.natural(exactly(problem).value)
    quick, good = problem.searched(effort=Effort.QUICK), problem.searched(effort=Effort.GOOD)
    for found in (quick, good):
        assert found.is_searched and problem.natural(found.value) == approx(optimum, abs=0.02)
    assert quick.bound == -np.inf
    assert -np.inf < problem.natural(good.bound) <= optimum


def test_the_next_point_of_an_analysis_still_finds_a_design_that_its_neighbour_lacks(as_if_large):
    first = Problem(TOWNS, Aim())
    known = first.searched(effort=Effort.GOOD).best.x
    first.searched(starts=[known], effort=Effort.GOOD)  # leaves its root behind
    dear = Problem(TOWNS.scaled("opening_cost", 2000), Aim())
    found, best = dear.searched(starts=[known], effort=Effort.GOOD), exactly(dear)
    assert dear.incumbent().nearest(known).tolist() != dear.incumbent().nearest(found.best.x).tolist()
    assert found.bound <= best.value + 1e-7 * abs(best.value)
    assert dear.natural(found.value) == approx(dear.natural(best.value), abs=0.02)


def test_a_known_design_is_valued_before_any_search(as_if_large, monkeypatch):
    problem = Problem(TOWNS, Aim())
    best = exactly(problem)
    monkeypatch.setattr(improve.Improver, "find_first_design", lambda improver: None)
    found = problem.searched(starts=[np.zeros(problem.matrix.binaries), best.best.x], effort=Effort.QUICK)
    assert problem.natural(found.value) == approx(problem.natural(best.value), abs=1e-3)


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
    problem = Problem(case, Aim("profit"))
    best, context = exactly(problem), problem.context()
    context.incumbent.offer(best.best)
    on_a_thread(lambda: prove.Prover(context).run(12))
    assert 0.98 * best.value < context.incumbent.bound <= best.value * (1 + 1e-9)


@pytest.mark.parametrize("search", ["small", "large"])
def test_zones_are_the_best_of_all_assignments_where_capacity_is_tight(search, monkeypatch):
    """Two of four depots serve seven towns that only just fit, so that the split plan is cheaper."""
    rng = random.Random(5)
    demand = {f"T{n}": rng.randint(5, 20) for n in range(7)}
    km = {(f"T{n}", town): rng.randint(1, 60) for n in range(4) for town in demand}
    capacity = sum(demand.values()) // 2 + 2
    case = forward(
        places=[(town, 45, 5 + n / 100) for n, town in enumerate(demand)],
        distances=[(*lane, length) for lane, length in km.items()],
        facilities=[
            FACTORY | {"place": "T0"},
            *(site(f"D{n}", "warehouse", f"T{n}", forward_max=capacity) for n in range(4)),
        ],
        site_limits=[{"group": "warehouse", "at_most": 2}],
        tires=[tire(price=0, production_cost=0, backorder_cost=10_000, delivery_freight=1)],
        tire_demand=[(town, "car", None, None, tires) for town, tires in demand.items()],
    )
    costs = []
    for pair in itertools.combinations(list(demand)[:4], 2):
        for choice in itertools.product(pair, repeat=len(demand)):
            zones = dict(zip(demand, choice, strict=True))
            if all(sum(demand[town] for town in demand if zones[town] == depot) <= capacity for depot in pair):
                costs.append(sum(km[depot, town] * demand[town] for town, depot in zones.items()))
    if search == "large":
        pretend_large(monkeypatch)
    single = solved_here(case.with_settings(sourcing="single"), "profit")
    assert (single.status, -single.robust_profit) == ("optimal", approx(min(costs)))
    assert solved_here(case, "profit").robust_profit > single.robust_profit + 1


@pytest.mark.parametrize("limits", [(), (("satisfaction", 0.3), ("distance", 4e8))])
@pytest.mark.parametrize("operations", ["fixed", "adaptive"])
def test_blocks_value_a_design_as_the_whole_lp_does(operations, limits, as_if_large):
    problem = Problem(TOWNS.with_settings(operations=operations), Aim("profit", limits))
    best, context = exactly(problem), problem.context()
    design = np.round(best.best.x[: problem.matrix.binaries])
    outcome = on_a_thread(lambda: context.decomposition().operate(design, np.inf, context.incumbent.offer))
    assert (outcome.bound, outcome.kept.value) == approx((best.value, best.value), rel=1e-8)


def test_a_scenarios_block_starts_from_that_of_the_one_before(as_if_large, monkeypatch):
    problem = Problem(TOWNS.with_settings(operations="adaptive"), Aim("profit"))
    from_cold, started = [], sifting.SiftedLp._started
    monkeypatch.setattr(sifting.SiftedLp, "_started", lambda lp, cost: from_cold.append(lp) or started(lp, cost))
    context = problem.context()
    decomposition = context.decomposition()
    on_a_thread(lambda: decomposition.operate(np.ones(problem.matrix.binaries), np.inf, context.incumbent.offer))
    assert context.incumbent.best and 0 < 2 * len(from_cold) <= len(decomposition._blocks)


@pytest.mark.filterwarnings("error")
def test_pdhg_gives_back_its_guess_without_a_warning_if_it_overflows():
    matrix = Problem(TOWNS, Aim()).matrix
    guess = pdhg.PrimalDual(np.full(len(matrix.cost), 1e38), np.zeros(len(matrix.row_upper)))
    assert pdhg.refined(matrix, guess, np.zeros(len(matrix.cost), dtype=bool), 50, never) is guess


def test_a_large_case_with_blank_levels_gets_estimates_that_say_so(as_if_large, monkeypatch):
    blank = TOWNS.with_levels(dict.fromkeys(("profit", "satisfaction", "distance"), (None, None)))
    proven = tiresc.solve(blank)
    monkeypatch.setattr(payoff, "is_large", lambda case: True)
    monkeypatch.setattr(payoff, "_EXACT_TAKES", 1e9)
    estimated = solved_here(blank, gap=0.01)
    assert ROUGH_LEVELS in estimated.notes and ROUGH_LEVELS not in proven.notes
    for goal, (top, bottom) in proven.levels.items():
        assert estimated.levels[goal] == approx((top, bottom), abs=0.25 * abs(top - bottom))

    monkeypatch.setattr(payoff._Table, "_has_room_for_two", lambda table: True)
    assert solved_here(blank, gap=0.01).levels == estimated.levels


@pytest.mark.parametrize("every", [2, 3, 5])
def test_an_lp_that_highs_cannot_settle_drops_no_branch(iran, iran_plan, every, monkeypatch):
    solve, calls = highs.Lp.solve, []

    def failing(lp, lower, upper, *rest):
        calls.append(None)
        if len(calls) % every == 1 and (lower < upper)[: lp.matrix.binaries].any():
            raise Unsettled
        return solve(lp, lower, upper, *rest)

    monkeypatch.setattr(highs.Lp, "solve", failing)
    assert iran_plan.goal_score == score(solved_here(iran))


def test_with_nothing_settled_the_odd_value_is_named_and_nothing_is_called_infeasible(iran, monkeypatch):
    def failing(*_):
        raise Unsettled

    monkeypatch.setattr(highs.Lp, "solve", failing)
    tires = iran.table("tires")
    tires.loc[0, "holding_cost"] = 1e15
    forced = iran.with_table("tires", tires).with_status(dict.fromkeys(inputs_of(iran).candidates, "closed"))
    with pytest.raises(tiresc.TireSCError, match=r"holding_cost of car, 1 in tires \(1e\+15\)"):
        solved_here(forced)
