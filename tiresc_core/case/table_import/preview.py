"""The case as it would be with a planner's table, and what that replaces."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from ...errors import CaseError, Problem
from ...words import count, listing
from ..case import assemble, build_case, tables_of
from ..catalogue import TABLES, Row, Tables
from ..checks.parse import RawTable, parse
from ..edits.derived import follow_sales
from ..rows import names
from ..towns.locate import with_coordinates
from .incoming import Incoming
from .merging import key_of, replaced, shipments_added_up, updated, without_orphans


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
    lines: tuple[str, ...]  # how the table was read
    warnings: tuple[Problem, ...]  # from reading the table; they stay with the case
    followed: tuple[Problem, ...]  # what new sales did to the values that were derived from sales
    notes: tuple[Problem, ...]  # all of those, the towns that were matched, and the case's new warnings

    @property
    def summary(self) -> str:
        rows = {"adds": len(self.added), "changes": len(self.changed), "removes": len(self.removed), "keeps": self.kept}
        done = listing(f"{verb} {count(number, 'row')}" for verb, number in rows.items() if number)
        text = f"In {TABLES[self.table].label}, this {done or 'changes nothing'}."
        if self.new_towns:
            text += f" It adds {count(len(self.new_towns), 'town')} to the case: {listing(self.new_towns)}."
        if self.also_removed:
            lost = (f"{count(number, 'row')} of {TABLES[table].label}" for table, number in self.also_removed.items())
            text += f" With the removed names go {listing(lost, 20)}."
        return text


def _as_raw(tables: Tables, table: str, raw: RawTable) -> dict[str, RawTable]:
    return {name: RawTable(rows) for name, rows in tables.items()} | {table: raw}


def _identity(problem: Problem) -> tuple[object, ...]:
    """Without its row, which moves when the table changes."""
    return problem.table, problem.column, problem.message


def _checked(before: Tables, tables: Tables, table: str, raw: RawTable, notes: list[Problem]) -> Tables:
    """Raises the errors that the table brings. Those that the case had before do not keep it out."""
    old_errors, old_warnings = set(), set()
    try:
        old_warnings = {warning.message for warning in build_case(before).warnings}
    except CaseError as error:
        old_errors = set(map(_identity, error.problems))
    try:
        case = assemble(_as_raw(tables, table, raw), "Case")
    except CaseError as error:
        new = [problem for problem in error.problems if problem.table == table or _identity(problem) not in old_errors]
        if new:
            raise CaseError(new, notes) from None
        return {**tables, table: raw.rows}
    for warning in case.warnings:
        is_about_levels = warning.table == "goals" and table != "goals"  # any change of data makes them stale
        if warning.message not in old_warnings and not is_about_levels:
            notes.append(warning)
    return {**tables, table: tables_of(case)[table]}


def preview(before: Tables, table: str, incoming: Incoming, *, update: bool) -> Preview:
    """With `update`, the rows and columns that the planner's table lacks stay.

    Raises `CaseError` with all that is wrong, by the row numbers of that table.
    """
    spec, after = TABLES[table], incoming.tables
    if update:
        raw = updated(spec, after[table], incoming.raw, incoming.columns)
    else:
        raw = replaced(spec, after[table], incoming.raw, incoming.scope)
    also_removed = {}
    if spec.defines:
        after = without_orphans(after, table, raw.rows)
        lost = {name: len(incoming.tables[name]) - len(after[name]) for name in TABLES}
        also_removed = {name: rows for name, rows in lost.items() if rows and name != table}

    parsed = parse(_as_raw(after, table, raw))
    warnings = [*incoming.warnings, *parsed.warnings]
    notes = [*warnings, *incoming.notes]
    if errors := [problem for problem in parsed.errors if problem.table == table]:
        raise CaseError(errors, notes)
    raw = RawTable(parsed.tables[table], raw.numbers)
    followed: list[Problem] = []
    if table == "places":
        after, looked_up = with_coordinates({**after, "places": raw.rows})
        raw = replace(raw, rows=after["places"])
        notes += looked_up
    elif table == "shipments":
        raw = shipments_added_up(raw)
    elif table == "tire_demand":
        after, followed = follow_sales(before, {**after, table: raw.rows})
        notes[:0] = followed
    after = _checked(before, after, table, raw, notes)

    old = {key_of(spec, row, spec.keys): row for row in before[table]}
    new = {key_of(spec, row, spec.keys): row for row in after[table]}
    return Preview(
        table,
        after,
        added=tuple(row for key, row in new.items() if key not in old),
        changed=tuple((old[key], row) for key, row in new.items() if key in old and old[key] != row),
        removed=tuple(row for key, row in old.items() if key not in new),
        kept=sum(old.get(key) == row for key, row in new.items()),
        new_towns=names(incoming.tables, "places")[len(names(before, "places")) :],
        also_removed=also_removed,
        lines=tuple(incoming.lines),
        warnings=tuple(warnings),
        followed=tuple(followed),
        notes=tuple(notes),
    )
