"""Whether 9.000 is nine or nine thousand.

A cell that reads one way only, such as 0,5 or 1,000,000, proves a decimal mark. The proof in the cell's own column
decides, then that of its table, and then that of the files with the same delimiter. A mistake is a factor of 1,000, so
thin evidence gives a warning, and none gives an error.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ..catalogue import Field
from .numbers import SIMPLE, ambiguous, bare, readings

_PADDED = re.compile(r"[.,]\d\d0$")


@dataclass
class Style:
    """What some cells show of the way that their numbers are written."""

    marks: set[str] = field(default_factory=set)  # the decimal marks that a cell proves
    groupers: set[str] = field(default_factory=set)  # the marks that are proven to part thousands
    is_padded: bool = False  # decimals are filled up to three places, as in 0.250
    endings: set[str] = field(default_factory=set)  # the last three digits of the cells that read two ways

    def add(self, other: "Style") -> None:
        self.marks |= other.marks
        self.groupers |= other.groupers
        self.is_padded |= other.is_padded


def in_range(found: dict[str, float], spec: Field) -> dict[str, float]:
    """Of two different readings, those that the field allows, if any."""
    if len(set(found.values())) < 2:
        return found
    allowed = {mark: value for mark, value in found.items() if spec.low <= value <= spec.high}
    return allowed or found


def style_of(cells: Iterable[tuple[str, Field]]) -> Style:
    """A cell proves a mark if it reads one way only, or only one way is in its column's range."""
    style = Style()
    for cell, spec in cells:
        if SIMPLE.fullmatch(cell):
            if "." in cell:
                style.marks.add(".")
            continue
        text = bare(cell, spec)
        found = in_range(readings(text), spec)
        if len(found) == 1:
            (decimal_mark,) = found
            style.marks.add(decimal_mark)
            style.groupers.update(mark for mark in ".," if mark in text and mark != decimal_mark)
            if decimal_mark in text and _PADDED.search(text):
                style.is_padded = True
        elif len(set(found.values())) > 1:
            style.endings.add(re.sub(r"\D", "", text)[-3:])
    return style


class Choice(NamedTuple):
    value: float
    is_doubtful: bool = False


@dataclass(frozen=True)
class Separators:
    """The evidence for one column."""

    column: Style
    table: Style
    alike: Style  # the files with the same delimiter, which were probably saved on the same computer
    case: Style
    delimiter: str

    def choose(self, text: str, found: dict[str, float], spec: Field) -> Choice:
        """One of a cell's two readings. Raises ValueError if nothing decides."""
        if len(self.column.marks) == 1:
            return Choice(found[next(iter(self.column.marks))])
        written = "," if abs(found[","]) < abs(found["."]) else "."  # the mark in the cell
        thousands = max(found.values(), key=abs)
        proven = self.table.marks or self.alike.marks
        if len(proven) == 1 and written not in proven:
            return Choice(thousands)

        is_count = spec.unit == "tires per period"
        has_no_decimal_comma = not proven and self.delimiter != ";" and "," not in self.case.marks
        if written == "," and has_no_decimal_comma and (is_count or "000" in self.column.endings):
            return Choice(thousands)
        is_the_standard = self.delimiter == "," and written == "." and not self.table.marks
        if len(proven) != 1 and not is_the_standard:
            raise ambiguous(text, found)
        return self._as_decimal(text, found, written, is_count)

    def _as_decimal(self, text: str, found: dict[str, float], written: str, is_count: bool) -> Choice:
        """The cell reads as a decimal. But few write decimals with zeros at the end, and tires come whole."""
        ends_in_zero = any(ending.endswith("0") for ending in self.column.endings)
        table_has_decimals = bool(self.table.marks)
        if written in self.case.groupers:  # elsewhere in the case, this mark parts thousands
            if ends_in_zero or not table_has_decimals:
                raise ambiguous(text, found)
            return Choice(found[written], is_doubtful=True)
        if self.table.is_padded or self.alike.is_padded:
            return Choice(found[written])
        looks_like_thousands = "000" in self.column.endings or (is_count and ends_in_zero)
        if looks_like_thousands and not table_has_decimals:
            raise ambiguous(text, found)
        could_be_thousands = (is_count or ends_in_zero) and not table_has_decimals
        return Choice(found[written], looks_like_thousands or could_be_thousands)
