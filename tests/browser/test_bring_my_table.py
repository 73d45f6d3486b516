"""A planner brings in an ERP export, next month's one, and a distance matrix."""

EXPORT = """Sales by customer
Kunde;Ort;Warengruppe;Vorjahr;Plan
1001;Tehran;PKW;800.000;900.000
1002;Esfahan;LKW;1;250.000
1003;Qomm;PKW;2;120.000
1003;Qomm;PKW;0;-20.000
1001;Tehran;Felgen;3;7
1002;Esfahan;Felgen;3;7
Gesamt;;;800.009;1.250.014
"""


def test_questions_are_clicked_once_and_remembered(visit, tmp_path):
    tab = visit("data")
    tab.section("Bring my table")
    (tmp_path / "export.csv").write_text(EXPORT)
    tab.upload(tmp_path / "export.csv")
    tab.press("Plan")
    tab.shows("The case has no tire 'Felgen' (2 rows)")
    tab.press("Leave it out")
    tab.section("Sites")
    tab.section("Bring my table")
    tab.press("Qom, Iran")
    tab.shows("Total: 1,250,000 tires a period (1,000,000 car and 250,000 truck).")
    tab.shows("It adds 1 town to the case: Qom")
    tab.press("Apply this table")
    tab.shows("Brought in Tire demand from export.csv")

    box = tab.page.get_by_role("textbox", name="Or paste it")
    box.fill(EXPORT.replace("900.000", "950.000").replace("1.250", "1.300"))
    box.blur()
    tab.shows("Total: 1,300,000 tires a period")
    tab.press("Discard")

    (tmp_path / "roads.csv").write_text(";Tehran;Qom\nTehran;0;148\nQom;150;0")
    tab.upload(tmp_path / "roads.csv")
    tab.shows("Read as a distance matrix")
    tab.shows("In Distances, this adds 4 rows.")
