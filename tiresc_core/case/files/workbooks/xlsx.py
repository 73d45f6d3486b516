"""Reading the sheets of an .xlsx workbook.

openpyxl's read-only mode is the only one that is quick enough, but it shows no merged cells, hidden rows or formulas.
Those are found in the sheet's XML.
"""

import datetime
import io
import re
import zipfile
from collections.abc import Callable
from functools import partial
from typing import Any

import openpyxl
from openpyxl.cell.text import Text
from openpyxl.utils import range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.xml.functions import fromstring

from ...checks.limits import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, too_many_cells, too_many_rows
from ..cells import Percent, Sheet, Span, as_day, no_result, shown_error, shows_percent, spread_down

# A cell's attributes, its formula, and the element after the formula, which holds the stored value if there is one.
_FORMULA_CELL = re.compile(rb"<(?:\w+:)?c ([^>]*)><(?:\w+:)?f(?:/>| [^>]*/>|[^>]*>([^<]*)</[^>]+>)(<[^>]*>[^<]*)")
_STORED_VALUE = re.compile(rb"<(?:\w+:)?v>(.+)", re.DOTALL)
_ALWAYS_ZERO = re.compile(rb"0(\.0*)?(\*[\d.]+)?")
_NEVER_ZERO = re.compile(rb"[1-9][\d.]*(?:[*/+][\d.]*[1-9][\d.]*)*|0\.\d*[1-9]\d*(?:\*1)?")
_HIDDEN = rb'<(?:\w+:)?%b ([^>]*\bhidden="(?:1|true)"[^>]*)>'


def _attribute(attributes: bytes, name: bytes) -> str:
    found = re.search(rb'\b%b="(\w+)"' % name, attributes)
    return found[1].decode() if found else ""


def _uncalculated(xml: bytes, awaits_calculation: bool) -> set[str]:
    """The cells with a formula but no value from it.

    Programs that cannot calculate store no value, or else 0, and ask the spreadsheet to calculate on opening. Then a 0
    is no result if no formula of the sheet has another, or if its formula cannot give 0.
    """
    without_value = set()
    zeros = {}
    has_results = False
    for attributes, formula, following in _FORMULA_CELL.findall(xml):
        cell, stored = _attribute(attributes, b"r"), _STORED_VALUE.match(following)
        if not stored:
            if b't="str"' not in attributes:  # else its result is an empty text
                without_value.add(cell)
        elif stored[1] != b"0":
            has_results = True
        elif not _ALWAYS_ZERO.fullmatch(formula):
            zeros[cell] = formula
    if not awaits_calculation:
        return without_value
    false_zeros = {cell for cell, formula in zeros.items() if not has_results or _NEVER_ZERO.fullmatch(formula[:200])}
    return without_value | false_zeros


def _merged(xml: bytes) -> list[Span]:
    spans = []
    for reference in re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml):
        left, top, right, bottom = range_boundaries(reference.decode())
        spans.append(Span(top - 1, left - 1, bottom - 1, right - 1))
    return spans


def _hidden_rows_and_columns(xml: bytes) -> tuple[frozenset[int], frozenset[int]]:
    if b"hidden=" not in xml:
        return frozenset(), frozenset()
    rows = {int(_attribute(attributes, b"r") or 0) - 1 for attributes in re.findall(_HIDDEN % b"row", xml)}
    columns: set[int] = set()
    for attributes in set(re.findall(_HIDDEN % b"col", xml)[:500]):
        first, last = int(_attribute(attributes, b"min")), int(_attribute(attributes, b"max"))
        columns.update(range(first - 1, min(last, MOST_COLUMNS)))
    return frozenset(rows), frozenset(columns)


def _value(cell: Any) -> object:
    value = cell.value
    if cell.data_type == "e":
        return shown_error(value, cell.column - 1, cell.row)
    if isinstance(value, str):
        return unescape(value)  # the format writes a carriage return as _x000D_, and openpyxl leaves it so
    if isinstance(value, datetime.datetime):
        return as_day(value)
    if cell.data_type == "n" and value is not None and cell.has_style and shows_percent(cell.number_format):
        return Percent(value)
    return value


def _rows(worksheet: Any) -> list[list[object]]:
    worksheet.reset_dimensions()  # some programs write a wrong size, which would cut rows off
    rows = []
    size = 0
    for cells in worksheet.iter_rows():
        width = max((number for number, cell in enumerate(cells, 1) if cell.value is not None), default=0)
        size += width + 1 + len(cells) // 20  # formatted but empty cells cost little
        if size > MOST_CELLS:
            raise too_many_cells(worksheet.title)
        rows.append([_value(cell) for cell in cells[:width]])
    return rows


def _read_sheet(worksheet: Any, awaits_calculation: bool) -> Sheet:
    with worksheet._get_source() as source:
        xml = source.read()
    if xml.count(b"</row>") > MOST_ROWS:
        raise too_many_rows(worksheet.title)
    rows = _rows(worksheet)
    for reference in filter(None, _uncalculated(xml, awaits_calculation)):
        column, number, _, _ = range_boundaries(reference)
        row = rows[number - 1]
        row += [None] * (column - len(row))
        row[column - 1] = no_result(column - 1, number)
    merged = _merged(xml)
    spread_down(rows, merged, worksheet.title)
    hidden_rows, hidden_columns = _hidden_rows_and_columns(xml)
    return Sheet(rows, "", merged, hidden_rows, hidden_columns, is_hidden=worksheet.sheet_state != "visible")


def _part(archive: zipfile.ZipFile, name: str) -> bytes:
    return b"".join(archive.read(path) for path in archive.namelist() if path.endswith(f"/{name}"))


def open_sheets(data: bytes) -> dict[str, Callable[[], Sheet]]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        awaits_calculation = bool(re.search(rb'fullCalcOnLoad="(1|true)"', _part(archive, "workbook.xml")))
        shared_strings = _part(archive, "sharedStrings.xml")
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    if b"x005F_" in shared_strings:
        # A text that really has _x000D_ is stored as _x005F_x000D_. openpyxl drops that guard, so it is read again.
        texts = [Text.from_tree(node).content for node in fromstring(shared_strings) if node.tag.endswith("}si")]
        for sheet in book.worksheets:
            sheet._shared_strings = texts
    return {unescape(sheet.title): partial(_read_sheet, sheet, awaits_calculation) for sheet in book.worksheets}
