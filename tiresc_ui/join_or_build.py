"""The answer to "join or build?" on a page. It is worked out in the background, once the plan is there.

A search can go on for a minute after its first plan, so a rough answer is worked out beside a long one.
"""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from tiresc_core.analysis.scheme import JoinOrBuild, join_or_build, refusal
from tiresc_core.case.case import tables_of
from tiresc_core.case.marks import assumed
from tiresc_core.plan.measures import has_fees
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import per_plan
from tiresc_core.solve.control import Control
from tiresc_core.solve.job import digest
from tiresc_core.views.join_or_build import FEE_KEY, QUESTION, fee_phrase, fee_table, scheme_notes, scheme_sentence
from tiresc_core.workspace import kept_results

from .jobs import computed, quietly
from .session import Outcome, session
from .widgets import bullets, say, text_table

_JOB = "join or build"  # both forms share one result
_ROUGH_JOB = "join or build, roughly"
_LONG_SEARCH = 2.0  # seconds
_ROUGH_SECONDS = 20.0
_ROUGH_GAP = 0.002  # of profit


@per_plan
def _problem(plan: Plan) -> str | None:
    """What the answer depends on, so that a moved weight does not ask again. None if it cannot be asked."""
    if not has_fees(plan) or refusal(plan.case):
        return None
    guesses = len(assumed(tables_of(plan.case)))  # the answer says which values are still assumed
    return f"{digest(plan.case, without=('goals', 'compliance'))} {guesses}"


def _work(shown: Outcome, problem: str) -> Callable[[Control], JoinOrBuild]:
    """Base's answer is kept with the case, so that neither a restart nor Reset has to solve it again."""
    document, is_base = session().document, not shown.draft.overlay

    def work(control: Control) -> JoinOrBuild:
        if kept := kept_results.scheme(document, problem):
            return kept
        found = join_or_build(shown.plan.case, control)
        if is_base and found.is_clear and not control.stop.is_set():
            kept_results.keep_scheme(document, problem, found)
        return found

    return work


def _rough_answer(shown: Outcome, problem: str) -> JoinOrBuild | None:
    """Only for Base, so that it takes no core from a slider's search, and only if more time cannot turn it round."""
    own = session()
    was_started = _ROUGH_JOB in own.jobs and own.jobs[_ROUGH_JOB].key == problem
    is_taking_long = own.task is not None and (own.is_slow or own.task.age > _LONG_SEARCH)
    if not (was_started or (is_taking_long and own.current and shown.draft.is_base)):
        return None
    document = own.document

    def work(control: Control) -> JoinOrBuild:
        rough = replace(control, time_limit=min(control.time_limit, _ROUGH_SECONDS), gap=_ROUGH_GAP)
        return kept_results.scheme(document, problem) or join_or_build(shown.plan.case, rough)

    found = quietly(_ROUGH_JOB, problem, work, beside_search=True)
    return found if found and found.is_clear else None


def _direction(rough: JoinOrBuild) -> str:
    """No figure: the cost on our own is a small difference of two large profits, so even a small gap distorts it."""
    way = "Meeting the law on our own" if rough.saving > 0 else "The scheme"
    return f"{QUESTION} {way} looks cheaper. Working out by how much …"


def known_answer(plan: Plan) -> JoinOrBuild | None:
    """The answer on screen, if it is for this plan's case."""
    task = session().jobs.get(_JOB)
    return task.result if task and task.key == _problem(plan) else None


def scheme_line() -> None:
    """One line, which is there from the start, so that the page does not jump when the answer comes."""
    shown = session().outcome
    problem = _problem(shown.plan) if shown else None
    if shown is None or problem is None:
        return
    found = quietly(_JOB, problem, _work(shown, problem))
    task = session().jobs.get(_JOB)
    if found:
        say(f"{scheme_sentence(found)} {fee_phrase(found)}", "change")
    elif rough := _rough_answer(shown, problem):
        say(_direction(rough), "change")
    elif task and task.error:
        say(f"{QUESTION} There is no answer. Results says why.", "change")
    else:
        say(f"{QUESTION} Working out what the law costs on our own, and in the scheme …", "change")


def scheme_panel() -> None:
    shown = session().outcome
    if shown is None or not has_fees(shown.plan):
        return
    problem = _problem(shown.plan)
    if problem is None:
        say(f"{QUESTION} {refusal(shown.plan.case)}", "quiet")
        return
    with st.container(border=True):
        label = f"{QUESTION} Solving the case on our own, and in the scheme"
        found = computed(_JOB, problem, label, _work(shown, problem), patience=0)
        if found is None:
            if rough := _rough_answer(shown, problem):
                say(_direction(rough), "lead")
            return
        say(f"{QUESTION} {scheme_sentence(found)}", "lead")
        left, right = st.columns([2, 3], gap="medium")
        with left:
            text_table(fee_table(found))
            say(FEE_KEY, "quiet")
        with right:
            bullets(scheme_notes(found))
