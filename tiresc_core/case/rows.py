"""Small helpers on a case's tables, valid or not."""

from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any

from .catalogue import RECYCLING, SETTINGS, TABLES, Row, Tables
from .settings import Settings

Record = dict[str, Any]


def records(tables: Tables, table: str) -> list[Record]:
    """A table's rows as new dictionaries."""
    columns = TABLES[table].columns
    return [dict(zip(columns, row, strict=True)) for row in tables[table]]


def to_rows(table: str, entries: Iterable[Mapping[str, Any]]) -> tuple[Row, ...]:
    columns = TABLES[table].columns
    return tuple(tuple(entry.get(column) for column in columns) for entry in entries)


def with_records(tables: Tables, table: str, entries: Iterable[Mapping[str, Any]]) -> Tables:
    return {**tables, table: to_rows(table, entries)}


def with_column(tables: Tables, table: str, column: str, values: Mapping[str, Any]) -> Tables:
    """Sets one column in the rows whose first cell is a key of `values`."""
    key = TABLES[table].columns[0]
    changed = (r | {column: values[r[key]]} if r[key] in values else r for r in records(tables, table))
    return with_records(tables, table, changed)


def column_by_name(tables: Tables, table: str, column: str) -> dict[str, Any]:
    """One column, by the first cell of each row."""
    index = TABLES[table].columns.index(column)
    return {row[0]: row[index] for row in tables[table]}


def settings_in(tables: Tables) -> Settings:
    """Every setting, with its default where it is blank."""
    given = {name: value for name, value in tables["settings"] if value is not None}
    values: dict[str, Any] = {name: field.default for name, field in SETTINGS.items()} | given
    return Settings(**{name: values[name] for name in SETTINGS})


def names(tables: Tables, table: str) -> tuple[str, ...]:
    """The names that a table introduces, in order."""
    return tuple(dict.fromkeys(row[0] for row in tables[table] if row[0] is not None))


def choices_of(tables: Tables, table: str) -> tuple[str, ...]:
    """The names that other tables can refer to. The route `recycling` needs no row."""
    return tuple(dict.fromkeys((*names(tables, table), *[RECYCLING] * (table == "routes"))))


def columns_in_use(tables: Tables, table: str) -> set[str]:
    """The columns of a table, or the settings, that hold anything but their default."""
    if table == "settings":
        return {name for name, value in tables[table] if value not in (None, SETTINGS[name].default)}
    fields = enumerate(TABLES[table].fields)
    return {field.name for at, field in fields if any(row[at] not in (None, field.default) for row in tables[table])}


def covering(tables: Tables, table: str) -> dict[Row, list[int]]:
    """For each cell (a full key), the most specific rows that cover it. More than one is a conflict."""
    spec = TABLES[table]
    width = len(spec.keys)
    axes = {spec.columns.index(f.name): names(tables, str(f.refers)) for f in spec.spread}
    if not any(row[i] is None for i in axes for row in tables[table]):
        plain = {row[:width]: [number] for number, row in enumerate(tables[table])}
        if len(plain) == len(tables[table]):
            return plain
    cells: dict[Row, list[int]] = {}
    fewest_blanks: dict[Row, int] = {}
    for number, row in enumerate(tables[table]):
        blanks = [i for i in axes if row[i] is None]
        spans = product(*(axes[i] if i in blanks else (row[i],) for i in range(width))) if blanks else (row[:width],)
        for cell in spans:
            best = fewest_blanks.get(cell)
            if best is None or len(blanks) < best:
                cells[cell], fewest_blanks[cell] = [number], len(blanks)
            elif len(blanks) == best:
                cells[cell].append(number)
    return cells


def resolved(tables: Tables, table: str) -> dict[Row, Row]:
    """The row that holds for each cell."""
    rows = tables[table]
    return {cell: rows[numbers[0]] for cell, numbers in covering(tables, table).items()}
