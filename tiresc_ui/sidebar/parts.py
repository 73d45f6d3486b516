"""The sidebar: the case, the sliders, and undo, reset and save."""

import streamlit as st

from tiresc_core.errors import TireSCError
from tiresc_core.plan.saved import SavedPlan
from tiresc_core.plan.store import Store
from tiresc_core.resources import BUNDLED_CASES, ROOT
from tiresc_core.workspace import Draft

from ..session import session
from ..widgets import bound, md
from .sliders import draw_sliders


def _case_picker() -> None:
    def switch(title: str) -> None:
        bundled = {shown: name for name, shown in BUNDLED_CASES.items()}
        session().open(session().set_aside.get(title) or Draft.of_bundled(bundled[title]))

    titles = [
        *BUNDLED_CASES.values(),
        *sorted({session().draft.title, *session().set_aside} - {*BUNDLED_CASES.values()}),
    ]
    help = "The data to plan with. Load your own on the Data page. A case that you leave keeps its edits."
    bound(st.selectbox, "Case", "case", session().draft.title, switch, options=titles, help=help)


def controls(*, with_sliders: bool) -> None:
    _case_picker()
    help = "Start your own network from a country, a factory and a volume."
    st.page_link(ROOT / "pages" / "new.py", label="New case", icon=":material/add_circle:", help=help)
    if with_sliders:
        with st.container(key="sliders"):
            draw_sliders()


def _save() -> None:
    outcome, state = session().current, st.session_state
    if outcome is None:
        st.toast("Nothing was saved, because the plan is out of date.")
        return
    name = state.get("plan_name", "").strip() or session().draft.suggested_name
    try:
        entry = Store().add(SavedPlan(name, outcome.plan, state.get("plan_note", ""), outcome.request.existing))
    except TireSCError as error:
        st.toast(md(f"Nothing was saved. {error}"), icon=":material/error:", duration="infinite")
        return
    state.plan_name = state.plan_note = ""
    st.toast(md(f"Saved as “{entry.name}”. Find it on the Compare page."))


def actions() -> None:
    workspace, draft = session().workspace, session().draft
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
        "Save plan", type="primary", on_click=_save, disabled=session().current is None, width="stretch", help=help
    )
    with (
        right.popover("Save as", width="stretch", help="Save with your own name and a note."),
        st.form("save", border=False),
    ):
        st.text_input(
            "Name", key="plan_name", placeholder=draft.suggested_name, max_chars=120, help="Blank takes the suggestion."
        )
        st.text_area("Note", key="plan_note", help="Why this plan matters. Optional.")
        st.form_submit_button("Save with this name", on_click=_save, disabled=session().current is None)
