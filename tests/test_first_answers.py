"""What a screen has to show while a slow case is still being solved."""

import threading

import pytest
from builders import reverse
from streamlit.testing.v1 import AppTest
from test_live_plan import refreshed, solved

import tiresc
from tiresc_core.case.what_ifs import Change
from tiresc_core.resources import ROOT
from tiresc_core.solve.control import Progress
from tiresc_core.workspace import Draft, solving
from tiresc_ui import live_plan, shell
from tiresc_ui.session import Session
from tiresc_ui.tasks import Task


@pytest.fixture
def own(monkeypatch):
    """Its goal levels are held back until `own.may_end` is set."""
    session, levels_for = Session(), live_plan.levels_for
    session.may_end = threading.Event()

    def slow_levels(*arguments, **options):
        table = levels_for(*arguments, **options)
        session.may_end.wait(60)
        return table

    monkeypatch.setattr(live_plan, "levels_for", slow_levels)
    monkeypatch.setattr(shell, "_WAIT_FOR_PLAN", 0)
    session.open(Draft.of(reverse()).with_new_levels())
    yield session
    session.may_end.set()


def test_the_plan_for_profit_is_shown_until_the_goals_are_balanced(own):
    refreshed(own, lambda: own.live.plan_for_profit)
    assert own.live.plan_for_profit.expected_profit == pytest.approx(1000) and own.outcome is None
    app = AppTest.from_file(ROOT / "app.py", default_timeout=60)
    app.session_state.session = own
    assert any("A first answer, for profit alone" in html.proto.body for html in app.run().get("html"))
    own.may_end.set()
    assert solved(own).is_final and own.live.plan_for_profit is None


def test_it_does_not_stand_in_for_a_plan_with_a_slider_moved(own):
    refreshed(own, lambda: own.live.plan_for_profit)
    own.move(Change("material_price", percent=-50.0))
    assert own.live.plan_for_profit is None


def test_a_ranking_that_is_left_takes_no_more_cores(own):
    ranking = own.jobs["assumptions"] = Task(None, lambda task: task.stop.wait(60))
    app = AppTest.from_file(ROOT / "app.py", default_timeout=60)
    app.session_state.session = own
    app.run()
    assert ranking.stop.is_set() and "assumptions" not in own.jobs


def test_join_or_build_is_answered_beside_a_long_search(monkeypatch):
    may_end, optimise = threading.Event(), solving.optimise

    def long_search(case, aim, control, start):
        plan = optimise(case, aim, control, start=start)
        control.progress(Progress("Solving", "goals", 0, 0, plan.gap, 0, plan))
        may_end.wait(60)
        return plan

    monkeypatch.setattr(solving, "optimise", long_search)
    monkeypatch.setattr(live_plan, "_SLOW_VARIABLES", 0)
    own = Session()
    own.open(Draft.of(tiresc.new_case("AT", "Linz", 100_000, towns=1, years=1)))
    app = AppTest.from_file(ROOT / "app.py", default_timeout=60)
    app.session_state.session = own
    try:
        refreshed(own, lambda: own.current)
        app.run()
        refreshed(own, lambda: own.jobs["join or build, roughly"].is_done)
        assert any("looks cheaper" in html.proto.body for html in app.run().get("html"))
        assert own.task is not None
    finally:
        may_end.set()
