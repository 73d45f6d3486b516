"""The list of changes, in the order in which they were made."""

import streamlit as st

from tiresc_core.words import count
from tiresc_core.workspace import Draft

from ..session import session
from ..widgets import md, say


def _remove(listed: Draft, number: int) -> None:
    workspace = session().workspace
    if workspace.draft.steps != listed.steps:  # a second click, on a list that is no longer there
        return
    workspace.change(workspace.draft.without_step(number))
    others = len(listed.steps) - len(workspace.draft.steps) - 1
    if others > 0:
        st.toast(md(f"{count(others, 'later change')} depended on it, and went too. Undo brings all back."))


def change_list() -> None:
    """Fits a popover."""
    draft = session().draft
    if not draft.steps:
        say("Nothing was changed since the case was loaded.")
    for number, step in enumerate(draft.steps):
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            say(f"{number + 1}. {step.text}")
            st.button(
                f"Remove {number + 1}",
                key=f"remove change {number} {hash(step)}",
                on_click=_remove,
                args=(draft, number),
                type="tertiary",
                icon=":material/close:",
                help="Take this change back, and keep the others.",
            )


def changes_tool() -> None:
    made = len(session().draft.steps)
    help = "What was changed since the case was loaded."
    with st.popover(f"{count(made, 'change')} so far", key="changes", icon=":material/history:", help=help):
        change_list()
        if made:
            help = "Return to the case as it was loaded. Undo brings the changes back."
            st.button("Take back all changes", on_click=session().workspace.reset, help=help)
