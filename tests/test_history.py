"""The list of changes, and goal levels that belong to another network."""

import random
from pathlib import Path

import pandas as pd
import pytest
from builders import reverse, with_awkward_names

import tiresc
from tiresc_core.case.case import build_case, file_warnings_of, inputs_of, tables_of
from tiresc_core.case.catalogue import GOALS
from tiresc_core.case.edits import editing
from tiresc_core.case.history import steps
from tiresc_core.case.history.patches import patch_between, patched
from tiresc_core.case.rows import with_column
from tiresc_core.case.stale_goal_levels import is_about_levels
from tiresc_core.workspace import Draft, Workspace

BLANK = dict.fromkeys(GOALS, (None, None))


@pytest.fixture
def workspace(iran):
    return Workspace(Draft.of(iran))


def setting(workspace, **values):
    workspace.edit(with_column(workspace.draft.tables, "settings", "value", values))


def take(workspace, step):
    workspace.change(workspace.draft.with_step(step))


def listed(draft):
    return [step.text for step in draft.steps]


def about_levels(case):
    return [warning.message for warning in case.warnings if is_about_levels(warning)]


def test_changes_are_listed_in_order_and_any_can_be_removed(workspace, iran):
    setting(workspace, beta=20.0)
    setting(workspace, beta=60.0)
    workspace.edit(with_column(workspace.draft.tables, "facilities", "fixed_cost", {"Mashhad hybrid": 100.0}))
    take(workspace, steps.scaling("opening_cost", 10, {}))
    draft = Draft.from_json(workspace.draft.json)
    assert draft == workspace.draft
    assert listed(draft)[::2] == ["Tires returned for one free tire (β): 16 → 60", "Opening costs +10%"]
    assert draft.without_step(1).case == iran.with_settings(beta=60).scaled("opening_cost", 10)
    assert inputs_of(draft.without_step(2).case).facilities["Mashhad hybrid"].fixed_cost == 100
    assert draft.without_step(0).without_step(0).without_step(0) == Draft.of(iran)


def test_a_slider_moved_back_leaves_no_change(workspace):
    setting(workspace, beta=20.0)
    setting(workspace, beta=16.0)
    assert workspace.draft.steps == () and workspace.can_undo


def test_later_changes_outlive_a_rename_but_not_what_they_need(workspace, iran):
    workspace.change(workspace.draft.with_rename("tires", "car", " auto "))
    take(workspace, steps.scaling("tire_price", 10, {"tire": ["auto"]}))
    workspace.edit(editing.add_copy(workspace.draft.tables, "places", "Yazd", "Kerman", latitude=32.0, longitude=54.0))
    workspace.edit(editing.add_site(workspace.draft.tables, "Yazd plant", "recycling", "Yazd", 5, 9000))
    d = inputs_of(workspace.draft.without_step(0).case)
    assert (d.tire_terms["car", "1"].price, d.used_tires["Yazd", "car", "1"]) == (236.5, 303_000)
    assert listed(workspace.draft.without_step(2)) == ["The tire car is now auto", "Tire prices +10% for auto"]


def test_the_warnings_of_a_table_last_as_long_as_it_does(iran):
    workspace = Workspace(Draft.of(build_case(tables_of(iran), [tiresc.Problem("old", "tires")])))
    workspace.bring(tables_of(iran.scaled("tire_price", 1)), "tires", "Brought", [tiresc.Problem("hidden", "tires", 3)])
    setting(workspace, beta=20.0)
    draft = Draft.from_json(workspace.draft.json)
    said = [[str(w) for w in one.case.warnings] for one in (draft, draft.without_step(1), draft.without_step(0))]
    assert said == [["tires row 3: hidden"], ["tires row 3: hidden"], ["tires: old"]]


def test_a_patch_gives_the_tables_that_it_was_made_from(iran):
    rng, old = random.Random(1), tables_of(iran)
    for _ in range(40):
        table = rng.choice(["tire_demand", "capacities", "yields", "goals"])
        rows = [row if rng.random() < 0.7 else (*row[:-1], None) for row in old[table]]
        new = {**old, table: tuple(rng.choices(rows, k=rng.randint(0, len(rows))))}
        assert patched(old, patch_between(old, new)) == new


def test_a_draft_of_the_first_release_opens(iran):
    draft = Draft.from_json((Path(__file__).parent / "fixtures" / "draft-v1.jsonl").read_text("utf-8"))
    meant = editing.rename(tables_of(iran.with_settings(beta=60).scaled("freight", 20)), "places", "Kerman", "Kermān")
    assert draft.case == build_case(meant) and "Freight +20%" in listed(draft)[0]
    assert draft.without_step(0).case == iran
    workspace = Workspace(draft)
    setting(workspace, discount_rate=0.1)
    assert workspace.draft.case.settings["discount_rate"] == 0.1


def test_typed_levels_are_worked_out_again_after_a_wholesale_change(workspace, iran):
    take(workspace, steps.scaling("tire_demand", 50, {}))
    assert workspace.draft.case == iran.scaled("tire_demand", 50) and not workspace.draft.levels_news
    take(workspace, steps.scaling("tire_demand", 50, {}))
    grown, draft = iran.scaled("tire_demand", 50).scaled("tire_demand", 50), workspace.draft
    assert draft.case == grown.with_levels(BLANK) and about_levels(draft.case) == []
    assert listed(draft)[2] == "Goal levels worked out again, since the demand for tires changed wholesale"
    assert draft.without_step(1).case == iran.scaled("tire_demand", 50)
    workspace.change(draft.without_step(2))
    setting(workspace, beta=16.5)  # the old levels were asked for, so they stay, with a warning
    assert workspace.draft.case == grown.with_settings(beta=16.5) and about_levels(workspace.draft.case)


def test_the_api_warns_of_levels_that_a_case_has_outgrown(iran):
    places = iran.table("places")
    moved = iran.with_table("places", places.assign(longitude=places.longitude - 50)).with_settings(beta=3)
    assert "set before most towns and most sites changed" in about_levels(moved)[0]
    assert about_levels(build_case(tables_of(moved), file_warnings_of(moved))) == about_levels(moved)
    for case in (iran.scaled("tire_demand", 60), with_awkward_names(iran), moved.with_levels({"profit": (9e8, 0)})):
        assert about_levels(case) == []


def test_levels_left_in_an_overwritten_workbook(iran, tmp_path):
    reverse().with_table("goals", iran.table("goals")).save(tmp_path / "mine.xlsx")
    case = tiresc.load_case(tmp_path / "mine.xlsx")
    assert "those of the bundled case 'Iran'" in about_levels(case)[0]
    assert any("goal levels" in note for note in tiresc.solve(case).notes)
    assert Draft.of(case).case == case.with_levels(BLANK) and Draft.of(case).levels_news


@pytest.mark.parametrize(
    ("goal", "best", "worst", "sign"),
    [("profit", 7e8, 5e8, "far above all"), ("distance", 0, 5e9, "worst distance"), ("profit", 2000, 0, None)],
)
def test_levels_out_of_a_networks_reach(tmp_path, goal, best, worst, sign):
    reverse().with_table("goals", pd.DataFrame([{"goal": goal, "best": best, "worst": worst}])).save(tmp_path)
    assert [sign in message for message in about_levels(tiresc.load_case(tmp_path))] == [True] * bool(sign)
