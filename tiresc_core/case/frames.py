"""A case's tables as pandas DataFrames, and back."""

from typing import Any

import numpy as np
import pandas as pd

from ..errors import CaseError, Problem
from .catalogue import FORMAT_VERSION, SETTINGS, TABLES, Row, Table
from .checks.parse import as_text
from .rows import Record, to_rows
from .spelling import fold, match, suggestion


def to_frame(table: str, rows: tuple[Row, ...], version: int = FORMAT_VERSION) -> pd.DataFrame:
    """Without the columns and settings of a later format than `version`."""
    spec = TABLES[table]
    if table == "settings":
        settings = [(name, value) for name, value in rows if SETTINGS[name].since <= version]
        return pd.DataFrame(settings, columns=list(spec.columns), dtype=object)
    columns: dict[str, Any] = {}
    for field in map(spec.field, spec.shown):
        if field.since > version:
            continue
        position = spec.columns.index(field.name)
        cells = [row[position] for row in rows]
        if field.kind == "number":
            columns[field.name] = np.array(cells, dtype=float)
        elif (table, field.name) == ("what_ifs", "value"):  # numbers and keywords, like a setting's value
            columns[field.name] = pd.Series(cells, dtype=object)
        else:
            columns[field.name] = pd.array(cells, dtype="string")
    return pd.DataFrame(columns, copy=False)


def _keeping(spec: Table, entries: list[Record], absent: list[str], old_rows: tuple[Row, ...]) -> list[Record]:
    """Fills the absent columns from the old row with the same key, or else from the row that the new one overrides."""
    keys = [key for key in spec.keys if key not in absent]
    for_all = dict.fromkeys(field.name for field in spec.spread)

    def identity(entry: Record) -> tuple[str, ...]:
        return tuple("" if entry.get(key) is None else fold(as_text(entry[key])) for key in keys)

    old: dict[tuple[str, ...], list[Record]] = {}
    for row in old_rows:
        record = dict(zip(spec.columns, row, strict=True))
        old.setdefault(identity(record), []).append(record)
    filled = []
    for entry in entries:
        alike = old.get(identity(entry)) or old.get(identity(entry | for_all)) or [{}]
        # Rows that differ only in an absent key, such as one yield on several routes, pair up in order.
        source = alike.pop(0) if len(alike) > 1 else alike[0]
        filled.append({column: source.get(column) for column in absent} | entry)
    return filled


def _our_columns(spec: Table, frame: pd.DataFrame) -> list[str]:
    columns, problems = [], []
    for title in map(str, frame.columns):
        if column := match(title, spec.columns):
            columns.append(column)
        else:
            problems.append(Problem(f"no column '{title}'; {suggestion(title, spec.columns, 'drop it')}", spec.name))
    if problems:
        raise CaseError(problems)
    return columns


def from_frame(table: str, frame: pd.DataFrame, old_rows: tuple[Row, ...] = ()) -> tuple[Row, ...]:
    """A program for an earlier format cannot mean to clear later columns, so those it lacks keep `old_rows`."""
    spec = TABLES[table]
    columns = _our_columns(spec, frame)
    cells = frame.astype(object).where(frame.notna(), None)
    entries = [dict(zip(columns, row, strict=True)) for row in cells.to_numpy().tolist()]
    version = max((spec.field(column).since for column in columns), default=1)
    if later := [field.name for field in spec.fields if field.since > version]:
        entries = _keeping(spec, entries, later, old_rows)
    return to_rows(table, entries)
