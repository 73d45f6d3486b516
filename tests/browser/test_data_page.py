import openpyxl
from builders import CENTRE, PLANT, forward, reverse, tire

import tiresc
from tiresc_core.case import marks
from tiresc_core.case.case import build_case, inputs_of, tables_of

OVERFLOWS = "[...document.querySelectorAll('.dvn-scroller')].map((grid) => grid.scrollWidth > grid.clientWidth)"


def fits(tab):
    overflows = tab.page.evaluate(OVERFLOWS)
    return overflows and not any(overflows)


def downloaded_case(tab, folder):
    tab.section("Import, export")
    tab.download("Workbook").save_as(folder / "edited.xlsx")
    return inputs_of(tiresc.load_case(folder / "edited.xlsx"))


def test_quick_edits_a_scenario_a_site_and_an_upload(deep_link, iran, tmp_path):
    tab = deep_link("data")
    tab.shows("Prices and costs of each tire")
    tab.shows("paper Production cost, Holding cost")
    tab.type_in_grid(0, 0, 2, 216, 226, 476, 526)
    tab.go("Network")
    tab.go("Data")
    tab.type_in_grid(0, 0, 3, 91)
    tab.type_in_grid(1, 0, 2, 0.011)
    tab.shows("edited Price, Production cost")
    tab.shows("paper Holding cost")
    assert fits(tab)

    tab.section("Demand and scenarios")
    tab.type_in_grid(2, 0, 2, "900,000", "۱۹۰۰۰۰")
    tab.settle()
    tab.press("Add a scenario")
    tab.fill("Name of the new scenario", "boom")
    tab.fill("With demand changed by (%)", 10)
    tab.press("Add the scenario")
    assert fits(tab)

    tab.section("Places")
    tab.page.get_by_text("Candidate site", exact=True).click()
    tab.settle()
    tab.map().get_by_text("Tabriz").click(force=True)
    tab.settle()
    tab.fill("Name of the town", "Sarab")
    tab.press("Add it here")
    tab.shows_site("Sarab collection", "open")
    tab.fill("Name of the town", "یزد")
    tab.shows("Found Yazd")
    tab.press("Add it here")

    d = downloaded_case(tab, tmp_path)
    assert [terms.price for terms in d.tire_terms.values()] == [216, 226, 476, 526]
    assert (d.tire_terms["car", "1"].production_cost, d.tire_terms["car", "1"].supply_freight) == (91, 0.011)
    assert [d.tire_demand["Tehran", tire, "1", "pessimistic"] for tire in d.tires] == [900_000, 190_000]
    assert (d.probability["boom"], d.tire_demand["Tehran", "car", "1", "boom"]) == (0.2, 1_320_000)
    assert d.facilities["Sarab collection"].place == "Sarab" and d.km("Sarab", "Tabriz") < 300
    assert [round(degrees) for degrees in d.places[d.facilities["یزد collection"].place]] == [32, 54]

    iran.with_settings(name="Mine", beta=80).save(tmp_path / "mine.xlsx")
    book = openpyxl.load_workbook(tmp_path / "mine.xlsx")
    book["tire_demand"]["A22"], book["tires"]["C2"] = "Mashad", -5
    book.save(tmp_path / "faulty.xlsx")
    tab.upload(tmp_path / "faulty.xlsx")
    tab.shows("tire_demand row 22, column place: no place 'Mashad'; did you mean 'Mashhad'?")
    tab.shows("tires row 2, column price: -5 is too low")
    assert downloaded_case(tab, tmp_path) == d
    tab.upload(tmp_path / "mine.xlsx")
    tab.shows("93% of used tires")


def test_invalid_data_a_removal_and_the_list_of_changes(visit):
    tab = visit("data")
    tab.type_in_grid(0, 0, 2, "lots")
    tab.shows("'lots' is not a number")
    tab.page.get_by_test_id("stToast").hover()
    tab.page.get_by_test_id("stToast").get_by_role("button").click()  # or it would cover a button for ten seconds
    tab.settle()
    tab.type_in_grid(0, 0, 2, -1)
    tab.shows("Tires (car, 1), price: -1 is too low")
    tab.shows("out of date")
    tab.shows("80% of used tires")
    tab.press("Undo")
    tab.lacks("out of date")
    tab.type_in_grid(0, 0, 2, 400)
    tab.settle()

    tab.press("Change by a percentage")
    tab.press("Apply")
    tab.lacks("Change (%)")
    tab.section("Places")
    tab.press("Rename or remove a town")
    tab.press("Remove")
    tab.shows("The last factory goes, so no tire can be made")
    tab.press("Keep it")
    tab.reload()
    tab.press("2 changes so far")
    tab.shows("1. Price of car, 1: 215 → 400")
    tab.press("Remove 1")
    tab.shows("1. Freight +20%")
    tab.lacks("215 → 400")


def test_values_to_confirm_values_by_mass_and_a_route(visit, iran, tmp_path):
    case = reverse(facilities=[CENTRE | {"fixed_cost": 850}, PLANT | {"fixed_cost": 100}], tires=[tire(mass_kg=200)])
    tables = marks.mark(tables_of(case), but=lambda value: value.column not in ("price", "fixed_cost", "km"))
    build_case(tables).with_table("goals", iran.table("goals")).with_weights(1, 0, 0).save(tmp_path / "small.zip")
    tab = visit("data")
    tab.section("Import, export")
    tab.upload(tmp_path / "small.zip")
    tab.shows("Loaded Case.")
    tab.shows("they were those of the bundled case 'Iran'")
    tab.section("Values to confirm")
    tab.shows("1. Price: crumb")
    tab.shows("Moves profit by up to 200; changes the network: C and R")
    tab.fill("Price, line 1", 60)
    tab.settle()
    tab.press("Confirm")
    tab.press("Edit 3 values")
    tab.type_in_grid(0, 0, 1, 11)
    tab.press("Save, and confirm the rest")
    tab.shows("2 values that TireSC supplied")

    tab.section("Routes and law")
    tab.press("Add a route")
    tab.fill("Name of the new route", "kiln")
    tab.press("Add the route")
    tab.press("Add an obligation")
    tab.fill("Name of the new obligation", "Take-back")
    tab.fill("At least (%)", 90)
    tab.press("Add the obligation")
    tab.page.get_by_text("As a percentage of mass").click()
    tab.settle()
    tab.type_in_grid(1, 0, 2, 75)
    tab.settle()
    assert fits(tab)

    d = downloaded_case(tab, tmp_path)
    assert (d.material_terms["crumb", "1"].price, d.km("A", "B"), d.yields["car", "crumb", "recycling"]) == (
        60,
        11,
        0.15,
    )
    assert d.obligations["Take-back", "1", None].at_least == 0.9 and ("kiln", "car", "1") in d.routes
    assert len(tiresc.load_case(tmp_path / "edited.xlsx").table("assumed")) == 2


def ask_for(tab, feature):
    tab.press("Describe more of the business")
    tab.press(feature)


def test_a_plain_case_is_given_fees_odds_other_sales_and_a_what_if(visit, tmp_path):
    case = forward(
        scenarios=[("low", 0.25), ("mid", 0.5), ("high", 0.25)],
        tire_demand=[("A", "car", None, None, 100)],
        used_tires=[("A", "car", None, 100)],
    )
    build_case(marks.mark(tables_of(case), but=lambda value: value.table != "used_tires")).save(tmp_path / "plain.zip")
    tab = visit("data")
    tab.section("Import, export")
    tab.upload(tmp_path / "plain.zip")
    tab.section("Routes and law")
    tab.lacks("Collective scheme")

    ask_for(tab, "A collective scheme's fees")
    tab.type_in_grid(0, 0, 2, 1.5)
    tab.settle()
    tab.choose("How we meet the law today", "scheme")
    ask_for(tab, "Warehouses, and sites that may close")
    tab.shows("choose the role Warehouse")
    assert fits(tab)

    tab.section("Demand and scenarios")
    tab.type_in_grid(0, 0, 1, 0.4)
    tab.settle()
    tab.type_in_grid(2, 0, 2, 300)
    tab.shows("The assumed used tires followed the sales, from 100 to 300 a period.")

    ask_for(tab, "What-ifs, row by row")
    tab.press("Add a change")
    tab.press("Add the change")
    tab.shows("Freight +20%: Freight +20%")
    assert fits(tab)

    inputs = downloaded_case(tab, tmp_path)
    assert (inputs.tire_terms["car", "1"].scheme_fee, inputs.compliance_today) == (1.5, "scheme")
    assert (list(inputs.probability.values()), inputs.used_tires["A", "car", "1"]) == ([0.4, 0.4, 0.2], 300)
    assert list(tiresc.load_case(tmp_path / "edited.xlsx").table("what_ifs")["percent"]) == [20]
