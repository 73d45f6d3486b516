"""Which case a visit opens. The first of these that is still there:

1. the case of `tiresc --case`, once for each browser after the server has started;
2. the case that this tab had before a refresh, with its own sliders;
3. the case that this browser had last;
4. the case that anyone worked on last.

The browser's case comes with the request, in a cookie. The tab's comes a moment later, and is nearly always the same.
"""

import logging
import os
import uuid
from dataclasses import dataclass, field
from pathlib import Path

import streamlit as st

from tiresc_core.cli.run import START_CASE
from tiresc_core.errors import StoreError
from tiresc_core.workspace.document import Document, open_last
from tiresc_core.workspace.library import Library
from tiresc_core.workspace.released_drafts import adopt_released_drafts

from .session import Session, session

log = logging.getLogger(__name__)

_KEY = "tiresc_case"
_SERVER_RUN = uuid.uuid4().hex
_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


@dataclass
class _Visit:
    id: str = field(default_factory=lambda: uuid.uuid4().hex)
    has_heard: bool = False  # what the tab had before


def _wanted_cases(place: object) -> list[str]:
    """`place` is what the browser noted: the id of a case, and the run of the server in which it was open."""
    case_id, _, server_run = str(place).partition(".")
    start_case = os.environ.get(START_CASE)
    if start_case and server_run != _SERVER_RUN:
        return [start_case]
    return [case_id, start_case or ""]


def start_session() -> None:
    if "session" in st.session_state:
        return
    library = Library()
    try:
        adopt_released_drafts(library)
    except StoreError as error:
        log.warning("The drafts of an earlier release could not join the list: %s", error)
    st.session_state.session = Session(open_last(library, *_wanted_cases(st.context.cookies.get(_KEY))))


def _return_to(own: Session, before: dict[str, object]) -> None:
    """Streamlit abandons a run at any use of its state or its widgets, so none is used halfway through this."""
    case_id = _wanted_cases(before.get("place"))[0]
    if not str(before.get("place")).startswith(f"{case_id}."):
        return  # `--case` goes before it
    sliders = str(before.get("sliders"))
    if (case_id, sliders) == (own.document.id, own.draft.sliders_json):
        return
    try:
        own.switch_to(Document.open(own.library, case_id, sliders))
    except StoreError as error:
        log.info("The tab's case cannot be opened again: %s", error)


def hear_from_tab() -> None:
    """Call it before anything of the case is drawn."""
    visit: _Visit = st.session_state.setdefault("visit", _Visit())
    before, own = st.session_state.get(_KEY, {}).get("before"), session()
    if isinstance(before, dict) and not visit.has_heard:
        visit.has_heard = True
        _return_to(own, before)


def tell_tab() -> None:
    visit, own = st.session_state.visit, session()
    data = {
        "key": _KEY,
        "visit": visit.id,
        "hasHeard": visit.has_heard,
        "place": f"{own.document.id}.{_SERVER_RUN}",
        "sliders": own.draft.sliders_json,
    }
    st.components.v2.component(_KEY, js=_SCRIPT)(key=_KEY, data=data, on_before_change=lambda: None, height=0)
