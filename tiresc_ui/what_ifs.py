"""Named what-ifs on screen: naming the sliders, the list, and Run all with its results."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

import streamlit as st

from tiresc_core.analysis.futures.what_ifs import WhatIfStudy, fingerprint, run_what_ifs
from tiresc_core.analysis.proof import open_gap
from tiresc_core.case.history import steps
from tiresc_core.case.history.steps import Step
from tiresc_core.case.what_ifs import BASE, what_ifs_of, with_what_if
from tiresc_core.errors import CaseError
from tiresc_core.terms import Aim
from tiresc_core.words import count, sentence
from tiresc_core.workspace import kept_results
from tiresc_core.workspace.overlay import describe_in

from .jobs import cluster, redraw_when_done, start_job, time_for_each_solve
from .session import session
from .tasks import Task
from .widgets import bound, md, say

_RUN, _LOAD = "what-ifs", "kept what-ifs"  # the names of the jobs
_WAIT_FOR_DISK = 3  # seconds
_fingerprint = lru_cache(maxsize=4)(fingerprint)


class Results(NamedTuple):
    study: WhatIfStudy
    is_out_of_date: bool


def names() -> list[str]:
    return list(what_ifs_of(session().tables))


# Naming, opening, renaming and deleting


def suggested_name() -> str:
    wanted = session().draft.overlay_name
    taken = {name.casefold() for name in (BASE, *names())}
    name, number = wanted, 1
    while name.casefold() in taken:
        number += 1
        name = f"{wanted} ({number})"
    return name


def name_sliders() -> None:
    own = session()
    if own.draft.overlay and not own.draft.what_if:  # not so after a second click
        name = suggested_name()
        own.workspace.edit(with_what_if(own.tables, name, own.draft.overlay), f"Named the what-if {name}")
        st.toast(md(f"Kept as the what-if “{name}”."))


def _open(name: str, then: Callable[[], object]) -> None:
    own = session()
    if rows := what_ifs_of(own.tables).get(name):
        own.workspace.change(own.draft.base.with_overlay(tuple(rows)))
    then()


def _take(step: Step) -> None:
    own = session()
    try:
        changed = own.draft.with_step(step)
        if own.draft.case and changed.case is None:
            raise CaseError(changed.problems[0].message)
    except CaseError as error:
        st.toast(md(sentence(str(error).rstrip("."))), icon=":material/error:", duration="long")
    else:
        own.workspace.change(changed)


def _rename(old: str, new: str) -> None:
    _take(steps.renaming("what_ifs", old, new))


def manage(key: str = "page", on_open: Callable[[], object] = lambda: None) -> None:
    """The list of what-ifs. `key` tells two lists on one page apart."""
    draft = session().draft
    for number, (name, rows) in enumerate(what_ifs_of(draft.tables).items(), 1):
        own_key = f"{key} what-if {name}"
        with st.container(gap=None):
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                options = {"label_visibility": "collapsed", "width": 320}
                bound(st.text_input, f"Name of what-if {number}", own_key, name, partial(_rename, name), **options)
                opening, help = partial(_open, name, on_open), "Put the sliders where this what-if has them."
                st.button("Open", key=f"open {own_key}", on_click=opening, disabled=name == draft.what_if, help=help)
                removing, help = partial(_take, steps.removal("what_ifs", name)), "Undo brings it back."
                st.button("Delete", key=f"delete {own_key}", on_click=removing, type="tertiary", help=help)
            changes = "; ".join(describe_in(draft.tables, row) for row in rows)
            if changes != name:
                say(changes, "quiet")


# Running


def _fingerprint_now() -> str | None:
    """None while the data is invalid, or its goal levels are being worked out."""
    base = session().draft.base
    return _fingerprint(base.request.case) if base.request and not base.needs_levels else None


def _last_run() -> Task[WhatIfStudy] | None:
    task = session().jobs.get(_RUN)
    return None if task is None or (task.error and task.progress is None) else task


def are_out_of_date() -> bool:
    """Whether they were run on other data. It does not read their results from disk."""
    task = _last_run()
    last = task.key if task else kept_results.what_ifs_fingerprint(session().document)
    return last is not None and last != _fingerprint_now()


def _start(*, prove: bool = False) -> None:
    own, key = session(), _fingerprint_now()
    request, base = own.draft.base.request, own.base
    if key is None or request is None:
        return
    has_base_plan = base is not None and base.is_final and request.aim == Aim()
    subject = base.plan if base and has_base_plan else request.case  # so that Base is the plan on the map
    document, limit = own.document, own.analysis_limit

    def work(task: Task[WhatIfStudy]) -> WhatIfStudy:
        with cluster() as executor:
            study = run_what_ifs(
                subject, time_limit=limit, executor=executor, stop=task.stop, progress=task.report, prove=prove
            )
        if study.complete:
            kept_results.keep_what_ifs(document, key, study)
        return study

    start_job(_RUN, key, work)


def run_unless_fresh() -> None:
    task = _last_run()
    was_cut_short = task is not None and task.is_done and not (task.result and task.result.complete)
    was_never_run = task is None and kept_results.what_ifs_fingerprint(session().document) is None
    if was_never_run or was_cut_short or are_out_of_date():
        _start()


def _kept() -> Task[tuple[str, WhatIfStudy] | None]:
    """Reading audits every plan again, which takes a while on a large case."""
    own = session()
    document = own.document
    return own.jobs.get(_LOAD) or start_job(_LOAD, None, lambda _: kept_results.what_ifs(document))


def results() -> Results | None:
    """Those of the run that is going on or, failing that, of the last one, even from before a restart."""
    if not names():
        return None
    if task := _last_run():
        study = task.result or task.progress
        return Results(study, task.key != _fingerprint_now()) if study else None
    kept = _kept()
    if not kept.wait(_WAIT_FOR_DISK):
        redraw_when_done(kept)
    if kept.result is None:
        return None
    key, study = kept.result
    return Results(study, key != _fingerprint_now())


@st.fragment(run_every=1)
def _running(task: Task[WhatIfStudy], draw: Callable[[WhatIfStudy], None]) -> None:
    if task.is_done:
        st.rerun()
    study: WhatIfStudy | None = task.progress
    share, text = 0.0, "Solving the what-ifs"
    if study and study.total:
        share, text = min(study.done / study.total, 1.0), f"Solved {study.done} of {study.total}"
    if task.key != _fingerprint_now():
        text += ", for an earlier case: out of date"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(share, text)
        help = "Stop, and keep what is solved so far."
        st.button("Stop", key="stop what-ifs", on_click=task.stop.set, disabled=task.stop.is_set(), help=help)
    if study:
        draw(study)


def _run_button(found: Results | None) -> None:
    task = session().jobs.get(_RUN)
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        if task and task.error:
            st.error(md(task.error))
        elif found is None:
            say(f"This case has {count(len(names()), 'what-if')}. Run them to compare their networks.")
        elif found.is_out_of_date:
            st.warning("These results are **out of date**: the case or its what-ifs have changed since they were run.")
        else:
            st.info("Stopped: this is what was solved so far.")
        label, help = "Run again" if found else "Run all", "Solve Base and every what-if on the data as it is now."
        st.button(
            label, key="run what-ifs", type="primary", on_click=_start, disabled=not _fingerprint_now(), help=help
        )
        if session().is_slow:
            time_for_each_solve()


def _prove_button(found: Results) -> None:
    """On a large case each solve ends at a good plan."""
    plans = [point.plan for point in found.study.plans.values() if point.plan]
    if found.study.complete and not found.is_out_of_date and any(map(open_gap, plans)):
        with st.container(horizontal=True, vertical_alignment="center"):
            help = "Solve them again, each until it is proven best or its time is up."
            st.button("Prove them", key="prove what-ifs", on_click=partial(_start, prove=True), help=help)
            time_for_each_solve()


def run_all(draw: Callable[[WhatIfStudy], None]) -> None:
    """The whole control, and below it the results as they come."""
    if not names():
        say("Move a slider or force a site, and press Keep as what-if. What-ifs are then compared here with Base.")
        return
    task = session().jobs.get(_RUN)
    if task and not task.wait(0.5):
        _running(task, draw)
        return
    found = results()
    if found is None and _last_run() is None and not _kept().is_done:
        st.info("Reading the last results …", icon="spinner")
        return
    if found is None or found.is_out_of_date or not found.study.complete or (task and task.error):
        _run_button(found)
    if found:
        for name, reason in found.study.skipped.items():
            st.warning(md(f"“{name}” was not run: {reason}"))
        draw(found.study)
        _prove_button(found)
