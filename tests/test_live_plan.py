"""The plan on show: first an answer and then its proof, and exactly Base after Reset."""

import threading
import time
from concurrent.futures import Executor, Future
from contextlib import nullcontext
from dataclasses import replace

import pytest
from builders import altered, forward, reverse
from streamlit.testing.v1 import AppTest

import tiresc
from tiresc_core.case.case import tables_of
from tiresc_core.case.what_ifs import Change, with_what_if
from tiresc_core.logs import log_file
from tiresc_core.plan.solved import result_of
from tiresc_core.resources import ROOT
from tiresc_core.solve.control import Progress
from tiresc_core.statuses import SolveStatus
from tiresc_core.views import changes
from tiresc_core.workspace import Draft, solving
from tiresc_core.workspace.document import Document
from tiresc_ui import jobs, live_plan, sidebar
from tiresc_ui.session import Session
from tiresc_ui.tasks import Task

CASE = reverse().with_weights(1, 0, 0)  # it earns 1,000, all from crumb


@pytest.fixture
def own():
    session = Session()
    session.open(Draft.of(CASE))
    return session


@pytest.fixture
def app(own):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=60)
    app.session_state.session = own
    return app


def refreshed(own, until):
    deadline = time.monotonic() + 60
    while time.monotonic() < deadline:
        own.live.refresh(patience=0)
        if until():
            return own.current
        time.sleep(0.01)
    pytest.fail("The plan never came")


def solved(own):
    return refreshed(own, lambda: own.task is None)


def strip(app):
    solved(app.run().session_state.session)
    return next(html.proto.body for html in app.run().get("html") if 'class="change"' in html.proto.body)


def button(app, label):
    return next(button for button in app.button if button.label == label)


def slide(app, label, value):
    next(slider for slider in app.slider if slider.label == label).set_value(value)


def test_reset_gives_the_very_plan_of_base_and_the_next_change_is_measured_from_it(app, own, monkeypatch):
    monkeypatch.setattr(live_plan, "_SLOW_VARIABLES", 0)  # a slow case once kept the old plan after Reset
    base = solved(own).plan
    slide(app.run(), "Material prices", -50.0)
    assert "Profit −500, to 500" in strip(app)
    button(app, "Reset").click().run()
    assert own.task is None and own.current.plan is base
    slide(app, "Material prices", -10.0)
    said = strip(app)
    assert "Material prices: 0% → −10%" in said and "Profit −100, to 900" in said
    assert own.current.plan.levels == base.levels and not (app.info or app.warning or app.error)


def test_one_click_names_the_sliders_and_a_forced_site(app, own):
    solved(own)
    own.force("facilities", "C", "open")
    slide(app.run(), "Material prices", 20.0)
    button(app.run(), "Keep as what-if").click().run()
    assert own.plan_name == own.draft.what_if == "Open C, material prices +20%"
    assert own.draft.case.table("what_ifs").input.tolist() == ["facilities.status", "material_price"]
    assert own.draft.case.table("facilities").status.isna().all()


def test_what_ifs_run_on_the_scheduler_and_can_be_stopped(app, own, monkeypatch):
    class Queue(Executor):
        """A cluster on which no job ever gets its turn."""

        def submit(self, *job):
            addresses.append("a job")
            return Future()

    addresses = []
    monkeypatch.setenv("TIRESC_SCHEDULER", "the scheduler")
    monkeypatch.setattr(jobs, "executor_at", lambda address: addresses.append(address) or nullcontext(Queue()))
    own.workspace.edit(with_what_if(own.tables, "Slump", [Change("used_tires", percent=-37.0)]))
    solved(own)
    button(app.run().switch_page("pages/compare.py").run(), "Run all").click().run()
    refreshed(own, lambda: "a job" in addresses)
    button(app, "Stop").click().run()
    refreshed(own, lambda: own.jobs["what-ifs"].is_done)
    assert addresses[0] == "the scheduler" and "Stopped" in app.run().info[0].value and button(app, "Run again")


def test_a_case_that_cannot_be_saved_says_so_and_outlives_a_switch(app, own):
    store = own.library.folder / "cases.sqlite"
    store.rename(store.with_name("aside"))
    store.mkdir()
    own.workspace.edit(tables_of(CASE.scaled("material_price", 10)))
    assert "Not saved" in app.run().error[0].value
    own.open(Draft.of(forward()))
    assert app.run().selectbox[0].options[0] == "Case (not saved)"
    store.rmdir()
    store.with_name("aside").rename(store)
    assert not button(app, "Try to save again").click().run().error
    saved = {Document.open(own.library, entry.id).workspace.draft.case for entry in own.library.entries()}
    assert saved == {CASE.scaled("material_price", 10), forward()}


def test_a_plan_at_hand_serves_only_its_own_draft(own):
    own.open(Draft.of(CASE), tiresc.solve(CASE))
    own.move(Change("material_price", percent=-50.0))
    assert solved(own).plan.expected_profit == pytest.approx(500)


class HeldSearch:
    """Stands in for a long search. It reports the plans that it is given, and ends when it is told or stopped."""

    def __init__(self):
        self.calls, self.final, self.may_end = [], None, threading.Event()

    def __call__(self, case, aim, control, start):
        self.calls.append((control, start))
        while not (self.may_end.wait(0.01) or control.stop.is_set()):
            pass
        return self.final

    def report(self, plan):
        self.calls[-1][0].progress(Progress("Solving", "goals", 0, 0, plan.gap, 0, plan))


@pytest.fixture
def search(own, monkeypatch):
    """A slider has moved, and its search has begun."""
    solved(own)
    held = HeldSearch()
    monkeypatch.setattr(solving, "optimise", held)
    own.move(Change("material_price", percent=-50.0))
    refreshed(own, lambda: held.calls)
    held.final = tiresc.solve(own.draft.request.case)
    yield held
    held.may_end.set()


def unproven(plan, worse_by=0.0, **fields):
    objective = result_of(plan).objective + worse_by
    return altered(plan, status=SolveStatus.TIME_LIMIT, gap=0.1, objective=objective, **fields)


def test_the_first_plan_is_shown_at_once_and_only_a_better_one_replaces_it(own, search):
    first = unproven(search.final, 1, open_facilities=("R",), opens_in={"R": "1"})
    search.report(first)
    shown = refreshed(own, lambda: own.current)
    assert shown.plan is first and not shown.is_final and own.task
    search.report(unproven(search.final, 2))
    assert refreshed(own, lambda: not own.live.has_new_plan).plan is first
    search.may_end.set()
    final = solved(own)
    assert final.is_final and final.plan == search.final and final.today and own.live.first_answer.plan is first


def test_a_tie_takes_the_proof_but_keeps_the_decisions(own, search):
    search.report(unproven(search.final, open_facilities=("R",), opens_in={"R": "1"}))
    refreshed(own, lambda: own.current)
    search.may_end.set()
    plan = solved(own).plan
    assert (plan.open_facilities, plan.status) == (("R",), "optimal")


def test_a_new_move_cancels_the_search_and_starts_from_its_design(own, search):
    first = unproven(search.final, 1)
    search.report(first)
    own.move(Change("material_price", percent=-60.0))
    refreshed(own, lambda: len(search.calls) == 2)
    (cancelled, _), (running, start) = search.calls
    assert cancelled.stop.is_set() and not running.stop.is_set() and start is result_of(first)


def test_a_difference_within_the_gap_is_no_finding(iran, iran_plan):
    after = tiresc.solve(iran.scaled("freight", 1))
    assert "Profit −" in changes.effect(iran_plan, after)
    assert "Profit −" in changes.effect(iran_plan, altered(after, status=SolveStatus.TIME_LIMIT, gap=1e-5))
    for gap, words in ((0.2, "Too close to call"), (None, "once both plans are checked")):
        said = changes.effect(iran_plan, altered(after, status=SolveStatus.TIME_LIMIT, gap=gap))
        assert words in said and "Profit −" not in said


def test_a_slow_case_keeps_its_base_plan_through_a_restart(own, monkeypatch):
    monkeypatch.setattr(live_plan, "_SLOW_VARIABLES", 0)
    plan = solved(own).plan
    own.save()
    refreshed(own, lambda: own.library.result(own.document.id, "base plan 1"))
    monkeypatch.setattr(solving, "optimise", None)
    again = solved(Session(Document.open(own.library, own.document.id))).plan
    assert replace(result_of(again), seconds=0) == replace(result_of(plan), seconds=0)


def fail(*arguments, **options):
    raise KeyError("no such thing")


@pytest.mark.parametrize("place", ["page", "callback"])
def test_a_bug_is_logged_and_gets_a_message_that_names_the_log(app, own, monkeypatch, place):
    solved(own)
    app.run()
    if place == "page":
        monkeypatch.setattr(sidebar, "case_picker", fail)
    else:
        monkeypatch.setattr(own, "move", fail)
        slide(app, "Material prices", 5.0)
    message = app.run().error[0].value.replace("\\", "").replace("\u2060", "")
    assert "fault of its own (KeyError" in message and log_file().name in message
    assert "in fail" in log_file().read_text()


def test_a_bug_in_a_task_is_logged_too():
    task = Task(None, fail)
    assert task.wait(30) and str(log_file()) in str(task.error) and "in fail" in log_file().read_text()
