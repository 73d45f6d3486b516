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
from ..cells import Cells, Line, Sheet, cell_at, letters, text_at, text_of
from ..numbers import rough_value
from ..units import Measured
from .blocks import Block, find_blocks
from .data_rows import data_rows
from .known_names import KnownNames
from .layout import Choices, Layout, layout_of
from .totals import has_total_word

NumberedRow = tuple[int, Row, str]  # a row's number, its cells, and the header that it stood under in a wide table
_RULED_LINE = re.compile(r"[-=_:]{3,}|```\w*")
_NO_LANE = ("no", "none", "no lane", "no route")
_MOST_REPORTED = 20  # of the rows with one kind of fault


def has_content(row: Cells) -> bool:
    """A ruled line, as under the header of a table in plain text, has none."""
    return any(text and not _RULED_LINE.fullmatch(text) for text in map(text_of, row))


def _matrix_cell(row: Row) -> Row | None:
    """None where the diagonal is struck out, and no lane where a cell says no."""
    start, end, km, _ = row
    value = km.cell if isinstance(km, Measured) else km
    if not isinstance(value, str) or rough_value(value) is not None:
        return row
    if fold(text_of(start)) == fold(end) and len(text_of(value)) < 4:
        return None
    return (start, end, None, "no") if fold(value) in _NO_LANE else row


@dataclass
class SheetReader:
    """Reads one sheet as one table."""

    table: str
    sheet: Sheet
    known: KnownNames
    choices: Choices = field(default_factory=dict)
    given: Mapping[str, str] = field(default_factory=dict)  # one value for all rows, by column
    optional: frozenset[str] = frozenset()  # required columns whose values come from elsewhere
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    layouts: list[Layout] = field(default_factory=list)  # one for each block

    def __post_init__(self) -> None:
        self.spec = TABLES[self.table]

    def read(self) -> RawTable:
        sheet = self.sheet
        self.warnings += sheet.warnings
        lines = [(number, row) for number, row in enumerate(sheet.rows, sheet.first_number) if has_content(row)]
        if not lines:
            self._warn("it is empty, with not even a header, and was read as having no rows")
            return RawTable(())
        above, blocks = find_blocks(self.table, lines, self.known)
        found: list[NumberedRow] = []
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

    def _warn(self, message: str, number: int | None = None) -> None:
        self.warnings.append(Problem(message, self.table, number))

    def _read_block(self, block: Block) -> Iterator[NumberedRow]:
        layout = layout_of(self.spec, block, self.known, self.choices, {*self.given, *self.optional})
        self.layouts.append(layout)
        self.errors += layout.errors
        self.warnings += layout.warnings
        fields = layout.fields(self.spec)
        positions = list(fields) or [0]
        inside: list[Line] = []
        outside: list[Line] = []
        for number, row in block.lines:
            if any(text_at(row, position) for position in positions):
                inside.append((number, row))
            else:
                outside.append((number, row))
        lines = inside if layout.absent else data_rows(self.spec, fields, inside, self.known, self.warnings)
        self._check_beside([*lines, *outside], layout)
        self._check_hidden(lines, layout)
        return self._rows(self._with_merged_numbers(lines, layout), layout)

    def _looks_like_data(self, row: Cells, layout: Layout) -> bool:
        for position, column in layout.fields(self.spec).items():
            if not text_at(row, position):
                if column.required and position not in layout.wide:
                    return False
                continue
            value = rough_value(row[position]) if column.kind == "number" else None
            if not self.known.fits(row[position], column) or not (value is None or column.low <= value <= column.high):
                return False
        return not any(has_total_word(text_of(cell)) for cell in row)

    def _check_above(self, lines: Sequence[Line], layout: Layout, header_number: int) -> None:
        """A title may stand above the header, but data may not."""
        for number, row in lines:
            filled = [column for position, column in layout.fields(self.spec).items() if text_at(row, position)]
            if len(filled) > 1 and self._looks_like_data(row, layout):
                message = f"it looks like data, but stands above the header in row {header_number}; move it below"
                is_sure = len(filled) > 2 or any(map(self.known.allowed, filled))
                problems = self.errors if is_sure else self.warnings
                problems.append(Problem(message, self.table, number))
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
        # If the last column may be blank, a pushed row ends in a blank, and only its length gives it away.
        last_is_always_filled = (last and last.required and not layout.wide) or self.table == "settings"
        notes, faults = [], []
        for number, row in lines:
            if len(row) <= width:
                continue
            stray = text_at(row, width)
            is_too_long = self.sheet.delimiter == "," and len(row) > len(titles)
            if is_too_long and stray and self._is_pushed_out(stray, row[width - 1], last):
                message = (
                    f"'{stray}' stands beyond the last column; give its column a header, "
                    "or if a comma split a cell in two, put that cell in quotes"
                )
                faults.append(Problem(message, self.table, number, None, stray))
            elif beyond := next(filter(None, map(text_of, row[width:])), None):
                notes.append((number, beyond))
            elif is_too_long and not last_is_always_filled:
                message = (
                    f"it has {len(row)} cells under {len(titles)} headers; "
                    "if a comma split a number, put it in quotes, or else remove the last comma"
                )
                faults.append(Problem(message, self.table, number))

        is_padded = len(lines) > 1 and len({len(row) for _, row in lines}) == 1
        if is_padded and not any(fault.value for fault in faults):
            self.warnings += faults[:1]
        else:
            self.errors += faults[:_MOST_REPORTED]
        if notes:
            number, note = notes[0]
            message = f"'{note[:60]}' stands beside the table, under no header, and was ignored"
            if len(notes) > 1:
                message += f", like the cells beside {count(len(notes) - 1, 'more row')}"
            self._warn(message, number)
        for position in sorted(set(range(width)) - set(fields) - set(self.choices)):
            filled = (number for number, row in lines if text_at(row, position))
            if not text_at(titles, position) and (first := next(filled, None)):
                self._warn(f"column {position + 1} has no header and was ignored", first)

    def _check_hidden(self, lines: Sequence[Line], layout: Layout) -> None:
        if hidden := [number for number, _ in lines if number - 1 in self.sheet.hidden_rows]:
            what = f"rows {listing(map(str, hidden))} are" if len(hidden) > 1 else "the row is"
            self._warn(f"{what} hidden, but read like the others; delete what should not count", hidden[0])
        positions = [position for position in layout.fields(self.spec) if position in self.sheet.hidden_columns]
        if filled := [position for position in positions if any(text_at(row, position) for _, row in lines)]:
            names = listing(f"{letters(position)} ({text_at(layout.titles, position)})" for position in filled)
            self._warn(f"hidden columns are read like the others: {names}; delete what should not count")

    def _with_merged_numbers(self, lines: Sequence[Line], layout: Layout) -> Sequence[Line]:
        """A number merged over several columns of numbers holds for each. Left blank, they would take a default."""
        spans = [span for span in self.sheet.merged if span.right > span.left]
        if not spans:
            return lines
        numeric = [position for position, column in layout.fields(self.spec).items() if column.kind == "number"]
        rows = dict(lines)
        repeated = []
        for span in spans:
            covered = [position for position in numeric if span.left < position <= span.right]
            if not covered or span.left not in numeric or not text_at(rows.get(span.top + 1, ()), span.left):
                continue
            repeated.append(span)
            last_number = min(span.bottom + 1, lines[-1][0])
            for number in filter(rows.__contains__, range(span.top + 1, last_number + 1)):
                row = list(rows[number]) + [None] * (covered[-1] + 1 - len(rows[number]))
                for position in covered:
                    row[position] = row[span.left]
                rows[number] = row
        if repeated:
            names = listing(span.name for span in repeated)
            message = f"the merged cells {names} were read as the same number in each column"
            self._warn(f"{message}; if that is not meant, unmerge them", repeated[0].top + 1)
        return list(rows.items())

    def _wide_groups(self, lines: Sequence[Line], layout: Layout) -> dict[tuple[tuple[str, str], ...], dict[str, int]]:
        """For each set of names in the headers, the position of each column that is given for it."""
        groups: dict[tuple[tuple[str, str], ...], dict[str, int]] = {}
        for position, wide in layout.wide.items():
            positions = groups.setdefault(wide.keys, {})
            if wide.column in positions:
                message = f"'{layout.titles[position]}' heads two columns; remove one, or tell them apart"
                self.errors.append(Problem(message, self.table, lines[0][0] - 1 if lines else None))
            positions[wide.column] = position
        return groups

    def _rows(self, lines: Sequence[Line], layout: Layout) -> Iterator[NumberedRow]:
        """Each row in the catalogue's columns. A wide row gives one for each group of columns that it fills."""

        def cell(row: Cells, position: int) -> object:
            unit = layout.units.get(position)
            return Measured(row[position], unit) if unit and text_at(row, position) else cell_at(row, position)

        recipes = []
        for keys, own in (self._wide_groups(lines, layout) or {(): {}}).items():
            names, positions = {**self.given, **dict(keys)}, layout.columns | own
            sources = [(positions.get(column), names.get(column)) for column in self.spec.columns]
            title = layout.titles[min(own.values())] if own else ""
            recipes.append((sources, list(own.values()), title))
        for number, row in lines:
            for sources, wide_positions, title in recipes:
                if wide_positions and not any(text_at(row, position) for position in wide_positions):
                    continue
                cells = tuple([name if position is None else cell(row, position) for position, name in sources])
                found = _matrix_cell(cells) if wide_positions and self.table == "distances" else cells
                if found:
                    yield number, found, title


def referred_tables(table: str) -> list[str]:
    """The other tables whose names this one uses."""
    if table == "shipments":
        return ["places", "tires", "materials"]
    return [column.refers for column in TABLES[table].fields if column.refers and column.refers != table]


def find_tables(sheets: Mapping[str, Sheet], errors: list[Problem], warnings: list[Problem]) -> dict[str, RawTable]:
    """Reads each table after those that it refers to, and after the settings, which name the currency."""
    known = KnownNames({table: sheet.rows for table, sheet in sheets.items()})
    needs = {table: ["settings", *referred_tables(table)] for table in TABLES if table != "settings"}
    raw = {}
    for table in TopologicalSorter(needs).static_order():
        if table in sheets:
            raw[table] = SheetReader(table, sheets[table], known, errors=errors, warnings=warnings).read()
            if raw[table].absent.isdisjoint(TABLES[table].keys):
                known.learn(table, raw[table].rows)
        elif TABLES[table].optional:
            known.learn(table, ())
    return raw
