"""Keeps a tab's unsaved edits across a browser refresh.

The edits go to a file named by a random token, and the token to the browser's sessionStorage, which no other tab can
read. Each visit takes a new token, so a duplicated tab starts as a copy and then goes its own way.
"""

import re
import threading
import time
import uuid
from contextlib import suppress
from pathlib import Path

import streamlit as st

from tiresc_core.errors import TireSCError
from tiresc_core.files import write_whole
from tiresc_core.resources import user_folder
from tiresc_core.workspace import Draft

from .session import Session, session

_KEEP_SECONDS = 30 * 24 * 3600
_SCRIPT = """
export default function ({ data, setStateValue }) {
  const previous = sessionStorage.getItem("tiresc");
  // The old token stays until the server has its edits safe under the new one.
  if (previous && previous !== data.token && !data.restored) setStateValue("previous", previous);
  else sessionStorage.setItem("tiresc", data.token);
}
"""


def _path(token: str) -> Path:
    return user_folder() / "drafts" / f"{token}.jsonl"


def _prune() -> None:
    with suppress(OSError):
        for file in _path("").parent.glob("*.jsonl"):
            if file.stat().st_mtime < time.time() - _KEEP_SECONDS:
                file.unlink()


class _Keeper:
    """Streamlit abandons a run at any use of its state or its widgets, so none is used halfway through a step here."""

    def __init__(self, draft: Draft) -> None:
        self.token, self.is_restored = uuid.uuid4().hex, False
        self.is_unreadable = self.is_unwritable = False
        self._kept, self._lock = draft, threading.Lock()  # an abandoned run can overlap with the next
        _prune()

    def _restore(self, own: Session, token: str) -> None:
        try:
            own.resume(*map(Draft.from_json, _path(token).read_text(encoding="utf-8").splitlines()))
        except FileNotFoundError:
            pass  # nothing was edited
        except (OSError, ValueError, LookupError, TypeError, TireSCError):
            self.is_unreadable = True

    def _write(self, own: Session) -> None:
        draft = own.draft
        try:
            write_whole(_path(self.token), "\n".join(one.json for one in (draft, *own.set_aside.values())).encode())
        except TireSCError:
            self.is_unwritable = True
        else:
            self._kept, self.is_unwritable = draft, False

    def update(self, own: Session, previous: object) -> None:
        """`previous` is the token that the browser had, once it has told."""
        with self._lock:
            restores = not self.is_restored and re.fullmatch("[0-9a-f]{32}", str(previous))
            if restores:
                self._restore(own, str(previous))
            if own.draft is not self._kept:
                self._write(own)
            self.is_restored |= bool(restores)


def keep() -> None:
    state = st.session_state
    if "keeper" not in state:
        state.keeper = _Keeper(session().draft)
    keeper: _Keeper = state.keeper
    keeper.update(session(), state.get("tab_keeper", {}).get("previous"))
    data = {"token": keeper.token, "restored": keeper.is_restored}
    st.components.v2.component("tab_keeper", js=_SCRIPT)(
        key="tab_keeper", data=data, on_previous_change=lambda: None, height=0
    )
    if keeper.is_unreadable:
        st.toast("The edits from before the refresh could not be read, so the case was opened afresh.")
        keeper.is_unreadable = False
    if keeper.is_unwritable:
        st.caption("Edits will not survive a refresh, because the data folder cannot be written.")
