import json
from dataclasses import replace

import pytest
from builders import forward, reverse

import tiresc
from tiresc_core.analysis.tipping import tipping_point
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import result_of
from tiresc_core.solve.control import Control, Progress
from tiresc_core.views import cards, changes
from tiresc_core.views.charts.questions import questions
from tiresc_core.views.charts.recovery import response_chart
from tiresc_core.views.networks import decisions, network_change
from tiresc_core.views.summary import progress_text, recommendation, solver_status, terminal_summary, tiles


@pytest.fixture(scope="module")
def spain():
    return tiresc.solve(tiresc.load_case("spain"))


def altered(plan, **fields):
    return Plan(plan.case, replace(result_of(plan), **fields))


def test_only_the_subjects_of_the_case_are_shown(iran_plan, spain):
    assert list(questions(iran_plan, None)) == ["Does it pay?", "Flows", "Capacity"]
    assert list(questions(spain, None)) == ["Does it pay?", "Is it legal?", "CO₂", "Flows", "Capacity"]
    assert [tile.label for tile in tiles(spain, None)[3:]] == ["Legal targets", "Net CO₂"]


def test_the_charts_of_spain_agree_with_the_plan(spain):
    today = tiresc.today(spain.case)
    charts = {name: list(draw()) for name, draw in questions(spain, today).items()}
    cash, timeline, *_ = charts["Does it pay?"]
    assert cash.figure.data[2].y[-1] * 1e6 == pytest.approx(spain.expected_profit - today.expected_profit)
    assert "It gains most in material sales (+85.7 M) and fines (+" in cash.sentence
    assert timeline.sentence.endswith("5.50 M EUR for 1 site in 2030.")
    targets, routes = charts["Is it legal?"]
    assert "at least 50–59% of tires collected" in targets.figure.layout.annotations[2].text
    tonnes = {bar.name.lower(): sum(bar.y) for bar in routes.figure.data if bar.type == "bar"}
    assert tonnes == pytest.approx({route: t for route, t in spain.tonnes_by_route.items() if t})
    assert "granulation<br>103,000 tonnes" in charts["Flows"][0].figure.data[0].node.label


def test_the_response_curve_marks_the_chosen_beta(spain):
    assert response_chart(spain).sentence == "The plan leaves the offer off."
    chart = response_chart(altered(spain, beta=400.0))
    assert chart.sentence == "The plan chooses β = 400, where the offer wins 22% of those who still hold out."
    assert "Chosen: β = 400" in json.dumps(chart.figure.data[-1].text, ensure_ascii=False)


def test_decisions_and_their_changes_carry_the_year(spain):
    headings = {decision.name: decision.heading for decision in decisions(spain)}
    assert (headings["Zaragoza granulator"], headings["Valencia pyrolysis"]) == ("Open in 2030", "Leave closed")
    later = altered(spain, opens_in=spain.opens_in | {"Zaragoza granulator": "2031"})
    assert network_change(spain, later) == "moves Zaragoza granulator from 2030 to 2031"
    assert not changes.is_same(spain, later)
    assert (
        cards.site_card(spain, "Zaragoza granulator").facts[-1] == "Costs 5.50 M EUR to open, and 220,000 EUR a year."
    )


def test_the_terminal_leads_with_decisions_and_alerts(iran_plan, spain):
    lead, wrong, figures, _ = terminal_summary(iran_plan).split("\n\n")
    assert "11.5 tn rials" in lead and "score" not in lead and "at 33,000 of 19,000 tonnes" in wrong
    assert "Recycling advertising" in figures and "Satisfaction" not in figures
    assert "Opens in 2030           Zaragoza granulator" in terminal_summary(spain)


def test_a_today_with_no_network_is_not_compared_with():
    plan = tiresc.solve(reverse())
    today = tiresc.today(plan.case)
    assert "today" not in recommendation(plan, today) and {tile.change for tile in tiles(plan, today)} == {None}


def test_a_fallback_is_not_called_a_plan():
    plan = altered(tiresc.solve(forward()), is_fallback=True, status="time_limit", gap=None, seconds=220)
    assert terminal_summary(plan).splitlines()[1].startswith("No good plan found yet")
    assert "in 3 min 40 s" in solver_status(plan)
    running = Progress("Solving", "profit", 12.2, 5.0, 0.0123, 47.8)
    assert progress_text(running).endswith("48 s left. A plan is found; profit could improve by at most 1.2%")
    assert progress_text(replace(running, plan=plan)).endswith("No good plan found yet")


@pytest.mark.parametrize(("betas", "first"), [([58, 59, 60, 61], 60), ([58, 59], None), ([], None)])
def test_the_tipping_point(iran, iran_plan, betas, first):
    found = tipping_point(
        iran_plan, lambda beta: iran.with_settings(beta=beta), betas, lambda p: bool(p.beta), Control()
    )
    assert found == first
