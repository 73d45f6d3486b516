import re
import zipfile

import pandas as pd
import pptx
import pytest
from builders import forward, with_awkward_names
from playwright.sync_api import expect

import tiresc
from tiresc_core.plan.saved import SavedPlan
from tiresc_core.plan.store import Store


def test_saved_plans_are_compared_and_handed_out(visit, server, context, tmp_path, iran, iran_plan):
    store = Store(server.folder / "data" / "plans.sqlite")
    store.add(SavedPlan("Iran", iran_plan))
    store.add(SavedPlan("Dear fuel", tiresc.solve(iran.scaled("freight", 20))))
    store.add(SavedPlan("Elsewhere", tiresc.solve(forward())))
    tab = visit("compare")
    tab.section("Plans side by side")
    tab.lacks("Elsewhere")  # the newest, but of another case
    tab.shows("Freight +20%")
    tab.shows("yet they all take the same decisions")
    tab.shows("Tehran recycling at 33,000 of 19,000 tonnes")
    tab.lacks("recommended")
    with zipfile.ZipFile(tab.download("CSV files").path()) as files:
        lines, summary = (pd.read_csv(files.open(name)) for name in ("profit_lines.csv", "summary.csv"))
    sums = lines.groupby("Plan")["Amount × probability (10,000 rials)"].sum()
    assert sums.to_dict() == pytest.approx(summary.set_index("Plan")["Expected profit (10,000 rials)"].to_dict())
    assert sums["Iran"] == pytest.approx(1_153_395_430) and sums["Dear fuel"] < sums["Iran"]

    title = "Fuel prices: <b>what if</b>?"
    tab.page.get_by_test_id("stPopoverButton").filter(has_text="Title").first.click()
    tab.fill("Title of the report and the slides", title)
    tab.page.get_by_text("Add an appendix").click()
    tab.page.keyboard.press("Escape")
    tab.settle()
    tab.download("Report").save_as(tmp_path / "report.html")
    report = context.new_page()
    report.goto((tmp_path / "report.html").as_uri())
    expect(report.get_by_role("heading", level=1)).to_have_text(title)
    expect(report.frame_locator("iframe").first.locator('[data-name="Mashhad hybrid"]')).to_be_visible()
    expect(report.get_by_text("From sales to expected profit")).to_be_visible()
    report.emulate_media(media="print")
    assert report.evaluate("document.body.scrollWidth") <= (210 - 24) / 25.4 * 96
    assert report.locator("#board").bounding_box()["height"] <= (297 - 28) / 25.4 * 96
    assert re.search(rb"/MediaBox \[0 0 59[45]", report.pdf(prefer_css_page_size=True, page_ranges="1"))


def test_save_export_delete_import_rename_and_reopen(visit, tmp_path):
    tab = visit("compare")
    tab.section("Plans side by side")
    tab.shows("What differs in the decisions")
    tab.shows("Current plan is recommended")
    tab.slide("Weight of profit", 4)
    tab.press("Save plan")
    tab.press("Reset")
    tab.section("Saved plans")
    tab.shows("Proven optimal")
    tab.download("Export").save_as(tmp_path / "plan.tiresc")
    tab.press("Delete")
    tab.press("Yes, delete it")
    tab.shows("No plan is saved yet")
    tab.upload(tmp_path / "plan.tiresc")
    tab.press("Rename")
    tab.fill("Name", "*x* <b>x</b>")
    tab.press("Keep the new name")
    tab.page.keyboard.press("Escape")
    tab.shows("*x* <b>x</b>")
    tab.press("Reopen")
    tab.go("Network")
    tab.shows_site("Mashhad hybrid", "closed")


_OVERLAPPING_LABELS = """(labels) => {
  const boxes = labels.map((label) => label.getBoundingClientRect());
  const overlap = (a, b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  return labels.filter((_, at) => boxes.some((box) => overlap(boxes[at], box))).map((label) => label.textContent);
}"""


def test_what_ifs_lead_to_a_network_a_deck_and_a_short_report(visit, context, tmp_path):
    tab = visit("compare")
    tab.press("Start with the usual what-ifs")
    tab.shows("Worst regret")
    tab.shows("Base = Tire demand −20%")
    deck = tab.download("Slides")
    assert re.fullmatch(r"Iran.* - Base - slides - \d{4}-\d\d-\d\d\.pptx", deck.suggested_filename)
    slides = pptx.Presentation(deck.path()).slides
    assert len(slides) == 6
    tab.shows(slides[4].shapes.title.text)

    tab.download("Report").save_as(tmp_path / "report.html")
    report = context.new_page()
    report.goto((tmp_path / "report.html").as_uri())
    expect(report.frame_locator("iframe").first.get_by_text("Save picture")).to_be_visible()
    expect(report.frame_locator("iframe").first.get_by_text("Streets")).to_be_hidden()
    labels = report.locator(".sankey .node-label")
    assert labels.count() > 10 and labels.evaluate_all(_OVERLAPPING_LABELS) == []
    assert 4 <= len(re.findall(rb"/Type /Page\b", report.pdf(prefer_css_page_size=True))) <= 7


def copied_cells(tab):
    tab.page.keyboard.press("ControlOrMeta+c")
    return re.split("[\t\n]", tab.page.evaluate("navigator.clipboard.readText()"))


def test_a_chart_is_saved_as_a_picture_and_copied_cells_hold_no_formula(visit, server, context, iran):
    plan = tiresc.solve(with_awkward_names(iran))
    Store(server.folder / "data" / "plans.sqlite").add(SavedPlan("Odd", plan))
    context.grant_permissions(["clipboard-read"])
    tab = visit("compare")
    tab.section("Saved plans")
    tab.press("Reopen")
    tab.go("Results")
    chart = tab.page.locator(".js-plotly-plot").first
    chart.hover()
    with tab.page.expect_download() as started:
        chart.locator('[data-title*="PNG"]').click()
    assert " - Cash flow by period" in started.value.suggested_filename
    assert started.value.path().read_bytes().startswith(b"\x89PNG")

    tab.section("Tables")
    tab.page.locator(".text-table").select_text()  # the sites are too wide for a grid
    assert "'=1+1" in copied_cells(tab) and "=1+1" not in copied_cells(tab)
    tab.page.get_by_text("Production", exact=True).last.click()
    tab.settle()
    grid = tab.page.get_by_test_id("stDataFrame")
    grid.click(position={"x": 60, "y": 50}, delay=50)
    expect(grid.locator("td:focus")).to_be_attached()
    expect(grid.get_by_role("button", name="Download as CSV", include_hidden=True)).to_be_hidden()
    tab.page.keyboard.press("ControlOrMeta+a")
    cells = copied_cells(tab)
    assert "'=1+1" in cells and "=1+1" not in cells and "factory" not in cells
