"""A case's tables as pandas DataFrames, and back."""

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
        rows = tuple(row for row in rows if SETTINGS[row[0]].since <= version)
        return pd.DataFrame(list(rows), columns=list(spec.columns), dtype=object)
    cells = {name: [row[index] for row in rows] for index, name in enumerate(spec.columns)}
    fields = (field for field in map(spec.field, spec.shown) if field.since <= version)
    columns = {
        f.name: np.array(cells[f.name], dtype=float) if f.kind == "number" else pd.array(cells[f.name], dtype="string")
        for f in fields
    }
    return pd.DataFrame(columns, copy=False)


def _keeping(spec: Table, entries: list[Record], absent: list[str], old_rows: tuple[Row, ...]) -> list[Record]:
    """Fills the absent columns from the old row with the same key, or else from the row that the new one overrides."""
    keys = [key for key in spec.keys if key not in absent]
    spread = [field.name for field in spec.spread]

    def identity(entry: Record, without: list[str]) -> tuple[str, ...]:
        return tuple("" if entry.get(k) is None or k in without else fold(as_text(entry[k])) for k in keys)

    old: dict[tuple[str, ...], list[Record]] = {}
    for row in old_rows:
        record = dict(zip(spec.columns, row, strict=True))
        old.setdefault(identity(record, []), []).append(record)
    filled = []
    for entry in entries:
        alike = old.get(identity(entry, [])) or old.get(identity(entry, spread)) or [{}]
        same = alike.pop(0) if len(alike) > 1 else alike[0]  # one yield on several routes: they pair up in order
        filled.append({column: same.get(column) for column in absent} | entry)
    return filled


def from_frame(table: str, frame: pd.DataFrame, old_rows: tuple[Row, ...] = ()) -> tuple[Row, ...]:
    """A program for an earlier format cannot mean to clear later columns, so those it lacks keep `old_rows`."""
    spec = TABLES[table]
    found = {name: match(str(name), spec.columns) for name in frame.columns}
    unknown = [str(name) for name, column in found.items() if column is None]
    if unknown:
        raise CaseError(Problem(f"no column '{n}'; {suggestion(n, spec.columns, 'drop it')}", table) for n in unknown)
    cells = frame.rename(columns=found).astype(object)
    entries = cells.where(cells.notna(), None).to_dict("records")
    version = max((field.since for field in spec.fields if field.name in found.values()), default=1)
    if later := [field.name for field in spec.fields if field.since > version]:
        entries = _keeping(spec, entries, later, old_rows)
    return to_rows(table, entries)
