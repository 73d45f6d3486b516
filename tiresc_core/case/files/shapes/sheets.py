"""From a grid of cells to the rows of one table, with a word on whatever is left out or read in a special way."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from graphlib import TopologicalSorter

from ....errors import Problem
from ....words import count, listing
from ...catalogue import TABLES, Field, Row
from ...checks.limits import MOST_ROWS, too_many_rows
from ...checks.parse import RawTable
from ...spelling import fold
from ..cells import Cells, Sheet, cell_at, letters, span_name, text_at, text_of
from ..numbers import rough_value
from ..units import Measured
from .asides import Line, without_asides
from .blocks import Block, find_blocks
from .layout import Choices, Layout, layout_of
from .names import Known
from .totals import has_total_word

_RULE = re.compile(r"[-=_:]{3,}|```\w*")
_MOST_REPORTED = 20  # of the rows with one kind of fault


@dataclass
class SheetReader:
    """Reads one sheet as one table."""

    table: str
    sheet: Sheet
    known: Known
    choices: Choices = field(default_factory=dict)
    given: Mapping[str, str] = field(default_factory=dict)  # one value for all rows, by column
    optional: frozenset[str] = frozenset()  # required columns whose values come from elsewhere
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    layouts: list[Layout] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.spec = TABLES[self.table]

    def _warn(self, message: str, number: int | None = None) -> None:
        self.warnings.append(Problem(message, self.table, number))

    def _check_above(self, lines: Sequence[Line], layout: Layout, header_number: int) -> None:
        """A title may stand above the header, but data may not."""
        fields = layout.fields(self.spec)
        for number, row in lines:
            filled = {position: spec for position, spec in fields.items() if text_at(row, position)}
            numbers = [(rough_value(row[p]), spec) for p, spec in filled.items() if spec.kind == "number"]
            if (
                len(filled) > 1
                and all(p in filled for p, spec in fields.items() if spec.required and p not in layout.spreads)
                and all(self.known.fits(row[position], spec) for position, spec in filled.items())
                and all(value is None or spec.low <= value <= spec.high for value, spec in numbers)
                and not any(has_total_word(text_of(cell)) for cell in row)
            ):
                message = f"it looks like data, but stands above the header in row {header_number}; move it below"
                is_sure = len(filled) > 2 or any(self.known.allowed(spec) for spec in filled.values())
                (self.errors if is_sure else self.warnings).append(Problem(message, self.table, number))
                return

    def _is_pushed_out(self, stray: str, before: object, last: Field | None) -> bool:
        """Whether the cell just beyond the last column may belong into it, and is no note."""
        if last is None or rough_value(stray) is not None or self.known.fits(stray, last):
            return True
        return bool(text_of(before)) and not self.known.fits(before, last)

    def _check_beside(self, lines: Sequence[Line], layout: Layout) -> None:
        """In a CSV file a cell split by a comma pushes the others along. Anything else beside the table is a note."""
        titles, fields = layout.titles, layout.fields(self.spec)
        width = 1 + max([0, *fields, *(position for position, title in enumerate(titles) if title)])
        last = fields.get(width - 1)
        may_shift = not (last and last.required and not layout.spreads) and self.table != "settings"
        notes, faults = [], []
        for number, row in (line for line in lines if len(line[1]) > width):
            stray, is_long = text_at(row, width), self.sheet.delimiter == "," and len(row) > len(titles)
            if is_long and stray and self._is_pushed_out(stray, row[width - 1], last):
                message = (
                    f"'{stray}' stands beyond the last column; give its column a header, "
                    "or if a comma split a cell in two, put that cell in quotes"
                )
                faults.append(Problem(message, self.table, number, None, stray))
            elif beyond := next(filter(None, map(text_of, row[width:])), None):
                notes.append((number, beyond))
            elif is_long and may_shift:
                message = f"it has {len(row)} cells under {len(titles)} headers; if a comma split a number, put it in "
                faults.append(Problem(message + "quotes, or else remove the last comma", self.table, number))
        is_padded = len(lines) > 1 and len({len(row) for _, row in lines}) == 1
        if is_padded and not any(fault.value for fault in faults):
            self.warnings += faults[:1]
        else:
            self.errors += faults[:_MOST_REPORTED]
        for number, note in notes[:1]:
            more = f", like the cells beside {count(len(notes) - 1, 'more row')}" if notes[1:] else ""
            self._warn(f"'{note[:60]}' stands beside the table, under no header, and was ignored{more}", number)
        for position in sorted(set(range(width)) - set(fields) - set(self.choices)):
            filled = (number for number, row in lines if text_at(row, position))
            if not text_at(titles, position) and (first := next(filled, None)):
                self._warn(f"column {position + 1} has no header and was ignored", first)

    def _spread_across(self, lines: Sequence[Line], layout: Layout) -> Sequence[Line]:
        """A number merged over several columns of numbers holds for each. Left blank, they would take a default."""
        spans = [span for span in self.sheet.merged if span[3] > span[1]]
        numeric = [p for p, spec in layout.fields(self.spec).items() if spec.kind == "number"]
        rows, spread = dict(lines if spans else ()), []
        for span in spans:
            top, left, bottom, right = span
            covered = [position for position in numeric if left < position <= right]
            if covered and left in numeric and top + 1 in rows and text_at(rows[top + 1], left):
                spread.append(span)
                for number in range(top + 1, min(bottom + 1, lines[-1][0]) + 1):
                    if number in rows:
                        row = [*rows[number], *[None] * (covered[-1] + 1 - len(rows[number]))]
                        rows[number] = [row[left] if p in covered else cell for p, cell in enumerate(row)]
        if not spread:
            return lines
        message = f"the merged cells {listing(map(span_name, spread))} were read as the same number in each column"
        self._warn(f"{message}; if that is not meant, unmerge them", spread[0][0] + 1)
        return list(rows.items())

    def _check_hidden(self, lines: Sequence[Line], layout: Layout) -> None:
        if hidden := [number for number, _ in lines if number - 1 in self.sheet.hidden_rows]:
            what = f"rows {listing(map(str, hidden))} are" if hidden[1:] else "the row is"
            self._warn(f"{what} hidden, but read like the others; delete what should not count", hidden[0])
        used = [p for p in layout.fields(self.spec) if p in self.sheet.hidden_columns]
        if hidden := [position for position in used if any(text_at(row, position) for _, row in lines)]:
            names = listing(f"{letters(position)} ({text_at(layout.titles, position)})" for position in hidden)
            self._warn(f"hidden columns are read like the others: {names}; delete what should not count")

    def _rows(self, lines: Sequence[Line], layout: Layout) -> Iterator[tuple[int, Row, str]]:
        """Each row in the catalogue's columns, with its number. A wide row gives one for each group of columns."""

        def cell(row: Cells, position: int) -> object:
            unit = layout.units.get(position)
            return Measured(row[position], unit) if unit and text_at(row, position) else cell_at(row, position)

        groups: dict[tuple[tuple[str, str], ...], dict[str, int]] = {}
        for position, spread in layout.spreads.items():
            if spread.column in groups.setdefault(spread.keys, {}):
                message = f"'{layout.titles[position]}' heads two columns; remove one, or tell them apart"
                self.errors.append(Problem(message, self.table, lines[0][0] - 1 if lines else None))
            groups[spread.keys][spread.column] = position
        shapes = []
        for keys, own in (groups or {(): {}}).items():
            names, positions = {**self.given, **dict(keys)}, layout.columns | own
            parts = [(positions.get(column, -1), names.get(column)) for column in self.spec.columns]
            shapes.append((parts, list(own.values()), layout.titles[min(own.values())] if own else ""))
        for number, row in lines:
            for parts, values, title in shapes:
                if not values or any(text_at(row, position) for position in values):
                    found = tuple([name if position < 0 else cell(row, position) for position, name in parts])
                    if not (values and self.table == "distances") or (found := _matrix_cell(found)):
                        yield number, found, title

    def _read_block(self, block: Block) -> Iterator[tuple[int, Row, str]]:
        body = [row for _, row in block.lines]
        layout = layout_of(
            self.spec, block.number, block.titles, body, self.known, self.choices, {*self.given, *self.optional}
        )
        self.layouts.append(layout)
        self.errors += layout.errors
        self.warnings += layout.warnings
        fields = layout.fields(self.spec)
        first = min(fields, default=0)
        inside: list[Line] = []
        outside: list[Line] = []
        for line in block.lines:
            is_inside = text_at(line[1], first) or any(text_at(line[1], position) for position in fields)
            (inside if is_inside else outside).append(line)
        lines = inside if layout.absent else without_asides(self.spec, fields, inside, self.known, self.warnings)
        self._check_beside([*lines, *outside], layout)
        self._check_hidden(lines, layout)
        return self._rows(self._spread_across(lines, layout), layout)

    def read(self) -> RawTable:
        sheet = self.sheet
        self.warnings += sheet.warnings
        lines = [(number, row) for number, row in enumerate(sheet.rows, sheet.first_number) if has_content(row)]
        if not lines:
            self._warn("it is empty, with not even a header, and was read as having no rows")
            return RawTable(())
        above, blocks = find_blocks(self.table, lines, self.known)
        found: list[tuple[int, Row, str]] = []
        for block in blocks:
            found += self._read_block(block)
            if len(found) > MOST_ROWS:
                self.errors += too_many_rows(self.table).problems
                return RawTable((), absent=frozenset(self.spec.keys))
        self._check_above(above, self.layouts[0], blocks[0].number)
        if sheet.is_hidden and found:
            self._warn("the sheet is hidden, but read like the others; delete it if it should not count")
        numbers, rows, under = zip(*found, strict=True) if found else ((), (), ())
        absent = frozenset(column for layout in self.layouts for column in layout.absent)
        return RawTable(rows, numbers, sheet.delimiter, absent, under)


def has_content(row: Cells) -> bool:
    """A ruled line, as under the header of a table in plain text, has none."""
    first = next(filter(None, map(text_of, row)), None)
    if first is None or not _RULE.fullmatch(first):
        return first is not None
    return not all(_RULE.fullmatch(text) for text in map(text_of, row) if text)


def _matrix_cell(row: Row) -> Row:
    """Nothing where the diagonal is struck out, and no lane where a cell says no."""
    start, end, km, _ = row
    value = km.cell if isinstance(km, Measured) else km
    if not isinstance(value, str) or rough_value(value) is not None:
        return row
    if fold(text_of(start)) == fold(end) and len(text_of(value)) < 4:
        return ()
    return (start, end, None, "no") if fold(value) in ("no", "none", "no lane", "no route") else row


def referred_tables(table: str) -> list[str]:
    """The other tables whose names this one uses."""
    return [field.refers for field in TABLES[table].fields if field.refers and field.refers != table]


def find_tables(sheets: Mapping[str, Sheet], errors: list[Problem], warnings: list[Problem]) -> dict[str, RawTable]:
    """Reads each table after those that it refers to."""
    known = Known({table: sheet.rows for table, sheet in sheets.items()})
    needs = {name: ["settings", *referred_tables(name)] for name in TABLES}
    raw = {}
    for table in TopologicalSorter(needs | {"settings": []}).static_order():
        if table in sheets:
            raw[table] = SheetReader(table, sheets[table], known, errors=errors, warnings=warnings).read()
            if not raw[table].absent & set(TABLES[table].keys):
                known.learn(table, raw[table].rows)
        elif TABLES[table].optional:
            known.learn(table, ())
    return raw
