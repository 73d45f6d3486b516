"""The cells of a CSV file or worksheet, before any table is found in them."""

import datetime
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from ...errors import CaseError, Problem
from ..checks.limits import MOST_CELLS
from ..spelling import INVISIBLE

Cells = Sequence[object]
Line = tuple[int, Cells]  # a row with its number

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# In a number format, a % does not multiply in quotes, in brackets, or after \ (a literal), _ (padding) or * (a fill).
_NO_FORMAT_CODE = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')


def letters(position: int) -> str:
    """A column as a spreadsheet names it: A for 0, and AA for 26."""
    before, last = divmod(position, 26)
    letter = chr(ord("A") + last)
    return letters(before - 1) + letter if before else letter


class Span(NamedTuple):
    """Merged cells, from 0 and inclusive."""

    top: int
    left: int
    bottom: int
    right: int

    @property
    def name(self) -> str:
        return f"{letters(self.left)}{self.top + 1}:{letters(self.right)}{self.bottom + 1}"


class Fault(str):
    """A cell that has no value. Its text is the message, should the table need the cell."""


class ErrorValue(Fault):
    """A cell that shows an error such as #DIV/0!."""


class Percent(float):
    """A number that its spreadsheet shows as a percentage: 0.25 for 25%."""


@dataclass(frozen=True)
class Sheet:
    """From the file's first row on."""

    rows: Sequence[Cells]
    delimiter: str = ""  # none in a workbook
    merged: Sequence[Span] = ()
    hidden_rows: frozenset[int] = frozenset()  # from 0, like the columns
    hidden_columns: frozenset[int] = frozenset()
    is_hidden: bool = False
    first_number: int = 1
    warnings: list[Problem] = field(default_factory=list)


def as_text(cell: Any) -> str:
    """Without what cannot be seen, and with 2027.0 as 2027."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    text = str(cell)
    if text.isascii() and text.isprintable():  # most cells, and much quicker
        return text.strip()
    text = unicodedata.normalize("NFC", text.translate(INVISIBLE))
    return _CONTROL.sub("", text).replace("\r\n", "\n").replace("\r", "\n").strip()


def text_of(cell: object) -> str:
    """Empty for a blank."""
    return "" if cell is None else as_text(cell)


def cell_at(row: Cells, position: int) -> object:
    """None beyond the row's end, since rows may be ragged."""
    return row[position] if position < len(row) else None


def text_at(row: Cells, position: int) -> str:
    return text_of(cell_at(row, position))


@cache
def shows_percent(number_format: str) -> bool:
    return "%" in _NO_FORMAT_CODE.sub("", number_format)


def shown_error(error: str, position: int, number: int) -> Fault:
    return ErrorValue(f"{letters(position)}{number} shows the error {error}; mend its formula")


def no_result(position: int, number: int) -> Fault:
    cell = f"{letters(position)}{number}"
    return Fault(f"the formula in {cell} has no saved value; open the workbook in Excel, recalculate it and save it")


def as_day(moment: datetime.datetime) -> object:
    """Spreadsheets keep a date as its midnight."""
    return moment.date().isoformat() if moment.time() == datetime.time() else moment


def spread_down(rows: list[list[object]], merged: Iterable[Span], title: str) -> None:
    """A cell merged downwards holds for each of its rows. Left blank, a merged period would mean all periods."""
    is_filled = [any(cell is not None for cell in row) for row in rows]
    visits = 0
    for top, left, bottom, _ in merged:
        if top >= len(rows) or left >= len(rows[top]):
            continue
        below = range(top + 1, min(bottom + 1, len(rows)))
        visits += len(below)
        if visits > MOST_CELLS:  # spans that do not overlap visit each cell once at most
            raise CaseError(f"{title} has merged cells that overlap; unmerge them")
        for index in below:
            if is_filled[index]:
                row = rows[index]
                row.extend([None] * (left + 1 - len(row)))
                row[left] = rows[top][left]
