"""Opening a table of any make, and proposing which of its columns are which of ours."""

from dataclasses import replace
from pathlib import PurePosixPath
from typing import NamedTuple

from ...errors import CaseError, Problem
from ..catalogue import TABLES, Field, Tables
from ..checks.limits import check_size
from ..files.cells import Sheet, letters, text_at, text_of
from ..files.csv_files import delimiters, split
from ..files.encodings import decode
from ..files.numbers import rough_value
from ..files.shapes.blocks import HEADER_SEARCH_ROWS, Block, find_blocks, header_score
from ..files.shapes.headers import Heading, heading, mistaken_for, table_called
from ..files.shapes.layout import layout_of
from ..files.shapes.names import Known
from ..files.shapes.wide import value_column
from ..files.workbooks import Sheets, open_workbook
from ..spelling import fold

BRINGABLE = tuple(name for name in TABLES if name != "assumed")
_SHOWN = 3  # cells of a column
_TRIED = 30  # rows


class Source(NamedTuple):
    """One column of the planner's table."""

    position: int
    title: str
    examples: tuple[str, ...]
    match: Heading | None


class Proposal(NamedTuple):
    sheet: Sheet  # with a header, if it came without one
    sources: tuple[Source, ...]  # the columns that can be matched
    wide: tuple[str, ...]  # the headers that are names of the case, such as years or the towns of a matrix
    spread: frozenset[str]  # the columns of ours that those fill


def open_table(name: str, data: bytes) -> Sheets:
    """The sheets of a workbook, or the one sheet of a CSV file or of pasted text."""
    check_size(name, len(data))
    if sheets := open_workbook(data, name):
        return sheets
    errors: list[Problem] = []
    warnings: list[Problem] = []
    text = decode({name: data}, errors, warnings).get(name)
    if text is None:
        raise CaseError(errors)
    possible = delimiters(text, BRINGABLE)
    sheet = split(text, "\t" if "\t" in possible and "\t" in text else possible[0], name)
    return {PurePosixPath(name).stem: lambda: replace(sheet, warnings=warnings)}


def known_in(tables: Tables) -> Known:
    known = Known(tables)
    for table, rows in tables.items():
        known.learn(table, rows)
    return known


def units_for(field: Field) -> tuple[str, ...]:
    """The units by mass in which a field may be given instead."""
    by_mass = {"money per tire-km": "per tonne-km", "tonnes per tire": "% of mass"}
    is_count = field.name == "quantity" and field.unit == "tires per period"
    return ("in tonnes",) if is_count else (by_mass[field.unit],) if field.unit in by_mass else ()


def _first_block(table: str, sheet: Sheet, known: Known) -> Block:
    top = enumerate(sheet.rows[: HEADER_SEARCH_ROWS + _TRIED], sheet.first_number)
    lines = [(number, row) for number, row in top if any(map(text_of, row))]
    if not lines:
        raise CaseError("The table is empty; copy its cells, with their headers")
    return find_blocks(table, lines, known)[1][0]


def likely_table(title: str, sheet: Sheet, tables: Tables) -> str | None:
    """By its name, or else the one table whose columns it has most of."""
    if (named := table_called(title)) in BRINGABLE:
        return named
    known, scores = known_in(tables), {}
    for table in BRINGABLE:
        spec, block = TABLES[table], _first_block(table, sheet, known)
        layout = layout_of(spec, block.number, block.titles, [row for _, row in block.lines], known, {}, ())
        scores[table] = len(layout.fields(spec)) - len(layout.absent) / 2 - len(layout.warnings) / 4
        if table == "distances" and layout.spreads and not any(known.fits(t, spec.fields[1]) for t in block.titles):
            scores[table] = 0  # any table of labels and numbers could be a matrix of new towns
    best, second = sorted(scores, key=lambda table: -scores[table])[:2]
    return best if scores[best] > max(scores[second], 1.2) else None


def _with_header(table: str, sheet: Sheet, known: Known) -> Sheet:
    """Cells that were copied without their header get the letters of their columns."""
    block = _first_block(table, sheet, known)
    periods = known.names["periods"]
    is_data = any(rough_value(title) is not None and fold(title) not in periods for title in block.titles)
    is_data |= table == "places" and bool(block.titles) and fold(block.titles[0]) in known.names["places"]
    if not is_data or header_score(table, block.titles, frozenset(known.names["places"])):
        return sheet
    header = [f"Column {letters(position)}" for position in range(max(map(len, sheet.rows)))]
    return replace(sheet, rows=[header, *sheet.rows], first_number=0)


def _by_contents(table: str, block: Block, free: list[int], absent: list[str], known: Known) -> dict[int, str]:
    """Headers in another language say nothing, but known names do, and so does a lone column of numbers or of text."""
    spec, found = TABLES[table], {}
    cells = {p: [row[p] for _, row in block.lines[:_TRIED] if text_at(row, p)] for p in free}

    def holding(column: str) -> list[int]:
        field = spec.field(column)
        return [p for p in free if p not in found and 2 * sum(known.fits(c, field) for c in cells[p]) > len(cells[p])]

    for column in absent:
        if (spec.field(column).refers or spec.field(column).choices) and (positions := holding(column)):
            found[positions[0]] = column
    texts = [p for p in free if p not in found and cells[p] and all(rough_value(cell) is None for cell in cells[p])]
    names = [f.name for f in spec.fields if f.refers == "places" or (spec.defines and f is spec.fields[0])]
    names = [column for column in names if column in absent and column not in found.values()]
    found |= dict(zip(texts, names, strict=True)) if len(texts) == len(names) else {}
    value = value_column(spec)
    if value and value in absent and len(numbers := holding(value)) == 1:
        found[numbers[0]] = value
    return found


def propose(tables: Tables, table: str, sheet: Sheet) -> Proposal:
    spec, known = TABLES[table], known_in(tables)
    sheet = _with_header(table, sheet, known)
    block = _first_block(table, sheet, known)
    layout = layout_of(spec, block.number, block.titles, [row for _, row in block.lines], known, {}, ())
    spread = layout.filled - set(layout.columns)
    wide = tuple(block.titles[position] for position in layout.spreads)
    if table == "distances" and wide:
        return Proposal(sheet, (), wide, frozenset(spread | {"from"}))
    columns = {position: column for column, position in layout.columns.items()}
    positions = [p for p, title in enumerate(block.titles) if (title or p in columns) and p not in layout.spreads]

    def absent() -> list[str]:
        return [column for column in spec.columns if column not in columns.values() and column not in spread]

    for position in positions:
        if position not in columns and (slip := mistaken_for(table, block.titles[position], absent())):
            columns[position] = slip
    if any(spec.field(column).required or column == "km" for column in absent()):
        columns |= _by_contents(table, block, [p for p in positions if p not in columns], absent(), known)
    sources = []
    for position in positions:
        title, column = block.titles[position], columns.get(position)
        examples = dict.fromkeys(filter(None, (text_at(row, position) for _, row in block.lines[:_TRIED])))
        match = Heading(column, unit_in(table, title), 0) if column else None
        sources.append(Source(position, title or f"Column {letters(position)}", tuple(examples)[:_SHOWN], match))
    return Proposal(sheet, tuple(sources), wide, frozenset(spread))


def unit_in(table: str, title: str) -> str:
    """The unit that a header gives, whether or not its name is one of ours."""
    found = heading(table, title)
    return found.unit if found else title.replace("[", "(").partition("(")[2].rstrip(")]") or "%" * ("%" in title)
