import itertools
import math

import psutil
import pytest
from builders import AWKWARD_NAMES, forward, with_awkward_names
from playwright.sync_api import expect

from benchmarks.generate import SIZES, generate


def test_the_map_draws_offline_and_a_weight_closes_mashhad(visit):
    tab = visit()
    tab.shows("80% of used tires")
    tab.shows_site("Mashhad hybrid", "open")
    expect(tab.map().locator("path.land")).to_be_visible()
    expect(tab.map().get_by_text("Zahedan")).to_be_visible()
    frame = tab.page.locator(".map-holder").bounding_box()
    assert frame["y"] + frame["height"] <= 720
    boxes = [site.bounding_box() for site in tab.map().locator("[data-name]").all()]
    assert len(boxes) == 9
    assert all(math.dist((a["x"], a["y"]), (b["x"], b["y"])) > a["width"] for a, b in itertools.combinations(boxes, 2))

    tab.slide("Weight of profit", 4)
    tab.shows_site("Mashhad hybrid", "closed")
    tab.page.get_by_text("Haul", exact=True).click()
    expect(tab.map().locator("path.flow.haul")).to_have_count(0)
    expect(tab.map().locator("path.flow.sales").first).to_be_attached()
    tab.press("Reset")
    tab.shows_site("Mashhad hybrid", "open")


def test_forced_decisions_with_no_plan_show_no_numbers(visit):
    tab = visit()
    for name, choice in (("Mashhad hybrid", "Open"), ("Tehran recycling", "Closed"), ("Isfahan recycling", "Closed")):
        tab.page.get_by_label(f"Decision on {name}").get_by_text(choice).click()
        tab.settle()
    tab.shows("Mashhad hybrid is forced open and needs 3.00 M tires a period")
    tab.lacks("Used tires collected")
    tab.press("Undo")
    tab.shows("Used tires collected")


def test_edits_survive_a_refresh_and_stay_in_their_tab(visit):
    first = visit()
    first.slide("Weight of profit", 4)
    second = visit()
    for _ in range(2):
        first.page.reload()
        first.settle()
        first.shows_site("Mashhad hybrid", "closed")
    second.page.reload()
    second.settle()
    second.shows_site("Mashhad hybrid", "open")


@pytest.mark.parametrize(
    ("path", "text"),
    [
        ("network", "80% of used tires"),
        ("results", "new tires reach customers"),
        ("data", "Prices and costs of each tire"),
        ("tradeoffs", "The dearest step"),
        ("sensitivity", "The closest call"),
        ("compare", "What differs in the decisions"),
        ("study", "8,868,000 and 74,112,000"),
    ],
)
def test_a_deep_link_to_a_cold_server(visit, server, path, text):
    server.stop()
    server.start()
    tab = visit(path)
    tab.shows(text)
    tab.lacks("Page not found")
    expect(tab.page.get_by_role("link", name="Trade-offs")).to_be_visible()
    listening = [c.laddr.ip for c in psutil.Process(server.process.pid).net_connections() if c.status == "LISTEN"]
    assert listening == ["127.0.0.1"]


def load(tab, case, folder):
    case.save(folder / "case.zip")
    tab.section("Import, export")
    tab.upload(folder / "case.zip")


@pytest.mark.parametrize("kind", ["forward only", "awkward names"])
def test_every_tab_of_every_page(visit, iran, tmp_path, kind):
    tab = visit("data")
    load(tab, forward() if kind == "forward only" else with_awkward_names(iran), tmp_path)
    for page in ("Data", "Results", "Trade-offs", "Sensitivity", "Compare", "Network"):
        tab.go(page)
        for name in tab.page.get_by_role("tab").all_inner_texts():
            tab.section(name)
            expect(tab.page.locator("b, em, i").get_by_text("x", exact=True)).to_have_count(0)
    if kind == "awkward names":
        assert set(tab.map().locator(".town-name").all_inner_texts()) == set(AWKWARD_NAMES[:8])
        for name in AWKWARD_NAMES[1:9]:
            tab.shows(name)
    else:
        tab.shows("opens no site and runs no CRM option; it earns the same as today")


def test_a_slow_case_waits_for_solve_and_stop_keeps_the_best_plan(visit, tmp_path):
    tab = visit("data")
    generate(SIZES["national"], 1).save(tmp_path / "case.zip")
    tab.section("Import, export")
    tab.page.locator("input[type=file]").first.set_input_files(tmp_path / "case.zip")
    tab.shows("best goal score")
    tab.press("Stop")
    tab.shows("Stopped:")
    tab.slide("Weight of profit", 1)
    tab.shows("out of date")
    expect(tab.button("Solve")).to_be_visible()
