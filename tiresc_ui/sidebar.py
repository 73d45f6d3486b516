"""The sidebar: the case, the weights, β, risk aversion, and undo, reset and save."""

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


def _switch(choice: str) -> None:
    kind, name = choice.split(":", 1)
    desk().open(Draft.of_bundled(name) if kind == "bundled" else desk().opened[name])


def _case_picker() -> None:
    draft = desk().draft
    if draft.bundled is None:
        desk().opened.setdefault(draft.loaded.name, draft)
    titles = {f"bundled:{name}": title for name, title in BUNDLED_CASES.items()}
    titles |= {f"own:{name}": f"{name} (yours)" for name in desk().opened}
    chosen = f"bundled:{draft.bundled}" if draft.bundled else f"own:{draft.loaded.name}"
    help = "The data to plan with. Load your own on the Data page. Undo brings back the case you left, with its edits."
    bound(st.selectbox, "Case", "case", chosen, _switch, options=list(titles), format_func=titles.get, help=help)


def controls() -> None:
    _case_picker()
    tables = desk().tables
    weights = {goal: 1.0 if w is None else max(w, 0.0) for goal, w in column_by_name(tables, "goals", "weight").items()}
    loaded = max(desk().draft.loaded.table("goals")["weight"])
    top = float(max(1.0, loaded, *weights.values()))
    for goal, (label, help) in _WEIGHTS.items():
        scale = {"min_value": 0.0, "max_value": top, "step": top / 20, "help": f"{help} Only the proportions matter."}
        bound(st.slider, label, f"weight_{goal}", weights[goal], partial(_set_weight, goal), **scale)
    settings = settings_in(tables)
    for name, most, step in (("beta", 100.0, 1.0), ("risk_aversion", 0.5, 0.05)):
        field, value = SETTINGS[name], float(settings[name])
        top = max(most, value, desk().draft.loaded.settings[name])
        scale = {"min_value": float(field.low), "max_value": top, "step": step, "format": "%g", "help": field.help}
        bound(st.slider, field.label, name, value, partial(set_setting, name), **scale)


def _save() -> None:
    outcome, state = desk().current, st.session_state
    if outcome is None:
        st.toast("Nothing was saved, because the plan is out of date.")
        return
    name = state.get("plan_name", "").strip() or desk().draft.suggested_name
    try:
        entry = Store().add(SavedPlan(name, outcome.plan, state.get("plan_note", ""), outcome.request.unbuilt))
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
    is_changed = bool(draft.changes or draft.limits)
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
