"""Reading the sheets of an .xlsx workbook."""

import datetime
import io
import re
import zipfile
from collections.abc import Callable
from functools import partial
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from ...checks.limits import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, too_many_cells, too_many_rows
from ..cells import Percent, Sheet, Span, as_day, no_result, shown_error, shows_percent, spread_down

_FORMULA = re.compile(rb"<(?:\w+:)?c ([^>]*)><(?:\w+:)?f(?:/>| [^>]*/>|[^>]*>([^<]*)</[^>]+>)(<[^>]*>[^<]*)")
_NEVER_ZERO = re.compile(rb"[1-9][\d.]*(?:[*/+][\d.]*[1-9][\d.]*)*|0\.\d*[1-9]\d*(?:\*1)?")
_HIDDEN = rb'<(?:\w+:)?%b ([^>]*\bhidden="(?:1|true)"[^>]*)>'


def _attribute(attributes: bytes, name: bytes) -> str:
    found = re.search(rb'\b%b="(\w+)"' % name, attributes)
    return found[1].decode() if found else ""


def _uncalculated(xml: bytes, awaits_calculation: bool) -> set[str]:
    """The cells with a formula but no value from it. Programs that cannot calculate store none, or else 0."""
    missing, zeros, has_results = set(), {}, False
    for attributes, formula, value in _FORMULA.findall(xml):
        stored = re.match(rb"<(?:\w+:)?v>(.+)", value, re.DOTALL)
        if not stored and b't="str"' not in attributes:
            missing.add(_attribute(attributes, b"r"))
        elif stored and stored[1] == b"0" and not re.fullmatch(rb"0(\.0*)?(\*[\d.]+)?", formula):
            zeros[_attribute(attributes, b"r")] = formula
        elif stored and stored[1] != b"0":
            has_results = True
    doubted = {cell for cell, formula in zeros.items() if not has_results or _NEVER_ZERO.fullmatch(formula[:200])}
    return missing | doubted if awaits_calculation else missing


def _merged(xml: bytes) -> list[Span]:
    ranges = (range_boundaries(found.decode()) for found in re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml))
    return [(top - 1, left - 1, bottom - 1, right - 1) for left, top, right, bottom in ranges]


def _hidden(xml: bytes) -> tuple[frozenset[int], frozenset[int]]:
    if b"hidden=" not in xml:
        return frozenset(), frozenset()
    rows = (int(_attribute(found, b"r") or 0) - 1 for found in re.findall(_HIDDEN % b"row", xml))
    ends = {(int(_attribute(c, b"min")), int(_attribute(c, b"max"))) for c in re.findall(_HIDDEN % b"col", xml)[:500]}
    return frozenset(rows), frozenset(p for first, last in ends for p in range(first - 1, min(last, MOST_COLUMNS)))


def _value(cell: Any) -> object:
    value = cell.value
    if cell.data_type == "e":
        return shown_error(value, cell.column - 1, cell.row)
    if isinstance(value, datetime.datetime):
        return as_day(value)
    is_number = cell.data_type == "n" and value is not None
    return Percent(value) if is_number and cell.has_style and shows_percent(cell.number_format) else value


def _read_sheet(worksheet: Any, awaits_calculation: bool) -> Sheet:
    with worksheet._get_source() as source:  # the read-only mode shows no merged cells, hidden rows or formulas
        xml = source.read()
    if xml.count(b"</row>") > MOST_ROWS:
        raise too_many_rows(worksheet.title)
    worksheet.reset_dimensions()  # some programs write a wrong size, which would cut rows off
    rows: list[list[object]] = []
    size = 0
    for cells in worksheet.iter_rows():
        width = max((position for position, cell in enumerate(cells, 1) if cell.value is not None), default=0)
        size += width + 1 + len(cells) // 20  # formatted but empty cells cost little
        if size > MOST_CELLS:
            raise too_many_cells(worksheet.title)
        rows.append([_value(cell) for cell in cells[:width]])
    for reference in filter(None, _uncalculated(xml, awaits_calculation)):
        column, number, _, _ = range_boundaries(reference)
        row = rows[number - 1]
        row += [None] * (column - len(row))
        row[column - 1] = no_result(column - 1, number)
    merged = _merged(xml)
    spread_down(rows, merged, worksheet.title)
    return Sheet(rows, "", merged, *_hidden(xml), is_hidden=worksheet.sheet_state != "visible")


def open_sheets(data: bytes) -> dict[str, Callable[[], Sheet]]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = [archive.read(name) for name in archive.namelist() if name.endswith("/workbook.xml")]
    awaits_calculation = any(re.search(rb'fullCalcOnLoad="(1|true)"', part) for part in parts)
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    return {sheet.title: partial(_read_sheet, sheet, awaits_calculation) for sheet in book.worksheets}
