"""The rows under a header that are data. Each note or total that is left out is reported."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ....errors import Problem
from ....words import listing
from ...catalogue import Field, Table
from ..cells import Line, cell_at, text_at, text_of
from ..numbers import is_dash
from .known_names import KnownNames
from .notes import NoteFinder
from .totals import TotalFinder, says_total

_READS_TWO_WAYS = re.compile(r"\d[.,]\d{3}\b")


class _Faults(NamedTuple):
    """By index."""

    incomplete: set[int]  # the rows that lack a required cell
    unknown: set[int]  # those that hold a name or keyword which the case lacks

    @property
    def rows(self) -> set[int]:
        return self.incomplete | self.unknown


def _faults(fields: Mapping[int, Field], lines: Sequence[Line], known: KnownNames) -> _Faults:
    faults = _Faults(set(), set())
    for position, field in fields.items():
        if field.kind in ("number", "text"):
            continue
        cells = [cell_at(row, position) for _, row in lines]
        blank, unknown = set(), set()
        for cell in set(cells):  # names repeat down a column
            text = text_of(cell)
            if not text or is_dash(text):
                blank.add(cell)
            elif not known.fits(cell, field):
                unknown.add(cell)
        if blank and field.required:
            faults.incomplete.update(index for index, cell in enumerate(cells) if cell in blank)
        if unknown:
            faults.unknown.update(index for index, cell in enumerate(cells) if cell in unknown)
    return faults


def _quoted(lines: Sequence[Line]) -> str:
    labels = []
    for number, row in lines:
        text = next(filter(None, map(text_of, row)))
        labels.append(f"'{text[:80]}' (row {number})" if len(lines) > 1 else f"'{text[:80]}'")
    return listing(labels)


def _without(lines: Sequence[Line], indices: set[int]) -> list[Line]:
    return [line for index, line in enumerate(lines) if index not in indices]


def _notes(
    spec: Table, fields: Mapping[int, Field], lines: Sequence[Line], known: KnownNames, faults: _Faults
) -> set[int]:
    """Where a row must use the case's names, only a faulty row can be a note. Elsewhere any text makes a valid row."""
    faulty = faults.rows
    takes_any_name = bool(spec.defines) or spec.name in ("site_limits", "beta_response")
    if spec.name == "what_ifs":  # "Freight: up" is a fine name, and a row with an input is no note
        takes_any_name = False
    suspects = range(len(lines)) if takes_any_name else faulty
    if not suspects:
        return set()
    finder = NoteFinder(spec, fields, lines, known)
    return {index for index in suspects if finder.is_note(index, index in faulty)}


def _may_have_totals(spec: Table, fields: Mapping[int, Field], lines: Sequence[Line], faults: _Faults) -> bool:
    if spec.name == "settings":
        return False
    if spec.name == "places" and not faults.incomplete:
        required = [position for position, field in fields.items() if field.required]
        return any(says_total(text_at(row, position)) for position in required for _, row in lines)
    return bool(spec.defines or faults.rows)


def _totals(
    spec: Table, fields: Mapping[int, Field], lines: Sequence[Line], known: KnownNames, faults: _Faults
) -> TotalFinder:
    """The separators are not known yet, so where 1.200 reads two ways, the reading that finds more totals counts."""
    rows = [row for _, row in lines]
    is_unclear = any(isinstance(cell, str) and _READS_TWO_WAYS.search(cell) for row in rows for cell in row)
    marks = (".", ",") if is_unclear else (".",)
    finders = [TotalFinder(spec, fields, rows, known, mark) for mark in marks]
    for finder in finders:
        finder.find(faults.incomplete, faults.unknown)
    return max(finders, key=lambda finder: len(finder.sure))


def data_rows(
    spec: Table, fields: Mapping[int, Field], lines: Sequence[Line], known: KnownNames, warnings: list[Problem]
) -> Sequence[Line]:
    def warn(about: Sequence[Line], message: str) -> None:
        number, _ = about[0]
        warnings.append(Problem(f"{_quoted(about)} {message}", spec.name, number))

    if not lines or spec.name == "assumed":
        return lines
    faults = _faults(fields, lines, known)
    if notes := _notes(spec, fields, lines, known, faults):
        verb = "were" if len(notes) > 1 else "was"
        message = f"{verb} taken for a note and left out; to keep a row, fill it in like those above"
        warn([lines[index] for index in sorted(notes)], message)
        lines = _without(lines, notes)
        faults = _faults(fields, lines, known)
    if not _may_have_totals(spec, fields, lines, faults):
        return lines

    totals = _totals(spec, fields, lines, known, faults)
    if totals.sure:
        message = "are rows of totals, and were" if len(totals.sure) > 1 else "is a row of totals, and was"
        warn([lines[index] for index in sorted(totals.sure)], f"{message} left out")
    for index in sorted(totals.likely):
        message = f"is the sum of the other rows, but was read as one more {spec.defines}"
        warn([lines[index]], f"{message}; if it is a row of totals, remove it")
    return _without(lines, totals.sure)
