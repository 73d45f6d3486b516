"""Changing a case, saying what differs, and undoing it."""

from dataclasses import replace

import pandas as pd
import pytest
from builders import with_awkward_names
from pytest import approx

import tiresc
from tiresc_core.case import marks
from tiresc_core.case.case import build_case, inputs_of, tables_of
from tiresc_core.case.catalogue import TABLES
from tiresc_core.case.edits import editing
from tiresc_core.case.edits.differences import differences
from tiresc_core.case.edits.grid import set_cells, to_grid, unused_axes
from tiresc_core.case.edits.scaling import INPUTS, MAIN_INPUTS, inputs_in_use, scale
from tiresc_core.case.rows import names, with_column
from tiresc_core.solve.control import Control
from tiresc_core.solve.plans import solve_today
from tiresc_core.workspace import Draft, Workspace
from tiresc_ui.data.grids.columns import Part
from tiresc_ui.data.grids.editors import _Grid
from tiresc_ui.data.grids.live import NO_EDITS, Life

NAMED = [name for name, spec in TABLES.items() if spec.defines and name != "what_ifs"]


@pytest.fixture(scope="module")
def spain():
    return tiresc.load_case("spain")


@pytest.fixture
def tables(iran):
    return tables_of(iran)


def changes(old, new):
    return [difference.text for difference in differences(old, new)]


def test_a_case_never_changes(iran):
    tires = iran.table("tires")
    tires.loc[0, "price"] = 1
    iran.settings["beta"] = 1
    iran.with_settings(beta=2)
    assert iran == tiresc.load_case("iran")


def test_a_misspelt_name_in_the_api_is_refused(iran):
    for change, hint in [
        (lambda: iran.with_settings(bta=2), "beta"),
        (lambda: iran.with_status({"Mashad hybrid": "open"}), "Mashhad hybrid"),
        (lambda: iran.scaled("frieght", 2), "freight"),
        (lambda: iran.with_table("tires", iran.table("tires").rename(columns={"stockpile": "stokpile"})), "stockpile"),
    ]:
        with pytest.raises(tiresc.CaseError, match=f"did you mean '{hint}'"):
            change()


@pytest.mark.parametrize("table", NAMED)
def test_a_rename_reaches_every_table_and_mark(spain, table):
    tables = marks.mark(tables_of(spain))
    old = names(tables, table)[2 % len(names(tables, table))]  # 2030 is a site's earliest period
    renamed = tables_of(build_case(editing.rename(tables, table, old, "New")))
    assert [text.endswith(f"{old} is now New") for text in changes(tables, renamed)] == [True]
    assert len(renamed["assumed"]) == len(tables["assumed"])
    assert build_case(editing.rename(renamed, table, "New", old)) == build_case(tables)


def test_new_names_change_no_result(iran, iran_plan):
    assert tiresc.solve(with_awkward_names(iran)).goal_score == approx(iran_plan.goal_score)


@pytest.mark.parametrize("table", NAMED)
def test_a_removal_leaves_a_valid_case_and_names_each_site_that_goes(spain, table):
    tables = tables_of(spain)
    for gone in names(tables, table):
        left = tables_of(build_case(editing.remove(tables, table, gone)))
        said = " ".join([gone, *editing.also_goes(tables, table, gone)])
        assert gone not in names(left, table)
        assert all(site in said for site in set(names(tables, "facilities")) - set(names(left, "facilities")))


def test_what_goes_with_a_town_a_period_and_a_tire(spain):
    tables = tables_of(spain)
    assert editing.also_goes(tables, "places", "Burgos")[:2] == [
        "1 site: Burgos factory",
        "The last factory goes, so no tire can be made",
    ]
    assert "1 route: retreading" in editing.also_goes(tables, "tires", "truck")
    assert editing.also_goes(tables, "periods", "2030")[0] == "Valencia pyrolysis stays, and can open from 2031"
    for period in ("2030", "2031", "2032"):
        tables = editing.remove(tables, "periods", period)
    assert inputs_of(build_case(tables)).facilities["Valencia pyrolysis"].status == "closed"


def test_copies_and_additions_in_format_2(spain):
    tables = editing.add_copy(tables_of(spain), "periods", "2033", "2030", 10)
    tables = editing.add_copy(tables, "routes", "cryogenic", "granulation")
    tables = editing.add_route(tables, "landfill", "disposal", ["car"], 2)
    tables = editing.add_site(tables, "Vigo tip", "recycling", "Vigo", 5, 900, "landfill")
    tables = editing.add_blank(tables, "obligations", "No tipping", counts="disposal", at_most=0.1, fine=9.0)
    d = inputs_of(build_case(tables))
    assert set(d.facilities) == {*inputs_of(spain).facilities, "Vigo tip"}
    assert (d.facilities["Vigo tip"].intake_max, d.routes["landfill", "car", "2033"].cost) == (900, 2)
    assert d.obligations["Recycling", "2033", None].at_least == 0.59
    assert d.obligations["No tipping", "2028", None].at_most == 0.1
    assert (d.yields["car", "steel", "cryogenic"], d.used_tires["Madrid", "car", "2033"]) == (0.00114, 650_100)


def test_a_format_1_case_looks_as_it_did(iran):
    assert list(iran.table("yields").columns) == ["tire", "material", "tonnes"]
    assert list(iran.table("periods").columns) == ["period"]
    assert len(iran.settings) == len(iran.table("settings")) == 15 and iran.settings["discount_rate"] == 0
    later = iran.with_settings(discount_rate=0.1)
    assert list(later.table("yields").columns) == ["tire", "material", "tonnes", "route"]
    assert (later.settings["format_version"], later.with_settings(discount_rate=0)) == (2, iran)


def test_a_table_with_only_the_old_columns_keeps_the_new_ones(spain):
    for name, spec in TABLES.items():
        assert spain.with_table(name, spain.table(name)[[f.name for f in spec.fields if f.since == 1]]) == spain
    old = pd.DataFrame(
        [("truck", None, 1, 1), ("car", None, 2, 1), ("car", 2029, 3, 1)], columns=TABLES["tires"].shown[:4]
    )
    assert list(spain.with_table("tires", old).table("tires")["mass_kg"]) == [45, 7.6, 7.6]
    assert (
        spain.with_table("tires", spain.table("tires").drop(columns="pickup_cost"))
        .table("tires")
        .pickup_cost.isna()
        .all()
    )


def test_every_input_can_be_scaled_and_is_named(spain):
    tables = tables_of(spain)
    used = [name for name in inputs_in_use(tables) if name in MAIN_INPUTS]
    assert {"running_cost", "treatment_cost", "fines", "targets", "discounting", "recycling_capacity"} < set(used)
    for name in used:
        assert changes(tables, tables_of(spain.scaled(name, 10))) in (
            [f"{INPUTS[name].label} +10%"],
            ["Discount rate: 0.07 → 0.077"],
            ["Longest return trip: 450 → 495"],
        )
    assert inputs_of(spain.scaled("freight", 100)).tire_terms["car", "2028"].pickup_freight == 0.005
    assert {terms.max_share for terms in inputs_of(spain.scaled("routes.max_share", 200)).routes.values()} == {0.3, 1}


def test_differences_in_format_2(spain):
    other = spain.with_table("beta_response", spain.table("beta_response").replace({800: 900, 0.5: 0.6}))
    other = other.with_table("tires", spain.table("tires").replace({70: 71}))
    other = other.with_table("site_limits", spain.table("site_limits").assign(at_most=2))
    assert changes(tables_of(spain), tables_of(other)) == [
        "Response to β: added β 900",
        "Response to β: removed β 800",
        "Price of car: 70 → 71",
        "Influence of β 100: 0.5 → 0.6",
        "Maximum of Madrid granulator: 1 → 2",
    ]


def test_the_warnings_of_the_files_outlive_edits(iran, tmp_path):
    iran.save(tmp_path)
    (tmp_path / "notes.csv").write_text("a,b")
    case = tiresc.load_case(tmp_path)
    workspace = Workspace(Draft.of(case))
    workspace.edit(tables_of(iran.scaled("freight", 5)))
    edits = (
        case.with_settings(beta=3).with_table("tires", case.table("tires")),
        Draft.from_json(workspace.draft.json).case,
    )
    assert len(case.warnings) == 1 and all(edit.warnings == case.warnings for edit in edits)


def test_what_cannot_be_done_is_refused(tables):
    with pytest.raises(tiresc.CaseError, match="already a tire 'truck'"):
        editing.rename(tables, "tires", "car", " Truck")
    with pytest.raises(tiresc.CaseError, match="blank"):
        editing.add_copy(tables, "tires", " ", "car")
    with pytest.raises(tiresc.CaseError, match="only period"):
        editing.remove(editing.remove(tables, "periods", "1"), "periods", "2")


def test_a_new_scenario_is_a_scaled_copy(tables):
    d = inputs_of(build_case(editing.add_scenario(tables, "boom", "optimistic", 10, 0.2)))
    assert d.probability == approx({"pessimistic": 0.2, "moderate": 0.4, "optimistic": 0.2, "boom": 0.2})
    assert [d.tire_demand["Tehran", "car", "1", s] for s in ("optimistic", "boom")] == [1_200_000, 1_320_000]
    assert d.capacity["Tehran factory", "car", "boom"] == 3_700_000


def test_a_new_period_scales_rows_that_were_for_all_periods(tables):
    d = inputs_of(build_case(editing.add_copy(tables, "periods", "3", "2", 100)))
    assert [d.used_tires["Kerman", "car", period] for period in d.periods] == [303_000, 303_000, 606_000]
    assert d.tire_terms["car", "3"].price == 225


def test_a_new_tire_town_and_site(tables):
    tables = editing.add_copy(tables, "tires", "bus", "truck", -50)
    tables = editing.add_copy(tables, "places", "Yazd", "Kerman", latitude=31.9, longitude=54.4)
    d = inputs_of(build_case(editing.add_site(tables, "Yazd plant", "recycling", "Yazd", 5, 9000)))
    assert (d.used_tires["Yazd", "bus", "1"], d.yields["bus", "steel", "recycling"]) == (60_000, 0.0016)
    assert (d.places["Yazd"], d.capacity["Yazd plant", None, "moderate"]) == ((31.9, 54.4), 9000)


def test_scaling_a_selection(tables):
    d = inputs_of(build_case(scale(tables, INPUTS["used_tires.quantity"], 10, {"place": ["Kerman"], "period": ["2"]})))
    assert [d.used_tires[town, "car", period] for town in ("Kerman", "Ahvaz") for period in "12"] == [
        303_000,
        333_300,
        667_000,
        667_000,
    ]


def test_the_grid_edits_one_cell_of_a_row_for_all_periods(tables):
    edited = set_cells(tables, "used_tires", {("Tehran", "car", "2"): 5.0, ("Tehran", "truck", "1"): None})
    assert to_grid(edited, "used_tires").values[:2] == [[4_890_000, 5], [0, 1_940_000]]


def test_one_column_of_the_grid_can_stand_for_all_periods(tables):
    assert unused_axes(tables, "used_tires") == ["period"] and unused_axes(tables, "tire_demand") == []
    edited = set_cells(tables, "used_tires", {("Tehran", "car", None): 5.0})
    assert to_grid(edited, "used_tires", ["period"]).values[0] == [5]
    assert to_grid(edited, "used_tires").values[0] == [5, 5]


def test_rows_keep_what_another_grid_shows_as_they_are_added_rekeyed_and_deleted(tables):
    grid = _Grid("tires", Part(("price",)), TABLES["tires"].fields[:3], adds_rows=True, masses={})
    life = Life(tables, None, None, 0, NO_EDITS, {})
    added = NO_EDITS | {"added_rows": [{"tire": "car", "price": "1,200"}]}
    rows, life.edits = grid.apply(life, added, tables), added
    now = {**tables, "tires": (*rows[:-1], (*rows[-1][:3], 7.0, *rows[-1][4:]))}  # typed into the other grid
    edits = NO_EDITS | {"added_rows": [{"tire": "car", "period": "1", "price": "9"}], "deleted_rows": [0]}
    assert [row[:4] for row in grid.apply(life, edits, now)] == [
        *(row[:4] for row in tables["tires"][1:]),
        ("car", "1", 9, 7),
    ]


def test_differences_in_words(iran, tables):
    case = iran.with_settings(beta=60).scaled("freight", 20).with_status({"Mashhad hybrid": "closed"})
    assert changes(tables, tables_of(case)) == [
        "Freight +20%",
        "Mashhad hybrid: left to the solver → forced closed",
        "Tires returned for one free tire (β): 16 → 60",
    ]
    assert changes(tables, tables_of(iran.scaled("materials.freight", 20))) == ["Materials: freight +20%"]
    levels = iran.with_levels({"profit": (9e8, 0), "distance": (5, 6)})
    assert changes(tables, tables_of(levels)) == ["Other goal levels"]
    cell = set_cells(tables, "tire_demand", {("Tehran", "car", "1", "moderate"): 5.0})
    assert changes(tables, cell) == ["Tire demand of Tehran, car, 1, moderate: 1,100,000 → 5"]


def test_the_suggested_name(iran):
    draft = Draft.of(iran)
    assert draft.suggested_name == "Iran"
    assert (
        replace(draft, tables=tables_of(iran.with_settings(beta=60).scaled("freight", 20))).suggested_name
        == "freight +20%, β 60"
    )


def test_undo_takes_back_edits_a_reset_and_a_load(iran, tables):
    workspace = Workspace(Draft.of(iran))
    invalid = with_column(tables, "scenarios", "probability", {"moderate": 0.9})
    workspace.edit(invalid)
    assert workspace.draft.request is None and "sum to 1.4" in str(workspace.draft.problems[0])
    assert Draft.from_json(workspace.draft.json) == workspace.draft
    workspace.reset()
    workspace.change(Draft.of_bundled("iran-paper"))
    for expected in (tables, invalid, tables):
        workspace.undo()
        assert workspace.draft.tables == expected
    assert not workspace.can_undo


def test_blank_levels_are_held_while_the_case_changes(iran, iran_plan):
    blank = iran.with_levels(dict.fromkeys(iran_plan.levels, (None, None)))
    workspace = Workspace(Draft.of(blank))
    workspace.hold(iran_plan.levels)
    workspace.edit(tables_of(blank.with_settings(beta=80)))
    assert workspace.draft.request.case == iran.with_settings(beta=80)
    assert len(workspace.draft.changes) == 1
    workspace.edit(tables_of(blank.with_settings(satisfaction="options")))
    assert workspace.draft.request.case == blank.with_settings(satisfaction="options")  # another measure, other levels


def test_today_keeps_the_sites_that_were_open_as_loaded(iran):
    existing = {"Tehran collection": "open", "Tehran recycling": "open"}
    draft = Draft.of(iran.with_status(existing))
    what_if = draft.case.with_status({"Tehran collection": "closed", "Mashhad hybrid": "open"})
    request = replace(draft, tables=tables_of(what_if)).with_rename("facilities", "Tehran recycling", " Plant ").request
    assert solve_today(request.case, Control(), request.existing).open_facilities == ("Plant", "Tehran collection")
