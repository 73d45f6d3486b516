"""A sheet as a header, the rows under it, and the titles and footnotes around them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ....errors import CaseError, Problem
from ...files.cells import Cells, Sheet, letters, text_of
from ...files.numbers import rough_value
from ...files.shapes.blocks import HEADER_SEARCH_ROWS
from ...files.shapes.sheets import has_content
from ...spelling import fold, match
from ...towns.recognition import is_town
from .. import vocabulary
from ..quantities.amounts import amount_in
from ..quantities.dates import Calendar
from ..quantities.units import unit_alone
from ..records import Target

_SAMPLE = 200  # rows that a column is judged by
_YEAR_AND_WORD = re.compile(r"20\d\d\W*[^\W\d]")
_COLUMN_WORDS = (
    vocabulary.TOWN,
    vocabulary.REGION,
    vocabulary.POSTCODE,
    vocabulary.CUSTOMER,
    vocabulary.PRODUCT,
    vocabulary.DATE,
    vocabulary.QUANTITY,
    vocabulary.PIECES,
    vocabulary.TIRES,
    vocabulary.SALES,
    vocabulary.LATITUDE,
)


class Line(NamedTuple):
    number: int  # as the spreadsheet counts its rows
    cells: Cells

    @property
    def texts(self) -> list[str]:
        """Of the cells that are not blank."""
        return [text for text in map(text_of, self.cells) if text]

    def text(self, position: int | None) -> str:
        if position is None or position >= len(self.cells):
            return ""
        return text_of(self.cells[position])


@dataclass(frozen=True)
class Grid:
    """Every line has a cell for each title."""

    titles: Sequence[str]  # blank where the list has no header
    lines: Sequence[Line]
    captions: Sequence[str]  # titles and footnotes
    delimiter: str

    def name(self, position: int) -> str:
        """What the planner calls a column: its header, or its letter where that would not tell it apart."""
        title = self.titles[position]
        if title and self.titles.count(title) == 1:
            return " ".join(title.split())
        return f"Column {letters(position)}"

    def sample(self, position: int) -> list[object]:
        """Cells that are not blank, from all parts of the list."""
        step = len(self.lines) // _SAMPLE + 1
        return [line.cells[position] for line in self.lines[::step] if line.text(position)]

    def holds_numbers(self, position: int) -> bool:
        cells = self.sample(position)
        return 2 * sum(map(is_number, cells)) > len(cells)

    def with_column(self, title: str, cells: Sequence[object]) -> "Grid":
        lines = [Line(line.number, [*line.cells, cell]) for line, cell in zip(self.lines, cells, strict=True)]
        return replace(self, titles=[*self.titles, title], lines=lines)


def is_number(cell: object) -> bool:
    return amount_in(cell) is not None or rough_value(cell) is not None


def _names_a_column(text: str) -> bool:
    return any(words.occur_in(text) for words in _COLUMN_WORDS)


def _words_named(line: Line) -> int:
    return sum(map(_names_a_column, line.texts))


def _could_be_header(line: Line, target: Target) -> bool:
    """It has no numbers but years and periods, and it does not begin with a town."""
    calendar = Calendar(target.country)
    numbers = [text for text in line.texts if is_number(text)]
    names_a_column = any(_names_a_column(text) for text in line.texts if text not in numbers)

    def is_time(text: str) -> bool:
        is_year_and_word = names_a_column and _YEAR_AND_WORD.match(text)  # "2024 units", beside "Town"
        return bool(is_year_and_word or calendar.read(text) or match(text, target.periods))

    if not all(map(is_time, numbers)):
        return False
    if _words_named(line):
        return not (numbers and is_town(line.texts[0], target.country))
    if len(numbers) == 1:
        return False  # a misspelt town that buys 2000 tires
    if numbers and len(set(numbers)) > 1:
        years = sorted({rough_value(text) or 0 for text in numbers})
        if years[-1] - years[0] > 2 * len(years):
            return False
    return not line.text(0) or not is_town(line.texts[0], target.country)


class _Candidate(NamedTuple):
    """For the header. The greater is the likelier."""

    is_as_wide_as_the_data: bool
    columns_named: int
    width: int


def header_index(lines: Sequence[Line], target: Target) -> int | None:
    """The line that names most columns, of those that are about as wide as the data and stand above it."""
    widths = Counter(len(line.texts) for line in lines[:_SAMPLE] if any(map(is_number, line.texts)))
    usual_width = max(widths, key=lambda width: (widths[width], width), default=1)
    candidates: dict[int, _Candidate] = {}
    for index, line in enumerate(lines[: min(HEADER_SEARCH_ROWS, len(lines) - 1)]):
        width = len(line.texts)
        has_blank_corner = width == 1 and not line.text(0)
        if (2 * width > usual_width or has_blank_corner) and _could_be_header(line, target):
            candidates[index] = _Candidate(width >= usual_width, _words_named(line), width)
        elif _is_data(line, usual_width) and any(found[:2] >= (True, 2) for found in candidates.values()):
            break
    if not candidates:
        return None
    index = max(candidates, key=candidates.__getitem__)
    # A title with a comma is split like a header, and may have more of our words than the header under it.
    while (below := candidates.get(index + 1)) and below.is_as_wide_as_the_data and below.columns_named:
        if lines[index + 1].text(0) in ("", lines[index].text(0)):
            break
        index += 1
    has_data_above = any(_is_data(line, usual_width) for line in lines[:index])
    return None if has_data_above and candidates[index].columns_named < 2 else index


def _is_data(line: Line, width: int) -> bool:
    return len(line.texts) >= max(width, 2) and any(map(is_number, line.texts))


def _joined(upper: Line, lower: Line, width: int) -> list[str]:
    """A header of two rows. An upper name holds to its right until the next one, as over merged cells."""
    titles = []
    carried = ""
    for position in range(width):
        above, below = upper.text(position), lower.text(position)
        carried = above or (carried if below else "")
        parts = dict.fromkeys(filter(None, (carried, below)))
        titles.append(" ".join(parts))
    return titles


def _is_lower_half(line: Line, header: Line, target: Target) -> bool:
    """Units, months or tires under the header. It has nothing of its own in the first column, where a name would be."""
    first = next(position for position in range(len(header.cells)) if header.text(position))
    if line.number != header.number + 1 or line.text(first) not in ("", header.text(first)):
        return False
    return _could_be_header(line, target) and (len(line.texts) > 1 or unit_alone(line.texts[0]) is not None)


def _is_upper_half(line: Line, header: Line, target: Target) -> bool:
    """Years or tires over several columns each. A title would start in the first column."""
    first = next(position for position in range(len(header.cells)) if header.text(position))
    if line.number != header.number - 1:
        return False
    calendar = Calendar(target.country)
    beyond_first = [text for position in range(first + 1, len(line.cells)) if (text := line.text(position))]
    if not beyond_first or any(is_number(text) and not calendar.read(text) for text in beyond_first):
        return False
    has_repeats = len(set(header.texts)) < len(header.texts)
    return has_repeats or not line.text(first)


def _without_repeated_headers(lines: Sequence[Line], header: Line) -> list[Line]:
    """A printed list has its header on each page. Another header would change what the columns mean."""
    titles = [fold(text) for text in header.texts]
    kept = []
    for line in lines:
        texts = line.texts
        if fold(texts[0]) != titles[0] or len(texts) == 1 or is_number(texts[0]):
            kept.append(line)
        elif [fold(text) for text in texts] != titles:
            message = "it is a second header, with other columns; bring the two lists one at a time"
            raise CaseError([Problem(message, "the list", line.number)])
    return kept


def _stacked(grid: Grid) -> Grid:
    """Town, Tires, Town, Tires: one list in blocks side by side."""
    titles = list(grid.titles)
    starts = [position for position, title in enumerate(titles) if title and title == titles[0]]
    if len(starts) < 2:
        return grid
    width = len([title for title in titles[: starts[1]] if title])
    if any(titles[start : start + width] != titles[:width] for start in starts):
        return grid
    lines = [Line(line.number, line.cells[start : start + width]) for start in starts for line in grid.lines]
    return replace(grid, titles=titles[:width], lines=[line for line in lines if line.texts])


def _upright(grid: Grid, target: Target, header_number: int) -> Grid:
    """A list with its towns along the top is turned, so that they run down the side."""
    across = [title for title in grid.titles[1:] if title]
    if len(across) < 2 or any(vocabulary.TOWN.occur_in(title) for title in across):
        return grid
    down = [line.text(0) for line in grid.lines[:20]]
    if not all(is_number(cell) for position in range(1, len(grid.titles)) for cell in grid.sample(position)[:3]):
        return grid

    def share_of_towns(texts: Sequence[str]) -> float:
        return sum(is_town(text, target.country) for text in texts) / len(texts)

    if share_of_towns(down) >= 0.5 or share_of_towns(across[:20]) <= 0.6:
        return grid
    columns = zip(grid.titles, *(line.cells for line in grid.lines), strict=True)
    _, *rows = columns
    titles = ["Town", *(line.text(0) for line in grid.lines)]
    return replace(grid, titles=titles, lines=[Line(header_number, row) for row in rows])


def _check_widths(lines: Sequence[Line], titles: Sequence[str]) -> None:
    """In a comma-separated file, an unquoted comma pushes the rest of its row into the wrong columns."""
    width = max(position for position, title in enumerate(titles) if title) + 1
    message = "it has more cells than the header; put a name or a number that holds a comma in quotes"
    problems = [Problem(message, "the list", line.number) for line in lines if is_number(line.text(width))]
    if problems:
        raise CaseError(problems[:10])


def lines_of(sheet: Sheet) -> list[Line]:
    return [Line(number, row) for number, row in enumerate(sheet.rows, sheet.first_number) if has_content(row)]


def find_grid(sheet: Sheet, target: Target) -> Grid:
    lines = lines_of(sheet)
    if not lines:
        raise CaseError("The list is empty; give a town and its quantity on each line")
    width = max(len(line.cells) for line in lines)
    lines = [Line(line.number, [*line.cells, *[None] * (width - len(line.cells))]) for line in lines]
    index = header_index(lines, target)
    if len(lines) == 1 and _words_named(lines[0]) > 1 and not any(map(is_number, lines[0].texts)):
        index = 0  # a header alone, which is refused below
    if index is None:
        return Grid([""] * width, lines, [], sheet.delimiter)

    above, header, body = lines[:index], lines[index], lines[index + 1 :]
    titles = [header.text(position) for position in range(width)]
    if len(body) > 1 and _is_lower_half(body[0], header, target):
        titles = _joined(header, body.pop(0), width)
    elif above and _is_upper_half(above[-1], header, target):
        titles = _joined(above.pop(), header, width)
    data = _without_repeated_headers(body, header)
    if len(data) < len(body) and above and len(above[-1].texts) == 1 and _has_headings(data, above):
        data.insert(0, above.pop())  # the heading of the first of several blocks
    if sheet.delimiter == ",":
        _check_widths(data, titles)
    if not data:
        raise CaseError("The list has no rows under its header")
    captions = [" ".join(line.texts) for line in above]
    return _upright(_stacked(Grid(titles, data, captions, sheet.delimiter)), target, header.number)


def _has_headings(data: Sequence[Line], above: Sequence[Line]) -> bool:
    """Whether lone cells stand between the blocks, other than the title that each printed page repeats."""
    titles = {line.texts[0] for line in above}
    return any(len(line.texts) == 1 and line.texts[0] not in titles for line in data[:-1])
