"""Bring my table: a planner's own table goes into the open case."""

import pytest

import tiresc
from tiresc_core.case.case import build_case, inputs_of, tables_of
from tiresc_core.case.lists.records import Answers, OpenQuestions, Upload
from tiresc_core.case.rows import records
from tiresc_core.case.table_import.matching import likely_table, open_table
from tiresc_core.case.table_import.remembered import recall, remember
from tiresc_core.case.table_import.steps import match_columns, preview_import
from tiresc_core.cli import main


@pytest.fixture(scope="module")
def spain():
    return tables_of(tiresc.load_case("spain"))


def sheet_of(text):
    (read,) = open_table(Upload("pasted", text.encode())).values()
    return read()


def brought(tables, table, text, *, update=False, **answers):
    matched = match_columns(tables, table, Upload("pasted", text.encode()), Answers(**answers))
    return preview_import(tables, matched, Answers(**answers), update=update)


def test_a_customer_list_in_another_language_with_new_towns(spain):
    text = "Ciudad\tUnidades\nMadrid\t1.200.000\nSeville\t9.000\nTeruel\t500\nTeruel\t250\nTotal\t1.209.750"
    shown = brought(spain, "tire_demand", text, tire="car")
    cars = {row[0]: row[-1] for row in shown.tables["tire_demand"] if row[1] == "car"}
    assert cars == {"Madrid": 1_200_000, "Sevilla": 9000, "Teruel": 750}
    assert [r for r in shown.tables["tire_demand"] if r[1] == "truck"] == [
        r for r in spain["tire_demand"] if r[1] == "truck"
    ]
    assert shown.tables["places"][-1][:3] == ("Teruel", pytest.approx(40.34, abs=0.02), pytest.approx(-1.11, abs=0.02))
    assert (len(shown.added), len(shown.changed), shown.new_towns) == (1, 2, ("Teruel",))
    assert len(shown.removed) == sum(row[1] == "car" for row in spain["tire_demand"]) - 2
    said = "\n".join(map(str, (*shown.lines, *shown.notes)))
    assert all(words in said for words in ("the case calls 'Sevilla'", "as totals: 'Total'", "1,209,750 tires a year"))
    build_case(shown.tables)


def test_cells_without_a_header_and_towns_with_coordinates(spain):
    shown = brought(spain, "used_tires", "Madrid\tcar\t5\nBilbao\ttruck\t7")
    assert shown.tables["used_tires"] == (("Madrid", "car", None, 5), ("Bilbao", "truck", None, 7))
    shown = brought(spain, "used_tires", "city,tire,qty,lat,lon\nDepot 9,car,5,40.1,-3.2", update=True)
    assert shown.tables["places"][-1][:3] == ("Depot 9", 40.1, -3.2)


@pytest.mark.parametrize(
    ("table", "text"),
    [
        ("used_tires", "town;tire;qty\nMadrid;car;1\nZaragosssa;car;2\nZaragosssa;truck;2"),
        ("distances", "from;to;km\nMadrid;Bilbao;400\nMadrid;Zaragosssa;320\nBilbao;Zaragosssa;300"),
    ],
)
def test_an_unknown_town_is_one_question_whose_choices_settle_it(spain, table, text):
    with pytest.raises(OpenQuestions, match="row 3: no town 'Zaragosssa' in Spain") as asked:
        brought(spain, table, text)
    (question,) = asked.value.questions
    chosen = brought(spain, table, text, town=Answers().with_option(question.options[0]).town)
    assert sum("Zaragoza" in row for row in chosen.tables[table]) == 2
    left_out = brought(spain, table, text, town={"Zaragosssa": "leave-out"})
    assert len(left_out.added) + len(left_out.changed) == 1


def test_an_unknown_product_is_mapped_added_or_left_out(spain):
    text = "town,group,qty\nMadrid,car,1\n" + "Madrid,G7,10\nMadrid,Farm,100\nMadrid,Rims,1000\n" * 22
    with pytest.raises(OpenQuestions) as asked:
        brought(spain, "tire_demand", text)
    assert len(asked.value.questions) == 3
    shown = brought(spain, "tire_demand", text, map={"G7": "car", "Farm": "add", "Rims": "leave-out"})
    demand = {row[1]: row[-1] for row in shown.tables["tire_demand"] if row[1] != "truck"}
    assert demand == {"car": 221, "Farm": 2200}
    masses = {row["tire"]: row["mass_kg"] for row in records(shown.tables, "tires")}
    assert masses["Farm"] == masses["truck"]
    build_case(shown.tables)


def test_used_tires_follow_new_sales_into_new_towns():
    before = tables_of(tiresc.new_case("ES", "Burgos", 100_000, towns=3, years=1))
    shown = brought(before, "tire_demand", "Town,Car,Truck\nMadrid,9000,1000\nTeruel,900,100")
    used = {row[0]: row[-1] for row in shown.tables["used_tires"] if row[1] == "car" and row[-1]}
    assert set(used) == {"Madrid", "Teruel"} and used["Madrid"] == pytest.approx(10 * used["Teruel"], rel=0.01)
    assert shown.followed


def test_tariffs_from_a_carriers_list_or_a_matrix(spain):
    text = "Origin;Destination;Rate (EUR/100 kg)\nMadrid;Bilbao;4,5"
    with pytest.raises(OpenQuestions, match="--flow delivery"):
        brought(spain, "tariffs", text)
    assert brought(spain, "tariffs", text, flow="delivery").added == (("delivery", "Madrid", "Bilbao", 45),)
    matrix = brought(spain, "tariffs", "From,Bilbao,Sevilla\nMadrid,45,52", flow="delivery")
    assert [row[2:] for row in matrix.added] == [("Bilbao", 45), ("Sevilla", 52)]


def test_a_freight_ledger_gives_last_years_shipments_by_lane(spain):
    loads = (
        f"{year}-{month:02}-15,Outbound,Madrid,Bilbao,Turismo,0.76,{year - 2000}\n"
        for year in (2023, 2024)
        for month in range(1, 13)
    )
    text = "Date,Leg,Origin,Destination,Product,Tonnes,Freight cost\n" + "".join(loads)
    shown = brought(spain, "shipments", text, map={"Outbound": "delivery"})
    assert shown.added == (("delivery", "Madrid", "Bilbao", "car", 1200, 288),)


def test_matches_are_remembered_by_the_headers(tmp_path, monkeypatch):
    monkeypatch.setenv("TIRESC_DATA_DIR", str(tmp_path))
    march, april = sheet_of("Sales, March\nOrt;WGR;Menge\nKassel;10;5"), sheet_of("Ort;WGR;Menge\nFulda;10;7")
    remember(march, "tire_demand", Answers(map={"10": "car"}, year="2024"))
    assert recall(april) == ("tire_demand", Answers(map={"10": "car"}))
    assert recall(sheet_of("Ort;Menge\nFulda;7")) is None
    (file,) = tmp_path.glob("imports/*")
    file.write_text("{")
    assert recall(april) is None


def test_the_command_names_the_flag_that_it_needs_and_prints_its_reading(tmp_path, capsys):
    (tmp_path / "list.csv").write_text("Town,A,B\nMadrid,640,110")
    words = ["import", "spain", str(tmp_path / "out"), "--table", "tire_demand", "--file", str(tmp_path / "list.csv")]
    assert main([*words, "--tire", "car"]) == 2
    assert '--column "B=quantity"' in capsys.readouterr().err and not (tmp_path / "out").exists()
    assert main([*words, "--tire", "car", "--column", "B=quantity", "--per", "month"]) == 0
    assert "Total: 1,320 tires a year" in capsys.readouterr().out
    assert ("Madrid", "car", None, None, 1320) in tables_of(tiresc.load_case(tmp_path / "out"))["tire_demand"]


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
    freight = {"rate": "supply_freight (per tonne-km)"}
    for text, chosen in (("tire,supply freight (EUR/t-km)\ncar,0.1", {}), ("tire,rate\ncar,0.1", freight)):
        shown = brought(spain, "tires", text, column=chosen, update=True)
        assert inputs_of(build_case(shown.tables)).tire_terms["car", "2028"].supply_freight == 0.00076
    share = {"x": "tonnes (% of mass)"}
    for header, cell, chosen in (("yield (%)", "20", {}), ("yield", "20%", {}), ("x", "20", share)):
        shown = brought(
            spain, "yields", f"route,tire,material,{header}\ngranulation,truck,steel,{cell}", column=chosen, update=True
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
    "text",
    [
        "No,Town,Madrid,Teruel\n1,Madrid,,300\n2,Teruel,300,",
        "No,Town,1,2\n1,Madrid,,300\n2,Teruel,300,",
        "Code,Town,MAD,TEV\nMAD,Madrid,,300\nTEV,Teruel,300,",
        "Distances in metres\nTown,Madrid,Teruel\nMadrid,,300000\nTeruel,300000,",
        "Town,Code,Madrid,Teruel\nMadrid,28001,0,300\nTeruel,44001,300,0",
        "Code,Town,Province,Teruel,Madrid\nM,Madrid,MD,300,\nTE,Teruel,AR,,300",
    ],
)
def test_a_matrix_may_have_columns_of_codes(spain, text):
    rows = brought(spain, "distances", text).tables["distances"]
    assert {row[:3] for row in rows if row[2]} == {("Madrid", "Teruel", 300), ("Teruel", "Madrid", 300)}


@pytest.mark.parametrize(
    ("text", "table"),
    [
        ("city,lat,lon\nLugo,43,-7.5", "places"),
        ("site,type,town,capex\nA,collection,Madrid,5", "facilities"),
        ("city,tyre,demand\nMadrid,car,5", "tire_demand"),
        ("Kunde;Ort;Menge\n7;Madrid;5", "tire_demand"),
        ("Ciudad;Neumáticos usados\nMadrid;5", "used_tires"),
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
