"""Running an analysis on a page: progress, results as they arrive, Cancel, and the mark of an earlier case."""

import os
from collections.abc import Callable, Hashable
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from tiresc_core.analysis.cluster import executor_at
from tiresc_core.analysis.study import Study, StudyOptions
from tiresc_core.case.case import Case
from tiresc_core.plan.plan import Plan
from tiresc_core.solve.control import Control
from tiresc_core.views.unproven_points import answered, doubts
from tiresc_core.words import duration

from .session import session
from .tasks import Task
from .widgets import bound, data_table, md

T = TypeVar("T")
_MAIN_COLUMNS = ("Status", "Expected profit", "Collected (share)", "Distance per", "Problem")


def _start(name: str, key: Hashable, work: Callable[[Task[Any]], Any]) -> None:
    if running := session().jobs.get(name):
        running.stop.set()
    session().jobs[name] = Task(key, work)


@st.fragment(run_every=0.5)
def _waiting(task: Task[Any], label: str) -> None:
    if task.is_done:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.info(label, icon="spinner")
        st.button("Cancel", key=f"cancel {label}", on_click=task.stop.set, help="Stop this work.")


def computed(
    name: str, key: Hashable, label: str, work: Callable[[Control], T], *, on_request: bool = False, patience: float = 3
) -> T | None:
    """The result of some solves, once it is there. `on_request` waits for a button first."""
    limit = session().time_limit

    def start() -> None:
        _start(name, key, lambda task: work(Control(limit, stop=task.stop)))

    task = session().jobs.get(name)
    if task is None or task.key != key:
        if on_request:
            st.button(label, on_click=start, help="This takes several solves of a large case.")
            return None
        start()
    task = session().jobs[name]
    if not task.wait(patience):
        _waiting(task, f"{label} …")
    elif task.error:
        st.error(md(task.error))
        st.button("Try again", key=f"again {name}", on_click=start, help="Run the solves again.")
    return task.result


@st.fragment(run_every=0.5)
def _watch(task: Task[Any]) -> None:
    if task.is_done:
        st.rerun()


def quietly(name: str, key: Hashable, work: Callable[[Control], T]) -> T | None:
    """Like `computed`, for what a page can do without: it shows neither progress nor failure."""
    task, limit = session().jobs.get(name), session().time_limit
    if task is None or task.key != key:
        _start(name, key, lambda task: work(Control(limit, stop=task.stop)))
    task = session().jobs[name]
    if not task.is_done:
        _watch(task)
    return task.result


def _results(study: Study | None, draw: Callable[[Study], None]) -> None:
    with st.container():
        if study and doubts(study):
            st.warning(md(doubts(study)))
    if study and answered(study).plans:
        draw(answered(study))


def _progress(study: Study | None) -> tuple[float, str]:
    """An analysis learns how many solves it needs as it goes, so having done all that it knows of is not the end."""
    if study is None:
        return 0.0, "Solving the first plans"
    if study.done == study.total:
        return 0.0, f"Solved {study.done}, and working on the next"
    return study.done / study.total, f"Solved {study.done} of {study.total}"


def _time_for_each() -> None:
    help = "An analysis takes tens of solves. Less time gives an answer sooner, with more of its points unproven."
    with st.popover(f"{duration(session().analysis_limit)} a solve", key="time for each", help=help):
        apply, limits = partial(setattr, session(), "analysis_limit"), {"min_value": 1.0, "step": 5.0, "format": "%.0f"}
        bound(st.number_input, "Time for each solve (s)", "analysis_limit", session().analysis_limit, apply, **limits)


@st.fragment(run_every=1)
def _running(name: str, task: Task[Study], draw: Callable[[Study], None], is_stale: bool) -> None:
    if task.is_done:
        st.rerun()
    study: Study | None = task.progress
    with st.container(horizontal=True, vertical_alignment="center"):
        share, text = _progress(study)
        text += ", for an earlier case: out of date" * is_stale
        st.progress(share, text + f". Each solve takes up to {duration(session().analysis_limit)}." * session().is_slow)
        st.button(
            "Cancel", key=f"cancel {name}", on_click=task.stop.set, help="Stop, and keep the points found so far."
        )
    _results(study, draw)


def _give_way() -> None:
    """Ends the analyses that started by themselves and were left. Their solves are cached, should they be reopened."""
    for name, task in list(session().jobs.items()):
        if name in st.session_state.get("analyses", ()) and not (task.is_done or session().is_slow):
            session().jobs.pop(name).stop.set()


def analysis(
    name: str,
    run: Callable[[Plan, StudyOptions], Study],
    draw: Callable[[Study], None],
    *,
    choices: Hashable = None,
    depends_on: Callable[[Case], Hashable] | None = None,
    refresh: Callable[[Study], Study] = lambda study: study,
) -> None:
    """Starts by itself on a quick case, and when its own `choices` change. After an edit it waits to be asked.

    It goes out of date with the current plan or, given `depends_on`, only with that part of the case. `refresh` then
    brings the rest of a finished study up to date.
    """
    outcome, task = session().current, session().jobs.get(name)
    st.session_state.setdefault("analyses", set()).add(name)
    subject = outcome and (depends_on(outcome.plan.case) if depends_on else outcome.plan)

    def work(limit: float, task: Task[Study]) -> Study:
        assert outcome is not None
        with executor_at(os.environ.get("TIRESC_SCHEDULER")) as executor:
            return run(
                outcome.plan, StudyOptions(time_limit=limit, executor=executor, stop=task.stop, progress=task.report)
            )

    def start() -> None:
        _give_way()
        _start(name, (choices, subject), partial(work, session().analysis_limit))

    if outcome and not session().is_slow and (task is None or task.key[0] != choices):
        start()
        task = session().jobs[name]
    is_stale = task is not None and task.key != (choices, subject)
    if task and not task.wait(0.4):
        _running(name, task, draw, is_stale)
        return
    study = task and task.result
    if task is None or task.error or is_stale or (study and (not study.complete or doubts(study))):
        with st.container(horizontal=True, vertical_alignment="center"):
            if task is None:
                st.info(
                    "This analysis takes many solves of a large case."
                    if outcome
                    else "This analysis needs an up-to-date plan."
                )
            elif is_stale:
                st.warning("These results are **out of date**: they are for an earlier case or other choices.")
            elif task.error or not (study and study.complete):
                found = ": these are the points found so far" if study and study.points else " before its first point"
                st.warning(md(task.error or f"Cancelled{found}."))
            label = "Run again" if task else "Run"
            st.button(
                label,
                key=f"run {name}",
                type="primary",
                on_click=start,
                disabled=not outcome,
                help="Run it on the current case.",
            )
            if session().is_slow:
                _time_for_each()
    if study and study.points:
        study = study if is_stale else refresh(study)
        _results(study, draw)
        with st.expander("Table and CSV", expanded=not answered(study).plans):
            table = study.table()
            varied = {key for point in study.points for key in point.details if not key.endswith("_change")}
            data_table(
                table, name, [column for column in table if column in varied or column.startswith(_MAIN_COLUMNS)]
            )
