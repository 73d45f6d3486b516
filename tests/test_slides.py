"""The deck, and the report's length and order."""

import io
import re

import openpyxl
import pptx
import pytest
from builders import CENTRE, PLANT, altered, forward, reverse, with_awkward_names
from pytest import approx
from test_futures import member

import tiresc
from tiresc_core.analysis.scheme import join_or_build
from tiresc_core.solve.control import Control
from tiresc_core.statuses import SolveStatus
from tiresc_core.views.file_names import file_name
from tiresc_core.views.report.render import render_report
from tiresc_core.views.slides import render_slides
from tiresc_core.views.slides.text import Paragraph, fitted, height_needed
from tiresc_core.views.slides.theme import Box


def deck(plan, today=None, **more):
    return pptx.Presentation(io.BytesIO(render_slides({"Base": plan}, {"Base": today}, **more)))


def titles(presentation):
    return [slide.shapes.title.text for slide in presentation.slides]


def text_of(slide):
    return " ".join(slide.element.xpath(".//a:t/text()"))


def charts(slide):
    return [shape.chart for shape in slide.shapes if shape.has_chart]


@pytest.fixture(scope="module")
def iran_deck(iran, iran_plan):
    return deck(iran_plan, tiresc.today(iran))


def test_the_titles_state_the_findings(iran_deck):
    assert titles(iran_deck) == [
        "The plan earns 150 bn rials less than today over 2 periods, and collects 80% of used tires",
        "8 sites serve 8 towns; a used tire travels 207 km to its centre",
        "Over 2 periods, the plan earns 150 bn rials less than today; it loses most on freight",
        "The plan collects 80% of used tires, against 0% today",
        "On these inputs, profit runs from 8.37 tn to 13.1 tn rials across 3 scenarios",
    ]
    assert not re.search("scheme|Kept|Closed", " ".join(map(text_of, iran_deck.slides)))


def test_the_money_chart_adds_up_and_its_workbook_holds_the_same(iran_deck, iran, iran_plan):
    chart, _ = charts(iran_deck.slides[2])
    *steps, in_all = chart.series[0].values
    assert in_all * 1e9 == approx((iran_plan.expected_profit - tiresc.today(iran).expected_profit) * 1e4)
    assert sum(steps) == approx(in_all, rel=0.01)
    sheet = openpyxl.load_workbook(io.BytesIO(chart.part.chart_workbook.xlsx_part.blob))["Sheet1"]
    labels, values = zip(*list(sheet.values)[1:], strict=True)
    assert labels == tuple(chart.plots[0].categories) and values == approx((*steps, in_all))


def test_the_map_is_native_and_puts_sites_where_they_lie(iran_deck):
    (group,) = (shape for shape in iran_deck.slides[1].shapes if shape.name == "Map")
    shapes = {shape.name: shape for shape in group.shapes}
    mashhad, tehran, isfahan = shapes["Mashhad hybrid"], shapes["Tehran factory"], shapes["Isfahan recycling"]
    assert mashhad.left > tehran.left and isfahan.top > tehran.top
    for slide in iran_deck.slides:
        ids = slide.element.xpath(".//p:cNvPr/@id")
        assert len(ids) == len(set(ids))  # PowerPoint would offer to repair the file
        assert not slide.element.xpath(".//p:pic")
        for shape in slide.shapes:
            assert 0 <= shape.left <= iran_deck.slide_width - shape.width
            assert 0 <= shape.top <= iran_deck.slide_height - shape.height


def test_names_stay_text_in_a_charts_workbook():
    case = reverse(facilities=[CENTRE | {"facility": "=1+1"}, PLANT])
    (chart,) = charts(deck(tiresc.solve(case)).slides[3])
    sheet = openpyxl.load_workbook(io.BytesIO(chart.part.chart_workbook.xlsx_part.blob))["Sheet1"]
    assert {cell.value: cell.data_type for cell in sheet["A"]}["=1+1"] == "s"


@pytest.mark.parametrize("make", [forward, lambda: with_awkward_names(tiresc.load_case("iran"))])
def test_odd_cases_and_titles_make_a_deck(make):
    presentation = deck(tiresc.solve(make()), title="<b>&\x07" + "長" * 300)
    assert len(presentation.slides) == 5
    assert "<b>& 長" in text_of(presentation.slides[0])


@pytest.mark.parametrize("text", ["Donaudampfschifffahrt " * 9, "轮胎" * 80, "مرکز جمع‌آوری " * 400])
def test_long_text_is_set_smaller_and_then_cut(text):
    box = Box(0, 0, 300, 60)
    (fit,) = fitted([Paragraph(text, 20)], box)
    assert height_needed([fit], box.width) <= box.height
    assert 11 <= fit.size < 20 and text.startswith(fit.text.removesuffix("…"))


def test_join_or_build_and_closings_lead_the_deck_and_the_report():
    case = member()
    plan, today, scheme = tiresc.solve(case, objective="profit"), tiresc.today(case), join_or_build(case, Control())
    presentation = deck(plan, today, scheme=scheme)
    assert titles(presentation)[1].startswith("Leave the scheme")
    assert re.search("Leave the scheme.*paying the scheme.*Close Old depot", text_of(presentation.slides[0]))
    assert "Closed" in text_of(presentation.slides[2])
    page = render_report({"Base": plan}, {"Base": today}, scheme=scheme)
    assert re.findall("<h2>(.*)</h2>", page[page.rindex("</head>") :])[:2] == ["Join or build?", "Decision"]
    assert "<dt>Close</dt><dd>Old depot" in page


def test_an_unproven_plan_states_its_gap_on_the_first_page(iran_plan):
    plan = altered(iran_plan, status=SolveStatus.TIME_LIMIT, gap=0.02)
    assert "could improve by at most 2%" in text_of(deck(plan).slides[0])
    page = render_report({"Base": plan}, {})
    assert re.search(r'class="caution">[^<]*could improve by at most 2%', page)


def test_the_appendix_adds_what_the_report_leaves_out(iran_plan):
    brief, whole = (render_report({"Base": iran_plan}, {}, appendix=wanted) for wanted in (False, True))
    for part in ("<h2>Capacity</h2>", "<h3>Settings</h3>"):
        assert part not in brief and part in whole
    assert whole.count("From sales to expected profit") == 1
    assert not re.search("<h2>(Join or build|Does it match our books|Is it legal)", whole)


def test_files_are_named_after_case_plan_and_date():
    name = file_name("A/B: 東" + "京" * 99, "freight +20%", "slides", suffix=".pptx")
    assert re.fullmatch(r"A B 東京+ - freight \+20% - slides - \d{4}-\d\d-\d\d\.pptx", name)
    assert len(name.encode()) < 255
    assert file_name("Spain", "Spain", suffix=".xlsx").count("Spain") == 1
