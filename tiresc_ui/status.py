"""The banners above a page: what is wrong, what is being solved, and whether the plan on show is out of date."""

from dataclasses import replace
from functools import partial

import streamlit as st

from tiresc_core.analysis.comparison import aim_in_words
from tiresc_core.case.catalogue import TABLES
from tiresc_core.errors import NoPlanError, Problem
from tiresc_core.views.summary import outside_levels, progress_text, solver_status

from . import levels
from .desk import Outcome, desk
from .widgets import bound, md

_MOST_LISTED = 50


def problem_list(problems: list[str]) -> str:
    more = [f"and {len(problems) - _MOST_LISTED:,} more"] * (len(problems) > _MOST_LISTED)
    return "".join(f"\n- {md(line)}" for line in problems[:_MOST_LISTED] + more)


def _located(problem: Problem) -> str:
    """An editor shows no row numbers, so the row is named by its key."""
    if not (problem.table and problem.row):
        return str(problem)
    spec, row = TABLES[problem.table], desk().tables[problem.table][problem.row - 2]
    key = ", ".join(filter(None, row[: len(spec.keys)])) or "the new row"
    column = f", {spec.field(problem.column).label.lower()}" if problem.column else ""
    return f"{spec.label} ({key}){column}: {problem.message}"


@st.fragment(run_every=0.5)
def _solving() -> None:
    task = desk().task
    if task is None or task.is_done:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        text = progress_text(task.progress) if task.progress else "Solving"
        st.info(
            md(f"{text}.{' The plan below is out of date.' * bool(desk().outcome and not desk().current)}"),
            icon="spinner",
        )
        st.button(
            "Stop",
            on_click=task.stop.set,
            disabled=task.stop.is_set(),
            help="End the solve, and keep the best plan so far.",
        )


def _solve_button(label: str) -> None:
    limits = {"min_value": 1.0, "step": 30.0, "format": "%.0f", "width": 130}
    help = "How long a solve may take. It ends sooner once its plan is proven best."
    bound(
        st.number_input,
        "Time limit (s)",
        "time_limit",
        desk().time_limit,
        lambda s: setattr(desk(), "time_limit", s),
        help=help,
        **limits,
    )
    st.button(label, type="primary", on_click=desk().solve, help="Find the best plan for the data as it is now.")


def _about(outcome: Outcome) -> None:
    plan = outcome.plan
    if plan.status != "optimal":
        with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
            st.warning(md(solver_status(plan)))
            _solve_button("Solve again")
    for note in plan.notes:
        st.warning(md(note))
    if outside := list(outside_levels(plan)):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info(md(" ".join(outside)))
            levels.rework_button()


def _weights_set_aside() -> None:
    workspace = desk().workspace
    if workspace.draft.limits and workspace.draft.request:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info(md(f"The weights are set aside, to find {aim_in_words(workspace.draft.request.aim)}."))
            back = partial(workspace.change, replace(workspace.draft, limits=None))
            st.button("Back to the weights", on_click=back, help="Let the three weights choose the plan again.")


def banners() -> Outcome | None:
    """Returns the outcome to show, which may be out of date. With no plan for valid data there are no numbers."""
    shown, error = desk().outcome, desk().error
    with st.container():
        _weights_set_aside()
        if problems := desk().draft.problems:
            stays = " The last good plan stays on show, and is **out of date**." * bool(shown)
            st.error(f"Mend the data, or press Undo.{stays}{problem_list([_located(p) for p in problems])}")
        elif desk().task:
            _solving()
        elif error:
            with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
                st.error(md(error))
                if not (isinstance(error, NoPlanError) and error.status == "infeasible"):
                    _solve_button("Solve again")
            return desk().current
        elif current := desk().current:
            _about(current)
        else:
            with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
                st.warning(
                    "The plan on show is **out of date**. This case takes a while, so it is solved when you ask."
                )
                _solve_button("Solve")
    return shown
