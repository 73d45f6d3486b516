"""What all the grids share: keeping an editor alive across runs, and cells as they are shown and typed.

An editor's input must stay fixed while it lives, or every second edit is lost. So each keeps the tables that it started
from, applies all its edits in a callback, and starts afresh only when something else changes what it shows.
"""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from tiresc_core.case import marks
from tiresc_core.case.catalogue import LARGEST_NUMBER, TABLES, Field, Row, Tables
from tiresc_core.case.checks.parse import read_cell
from tiresc_core.case.edits import odds
from tiresc_core.case.history import steps
from tiresc_core.case.rows import settings_in
from tiresc_core.case.towns.locate import with_coordinates
from tiresc_core.errors import Problem
from tiresc_core.words import exact, sentence

from ...session import session
from ...widgets import md, say

Edits = dict[str, Any]  # as `st.data_editor` reports them: all that were made since its input was set
NO_EDITS: Edits = {"edited_rows": {}, "added_rows": [], "deleted_rows": []}
ROW_PIXELS = 33
_MOST_ROWS_SHOWN = 12


@dataclass
class Life:
    """One editor, from when its input was set."""

    start: Tables
    left: Hashable  # what the editor shows, as it last left it
    context: Hashable
    number: int  # how often it has started afresh; part of its key
    edits: Edits  # those already applied
    look: dict[str, Any]  # its columns and height, which are part of its input


def currency() -> str:
    return settings_in(session().tables).currency or ""


def refuse(where: str, cause: object) -> None:
    st.toast(md(f"{where}: {cause}. The cell keeps its value."), icon=":material/error:", duration="long")


def announce(notes: Iterable[Problem]) -> None:
    for note in notes:
        st.toast(md(sentence(note.message)), duration="long")


def _with_odds_rescaled(before: Tables, edited: Tables) -> Tables:
    """Probabilities that were typed one after another all stay, so the list of them lasts while nothing else edits."""
    scenarios, typed_earlier = st.session_state.get("typed_odds", ((), ()))
    rescaled, typed_now = odds.after_edit(before, edited, typed_earlier if scenarios == before["scenarios"] else ())
    st.session_state.typed_odds = rescaled["scenarios"], typed_now
    return rescaled


def make_edit(edited: Tables, label: str = "") -> list[Problem]:
    """Records an edit of cells as one step, with the values that depend on them. Returns the notes on those."""
    before = session().tables
    edited = marks.follow_keys(before, edited)
    if edited["places"] != before["places"]:
        edited, matches = with_coordinates(edited)
        announce(matches)
    if edited["scenarios"] != before["scenarios"]:
        edited = _with_odds_rescaled(before, edited)
    edited, label, notes = steps.with_what_follows(before, edited, label)
    session().workspace.edit(edited, label)
    return notes


def sales_notes() -> None:
    """What followed the last edit of tire demand. It stands under the grid, since a toast would cover the next cell."""
    demand, notes = st.session_state.get("sales_notes", (None, ()))
    with st.container():
        if demand != session().tables["tire_demand"]:
            return
        for note in notes:
            if note.table:  # a typed value to check there
                st.warning(md(sentence(note.message)))
            else:
                say(sentence(note.message))


def live(
    name: str,
    table: str,
    view: Callable[[Tables], Hashable],
    context: Hashable,
    apply: Callable[[Life, Edits, Tables], tuple[Row, ...]],
    **look: Any,
) -> tuple[Tables, dict[str, Any]]:
    """The tables that an editor starts from, and its options.

    `view` gives what the editor shows of some tables, and `apply` the table's rows after its edits. It starts afresh
    when its view changes by another hand, or when `context` does.
    """
    tables, lives = session().tables, st.session_state.setdefault("editors", {})
    context = context, currency(), session().draft.title, st.session_state.view
    life = lives.get(name)
    if life is None or (life.left, life.context) != (view(tables), context):
        number = life.number + 1 if life else 0
        life = lives[name] = Life(tables, view(tables), context, number, NO_EDITS, look)
    key = f"{name}_{life.number}"

    def commit() -> None:
        edits = {part: st.session_state[key][part].copy() for part in NO_EDITS}
        try:
            edited = {**session().tables, table: apply(life, edits, session().tables)}
        except ValueError as error:
            refuse(TABLES[table].label, error)
            life.context = None  # it starts afresh, without the refused text
            return
        life.left, life.edits = view(edited), edits
        notes = make_edit(edited)
        if table == "tire_demand":
            st.session_state.sales_notes = edited[table], notes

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
    if field.kind == "name":
        return " ".join(text.split())
    if field.kind != "number":
        return text
    if field.unit == "percent":  # the number is in percent already
        text = text.replace("%", "")
    return read_cell(text, replace(field, low=-LARGEST_NUMBER, high=LARGEST_NUMBER), {"."})
