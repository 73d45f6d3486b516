"""A long table of quantities as a wide grid: a row per town and product, a column per period and scenario."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import product

from ..catalogue import TABLES, Row, Tables
from ..rows import covering, names, resolved


@dataclass(frozen=True)
class Grid:
    rows: list[Row]  # town and product
    columns: list[Row]  # period, and scenario where the table has one; None stands for all of them
    values: list[list[float | None]]


def unused_axes(tables: Tables, table: str) -> list[str]:
    """Of period and scenario, those that no row names, so that one column can stand for all."""
    spec, unused = TABLES[table], []
    for field in spec.spread:
        position = spec.columns.index(field.name)
        if all(row[position] is None for row in tables[table]):
            unused.append(field.name)
    return unused


def _first_of(tables: Tables, table: str, column: Row) -> Row:
    """The first period and scenario of those that a column of the grid stands for."""
    first = []
    for name, field in zip(column, TABLES[table].spread, strict=True):
        first.append(name or next(iter(names(tables, str(field.refers))), None))
    return tuple(first)


def to_grid(tables: Tables, table: str, merged: Collection[str] = ()) -> Grid:
    """Every town is offered, with those that are in the table first. `merged` holds unused axes."""
    spec = TABLES[table]
    towns = dict.fromkeys((*names(tables, table), *names(tables, "places")))
    products = names(tables, str(spec.fields[1].refers))
    axes = [(None,) if field.name in merged else names(tables, str(field.refers)) for field in spec.spread]
    rows, columns = list(product(towns, products)), list(product(*axes))
    quantities = {key: row[-1] for key, row in resolved(tables, table).items()}
    shown = [_first_of(tables, table, column) for column in columns]
    return Grid(rows, columns, [[quantities.get(row + column) for column in shown] for row in rows])


def set_cells(tables: Tables, table: str, changes: Mapping[Row, float | None]) -> Tables:
    """Each changed cell gets a row of its own, so that a row for all periods still serves the others.

    A cell that is cleared loses its row. Where a wider row would then cover it, it gets a row with 0.
    """
    rows = []
    for row in tables[table]:
        key = row[:-1]
        if key not in changes:
            rows.append(row)
        elif changes[key] is not None:
            rows.append((*key, changes[key]))
    has_own_row = {row[:-1] for row in rows}
    covered = covering({**tables, table: tuple(rows)}, table)
    for key, quantity in changes.items():
        if key in has_own_row:
            continue
        if quantity is not None:
            rows.append((*key, quantity))
        elif key[:2] + _first_of(tables, table, key[2:]) in covered:
            rows.append((*key, 0.0))
    return {**tables, table: tuple(rows)}
