"""The goal levels: the payoff table, adopting its levels, and working them out again."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from tiresc_core.case.case import settings_of
from tiresc_core.case.catalogue import GOALS
from tiresc_core.case.stale_goal_levels import is_about_levels
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import goal_values
from tiresc_core.solve.job import digest
from tiresc_core.solve.payoff import Payoff, payoff
from tiresc_core.solve.plans import ROUGH_LEVELS
from tiresc_core.views.networks import goal_label
from tiresc_core.views.summary import goal_text, outside_levels
from tiresc_core.words import sentence

from .jobs import computed
from .session import session
from .widgets import md, say, text_table


def _payoff(*, on_request: bool) -> Payoff | None:
    case = session().draft.case
    if case is None:
        return None
    key = digest(case, without=("goals",))
    return computed(
        "payoff", key, "Work out the payoff table", lambda control: payoff(case, control), on_request=on_request
    )


def _adopt(table: Payoff) -> None:
    session().workspace.change(session().draft.with_levels(table.usable_levels))


def _rework() -> None:
    session().workspace.change(session().draft.with_new_levels())
    session().solve()


def rework_button() -> None:
    help = "Drop the levels in use, and take each goal's best and worst from the payoff table of the data as it is now."
    st.button("Work the levels out again", on_click=_rework, help=help)


def _keep_old() -> None:
    draft = session().draft
    last = max(number for number, step in enumerate(draft.steps) if step.kind == "levels")
    session().workspace.change(draft.without_step(last))


def _dismiss() -> None:
    session().workspace.draft = replace(session().draft, levels_news="")


def news() -> None:
    """Says so when the levels were dropped unasked."""
    draft = session().draft
    if draft.levels_news:
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            st.info(md(f"The goal levels are worked out again, since {draft.levels_news}."))
            if draft.steps and draft.steps[-1].kind == "levels":
                st.button("Keep the old levels", on_click=_keep_old, help="Put the levels that were typed back.")
            st.button("OK", on_click=_dismiss, help="Hide this message.")


def banner(plan: Plan) -> None:
    """Offers new levels where the plan ends outside those in use, unless the same ones would come out again."""
    doubts = [sentence(warning.message.split(";")[0]) for warning in plan.case.warnings if is_about_levels(warning)]
    lines = doubts or list(outside_levels(plan))
    if lines and not session().draft.has_fresh_levels:
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            st.info(md(" ".join(lines)))
            rework_button()


def payoff_section() -> None:
    st.subheader("Payoff table", anchor=False)
    say(
        "Each row is the best plan for one goal. The extremes of each column are the levels that the data allows.",
        "quiet",
    )
    table = _payoff(on_request=session().is_slow)
    if table is None:
        return
    rows = {
        f"Best for {goal_label(goal, settings_of(plan.case)).lower()}": goal_values(plan)
        for goal, plan in table.rows.items()
    }
    for side, label in enumerate(("Best level", "Worst level")):
        rows[label] = {goal: pair[side] for goal, pair in table.usable_levels.items()}
    if request := session().draft.request:
        for side, label in ((-3, "Best level in use"), (-2, "Worst level in use")):
            rows[label] = {row[0]: row[side] for row in request.case.table("goals").to_numpy().tolist()}
    case = next(iter(table.rows.values())).case
    cells = {
        goal_label(g, settings_of(case)): [
            "–" if pd.isna(row[g]) else goal_text(g, row[g], case.currency) for row in rows.values()
        ]
        for g in GOALS
    }
    text_table(pd.DataFrame(cells, index=list(rows)))
    if not table.is_proven:
        st.warning(ROUGH_LEVELS)
    st.button(
        "Adopt these levels",
        on_click=_adopt,
        args=(table,),
        help="Write them into the goals table, where you can overrule any.",
    )
