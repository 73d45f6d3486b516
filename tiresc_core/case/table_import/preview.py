"""The case as it would be with a brought table, and what that replaces."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from graphlib import TopologicalSorter

from ...errors import CaseError, Problem
from ...words import count, listing
from ..case import assemble, build_case, tables_of
from ..catalogue import RECYCLING, TABLES, Row, Table, Tables
from ..checks.parse import RawTable, parse
from ..files.cells import Sheet, text_at, text_of
from ..files.shapes.headers import heading
from ..files.shapes.layout import Choices, Layout
from ..files.shapes.sheets import SheetReader, referred_tables
from ..rows import names
from ..spelling import fold
from ..towns.locate import with_coordinates
from .matching import known_in
from .new_towns import with_towns

_ADDED_UP = ("tire_demand", "material_demand", "used_tires")  # a list of customers may have several in one town


@dataclass(frozen=True)
class Preview:
    table: str
    tables: Tables  # all of the case, afterwards
    added: tuple[Row, ...]
    changed: tuple[tuple[Row, Row], ...]  # before and after
    removed: tuple[Row, ...]
    kept: int
    new_towns: tuple[str, ...]
    also_removed: Mapping[str, int]  # the rows of other tables that go with a removed name
    warnings: tuple[Problem, ...]  # from reading the table; they stay with the case
    notes: tuple[Problem, ...]  # those, the towns that were matched, and the case's new warnings

    @property
    def summary(self) -> str:
        parts = {
            "adds": len(self.added),
            "changes": len(self.changed),
            "removes": len(self.removed),
            "keeps": self.kept,
        }
        done = listing(f"{verb} {count(number, 'row')}" for verb, number in parts.items() if number)
        text = f"In {TABLES[self.table].label}, this {done or 'changes nothing'}."
        if self.new_towns:
            text += f" It adds {count(len(self.new_towns), 'town')} to the case: {listing(self.new_towns)}."
        if self.also_removed:
            lost = (f"{count(number, 'row')} of {TABLES[table].label}" for table, number in self.also_removed.items())
            text += f" With the removed names go {listing(lost, 20)}."
        return text


def _key(spec: Table, row: Row, columns: Iterable[str]) -> tuple[str, ...]:
    cells = ((row[spec.columns.index(column)], spec.field(column)) for column in columns)
    return tuple(fold(text_of(cell) or text_of(field.default)) for cell, field in cells)


def _updated(spec: Table, old: tuple[Row, ...], raw: RawTable, brought: set[str]) -> RawTable:
    """A brought row sets its columns in every old row that has its names. Any other is added."""
    keys = [column for column in spec.keys if column in brought]
    lasting = [column for column in keys if spec.field(column) not in spec.spread]
    matching: dict[tuple[str, ...], list[int]] = {}
    for index, row in enumerate(old):
        matching.setdefault(_key(spec, row, keys), []).append(index)
    like = {_key(spec, row, lasting): row for row in reversed(old)}  # lends its other values to a new period's row
    is_brought = [column in brought for column in spec.columns]
    is_own = [column in brought or column in spec.keys for column in spec.columns]
    slots: list[list[tuple[int, Row, str]]] = [[] for _ in range(len(old) + 1)]
    for number, row, under in zip(raw.numbers or (), raw.rows, raw.under, strict=True):
        for index in matching.get(_key(spec, row, keys), [len(old)]):
            base, mask = (
                (old[index], is_brought) if index < len(old) else (like.get(_key(spec, row, lasting), row), is_own)
            )
            slots[index].append(
                (number, tuple(a if own else b for a, b, own in zip(row, base, mask, strict=True)), under)
            )
    entries = [entry for slot, row in zip(slots, old, strict=False) for entry in slot or [(0, row, "")]] + slots[-1]
    return _with_entries(raw, entries)


def _replaced(spec: Table, old: tuple[Row, ...], raw: RawTable, given: Mapping[str, str]) -> RawTable:
    """A table for one tire, say, replaces only that tire's rows."""
    scope = {spec.columns.index(column): name for column, name in given.items() if column in spec.keys}
    others = [(0, row, "") for row in old if any(row[position] != name for position, name in scope.items())]
    return _with_entries(raw, [*others, *zip(raw.numbers or (), raw.rows, raw.under, strict=True)])


def _with_entries(raw: RawTable, entries: list[tuple[int, Row, str]]) -> RawTable:
    numbers, rows, under = zip(*entries, strict=True)
    return replace(raw, rows=rows, numbers=numbers, under=under)


def _without_orphans(tables: Tables, table: str, rows: Iterable[Row]) -> Tables:
    """Drops the rows of other tables that refer to a name which the table no longer has."""
    left = {fold(text_of(row[0])) for row in rows}
    gone = {table: {name for name in names(tables, table) if fold(name) not in left and name != RECYCLING}}
    tables = dict(tables)
    refers = {name: referred_tables(name) for name in TABLES}
    for name in TopologicalSorter(refers).static_order():
        lost = [
            (p, gone[f.refers])
            for p, f in enumerate(TABLES[name].fields)
            if f.refers and gone.get(f.refers) and (f.key or f.required)
        ]
        if lost:
            before = set(names(tables, name))
            tables[name] = tuple(row for row in tables[name] if not any(row[p] in removed for p, removed in lost))
            gone[name] = before - set(names(tables, name)) - {RECYCLING}
    return tables


def _coordinates(sheet: Sheet, layout: Layout) -> dict[int, tuple[object, object]]:
    """Those that stand beside the towns of a table, by row number."""
    named = {found.column: p for p, title in enumerate(layout.titles) if (found := heading("places", title))}
    if not {"latitude", "longitude"} <= set(named):
        return {}
    north, east = named["latitude"], named["longitude"]
    rows = enumerate(sheet.rows, sheet.first_number)
    return {number: (row[north], row[east]) for number, row in rows if text_at(row, north) and text_at(row, east)}


def _added_up(table: str, raw: RawTable, notes: list[Problem]) -> RawTable:
    sums: dict[Row, tuple[int, float]] = {}
    repeated: dict[str, None] = {}
    for number, row in zip(raw.numbers or (), raw.rows, strict=True):
        first, total = sums.get(row[:-1], (number, 0.0))
        repeated |= {row[0]: None} if row[:-1] in sums else {}
        sums[row[:-1]] = first, total + row[-1]
    if repeated:
        notes.append(Problem(f"several rows for {listing(repeated)} were added up", table))
    return RawTable(tuple((*key, total) for key, (_, total) in sums.items()), tuple(n for n, _ in sums.values()))


def _faults(tables: Tables) -> tuple[set[tuple[object, ...]], set[str]]:
    """The errors and warnings that a case has already."""
    try:
        return set(), {warning.message for warning in build_case(tables).warnings}
    except CaseError as error:
        return {(problem.table, problem.column, problem.message) for problem in error.problems}, set()


def _checked(before: Tables, tables: Tables, table: str, raw: RawTable, notes: list[Problem]) -> Tables:
    """Raises the errors that the table brings. Those that the case had before do not keep it out."""
    old_errors, old_warnings = _faults(before)
    try:
        case = assemble({name: RawTable(rows) for name, rows in tables.items()} | {table: raw}, "Case")
    except CaseError as error:
        new = [p for p in error.problems if p.table == table or (p.table, p.column, p.message) not in old_errors]
        if new:
            raise CaseError(new, notes) from None
        return {**tables, table: raw.rows}
    notes += [w for w in case.warnings if w.message not in old_warnings and (w.table != "goals" or table == "goals")]
    return {**tables, table: tables_of(case)[table]}


def preview(
    tables: Tables,
    table: str,
    sheet: Sheet,
    choices: Choices | None = None,
    given: Mapping[str, str] | None = None,
    *,
    update: bool = False,
) -> Preview:
    """`given` names the tire, say, that all rows are for. With `update`, rows and columns that are not brought stay.

    Raises `CaseError` with all that is wrong, by the row numbers of the brought table.
    """
    spec, given = TABLES[table], given or {}
    optional = frozenset(spec.columns) - set(spec.keys) if update and tables[table] and spec.defines else frozenset()
    reader = SheetReader(table, sheet, known_in(tables), choices or {}, given, optional)
    raw = reader.read()
    located = (
        _coordinates(sheet, reader.layouts[0])
        if reader.layouts and "place" in spec.columns[table == "places" :]
        else {}
    )
    titles = (
        {title for layout in reader.layouts for title in layout.titles if heading("places", title)}
        if located
        else set()
    )
    notes = [warning for warning in reader.warnings if warning.value not in titles]
    if reader.errors or not raw.rows:
        raise CaseError(reader.errors or "The table has no rows under its header", notes)
    raw, places, found = with_towns(tables, table, raw, located)
    brought = {*given, *(column for layout in reader.layouts for column in layout.filled)} | {"lane"}
    raw = _updated(spec, tables[table], raw, brought) if update else _replaced(spec, tables[table], raw, given)
    after = _without_orphans(tables, table, raw.rows) if spec.defines else dict(tables)
    after["places"] += places
    parsed = parse({name: RawTable(rows) for name, rows in after.items()} | {table: raw})
    warnings = [*notes, *parsed.warnings]
    notes = [*warnings, *found]
    if errors := [p for p in parsed.errors if p.table == table or (p.table == "places" and places)]:
        raise CaseError(errors, notes)
    after["places"], raw = parsed.tables["places"], RawTable(parsed.tables[table], raw.numbers)
    if table == "places":
        after, looked_up = with_coordinates(after)
        raw, notes = replace(raw, rows=after["places"]), [*notes, *looked_up]
    after = _checked(tables, after, table, _added_up(table, raw, notes) if table in _ADDED_UP else raw, notes)
    old, new = ({_key(spec, row, spec.keys): row for row in state[table]} for state in (tables, after))
    return Preview(
        table,
        after,
        added=tuple(row for key, row in new.items() if key not in old),
        changed=tuple((old[key], row) for key, row in new.items() if old.get(key, row) != row),
        removed=tuple(row for key, row in old.items() if key not in new),
        kept=sum(old.get(key) == row for key, row in new.items()),
        new_towns=tuple(place[0] for place in places),
        also_removed={n: lost for n in TABLES if n != table and (lost := len(tables[n]) - len(after[n])) > 0},
        warnings=tuple(warnings),
        notes=tuple(notes),
    )
