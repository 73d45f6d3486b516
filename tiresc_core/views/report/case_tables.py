"""The tables of a case that the report's appendix prints: all but the long ones."""

import math
from collections.abc import Iterator
from typing import Any

from ...case.case import tables_of
from ...case.catalogue import SETTINGS, TABLES, Field
from ...case.rows import records
from ...plan.plan import Plan
from ...plan.tables import ALWAYS_RUNS
from ...words import exact
from .pieces import Grid

_PRINTED = (
    "periods", "scenarios", "goals", "facilities", "tires", "materials", "routes", "obligations", "site_limits",
    "crm_options", "beta_response", "what_ifs",
)  # fmt: skip
_MOST_COLUMNS = 9  # that fit the page; a wider table is printed in parts


def _settings(plan: Plan) -> Grid:
    """Those of the first format are always printed, and later ones only where the case changes them."""
    rows = []
    for name, value in tables_of(plan.case)["settings"]:
        field = SETTINGS[name]
        is_in_use = field.since == 1 or value != field.default
        if is_in_use and name not in ("format_version", "name"):
            rows.append([field.label, exact(value), field.unit_in(plan.case.currency)])
    return Grid(["Setting", "Value", "Unit"], rows, "Settings")


def _heading(field: Field, currency: str) -> str:
    return f"{field.label} ({field.unit_in(currency)})" if field.unit else field.label


def _cell(row: dict[str, Any], field: Field) -> str:
    if field.name == "status" and row.get("role") == "factory":
        return ALWAYS_RUNS
    return "" if row[field.name] is None else exact(row[field.name])


def _in_parts(keys: list[Field], others: list[Field]) -> Iterator[list[Field]]:
    """As few parts as fit the page, about equally wide, each with the keys first."""
    parts = math.ceil(len(others) / (_MOST_COLUMNS - len(keys)))
    for part in range(parts):
        start = len(others) * part // parts
        end = len(others) * (part + 1) // parts
        yield keys + others[start:end]


def _table(plan: Plan, table: str) -> Iterator[Grid]:
    """Without the columns that are blank throughout."""
    rows = records(tables_of(plan.case), table)
    used = [field for field in TABLES[table].fields if any(row[field.name] is not None for row in rows)]
    keys = [field for field in used if field.key]
    others = [field for field in used if not field.key]
    title = TABLES[table].label
    for fields in _in_parts(keys, others):
        header = [_heading(field, plan.case.currency) for field in fields]
        yield Grid(header, [[_cell(row, field) for field in fields] for row in rows], title)
        title = f"{TABLES[table].label}, continued"


def case_tables(plan: Plan) -> list[Grid]:
    grids = [_settings(plan)]
    for table in _PRINTED:
        grids += _table(plan, table)
    return grids
