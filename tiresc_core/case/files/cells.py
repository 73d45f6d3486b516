"""The cells of a CSV file or worksheet, before any table is found in them."""

import datetime
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from ...errors import CaseError, Problem
from ..checks.limits import MOST_CELLS
from ..spelling import INVISIBLE

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
Cells = Sequence[object]
Span = tuple[int, int, int, int]  # top, left, bottom and right, from 0 and inclusive


class Fault(str):
    """A cell that has no value, such as a formula's error. Its text is the message, should the table need the cell."""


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
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    text = str(cell)
    if text.isascii() and text.isprintable():
        return text.strip()
    text = unicodedata.normalize("NFC", text.translate(INVISIBLE))
    return _CONTROL.sub("", text).replace("\r\n", "\n").replace("\r", "\n").strip()


def text_of(cell: object) -> str:
    """Empty for a blank."""
    return "" if cell is None else as_text(cell)


def cell_at(row: Cells, position: int) -> object:
    return row[position] if position < len(row) else None


def text_at(row: Cells, position: int) -> str:
    return text_of(cell_at(row, position))


def letters(position: int) -> str:
    """A column as a spreadsheet names it."""
    return (letters(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)


def span_name(span: Span) -> str:
    top, left, bottom, right = span
    return f"{letters(left)}{top + 1}:{letters(right)}{bottom + 1}"


@cache
def shows_percent(number_format: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|\\.', "", number_format)


def shown_error(error: str, position: int, number: int) -> Fault:
    return Fault(f"{letters(position)}{number} shows the error {error}; mend its formula")


def no_result(position: int, number: int) -> Fault:
    cell = f"{letters(position)}{number}"
    return Fault(f"the formula in {cell} has no saved value; open the workbook in Excel, recalculate it and save it")


def as_day(moment: datetime.datetime) -> object:
    return moment.date().isoformat() if moment.time() == datetime.time() else moment


def spread_down(rows: list[list[object]], merged: Iterable[Span], title: str) -> None:
    """A cell merged downwards holds for each of its rows. Left blank, a merged period would mean all periods."""
    is_filled = [any(cell is not None for cell in row) for row in rows]
    budget = MOST_CELLS
    for top, left, bottom, _ in merged:
        if top < len(rows) and left < len(rows[top]):
            below = range(top + 1, min(bottom + 1, len(rows)))
            budget -= len(below)
            if budget < 0:
                raise CaseError(f"{title} has merged cells that overlap; unmerge them")
            for row in (rows[index] for index in below if is_filled[index]):
                row.extend([None] * (left + 1 - len(row)))
                row[left] = rows[top][left]
