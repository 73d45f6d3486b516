"""Which version of the case format a set of tables needs."""

from typing import Any

from .catalogue import FORMAT_VERSION, SETTINGS, TABLES, Field, Tables
from .rows import records, with_column, with_records


def _is_set(field: Field, value: Any) -> bool:
    return value is not None and value != field.default


def used_fields(tables: Tables, table: str) -> tuple[Field, ...]:
    """The columns of a table, or the settings, that hold anything but their default."""
    if table == "settings":
        return tuple(SETTINGS[name] for name, value in tables[table] if _is_set(SETTINGS[name], value))
    fields = enumerate(TABLES[table].fields)
    return tuple(field for at, field in fields if any(_is_set(field, row[at]) for row in tables[table]))


def format_of(tables: Tables) -> int:
    """The oldest format that can hold these tables."""
    filled = [spec for name, spec in TABLES.items() if tables[name]]
    return max((max(spec.since, field.since) for spec in filled for field in used_fields(tables, spec.name)), default=1)


def in_oldest_format(tables: Tables) -> Tables:
    """Sets `format_version`, and blanks any default in a later column, so that leaving those out loses nothing."""
    version = format_of(tables)
    for name, spec in TABLES.items() if version < FORMAT_VERSION else ():
        if later := {field.name: None for field in spec.fields if field.since > version and not field.key}:
            tables = with_records(tables, name, (row | later for row in records(tables, name)))
    return with_column(tables, "settings", "value", {"format_version": float(version)})
