"""Where the headers of a sheet are. A sheet may stack several blocks of one table, each under its own header."""

from itertools import chain
from typing import NamedTuple

from ...catalogue import TABLES, Table
from ...spelling import fold
from ..cells import Cells, Fault, text_at, text_of
from ..numbers import is_dash, rough_value
from ..units import is_unit
from .asides import Line
from .headers import heading
from .names import Known

HEADER_SEARCH_ROWS = 50
CLEAR_HEADER = 1.5  # the score of a row that names two columns


class Block(NamedTuple):
    number: int  # of the header's row
    titles: list[str]
    lines: list[Line]


def _titles(row: Cells) -> list[str]:
    return ["" if isinstance(cell, Fault) else text_of(cell) for cell in row]


def header_score(table: str, row: Cells, names: frozenset[str] = frozenset()) -> float:
    """How many of the table's columns a row names. Another name than the column's own counts for a little less."""
    scores: dict[str, float] = {}
    for title in _titles(row[:200]):
        if title and (found := heading(table, title)) and (found.rank == 0 or fold(title) not in names):
            scores[found.column] = max(scores.get(found.column, 0), 1 if found.rank < 2 else 0.9)
    return sum(scores.values())


class _Finder:
    def __init__(self, spec: Table, lines: list[Line], known: Known) -> None:
        self.spec, self.lines = spec, lines
        self.names = frozenset(chain.from_iterable(known.allowed(field) or () for field in spec.fields))
        self.required = {field.name for field in spec.fields if field.required}

    def named(self, row: Cells) -> set[str]:
        found = (heading(self.spec.name, title) for title in _titles(row) if title)
        return {heading.column for heading in found if heading}

    def is_word(self, title: str) -> bool:
        """Whether it could head a column."""
        return fold(title) in self.names or rough_value(title) is None

    def heads_numbers(self, index: int) -> bool:
        """Whether a row holds names, and the next one a label and then numbers."""
        titles, below = _titles(self.lines[index][1]), _titles(self.lines[index + 1][1])
        label = next((position for position, text in enumerate(below) if text), 0)
        heads = [position for position, title in enumerate(titles) if title and position > label]
        known = sum(fold(titles[position]) in self.names for position in heads)
        under = (text_at(below, position) for position in heads[:3])
        return (
            bool(known or (len(heads) > 1 and self.spec.name == "distances"))
            and all(self.is_word(titles[position]) for position in heads)
            and all(len(text) < 2 or is_dash(text) or rough_value(text) is not None for text in under)
        )

    def first_header(self) -> int:
        top = range(min(len(self.lines), HEADER_SEARCH_ROWS))
        scores = [header_score(self.spec.name, self.lines[index][1], self.names) for index in top]
        best = scores.index(max(scores))
        if scores[best] < 1.5 and len(self.spec.keys) > 1:
            wide = next((index for index in top if index + 1 < len(self.lines) and self.heads_numbers(index)), None)
            is_lower_half = wide == best + 1 and scores[best] and self.spec.name != "distances"
            if wide is not None and not is_lower_half:
                return wide
        if not scores[best] and len(self.required) > 1:
            return next((index for index in top if sum(map(bool, _titles(self.lines[index][1]))) > 1), 0)
        return best

    def other_headers(self, first: int) -> list[int]:
        header = _titles(self.lines[first][1])
        filled = list(filter(None, header))
        label = next((p for p, title in enumerate(header) if fold(title) in self.names), 0) - 1
        is_wide = label >= 0 and not self.required <= self.named(header)
        texts = {cell for cell in set(chain.from_iterable(row for _, row in self.lines)) if isinstance(cell, str)}
        words = {text for text in texts if text.lstrip()[:1].isalpha() and heading(self.spec.name, text_of(text))}
        found = []
        for index, (_, row) in enumerate(self.lines):
            may_be_wide = is_wide and index > first and text_at(row, label) == header[label]
            if index == first or (words.isdisjoint(row) and not may_be_wide):
                continue
            titles = list(filter(None, _titles(row)))
            if titles == filled:
                is_header = len(filled) > 1
            elif self.spec.name in ("settings", "assumed") or len(titles) < 2:
                is_header = False
            elif index < first:
                is_header = len(self.named(row)) > 1 and self.required <= self.named(row)
            else:
                columns = self.named([title for title in titles if fold(title) not in self.names])
                is_header = all(map(self.is_word, titles)) and (
                    len(columns) > 1 or (len(self.named(row)) > 1 and self.required <= self.named(row))
                )
                is_header |= may_be_wide and all(
                    fold(title) in self.names for title in _titles(row)[label + 1 :] if title
                )
            if is_header:
                found.append(index)
        return found

    def _joined(self, upper: list[str], lower: list[str]) -> list[str]:
        """An upper name holds to its right until the next one, as over merged cells."""
        titles, carried = [], ""
        for position in range(max(len(upper), len(lower))):
            above, below = text_at(upper, position), text_at(lower, position)
            if fold(below) in self.names or (fold(above) in self.names and below):
                carried = above or carried
                titles.append(f"{carried} {below}".strip())
            elif carried and not above and heading(self.spec.name, below):
                titles.append(f"{carried} {below}")
            else:
                carried = ""
                titles.append(f"{above} ({below})" if above and below and above != below else above or below)
        return titles

    def block(self, index: int, end: int) -> Block:
        """Joins a header that takes two rows: years over scenarios, or units under the names."""
        number, titles = self.lines[index][0], _titles(self.lines[index][1])
        if index + 1 < end and self.lines[index + 1][0] == number + 1:
            lower = ["" if is_dash(text) else text for text in _titles(self.lines[index + 1][1])]
            keys = [p for p, t in enumerate(titles) if (h := heading(self.spec.name, t)) and h.column in self.spec.keys]
            rest = [text for position, text in enumerate(lower) if text and text != text_at(titles, position)]
            are_names = not self.required <= self.named(titles) and all(fold(text) in self.names for text in rest)
            are_units = any(map(is_unit, rest)) and all(rough_value(text) is None for text in rest)
            if keys and rest and all(text_at(lower, p) in ("", titles[p]) for p in keys) and (are_names or are_units):
                return Block(number, self._joined(titles, lower), self.lines[index + 2 : end])
        if index and self.lines[index - 1][0] == number - 1:
            upper = _titles(self.lines[index - 1][1])
            spread = [
                title for title in titles if title and (fold(title) in self.names or self.is_number_column(title))
            ]
            over = [text for p, text in enumerate(upper) if text and text_at(titles, p) in spread]
            if over and len(set(spread)) < len(spread) and all(fold(text) in self.names for text in over):
                upper = [text if text in over else "" for text in upper]
                titles = self._joined(upper, titles)
        return Block(number, titles, self.lines[index + 1 : end])

    def is_number_column(self, title: str) -> bool:
        found = heading(self.spec.name, title)
        return bool(found and self.spec.field(found.column).kind == "number")


def find_blocks(table: str, lines: list[Line], known: Known) -> tuple[list[Line], list[Block]]:
    """The rows above the first header, and the blocks. `lines` holds no empty row, and at least one other."""
    finder = _Finder(TABLES[table], lines, known)
    first = finder.first_header()
    starts = sorted([first, *finder.other_headers(first)])
    blocks: list[Block] = []
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        block = finder.block(start, end)
        if blocks and blocks[-1].titles == block.titles:  # the header again, as on each page of a printed list
            blocks[-1].lines.extend(block.lines)
        else:
            blocks.append(block)
    return lines[: starts[0]], [block for block in blocks if block.lines] or blocks[:1]
