"""Changing an input in some or all of its rows, as in "freight +20%"."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

from ...errors import CaseError
from ..catalogue import SETTINGS, TABLES, Field, Tables
from ..marks import carry_marks
from ..rows import Record, choices_of, column_by_name, covering, records, settings_in, with_records, with_settings
from ..spelling import match, suggestion
from .by_mass import tidy

RowTest = Callable[[str, Record], bool]  # given a table's name and one of its rows
CellChange = Callable[[Any, Field], Any]  # from a cell's old value to its new one


@dataclass(frozen=True)
class Input:
    """Columns, or settings, that move together."""

    label: str
    columns: tuple[tuple[str, str], ...]  # table and column, or "settings" and a setting
    role: str | None = None  # only the rows of sites with this role


def input_of(label: str, *dotted: str, role: str | None = None) -> Input:
    """Each column is written as table.column."""
    parts = (name.split(".") for name in dotted)
    return Input(label, tuple((table, column) for table, column in parts), role)


def field_of(table: str, column: str) -> Field:
    return SETTINGS[column] if table == "settings" else TABLES[table].field(column)


FREIGHT_RATES = {  # by flow
    "supply": "tires.supply_freight",
    "delivery": "tires.delivery_freight",
    "haul": "tires.return_freight",
    "collection": "tires.pickup_freight",
    "sales": "materials.freight",
}
PERCENT = Field("percent", "Change", "A percentage.", low=-100)
MAIN_INPUTS = {
    "tire_price": input_of("Tire prices", "tires.price"),
    "material_price": input_of("Material prices", "materials.price"),
    "production_cost": input_of("Production costs", "tires.production_cost"),
    "recycling_cost": input_of("Recycling costs", "materials.recycling_cost"),
    "freight": input_of("Freight", *FREIGHT_RATES.values(), "tariffs.per_tonne"),
    "opening_cost": input_of("Opening costs", "facilities.fixed_cost"),
    "backorder_cost": input_of("Backorder costs", "tires.backorder_cost"),
    "tire_demand": input_of("Tire demand", "tire_demand.quantity"),
    "material_demand": input_of("Material demand", "material_demand.quantity"),
    "used_tires": input_of("Used tires", "used_tires.quantity", "tires.used_nationwide"),
    "factory_capacity": input_of("Factory capacity", "capacities.capacity", role="factory"),
    "recycling_capacity": input_of(
        "Recycler capacity", "capacities.capacity", "facilities.intake_max", role="recycling"
    ),
    "running_cost": input_of("Running costs of sites", "facilities.running_cost"),
    "pickup_cost": input_of("Pick-up costs", "tires.pickup_cost"),
    "treatment_cost": input_of("Treatment costs", "routes.cost"),
    "targets": input_of("Legal minimums", "obligations.at_least"),
    "fines": input_of("Fines", "obligations.fine"),
    "budgets": input_of("Budgets", "periods.budget"),
    "discounting": input_of("Discount rate", "settings.discount_rate"),
    "carbon_prices": input_of("Carbon price and credit", "settings.carbon_price", "settings.carbon_credit"),
    "return_reach": input_of("Reach of returns", "settings.max_return_km", "settings.half_return_km"),
    "handling_cost": input_of("Handling costs", "facilities.forward_handling", "facilities.return_handling"),
    "closing_cost": input_of("Closing costs", "facilities.closing_cost"),
    "scheme_fee": input_of("Scheme fees", "tires.scheme_fee"),
}
NOT_PLANNED_WITH = ("assumed", "shipments", "what_ifs")  # the tables that change no plan


def column_inputs(is_wanted: Callable[[str, Field], bool]) -> dict[str, Input]:
    """An input named table.column for each wanted column that is no key and can change a plan."""
    inputs = {}
    for table in TABLES.values():
        if table.name == "settings" or table.name in NOT_PLANNED_WITH:
            continue
        for field in table.fields:
            if not field.key and is_wanted(table.name, field):
                name = f"{table.name}.{field.name}"
                inputs[name] = input_of(f"{table.label}: {field.label.lower()}", name)
    return inputs


def _is_scalable(table: str, field: Field) -> bool:
    return field.kind == "number" and table not in ("places", "goals") and field.name != "probability"


INPUTS = MAIN_INPUTS | column_inputs(_is_scalable)
# A cost or a freight rate may be named without its table. Where two tables have the column, it is the later one's.
BARE_COLUMNS = {name.split(".")[1]: name for name in INPUTS if "." in name and name.endswith(("_cost", "_freight"))}


def find_input(name: str) -> Input:
    if found := match(name, INPUTS):
        return INPUTS[found]
    if column := match(name, BARE_COLUMNS):
        return INPUTS[BARE_COLUMNS[column]]
    otherwise = f"use table.column, or one of {', '.join(MAIN_INPUTS)}"
    raise CaseError(f"no input '{name}'; {suggestion(name, INPUTS, otherwise)}")


def times(value: float, percent: float) -> float:
    """Rounded, so that 0.1 + 10% is 0.11 and not 0.11000000000000001."""
    return tidy(value * (1 + percent / 100)) if percent else value


def by_percent(label: str, percent: float) -> CellChange:
    """A blank factor or share stands for its default, and any other blank stays. A share stops at 1."""
    if not (math.isfinite(percent) and percent >= -100):
        raise CaseError(f"{label} cannot change by {percent:g}%; enter a finite percentage of −100 or more")

    def change(value: float | None, field: Field) -> float | None:
        if value is None:
            if not field.default or not percent:
                return None
            value = float(field.default)
        moved = times(value, percent)
        return min(moved, 1.0) if field.high == 1 else moved

    return change


def selectable_keys(tables: Tables, target: Input) -> list[str]:
    """The key columns by which a part of an input can be picked: those that all of its tables have."""
    first, *others = (table for table, _ in target.columns)
    keys = [key for key in TABLES[first].keys if key not in ("setting", "beta")]
    for table in others:
        if tables[table]:
            keys = [key for key in keys if key in TABLES[table].keys]
    return keys


def choices_for(tables: Tables, target: Input, key: str) -> tuple[str, ...]:
    """The names that a key column of an input can hold."""
    table = target.columns[0][0]
    refers = TABLES[table].field(key).refers
    if refers:
        found = choices_of(tables, refers)
    else:
        found = tuple(dict.fromkeys(row[key] for row in records(tables, table) if row[key] is not None))
    if key == "facility" and target.role:
        roles = column_by_name(tables, "facilities", "role")
        return tuple(site for site in found if roles[site] == target.role)
    return found


def _rows_and_picked(tables: Tables, table: str, is_picked: RowTest) -> tuple[list[Record], list[Record]]:
    """All rows, and those among them that are picked.

    Where the choice cuts through a row for all periods or scenarios, each cell picked gets a row of its own.
    """
    spec, rows = TABLES[table], records(tables, table)
    picked, cut_through = [], set()
    for index, row in enumerate(rows):
        if is_picked(table, row):
            picked.append(row)
        elif any(row[field.name] is None for field in spec.spread):
            cut_through.add(index)
    if not cut_through:
        return rows, picked
    for key, (index, *_) in covering(tables, table).items():
        if index in cut_through:
            own_row = rows[index] | dict(zip(spec.keys, key, strict=True))
            if is_picked(table, own_row):
                rows.append(own_row)
                picked.append(own_row)
    return rows, picked


def change_cells(tables: Tables, target: Input, change: CellChange, is_picked: RowTest) -> tuple[Tables, int]:
    """Changes an input in the rows picked. Also returns how many cells those were."""
    roles = column_by_name(tables, "facilities", "role")

    def is_changed(table: str, row: Record) -> bool:
        has_role = target.role is None or roles.get(row["facility"]) == target.role
        return has_role and is_picked(table, row)

    cells = 0
    for table, column in target.columns:
        field = field_of(table, column)
        if table == "settings":
            if is_changed(table, {"setting": column}):
                old = settings_in(tables).by_name()[column]
                tables = with_settings(tables, {column: change(old, field)})
                cells += 1
            continue
        rows, picked = _rows_and_picked(tables, table, is_changed)
        for row in picked:
            row[column] = change(row[column], field)
            if target.role and column == "intake_max" and row[column] is not None and row["intake_min"]:
                row["intake_min"] = min(row["intake_min"], row[column])  # a shrunken plant must still be able to run
        tables = with_records(tables, table, rows)
        cells += len(picked)
    return tables, cells


def scale(tables: Tables, target: Input, percent: float, only: Mapping[str, Collection[str]] | None = None) -> Tables:
    """`only` keeps the change to some names, by key column. A percentage of an assumed value is still assumed."""
    wanted = {key: chosen for key, chosen in (only or {}).items() if chosen}

    def is_picked(_: str, row: Record) -> bool:
        return all(row.get(key) in chosen for key, chosen in wanted.items())

    scaled, _ = change_cells(tables, target, by_percent(target.label, percent), is_picked)
    return carry_marks(tables, scaled)


def _has_values(tables: Tables, target: Input, table: str, column: str) -> bool:
    if table == "settings":
        return bool(settings_in(tables).by_name()[column])
    position = TABLES[table].columns.index(column)
    rows = tables[table]
    if target.role:
        roles = column_by_name(tables, "facilities", "role")
        rows = tuple(row for row in rows if roles.get(row[0]) == target.role)
    return any(row[position] for row in rows)


def inputs_in_use(tables: Tables) -> list[str]:
    """The inputs that a percentage would change. The group of scheme fees counts only where the plan pays them."""
    in_use = []
    for name, target in INPUTS.items():
        if name == "scheme_fee" and settings_in(tables).compliance != "scheme":
            continue
        if any(_has_values(tables, target, table, column) for table, column in target.columns):
            in_use.append(name)
    return in_use
