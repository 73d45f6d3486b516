"""Opening a table of any make, guessing which of ours it is, and proposing which of its columns are which of ours."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath
from typing import NamedTuple

from ...errors import CaseError
from ...words import listing
from ..catalogue import TABLES, Field, Tables
from ..checks.limits import check_size
from ..files.cells import Sheet, letters, text_at, text_of
from ..files.csv_files import delimiters, split
from ..files.encodings import decode_one
from ..files.numbers import rough_value
from ..files.shapes.blocks import HEADER_SEARCH_ROWS, Block, find_blocks, header_score
from ..files.shapes.headers import Heading, heading, mistaken_for, table_called
from ..files.shapes.known_names import KnownNames
from ..files.shapes.layout import Layout, layout_of
from ..files.shapes.wide import value_column
from ..files.workbooks import Sheets, open_workbook
from ..lists import vocabulary
from ..lists.layout.columns import position_named
from ..lists.layout.text import plain_delimiter
from ..lists.records import LEAVE_OUT, Answers, Upload
from ..spelling import fold
from .matrices import with_towns_along_the_top

IMPORTABLE = tuple(name for name in TABLES if name != "assumed")
_SAMPLE = 30  # rows
_LEAST_SCORE = 1.2  # more than one matching column, before a table is guessed


class Proposal(NamedTuple):
    sheet: Sheet  # with a header, if it came without one
    block: Block
    matches: dict[int, Heading | None]  # of the columns that can be matched, by position; None leaves one out
    wide: tuple[str, ...]  # the headers that are names of the case, such as years or the towns of a matrix
    spread: frozenset[str]  # the columns of ours that those fill

    def name(self, position: int) -> str:
        title = text_at(self.block.titles, position)
        return title if title and self.block.titles.count(title) == 1 else f"Column {letters(position)}"

    @property
    def filled(self) -> set[str]:
        return {*self.spread, *(match.column for match in self.matches.values() if match)}


def open_table(upload: Upload) -> Sheets:
    """The sheets of a workbook, or the one sheet of a CSV file or of pasted text."""
    check_size(upload.name, len(upload.data))
    if sheets := open_workbook(upload.data, upload.name):
        return sheets
    text, warnings = decode_one(upload.name, upload.data)
    delimiter = plain_delimiter(text) or delimiters(text, IMPORTABLE)[0]
    sheet = replace(split(text, delimiter, upload.name), warnings=warnings)
    return {PurePosixPath(upload.name).stem: lambda: sheet}


def known_in(tables: Tables) -> KnownNames:
    known = KnownNames(tables)
    for table, rows in tables.items():
        known.learn(table, rows)
    return known


def units_by_mass(field: Field) -> tuple[str, ...]:
    """The other units in which planners often have a field."""
    if field.unit == "money per tire-km":
        return ("per tonne-km",)
    if field.unit == "tonnes per tire":
        return ("% of mass",)
    return ("in tonnes",) if field.unit == "tires or tonnes" else ()


def unit_in(table: str, title: str) -> str:
    """The unit that a header gives, whether or not its name is one of ours."""
    if found := heading(table, title):
        return found.unit
    in_brackets = title.replace("[", "(").partition("(")[2].rstrip(")]")
    if not in_brackets and "%" in title:
        return "%"
    return in_brackets


def _first_block(table: str, sheet: Sheet, known: KnownNames) -> Block:
    top = enumerate(sheet.rows[: HEADER_SEARCH_ROWS + _SAMPLE], sheet.first_number)
    lines = [(number, row) for number, row in top if any(map(text_of, row))]
    if not lines:
        raise CaseError("The table is empty; copy its cells, with their headers")
    _, blocks = find_blocks(table, lines, known)
    return blocks[0]


def _layout(table: str, block: Block, known: KnownNames) -> Layout:
    return layout_of(TABLES[table], block, known, {}, ())


def _likeness(table: str, sheet: Sheet, known: KnownNames) -> float:
    """A point for each column that matches, less for those that are missing or unknown."""
    spec, block = TABLES[table], _first_block(table, sheet, known)
    layout = _layout(table, block, known)
    is_matrix = table == "distances" and layout.wide
    if is_matrix and not any(known.fits(title, spec.field("to")) for title in block.titles):
        return 0  # any table of labels and numbers could be a matrix of new towns
    return len(layout.fields(spec)) - len(layout.absent) / 2 - len(layout.warnings) / 4


def likely_table(title: str, sheet: Sheet, tables: Tables) -> str | None:
    """By its name, or else the one table whose columns it has most of."""
    if (named := table_called(title)) in IMPORTABLE:
        return named
    known = known_in(tables)
    scores = {table: _likeness(table, sheet, known) for table in IMPORTABLE}
    best, second = sorted(scores, key=lambda table: -scores[table])[:2]
    return best if scores[best] > max(scores[second], _LEAST_SCORE) else _likely_list(title, sheet)


def _likely_list(title: str, sheet: Sheet) -> str | None:
    """A list of towns in any language is of sales or of used tires, by the words in its titles and its header."""
    texts = [title]
    for row in sheet.rows[:HEADER_SEARCH_ROWS]:
        texts += map(text_of, row)
        if any(vocabulary.TOWN.occur_in(text_of(cell)) for cell in row):
            break
    else:
        return None
    if any(vocabulary.USED.occur_in(text) for text in texts):
        return "used_tires"
    of_sales = (vocabulary.SALES, vocabulary.CUSTOMER, vocabulary.SALE_DATE)
    return "tire_demand" if any(words.occur_in(text) for words in of_sales for text in texts) else None


def _with_header(table: str, sheet: Sheet, known: KnownNames) -> Sheet:
    """Cells that were copied without their header get the letters of their columns."""
    titles = _first_block(table, sheet, known).titles
    towns, periods = known.names["places"], known.names["periods"]
    has_a_number = any(rough_value(title) is not None and fold(title) not in periods for title in titles)
    starts_with_a_town = table == "places" and bool(titles) and fold(titles[0]) in towns
    if not (has_a_number or starts_with_a_town) or header_score(table, titles, frozenset(towns)):
        return sheet
    header = [f"Column {letters(position)}" for position in range(max(map(len, sheet.rows)))]
    return replace(sheet, rows=[header, *sheet.rows], first_number=0)


def _by_contents(table: str, block: Block, free: Sequence[int], absent: list[str], known: KnownNames) -> dict[int, str]:
    """Headers in another language say nothing, but known names do, and so does a lone column of numbers or of text."""
    spec = TABLES[table]
    found: dict[int, str] = {}
    cells = {at: [row[at] for _, row in block.lines[:_SAMPLE] if text_at(row, at)] for at in free}

    def holding(field: Field) -> list[int]:
        fitting = {at: sum(known.fits(cell, field) for cell in cells[at]) for at in free if at not in found}
        return [position for position, fits in fitting.items() if 2 * fits > len(cells[position])]

    for field in map(spec.field, absent):
        if (field.refers or field.choices) and (positions := holding(field)):
            found[positions[0]] = field.name

    texts = [
        at for at in free if at not in found and cells[at] and all(rough_value(cell) is None for cell in cells[at])
    ]
    open_to_new_names = [field.name for field in spec.fields if field.refers == "places"]
    if spec.defines:
        open_to_new_names.insert(0, spec.columns[0])
    unmatched = [column for column in open_to_new_names if column in absent and column not in found.values()]
    if len(texts) == len(unmatched):
        found.update(zip(texts, unmatched, strict=True))

    value = value_column(spec)
    if value and value in absent and len(numbers := holding(spec.field(value))) == 1:
        found[numbers[0]] = value
    return found


def _answered(table: str, titles: Sequence[str], answers: Answers) -> dict[int, Heading | None]:
    """An answer names a column of ours as a header would, so it may give a unit: "supply_freight (per tonne-km)"."""
    chosen: dict[int, Heading | None] = {}
    for name, answer in answers.column.items():
        position, named = position_named(name, titles), heading(table, answer)
        if answer == LEAVE_OUT:
            chosen[position] = None
        elif named:
            chosen[position] = Heading(named.column, named.unit or unit_in(table, titles[position]))
        else:
            ours = listing((*TABLES[table].shown, LEAVE_OUT), most=30, last="or")
            raise CaseError(f"{table} has no column '{answer}'; give {ours}")
    return chosen


def propose(tables: Tables, table: str, sheet: Sheet, answers: Answers) -> Proposal:
    """By the headers, then by headers that are misspelt, and then by the contents. The planner's answers come first."""
    spec, known = TABLES[table], known_in(tables)
    if table == "distances":
        sheet = with_towns_along_the_top(sheet)
    sheet = _with_header(table, sheet, known)
    block = _first_block(table, sheet, known)
    layout = _layout(table, block, known)
    spread = layout.filled - set(layout.columns)
    wide = tuple(block.titles[position] for position in layout.wide)
    if table == "distances" and wide:
        return Proposal(sheet, block, {}, wide, frozenset(spread | {"from"}))
    columns = {position: column for column, position in layout.columns.items()}
    titled = [position for position, title in enumerate(block.titles) if title or position in columns]
    positions = [position for position in titled if position not in layout.wide]

    def absent() -> list[str]:
        return [column for column in spec.columns if column not in columns.values() and column not in spread]

    for position in positions:
        if position not in columns and (slip := mistaken_for(table, block.titles[position], absent())):
            columns[position] = slip
    if any(spec.field(column).required or column == "km" for column in absent()):
        free = [position for position in positions if position not in columns]
        columns |= _by_contents(table, block, free, absent(), known)

    chosen = _answered(table, block.titles, answers)
    taken = {match.column for match in chosen.values() if match}
    matches: dict[int, Heading | None] = dict.fromkeys(positions)
    for position, column in columns.items():
        if column not in taken:
            matches[position] = Heading(column, unit_in(table, block.titles[position]))
    return Proposal(sheet, block, matches | chosen, wide, frozenset(spread))
