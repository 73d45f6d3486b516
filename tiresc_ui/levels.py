"""The payoff table, and adopting its levels."""

import pandas as pd
import streamlit as st

from tiresc_core.case.catalogue import GOALS
from tiresc_core.plan.solved import goal_values
from tiresc_core.plan.tables import GOAL_LABELS
from tiresc_core.solve.job import digest
from tiresc_core.solve.payoff import Payoff, payoff
from tiresc_core.solve.plans import ROUGH_LEVELS
from tiresc_core.views.summary import goal_text

from .desk import desk
from .jobs import computed
from .widgets import say, text_table


def _payoff(*, on_request: bool) -> Payoff | None:
    case = desk().draft.case
    if case is None:
        return None
    key = digest(case, without=("goals",))
    return computed(
        "payoff", key, "Work out the payoff table", lambda control: payoff(case, control), on_request=on_request
    )


def _adopt(table: Payoff) -> None:
    desk().workspace.change(desk().draft.with_levels(table.usable_levels))


def rework_button() -> None:
    """Works the payoff table out for the data as it is now, and adopts its levels."""
    state, request = st.session_state, desk().draft.request
    if state.get("reworking") != request:
        help = "Set each goal's best and worst level from the payoff table of the data as it is now."
        st.button("Work the levels out again", on_click=lambda: state.update(reworking=request), help=help)
    elif table := _payoff(on_request=False):
        state.reworking = None
        _adopt(table)
        st.rerun()


def payoff_section() -> None:
    st.subheader("Payoff table", anchor=False)
    say(
        "Each row is the best plan for one goal. The extremes of each column are the levels that the data allows.",
        "quiet",
    )
    table = _payoff(on_request=desk().is_slow)
    if table is None:
        return
    rows = {f"Best for {GOAL_LABELS[goal].lower()}": goal_values(plan) for goal, plan in table.rows.items()}
    for side, label in enumerate(("Best level", "Worst level")):
        rows[label] = {goal: pair[side] for goal, pair in table.usable_levels.items()}
    if request := desk().draft.request:
        for side, label in ((-3, "Best level in use"), (-2, "Worst level in use")):
            rows[label] = {row[0]: row[side] for row in request.case.table("goals").to_numpy().tolist()}
    currency = next(iter(table.rows.values())).case.currency
    cells = {
        GOAL_LABELS[g]: ["–" if pd.isna(row[g]) else goal_text(g, row[g], currency) for row in rows.values()]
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
