"""Goal levels are never the reason for no plan, and solves share what they have found."""

import math
from dataclasses import replace

import pytest
from pytest import approx

import tiresc
from tiresc_core.case.catalogue import GOALS
from tiresc_core.plan.audit import audit
from tiresc_core.plan.solved import result_of
from tiresc_core.solve import dispatch
from tiresc_core.solve.cache import CACHE
from tiresc_core.solve.control import Control
from tiresc_core.solve.job import Answer
from tiresc_core.solve.payoff import levels_for
from tiresc_core.solve.plans import ROUGH_LEVELS
from tiresc_core.statuses import SolveStatus


@pytest.fixture
def blank(iran):
    return iran.with_levels(dict.fromkeys(GOALS, (None, None)))


@pytest.fixture
def out_of_time_for(monkeypatch):
    """Makes the solves for these objectives end with no plan."""
    compute = dispatch._compute

    def starve(*objectives):
        def starved(case, aim, *rest):
            if aim.objective in objectives:
                return Answer(None, SolveStatus.TIME_LIMIT)
            return compute(case, aim, *rest)

        monkeypatch.setattr(dispatch, "_compute", starved)

    CACHE.clear()
    return starve


def test_levels_that_there_was_no_time_for_are_guessed(blank, out_of_time_for):
    richest = tiresc.solve(blank, objective="profit")
    out_of_time_for("satisfaction", "distance")
    plan = tiresc.solve(blank)
    assert plan.status == "optimal" and ROUGH_LEVELS in plan.notes
    assert plan.levels["profit"][0] == approx(richest.robust_profit, rel=1e-5)
    assert plan.levels["satisfaction"] == (1, 0) and plan.satisfaction > 0.5
    with pytest.raises(tiresc.NoPlanError, match="payoff table could not be worked out"):
        tiresc.payoff_table(blank)


def test_one_row_that_is_left_out_is_guessed_from_the_others(blank, out_of_time_for):
    exact = tiresc.solve(blank).levels
    CACHE.clear()
    out_of_time_for("satisfaction")
    guessed = tiresc.solve(blank).levels
    assert guessed != exact and guessed["distance"] == approx(exact["distance"], rel=0.5)


def test_the_most_profitable_plan_is_handed_over_before_the_levels_are_known(blank):
    handed = []
    table = levels_for(blank, Control(), on_first_plan=handed.append)
    assert [plan.robust_profit for plan in handed] == approx([table.levels["profit"][0]], rel=1e-5)


def test_with_no_time_left_after_the_levels_the_best_of_their_plans_serves(blank, out_of_time_for):
    out_of_time_for("goals")
    plan = tiresc.solve(blank)
    audit(plan)
    assert (plan.status, plan.gap) == ("time_limit", None)
    rows = tiresc.payoff_table(blank).values()
    scores = [tiresc.Plan(plan.case, replace(result_of(row), aim=result_of(plan).aim)).goal_score for row in rows]
    assert plan.goal_score == approx(min(scores)) and min(scores) < max(scores)


@pytest.mark.parametrize("analysis", [tiresc.why_not, lambda case: tiresc.frontier(case, steps=2)])
def test_a_bound_that_is_handed_on_never_passes_the_optimum(analysis, iran, monkeypatch):
    compute, handed_on = dispatch._compute, []

    def without_the_bound(case, aim, control, search):
        answer = compute(case, aim, control, replace(search, bound=-math.inf))
        if answer.result and math.isfinite(search.bound):
            handed_on.append((search.bound, answer.result.objective))
        return answer

    monkeypatch.setattr(dispatch, "_compute", without_the_bound)
    CACHE.clear()
    analysis(iran)
    assert len(handed_on) > 3
    assert all(bound <= optimum + 1e-9 * abs(optimum) for bound, optimum in handed_on)
