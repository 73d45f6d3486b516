from dataclasses import replace

import tiresc
from tiresc_core.plan.solved import result_of
from tiresc_core.views.charts.sweeps import sweep_chart
from tiresc_core.views.comparison_table import headline_table
from tiresc_core.views.unproven_points import answered, doubts


def test_a_solve_that_ran_out_of_time_is_drawn_neither_as_impossible_nor_as_a_plan(iran):
    study = tiresc.sweep(iran, "freight", [0, 1, 2, 3, 4])
    assert (doubts(study), answered(study).points) == ("", study.points)

    def cut_short(point, **more):
        plan = tiresc.Plan(point.plan.case, replace(result_of(point.plan), status="time_limit", **more))
        return replace(point, plan=plan, status="time_limit")

    proven, unproven, fallback, late, impossible = study.points
    points = (
        proven,
        cut_short(unproven),
        cut_short(fallback, is_fallback=True),
        replace(late, plan=None, status="time_limit"),
        replace(impossible, plan=None, status="infeasible"),
    )
    study = replace(study, points=points)
    assert [point.details["value"] for point in answered(study).points] == [0, 1, 4]
    assert sweep_chart(answered(study), "freight").sentence.endswith("There is no plan at +4%.")
    assert "no good plan found yet: 2 of 5" in doubts(study) and "Not proven best: 1 of 5" in doubts(study)


def test_goal_scores_under_other_weights_are_not_subtracted(iran):
    plan, closed = tiresc.solve(iran), tiresc.solve(iran.with_status({"Mashhad hybrid": "closed"}))
    table = headline_table({"A": plan, "B": closed, "C": tiresc.solve(iran.with_weights(0.5, 0.3, 0.2))})
    assert ["(" in cell for cell in table.loc["Goal score (lower is better)"]] == [False, True, False]
