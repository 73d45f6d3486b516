"""What stands above a page: what is wrong, what is being solved, and whether the plan on show is out of date.

Only what needs action gets a banner. A search that goes on behind a good plan is marked in the page's header, where it
takes no room from the map.
"""

from dataclasses import replace
from functools import partial
from typing import Literal

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tiresc_core.analysis.comparison import aim_in_words
from tiresc_core.case.case import settings_of
from tiresc_core.case.catalogue import TABLES
from tiresc_core.errors import NoPlanError, Problem, TireSCError
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import FALLBACK, result_of, solver_notes
from tiresc_core.solve.plans import ROUGH_LEVELS
from tiresc_core.statuses import SolveStatus
from tiresc_core.views.summary import NO_GOOD_PLAN, progress_text, proof
from tiresc_core.words import duration

from . import last_change, levels
from .session import Outcome, session
from .widgets import bound, md, say

_MOST_LISTED = 50


def problem_list(problems: list[str]) -> str:
    lines = problems[:_MOST_LISTED]
    if len(problems) > _MOST_LISTED:
        lines.append(f"and {len(problems) - _MOST_LISTED:,} more")
    return "".join(f"\n- {md(line)}" for line in lines)


def _row(key: str | None = None) -> DeltaGenerator:
    return st.container(horizontal=True, wrap=False, vertical_alignment="center", key=key)


def storage() -> None:
    """Says so where the case is not safe on disk, or another tab has touched it."""
    document = session().document
    with st.container(key="storage"):
        if document.trouble:
            with _row():
                advice = "Your changes stay in this tab until it is closed; you can also export them on the Data page."
                st.error(f"**Not saved.** {md(document.trouble)} {advice}")
                st.button("Try to save again", help="Every change tries again too.")
        if document.news:
            with _row():
                st.warning(md(" ".join(document.news)))
                st.button("OK", key="read the news", on_click=document.news.clear, help="Hide this message.")


def _located(problem: Problem) -> str:
    """An editor shows no row numbers, so the row is named by its key."""
    if not (problem.table and problem.row):
        return str(problem)
    table, row = TABLES[problem.table], session().tables[problem.table][problem.row - 2]  # row 1 is the header
    key = ", ".join(str(name) for name in row[: len(table.keys)] if name) or "the new row"
    place = f"{table.label} ({key})"
    if problem.column:
        place += f", {table.field(problem.column).label.lower()}"
    return f"{place}: {problem.message}"


def _problems() -> None:
    own = session()
    text = "Move the slider back, or press Reset." if own.draft.case else "Mend the data, or press Undo."
    if own.outcome:
        text += " The last good plan stays on show, and is **out of date**."
    st.error(text + problem_list([_located(problem) for problem in own.draft.problems]))


def _stop_button(kind: Literal["secondary", "tertiary"]) -> None:
    if task := session().task:
        help = "End the search, and keep the best plan so far."
        st.button("Stop", on_click=task.stop.set, disabled=task.stop.is_set(), type=kind, help=help)


def _redraw_on_news(draws_new_plans: bool) -> None:
    live = session().live
    if live.task is None or live.task.is_done or (draws_new_plans and live.has_new_plan):
        st.rerun()


@st.fragment(run_every=0.7)  # seldom, since each look takes time from the search
def _search_mark(*, draws_new_plans: bool) -> None:
    _redraw_on_news(draws_new_plans)
    with _row("search_mark"):
        say("Still checking this plan" if session().current else "Updating the plan", "quiet")
        _stop_button("tertiary")


@st.fragment(run_every=0.4)
def _search_banner(*, had_first_answer: bool) -> None:
    """While there is no good plan to show."""
    _redraw_on_news(draws_new_plans=True)
    live = session().live
    if live.plan_for_profit and not had_first_answer:
        st.rerun()
    text = progress_text(live.progress) if live.progress else "Solving"
    if had_first_answer:
        text = "A first plan is found. Now weighing its profit against the other goals"
    if live.outcome and not live.current:
        text += ". The plan below is out of date"
    with _row():
        st.info(md(f"{text}."), icon=":material/hourglass_top:")
        _stop_button("secondary")


def _more_time(label: str, help: str, *, is_quiet: bool = False) -> None:
    live = session().live
    st.button(label, type="tertiary" if is_quiet else "primary", on_click=live.solve, help=help)
    kind: Literal["secondary", "tertiary"] = "tertiary" if is_quiet else "secondary"
    with st.popover(f"for {duration(live.next_limit)}", key="time", type=kind, help="Set how long a search may take."):
        options = {"min_value": 1.0, "step": 30.0, "format": "%.0f", "help": "It ends sooner once its plan is proven."}
        apply = partial(setattr, live, "time_limit")
        bound(st.number_input, "Time limit (s)", "time_limit", live.time_limit, apply, **options)


def _failure(error: TireSCError) -> None:
    with _row():
        st.error(md(error))
        if not (isinstance(error, NoPlanError) and error.status == SolveStatus.INFEASIBLE):
            _more_time("Solve again", "Find the best plan for the data as it is now.")


def _about(plan: Plan, *, has_lead: bool) -> None:
    """A page whose lead sentence already speaks of a fallback need not hear it twice."""
    carry_on = "Carry on from this plan, and from what is proven so far."
    if result_of(plan).is_fallback:
        with _row():
            fallback = f"{NO_GOOD_PLAN}: what is shown is only the fallback of opening nothing."
            st.warning("The solve ended early." if has_lead else fallback)
            _more_time("More time", carry_on)
    elif plan.status != SolveStatus.OPTIMAL:
        with _row("search_mark"):
            say("Not proven best", "quiet")
            _more_time("More time", md(f"{proof(plan)} {carry_on}"), is_quiet=True)
    if notes := [note for note in solver_notes(plan) if note not in (FALLBACK, ROUGH_LEVELS)]:
        st.warning(md(" ".join(notes)))


def _back_to_weights() -> None:
    session().workspace.change(replace(session().draft, limits=None))


def _weights_set_aside() -> None:
    draft = session().draft
    if draft.limits and draft.request:
        aim = aim_in_words(draft.request.aim, settings_of(draft.request.case).satisfaction)
        with _row():
            st.info(md(f"The weights are set aside, to find {aim}."))
            help = "Let the three weights choose the plan again."
            st.button("Back to the weights", on_click=_back_to_weights, help=help)


def banners(*, live: bool = False) -> Outcome | None:
    """Returns the outcome to show, which may be out of date. With no plan for valid data there are no numbers.

    A `live` page is drawn again for each better plan. Any other waits for the first plan and then for the last.
    """
    own, is_data_page = session(), st.session_state.page == "Data"
    shown, current = own.outcome, own.current
    with st.container(key="banners"):
        levels.banner()
        _weights_set_aside()
        if own.draft.problems:
            _problems()
        elif own.task and is_data_page:
            _search_mark(draws_new_plans=False)  # drawing the page again would disturb typing
        elif own.task and current and not result_of(current.plan).is_fallback:
            _search_mark(draws_new_plans=live)
        elif own.task:
            _search_banner(had_first_answer=own.live.plan_for_profit is not None)
        elif own.error:
            shown = current
            _failure(own.error)
        elif current:
            _about(current.plan, has_lead=live)
    last_change.strip(with_edits=not is_data_page, with_revision=live)
    return shown
