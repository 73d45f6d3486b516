"""Running an analysis on a page: progress, results as they arrive, Cancel, and the mark of an earlier case."""

import os
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import streamlit as st

from tiresc_core.analysis.cluster import executor_at
from tiresc_core.analysis.study import Study, StudyOptions
from tiresc_core.case.case import Case
from tiresc_core.plan.plan import Plan
from tiresc_core.solve.control import Control

from .desk import desk
from .tasks import Task
from .widgets import data_table, md

T = TypeVar("T")
_MAIN_COLUMNS = ("Status", "Expected profit", "Collected (share)", "Distance per", "Problem")


def _start(name: str, key: Hashable, work: Callable[[Task[Any]], Any]) -> None:
    if running := desk().jobs.get(name):
        running.stop.set()
    desk().jobs[name] = Task(key, work)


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
    limit = desk().time_limit

    def start() -> None:
        _start(name, key, lambda task: work(Control(limit, stop=task.stop)))

    task = desk().jobs.get(name)
    if task is None or task.key != key:
        if on_request:
            st.button(label, on_click=start, help="This takes several solves of a large case.")
            return None
        start()
    task = desk().jobs[name]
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
    task, limit = desk().jobs.get(name), desk().time_limit
    if task is None or task.key != key:
        _start(name, key, lambda task: work(Control(limit, stop=task.stop)))
    task = desk().jobs[name]
    if not task.is_done:
        _watch(task)
    return task.result


def _results(study: Study | None, draw: Callable[[Study], None]) -> None:
    if study and study.plans:
        draw(study)


@st.fragment(run_every=1)
def _running(name: str, task: Task[Study], draw: Callable[[Study], None], is_stale: bool) -> None:
    if task.is_done:
        st.rerun()
    study: Study | None = task.progress
    with st.container(horizontal=True, vertical_alignment="center"):
        text = f"Solved {study.done} of {study.total}" if study else "Starting"
        st.progress(study.done / study.total if study else 0.0, text + ", for an earlier case: out of date" * is_stale)
        st.button(
            "Cancel", key=f"cancel {name}", on_click=task.stop.set, help="Stop, and keep the points found so far."
        )
    _results(study, draw)


def _give_way() -> None:
    """Ends the analyses that started by themselves and were left. Their solves are cached, should they be reopened."""
    for name, task in list(desk().jobs.items()):
        if name in st.session_state.get("analyses", ()) and not (task.is_done or desk().is_slow):
            desk().jobs.pop(name).stop.set()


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
    outcome, task, limit = desk().current, desk().jobs.get(name), desk().time_limit
    st.session_state.setdefault("analyses", set()).add(name)
    subject = outcome and (depends_on(outcome.plan.case) if depends_on else outcome.plan)

    def work(task: Task[Study]) -> Study:
        assert outcome is not None
        with executor_at(os.environ.get("TIRESC_SCHEDULER")) as executor:
            return run(
                outcome.plan, StudyOptions(time_limit=limit, executor=executor, stop=task.stop, progress=task.report)
            )

    def start() -> None:
        _give_way()
        _start(name, (choices, subject), work)

    if outcome and not desk().is_slow and (task is None or task.key[0] != choices):
        start()
        task = desk().jobs[name]
    is_stale = task is not None and task.key != (choices, subject)
    if task and not task.wait(0.4):
        _running(name, task, draw, is_stale)
        return
    study = task and task.result
    if task is None or task.error or is_stale or (study and not study.complete):
        with st.container(horizontal=True, vertical_alignment="center"):
            if task is None:
                st.info(
                    "This analysis takes many solves of a large case."
                    if outcome
                    else "This analysis needs an up-to-date plan."
                )
            elif is_stale:
                st.warning("These results are **out of date**: they are for an earlier case or other choices.")
            else:
                st.warning(md(task.error or "Cancelled: these are the points found so far."))
            label = "Run again" if task else "Run"
            st.button(
                label,
                key=f"run {name}",
                type="primary",
                on_click=start,
                disabled=not outcome,
                help="Run it on the current case.",
            )
    if study and study.points:
        study = study if is_stale else refresh(study)
        _results(study, draw)
        if unproven := sum(point.status != "optimal" for point in study.points):
            st.caption(f"{unproven} of {len(study.points)} points have no proven plan. The table says why.")
        with st.expander("Table and CSV", expanded=not study.plans):
            table = study.table()
            varied = {key for point in study.points for key in point.details if not key.endswith("_change")}
            data_table(
                table, name, [column for column in table if column in varied or column.startswith(_MAIN_COLUMNS)]
            )
