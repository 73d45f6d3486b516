"""Result tables, comparisons, charts and the report."""

import io
import json
import re

import openpyxl
import pandas as pd
import pytest
from builders import (
    CENTRE,
    PLANT,
    forward,
    kiln,
    random_business,
    random_case,
    random_mix,
    reverse,
    site,
    with_awkward_names,
)
from pytest import approx

import tiresc
from tiresc_core.analysis import comparison
from tiresc_core.plan.export import to_csv
from tiresc_core.views.charts import challenges as challenge_charts
from tiresc_core.views.charts import frontier as frontier_charts
from tiresc_core.views.charts import sweeps as sweep_charts
from tiresc_core.views.charts.tornado import tornado_chart
from tiresc_core.views.charts.triangle import triangle
from tiresc_core.views.comparison_table import alert_table, decision_grid, headline_table
from tiresc_core.views.maps.outlines import outlines
from tiresc_core.views.report.render import render_report
from tiresc_core.views.summary import recommendation
from tiresc_core.views.verdict import verdict
from tiresc_core.words import ltr, short

ODD_CASES = {
    "forward only": forward(),
    "reverse only": reverse(),
    "nothing to do": forward(tire_demand=[]),
    "adaptive": random_case(1).with_settings(operations="adaptive"),
    "format 2": random_mix(0),
    "format 3": random_business(0),
    "awkward names": with_awkward_names(tiresc.load_case("iran")),
}


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (1.153e9, "1.15 bn"),
        (16e6, "16.0 M"),
        (999_600, "1.00 M"),
        (206.7, "207"),
        (-2820, "−2,820"),
        (0.004, "0.004"),
        (-1e-9, "0"),
    ],
)
def test_numbers_as_a_manager_reads_them(value, text):
    assert short(value) == text


def test_the_recommendation(iran, iran_plan):
    assert recommendation(iran_plan, tiresc.today(iran)).endswith(
        "it earns 150 bn rials, or 1.3%, less than today (no collection)."
    )


def test_the_profit_lines_add_up_in_the_csv(iran_plan):
    lines = pd.read_csv(io.BytesIO(to_csv(iran_plan.table("profit_lines"))))
    assert lines.groupby("Scenario")["Amount (10,000 rials)"].sum().to_dict() == approx(iran_plan.profit_by_scenario)
    assert lines["Amount × probability (10,000 rials)"].sum() == approx(iran_plan.expected_profit)


def test_the_tables_agree_with_each_other(iran_plan):
    tables = iran_plan.tables()
    returns = tables["flows"].query("Kind == 'collection'")
    assert (returns["Quantity (tires)"] * returns["Distance (km)"]).sum() == approx(iran_plan.return_distance)
    assert tables["recycling"]["Output (tonnes)"].sum() == approx(0.8 * 15_001_000 * 0.004 * 2)
    assert tables["goals"]["Score"].sum() == approx(iran_plan.goal_score)


def test_names_stay_text_in_csv_files_and_workbooks(tmp_path):
    plan = tiresc.solve(ODD_CASES["awkward names"])
    plan.export(tmp_path / "plan.xlsx")
    plan.export(tmp_path / "plan")
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"} and "=1+1" in {cell.value for cell in cells}
    assert "General" not in {cell.number_format for cell in cells if isinstance(cell.value, int | float)}
    assert plan.table("facilities")["Status"][0] == "always runs"
    data = (tmp_path / "plan" / "facilities.csv").read_bytes()
    assert data.startswith(b"\xef\xbb\xbf") and "تهران".encode() in data and b"\n'=1+1,factory,'=1+1" in data


def test_a_comparison(iran, iran_plan):
    plans = {
        "Base": iran_plan,
        "Dear": tiresc.solve(iran.scaled("freight", 20).with_status({"Mashhad hybrid": "closed"})),
    }
    assert list(tiresc.compare(plans)["summary"]["Plan"]) == ["Base", "Dear"]
    assert comparison.input_differences(*plans.values())[0] == "Freight +20%"
    assert list(decision_grid(plans).loc["Mashhad hybrid"]) == ["open", "closed"]
    assert "Tehran recycling" not in decision_grid(plans).index
    assert headline_table(plans).loc["Profit (rials)", "Base"].startswith("11.5 tn")
    assert "Tehran recycling at 33,000 of 19,000 tonnes" in alert_table(plans).loc["Overloads", "Base"]
    assert list(headline_table(plans).loc["Used tires collected"]) == ["80% ★", "65% (−15 points)"]
    assert comparison.cautions(plans) == []


def test_plans_that_cannot_be_compared(iran_plan):
    plans = {"Iran": iran_plan, "Other": tiresc.solve(forward())}
    assert [text.split(",")[0] for text in comparison.cautions(plans)] == [
        "Other has another currency",
        "Other has another horizon",
        "Other has other goal levels",
    ]
    assert "★" not in "".join(headline_table(plans).loc["Profit"])
    assert not verdict(plans).is_recommended


def test_cheap_fuel_is_not_recommended_over_dear_fuel(iran, iran_plan):
    dear, closed = iran.scaled("freight", 20), iran.with_status({"Mashhad hybrid": "closed"})
    plans = {"Dear": tiresc.solve(dear), "Base": iran_plan}
    found = verdict(plans)
    assert (found.lead, found.is_recommended) == ("Dear", False)
    assert (
        found.sentences[1].startswith("What holds in both: open or convert Tehran distribution")
        and "Mashhad hybrid" in found.sentences[1]
    )
    found = verdict(plans | {"Closed": tiresc.solve(closed), "Cheap": tiresc.solve(iran.scaled("freight", -50))})
    assert found.sentences[0].startswith("Of Base and Closed, Base is recommended: at your weights")
    assert found.sentences[1].startswith("Dear and Cheap rest on other inputs") and "Mashhad" not in found.sentences[2]


def test_a_further_candidate_is_a_choice_and_a_plan_that_breaks_the_law_is_none():
    def richest(case):
        return tiresc.solve(case, objective="profit")

    few, more = (
        [CENTRE | {"return_max": 50}, PLANT, *extra] for extra in ([], [site("X", "collection", return_max=9)])
    )
    assert verdict({"Few": richest(reverse(facilities=few)), "More": richest(reverse(facilities=more))}).lead == "More"
    costly = kiln(
        routes=[("kiln", "car", None, "energy", 0, 90)], obligations=[("Law", None, "energy", "arising", None, 0.5)]
    )
    plans = {"Today": tiresc.today(costly), "Legal": richest(costly)}
    assert plans["Today"].expected_profit > plans["Legal"].expected_profit and verdict(plans).lead == "Legal"


def test_exports_carry_no_noise():
    frame = pd.DataFrame({"x": [0.1 + 0.2, 799999.999998, -2e-12, 1153395429.9812345, 1e15, 2 / 3]})
    assert to_csv(frame).decode("utf-8-sig").split()[1:] == [
        "0.3", "800000", "0", "1153395429.98", "1000000000000000", "0.666666667",
    ]  # fmt: skip


@pytest.mark.parametrize("name", ODD_CASES)
def test_every_chart_has_a_title_and_a_sentence_and_keeps_names_as_text(name):
    plan = tiresc.solve(ODD_CASES[name])
    frontier = tiresc.frontier(plan, steps=2)
    charts = [
        frontier_charts.cost_of_collecting(frontier, plan, None),
        frontier_charts.cost_of_distance(frontier, plan, None),
        triangle(tiresc.weight_triangle(plan, steps=2)),
        sweep_charts.weight_chart(tiresc.weight_sweep(plan, steps=1), "profit"),
        sweep_charts.sweep_chart(tiresc.sweep(plan, "operations", ["fixed", "adaptive"]), "operations"),
        sweep_charts.risk_chart(tiresc.sweep(plan, "risk_aversion", [0, 0.5])),
        tornado_chart(tiresc.tornado(plan)),
        challenge_charts.regret_chart(tiresc.regret(plan)),
        challenge_charts.stress_chart(tiresc.stress_test(plan, [10])),
        challenge_charts.why_not_chart(tiresc.why_not(plan)),
    ]
    for chart in charts:
        assert chart.figure.layout.title.text and chart.sentence.endswith(".")
        drawn = json.dumps(json.loads(chart.figure.to_json()))
        assert "<b>x" not in drawn and "<i>" not in drawn
    page = render_report({"{{x}}": plan, "<b>x</b>": frontier.plans[0]}, {}, appendix=True)
    body = page[page.rindex("</head>") :]
    assert "<b>x" not in body and "{{x}}" in body
    assert not re.search(r">factory</td>((?!</tr>).)*optional", body)


@pytest.mark.parametrize("bounds", [(29, 46, 38, 61), (-19, 177, -16, 181), (-34, -71, -33, -70), (60, 170, 68, 190)])
def test_outlines_fit_any_country(bounds):
    south, west, north, east = bounds
    assert any(
        south - 3 < lat < north + 3 and west - 3 < lon < east + 3 for ring in outlines(bounds) for lat, lon in ring
    )


def test_an_arrow_between_persian_names_keeps_its_direction():
    assert ltr("تهران → بندر عباس: 5") == "تهران\u200e → بندر عباس\u200e: 5"
