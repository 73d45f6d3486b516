"""An edit as plain JSON values, so that it can be made again on other tables."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from ..catalogue import TABLES, Row, Tables
from ..edits.changes import join_only, split_only
from ..edits.references import references_to
from ..rows import Record, choices_of, records, with_records

# By table: the keys of the rows `removed`, the rows `added`, each key with its cells `changed`, and any new `order`.
# Keys and rows go by column name, so a patch stored before a column existed still applies: the column is blank.
TablePatch = dict[str, list[Any]]
Patch = dict[str, TablePatch]

# Invalid tables may repeat a key. So a row's identity is its key and the number of earlier rows with that key, which a
# stored key holds under this name.
_REPEAT = ""


def _identity(table: str, key: Record) -> Row:
    spec = TABLES[table]
    names = (key.get(column, spec.field(column).default) for column in spec.keys)
    return (*names, key.get(_REPEAT, 0))


def _stored_key(table: str, identity: Row) -> Record:
    return dict(zip((*TABLES[table].keys, _REPEAT), identity, strict=True))


def _by_identity(tables: Tables, table: str) -> dict[Row, Record]:
    earlier: Counter[Row] = Counter()
    rows = {}
    for row, record in zip(tables[table], records(tables, table), strict=True):
        key = row[: len(TABLES[table].keys)]
        rows[(*key, earlier[key])] = record
        earlier[key] += 1
    return rows


def _table_patch(old: Tables, new: Tables, table: str) -> TablePatch:
    before, after = _by_identity(old, table), _by_identity(new, table)
    kept = [identity for identity in before if identity in after]
    added = [identity for identity in after if identity not in before]
    parts: TablePatch = {
        "removed": [_stored_key(table, identity) for identity in before if identity not in after],
        "added": [after[identity] | {_REPEAT: identity[-1]} for identity in added],
        "changed": [],
    }
    for identity in kept:
        was, now = before[identity], after[identity]
        if now != was:
            cells = {column: cell for column, cell in now.items() if cell != was[column]}
            parts["changed"].append([_stored_key(table, identity), cells])
    if kept + added != list(after):
        parts["order"] = [_stored_key(table, identity) for identity in after]
    return {name: part for name, part in parts.items() if part}


def patch_between(old: Tables, new: Tables) -> Patch:
    return {table: _table_patch(old, new, table) for table in TABLES if old[table] != new[table]}


def _patched_table(tables: Tables, table: str, parts: TablePatch, known: dict[str, set[str | None]]) -> Tables:
    referring = [field for field in TABLES[table].fields if field.refers in known]

    def names_what_is_there(cells: Record) -> bool:
        return all(cells.get(field.name) in known[str(field.refers)] for field in referring)

    rows = _by_identity(tables, table)
    for key in parts.get("removed", ()):
        rows.pop(_identity(table, key), None)
    for key, cells in parts.get("changed", ()):
        if _identity(table, key) in rows and names_what_is_there(cells):
            rows[_identity(table, key)].update(cells)
    for row in filter(names_what_is_there, parts.get("added", ())):
        rows[_identity(table, row)] = row
    rank = {_identity(table, key): number for number, key in enumerate(parts.get("order", ()))}
    in_order = sorted(rows, key=lambda identity: rank.get(identity, len(rank)))
    return with_records(tables, table, (rows[identity] for identity in in_order))


def patched(tables: Tables, patch: Patch) -> Tables:
    """Leaves out whatever concerns a row or a name that these tables lack."""
    known: dict[str, set[str | None]] = {}
    for table, spec in TABLES.items():
        if spec.defines:  # with the names to be added, since sites are patched before the routes that they refer to
            added = (row[spec.columns[0]] for row in patch.get(table, {}).get("added", ()))
            known[table] = {None, *choices_of(tables, table), *added}
    for table in TABLES:
        if table in patch:
            tables = _patched_table(tables, table, patch[table], known)
            if table in known:
                known[table] = {None, *choices_of(tables, table)}
    return tables


def _records_in(parts: TablePatch) -> Iterator[Record]:
    for name, part in parts.items():
        if name == "changed":
            for key, cells in part:
                yield key
                yield cells
        else:
            yield from part


def rename_in(patch: Patch, table: str, old: str, new: str) -> None:
    for reference in references_to(table):
        for cells in _records_in(patch.get(reference.table, {})):
            if reference.holds(cells, old):
                cells[reference.field.name] = new
    for cells in _records_in(patch.get("what_ifs", {})):
        if cells.get("only"):
            cells["only"] = join_only(new if name == old else name for name in split_only(cells["only"]))


def cells_of(patch: Patch) -> set[Row] | None:
    """The cells that a patch sets, or None if it does more than that. Marks are left aside."""
    edits = {table: parts for table, parts in patch.items() if table != "assumed"}
    if not edits or any(set(parts) != {"changed"} for parts in edits.values()):
        return None
    cells_set = set()
    for table, parts in edits.items():
        for key, cells in parts["changed"]:
            cells_set |= {(table, *_identity(table, key), column) for column in cells}
    return cells_set
