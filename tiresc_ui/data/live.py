"""What all the grids share: keeping an editor alive across runs, and cells as they are shown and typed.

An editor's input must stay fixed while it lives, or every second edit is lost. So each keeps the tables that it started
from, applies all its edits in a callback, and starts afresh only when something else changes what it shows.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from tiresc_core.case.catalogue import LARGEST_NUMBER, TABLES, Field, Row, Tables
from tiresc_core.case.checks.parse import read_cell
from tiresc_core.case.rows import settings_in
from tiresc_core.case.towns.locate import with_coordinates
from tiresc_core.words import exact, sentence

from ..session import session
from ..widgets import md

Edits = dict[str, Any]
NO_EDITS: Edits = {"edited_rows": {}, "added_rows": [], "deleted_rows": []}
ROW_PIXELS, _MOST_ROWS_SHOWN = 33, 12


@dataclass
class Life:
    start: Tables
    left: Hashable  # what the editor shows, as it last left it
    context: Hashable
    number: int
    edits: Edits  # those already applied
    look: Edits  # its columns and height, which are part of its input


def currency() -> str:
    return settings_in(session().tables).currency or ""


def refuse(where: str, cause: object) -> None:
    st.toast(md(f"{where}: {cause}. The cell keeps its value."), icon=":material/error:", duration="long")


def live(
    name: str,
    table: str,
    view: Callable[[Tables], Hashable],
    context: Hashable,
    apply: Callable[[Life, Edits, Tables], tuple[Row, ...]],
    **look: Any,
) -> tuple[Tables, dict[str, Any]]:
    """The tables that an editor starts from, and its options. A new `context` starts it afresh."""
    tables, lives = session().tables, st.session_state.setdefault("editors", {})
    context, life = (context, currency(), session().draft.title, st.session_state.view), lives.get(name)
    if not life or (life.left, life.context) != (view(tables), context):
        life = lives[name] = Life(tables, view(tables), context, life.number + 1 if life else 0, NO_EDITS, look)
    key = f"{name}_{life.number}"

    def commit() -> None:
        edits = {part: st.session_state[key][part].copy() for part in NO_EDITS}
        try:
            edited = {**session().tables, table: apply(life, edits, session().tables)}
        except ValueError as error:
            refuse(TABLES[table].label, error)
            life.context = None
            return
        life.left, life.edits = view(edited), edits
        edited, found = with_coordinates(edited) if table == "places" else (edited, [])
        for line in found:
            st.toast(md(sentence(line.message)), duration="long")
        session().workspace.edit(edited)

    options = {"key": key, "on_change": commit, "hide_index": True, "placeholder": "", "row_height": ROW_PIXELS}
    return life.start, options | life.look


def height(rows: int) -> int:
    return ROW_PIXELS * (min(rows, _MOST_ROWS_SHOWN) + 1) + 6


def shown(value: Any) -> str | None:
    """Numbers are edited as text, because a number column drops 1,200 or Persian digits without a word."""
    return None if value is None else exact(value)


def typed(text: str | None, field: Field) -> Any:
    """Raises ValueError for what is no number. The checks judge its range."""
    if text is None or not str(text).strip():
        return field.default if field.key else None
    if field.kind != "number":
        return " ".join(text.split()) if field.kind == "name" else text
    return read_cell(text, replace(field, low=-LARGEST_NUMBER, high=LARGEST_NUMBER), {"."})
