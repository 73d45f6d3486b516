"""Marks on the numbers that TireSC supplied, until the planner edits or confirms them.

A mark is a row of the table `assumed`, which repeats the number. It ends once the cell holds another, so an edit ends
it wherever that is made, in a spreadsheet too.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from .catalogue import SETTINGS, TABLES, Field, Row, Tables
from .rows import covering
from .spelling import fold

_LONGEST_LABEL = 900
_NO_GUESS = ("places", "assumed")  # coordinates are looked up


class Value(NamedTuple):
    """One number of a case. A setting is in the column `value`, with its name for a key."""

    table: str
    key: Row
    column: str
    number: float

    @property
    def field(self) -> Field:
        return SETTINGS[self.key[0]] if self.table == "settings" else TABLES[self.table].field(self.column)


def row_label(key: Row) -> str:
    parts = ("" if name is None else f"{name:g}" if isinstance(name, float) else str(name) for name in key)
    return " / ".join(parts).rstrip("/ ")[:_LONGEST_LABEL].strip() or "/"


def _mark(value: Value) -> Row:
    return value.table, " ".join(row_label(value.key).split()), value.column, value.number


def _address(mark: Row) -> tuple[str, ...]:
    return tuple(fold(str(part)) for part in mark[:3])


def values_in(tables: Tables, table: str) -> Iterator[Value]:
    """A table's numbers, but for those of rows that other rows override everywhere."""
    spec, rows = TABLES[table], tables[table]
    width = len(spec.keys)
    for index in sorted({covers[0] for covers in covering(tables, table).values()}):
        for column, cell in zip(spec.columns[width:], rows[index][width:], strict=True):
            if isinstance(cell, int | float):
                yield Value(table, rows[index][:width], column, float(cell))


def assumed(tables: Tables) -> list[Value]:
    """The numbers that are still to be confirmed."""
    supplied = {_address(mark): mark[3] for mark in tables["assumed"]}
    marked = {table for table, _, _ in supplied}
    return [
        value
        for table in TABLES
        if fold(table) in marked
        for value in values_in(tables, table)
        if math.isclose(value.number, supplied.get(_address(_mark(value)), math.nan), rel_tol=1e-9)
    ]


def with_marks(tables: Tables, values: Iterable[Value]) -> Tables:
    """Marks these values, and no others."""
    marks = {_address(mark): mark for mark in map(_mark, values)}
    return {**tables, "assumed": tuple(marks.values())}


def without_ended(tables: Tables) -> Tables:
    return with_marks(tables, assumed(tables)) if tables["assumed"] else tables


def mark(tables: Tables, before: Tables | None = None, but: Callable[[Value], bool] = lambda value: False) -> Tables:
    """Marks each number that `before` did not hold, but for defaults, coordinates and those that `but` picks."""
    changed = [name for name in TABLES if name not in _NO_GUESS and not (before and before[name] == tables[name])]
    known = {value for name in changed for value in values_in(before, name)} if before else set()
    supplied = (
        value
        for name in changed
        for value in values_in(tables, name)
        if value not in known and value.number != value.field.default and value.field.name != "format_version"
    )
    return without_ended(with_marks(tables, [*assumed(tables), *(value for value in supplied if not but(value))]))


def confirm(tables: Tables, values: Iterable[Value]) -> Tables:
    confirmed = set(values)
    return with_marks(tables, (value for value in assumed(tables) if value not in confirmed))


def with_numbers(tables: Tables, numbers: Mapping[Value, float | None]) -> Tables:
    """Puts other numbers in the place of these values."""
    cells = {value[:3]: number for value, number in numbers.items()}
    for table in {value.table for value in numbers}:
        spec = TABLES[table]
        rows = (
            tuple(cells.get((table, row[: len(spec.keys)], c), cell) for c, cell in zip(spec.columns, row, strict=True))
            for row in tables[table]
        )
        tables = {**tables, table: tuple(rows)}
    return tables
