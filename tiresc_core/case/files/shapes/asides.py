"""Rows under a header that are not data: notes and totals. Each one that is left out is reported."""

import re
from collections.abc import Mapping, Sequence

from ....errors import Problem
from ....words import listing
from ...catalogue import Field, Table
from ...spelling import fold
from ..cells import Cells, Fault, cell_at, text_at, text_of
from ..numbers import is_dash, rough_value
from .names import Known
from .totals import Totals, has_total_word, says_total

Line = tuple[int, Cells]  # a row with its number
_NOTE = re.compile(r"[*#†※¹²³]|//|\(.*\)$|[(\[]?\d[)\]] |(notes?|n\.?b|sources?|remarks?)\b[ .]|[^:\d]{1,30}: ?\S")
_SENTENCE = 4  # words


def _shape(name: str) -> str:
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", name))


def _faulty(fields: Mapping[int, Field], rows: Sequence[Cells], known: Known) -> tuple[set[int], set[int]]:
    """The rows that lack a required cell, and those that hold a name or keyword which the case lacks."""
    incomplete: set[int] = set()
    unknown: set[int] = set()
    for position, spec in fields.items():
        if spec.kind in ("number", "text"):
            continue
        cells = [cell_at(row, position) for row in rows]
        texts = {cell: text_of(cell) for cell in set(cells)}
        blank = {cell for cell, text in texts.items() if spec.required and (not text or is_dash(text))}
        strange = {cell for cell, text in texts.items() if text and not is_dash(text) and not known.fits(cell, spec)}
        for found, wanted in ((incomplete, blank), (unknown, strange)):
            found.update(index for index, cell in enumerate(cells if wanted else ()) if cell in wanted)
    return incomplete, unknown


class _Notes:
    def __init__(self, spec: Table, fields: Mapping[int, Field], lines: Sequence[Line], known: Known) -> None:
        self.spec, self.fields, self.lines, self.known = spec, fields, lines, known
        self.required = [position for position, field in fields.items() if field.required]
        self.needed = max(2, sum(field.required for field in spec.fields))
        self.foot = len(lines)  # where the sparse rows below the table begin, after an empty row
        for index in range(len(lines) - 1, 0, -1):
            cells = self.filled(index)
            if len(cells) >= self.needed and not _NOTE.match(fold(text_of(cells[0]))):
                break
            goes_on = spec.name == "periods" and text_of(cells[0])[0].isdigit()
            if lines[index][0] > lines[index - 1][0] + 1 and not goes_on:
                self.foot = index
        self.first = text_of(self.filled(0)[0])
        self.shapes = {_shape(text_of(self.filled(i)[0])) for i in range(self.foot if spec.name == "periods" else 0)}

    def filled(self, index: int) -> list[object]:
        return [cell for cell in self.lines[index][1] if text_of(cell)]

    def is_note(self, index: int, is_faulty: bool) -> bool:
        cells, row = self.filled(index), self.lines[index][1]
        text, is_below = text_of(cells[0]), index >= self.foot
        if isinstance(cells[0], Fault):
            return (is_below and len(cells) == 1 and self.spec.name != "periods") or (is_below and "error" in text)
        is_source = re.match(r"(notes?|sources?):", fold(text))  # a comma may have cut a year off it
        has_number = not is_source and any(rough_value(cell) is not None for cell in cells)
        is_marked = bool(_NOTE.match(fold(text))) and not has_number
        is_sentence = len(text.split()) >= _SENTENCE and len(cells) == 1 and not text[0].isdigit()
        if not (is_below or is_marked or is_sentence) or (has_total_word(text) and has_number):
            return False
        if any(
            text_at(row, p) and self.known.allowed(f) and self.known.fits(row[p], f) for p, f in self.fields.items()
        ):
            return False
        if is_faulty or not all(text_at(row, position) for position in self.required):
            is_unlike = is_marked or is_sentence or len(cells) < self.needed
        elif has_number or index == 0 or _NOTE.match(fold(self.first)):
            is_unlike = False
        elif self.spec.name == "periods":
            is_long = is_sentence and len(text.split()) > len(self.first.split()) + 2
            is_unlike = is_marked or is_long or (is_below and not text[0].isdigit() and _shape(text) not in self.shapes)
        else:
            is_unlike = is_marked or (is_below and (is_sentence or len(cells) < len(self.filled(0))))
        return is_unlike and not self.known.is_mentioned(self.spec.name, text)


def _quoted(lines: Sequence[Line]) -> str:
    labels = ((number, next(text for text in map(text_of, row) if text)) for number, row in lines)
    return listing(f"'{text[:80]}'" + f" (row {number})" * (len(lines) > 1) for number, text in labels)


def without_asides(
    spec: Table, fields: Mapping[int, Field], lines: Sequence[Line], known: Known, warnings: list[Problem]
) -> Sequence[Line]:
    if not lines or spec.name == "assumed":
        return lines
    incomplete, unknown = _faulty(fields, [row for _, row in lines], known)
    faulty = incomplete | unknown
    is_open = bool(spec.defines) or spec.name in ("site_limits", "beta_response")  # any text could be a valid row
    if not faulty and not is_open:
        return lines
    notes = _Notes(spec, fields, lines, known)
    dropped = [i for i in (range(len(lines)) if is_open else sorted(faulty)) if notes.is_note(i, i in faulty)]
    if dropped:
        what = _quoted([lines[index] for index in dropped])
        message = f"{what} {'were' if dropped[1:] else 'was'} taken for a note and left out"
        warnings.append(
            Problem(f"{message}; to keep a row, fill it in like those above", spec.name, lines[dropped[0]][0])
        )
        left_out = set(dropped)
        lines = [line for index, line in enumerate(lines) if index not in left_out]
        incomplete, unknown = _faulty(fields, [row for _, row in lines], known)
    if spec.name == "settings" or not (spec.defines or incomplete or unknown):
        return lines
    rows = [row for _, row in lines]
    if (
        spec.name == "places"
        and not incomplete
        and not any(says_total(text_at(row, p)) for p in notes.required for row in rows)
    ):
        return lines
    has_commas = any(
        isinstance(cell, str) and re.search(r"\d,\d{3}\b|\d\.\d{3}\b", cell) for row in rows for cell in row
    )
    attempts = [Totals(spec, fields, rows, known, mark) for mark in (".," if has_commas else ".")]
    for attempt in attempts:
        attempt.find(incomplete, unknown)
    totals = max(attempts, key=lambda attempt: len(attempt.sure))
    if found := [lines[index] for index in sorted(totals.sure)]:
        what = "are rows of totals, and were" if found[1:] else "is a row of totals, and was"
        warnings.append(Problem(f"{_quoted(found)} {what} left out", spec.name, found[0][0]))
    for index in sorted(totals.likely):
        message = f"{_quoted([lines[index]])} is the sum of the other rows, but was read as one more {spec.defines}"
        warnings.append(Problem(f"{message}; if it is a row of totals, remove it", spec.name, lines[index][0]))
    return [line for index, line in enumerate(lines) if index not in totals.sure]
