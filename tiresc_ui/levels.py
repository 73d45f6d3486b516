"""The goal levels on screen. Those that TireSC worked out need no word; those that a planner typed may."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from tiresc_core.case.case import Case, settings_of, tables_of
from tiresc_core.case.catalogue import GOALS
from tiresc_core.case.goals import Levels
from tiresc_core.case.rows import records
from tiresc_core.case.stale_goal_levels import typed_levels
from tiresc_core.errors import ProblemCode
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


def _rework() -> None:
    session().workspace.change(session().draft.with_new_levels())


def rework_button() -> None:
    help = "Drop the levels in use, and take each goal's best and worst from the payoff table of the data as it is now."
    st.button("Work the levels out again", on_click=_rework, help=help)


def _keep_old() -> None:
    draft = session().draft
    if draft.steps and draft.steps[-1].kind == "levels":  # not so after a second click
        session().workspace.change(draft.without_step(len(draft.steps) - 1))


def _dismiss() -> None:
    session().workspace.draft = replace(session().draft, levels_news="")


def banner() -> None:
    """Speaks where typed levels were dropped unasked, or seem to be for another network."""
    draft = session().draft
    warnings = draft.case.warnings if draft.case and typed_levels(draft.tables) else ()
    doubts = [warning for warning in warnings if warning.code is ProblemCode.STALE_LEVELS]
    if not (draft.levels_news or doubts):
        return
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        if draft.levels_news:
            st.info(md(f"The goal levels are worked out again, since {draft.levels_news}."))
            if draft.steps and draft.steps[-1].kind == "levels":
                st.button("Keep the old levels", on_click=_keep_old, help="Put the levels that were typed back.")
            st.button("OK", on_click=_dismiss, help="Hide this message.")
        else:
            st.info(md(" ".join(sentence(doubt.message) for doubt in doubts)))
            rework_button()


def _adopt(levels: Levels) -> None:
    session().workspace.change(session().draft.with_levels(levels))


def _payoff_frame(table: Payoff, case: Case) -> pd.DataFrame:
    settings = settings_of(case)
    rows = {f"Best for {goal_label(goal, settings).lower()}": goal_values(plan) for goal, plan in table.rows.items()}
    rows["Best level"] = {goal: best for goal, (best, _) in table.usable_levels.items()}
    rows["Worst level"] = {goal: worst for goal, (_, worst) in table.usable_levels.items()}
    if request := session().draft.request:
        in_use = records(tables_of(request.case), "goals")
        rows["Best level in use"] = {row["goal"]: row["best"] for row in in_use}
        rows["Worst level in use"] = {row["goal"]: row["worst"] for row in in_use}

    def text(goal: str, value: float | None) -> str:
        return "–" if value is None else goal_text(goal, value, case.currency)

    columns = {goal_label(goal, settings): [text(goal, row[goal]) for row in rows.values()] for goal in GOALS}
    return pd.DataFrame(columns, index=list(rows))


def payoff_section() -> None:
    st.subheader("Payoff table", anchor=False)
    explanation = (
        "Each row is the best plan for one goal. The extremes of each column are the levels that the data allows."
    )
    say(explanation, "quiet")
    case = session().draft.case
    if case is None:
        return
    if base := session().base:
        for remark in outside_levels(base.plan, as_given=case):  # of typed levels only
            say(remark)
    key, label = digest(case, without=("goals",)), "Work out the payoff table"
    table = computed("payoff", key, label, lambda control: payoff(case, control), on_request=session().is_slow)
    if table is None:
        return
    text_table(_payoff_frame(table, case))
    if not table.is_proven:
        say(ROUGH_LEVELS, "quiet")
    help = "Write them into the goals table, where you can overrule any."
    st.button("Adopt these levels", on_click=_adopt, args=(table.usable_levels,), help=help)
