"""The values to confirm: their marks, and their ranking."""

import openpyxl
import pytest
from builders import CENTRE, PLANT, reverse

import tiresc
from tiresc_core.analysis.sensitivity.assumptions import assumptions, effects, ranked, try_assumptions
from tiresc_core.case import marks
from tiresc_core.case.case import build_case, tables_of
from tiresc_core.case.edits import editing
from tiresc_core.case.edits.grid import set_cells
from tiresc_core.case.history import steps
from tiresc_core.case.rows import records, with_records
from tiresc_core.workspace import Draft, Workspace


@pytest.fixture(scope="module")
def marked(iran):
    return build_case(marks.mark(tables_of(iran)))


def ended(before, after):
    was, now = ({value[:3] for value in marks.assumed(tables_of(case))} for case in (before, after))
    return was - now


def test_only_what_was_supplied_is_marked(iran):
    tables = tables_of(iran)
    more = marks.mark(editing.add_site(tables, "New", "collection", "Tabriz", 5, 90), tables)
    assert [(value.column, value.number) for value in marks.assumed(more)] == [("fixed_cost", 5), ("return_max", 90)]
    assert {value.table for value in marks.assumed(marks.mark(tables, but=lambda v: v.table != "tires"))} == {"tires"}


def test_marks_survive_the_files_and_end_with_an_edit_there(marked, tmp_path):
    for name in ("case.zip", "case.xlsx"):
        marked.save(tmp_path / name)
        assert tiresc.load_case(tmp_path / name) == marked
    book = openpyxl.load_workbook(tmp_path / "case.xlsx")
    book["tires"]["C2"] = 216
    book.save(tmp_path / "case.xlsx")
    assert ended(marked, tiresc.load_case(tmp_path / "case.xlsx")) == {("tires", ("car", "1"), "price")}


def test_the_api_ends_marks_by_editing_and_by_confirming(marked):
    assert ended(marked, marked.with_settings(risk_aversion=0.1, local_km=9).with_settings(local_km=15)) == {
        ("settings", ("local_km",), "value")
    }
    assert len(ended(marked, marked.with_table("assumed", marked.table("assumed").iloc[3:]))) == 3


def test_a_row_for_all_periods_is_marked_while_it_serves_one(marked):
    one = set_cells(tables_of(marked), "used_tires", {("Tehran", "car", "1"): 5.0})
    both = set_cells(one, "used_tires", {("Tehran", "car", "2"): 5.0})
    assert [len(ended(marked, build_case(tables))) for tables in (one, both)] == [0, 1]


def test_a_draft_keeps_its_marks_and_a_percentage_change_confirms_none(marked):
    workspace = Workspace(Draft.of(marked))
    before = workspace.draft.request
    workspace.edit(marks.confirm(workspace.draft.tables, marks.assumed(workspace.draft.tables)[:2]))
    assert workspace.draft.request != before and workspace.draft.request.is_same_problem(before)
    workspace.change(workspace.draft.with_step(steps.scaling("tire_price", 5, {})))
    draft = Draft.from_json(workspace.draft.json)
    assert [step.text for step in draft.steps] == ["Confirmed 2 values", "Tire prices +5%"]
    assert [len(ended(marked, one.case)) for one in (draft, draft.without_step(1))] == [2, 2]


def test_the_ranking():
    """20 t at 50 earn 1,000, less 100 for the plant and 850 for the centre: a fifth either way decides."""
    case = reverse(facilities=[CENTRE | {"fixed_cost": 850}, PLANT | {"fixed_cost": 100}])
    wanted = ("price", "fixed_cost", "capacity")
    case = build_case(marks.mark(tables_of(case), but=lambda value: value.column not in wanted))
    found = effects(try_assumptions(tiresc.solve(case, objective="profit")))
    order = [group.label for group in ranked(assumptions(tables_of(case)), found)]
    assert [(label, round(found[label].profit), found[label].network) for label in order[:3]] == [
        ("Price: crumb", 200, ("C", "R")),
        ("Opening cost: collection centres", 170, ("C", "R")),
        ("Opening cost: recycling plants", 20, ()),
    ]
    assert [found[label].profit for label in order[3:]] == pytest.approx([0, 0], abs=1e-6)


def test_an_obligation_that_is_given_a_region_stays_assumed():
    before = marks.mark(tables_of(tiresc.load_case("spain")))
    first, *others = records(before, "obligations")
    after = marks.follow_keys(before, with_records(before, "obligations", [first | {"region": "each"}, *others]))
    moved = set(marks.assumed(after)) - set(marks.assumed(before))
    assert moved and {value.key[-1] for value in moved} == {"each"}
    assert len(marks.assumed(after)) == len(marks.assumed(before))
