"""A case's tables as plain JSON values, for saved plans and unsaved edits."""

from typing import Any

from ..catalogue import TABLES, Tables
from ..rows import to_rows


def tables_to_json(tables: Tables) -> dict[str, Any]:
    """Columns are stored by name, so that a later release can add some."""
    return {name: {"columns": spec.columns, "rows": tables[name]} for name, spec in TABLES.items()}


def tables_from_json(document: dict[str, Any]) -> Tables:
    tables = {}
    for name, spec in TABLES.items():
        stored = document.get(name, {"columns": (), "rows": ()})
        later = {f.name: f.default for f in spec.fields if f.key}  # a key that an earlier release did not store
        rows = (later | dict(zip(stored["columns"], row, strict=True)) for row in stored["rows"])
        tables[name] = to_rows(name, rows)
    return tables
