"""The list of saved plans: reopen, rename, export, delete and import."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import Any

import streamlit as st

from tiresc_core.errors import TireSCError
from tiresc_core.plan.saved import MOST_PLAN_MB, UnsoundPlanError, from_document, to_document
from tiresc_core.plan.store import Entry, Store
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
    return f"Imported “{Store().add(from_document(files[0].getvalue(), files[0].name)).name}”."


def _row(entry: Entry) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center", key=f"saved_{entry.id}"):
        with st.container():
            when = datetime.fromisoformat(entry.saved_at).astimezone().strftime("%Y-%m-%d %H:%M")
            say(entry.name, "lead")
            say(" · ".join(filter(None, [entry.case_name, when, entry.note])), "quiet")
        help = "Make it the current plan, to look at or edit further. The saved plan itself never changes."
        st.button("Reopen", key=f"reopen_{entry.id}", on_click=_attempt, args=(_reopen, entry), help=help)
        with st.popover("Rename", help="Change its name or note."), st.form(f"rename_{entry.id}", border=False):
            st.text_input("Name", entry.name, key=f"name_{entry.id}", max_chars=120, help="No two plans share a name.")
            st.text_area("Note", entry.note, key=f"note_{entry.id}", help="Why this plan matters.")
            st.form_submit_button("Keep the new name", on_click=_attempt, args=(_rename, entry))
        help = "One file with the whole case and result, for a colleague to import."
        download("Export", lambda: to_document(Store().open(entry.id)), f"{entry.name} ({entry.id}).tiresc", help)
        with st.popover("Delete", help="Asks once more before it deletes."):
            say(f"Delete “{entry.name}”? This cannot be undone.")
            st.button(
                "Yes, delete it", key=f"delete_{entry.id}", type="primary", on_click=_attempt, args=(_delete, entry)
            )


def saved_list(entries: list[Entry]) -> None:
    with st.container():
        if error := st.session_state.pop("store_error", None):
            st.error(md(error))
    if not entries:
        say("No plan is saved yet. Press Save plan in the sidebar.")
    pages = -(-len(entries) // _PER_PAGE)
    page = st.pagination(pages) if pages > 1 else 1
    for entry in entries[(page - 1) * _PER_PAGE : page * _PER_PAGE]:
        _row(entry)
    help = "A .tiresc file that someone exported. It is checked and audited again."
    uploader(
        "Import a colleague's plan",
        "plan",
        partial(_attempt, _import),
        type="tiresc",
        max_upload_size=MOST_PLAN_MB,
        help=help,
    )
