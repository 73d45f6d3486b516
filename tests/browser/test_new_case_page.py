import re
from collections import Counter

from osrm_stand_in import stand_in
from playwright.sync_api import expect


class Planner:
    """Counts what it takes: entering a field is a click, and its text a typed value."""

    def __init__(self, tab):
        self.tab, self.effort = tab, Counter()

    def click(self, role, name):
        self.tab.page.get_by_role(role, name=name).filter(visible=True).first.click()
        self.effort["clicks"] += 1

    def enter(self, role, name, text):
        self.click(role, name)
        self.tab.page.keyboard.type(text)
        self.effort["typed"] += 1


def test_from_the_first_screen_to_a_solved_country(visit):
    tab = visit()
    planner = Planner(tab)
    expect(tab.page.get_by_role("link", name="New case").first).to_be_in_viewport()
    planner.click("link", "New case")
    planner.enter("combobox", "Country", "Boliv")
    planner.click("option", "Bolivia")
    planner.enter("textbox", "Tires sold per year", "400,000")
    planner.enter("textbox", "Town of your factory or port", "Santa Cruz")
    tab.page.keyboard.press("Enter")
    tab.shows("Found Santa Cruz de la Sierra, Bolivia")
    expect(tab.map().get_by_text("Cochabamba")).to_be_visible()
    planner.click("button", "Build and solve")
    tab.shows("paying the scheme")
    tab.shows_site("La Paz yard", "open")
    assert planner.effort["typed"] <= 6 and planner.effort["clicks"] <= 10


def test_suggested_sites_and_road_distances(visit):
    tab = visit("data")
    tab.section("Sites")
    tab.press("Suggest sites")
    tab.fill("How many", 4)
    tab.button("Add the candidates").click()
    tab.shows("Added 4 candidate sites, in")
    tab.settle()  # the page gains a tab, and draws them all afresh
    tab.section("Places")
    tab.press("Fetch road distances")
    with stand_in() as osrm:
        tab.fill("Address of your OSRM server", f"{osrm.address}/wrong")
        tab.press("Fetch")
        tab.shows("The case is as it was")
        tab.fill("Address of your OSRM server", osrm.address)
        tab.button("Fetch").click()
        tab.shows("Filled in the road distances for 28 pairs of towns")
    tab.settle()
    tab.page.get_by_role("button", name=re.compile(r"\d changes")).first.click()
    tab.shows("1. Suggested 4 sites like")
    tab.shows("Fetched road distances")


def test_ones_own_customers_and_an_unclear_town(visit, tmp_path):
    tab = visit("new")
    tab.press("Build and solve")
    tab.shows("Choose a country.")
    Planner(tab).enter("combobox", "Country", "Iran")
    tab.page.get_by_role("option", name="Iran").click()
    tab.fill("Town of your factory or port", "Kermn")
    tab.choose("Which town is it?", "Kerman, 578,000 people")
    tab.page.get_by_text("My own customers").click()
    customers = tab.page.get_by_role("textbox", name="Your customers")
    for text, reply in (
        ("Town\tTires\nTehrn\t500", "did you mean 'Tehran'"),
        ("Town\tTires\nمشهد\t9,000\nYazd\t3,000", "12,000 tires"),
    ):
        customers.fill(text)
        customers.blur()
        tab.shows(reply)
    tab.shows("was looked up as Mashhad")
    customers.fill("")
    customers.blur()
    tab.settle()
    (tmp_path / "sales.csv").write_text("City,Product,Qty\nMashhad,Winter,9000\nYazd,Summer,2000\nTehrn,Summer,500\n")
    tab.press("Your business today")
    tab.fill("Towns of your warehouses", "Mashhad, Yazd")
    tab.fill("Tire groups and their shares", "summer 60%, winter 40%")
    tab.fill("Scheme fee per tire sold", "1,5")
    tab.page.keyboard.press("Escape")
    tab.shows("Scheme fee: 1.5 for every tire")
    tab.upload(tmp_path / "sales.csv")
    tab.press("Tehran")
    tab.shows("9,000 winter")
    tab.press("Build and solve")
    tab.shows("2 warehouses, no collection, paying the scheme")
