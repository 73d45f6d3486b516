"""An edit as plain JSON values, so that it can be made again on other tables."""

from collections import Counter
from typing import Any

from ..catalogue import TABLES, Row, Tables
from ..edits.editing import uses
from ..rows import Record, choices_of, records, with_records

# By table: the keys of the rows `removed`, the rows `added`, each key with its cells `changed`, and any new `order`.
# Keys and rows go by column name, so that a later release can add columns.
Patch = dict[str, dict[str, list[Any]]]


def _identity(table: str, key: Record) -> Row:
    spec = TABLES[table]
    return (*(key.get(column, spec.field(column).default) for column in spec.keys), key.get("", 0))


def _key(table: str, identity: Row) -> Record:
    return dict(zip((*TABLES[table].keys, ""), identity, strict=True))


def _by_key(tables: Tables, table: str) -> dict[Row, Record]:
    """Invalid tables may repeat a key, so each comes with the number of its earlier rows."""
    seen: Counter[Row] = Counter()
    rows, width = {}, len(TABLES[table].keys)
    for row, record in zip(tables[table], records(tables, table), strict=True):
        rows[(*row[:width], seen[row[:width]])] = record
        seen[row[:width]] += 1
    return rows


def patch_between(old: Tables, new: Tables) -> Patch:
    patch = {}
    for table in (name for name in TABLES if old[name] != new[name]):
        before, after = _by_key(old, table), _by_key(new, table)
        kept, added = [key for key in before if key in after], [key for key in after if key not in before]
        parts: dict[str, list[Any]] = {
            "removed": [_key(table, key) for key in before if key not in after],
            "added": [after[key] | {"": key[-1]} for key in added],
            "changed": [
                [_key(table, key), {column: cell for column, cell in after[key].items() if cell != before[key][column]}]
                for key in kept
                if after[key] != before[key]
            ],
            "order": [_key(table, key) for key in after] if kept + added != list(after) else [],
        }
        patch[table] = {name: part for name, part in parts.items() if part}
    return patch


def _patched_rows(tables: Tables, table: str, parts: dict[str, list[Any]], known: dict[str, set[str | None]]) -> Tables:
    def is_known(cells: Record) -> bool:
        return all(cells.get(f.name) in known[f.refers] for f in TABLES[table].fields if f.refers in known)

    rows = _by_key(tables, table)
    for key in parts.get("removed", ()):
        rows.pop(_identity(table, key), None)
    for key, cells in parts.get("changed", ()):
        if is_known(cells):
            rows.get(_identity(table, key), {}).update(cells)
    rows |= {_identity(table, row): row for row in parts.get("added", ()) if is_known(row)}
    rank = {_identity(table, key): number for number, key in enumerate(parts.get("order", ()))}
    return with_records(tables, table, (rows[key] for key in sorted(rows, key=lambda key: rank.get(key, len(rank)))))


def patched(tables: Tables, patch: Patch) -> Tables:
    """Leaves out whatever concerns a row or a name that these tables lack."""
    known: dict[str, set[str | None]] = {}
    for table, spec in TABLES.items():  # sites come before the routes that they refer to
        if spec.defines:
            added = (row[spec.columns[0]] for row in patch.get(table, {}).get("added", ()))
            known[table] = {None, *choices_of(tables, table), *added}
    for table in (name for name in TABLES if name in patch):
        tables = _patched_rows(tables, table, patch[table], known)
        if table in known:
            known[table] = {None, *choices_of(tables, table)}
    return tables


def rename_in(patch: Patch, table: str, old: str, new: str) -> None:
    for user, field in uses(table):
        for name, part in patch.get(user, {}).items():
            for cells in [cells for pair in part for cells in pair] if name == "changed" else part:
                if cells.get(field.name) == old:
                    cells[field.name] = new


def cells_of(patch: Patch) -> set[Row] | None:
    """The cells that a patch sets, or None if it does more than that. Marks are left aside."""
    edits = {table: parts for table, parts in patch.items() if table != "assumed"}
    if not edits or any(set(parts) != {"changed"} for parts in edits.values()):
        return None
    return {
        (table, *_identity(table, key), column)
        for table, parts in edits.items()
        for key, cells in parts["changed"]
        for column in cells
    }
