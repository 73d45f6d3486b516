"""Changing an input by a percentage, as in "freight +20%"."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from ..errors import CaseError
from .catalogue import TABLES, Field, Tables
from .rows import Record, names, records, resolved, with_records
from .spelling import match, suggestion


@dataclass(frozen=True)
class Input:
    """Columns that move together."""

    label: str
    columns: tuple[tuple[str, str], ...]
    role: str | None = None  # only the rows of sites with this role


def _input(label: str, *columns: str, role: str | None = None) -> Input:
    return Input(label, tuple((column.split(".")[0], column.split(".")[1]) for column in columns), role)


PERCENT = Field("percent", "Change", "A percentage.", low=-100)
MAIN_INPUTS = {
    "tire_price": _input("Tire prices", "tires.price"),
    "material_price": _input("Material prices", "materials.price"),
    "production_cost": _input("Production costs", "tires.production_cost"),
    "recycling_cost": _input("Recycling costs", "materials.recycling_cost"),
    "freight": _input(
        "Freight", "tires.supply_freight", "tires.delivery_freight", "tires.return_freight", "materials.freight"
    ),
    "opening_cost": _input("Opening costs", "facilities.fixed_cost"),
    "backorder_cost": _input("Backorder costs", "tires.backorder_cost"),
    "tire_demand": _input("Tire demand", "tire_demand.quantity"),
    "material_demand": _input("Material demand", "material_demand.quantity"),
    "used_tires": _input("Used tires", "used_tires.quantity", "tires.used_nationwide"),
    "factory_capacity": _input("Factory capacity", "capacities.capacity", role="factory"),
    "recycling_capacity": _input("Recycler capacity", "capacities.capacity", role="recycling"),
}
INPUTS = MAIN_INPUTS | {
    f"{table.name}.{field.name}": _input(f"{table.label}: {field.label.lower()}", f"{table.name}.{field.name}")
    for table in TABLES.values()
    for field in table.fields
    if field.kind == "number" and table.name not in ("scenarios", "places", "goals", "assumed")
}
_BARE_COLUMNS = {name.split(".")[1]: name for name in INPUTS if name.endswith(("_cost", "_freight")) and "." in name}


def find_input(name: str) -> Input:
    found = match(name, INPUTS) or _BARE_COLUMNS.get(match(name, _BARE_COLUMNS) or "")
    if found is None:
        otherwise = f"use table.column, or one of {', '.join(MAIN_INPUTS)}"
        raise CaseError(f"no input '{name}'; {suggestion(name, INPUTS, otherwise)}")
    return INPUTS[found]


def times(value: float, percent: float) -> float:
    """Rounded to 12 digits, so that 0.1 + 10% is 0.11 and not 0.11000000000000001."""
    return float(f"{value * (1 + percent / 100):.12g}") if percent else value


def selectable_keys(target: Input) -> list[str]:
    """The key columns that all of an input's tables share, by which a part of it can be picked."""
    first, *others = (TABLES[table].keys for table, _ in target.columns)
    return [key for key in first if all(key in keys for keys in others)]


def choices_for(tables: Tables, target: Input, key: str) -> tuple[str, ...]:
    table = target.columns[0][0]
    return names(tables, TABLES[table].field(key).refers or table)


def _spelled_out(tables: Tables, table: str, only: Mapping[str, Collection[str]]) -> list[Record]:
    """The rows. Where a selection cuts through a row for all periods or scenarios, each cell gets its own row."""
    spec = TABLES[table]
    rows = records(tables, table)
    if not any(field.name in only and row[field.name] is None for field in spec.spread for row in rows):
        return rows
    cells = resolved(tables, table).items()
    return [dict(zip(spec.columns, (*cell, *row[len(cell) :]), strict=True)) for cell, row in cells]


def scale(tables: Tables, target: Input, percent: float, only: Mapping[str, Collection[str]] | None = None) -> Tables:
    """Scales an input. `only` keeps the change to some names, by key column."""
    if not (math.isfinite(percent) and percent >= -100):
        raise CaseError(f"{target.label} cannot change by {percent:g}%; enter a finite percentage of −100 or more")
    only = {key: chosen for key, chosen in (only or {}).items() if chosen}
    if target.role:
        sites = {name for name, role, *_ in tables["facilities"] if role == target.role}
        only["facility"] = sites.intersection(only.get("facility", sites))
    for table, column in target.columns:
        rows = _spelled_out(tables, table, only)
        for row in rows:
            if row[column] is not None and all(row[key] in chosen for key, chosen in only.items()):
                row[column] = times(row[column], percent)
        tables = with_records(tables, table, rows)
    return tables
