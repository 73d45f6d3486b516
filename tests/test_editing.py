"""Changing a case, listing the changes, and undoing them."""

from dataclasses import replace

import pytest
from pytest import approx

import tiresc
from tiresc_core.case import editing
from tiresc_core.case.case import build_case, inputs_of, tables_of
from tiresc_core.case.catalogue import TABLES
from tiresc_core.case.differences import differences
from tiresc_core.case.grid import set_cells, to_grid
from tiresc_core.case.rows import names, with_column
from tiresc_core.case.scaling import INPUTS, scale
from tiresc_core.solve.control import Control
from tiresc_core.solve.plans import solve_today
from tiresc_core.workspace import Draft, Workspace

NAMED = [name for name, spec in TABLES.items() if spec.defines]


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
def test_a_rename_reaches_every_table_and_changes_no_result(tables, iran_plan, table):
    renamed = editing.rename(tables, table, names(tables, table)[0], "New")
    assert tiresc.solve(build_case(renamed)).goal_score == approx(iran_plan.goal_score)
    assert [text.endswith("is now New") for text in changes(tables, renamed)] == [True]


@pytest.mark.parametrize("table", NAMED)
def test_a_removal_leaves_a_valid_case(tables, table):
    gone = names(tables, table)[1]
    assert gone not in names(tables_of(build_case(editing.remove(tables, table, gone))), table)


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


def test_differences_in_words(iran, tables):
    case = iran.with_settings(beta=60).scaled("freight", 20).with_status({"Mashhad hybrid": "closed"})
    assert changes(tables, tables_of(case)) == [
        "Freight +20%",
        "Mashhad hybrid: left to the solver → forced closed",
        "Tires returned for one free tire (β): 16 → 60",
    ]
    assert changes(tables, tables_of(iran.scaled("materials.freight", 20))) == ["Materials: freight +20%"]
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
