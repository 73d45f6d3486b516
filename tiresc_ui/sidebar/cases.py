"""The planner's cases: the picker in the sidebar, and the list on the page My cases."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from functools import partial

import streamlit as st

from tiresc_core.errors import StoreError
from tiresc_core.resources import BUNDLED_CASES, ROOT
from tiresc_core.workspace.document import Document, open_last
from tiresc_core.workspace.library import Entry

from ..session import session
from ..widgets import bound, md, say

_LONGEST_NAME = 120


def _entries() -> list[Entry]:
    try:
        return session().library.entries()
    except StoreError:
        return []  # saving meets the same fault, and shows it


@contextmanager
def _refusal_shown() -> Iterator[None]:
    try:
        yield
    except StoreError as error:
        st.toast(md(error), icon=":material/error:", duration="long")


def _document(case_id: str) -> Document:
    """The tab's own where it has one, since that may hold edits that the disk did not take."""
    own = session()
    for document in (own.document, *own.unsaved):
        if document.id == case_id:
            return document
    return Document.open(own.library, case_id)


def _open(case_id: str) -> None:
    if case_id != session().document.id:
        session().switch_to(_document(case_id))


@_refusal_shown()
def _pick(ids: dict[str, str], unsaved: dict[str, Document], name: str) -> None:
    if name in unsaved:
        session().switch_to(unsaved[name])
    elif name in ids:
        _open(ids[name])


def case_picker() -> None:
    own = session()
    ids = {entry.name: entry.id for entry in _entries()} | {title: name for name, title in BUNDLED_CASES.items()}
    unsaved = {f"{document.name} (not saved)": document for document in own.unsaved}
    shown = own.name
    if own.document.has_unsaved_edits or (own.document.entry is None and ids.get(shown) != own.document.id):
        shown = f"{shown} (not saved)"
    names = list(dict.fromkeys([*unsaved, *ids] if shown in ids else [shown, *unsaved, *ids]))
    pick = partial(_pick, ids, unsaved)
    bound(st.selectbox, "Case", "case", shown, pick, options=names, label_visibility="collapsed")
    with st.container(horizontal=True, wrap=False, gap=None, key="case_links"):
        help = "Start your own network from a country, a factory and a volume."
        st.page_link(ROOT / "pages" / "new.py", label="New case", icon=":material/add_circle:", help=help)
        help = "Open, rename, copy or delete a case. Every change is saved as you make it."
        st.page_link(ROOT / "pages" / "cases.py", label="My cases", icon=":material/folder_open:", help=help)


def _rename(case_id: str, name: str) -> None:
    document = _document(case_id)
    document.rename(name)
    if document.trouble:
        raise StoreError(document.trouble)


def _save_as(name: str) -> None:
    session().continue_in(session().document.copy(name))
    st.toast(md(f"You now work on “{session().name}”."))


def _copy_name(name: str) -> str:
    taken = {entry.name for entry in _entries()}
    copy, number = f"{name} copy", 1
    while copy in taken:
        number += 1
        copy = f"{name} copy {number}"
    return copy


@_refusal_shown()
def _duplicate(entry: Entry) -> None:
    _document(entry.id).copy(_copy_name(entry.name))


@_refusal_shown()
def _delete(case_id: str) -> None:
    own = session()
    own.library.delete(case_id)
    if case_id == own.document.id:
        own.switch_to(open_last(own.library))


def _name_form(label: str, key: str, suggestion: str, apply: Callable[[str], object], help: str) -> None:
    """A popover that asks for a name, and closes once that is taken."""
    field = f"{key} {suggestion}"

    def submit() -> None:
        with _refusal_shown():
            apply(st.session_state[field])
            st.session_state[key] = False

    with st.popover(label, key=key, on_change="rerun", help=help), st.form(f"{key} form", border=False):
        st.text_input("Name of the case", suggestion, _LONGEST_NAME, field, help="Reports and files bear it too.")
        st.form_submit_button("Use this name", type="primary", on_click=submit)


def _delete_question(entry: Entry) -> None:
    key = f"delete {entry.id}"
    with st.popover("Delete", key=key, on_change="rerun", help="Remove this case, after a question."):
        say(f"Delete “{entry.name}” with its what-ifs? This cannot be undone. Saved plans stay.")
        with st.container(horizontal=True):
            st.button("Delete for good", key=f"{key} yes", on_click=_delete, args=(entry.id,))
            st.button(
                "Keep it", key=f"{key} no", type="primary", on_click=st.session_state.update, args=({key: False},)
            )


def _when(changed_at: float) -> str:
    """On the browser's clock, which a shared server need not have."""
    minutes_behind_utc = st.context.timezone_offset or 0
    moment = datetime.fromtimestamp(changed_at, UTC) - timedelta(minutes=minutes_behind_utc)
    return f"{moment.day} {moment:%b %Y, %H:%M}"


def _row(case_id: str, name: str, remark: str, entry: Entry | None = None) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key=f"case_row_{case_id}"):
        with st.container(gap=None):
            say(name, "lead")
            say(f"Open now. {remark}" if case_id == session().document.id else remark, "quiet")
        if st.button("Open", key=f"open {case_id}", help="Work on this case."):
            with _refusal_shown():
                _open(case_id)
                st.switch_page(ROOT / "pages" / "network.py")
        if entry:
            _name_form("Rename", f"rename {case_id}", name, partial(_rename, case_id), "Give it another name.")
            help = "Add a copy to the list."
            st.button("Duplicate", key=f"copy {case_id}", on_click=_duplicate, args=(entry,), help=help)
            _delete_question(entry)


def case_list() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("My cases", anchor=False)
        help = "Go on in a copy of the open case, and leave this one as it is."
        _name_form("Save as", "save case as", _copy_name(session().name), _save_as, help)
    entries = _entries()
    if not entries:
        say("None yet. Make one with New case, load one on the Data page, or edit an example.")
    for entry in entries:
        _row(entry.id, entry.name, f"Last changed {_when(entry.changed_at)}.", entry)
    st.subheader("Examples", anchor=False)
    for case_id, title in BUNDLED_CASES.items():
        _row(case_id, title, "Your first edit makes a copy.")
