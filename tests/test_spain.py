"""The Spain case, solved once: its plan, and how charts, cards and the report show it."""

import json
import re

import pandas as pd
import pytest
from builders import altered, first_page

import tiresc
from tiresc_core.views import cards, changes
from tiresc_core.views.charts.challenges import verdict
from tiresc_core.views.charts.questions import questions
from tiresc_core.views.charts.recovery import response_chart
from tiresc_core.views.networks import decisions, network_change
from tiresc_core.views.summary import money_tiles, terminal_summary, tiles


@pytest.fixture(scope="module")
def spain():
    return tiresc.solve(tiresc.load_case("spain"))


def test_the_granulators_and_the_ends_of_the_co2_curve(spain):
    granulators = {name: period for name, period in spain.opens_in.items() if "granulator" in name}
    assert granulators == {"Madrid granulator, small": "2028", "Zaragoza granulator": "2030"}
    cleanest, richest = tiresc.co2_frontier(spain, steps=1, gap=1e-3).points
    assert cleanest.details["net_co2"] < richest.details["net_co2"] < 0
    assert cleanest.plan.robust_profit < richest.plan.robust_profit


def test_only_the_subjects_of_the_case_are_shown(iran_plan, spain):
    assert list(questions(iran_plan, None)) == ["Does it pay?", "Flows", "Capacity"]
    assert list(questions(spain, None)) == ["Does it pay?", "Is it legal?", "CO₂", "Flows", "Capacity"]
    assert [tile.label for tile in tiles(spain, None)[3:]] == ["Legal targets", "Net CO₂"]


def test_the_charts_of_spain_agree_with_the_plan(spain):
    today = tiresc.today(spain.case)
    charts = {name: list(draw()) for name, draw in questions(spain, today).items()}
    cash, timeline, *_ = charts["Does it pay?"]
    assert cash.figure.data[2].y[-1] * 1e6 == pytest.approx(spain.expected_profit - today.expected_profit)
    assert "It gains most in material sales (+85.7 M) and scheme fees (+30.0 M saved)" in cash.sentence
    assert timeline.sentence.endswith("5.50 M EUR for 1 site in 2030.")
    assert "its cash catches up in 2031" in cash.sentence
    assert "emits 23,100 tonnes of CO₂ and avoids 133,000" in charts["CO₂"][0].sentence
    figures = {tile.label: tile.value for tile in money_tiles(spain, today)}
    assert "+25.3 M EUR" in figures.values() and "Net cost per tonne collected" in figures
    targets, routes = charts["Is it legal?"]
    assert "Today the scheme answers for these targets" in targets.sentence
    assert "at least 50–59% of tires collected" in targets.figure.layout.annotations[2].text
    tonnes = {bar.name.lower(): sum(bar.y) for bar in routes.figure.data if bar.type == "bar"}
    assert tonnes == pytest.approx({route: t for route, t in spain.tonnes_by_route.items() if t})
    assert "granulation: 103,000 t" in charts["Flows"][0].figure.data[0].node.label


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


def test_a_site_that_opens_late_is_also_tried_a_year_later(spain):
    study = tiresc.why_not(spain, only="Zaragoza granulator", gap=0.01)
    assert "If it opened in 2031" in [verdict(spain, point)[0] for point in study.points]


def test_the_terminal_leads_with_decisions_and_alerts(iran_plan, spain):
    lead, wrong, figures, _ = terminal_summary(iran_plan).split("\n\n")
    assert "11.5 tn rials" in lead and "score" not in lead and "at 33,000 of 19,000 tonnes" in wrong
    assert "Recycling advertising" in figures and "Satisfaction" not in figures
    assert "Opens in 2030           Zaragoza granulator" in terminal_summary(spain)


def test_the_first_page_of_the_report(spain, tmp_path):
    marks = pd.DataFrame([{"table": "tires", "row": "car", "column": "price", "supplied": 70}])
    plan = tiresc.solve(spain.case.with_table("assumed", marks))
    tiresc.write_report(plan, tmp_path / "report.html", title="Q3 <board>")
    page = first_page(tmp_path / "report.html")
    assert re.findall("<h2>(.*)</h2>", page) == [
        "Join or build?",
        "Decision",
        "Money",
        "Targets",
        "Risks",
        "Assumptions",
    ]
    assert "1 value that TireSC assumed is still to be confirmed" in page
    assert "Q3 &lt;board&gt;</h1>" in page and "<dt>Open in 2030</dt><dd>Zaragoza granulator" in page
    assert (
        "at least 50% to 59% of tires collected" in page
        and "Today the scheme meets these targets for us" in page
        and "oal score" not in page
    )
