"""Changing an input by a percentage, as in "freight +20%"."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from ...errors import CaseError
from ..catalogue import SETTINGS, TABLES, Field, Tables
from ..rows import Record, choices_of, column_by_name, covering, records, settings_in, with_column, with_records
from ..spelling import match, suggestion


@dataclass(frozen=True)
class Input:
    """Columns, or settings, that move together."""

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
        "Freight",
        *(f"tires.{leg}_freight" for leg in ("supply", "delivery", "return", "pickup")),
        "materials.freight",
    ),
    "opening_cost": _input("Opening costs", "facilities.fixed_cost"),
    "backorder_cost": _input("Backorder costs", "tires.backorder_cost"),
    "tire_demand": _input("Tire demand", "tire_demand.quantity"),
    "material_demand": _input("Material demand", "material_demand.quantity"),
    "used_tires": _input("Used tires", "used_tires.quantity", "tires.used_nationwide"),
    "factory_capacity": _input("Factory capacity", "capacities.capacity", role="factory"),
    "recycling_capacity": _input("Recycler capacity", "capacities.capacity", "facilities.intake_max", role="recycling"),
    "running_cost": _input("Running costs of sites", "facilities.running_cost"),
    "pickup_cost": _input("Pick-up costs", "tires.pickup_cost"),
    "treatment_cost": _input("Treatment costs", "routes.cost"),
    "targets": _input("Legal minimums", "obligations.at_least"),
    "fines": _input("Fines", "obligations.fine"),
    "budgets": _input("Budgets", "periods.budget"),
    "discounting": _input("Discount rate", "settings.discount_rate"),
    "carbon_prices": _input("Carbon price and credit", "settings.carbon_price", "settings.carbon_credit"),
    "return_reach": _input("Reach of returns", "settings.max_return_km", "settings.half_return_km"),
}
INPUTS = MAIN_INPUTS | {
    f"{table.name}.{field.name}": _input(f"{table.label}: {field.label.lower()}", f"{table.name}.{field.name}")
    for table in TABLES.values()
    for field in table.fields
    if field.kind == "number" and not field.key and field.name != "probability"
    if table.name not in ("places", "goals", "assumed")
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


def _moved(value: float | None, field: Field, percent: float) -> float | None:
    """A blank factor or share stands for its default. A share stops at 1."""
    if value is None and not (field.default and percent):
        return None
    moved = times(float(field.default or 0) if value is None else value, percent)
    return min(moved, 1.0) if field.high == 1 else moved


def selectable_keys(target: Input) -> list[str]:
    """The key columns that all of an input's tables share, by which a part of it can be picked."""
    first, *others = (TABLES[table].keys for table, _ in target.columns)
    return [key for key in first if key not in ("setting", "beta") and all(key in keys for keys in others)]


def choices_for(tables: Tables, target: Input, key: str) -> tuple[str, ...]:
    table = target.columns[0][0]
    found = choices_of(tables, TABLES[table].field(key).refers or table)
    roles = column_by_name(tables, "facilities", "role")
    return tuple(name for name in found if not (key == "facility" and target.role) or roles[name] == target.role)


def _split(tables: Tables, table: str, only: Mapping[str, Collection[str]]) -> list[Record]:
    """The rows. Where a selection cuts through a row for all periods or scenarios, each cell picked gets its own."""
    spec, rows = TABLES[table], records(tables, table)
    cut = [field.name for field in spec.spread if field.name in only]
    for cell, (number, *_) in covering(tables, table).items() if cut else ():
        own = rows[number] | dict(zip(spec.keys, cell, strict=True))
        if any(rows[number][key] is None for key in cut) and _is_picked(own, only):
            rows.append(own)
    return rows


def _is_picked(row: Record, only: Mapping[str, Collection[str]]) -> bool:
    return all(row[key] in chosen for key, chosen in only.items())


def scale(tables: Tables, target: Input, percent: float, only: Mapping[str, Collection[str]] | None = None) -> Tables:
    """Scales an input. `only` keeps the change to some names, by key column."""
    if not (math.isfinite(percent) and percent >= -100):
        raise CaseError(f"{target.label} cannot change by {percent:g}%; enter a finite percentage of −100 or more")
    only = {key: chosen for key, chosen in (only or {}).items() if chosen}
    if target.role:
        sites = {name for name, role, *_ in tables["facilities"] if role == target.role}
        only["facility"] = sites.intersection(only.get("facility", sites))
    for table, column in target.columns:
        if table == "settings":
            value = _moved(settings_in(tables).by_name()[column], SETTINGS[column], percent)
            tables = with_column(tables, table, "value", {column: value})
            continue
        rows, field = _split(tables, table, only), TABLES[table].field(column)
        for row in rows:
            if _is_picked(row, only):
                row[column] = _moved(row[column], field, percent)
        tables = with_records(tables, table, rows)
    return tables


def inputs_in_use(tables: Tables) -> list[str]:
    """The inputs that a percentage would change."""

    def has_values(target: Input, table: str, column: str) -> bool:
        if table == "settings":
            return bool(settings_in(tables).by_name()[column])
        at, roles = TABLES[table].columns.index(column), column_by_name(tables, "facilities", "role")
        return any(row[at] and (not target.role or roles.get(row[0]) == target.role) for row in tables[table])

    return [name for name, target in INPUTS.items() if any(has_values(target, *column) for column in target.columns)]
