"""What the forms share: a popover that closes once its change is made, and the button that makes it."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from tiresc_core.case.catalogue import Tables
from tiresc_core.case.history.steps import Step
from tiresc_core.errors import CaseError

from ..session import session
from ..widgets import md

Values = dict[str, Any]


def popover(label: str, form: str, help: str, icon: str | None = None) -> Any:
    """Each change makes a new one, closed. One that was merely set to closed can spring open when the page shifts."""
    key = f"open {form} {st.session_state.get(f'made {form}', 0)}"
    return st.popover(label, help=help, icon=icon and f":material/{icon}:", key=key, on_change="rerun")


def submit(
    label: str, form: str, edit: Callable[[Tables, Values], Tables | Step | None], button: Any = st.form_submit_button
) -> None:
    """The edit runs before the page does, on the values of the widgets whose keys start with `form`.

    It returns None to change nothing yet. Once it is made, the form's popover closes, so that it is not made twice.
    """
    state = st.session_state

    def apply() -> None:
        prefix, workspace = f"{form}_", session().workspace
        values = {str(key).removeprefix(prefix): value for key, value in state.items() if str(key).startswith(prefix)}
        before = workspace.draft
        try:
            edited = edit(before.tables, values)
            if edited is None:
                return
            workspace.change(before.with_step(edited) if isinstance(edited, Step) else before.with_tables(edited))
        except CaseError as error:
            state[f"refused {form}"] = f"{error}."
            return
        state[f"made {form}"] = state.get(f"made {form}", 0) + 1
        if workspace.draft is before:
            st.toast("That changed nothing.")

    help = "Make this change. Undo takes it back."
    button(label, key=f"submit {form} {label}", on_click=apply, type="primary", help=help)


def refusal(form: str) -> None:
    """Why the form's last change was not made."""
    if cause := st.session_state.pop(f"refused {form}", None):
        st.error(md(cause))


def number(label: str, key: str, help: str, value: float | None = 0.0, least: float | None = 0.0, **more: Any) -> None:
    options: Values = {"min_value": least, "value": value, "step": 1.0, "format": "%.10g"}
    st.number_input(label, key=key, help=help, **options | more)
