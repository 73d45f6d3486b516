"""A case's tables as plain JSON values, for saved plans and the list of cases."""

from typing import Any

from ..catalogue import TABLES, Tables
from ..rows import to_rows


def tables_to_json(tables: Tables) -> dict[str, Any]:
    """Columns are stored by name, so that a later release can add some."""
    return {name: {"columns": spec.columns, "rows": tables[name]} for name, spec in TABLES.items()}


def tables_from_json(document: dict[str, Any]) -> Tables:
    """A table that an earlier release did not store is empty, and a column is blank, which means its default.

    A key column gets its default written out, since rows are found by their keys.
    """
    tables = {}
    for name, spec in TABLES.items():
        stored = document.get(name, {"columns": (), "rows": ()})
        default_keys = {field.name: field.default for field in spec.fields if field.key}
        records = (dict(zip(stored["columns"], row, strict=True)) for row in stored["rows"])
        tables[name] = to_rows(name, (default_keys | record for record in records))
    return tables
