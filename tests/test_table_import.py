"""Bring my table: a planner's own table goes into the open case."""

import pytest

import tiresc
from tiresc_core.case.case import build_case, inputs_of, tables_of
from tiresc_core.case.files.shapes.headers import Heading
from tiresc_core.case.table_import.matching import likely_table, open_table, propose
from tiresc_core.case.table_import.preview import preview


@pytest.fixture(scope="module")
def spain():
    return tables_of(tiresc.load_case("spain"))


def sheet_of(text):
    (read,) = open_table("pasted", text.encode()).values()
    return read()


def brought(tables, table, text, chosen=None, given=None, **options):
    proposal = propose(tables, table, sheet_of(text))
    choices = {source.position: source.match for source in proposal.sources if source.match} | (chosen or {})
    return preview(tables, table, proposal.sheet, choices, given, **options)


def test_a_customer_list_in_another_language_with_new_towns(spain):
    text = "Ciudad\tUnidades\nMadrid\t1.200.000\nSeville\t9.000\nTeruel\t500\nTeruel\t250\nTotal\t1.209.750"
    shown = brought(spain, "tire_demand", text, given={"tire": "car"})
    cars = {row[0]: row[-1] for row in shown.tables["tire_demand"] if row[1] == "car"}
    assert cars == {"Madrid": 1_200_000, "Sevilla": 9000, "Teruel": 750}
    assert [r for r in shown.tables["tire_demand"] if r[1] == "truck"] == [
        r for r in spain["tire_demand"] if r[1] == "truck"
    ]
    assert shown.tables["places"][-1] == ("Teruel", pytest.approx(40.34, abs=0.02), pytest.approx(-1.11, abs=0.02))
    assert (len(shown.added), len(shown.changed), shown.new_towns) == (1, 2, ("Teruel",))
    assert len(shown.removed) == sum(row[1] == "car" for row in spain["tire_demand"]) - 2
    notes = "\n".join(map(str, shown.notes))
    assert all(words in notes for words in ("the case calls 'Sevilla'", "Teruel were added up", "row of totals"))
    build_case(shown.tables)


def test_cells_without_a_header_and_towns_with_coordinates(spain):
    shown = brought(spain, "used_tires", "Madrid\tcar\t5\nBilbao\ttruck\t7")
    assert shown.tables["used_tires"] == (("Madrid", "car", None, 5), ("Bilbao", "truck", None, 7))
    shown = brought(spain, "used_tires", "city,tire,qty,lat,lon\nDepot 9,car,5,40.1,-3.2", update=True)
    assert (shown.tables["places"][-1], shown.notes) == (("Depot 9", 40.1, -3.2), ())


def test_an_unknown_town_is_an_error_with_its_row_and_the_choices(spain):
    with pytest.raises(tiresc.CaseError, match=r"row 3, column place: no town 'Zaragosssa' in Spain; did you mean"):
        brought(spain, "used_tires", "town;tire;qty\nMadrid;car;1\nZaragosssa;car;2")


def test_an_update_keeps_the_other_columns_and_rows(iran):
    tables = tables_of(iran)
    shown = brought(tables, "tires", "tyre,selling price\ncar,300", update=True)
    assert shown.tables["tires"] == tuple((*r[:2], 300, *r[3:]) if r[0] == "car" else r for r in tables["tires"])
    assert shown.summary == "In Tires, this changes 2 rows and keeps 2 rows."
    with pytest.raises(tiresc.CaseError, match="tires row 2, column production_cost: it is blank"):
        brought(tables, "tires", "tyre,selling price\nvan,300", update=True)


def test_a_removed_name_takes_its_rows_along_and_says_so(iran):
    shown = brought(tables_of(iran), "tires", "tire,price,production cost\ncar,300,100")
    assert shown.also_removed == {"capacities": 3, "tire_demand": 48, "yields": 2, "used_tires": 8}
    assert "48 rows of Tire demand" in shown.summary
    assert inputs_of(build_case(shown.tables)).tires == ("car",)


def test_freight_and_yields_by_mass_from_a_header_or_by_choice(spain):
    freight = {1: Heading("supply_freight", "per tonne-km", 0)}
    for text, chosen in (("tire,supply freight (EUR/t-km)\ncar,0.1", None), ("tire,rate\ncar,0.1", freight)):
        shown = brought(spain, "tires", text, chosen, update=True)
        assert inputs_of(build_case(shown.tables)).tire_terms["car", "2028"].supply_freight == 0.00076
    share = {3: Heading("tonnes", "% of mass", 0)}
    for header, cell, chosen in (("yield (%)", "20", None), ("yield", "20%", None), ("x", "20", share)):
        shown = brought(
            spain, "yields", f"route,tire,material,{header}\ngranulation,truck,steel,{cell}", chosen, update=True
        )
        assert shown.changed[0][1] == ("truck", "steel", "granulation", 0.009)


def test_a_distance_matrix(spain):
    text = "\tMadrid\tTeruel\tBilbao\nMadrid\t-\t300\t400\nTeruel\t310\t-\tno\nBilbao\t\t\t-"
    assert likely_table("pasted", sheet_of(text), spain) == "distances"
    inputs = inputs_of(build_case(brought(spain, "distances", text).tables))
    assert [inputs.km(*pair) for pair in (("Madrid", "Teruel"), ("Teruel", "Madrid"), ("Bilbao", "Madrid"))] == [
        300,
        310,
        400,
    ]
    assert not inputs.has_lane("Bilbao", "Teruel")


@pytest.mark.parametrize(
    ("text", "table"),
    [
        ("city,lat,lon\nLugo,43,-7.5", "places"),
        ("site,type,town,capex\nA,collection,Madrid,5", "facilities"),
        ("city,tyre,demand\nMadrid,car,5", "tire_demand"),
        ("city,tyre,qty\nMadrid,car,5", None),
    ],
)
def test_the_table_is_guessed_only_where_the_columns_tell(spain, text, table):
    assert likely_table("pasted", sheet_of(text), spain) == table


def test_a_table_can_mend_a_faulty_draft_but_not_break_a_sound_one(iran):
    faulty = {**tables_of(iran), "scenarios": tuple((row[0], 0.5, *row[2:]) for row in tables_of(iran)["scenarios"])}
    assert brought(faulty, "tires", "tire,price\ncar,1", update=True).changed
    with pytest.raises(tiresc.CaseError, match="yields nothing"):
        brought(tables_of(iran), "yields", "tire,material,tonnes\ncar,steel,0.001")
