"""The sidebar: the case, the weights, β, risk aversion, and undo, reset and save."""

import math
from dataclasses import replace
from functools import partial

import streamlit as st

from tiresc_core.case.catalogue import SETTINGS
from tiresc_core.case.rows import column_by_name, settings_in, with_column
from tiresc_core.errors import TireSCError
from tiresc_core.plan.saved import SavedPlan
from tiresc_core.plan.store import Store
from tiresc_core.resources import BUNDLED_CASES
from tiresc_core.workspace import Draft

from .desk import desk
from .widgets import bound, md

_WEIGHTS = {
    "profit": ("Weight of profit", "How much robust profit counts: profit that is high and steady."),
    "satisfaction": ("Weight of satisfaction", "How much it counts that customers' used tires are taken back."),
    "distance": ("Weight of short return trips", "How much it counts that customers return tires close to home."),
}


def set_setting(name: str, value: object) -> None:
    desk().workspace.edit(with_column(desk().tables, "settings", "value", {name: value}))


def _set_weight(goal: str, weight: float) -> None:
    """Moving a weight hands the choice back to the weights."""
    tables = with_column(desk().tables, "goals", "weight", {goal: round(weight, 6)})
    desk().workspace.change(replace(desk().draft, tables=tables, limits=None))


def _case_picker() -> None:
    def switch(title: str) -> None:
        bundled = {shown: name for name, shown in BUNDLED_CASES.items()}
        desk().open(desk().set_aside.get(title) or Draft.of_bundled(bundled[title]))

    titles = [*BUNDLED_CASES.values(), *sorted({desk().draft.title, *desk().set_aside} - {*BUNDLED_CASES.values()})]
    help = "The data to plan with. Load your own on the Data page. A case that you leave keeps its edits."
    bound(st.selectbox, "Case", "case", desk().draft.title, switch, options=titles, help=help)


def _top(name: str, usual: float, *values: float) -> float:
    """A slider's end. It grows to hold a typed value, and does not shrink under the planner's hand."""
    tops = st.session_state.setdefault("slider_ends", {})
    key = desk().draft.title, name
    tops[key] = max(tops.get(key, usual), *(10.0 ** math.ceil(math.log10(v)) for v in values if v > usual), usual)
    return tops[key]


def _step(usual: float, value: float) -> float:
    """A finer step where a typed value lies between the usual ones, so that the slider shows it as it is."""
    steps = (usual, usual / 5, usual / 50)
    return next((step for step in steps if math.isclose(value / step, round(value / step))), steps[-1])


def controls() -> None:
    _case_picker()
    tables = desk().tables
    weights = {goal: 1.0 if w is None else max(w, 0.0) for goal, w in column_by_name(tables, "goals", "weight").items()}
    top = _top("weights", 1.0, *weights.values())
    for goal, (label, help) in _WEIGHTS.items():
        scale = {
            "min_value": 0.0,
            "max_value": top,
            "step": _step(top / 20, weights[goal]),
            "format": "%g",
            "help": f"{help} Only the proportions matter.",
        }
        bound(st.slider, label, f"weight_{goal}", weights[goal], partial(_set_weight, goal), **scale)
    settings = settings_in(tables)
    for name, most, step in (("beta", 100.0, 1.0), ("risk_aversion", 0.5, 0.05)):
        field, value = SETTINGS[name], float(settings[name])
        top = _top(name, most, value)
        scale = {
            "min_value": float(field.low),
            "max_value": top,
            "step": _step(step, value),
            "format": "%g",
            "help": field.help,
        }
        bound(st.slider, field.label, name, value, partial(set_setting, name), **scale)


def _save() -> None:
    outcome, state = desk().current, st.session_state
    if outcome is None:
        st.toast("Nothing was saved, because the plan is out of date.")
        return
    name = state.get("plan_name", "").strip() or desk().draft.suggested_name
    try:
        entry = Store().add(SavedPlan(name, outcome.plan, state.get("plan_note", ""), outcome.request.existing))
    except TireSCError as error:
        st.toast(md(f"Nothing was saved. {error}"), icon=":material/error:", duration="infinite")
        return
    state.plan_name = state.plan_note = ""
    st.toast(md(f"Saved as “{entry.name}”. Find it on the Compare page."))


def actions() -> None:
    workspace, draft = desk().workspace, desk().draft
    left, right = st.columns(2)
    left.button(
        "Undo",
        on_click=workspace.undo,
        disabled=not workspace.can_undo,
        width="stretch",
        help="Take back the last change.",
    )
    is_changed = draft != draft.as_loaded()
    right.button(
        "Reset",
        on_click=workspace.reset,
        disabled=not is_changed,
        width="stretch",
        help="Go back to the case as it was loaded.",
    )
    left, right = st.columns(2)
    help = md(f"Keep this plan as “{draft.suggested_name}”, to compare or reopen later.")
    left.button(
        "Save plan", type="primary", on_click=_save, disabled=desk().current is None, width="stretch", help=help
    )
    with (
        right.popover("Save as", width="stretch", help="Save with your own name and a note."),
        st.form("save", border=False),
    ):
        st.text_input(
            "Name", key="plan_name", placeholder=draft.suggested_name, max_chars=120, help="Blank takes the suggestion."
        )
        st.text_area("Note", key="plan_note", help="Why this plan matters. Optional.")
        st.form_submit_button("Save with this name", on_click=_save, disabled=desk().current is None)
