import itertools
import math
import re

import pytest
from builders import AWKWARD_NAMES, kiln, with_awkward_names
from playwright.sync_api import expect

from benchmarks.generate import SIZES, generate


def site_boxes(tab):
    return tab.map().locator("[data-name]").evaluate_all("(sites) => sites.map((s) => s.getBoundingClientRect())")


def assert_the_map_is_in_view_and_no_site_covers_another(tab):
    frame, boxes = tab.page.locator(".map-holder").bounding_box(), site_boxes(tab)
    assert frame["y"] + frame["height"] <= 720 and tab.map().locator(".folium-map").bounding_box()["width"] >= 760
    centres = [(box["x"] + box["width"] / 2, box["y"] + box["width"] / 2) for box in boxes]
    assert min(itertools.starmap(math.dist, itertools.combinations(centres, 2))) > max(box["width"] for box in boxes)


def test_the_first_screen_and_what_each_change_did(visit):
    tab = visit()
    for text in ("80% of used tires", "11.5 tn rials", "Tehran recycling at 33,000 of 19,000", "Recycling advertising"):
        tab.shows(text)
    tab.shows_site("Mashhad hybrid", "open")
    expect(tab.map().locator("path.land")).to_be_visible()
    expect(tab.map().get_by_text("Zahedan")).to_be_visible()
    assert len(site_boxes(tab)) == 9
    assert_the_map_is_in_view_and_no_site_covers_another(tab)
    tab.map().get_by_role("button", name="Used tires to recyclers").click()
    tab.map().get_by_label("Scenario").select_option("optimistic")
    expect(tab.map().get_by_text("1.64 M tires undelivered")).to_be_visible()

    tab.slide("Tires returned for one free tire", 1)
    tab.shows("Nothing changes. The offer stays off until β = 60.")
    tab.slide("Weight of profit", 1)
    tab.shows("it changes when this goes up to 0.4")
    tab.slide("Weight of profit", 3)
    tab.shows(re.compile(r"closes Mashhad hybrid. Profit \+47\d bn rials, to 12.0 tn; tires collected −16.8 points"))
    tab.shows_site("Mashhad hybrid", "closed")
    assert_the_map_is_in_view_and_no_site_covers_another(tab)
    expect(tab.map().locator("path.flow.haul")).to_have_count(0)
    expect(tab.map().locator("path.flow.sales").first).to_be_attached()
    tab.map().get_by_role("button", name="Reset view").click()
    expect(tab.map().locator("path.flow.haul").first).to_be_attached()
    tab.press("Reset")
    tab.shows_site("Mashhad hybrid", "open")
    tab.press("How the chain works")
    expect(tab.page.get_by_role("img", name="The forward and reverse chains")).to_be_visible()


def force(tab, choice):
    tab.settle()  # until its run ends, a new card has the last one's buttons below it
    button = tab.page.locator(".st-key-beside_map").get_by_text(choice, exact=True)
    expect(button).to_have_count(1)
    button.click()
    tab.settle()


def open_card(tab, site):
    tab.map().locator(f'[data-name="{site}"]').click()
    expect(tab.page.get_by_role("heading", name=site)).to_be_visible()


def test_a_card_prices_a_site_and_forced_decisions_with_no_plan_show_no_numbers(deep_link):
    tab = deep_link("network")
    tab.shows("80% of used tires")
    open_card(tab, "Mashhad hybrid")
    tab.shows("Costs 850 M rials to open")
    tab.shows("That earns 470 bn rials more and collects 4.51 M fewer tires (−15 points).")
    force(tab, "Open")
    tab.shows("None: the plan would decide the same.")
    open_card(tab, "Tehran recycling")
    tab.shows("Recycles 33,000 of 19,000 tonnes")
    force(tab, "Closed")
    tab.shows("than if it were free to decide")
    tab.press("All decisions")
    tab.page.locator(".panel").get_by_role("button", name="Isfahan recycling").click()
    force(tab, "Closed")
    tab.shows("Forced decisions")
    tab.shows("Mashhad hybrid is forced open and needs 3.00 M tires a period")
    tab.lacks("Used tires collected")
    tab.press("Undo")
    tab.shows("Used tires collected")


def test_edits_survive_a_refresh_and_stay_in_their_tab(visit):
    first = visit()
    first.slide("Weight of profit", 4)
    second = visit()
    for _ in range(2):
        first.reload()
        first.shows_site("Mashhad hybrid", "closed")
    first.shows("Weight of profit: 0.3 → 0.5. The plan closes Mashhad hybrid.")
    second.reload()
    second.shows_site("Mashhad hybrid", "open")


@pytest.mark.parametrize(
    ("path", "text"), [("results", "its cash is still 150 bn behind"), ("study", "8,868,000 and 74,112,000")]
)
def test_a_deep_link_to_a_cold_server(deep_link, path, text):
    """Each of the other pages has a test of its own that starts this way."""
    deep_link(path).shows(text)


def load(tab, case, folder):
    case.save(folder / "case.zip")
    tab.section("Import, export")
    tab.upload(folder / "case.zip")


def test_names_stay_text_on_every_tab_of_every_page(visit, iran, tmp_path):
    tab = visit("data")
    load(tab, with_awkward_names(iran), tmp_path)
    for page in ("Data", "Results", "Trade-offs", "Sensitivity", "Compare", "Network"):
        tab.go(page)
        for number, name in enumerate(tab.page.get_by_role("tab").all_inner_texts()):
            if number or page == "Data":  # any other page opens on its first tab
                tab.section(name)
            expect(tab.page.locator("b, em, i").get_by_text("x", exact=True)).to_have_count(0)
    assert set(tab.map().locator(".town-name").all_inner_texts()) == set(AWKWARD_NAMES[:8])
    tab.page.get_by_text("Not chosen").click()
    for name in AWKWARD_NAMES[1:9]:
        tab.shows(name)


def test_a_slow_case_waits_for_solve_and_stop_keeps_the_best_plan(visit, tmp_path):
    tab = visit("data")
    size = SIZES["national"]._replace(tires=2, scenarios=2)  # its first plan comes soon, and its proof takes minutes
    generate(size, 1).with_settings(investment="staged").save(tmp_path / "case.zip")
    tab.section("Import, export")
    tab.page.locator("input[type=file]").first.set_input_files(tmp_path / "case.zip")
    tab.shows(re.compile(r"\d s so far"))
    tab.page.get_by_role("link", name="Network").click()
    tab.shows("The best plan so far opens")
    tab.shows(re.compile(r"s left. A plan is found"))
    expect(tab.map().locator('[data-state="open"]').first).to_be_visible()
    tab.press("Stop")
    tab.shows("Stopped:")
    expect(tab.button("More time")).to_be_visible()
    assert_the_map_is_in_view_and_no_site_covers_another(tab)
    tab.slide("Weight of profit", 1)
    tab.shows("out of date")
    expect(tab.button("Solve")).to_be_visible()


def test_spain_grows_by_the_year_is_legal_pays_and_takes_a_cleaner_plan(visit, tmp_path):
    tab = visit()
    tab.choose("Case", "Spain")
    for text in ("opens 10 sites in 2028 and 1 more in 2030", "All 4 met", "Discount rate", "Carbon price"):
        tab.shows(text)
    assert_the_map_is_in_view_and_no_site_covers_another(tab)
    for year, state in (("1", "closed"), ("2", "open")):
        tab.map().get_by_label("Year").fill(year)
        tab.shows_site("Zaragoza granulator", state)
    open_card(tab, "Zaragoza granulator")
    tab.press_if_slow("Try it the other way")
    tab.shows("If it opened in 2031")

    tab.go("Results")
    for text in ("+53.6 M EUR", "its cash catches up in 2029", "Net cost per tonne collected", "When each site opens"):
        tab.shows(text)
    tab.section("Is it legal?")
    tab.shows("Today: Take-back missed")
    tab.shows("Tonnes treated, by route and year")

    tab.section("CO₂")
    tab.shows("emits 23,100 tonnes of CO₂ and avoids 133,000")
    expect(tab.button("What would less CO₂ cost?")).to_be_visible()

    tab.go("Data")  # Spain's own curve is ten solves of a few seconds each
    load(tab, kiln(co2=10, settings={"name": "Kiln"}).with_weights(1, 0, 0), tmp_path)
    tab.go("Results")
    tab.section("CO₂")
    tab.press("What would less CO₂ cost?")
    tab.press_if_slow("Run")
    tab.pick_point("first")
    tab.press("Take as the current plan")
    tab.press_if_slow("Solve")
    tab.shows(re.compile(r"Most net CO₂: blank → .*net CO₂ −\d"))
