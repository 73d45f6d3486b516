"""A planner pastes a customer list, then uploads a distance matrix."""


def test_paste_match_preview_and_apply(visit, tmp_path):
    tab = visit("data")
    tab.section("Bring my table")
    box = tab.page.get_by_role("textbox", name="Or paste it")
    box.fill("Kunde\tVorjahr\tPlan\nTehran\t800000\t900000\nEsfahan\t1\t250000\nQom\t2\t120000\nSumme\t800003\t1270000")
    box.blur()
    tab.settle()
    tab.choose("It holds", "Tire demand")
    tab.choose("All rows are for the tire", "car")
    tab.shows("Match one of your columns to Quantity")
    tab.choose("Plan", "Quantity")
    tab.shows("It adds 1 town to the case: Qom.")
    tab.shows("'Esfahan' is the town that the case calls 'Isfahan'")
    tab.shows("'Summe' is a row of totals")
    tab.press("Apply this table")
    tab.shows("Brought in Tire demand from the pasted table")

    (tmp_path / "roads.csv").write_text(";Tehran;Qom\nTehran;0;148\nQom;150;0")
    tab.upload(tmp_path / "roads.csv")
    tab.shows("Read as a distance matrix")
    tab.shows("In Distances, this adds 4 rows.")
    tab.lacks("It adds 1 town")
