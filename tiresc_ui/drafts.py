"""Keeps a tab's unsaved edits across a browser refresh.

The edits go to a file named by a random token, and the token to the browser's sessionStorage, which no other tab can
read. Each visit takes a new token, so a duplicated tab starts as a copy and then goes its own way.
"""

import re
import time
import uuid
from contextlib import suppress
from pathlib import Path

import streamlit as st

from tiresc_core.errors import TireSCError
from tiresc_core.files import write_whole
from tiresc_core.resources import user_folder
from tiresc_core.workspace import Draft

from .desk import desk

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


def _restore() -> None:
    token = st.session_state.tab_keeper.get("previous")
    if st.session_state.get("restored") or not re.fullmatch("[0-9a-f]{32}", str(token)):
        return
    st.session_state.restored = True
    try:
        desk().resume(*map(Draft.from_json, _path(token).read_text(encoding="utf-8").splitlines()))
    except FileNotFoundError:
        return  # nothing was edited
    except (OSError, ValueError, LookupError, TypeError, TireSCError):
        st.toast("The edits from before the refresh could not be read, so the case was opened afresh.")


def _prune() -> None:
    with suppress(OSError):
        for file in _path("").parent.glob("*.jsonl"):
            if file.stat().st_mtime < time.time() - _KEEP_SECONDS:
                file.unlink()


def keep() -> None:
    state, draft = st.session_state, desk().draft
    if "token" not in state:
        state.token, state.kept = uuid.uuid4().hex, draft
        _prune()
    if draft is not state.kept:
        try:
            write_whole(_path(state.token), "\n".join(one.json for one in (draft, *desk().set_aside.values())).encode())
        except TireSCError:
            st.caption("Edits will not survive a refresh, because the data folder cannot be written.")
        else:
            state.kept = draft
    keeper = st.components.v2.component("tab_keeper", js=_SCRIPT)
    data = {"token": state.token, "restored": state.get("restored", False)}
    keeper(key="tab_keeper", data=data, on_previous_change=_restore, height=0)
