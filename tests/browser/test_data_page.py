import openpyxl

import tiresc
from tiresc_core.case.case import inputs_of


def downloaded_case(tab, folder):
    tab.section("Import, export")
    tab.download("Workbook").save_as(folder / "edited.xlsx")
    return inputs_of(tiresc.load_case(folder / "edited.xlsx"))


def test_quick_edits_a_scenario_a_site_and_an_upload(visit, iran, tmp_path):
    tab = visit("data")
    tab.type_in_grid(0, 0, 2, 216, 226, 476, 526)
    tab.go("Network")
    tab.shows("1.16 bn")
    tab.go("Data")
    tab.type_in_grid(0, 0, 3, 91)

    tab.section("Demand and scenarios")
    tab.type_in_grid(2, 0, 2, "900,000", "۱۹۰۰۰۰")
    tab.settle()
    tab.press("Add a scenario")
    tab.fill("Name of the new scenario", "boom")
    tab.fill("With demand changed by (%)", 10)
    tab.press("Add the scenario")
    tab.page.keyboard.press("Escape")

    tab.section("Places")
    tab.page.get_by_text("Candidate site", exact=True).click()
    tab.settle()
    tab.map().get_by_text("Tabriz").click(force=True)
    tab.settle()
    tab.fill("Name of the town", "Sarab")
    tab.press("Add it here")
    tab.shows_site("Sarab collection", "open")

    d = downloaded_case(tab, tmp_path)
    assert [terms.price for terms in d.tire_terms.values()] == [216, 226, 476, 526]
    assert d.tire_terms["car", "1"].production_cost == 91
    assert [d.tire_demand["Tehran", tire, "1", "pessimistic"] for tire in d.tires] == [900_000, 190_000]
    assert (d.probability["boom"], d.tire_demand["Tehran", "car", "1", "boom"]) == (0.2, 1_320_000)
    assert d.facilities["Sarab collection"].place == "Sarab" and d.km("Sarab", "Tabriz") < 300

    iran.with_settings(name="Mine", beta=80).save(tmp_path / "mine.xlsx")
    tab.upload(tmp_path / "mine.xlsx")
    tab.shows("collect 93% of used tires")


def test_a_failed_import_lists_its_mistakes_and_changes_nothing(visit, iran, tmp_path):
    iran.with_settings(beta=80).save(tmp_path / "mine.xlsx")
    book = openpyxl.load_workbook(tmp_path / "mine.xlsx")
    book["tire_demand"]["A22"], book["tires"]["C2"] = "Mashad", -5
    book.save(tmp_path / "mine.xlsx")
    tab = visit("data")
    tab.section("Import, export")
    tab.upload(tmp_path / "mine.xlsx")
    tab.shows("tire_demand row 22, column place: no place 'Mashad'; did you mean 'Mashhad'?")
    tab.shows("tires row 2, column price: -5 is too low")
    tab.shows("collect 80% of used tires")


def test_invalid_data_keeps_the_last_plan_and_levels_can_be_reworked(visit):
    tab = visit("data")
    tab.type_in_grid(0, 0, 2, "lots")
    tab.shows("'lots' is not a number")
    tab.settle()
    tab.type_in_grid(0, 0, 2, -1)
    tab.shows("Tires (car, 1), price: -1 is too low")
    tab.shows("out of date")
    tab.shows("collect 80% of used tires")
    tab.press("Undo")
    tab.lacks("out of date")
    tab.type_in_grid(0, 0, 2, 400)
    tab.shows("beats its best level")
    tab.press("Work the levels out again")
    tab.lacks("beats its best level")
    tab.press("changes so far")
    tab.shows("Price of car, 1: 215 → 400")


def test_typed_weights_and_the_edits_of_a_case_that_was_left_survive(visit):
    tab = visit("data")
    tab.section("Goals")
    tab.type_in_grid(0, 0, 1, 30, 50, 20)
    tab.settle()
    tab.slide("Weight of satisfaction", -1)
    for title in ("Iran, as published in 2018", "Iran"):
        tab.page.get_by_role("combobox", name="Case").click()
        tab.page.get_by_role("option", name=title, exact=True).click()
        tab.settle()
        tab.page.reload()
        tab.settle()
    assert [slider.input_value() for slider in tab.page.get_by_role("slider").all()] == [
        "30",
        "45",
        "20",
        "16",
        "0.25",
    ]
    assert tab.button("Undo").is_disabled()
