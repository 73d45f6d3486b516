"""The list of saved plans: reopen, rename, export, delete and import."""

import math
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tiresc_core.errors import TireSCError
from tiresc_core.plan.saved import MOST_PLAN_MB, UnsoundPlanError, from_document, to_document
from tiresc_core.plan.store import Entry, Store
from tiresc_core.views.file_names import file_name
from tiresc_core.views.summary import proof
from tiresc_core.workspace import Draft

from ..data.exchange import uploader
from ..session import session
from ..widgets import download, errors_shown, md, say

_PER_PAGE = 10


def stored_entries() -> list[Entry]:
    with errors_shown():
        return Store().entries()
    return []


def _attempt(action: Callable[..., str], *arguments: Any) -> None:
    """An action says what it did. It runs in a callback, so its error is kept for the list to show."""
    try:
        st.toast(md(action(*arguments)))
    except UnsoundPlanError as error:
        session().open(Draft.of(error.case))
        st.session_state.store_error = f"{error} Its case is now the current one, and is solved again."
    except TireSCError as error:
        st.session_state.store_error = str(error)


def _reopen(entry: Entry) -> str:
    saved = Store().open(entry.id)
    session().open(Draft.of_saved(saved), saved.plan)
    return f"“{entry.name}” is now the current plan."


def _rename(entry: Entry) -> str:
    Store().rename(entry.id, st.session_state[f"name_{entry.id}"], st.session_state[f"note_{entry.id}"])
    return "Renamed."


def _delete(entry: Entry) -> str:
    Store().delete(entry.id)
    return f"Deleted “{entry.name}”."


def _import(files: list[Any]) -> str:
    saved = from_document(files[0].getvalue(), files[0].name)
    return f"Imported “{Store().add(saved).name}”."


def _rename_form(entry: Entry) -> None:
    with st.popover("Rename", help="Change its name or note."), st.form(f"rename_{entry.id}", border=False):
        st.text_input("Name", entry.name, key=f"name_{entry.id}", max_chars=120, help="No two plans share a name.")
        st.text_area("Note", entry.note, key=f"note_{entry.id}", help="Why this plan matters.")
        st.form_submit_button("Keep the new name", on_click=partial(_attempt, _rename, entry))


def _export_button(entry: Entry) -> None:
    def document() -> bytes:
        return to_document(Store().open(entry.id))

    name = file_name(entry.case_name, entry.name, suffix=".tiresc")
    help = "One file with the whole case and result, for a colleague to import."
    download("Export", document, name, help, key=f"export_{entry.id}")


def _delete_button(entry: Entry) -> None:
    with st.popover("Delete", help="Asks once more before it deletes."):
        say(f"Delete “{entry.name}”? This cannot be undone.")
        st.button(
            "Yes, delete it", key=f"delete_{entry.id}", type="primary", on_click=partial(_attempt, _delete, entry)
        )


def _state_gap(entry: Entry, slot: DeltaGenerator) -> None:
    with slot, suppress(TireSCError):  # reopening a plan that cannot be read says why
        say(proof(Store().open(entry.id).plan), "quiet")


def _row(entry: Entry) -> DeltaGenerator:
    """Gives the slot for the plan's gap."""
    when = datetime.fromisoformat(entry.saved_at).astimezone().strftime("%Y-%m-%d %H:%M")
    with st.container(border=True, horizontal=True, vertical_alignment="center", key=f"saved_{entry.id}"):
        with st.container(gap=None):
            say(entry.name, "lead")
            say(" · ".join(filter(None, [entry.case_name, when, entry.note])), "quiet")
            slot = st.empty()
        help = "Open it as a new case, to look at or edit further. The saved plan itself never changes."
        st.button("Reopen", key=f"reopen_{entry.id}", on_click=partial(_attempt, _reopen, entry), help=help)
        _rename_form(entry)
        _export_button(entry)
        _delete_button(entry)
    return slot


def saved_list(entries: list[Entry]) -> None:
    with st.container():  # always there, so that an error does not shift the rows below
        if error := st.session_state.pop("store_error", None):
            st.error(md(error))
    if not entries:
        say("No plan is saved yet. Press Save plan in the sidebar.")
    pages = math.ceil(len(entries) / _PER_PAGE)
    page = st.pagination(pages) if pages > 1 else 1
    slots = {entry: _row(entry) for entry in entries[(page - 1) * _PER_PAGE : page * _PER_PAGE]}
    uploader(
        "Import a colleague's plan",
        "plan",
        partial(_attempt, _import),
        type="tiresc",
        max_upload_size=MOST_PLAN_MB,
        help="A .tiresc file that someone exported. It is checked and audited again.",
    )
    for entry, slot in slots.items():  # last, since opening a large plan audits it, and takes seconds
        _state_gap(entry, slot)
