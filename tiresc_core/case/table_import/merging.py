"""A planner's rows among those that the case has: they replace the table, or they update it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from graphlib import TopologicalSorter

from ..catalogue import RECYCLING, TABLES, Row, Table, Tables
from ..checks.parse import RawTable
from ..edits.by_mass import tidy
from ..files.cells import text_of
from ..files.shapes.sheets import NumberedRow, referred_tables
from ..rows import names
from ..spelling import fold

_OF_THE_CASE = 0  # the number of a row that is not the planner's


def entries_of(raw: RawTable) -> list[NumberedRow]:
    return list(zip(raw.numbers or (), raw.rows, raw.under or [""] * len(raw.rows), strict=True))


def with_entries(raw: RawTable, entries: Iterable[NumberedRow]) -> RawTable:
    numbers, rows, under = tuple(zip(*entries, strict=True)) or ((), (), ())
    return replace(raw, rows=rows, numbers=numbers, under=under)


def key_of(spec: Table, row: Row, columns: Iterable[str]) -> tuple[str, ...]:
    """Equal for rows that name the same things in these columns, however they spell them."""
    key = []
    for column in columns:
        text = text_of(row[spec.columns.index(column)])
        key.append(fold(text or text_of(spec.field(column).default)))
    return tuple(key)


def _overlaid(spec: Table, base: Row, row: Row, columns: set[str]) -> Row:
    cells = zip(spec.columns, row, base, strict=True)
    return tuple(new if column in columns else old for column, new, old in cells)


def updated(spec: Table, old: tuple[Row, ...], raw: RawTable, columns: set[str]) -> RawTable:
    """A planner's row sets its `columns` in every old row that has its names. Any other is added at the end."""
    keys = [column for column in spec.keys if column in columns]
    old_indices: dict[tuple[str, ...], list[int]] = {}
    for index, row in enumerate(old):
        old_indices.setdefault(key_of(spec, row, keys), []).append(index)
    # A row for a new period takes the columns that it lacks from another period's row.
    lasting = [column for column in keys if spec.field(column) not in spec.spread]
    siblings = {key_of(spec, row, lasting): row for row in reversed(old)}

    changed: dict[int, list[NumberedRow]] = {}
    added = []
    for number, row, under in entries_of(raw):
        indices = old_indices.get(key_of(spec, row, keys), [])
        for index in indices:
            changed.setdefault(index, []).append((number, _overlaid(spec, old[index], row, columns), under))
        if not indices:
            sibling = siblings.get(key_of(spec, row, lasting), row)
            added.append((number, _overlaid(spec, sibling, row, columns | set(spec.keys)), under))
    entries = []
    for index, row in enumerate(old):
        entries += changed.get(index, [(_OF_THE_CASE, row, "")])
    return with_entries(raw, [*entries, *added])


def replaced(spec: Table, old: tuple[Row, ...], raw: RawTable, scope: Mapping[str, set[str]]) -> RawTable:
    """A table for one tire, say, replaces only that tire's rows."""

    def is_in_scope(row: Row) -> bool:
        return all(row[spec.columns.index(column)] in within for column, within in scope.items())

    kept = [(_OF_THE_CASE, row, "") for row in old if not is_in_scope(row)]
    return with_entries(raw, [*kept, *entries_of(raw)])


def without_orphans(tables: Tables, table: str, rows: Iterable[Row]) -> Tables:
    """Drops the rows of other tables that need a name which `rows` no longer have, and so on down the references."""
    left = {fold(text_of(row[0])) for row in rows}
    gone = {table: {name for name in names(tables, table) if fold(name) not in left} - {RECYCLING}}
    tables = dict(tables)
    for user in TopologicalSorter({name: referred_tables(name) for name in TABLES}).static_order():
        before = set(names(tables, user))
        for position, field in enumerate(TABLES[user].fields):
            lost = gone.get(field.refers or "")
            if lost and (field.key or field.required):
                tables[user] = tuple(row for row in tables[user] if row[position] not in lost)
        if user != table:
            gone[user] = before - set(names(tables, user)) - {RECYCLING}
    return tables


def shipments_added_up(raw: RawTable) -> RawTable:
    """A ledger has a row for each load. A lane's freight is known only if that of all its loads is."""
    width = len(TABLES["shipments"].keys)
    lanes: dict[Row, NumberedRow] = {}
    for number, row, _ in entries_of(raw):
        key, (quantity, paid) = row[:width], row[width:]
        if key in lanes:
            number, (*_, earlier_quantity, earlier_paid), _ = lanes[key]
            quantity = tidy(quantity + earlier_quantity)
            paid = None if paid is None or earlier_paid is None else tidy(paid + earlier_paid)
        lanes[key] = number, (*key, quantity, paid), ""
    return with_entries(raw, lanes.values())
