"""Work beside the plan: its progress, its results as they arrive, Cancel, and the mark of an earlier case."""

import os
from collections.abc import Callable, Hashable
from concurrent.futures import Executor
from contextlib import AbstractContextManager
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from tiresc_core.analysis.cluster import executor_at
from tiresc_core.analysis.study import Study, StudyOptions
from tiresc_core.case.case import Case
from tiresc_core.plan.plan import Plan
from tiresc_core.solve.control import Control
from tiresc_core.views.networks import design
from tiresc_core.views.unproven_points import answered, doubts
from tiresc_core.words import duration

from .session import Outcome, session
from .tasks import Task
from .widgets import bound, data_table, md

T = TypeVar("T")
_MAIN_COLUMNS = ("Status", "Expected profit", "Collected (share)", "Distance per", "Problem")


def start_job(name: str, key: Hashable, work: Callable[[Task[Any]], Any]) -> Task[Any]:
    """Replaces the job of that name."""
    jobs = session().jobs
    if name in jobs:
        jobs[name].stop.set()
    jobs[name] = Task(key, work)
    return jobs[name]


def cluster() -> AbstractContextManager[Executor | None]:
    """The Dask scheduler that the dashboard was given, or None for this machine's own workers."""
    return executor_at(os.environ.get("TIRESC_SCHEDULER"))


def redraw_when_done(task: Task[Any]) -> None:
    st.session_state.setdefault("awaited", []).append(task)


@st.fragment(run_every=0.5)
def _watch(tasks: list[Task[Any]]) -> None:
    if any(task.is_done for task in tasks):
        st.rerun()


def watch_awaited() -> None:
    """One timer for all that a page awaits."""
    if tasks := st.session_state.pop("awaited", []):
        _watch(tasks)


# A few solves about the plan on show


def _start_aside(name: str, key: Hashable, work: Callable[[Control], Any]) -> Task[Any]:
    limit = session().time_limit
    session().asides.add(name)
    return start_job(name, key, lambda task: work(Control(limit, stop=task.stop)))


def _job_for(name: str, key: Hashable) -> Task[Any] | None:
    task = session().jobs.get(name)
    return task if task and task.key == key else None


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
    """The result of some solves, once it is there. They wait for the plan's search or, `on_request`, for a button."""

    def start() -> None:
        _start_aside(name, key, work)

    task = _job_for(name, key)
    if task is None and on_request:
        st.button(label, on_click=start, help="This takes several solves of a large case.")
        return None
    if task is None and (search := session().task):
        st.caption(f"{label}: once the plan is found.")
        redraw_when_done(search)
        return None
    task = task or _start_aside(name, key, work)
    if not task.wait(patience):
        _waiting(task, f"{label} …")
    elif task.error:
        show = st.info if task.stop.is_set() else st.error
        show(md(task.error))
        st.button("Try again", key=f"again {name}", on_click=start, help="Run the solves again.")
    return task.result


def quietly(name: str, key: Hashable, work: Callable[[Control], T], *, beside_search: bool = False) -> T | None:
    """Like `computed`, for what a page can do without: it shows neither progress nor failure."""
    task = _job_for(name, key)
    if task is None and session().task and not beside_search:
        return None  # the page is drawn again when the search ends
    task = task or _start_aside(name, key, work)
    if not task.is_done:
        redraw_when_done(task)
    return task.result


# Analyses


def time_for_each_solve() -> None:
    own = session()
    help = "This takes tens of solves. Less time gives an answer sooner, with more of it unproven."
    with st.popover(f"{duration(own.analysis_limit)} a solve", key="time for each", help=help):
        apply = partial(setattr, own, "analysis_limit")
        options = {"min_value": 1.0, "step": 5.0, "format": "%.0f"}
        bound(st.number_input, "Time for each solve (s)", "analysis_limit", own.analysis_limit, apply, **options)


def _points(study: Study | None, draw: Callable[[Study], None]) -> None:
    with st.container():  # always there, so that the charts below keep their place as points arrive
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


@st.fragment(run_every=1)
def _running(name: str, task: Task[Study], draw: Callable[[Study], None], is_stale: bool) -> None:
    if task.is_done:
        st.rerun()
    study: Study | None = task.progress
    share, text = _progress(study)
    if is_stale:
        text += ", for an earlier case: out of date"
    if session().is_slow:
        text += f". Each solve takes up to {duration(session().analysis_limit)}."
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(share, text)
        help = "Stop, and keep the points found so far."
        st.button("Cancel", key=f"cancel {name}", on_click=task.stop.set, help=help)
    _points(study, draw)


def _end_other_analyses() -> None:
    """Those of a quick case started by themselves and were left. Their solves are cached, should they be reopened."""
    own = session()
    if own.is_slow:
        return
    for name in st.session_state.analyses:
        if name in own.jobs and not own.jobs[name].is_done:
            own.jobs.pop(name).stop.set()


def _why_run(task: Task[Study] | None, is_stale: bool) -> None:
    if task is None and session().current:
        st.info("This analysis takes many solves of a large case.")
    elif task is None:
        st.info("This analysis needs an up-to-date plan.")
    elif is_stale:
        st.warning("These results are **out of date**: they are for an earlier case or other choices.")
    elif task.error:
        st.warning(md(task.error))
    elif task.result is None or not task.result.points:
        st.warning("Cancelled before its first point.")
    elif not task.result.complete:
        st.warning("Cancelled: these are the points found so far.")


def _run_button(name: str, task: Task[Study] | None, is_stale: bool, start: Callable[[bool], None]) -> None:
    """On a large case a first run ends each point at a good plan, and only a second goes on to the proof."""
    proves = task is not None and task.result is not None and task.result.complete and not is_stale
    if proves:
        label, help = "Prove them", "Solve the points again, each until it is proven best or its time is up."
    else:
        label, help = "Run again" if task else "Run", "Run it on the current case."
    with st.container(horizontal=True, vertical_alignment="center"):
        _why_run(task, is_stale)
        options: dict[str, Any] = {"type": "secondary" if proves else "primary", "disabled": not session().current}
        st.button(label, key=f"run {name}", on_click=start, args=(proves,), help=help, **options)
        if session().is_slow:
            time_for_each_solve()


def _table(name: str, study: Study) -> None:
    with st.expander("Table and CSV", expanded=not answered(study).plans):
        table = study.table()
        varied = {key for point in study.points for key in point.details if not key.endswith("_change")}
        main = [column for column in table if column in varied or str(column).startswith(_MAIN_COLUMNS)]
        data_table(table, name, list(map(str, main)))


def _subject(outcome: Outcome | None, depends_on: Callable[[Case], Hashable] | None) -> Hashable:
    if outcome is None:
        return None
    if depends_on:
        return depends_on(outcome.plan.case)
    return outcome.draft.problem, design(outcome.plan)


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
    own = session()
    outcome, task = own.current, own.jobs.get(name)
    key = choices, _subject(outcome, depends_on)
    st.session_state.setdefault("analyses", set()).add(name)

    def work(prove: bool, task: Task[Study]) -> Study:
        assert outcome is not None
        with cluster() as executor:
            options = StudyOptions(
                time_limit=own.analysis_limit, prove=prove, executor=executor, stop=task.stop, progress=task.report
            )
            return run(outcome.plan, options)

    def start(prove: bool = False) -> None:
        _end_other_analyses()
        start_job(name, key, partial(work, prove))

    is_wanted = not own.is_slow and (task is None or task.key[0] != choices)
    if is_wanted and own.task:
        st.caption("This analysis starts once the plan is found.")
        return
    if is_wanted and outcome:
        start()
        task = own.jobs[name]
    is_stale = task is not None and task.key != key
    if task and not task.wait(0.4):
        _running(name, task, draw, is_stale)
        return
    study = task.result if task else None
    if study is None or is_stale or not study.complete or doubts(study):
        _run_button(name, task, is_stale, start)
    if study and study.points:
        study = study if is_stale else refresh(study)
        _points(study, draw)
        _table(name, study)
