"""A case's tables as plain JSON values, for saved plans and unsaved edits."""

from typing import Any

from ..catalogue import TABLES, Tables
from ..rows import to_rows


def tables_to_json(tables: Tables) -> dict[str, Any]:
    """Columns are stored by name, so that a later release can add some."""
    return {name: {"columns": spec.columns, "rows": tables[name]} for name, spec in TABLES.items()}


def tables_from_json(document: dict[str, Any]) -> Tables:
    tables = {}
    for name in TABLES:
        stored = document.get(name, {"columns": (), "rows": ()})
        tables[name] = to_rows(name, (dict(zip(stored["columns"], row, strict=True)) for row in stored["rows"]))
    return tables
