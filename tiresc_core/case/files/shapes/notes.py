"""The notes and footnotes among the rows of a table."""

import re
from collections.abc import Mapping, Sequence

from ...catalogue import Field, Table
from ...spelling import fold
from ..cells import ErrorValue, Fault, Line, text_at, text_of
from ..numbers import rough_value
from .known_names import KnownNames
from .totals import has_total_word

_NOTE_MARK = re.compile(
    r"""
      [*#†※¹²³] | //                                # a footnote's or a comment's sign
    | \(.*\)$                                       # all in brackets
    | [(\[]?\d[)\]][ ]                              # 1) or [1]
    | (notes?|n\.?b|sources?|remarks?)\b[ .]
    | [^:\d]{1,30}:[ ]?\S                           # "Anything: something"
    """,
    re.VERBOSE,
)
_SENTENCE = 4  # words


def _is_marked(text: str) -> bool:
    return bool(_NOTE_MARK.match(fold(text)))


def _pattern(name: str) -> str:
    """The same for 2027 Q1 and 2028 Q3."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", name))


class NoteFinder:
    """A note has a sign of one (a mark, a sentence, or a place apart below the table), and is unlike the data."""

    def __init__(self, spec: Table, fields: Mapping[int, Field], lines: Sequence[Line], known: KnownNames) -> None:
        self.spec, self.fields, self.lines, self.known = spec, fields, lines, known
        self.cells_needed = max(2, sum(field.required for field in spec.fields))
        self.foot = self._find_foot()
        self.first_name = text_of(self._filled(0)[0])
        self.period_patterns = set()
        if spec.name == "periods":
            self.period_patterns = {_pattern(text_of(self._filled(index)[0])) for index in range(self.foot)}

    def _filled(self, index: int) -> list[object]:
        _, row = self.lines[index]
        return [cell for cell in row if text_of(cell)]

    def _find_foot(self) -> int:
        """Where the sparse rows below the table begin, after an empty row."""
        foot = len(self.lines)
        for index in range(len(self.lines) - 1, 0, -1):
            cells = self._filled(index)
            text = text_of(cells[0])
            if len(cells) >= self.cells_needed and not _is_marked(text):
                break
            (number_above, _), (number, _) = self.lines[index - 1 : index + 1]
            is_one_more_period = self.spec.name == "periods" and text[0].isdigit()
            if number > number_above + 1 and not is_one_more_period:
                foot = index
        return foot

    def _names_something_of_the_case(self, index: int) -> bool:
        _, row = self.lines[index]
        return any(
            text_at(row, position) and self.known.allowed(field) and self.known.fits(row[position], field)
            for position, field in self.fields.items()
        )

    def is_note(self, index: int, is_faulty: bool) -> bool:
        """A faulty row lacks a required cell, or holds a name that the case lacks."""
        cells, (_, row) = self._filled(index), self.lines[index]
        text, is_below = text_of(cells[0]), index >= self.foot
        if isinstance(cells[0], Fault):
            is_alone = len(cells) == 1 and self.spec.name != "periods"
            return is_below and (is_alone or isinstance(cells[0], ErrorValue))

        is_source = re.match(r"(notes?|sources?):", fold(text))  # a comma may have cut a year off it
        has_number = not is_source and any(rough_value(cell) is not None for cell in cells)
        is_marked = _is_marked(text) and not has_number
        is_sentence = len(cells) == 1 and len(text.split()) >= _SENTENCE and not text[0].isdigit()
        if not (is_below or is_marked or is_sentence):
            return False
        if (has_total_word(text) and has_number) or self._names_something_of_the_case(index):
            return False

        is_whole = all(text_at(row, position) for position, field in self.fields.items() if field.required)
        if is_faulty or not is_whole:
            is_unlike_the_data = is_marked or is_sentence or len(cells) < self.cells_needed
        elif has_number or index == 0 or _is_marked(self.first_name):
            is_unlike_the_data = False
        elif self.spec.name == "periods":
            is_long = is_sentence and len(text.split()) > len(self.first_name.split()) + 2
            is_no_period = not text[0].isdigit() and _pattern(text) not in self.period_patterns
            is_unlike_the_data = is_marked or is_long or (is_below and is_no_period)
        else:
            is_sparse = len(cells) < len(self._filled(0))
            is_unlike_the_data = is_marked or (is_below and (is_sentence or is_sparse))
        return is_unlike_the_data and not self.known.is_mentioned(self.spec.name, text)
