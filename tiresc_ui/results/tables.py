"""The tab "Tables": every result table that has rows."""

import streamlit as st

from tiresc_core.plan.plan import Plan

from ..widgets import data_table

_FIRST = "facilities"


def _label(name: str) -> str:
    return "CO₂" if name == "co2" else name.replace("_", " ").capitalize()


def result_tables(plan: Plan) -> None:
    frames = {name: frame for name, frame in plan.tables().items() if name == _FIRST or not frame.empty}
    help = "Each downloads as CSV. Money is in the case's own unit."
    name = st.pills("Table", list(frames), default=_FIRST, required=True, format_func=_label, help=help) or _FIRST
    data_table(frames[name], name)
