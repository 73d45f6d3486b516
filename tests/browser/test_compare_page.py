import re
import zipfile

import pandas as pd
import pytest
from playwright.sync_api import expect

import tiresc
from tiresc_core.plan.saved import SavedPlan
from tiresc_core.plan.store import Store


def test_saved_plans_are_compared_and_handed_out(visit, server, context, tmp_path, iran, iran_plan):
    store = Store(server.folder / "data" / "plans.sqlite")
    store.add(SavedPlan("Iran", iran_plan))
    store.add(SavedPlan("Dear fuel", tiresc.solve(iran.scaled("freight", 20))))
    tab = visit("compare")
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
    tab.fill("Title of the report", title)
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


def test_save_export_delete_import_rename_and_reopen(deep_link, tmp_path):
    tab = deep_link("compare")
    tab.shows("What differs in the decisions")
    tab.shows("Current plan is recommended")
    tab.slide("Weight of profit", 4)
    tab.press("Save plan")
    tab.press("Reset")
    tab.section("Saved plans")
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
