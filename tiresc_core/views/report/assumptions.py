"""The tables of a case that the report prints: all but the long ones."""

from collections.abc import Iterator
from typing import Any

from ...case.case import tables_of
from ...case.catalogue import SETTINGS, TABLES, Field
from ...case.rows import records
from ...plan.plan import Plan
from ...plan.tables import ALWAYS_RUNS
from ...words import exact

_PRINTED = (
    "periods", "scenarios", "goals", "facilities", "tires", "materials", "routes", "obligations", "site_limits",
    "crm_options", "beta_response",
)  # fmt: skip
_MOST_COLUMNS = 9  # that fit the page; a wider table is printed in parts


def _heading(field: Field, currency: str) -> str:
    return f"{field.label} ({field.unit_in(currency)})" if field.unit else field.label


def _cell(row: dict[str, Any], field: Field) -> str:
    if field.name == "status" and row.get("role") == "factory":
        return ALWAYS_RUNS
    return "" if row[field.name] is None else exact(row[field.name])


def assumptions(plan: Plan) -> Iterator[dict[str, Any]]:
    currency, tables = plan.case.currency, tables_of(plan.case)
    settings = [
        [field.label, exact(value), field.unit_in(currency)]
        for name, value in tables["settings"]
        if name not in ("format_version", "name") and ((field := SETTINGS[name]).since == 1 or value != field.default)
    ]
    yield {"title": "Settings", "header": ["Setting", "Value", "Unit"], "rows": settings}
    for table in _PRINTED:
        rows = records(tables, table)
        used = [field for field in TABLES[table].fields if any(row[field.name] is not None for row in rows)]
        keys, others = [field for field in used if field.key], [field for field in used if not field.key]
        parts = -(-len(others) // (_MOST_COLUMNS - len(keys)))
        for part in range(parts):
            fields = keys + others[len(others) * part // parts : len(others) * (part + 1) // parts]
            yield {
                "title": TABLES[table].label + ", continued" * bool(part),
                "header": [_heading(field, currency) for field in fields],
                "rows": [[_cell(row, field) for field in fields] for row in rows],
            }
