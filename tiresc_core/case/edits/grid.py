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
    spec = TABLES[table]
    return [f.name for f in spec.spread if all(row[spec.columns.index(f.name)] is None for row in tables[table])]


def _first(tables: Tables, table: str, cell: Row) -> Row:
    """The first of the cells that a key with blanks stands for."""
    blanks = zip(cell[2:], TABLES[table].spread, strict=True)
    return cell[:2] + tuple(name or next(iter(names(tables, str(field.refers))), None) for name, field in blanks)


def to_grid(tables: Tables, table: str, merged: Collection[str] = ()) -> Grid:
    """Every town is offered, with those that are in the table first. `merged` holds unused axes."""
    spec = TABLES[table]
    towns = dict.fromkeys((*names(tables, table), *names(tables, "places")))
    rows = list(product(towns, names(tables, str(spec.fields[1].refers))))
    columns = list(product(*([None] if f.name in merged else names(tables, str(f.refers)) for f in spec.spread)))
    cells = {cell: row[-1] for cell, row in resolved(tables, table).items()}
    shown = [_first(tables, table, (None, None, *column))[2:] for column in columns]
    return Grid(rows, columns, [[cells.get(row + column) for column in shown] for row in rows])


def set_cells(tables: Tables, table: str, changes: Mapping[Row, float | None]) -> Tables:
    """Each changed cell gets a row of its own, so that a row for all periods still serves the others."""
    rows = [row for row in tables[table] if row[:-1] not in changes or changes[row[:-1]] is not None]
    rows = [(*row[:-1], changes.get(row[:-1], row[-1])) for row in rows]
    present, covered = {row[:-1] for row in rows}, covering({**tables, table: tuple(rows)}, table)
    for cell, value in changes.items():
        if cell not in present and (value is not None or _first(tables, table, cell) in covered):
            rows.append((*cell, value or 0.0))
    return {**tables, table: tuple(rows)}
