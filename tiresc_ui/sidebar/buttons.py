"""The buttons below the sliders: naming a what-if, Undo and Reset, and saving the plan."""

import streamlit as st

from tiresc_core.errors import TireSCError
from tiresc_core.plan.saved import SavedPlan
from tiresc_core.plan.store import Store
from tiresc_core.words import count

from .. import what_ifs
from ..leaving import go_to
from ..session import session
from ..widgets import md, say

_LIST = "what_if_list"


def _close_list() -> None:
    st.session_state[_LIST] = False


def _what_if_list(is_out_of_date: bool) -> None:
    """The button comes first, since a long list scrolls."""
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        help = "Solve every what-if, and compare their networks."
        if st.button("Run and compare", on_click=_close_list, type="primary", help=help):
            what_ifs.run_unless_fresh()
            go_to("compare")
        say("Their results are out of date." if is_out_of_date else "Type over a name to rename it.", "quiet")
    what_ifs.manage(key="sidebar", on_open=_close_list)


def what_if_buttons() -> None:
    draft, names = session().draft, what_ifs.names()
    if not draft.overlay:
        help = "Move a slider or force a site first. This then keeps them in the case, to run again at any time."
    elif draft.what_if:
        help = md(f"This is the what-if “{draft.what_if}”.")
    else:
        help = md(f"Keep the sliders and forced sites in the case, as “{what_ifs.suggested_name()}”.")
    can_be_named = bool(draft.overlay) and not draft.what_if and draft.request is not None
    with st.container(horizontal=True, wrap=False, key="what_if_buttons"):
        st.button(
            "Keep as what-if", on_click=what_ifs.name_sliders, disabled=not can_be_named, width="stretch", help=help
        )
        if not names:
            return
        is_out_of_date = what_ifs.are_out_of_date()
        help = f"Open, rename or delete one of the {count(len(names), 'what-if')}."
        icon = ":material/update:" if is_out_of_date else ":material/list:"
        with st.popover(str(len(names)), key=_LIST, icon=icon, on_change="rerun", help=help):
            _what_if_list(is_out_of_date)


def _reset() -> None:
    session().workspace.change(session().draft.base)


def undo_buttons() -> None:
    own = session()
    left, right = st.columns(2)
    help = "Take back the last change."
    left.button("Undo", on_click=_undo, disabled=not own.workspace.can_undo, width="stretch", help=help)
    help = "Put every slider back and release the forced sites. Edits of the data stay."
    right.button("Reset", on_click=_reset, disabled=own.draft.is_base, width="stretch", help=help)


def _undo() -> None:
    session().workspace.undo()


def _save_plan() -> None:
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


def plan_buttons() -> None:
    suggestion, has_no_plan = session().draft.suggested_name, session().current is None
    left, right = st.columns(2)
    help = md(f"Keep this plan as “{suggestion}”, with its data as it is now, to compare or reopen later.")
    left.button("Save plan", on_click=_save_plan, disabled=has_no_plan, width="stretch", help=help)
    with (
        right.popover("Name it", width="stretch", help="Save the plan with your own name and a note."),
        st.form("save", border=False),
    ):
        help = "Blank takes the suggestion."
        st.text_input("Name", key="plan_name", placeholder=suggestion, max_chars=120, help=help)
        st.text_area("Note", key="plan_note", help="Why this plan matters. Optional.")
        st.form_submit_button("Save with this name", on_click=_save_plan, disabled=has_no_plan)
