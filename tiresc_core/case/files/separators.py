"""Whether 9.000 is nine or nine thousand: the column decides, then its table, then the whole case."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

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
    return {mark: value for mark, value in found.items() if spec.low <= value <= spec.high} or found


def style_of(cells: Iterable[tuple[str, Field]]) -> Style:
    """A cell proves a mark if it reads one way only, or only one way is in its column's range."""
    style = Style()
    for cell, spec in cells:
        if simple := SIMPLE.fullmatch(cell):
            if simple[1]:
                style.marks.add(".")
            continue
        text = bare(cell, spec)
        found = in_range(readings(text), spec)
        if len(found) == 1:
            style.marks |= set(found)
            style.groupers |= {mark for mark in ".," if mark in text} - set(found)
            style.is_padded |= any(mark in text for mark in found) and bool(_PADDED.search(text))
        elif len(set(found.values())) > 1:
            style.endings.add(re.sub(r"\D", "", text)[-3:])
    return style


@dataclass(frozen=True)
class Separators:
    """The evidence for one column."""

    column: Style
    table: Style
    alike: Style  # the files with the same delimiter, which were probably saved on the same computer
    case: Style
    delimiter: str

    def choose(self, text: str, found: dict[str, float], spec: Field) -> tuple[float, bool]:
        """One of a cell's two readings, and whether it is doubtful. Raises ValueError if nothing decides."""
        if len(self.column.marks) == 1:
            return found[next(iter(self.column.marks))], False
        written = "," if abs(found[","]) < abs(found["."]) else "."
        marks = self.table.marks or self.alike.marks
        if len(marks) == 1 and written not in marks:
            return found[next(iter(marks))], False
        is_round, has_zero = "000" in self.column.endings, any(end.endswith("0") for end in self.column.endings)
        is_count, is_shown = spec.unit == "tires per period", bool(self.table.marks)
        if (
            written == ","
            and not marks
            and self.delimiter != ";"
            and "," not in self.case.marks
            and (is_round or is_count)
        ):
            return found["."], False  # no cell of the case has a decimal comma, and tires come whole
        is_default = self.delimiter == "," and written == "." and not self.table.marks
        if len(marks) != 1 and not is_default:
            raise ambiguous(text, found)
        # It reads as a decimal. But few write decimals with zeros at the end, and tires come whole.
        if written in self.case.groupers:
            if has_zero or not is_shown:
                raise ambiguous(text, found)
            return found[written], True
        if self.table.is_padded or self.alike.is_padded:
            return found[written], False
        if not is_shown and (is_round or (is_count and has_zero)):
            raise ambiguous(text, found)
        return found[written], is_round or (is_count and has_zero) or ((is_count or has_zero) and not is_shown)
