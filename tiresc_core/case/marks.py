"""Marks on the numbers that TireSC supplied, until the planner edits or confirms them.

A mark is a row of the table `assumed`, which repeats the number. It ends once the cell holds another, so an edit ends
it wherever that is made, in a spreadsheet too. A change that confirms nothing takes it along with `carry_marks`.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from .catalogue import SETTINGS, TABLES, Field, Row, Tables
from .rows import covering, records, resolved, with_records
from .spelling import fold

_LONGEST_LABEL = 900
_NEVER_ASSUMED = ("places", "assumed", "shipments", "what_ifs")  # coordinates are looked up


class Value(NamedTuple):
    """One number of a case. A setting is in the column `value`, with its name for a key."""

    table: str
    key: Row
    column: str
    number: float

    @property
    def field(self) -> Field:
        return SETTINGS[self.key[0]] if self.table == "settings" else TABLES[self.table].field(self.column)


def _key_text(name: object) -> str:
    if name is None:
        return ""
    return f"{name:g}" if isinstance(name, float) else str(name)


def row_label(key: Row) -> str:
    """Blanks at the end are left off, so a key column that a later format adds changes no label."""
    label = " / ".join(map(_key_text, key)).rstrip("/ ")
    return label[:_LONGEST_LABEL].strip() or "/"


def _mark(value: Value) -> Row:
    return value.table, " ".join(row_label(value.key).split()), value.column, value.number


def _address(mark: Row) -> tuple[str, ...]:
    """The table, row and column of a mark, in any spelling."""
    return tuple(fold(str(part)) for part in mark[:3])


def values_in(tables: Tables, table: str) -> Iterator[Value]:
    """A table's numbers, but for those of rows that other rows override everywhere."""
    spec, rows = TABLES[table], tables[table]
    width = len(spec.keys)
    rows_in_force = {indices[0] for indices in covering(tables, table).values()}
    for index in sorted(rows_in_force):
        for column, cell in zip(spec.columns[width:], rows[index][width:], strict=True):
            if isinstance(cell, int | float):
                yield Value(table, rows[index][:width], column, float(cell))


def assumed(tables: Tables) -> list[Value]:
    """The numbers that are still to be confirmed."""
    supplied = {_address(mark): mark[3] for mark in tables["assumed"]}
    marked_tables = {table for table, _, _ in supplied}
    found = []
    for table in TABLES:
        if fold(table) not in marked_tables:
            continue
        for value in values_in(tables, table):
            number = supplied.get(_address(_mark(value)))
            if number is not None and math.isclose(value.number, number, rel_tol=1e-9):
                found.append(value)
    return found


def with_marks(tables: Tables, values: Iterable[Value]) -> Tables:
    """Marks these values, and no others."""
    marks = {_address(mark): mark for mark in map(_mark, values)}
    return {**tables, "assumed": tuple(marks.values())}


def without_ended(tables: Tables) -> Tables:
    return with_marks(tables, assumed(tables)) if tables["assumed"] else tables


def carry_marks(before: Tables, after: Tables) -> Tables:
    """Marks each number of `after` that stands where `before` had an assumed one, in a row split off it too."""
    if not before["assumed"]:
        return after
    marked = assumed(before)
    carried = [value for value in marked if before[value.table] == after[value.table]]
    marked_cells = {(value.table, value.key, value.column) for value in marked}
    for table in {value.table for value in marked if before[value.table] != after[value.table]}:
        width = len(TABLES[table].keys)
        old_rows = resolved(before, table)
        source = {row[:width]: old_rows[key][:width] for key, row in resolved(after, table).items() if key in old_rows}
        for value in values_in(after, table):
            if (table, source.get(value.key), value.column) in marked_cells:
                carried.append(value)
    return with_marks(after, carried)


def follow_keys(before: Tables, after: Tables) -> Tables:
    """A row of which only the key was edited, such as an obligation's region, keeps its marks."""
    new_keys = {}
    for table, spec in TABLES.items():
        if before[table] == after[table] or len(before[table]) != len(after[table]):
            continue
        width = len(spec.keys)
        for old, new in zip(before[table], after[table], strict=True):
            if old != new and old[width:] == new[width:]:
                new_keys[table, old[:width]] = new[:width]
    if not new_keys:
        return after
    moved = [value for value in assumed(before) if (value.table, value.key) in new_keys]
    return with_marks(after, [*assumed(after), *(one._replace(key=new_keys[one.table, one.key]) for one in moved)])


def mark(tables: Tables, before: Tables | None = None, but: Callable[[Value], bool] = lambda value: False) -> Tables:
    """Marks each number that `before` did not hold, but for defaults, coordinates and those that `but` picks."""
    supplied = []
    for table in TABLES:
        if table in _NEVER_ASSUMED or (before and before[table] == tables[table]):
            continue
        known = set(values_in(before, table)) if before else set()
        for value in values_in(tables, table):
            is_trivial = value.number == value.field.default or value.field.name == "format_version"
            if value not in known and not is_trivial and not but(value):
                supplied.append(value)
    return without_ended(with_marks(tables, [*assumed(tables), *supplied]))


def confirm(tables: Tables, values: Iterable[Value]) -> Tables:
    confirmed = set(values)
    return with_marks(tables, (value for value in assumed(tables) if value not in confirmed))


def with_numbers(tables: Tables, numbers: Mapping[Value, float | None]) -> Tables:
    """Puts other numbers in the place of these values."""
    new_cells: dict[str, dict[Row, dict[str, float | None]]] = {}  # by table, key and column
    for value, number in numbers.items():
        new_cells.setdefault(value.table, {}).setdefault(value.key, {})[value.column] = number
    for table, by_key in new_cells.items():
        rows = records(tables, table)
        for row in rows:
            row.update(by_key.get(tuple(row[column] for column in TABLES[table].keys), {}))
        tables = with_records(tables, table, rows)
    return tables
