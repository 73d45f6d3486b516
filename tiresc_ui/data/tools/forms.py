"""What the forms share: a popover that closes once its change is made, and the button that makes it."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from tiresc_core.case.catalogue import Tables
from tiresc_core.case.edits.derived import follow_sales
from tiresc_core.case.history.steps import Step
from tiresc_core.errors import CaseError

from ...session import session
from ...widgets import md
from ..grids.live import announce

Values = dict[str, Any]  # of a form's widgets, by their keys without the form's prefix
Edit = Callable[[Tables, Values], Tables | Step | None]


def popover(label: str, form: str, help: str, icon: str | None = None) -> Any:
    key = f"open {form} {st.session_state.get(f'closed {form}', 0)}"
    return st.popover(label, help=help, icon=icon and f":material/{icon}:", key=key, on_change="rerun")


def close_popover(form: str) -> None:
    """Gives it a new key. One that was merely set to closed can spring open when the page shifts."""
    st.session_state[f"closed {form}"] = st.session_state.get(f"closed {form}", 0) + 1


def _values(form: str) -> Values:
    prefix, state = f"{form}_", st.session_state
    return {str(key).removeprefix(prefix): value for key, value in state.items() if str(key).startswith(prefix)}


def _make(form: str, edit: Edit) -> None:
    workspace = session().workspace
    before = workspace.draft
    try:
        edited = edit(before.tables, _values(form))
        if edited is None:
            return
        workspace.change(before.with_step(edited) if isinstance(edited, Step) else before.with_tables(edited))
    except CaseError as error:
        st.session_state[f"refused {form}"] = f"{error}."
        return
    close_popover(form)
    if workspace.draft is before:
        st.toast("That changed nothing.")
    elif isinstance(edited, Step) and edited.kind == "scale":  # the step has let other values follow the sales
        _, notes = follow_sales(before.tables, {**before.tables, "tire_demand": workspace.draft.tables["tire_demand"]})
        announce(notes)


def submit(label: str, form: str, edit: Edit, button: Any = st.form_submit_button) -> None:
    """The edit runs before the page does, on the values of the widgets whose keys start with `form`.

    It returns None to change nothing yet. Once it is made, the form's popover closes, so that it is not made twice.
    """
    help = "Make this change. Undo takes it back."
    button(label, key=f"submit {form} {label}", on_click=_make, args=(form, edit), type="primary", help=help)


def refusal(form: str) -> None:
    """Why the form's last change was not made."""
    if cause := st.session_state.pop(f"refused {form}", None):
        st.error(md(cause))


def number(label: str, key: str, help: str, value: float | None = 0.0, least: float | None = 0.0, **more: Any) -> None:
    options: Values = {"min_value": least, "value": value, "step": 1.0, "format": "%.10g"}
    st.number_input(label, key=key, help=help, **options | more)
