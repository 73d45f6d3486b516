import itertools
import math
import re

from builders import AWKWARD_NAMES, FACTORY, forward, kiln, site, tire, with_awkward_names
from PIL import Image
from playwright.sync_api import expect

import tiresc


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
    tab.shows(re.compile(r"no longer opens Mashhad hybrid. Profit \+47\d bn rials, to 12.0 tn; tires collected −16.8"))
    tab.shows_site("Mashhad hybrid", "closed")
    assert_the_map_is_in_view_and_no_site_covers_another(tab)
    expect(tab.map().locator("path.flow.haul")).to_have_count(0)
    expect(tab.map().locator("path.flow.sales").first).to_be_attached()
    tab.map().get_by_role("button", name="Reset view").click()
    expect(tab.map().locator("path.flow.haul").first).to_be_attached()
    tab.press("Reset")
    tab.shows_site("Mashhad hybrid", "open")
    tab.go("Results")
    tab.shows("its cash is still 150 bn behind")
    tab.go("The study")
    tab.shows("8,868,000 and 74,112,000")
    tab.go("Network")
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


def load(tab, case, folder):
    case.save(folder / "case.zip")
    tab.section("Import, export")
    tab.upload(folder / "case.zip")


def test_names_stay_text_on_every_page(visit, iran, tmp_path):
    """test_pages.py checks what is sent for each of the other tabs."""
    tab = visit("data")
    load(tab, with_awkward_names(iran), tmp_path)
    for page in ("Results", "Trade-offs", "Compare", "Network"):
        tab.go(page)
        expect(tab.page.locator("b, em, i").get_by_text("x", exact=True)).to_have_count(0)
    assert set(tab.map().locator(".town-name").all_inner_texts()) == set(AWKWARD_NAMES[:8])
    tab.page.get_by_text("Not chosen").click()
    for name in AWKWARD_NAMES[1:9]:
        tab.shows(name)


def test_spain_grows_by_the_year_and_a_kiln_takes_a_cleaner_plan(visit, tmp_path):
    tab = visit()
    tab.choose("Case", "Spain")
    for text in ("opens 10 sites in 2028 and 1 more in 2030", "All 4 met", "paying the scheme"):
        tab.shows(text)
    assert_the_map_is_in_view_and_no_site_covers_another(tab)
    for year, state in (("1", "closed"), ("2", "open")):
        tab.map().get_by_label("Year").fill(year)
        tab.shows_site("Zaragoza granulator", state)

    tab.go("Data")  # Spain's own curve is ten solves of a few seconds each
    load(tab, kiln(co2=10, settings={"name": "Kiln"}).with_weights(1, 0, 0), tmp_path)
    tab.go("Results")
    tab.section("CO₂")
    tab.press("What would less CO₂ cost?")
    tab.press_if_slow("Run")
    tab.pick_point("first")
    tab.press("Take as the current plan")
    tab.shows(re.compile(r"Most net CO₂: blank → .*net CO₂ −\d"))


def existing_business():
    """A warehouse that is not worth its rent, a town that loses money, and freight that was dearer than modelled."""
    terms = {"forward_max": 1000, "existing": "yes"}
    return forward(
        facilities=[
            FACTORY,
            site("Kept", "warehouse", **terms),
            site("Dear", "warehouse", "B", running_cost=900, **terms),
        ],
        tires=[tire(delivery_freight=0.25, mass_kg=10, backorder_cost=9)],
        tire_demand=[("B", "car", None, None, 100), ("C", "car", None, None, 50)],
        shipments=[("delivery", "A", "B", "car", 100, 275)],
        settings={"name": "Ours", "currency": "EUR"},
    )


def test_which_warehouse_to_close_which_town_loses_and_whether_the_books_match(visit, tmp_path):
    tab = visit("data")
    load(tab, existing_business(), tmp_path)
    tab.go("Network")
    for text in (
        "closes Dear and keeps 1 warehouse",
        "than today (2 warehouses, no collection)",
        "1 town loses money: C",
    ):
        tab.shows(text)
    tab.shows_site("Dear", "shut")
    tab.map().locator("path.flow.delivery").first.dispatch_event("mouseover")
    expect(tab.map().locator(".tip")).to_contain_text("100 tires\nFreight: 250 EUR")
    tab.map().get_by_role("button", name="Show today").click()
    tab.shows_site("Dear", "open")
    tab.map().get_by_role("button", name="Show today").click()

    tab.map().get_by_label("Colour towns by").select_option("Margin per tire")
    expect(tab.map().locator('path.coloured[fill="#D55E00"]')).to_have_count(1)
    with tab.page.expect_download() as saved:
        tab.map().get_by_role("button", name="Save picture").click()
    assert re.fullmatch(r"Ours - Base - map - [\d-]{10}\.png", saved.value.suggested_filename)
    with Image.open(saved.value.path()) as picture:
        assert picture.width > 1500 and (213, 94, 0) in {
            colour for _, colour in picture.convert("RGB").getcolors(10**6)
        }

    tab.go("Results")
    tab.section("Cost to serve")
    tab.shows("1 town loses money on new tires: C (−1.5 EUR a tire).")
    assert tab.download("Download as CSV").path().read_text("utf-8-sig").splitlines()[1].startswith("C,,50,11.5,-1.5")
    tab.section("Our books")
    for click in ("Scale to the books (+10%)", "Take the paid lanes as tariffs"):
        tab.shows("The case charges 250 EUR for shipments that cost 275.")
        tab.press(click)
        tab.shows("Every flow matches the books")
        tab.press("Undo")


def test_streets_are_credited_and_offered_only_where_their_server_would_answer(visit, tmp_path):
    tab, referrers = visit(), []
    Image.new("RGB", (1, 1)).save(tmp_path / "tile.png")

    def stand_in_for_the_tile_server(route):
        referrers.append(route.request.headers.get("referer"))
        route.fulfill(path=tmp_path / "tile.png")

    tab.page.route("https://tile.openstreetmap.org/**", stand_in_for_the_tile_server)
    with tab.page.expect_response("https://tile.openstreetmap.org/**"):
        tab.map().get_by_role("button", name="Streets").click()
    credit = tab.map().locator(".leaflet-control-attribution")
    expect(credit).to_contain_text("© OpenStreetMap contributors")
    expect(credit.get_by_role("link")).to_have_attribute("href", "https://www.openstreetmap.org/copyright")
    expect(tab.map().locator(".leaflet-tile:not(.leaflet-tile-loaded)")).to_have_count(0)
    assert set(referrers) == {re.match(r"http://[^/]+/", tab.page.url)[0]}

    tiresc.write_report(tiresc.solve(forward()), tmp_path / "report.html")
    from_file = tab.page.context.new_page()
    from_file.goto((tmp_path / "report.html").as_uri())
    buttons = from_file.frame_locator("iframe").first.locator(".corner button")
    expect(buttons).to_have_text(["Reset view", "Save picture"])
    tab.page.unroute_all(behavior="wait")
