"""Where the headers of a sheet are. A sheet may stack several blocks of one table, each under its own header."""

from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

from ...catalogue import TABLES, Table
from ...spelling import fold
from ..cells import Cells, Fault, Line, text_at, text_of
from ..numbers import is_dash, rough_value
from ..units import is_unit
from .headers import RESPELT, heading
from .known_names import KnownNames

HEADER_SEARCH_ROWS = 50
CLEAR_HEADER = 1.5  # the score of a row that names two columns


class Block(NamedTuple):
    number: int  # of the header's row
    titles: list[str]
    lines: list[Line]


def _titles(row: Cells) -> list[str]:
    return ["" if isinstance(cell, Fault) else text_of(cell) for cell in row]


def header_score(table: str, row: Cells, names: frozenset[str] = frozenset()) -> float:
    """How many of the table's columns a row names. A synonym counts a little less, and not if it is one of `names`."""
    scores: dict[str, float] = {}
    for title in filter(None, _titles(row[:200])):
        found = heading(table, title)
        if found and (found.is_exact or fold(title) not in names):
            score = 1.0 if found.rank <= RESPELT else 0.9
            scores[found.column] = max(scores.get(found.column, 0), score)
    return sum(scores.values())


class _BlockFinder:
    """Lines go by their index. "Names" are those of the case that the table may hold, which head a wide table."""

    def __init__(self, spec: Table, lines: list[Line], known: KnownNames) -> None:
        self.spec, self.lines = spec, lines
        self.names = frozenset(chain.from_iterable(known.allowed(field) or () for field in spec.fields))
        self.required = {field.name for field in spec.fields if field.required}

    def titles(self, index: int) -> list[str]:
        _, row = self.lines[index]
        return _titles(row)

    def are_adjacent(self, upper: int, lower: int) -> bool:
        return self.lines[lower][0] == self.lines[upper][0] + 1

    def is_name(self, title: str) -> bool:
        return fold(title) in self.names

    def could_head_a_column(self, title: str) -> bool:
        return self.is_name(title) or rough_value(title) is None

    def columns_named(self, titles: Iterable[str]) -> set[str]:
        headings = (heading(self.spec.name, title) for title in titles if title)
        return {found.column for found in headings if found}

    def names_all_required(self, titles: Iterable[str]) -> bool:
        return self.required <= self.columns_named(titles)

    def heads_numbers(self, index: int) -> bool:
        """Whether a row holds names, and the next one a label and then numbers, as in a wide table."""
        titles, below = self.titles(index), self.titles(index + 1)
        label = next((position for position, text in enumerate(below) if text), 0)
        heads = {position: title for position, title in enumerate(titles) if title and position > label}
        could_be_new_towns = self.spec.name == "distances" and len(heads) > 1
        if not could_be_new_towns and not any(map(self.is_name, heads.values())):
            return False
        under = [text_at(below, position) for position in list(heads)[:3]]
        are_numbers = all(len(text) < 2 or is_dash(text) or rough_value(text) is not None for text in under)
        return are_numbers and all(map(self.could_head_a_column, heads.values()))

    def first_header(self) -> int:
        top = range(min(len(self.lines), HEADER_SEARCH_ROWS))
        scores = [header_score(self.spec.name, self.titles(index), self.names) for index in top]
        best = scores.index(max(scores))
        if scores[best] < CLEAR_HEADER and len(self.spec.keys) > 1:
            wide = next((index for index in top if index + 1 < len(self.lines) and self.heads_numbers(index)), None)
            is_lower_half = wide == best + 1 and scores[best] and self.spec.name != "distances"
            if wide is not None and not is_lower_half:
                return wide
        if not scores[best] and len(self.required) > 1:
            return next((index for index in top if sum(map(bool, self.titles(index))) > 1), 0)
        return best

    def other_headers(self, first: int) -> list[int]:
        header = self.titles(first)
        # In a wide table, the labels stand just left of the first name, and a further header repeats their title.
        label = next((position for position, title in enumerate(header) if self.is_name(title)), 0) - 1
        is_wide = label >= 0 and not self.names_all_required(header)
        # A quick sieve for long tables: a header has a cell that names a column.
        cells = set(chain.from_iterable(row for _, row in self.lines))
        words = (cell for cell in cells if isinstance(cell, str) and cell.lstrip()[:1].isalpha())
        column_names = {word for word in words if heading(self.spec.name, text_of(word))}
        found = []
        for index, (_, row) in enumerate(self.lines):
            repeats_label = is_wide and index > first and text_at(row, label) == header[label]
            if index == first or (column_names.isdisjoint(row) and not repeats_label):
                continue
            if self.is_further_header(index, first, label if repeats_label else None):
                found.append(index)
        return found

    def is_further_header(self, index: int, first: int, repeated_label: int | None) -> bool:
        titles = list(filter(None, self.titles(index)))
        if len(titles) < 2:
            return False
        if titles == list(filter(None, self.titles(first))):
            return True
        if self.spec.name in ("settings", "assumed"):  # their cells are the names of columns
            return False
        is_whole_header = len(self.columns_named(titles)) > 1 and self.names_all_required(titles)
        if index < first:
            return is_whole_header
        if repeated_label is not None:
            heads = filter(None, self.titles(index)[repeated_label + 1 :])
            if all(map(self.is_name, heads)):
                return True
        columns = self.columns_named(title for title in titles if not self.is_name(title))
        return all(map(self.could_head_a_column, titles)) and (len(columns) > 1 or is_whole_header)

    def joined(self, upper: list[str], lower: list[str]) -> list[str]:
        """An upper name holds to its right until the next one, as over merged cells."""
        titles = []
        carried = ""
        for position in range(max(len(upper), len(lower))):
            above, below = text_at(upper, position), text_at(lower, position)
            if self.is_name(below) or (self.is_name(above) and below):
                carried = above or carried
                title = f"{carried} {below}".strip()
            elif carried and not above and heading(self.spec.name, below):
                title = f"{carried} {below}"
            else:
                carried = ""
                is_unit_below = above and below and above != below
                title = f"{above} ({below})" if is_unit_below else above or below
            titles.append(title)
        return titles

    def lower_half(self, index: int) -> list[str] | None:
        """The row under a header, if it holds units or names, and nothing of its own in the key columns."""
        titles = self.titles(index)
        lower = ["" if is_dash(text) else text for text in self.titles(index + 1)]
        keys = [at for at, title in enumerate(titles) if self.columns_named([title]) & set(self.spec.keys)]
        if not keys or any(text_at(lower, position) not in ("", titles[position]) for position in keys):
            return None
        own = [text for position, text in enumerate(lower) if text and text != text_at(titles, position)]
        are_names = not self.names_all_required(titles) and all(map(self.is_name, own))
        are_units = any(map(is_unit, own)) and all(rough_value(text) is None for text in own)
        return lower if own and (are_names or are_units) else None

    def upper_half(self, index: int) -> list[str] | None:
        """The names in the row above a header whose titles repeat, as years stand over scenarios."""
        titles, upper = self.titles(index), self.titles(index - 1)
        repeatable = [title for title in titles if title and (self.is_name(title) or self.heads_a_number(title))]
        over = [text for position, text in enumerate(upper) if text and text_at(titles, position) in repeatable]
        if over and len(set(repeatable)) < len(repeatable) and all(map(self.is_name, over)):
            return [text if text in over else "" for text in upper]
        return None

    def heads_a_number(self, title: str) -> bool:
        found = heading(self.spec.name, title)
        return bool(found and self.spec.field(found.column).kind == "number")

    def block(self, index: int, end: int) -> Block:
        (number, _), titles = self.lines[index], self.titles(index)
        if index + 1 < end and self.are_adjacent(index, index + 1) and (lower := self.lower_half(index)):
            return Block(number, self.joined(titles, lower), self.lines[index + 2 : end])
        if index > 0 and self.are_adjacent(index - 1, index) and (upper := self.upper_half(index)):
            titles = self.joined(upper, titles)
        return Block(number, titles, self.lines[index + 1 : end])


def find_blocks(table: str, lines: list[Line], known: KnownNames) -> tuple[list[Line], list[Block]]:
    """The rows above the first header, and the blocks. `lines` holds no empty row, and at least one other."""
    finder = _BlockFinder(TABLES[table], lines, known)
    first = finder.first_header()
    starts = sorted([first, *finder.other_headers(first)])
    blocks: list[Block] = []
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        block = finder.block(start, end)
        if blocks and blocks[-1].titles == block.titles:  # the header again, as on each page of a printed list
            blocks[-1].lines.extend(block.lines)
        else:
            blocks.append(block)
    with_rows = [block for block in blocks if block.lines]
    return lines[: starts[0]], with_rows or blocks[:1]
