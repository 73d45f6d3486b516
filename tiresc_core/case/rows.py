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
    """A column that an entry lacks is blank."""
    columns = TABLES[table].columns
    return tuple(tuple(entry.get(column) for column in columns) for entry in entries)


def with_records(tables: Tables, table: str, entries: Iterable[Mapping[str, Any]]) -> Tables:
    return {**tables, table: to_rows(table, entries)}


def with_more_records(tables: Tables, table: str, entries: Iterable[Mapping[str, Any]]) -> Tables:
    return {**tables, table: tables[table] + to_rows(table, entries)}


def with_column(tables: Tables, table: str, column: str, values: Mapping[str, Any]) -> Tables:
    """Sets one column in the rows whose first cell is a key of `values`."""
    name_column = TABLES[table].columns[0]
    rows = records(tables, table)
    for row in rows:
        if row[name_column] in values:
            row[column] = values[row[name_column]]
    return with_records(tables, table, rows)


def with_settings(tables: Tables, values: Mapping[str, Any]) -> Tables:
    """A setting that has no row yet gets one."""
    settings = dict(tables["settings"]) | dict(values)
    return {**tables, "settings": tuple(settings.items())}


def column_by_name(tables: Tables, table: str, column: str) -> dict[str, Any]:
    """One column, by the first cell of each row."""
    position = TABLES[table].columns.index(column)
    return {row[0]: row[position] for row in tables[table]}


def settings_in(tables: Tables) -> Settings:
    """Every setting, with its default where it is blank."""
    given = {name: value for name, value in tables["settings"] if value is not None}
    values: dict[str, Any] = {name: given.get(name, field.default) for name, field in SETTINGS.items()}
    return Settings(**values)


def names(tables: Tables, table: str) -> tuple[str, ...]:
    """The names in a table's first column, in order."""
    return tuple(dict.fromkeys(row[0] for row in tables[table] if row[0] is not None))


def choices_of(tables: Tables, table: str) -> tuple[str, ...]:
    """The names that other tables can refer to. The route `recycling` needs no row."""
    found = names(tables, table)
    if table == "routes" and RECYCLING not in found:
        return (*found, RECYCLING)
    return found


def columns_in_use(tables: Tables, table: str) -> set[str]:
    """The columns of a table, or the settings, that hold anything but their default."""
    if table == "settings":
        return {name for name, value in tables[table] if value not in (None, SETTINGS[name].default)}
    in_use = set()
    for position, field in enumerate(TABLES[table].fields):
        if any(row[position] not in (None, field.default) for row in tables[table]):
            in_use.add(field.name)
    return in_use


def covering(tables: Tables, table: str) -> dict[Row, list[int]]:
    """For each full key, the indices of the most specific rows that cover it. More than one is a conflict.

    A row with a blank period or scenario covers them all, and the row with the fewest such blanks overrides the others.
    """
    spec, rows = TABLES[table], tables[table]
    width = len(spec.keys)
    every_name = {spec.columns.index(field.name): names(tables, str(field.refers)) for field in spec.spread}
    if not any(row[position] is None for position in every_name for row in rows):
        one_each = {row[:width]: [index] for index, row in enumerate(rows)}
        if len(one_each) == len(rows):  # the usual long table, which this keeps quick
            return one_each
    covers: dict[Row, list[int]] = {}
    fewest_blanks: dict[Row, int] = {}
    for index, row in enumerate(rows):
        blanks = [position for position in every_name if row[position] is None]
        spans: list[tuple[Any, ...]] = [(name,) for name in row[:width]]
        for position in blanks:
            spans[position] = every_name[position]
        for key in product(*spans):
            fewest = fewest_blanks.get(key)
            if fewest is None or len(blanks) < fewest:
                covers[key] = [index]
                fewest_blanks[key] = len(blanks)
            elif len(blanks) == fewest:
                covers[key].append(index)
    return covers


def resolved(tables: Tables, table: str) -> dict[Row, Row]:
    """The row that holds for each full key."""
    rows = tables[table]
    return {key: rows[indices[0]] for key, indices in covering(tables, table).items()}


def resolved_records(tables: Tables, table: str) -> dict[Row, Record]:
    """Like `resolved`, by column name. Keys that share a row share its dictionary."""
    rows = records(tables, table)
    return {key: rows[indices[0]] for key, indices in covering(tables, table).items()}
