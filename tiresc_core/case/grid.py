"""A long table of quantities as a wide grid: a row per town and product, a column per period and scenario."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

from .catalogue import TABLES, Row, Tables
from .rows import covering, names, resolved


@dataclass(frozen=True)
class Grid:
    rows: list[Row]  # town and product
    columns: list[Row]  # period, and scenario where the table has one
    values: list[list[float | None]]


def to_grid(tables: Tables, table: str) -> Grid:
    """Every town is offered, with those that are in the table first."""
    spec = TABLES[table]
    towns = dict.fromkeys((*names(tables, table), *names(tables, "places")))
    rows = list(product(towns, names(tables, str(spec.fields[1].refers))))
    columns = list(product(*(names(tables, str(field.refers)) for field in spec.spread)))
    cells = {cell: row[-1] for cell, row in resolved(tables, table).items()}
    return Grid(rows, columns, [[cells.get(row + column) for column in columns] for row in rows])


def set_cells(tables: Tables, table: str, changes: Mapping[Row, float | None]) -> Tables:
    """Each changed cell gets a row of its own, so that a row for all periods still serves the others."""
    rows = [row for row in tables[table] if row[:-1] not in changes or changes[row[:-1]] is not None]
    rows = [(*row[:-1], changes.get(row[:-1], row[-1])) for row in rows]
    present, covered = {row[:-1] for row in rows}, covering({**tables, table: tuple(rows)}, table)
    for cell, value in changes.items():
        if cell not in present and (value is not None or cell in covered):
            rows.append((*cell, value or 0.0))
    return {**tables, table: tuple(rows)}
