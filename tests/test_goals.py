"""Goal programming and the payoff table."""

import pytest
from builders import forward, reverse
from pytest import approx

import tiresc
from tiresc_core.case.goals import Target, spaced
from tiresc_core.plan.solved import goal_values
from tiresc_core.views.summary import outside_levels

# Each tire collected loses 5, brings 0.5% of satisfaction and adds 10 tire-km.
LOSING = {"materials": [("crumb", None, 50, 100)]}


def goals(profit, satisfaction):
    return [("profit", *profit), ("satisfaction", *satisfaction), ("distance", 0, None, 0, 2000)]


@pytest.mark.parametrize(
    ("rows", "satisfaction", "score"),
    [
        (goals((1, None, 0, -1000), (3, None, 1, 0)), 1, 0.25),
        (goals((3, None, 0, -1000), (1, None, 1, 0)), 0, 0.25),
        (goals((1, None, 0, -1000), (3, None, 0.5, 0, "reward")), 1, 0.25 - 0.75),
        (goals((1, None, 0, -1000), (3, None, 0.5, 0, "ignore")), 0.5, 0.125),
        # Profit is cheap to give up until its worst level, at 40% collected, and dear beyond.
        (goals((1, 0.1, 0, -400), (1, None, 1, 0)), 0.4, 0.05 + 0.3),
    ],
)
def test_the_goal_score_by_hand(rows, satisfaction, score):
    plan = tiresc.solve(reverse(goals=rows, **LOSING))
    assert (plan.satisfaction, plan.goal_score) == approx((satisfaction, score), abs=1e-7)


def test_a_goal_of_weight_0_is_not_thrown_away(iran):
    plan = tiresc.solve(iran.with_weights(0, 0, 1))
    assert (plan.return_distance, plan.open_facilities) == (0, ())
    assert plan.robust_profit == approx(tiresc.today(iran).robust_profit)


def test_deviations_split_the_gap():
    assert Target(10, 0, 0.5, 0.2, 0.2).deviations(-5) == (1, 0.5, 0)
    assert Target(10, 0, 0.2, 0.5, 0.2).deviations(5) == (0, 0.5, 0)
    assert Target(10, 0, 0.5, 0.5, 0.5).deviations(12) == approx((0, 0, 0.2))


@pytest.mark.parametrize(
    ("goal", "levels", "worst"),
    [("profit", (200, 200), 198), ("profit", (-200, -100), -202), ("distance", (0, 0), 1), ("distance", (5, 9), 9)],
)
def test_levels_that_are_too_close_are_spaced(goal, levels, worst):
    assert spaced(goal, *levels) == (levels[0], worst)


def test_the_payoff_table_by_hand():
    rows = {goal: list(goal_values(plan).values()) for goal, plan in tiresc.payoff_table(reverse(**LOSING)).items()}
    assert rows["profit"] == rows["distance"] == [0, 0, 0]
    assert rows["satisfaction"] == approx([-1000, 1, 2000], rel=2e-6)


def test_blank_levels_match_the_rounded_ones_of_iran(iran, iran_plan):
    plan = tiresc.solve(iran.with_levels(dict.fromkeys(iran_plan.levels, (None, None))))
    for goal, typed in iran_plan.levels.items():
        assert plan.levels[goal] == approx(typed, rel=5e-4)
    assert plan.open_facilities == iran_plan.open_facilities


def test_one_typed_level_is_kept():
    plan = tiresc.solve(reverse(**LOSING).with_levels({"satisfaction": (0.6, None)}))
    assert plan.levels["satisfaction"] == (0.6, 0)


def test_a_forward_only_case_meets_its_goals_at_the_best_profit():
    plan = tiresc.solve(forward())
    assert plan.robust_profit == approx(600)
    assert plan.goal_score == approx(0, abs=1e-4)


def test_the_profit_objective_has_no_goal_score(iran):
    assert tiresc.solve(iran, objective="profit").goal_score is None


def test_a_goal_outside_its_levels_is_reported(iran, iran_plan):
    assert list(outside_levels(iran_plan)) == []
    (message,) = outside_levels(tiresc.solve(iran.scaled("tire_price", 50)))
    assert message.startswith("Robust profit (") and "beats its best level (11.4 tn rials)" in message
