"""From cells as they were typed to typed rows: numbers read, keywords and references in their one spelling.

Tables are read after those that they refer to, and a column at a time. A cell that cannot be read gets an error and
stays blank, so that one pass reports all that is wrong.
"""

from collections.abc import Mapping
from graphlib import TopologicalSorter
from typing import Any

from ....errors import Problem
from ...catalogue import FORMAT_VERSION, TABLES, Field, Row, Table, Tables
from ...files.cells import Fault, as_text
from ...files.numbers import SIMPLE
from ...files.separators import Separators, Style, style_of
from ...files.units import Measured
from ..values import LONGEST_TEXT, read_cell, within_range
from .amounts import Address, Amounts
from .columns import columns_of
from .parsed import Parsed, RawTable
from .references import KnownNames, names_introduced, tables_referred_to

__all__ = ["LONGEST_TEXT", "Parsed", "RawTable", "as_text", "newer_format", "parse", "parse_edited", "read_cell"]

_MOST_ERRORS = 50  # in one column; the others are counted
_REFERRED_TO = {name: sorted(tables_referred_to(table)) for name, table in TABLES.items()}
_READING_ORDER = tuple(TopologicalSorter(_REFERRED_TO).static_order())


class _DecimalMarks:
    """The evidence on how 1,200 is meant: from its column, its table, the files with its delimiter, and the case."""

    def __init__(self, raw: Mapping[str, RawTable], by_column: Mapping[str, list[Style]]) -> None:
        self._raw, self._by_column = raw, by_column
        self.by_table = {name: Style() for name in (*raw, "places")}
        self._by_delimiter = {table.delimiter: Style() for table in raw.values()}
        self._of_case = Style()
        for name, styles in by_column.items():
            for style in styles:
                self.by_table[name].add(style)
                if name != "places":  # coordinates are pasted from maps, in their own style
                    self._of_case.add(style)
                    self._by_delimiter[raw[name].delimiter].add(style)
        with_commas = self._by_delimiter.get(",")
        if with_commas and not with_commas.marks:
            with_commas.marks = self.by_table["places"].marks & {"."}

    def separators(self, table: str, position: int) -> Separators:
        delimiter = self._raw[table].delimiter
        column = self._by_column[table][position]
        return Separators(column, self.by_table[table], self._by_delimiter[delimiter], self._of_case, delimiter)


class _Parser:
    def __init__(self, raw: Mapping[str, RawTable]) -> None:
        """It reads only the tables of `raw`."""
        self._raw = raw
        self._columns = {name: columns_of(TABLES[name], table) for name, table in raw.items()}
        styles = {name: [style_of(column.number_texts()) for column in self._columns[name]] for name in raw}
        self._marks = _DecimalMarks(self._raw, styles)
        self.parsed = Parsed()
        self.amounts = Amounts(self.parsed)
        self._names = KnownNames(self.parsed.unusable)

    def _report(self, at: Address, cell: Any, field: Field, error: ValueError) -> None:
        if isinstance(cell, Measured):
            cell = cell.cell
        if isinstance(cell, Fault):  # it names its own cell
            self.parsed.error(at.table, at.row, None, None, str(cell))
            return
        under = self._raw[at.table].under
        if under and under[at.row] and field.kind == "number":
            message = f"under '{under[at.row]}', {error}"
        elif at.column != field.name:  # a setting's value
            message = f"{field.name}: {error}"
        else:
            message = str(error)
        problem = self.parsed.problem(at.table, at.row, at.column, cell, message)
        if problem not in self.parsed.errors[-1:]:  # a wide row gives the same name many times
            self.parsed.errors.append(problem)

    def _column(self, table: Table, position: int) -> list[Any]:
        """This loop runs for every cell of a case at every edit, so the usual cells take short cuts."""
        column = table.columns[position]
        cells, fields = self._columns[table.name][position]
        separators = self._marks.separators(table.name, position)
        is_reported = column in self._raw[table.name].absent
        seen: dict[tuple[str, str | None, str | None], Any] = {}  # names and keywords repeat down a column
        values, faults = [], 0
        for index, (cell, field) in enumerate(zip(cells, fields, strict=True)):
            cell_type, value = type(cell), None
            try:
                if field.kind == "number":
                    if cell_type is float or (cell_type is str and SIMPLE.fullmatch(cell)):
                        value = within_range(float(cell), field)
                    elif cell is not None or field.required:
                        value = self.amounts.read(Address(table.name, index, column), cell, field, separators)
                elif cell_type is Fault:
                    raise ValueError(cell)
                elif cell_type is str or cell is None:
                    key = field.name, field.refers, cell
                    if key not in seen:
                        seen[key] = self._names.read(table, column, cell, field, faults < _MOST_ERRORS)
                    value = seen[key]
                else:
                    value = self._names.read(table, column, cell, field, faults < _MOST_ERRORS)
            except ValueError as error:
                self.parsed.unread.add((table.name, index, column))
                if not is_reported:
                    faults += 1
                    if faults <= _MOST_ERRORS:
                        self._report(Address(table.name, index, column), cell, field, error)
            values.append(value)
        if faults > _MOST_ERRORS:
            message = f"{faults - _MOST_ERRORS:,} more of its cells cannot be read; mend those listed first"
            self.parsed.errors.append(Problem(message, table.name, self.parsed.numbers[table.name][-1], column))
        return values

    def read_table(self, table: Table) -> None:
        raw = self._raw[table.name]
        self.parsed.numbers[table.name] = raw.numbers or tuple(range(2, len(raw.rows) + 2))
        if len(self._marks.by_table[table.name].marks) > 1:
            message = "it mixes decimal points and decimal commas; check its numbers"
            self.parsed.warnings.append(Problem(message, table.name))
        columns = [self._column(table, position) for position in range(len(table.fields))]
        self.parsed.tables[table.name] = tuple(zip(*columns, strict=True))

    def keep_table(self, table: Table, rows: tuple[Row, ...]) -> None:
        self.parsed.numbers[table.name] = tuple(range(2, len(rows) + 2))
        self.parsed.tables[table.name] = rows
        self._names.learn(table, rows)


def _is_unusable(table: Table, raw: RawTable | None) -> bool:
    if raw is None:
        return not table.optional
    return not raw.absent.isdisjoint(table.keys)


def parse(raw: Mapping[str, RawTable], already_read: Tables | None = None) -> Parsed:
    """Types every table but those `already_read`. A required table that is not in `raw` is the caller's to report."""
    kept = already_read or {}
    parser = _Parser({name: raw.get(name, RawTable(())) for name in TABLES if name not in kept})
    parsed = parser.parsed
    parsed.unusable.update(name for name, table in TABLES.items() if _is_unusable(table, raw.get(name)))
    for name in _READING_ORDER:
        if name in kept:
            parser.keep_table(TABLES[name], kept[name])
        else:
            parser.read_table(TABLES[name])
    parsed.tables = {name: parsed.tables[name] for name in TABLES}
    parser.amounts.convert_by_mass()
    parser.amounts.check_currencies()
    return parsed


def parse_edited(tables: Tables, before: Tables) -> Parsed:
    """For tables that were edited in memory, from the valid ones `before`.

    A table is not read again if it is the very one from before, and has the same names to refer to. To be equal is
    not enough: an unread cell may be True, which equals 1, or something that cannot be compared at all.
    """
    edited = {name for name in TABLES if tables.get(name) is not before[name]}
    with_other_names = set()
    for name in edited:
        if names_introduced(TABLES[name], tables.get(name, ())) != names_introduced(TABLES[name], before[name]):
            with_other_names.add(name)
    kept = {}
    for name in TABLES.keys() - edited:
        if with_other_names.isdisjoint(_REFERRED_TO[name]):
            kept[name] = before[name]
    return parse({name: RawTable(rows) for name, rows in tables.items()}, kept)


def newer_format(parsed: Parsed) -> Problem | None:
    for index, (setting, value) in enumerate(parsed.tables["settings"]):
        if setting == "format_version" and value is not None and value > FORMAT_VERSION:
            message = f"the case is in format {value:g} and this TireSC reads up to {FORMAT_VERSION}; upgrade TireSC"
            return parsed.problem("settings", index, "value", value, message)
    return None
