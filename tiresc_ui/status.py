"""The banners above a page: what is wrong, what is being solved, and whether the plan on show is out of date."""

from dataclasses import replace
from functools import partial

import streamlit as st

from tiresc_core.analysis.comparison import aim_in_words
from tiresc_core.case.case import settings_of
from tiresc_core.case.catalogue import TABLES
from tiresc_core.errors import NoPlanError, Problem
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import FALLBACK, result_of, solver_notes
from tiresc_core.views.summary import NO_GOOD_PLAN, progress_text, proof
from tiresc_core.words import duration

from . import last_change, levels
from .session import Outcome, session
from .widgets import bound, md

_MOST_LISTED = 50


def problem_list(problems: list[str]) -> str:
    more = [f"and {len(problems) - _MOST_LISTED:,} more"] * (len(problems) > _MOST_LISTED)
    return "".join(f"\n- {md(line)}" for line in problems[:_MOST_LISTED] + more)


def _located(problem: Problem) -> str:
    """An editor shows no row numbers, so the row is named by its key."""
    if not (problem.table and problem.row):
        return str(problem)
    spec, row = TABLES[problem.table], session().tables[problem.table][problem.row - 2]
    key = ", ".join(filter(None, row[: len(spec.keys)])) or "the new row"
    column = f", {spec.field(problem.column).label.lower()}" if problem.column else ""
    return f"{spec.label} ({key}){column}: {problem.message}"


@st.fragment(run_every=0.5)
def _solving(is_live: bool, drawn: Plan | None) -> None:
    """On a live page, a better plan than the one `drawn` draws the page again."""
    task, best = session().task, session().best_so_far
    if task is None or task.is_done or (is_live and best and best.plan is not drawn):
        st.rerun()
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        current = session().current
        carries_on = current is not None and not result_of(current.plan).is_fallback
        progress = task.progress
        if progress and progress.gap is not None and current and current.plan.gap is not None:
            progress = replace(progress, gap=min(progress.gap, current.plan.gap))  # what was proven still holds
        text = progress_text(progress, carries_on=carries_on) if progress else "Solving"
        is_stale = session().outcome and not current and drawn is None
        st.info(md(f"{text}.{' The plan below is out of date.' * bool(is_stale)}"), icon="spinner")
        help = "End the solve, and keep the best plan so far."
        st.button("Stop", on_click=task.stop.set, disabled=task.stop.is_set(), help=help)


def _solve_button(label: str, help: str = "Find the best plan for the data as it is now.") -> None:
    st.button(label, type="primary", on_click=session().solve, help=help)
    with st.popover(f"for {duration(session().next_limit)}", key="time", help="Set how long a solve may take."):
        limits = {
            "min_value": 1.0,
            "step": 30.0,
            "format": "%.0f",
            "help": "A solve ends sooner once its plan is proven best.",
        }
        bound(
            st.number_input,
            "Time limit (s)",
            "time_limit",
            session().time_limit,
            partial(setattr, session(), "time_limit"),
            **limits,
        )


def _about(plan: Plan, *, has_lead: bool) -> None:
    """A page whose lead sentence already speaks of a fallback need not hear it twice."""
    notes = [note for note in solver_notes(plan) if note != FALLBACK]
    if plan.status != "optimal":
        fallback = (
            "The solve ended early."
            if has_lead
            else f"{NO_GOOD_PLAN}: what is shown is only the fallback of opening nothing."
        )
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            st.warning(md(" ".join([fallback if result_of(plan).is_fallback else proof(plan), *notes])))
            _solve_button("More time", "Carry on from this plan, and from what is proven so far.")
    elif notes:
        st.warning(md(" ".join(notes)))
    levels.banner(plan)


def _weights_set_aside() -> None:
    workspace = session().workspace
    if workspace.draft.limits and workspace.draft.request:
        with st.container(horizontal=True, vertical_alignment="center"):
            case, aim, _ = workspace.draft.request
            st.info(md(f"The weights are set aside, to find {aim_in_words(aim, settings_of(case).satisfaction)}."))
            back = partial(workspace.change, replace(workspace.draft, limits=None))
            st.button("Back to the weights", on_click=back, help="Let the three weights choose the plan again.")


def banners(*, live: bool = False) -> Outcome | None:
    """Returns the outcome to show, which may be out of date. With no plan for valid data there are no numbers.

    A `live` page gets the best plan so far while a solve runs.
    """
    shown, error, best = session().outcome, session().error, session().best_so_far if live else None
    with st.container(key="banners"):
        levels.news()
        _weights_set_aside()
        if problems := session().draft.problems:
            stays = " The last good plan stays on show, and is **out of date**." * bool(shown)
            st.error(f"Mend the data, or press Undo.{stays}{problem_list([_located(p) for p in problems])}")
        elif session().task:
            shown = best or shown
            _solving(live, best.plan if best else None)
        elif error:
            shown = session().current
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                st.error(md(error))
                if not (isinstance(error, NoPlanError) and error.status == "infeasible"):
                    _solve_button("Solve again")
        elif current := session().current:
            _about(current.plan, has_lead=live)
        else:
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                st.warning(
                    "The plan on show is **out of date**. This case takes a while, so it is solved when you ask."
                )
                _solve_button("Solve")
    last_change.strip(with_list=st.session_state.page != "Data")
    return shown
