from dataclasses import replace

from builders import altered, forward, reverse

import tiresc
from tiresc_core.plan.solved import result_of
from tiresc_core.statuses import SolveStatus
from tiresc_core.views.charts.challenges import regret_chart, stress_chart, why_not_chart
from tiresc_core.views.charts.frontier import cost_of_collecting
from tiresc_core.views.charts.sweeps import sweep_chart
from tiresc_core.views.charts.tornado import tornado_chart
from tiresc_core.views.charts.triangle import triangle
from tiresc_core.views.comparison_table import headline_table
from tiresc_core.views.unproven_points import answered, doubts
from tiresc_core.views.verdict import verdict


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


def unproven(plan, gap):
    return altered(plan, status=SolveStatus.TIME_LIMIT, gap=gap)


def test_plans_that_differ_by_less_than_their_gaps_are_not_ranked(iran, iran_plan):
    closed = tiresc.solve(iran.with_status({"Mashhad hybrid": "closed"}))
    lead = closed.goal_score - iran_plan.goal_score
    narrow, wide = ({"Open": iran_plan, "Closed": unproven(closed, share * lead)} for share in (0.9, 1.1))
    assert verdict(narrow).is_recommended and not verdict(wide).is_recommended
    assert "differ by less than their gaps" in verdict(wide).sentences[0]
    table = headline_table(wide)
    assert table.loc["Goal score (lower is better)", "Closed"].endswith("(≈)")
    assert table.loc["Gap", "Open"] == "Proven best" and "at most" in table.loc["Gap", "Closed"]
    assert "Gap" not in headline_table({"Open": iran_plan, "Closed": closed}).index


def test_a_swing_or_a_regret_within_the_gaps_is_no_finding():
    plan = tiresc.solve(forward(), objective="profit")  # it earns 600; 10% moves that by 100, 60 or 40
    study = tiresc.tornado(plan)
    chart = tornado_chart(replace(study, current=unproven(plan, 0.1 + 1e-3)))
    assert sorted(text for text in chart.figure.data[1].text if text != "≈ 0") == ["+100", "≈ +60", "≈ −40"]
    assert "None of them changes" not in chart.sentence
    assert tornado_chart(replace(study, current=unproven(plan, 0.5))).sentence.startswith("No 10% change moves profit")
    assert "no finding" in regret_chart(replace(tiresc.regret(plan), current=unproven(plan, 0.1))).sentence


def test_charts_draw_from_any_single_point_and_say_that_more_will_come():
    plan = tiresc.solve(reverse())
    drawn = [
        (tiresc.tornado(plan), tornado_chart),
        (tiresc.regret(plan), regret_chart),
        (tiresc.why_not(plan), why_not_chart),
        (tiresc.weight_triangle(plan, steps=1), triangle),
        (tiresc.sweep(plan, "material_price", [0, 5]), lambda study: sweep_chart(study, "material_price")),
        (tiresc.frontier(plan, steps=1), lambda study: cost_of_collecting(study, plan, None)),
    ]
    for study, draw in drawn:
        for point in (study.points[0], study.points[-1]):
            partial = replace(study, points=(point,), complete=False)
            assert draw(partial).sentence.startswith("From the points so far")
    stress = tiresc.stress_test(plan, [10])
    assert stress_chart(replace(stress, points=stress.points[:1], complete=False)).sentence.startswith("From the")
    assert "not solved" in stress_chart(replace(stress, points=stress.points[1:], complete=False)).sentence
