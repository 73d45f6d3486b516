"""Sliders lie over a case, and goal levels hold still under them."""

import random

import pytest
from builders import DEPOT, FACTORY, forward, site

from tiresc_core.case import marks
from tiresc_core.case.case import build_case, inputs_of, tables_of
from tiresc_core.case.catalogue import GOALS
from tiresc_core.case.history import steps
from tiresc_core.case.rows import column_by_name, with_column
from tiresc_core.case.what_ifs import Change, what_ifs_of, with_changes, with_what_if
from tiresc_core.workspace import Draft, Workspace
from tiresc_core.workspace.overlay import ODDS

FREIGHT = Change("freight", percent=20.0)


def moved(draft, *changes):
    for change in changes:
        draft = draft.with_change(change)
    return draft


def forcing(name, status):
    return Change("facilities.status", (name,), value=status)


def odds_of(draft):
    return column_by_name(tables_of(draft.request.case), "scenarios", "probability")


def test_a_slider_rewrites_no_data_and_confirms_nothing(iran):
    case = build_case(marks.mark(tables_of(iran)))
    draft = moved(Draft.of(case), FREIGHT, Change("beta", value=60.0))
    assert draft.case is case and draft.steps == ()
    assert inputs_of(draft.request.case).tire_terms == inputs_of(iran.scaled("freight", 20)).tire_terms
    assert len(marks.assumed(tables_of(draft.request.case))) == len(marks.assumed(tables_of(case))) > 0
    assert draft.plan_name == "Freight +20%, β 60"
    assert draft.base.request.case is case


def test_a_slider_moved_back_leaves_base(iran):
    there = moved(Draft.of(iran), Change("freight", percent=5.0), FREIGHT, forcing("Mashhad hybrid", "closed"))
    assert there.overlay == (FREIGHT, forcing("Mashhad hybrid", "closed"))
    back = moved(there, Change("freight", percent=0.0), forcing("Mashhad hybrid", "optional"))
    assert back.is_base and back.plan_name == "Base"


@pytest.mark.parametrize("count", [2, 3, 4])
def test_each_move_of_the_odds_rescales_the_others_as_they_stood(count):
    rng, names = random.Random(count), "abcd"[:count]
    case = forward(scenarios=[(name, 2 * (number + 1) / count / (count + 1)) for number, name in enumerate(names)])
    draft = Draft.of(case)
    for _ in range(12):
        before, scenario, value = odds_of(draft), rng.choice(names), rng.randint(5, 80) / 100
        draft = draft.with_change(Change(ODDS, (scenario,), value=value))
        rescaled = {name: share * (1 - value) / (1 - before[scenario]) for name, share in before.items()}
        assert odds_of(draft) == pytest.approx(rescaled | {scenario: value}, abs=1e-5)
    named = build_case(with_what_if(draft.tables, "Odds", draft.overlay))
    assert tables_of(with_changes(named, what_ifs_of(tables_of(named))["Odds"]))["scenarios"] == tuple(
        tables_of(draft.request.case)["scenarios"]
    )


def test_sliders_follow_a_rename_and_give_way_to_an_edit(iran):
    workspace = Workspace(moved(Draft.of(iran), FREIGHT, Change("beta", value=60.0), forcing("Mashhad hybrid", "open")))
    workspace.change(workspace.draft.with_rename("facilities", "Mashhad hybrid", "East"))
    workspace.edit(with_column(workspace.draft.tables, "settings", "value", {"beta": 30.0}))
    assert workspace.draft.overlay == (FREIGHT, forcing("East", "open"))
    workspace.change(workspace.draft.with_step(steps.removal("facilities", "East")))
    assert workspace.draft.overlay == (FREIGHT,) and workspace.draft.request


def test_sliders_that_make_the_case_invalid_leave_its_data_valid(iran):
    draft = moved(Draft.of(iran), *(Change("goals.weight", (goal,), value=0.0) for goal in GOALS))
    assert draft.case is iran and draft.request is None and "weight" in str(draft.problems[0])


def test_a_site_that_exists_is_kept_or_closed():
    warehouse = {"forward_max": 500}
    sites = [
        FACTORY,
        DEPOT,
        site("Old", "warehouse", existing="yes", **warehouse),
        site("New", "warehouse", **warehouse),
    ]
    draft = Draft.of(forward(facilities=sites))
    assert moved(draft, forcing("Old", "closed"), forcing("New", "open")).plan_name == "Close Old, open New"
    assert moved(draft, forcing("Old", "open"), forcing("New", "closed")).plan_name == "Keep Old, do without New"


def test_worked_out_levels_hold_until_the_data_has_moved_far(iran, iran_plan):
    workspace = Workspace(Draft.of(iran.with_levels(dict.fromkeys(GOALS, (None, None)))))
    assert workspace.draft.needs_levels
    workspace.hold(iran_plan.levels)
    assert (
        moved(workspace.draft, Change("tire_demand", percent=100.0))
        .request.case.table("goals")
        .equals(iran.table("goals"))
    )
    workspace.change(workspace.draft.with_step(steps.scaling("used_tires", -20, {})))
    assert workspace.draft.request.case == iran.scaled("used_tires", -20)
    workspace.change(workspace.draft.with_step(steps.scaling("used_tires", -20, {})))
    assert workspace.draft.needs_levels and not workspace.draft.levels_news and len(workspace.draft.steps) == 2
    workspace.hold(dict.fromkeys(GOALS, (0.5, 0.5)), is_proven=False)
    assert Draft.from_json(workspace.draft.json).has_rough_levels
    assert Draft.from_json(workspace.draft.holding(workspace.draft.held[0]._replace(is_whole=False)).json).held == (
        workspace.draft.held
    )
    workspace.undo()
    assert workspace.draft.request.case == iran.scaled("used_tires", -20) and not workspace.draft.has_rough_levels
