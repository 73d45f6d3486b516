"""Finding a table in a grid of cells: its header, its columns and its rows."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ...errors import Problem
from ..catalogue import TABLES
from ..checks.parse import RawTable, as_text
from ..spelling import fold, match, nearest

HEADER_SEARCH_ROWS = 50


@dataclass(frozen=True)
class Sheet:
    """The cells of one CSV file or worksheet, from its first row on."""

    table: str
    rows: Sequence[Sequence[object]]
    has_commas: bool  # between its cells; then a point is a decimal point unless the file shows otherwise
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)


def _text(cell: object) -> str:
    return "" if cell is None else as_text(cell)


def header_score(table: str, row: Sequence[object]) -> int:
    """How many of the table's columns a row names."""
    return len({fold(_text(cell)) for cell in row} & {fold(column) for column in TABLES[table].columns})


def _columns(table: str, header: list[str], number: int, errors: list[Problem], warnings: list[Problem]) -> dict:
    """The position of each known column."""
    spec = TABLES[table]
    positions: dict[str, int] = {}
    for position, title in enumerate(header):
        column = match(title, spec.columns)
        if column in positions:
            errors.append(Problem("the column appears twice; remove one", table, number, column, title))
        elif column:
            positions[column] = position
    absent = tuple(column for column in spec.columns if column not in positions)
    misspelt = {}
    for title in header:
        if title and not match(title, spec.columns):
            near = nearest(title, absent)
            misspelt[near] = title
            hint = f"; did you mean '{near}'?" if near else ""
            if near and not spec.field(near).required:
                hint += f" Without it, {near} is: {spec.field(near).blank_means}"
            warnings.append(Problem(f"unknown column '{title}' was ignored{hint}", table, number, None, title))
    for column in absent:
        if spec.field(column).required:
            mend = f"rename '{misspelt[column]}' to '{column}'" if column in misspelt else "add it to the header"
            errors.append(Problem(f"the column is missing; {mend}", table, number, column))
    return positions


def find_table(sheet: Sheet, errors: list[Problem], warnings: list[Problem]) -> RawTable:
    """The rows under the header. Adds what is wrong to the two lists."""
    spec = TABLES[sheet.table]
    errors += sheet.errors
    warnings += sheet.warnings
    filled = [(number, row) for number, row in enumerate(sheet.rows, 1) if any(map(_text, row))]
    if not filled:
        warnings.append(Problem("it is empty, with not even a header, and was read as having no rows", spec.name))
        return RawTable(())
    start = max(range(len(filled[:HEADER_SEARCH_ROWS])), key=lambda i: header_score(spec.name, filled[i][1]))
    header_number, header = filled[start][0], [_text(cell) for cell in filled[start][1]]
    positions = _columns(spec.name, header, header_number, errors, warnings)
    absent = frozenset(f.name for f in spec.fields if f.required and f.name not in positions)
    width = max(position for position, title in enumerate(header) if title) + 1
    untitled = [position for position in range(width) if not header[position]]
    # A cell split by a comma pushes the others along. That shows as a stray value, unless the last cell was blank.
    last = match(header[width - 1], spec.columns)
    may_shift = sheet.has_commas and not (last and spec.field(last).required) and spec.name != "settings"
    is_padded = len(filled) > start + 2 and len({len(row) for _, row in filled[start + 1 :]}) == 1
    rows, numbers = [], []
    for number, row in filled[start + 1 :]:
        if header_score(spec.name, row[:1]) and [_text(cell) for cell in row] == header and width > 1:
            continue  # the header again, as on each page of a printed list
        if stray := next(filter(None, map(_text, row[width:])), None):
            message = f"'{stray}' stands beyond the last column; give its column a header, or if a comma split a "
            errors.append(Problem(message + "cell in two, put that cell in quotes", spec.name, number, None, stray))
        elif may_shift and len(row) > len(header):
            message = (
                f"it has {len(row)} cells under {len(header)} headers; if a comma split a number, put it in quotes"
            )
            (warnings if is_padded else errors).append(
                Problem(f"{message}, or else remove the last comma", spec.name, number)
            )
        for position in [p for p in untitled if p < len(row) and _text(row[p])]:
            untitled.remove(position)
            warnings.append(Problem(f"column {position + 1} has no header and was ignored", spec.name, number))
        rows.append(tuple(row[positions[c]] if positions.get(c, len(row)) < len(row) else None for c in spec.columns))
        numbers.append(number)
    return RawTable(tuple(rows), tuple(numbers), sheet.has_commas, absent)
