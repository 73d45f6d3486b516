"""Reading the sheets of an .xlsx workbook."""

import datetime
import io
import re
import warnings
from collections.abc import Callable
from itertools import islice
from typing import Any

import openpyxl
from openpyxl.utils import get_column_letter, range_boundaries

from ...errors import CaseError, Problem
from ..checks.limits import MOST_COLUMNS, MOST_ROWS, too_many_rows
from .sheets import Sheet


def _value(cell: Any) -> object:
    if isinstance(cell.value, datetime.datetime) and cell.value.time() == datetime.time():
        return cell.value.date().isoformat()
    return cell.value


def _spread_merged(xml: bytes, rows: list[list[object]]) -> None:
    """A cell merged downwards holds for each of its rows. Left blank, a merged period would mean all periods."""
    for reference in re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml):
        left, top, _, bottom = range_boundaries(reference.decode())
        if top <= len(rows) and left <= len(rows[top - 1]):
            for row in rows[top:bottom]:
                if any(cell is not None for cell in row):
                    row.extend([None] * (left - len(row)))
                    row[left - 1] = rows[top - 1][left - 1]


def _unsaved_formulas(xml: bytes) -> set[str]:
    """The cells that hold a formula but no value from it."""
    cells = re.findall(rb"<(?:\w+:)?c ([^>]*)><(?:\w+:)?f(?:/>| [^>]*/>|[^>]*>[^<]*</[^>]+>)(<[^>]*>[^<]?)", xml)
    return {
        found[1].decode()
        for attributes, value in cells
        if not re.match(rb"<(\w+:)?v>[^<]", value) and b't="str"' not in attributes
        if (found := re.search(rb'\br="(\w+)"', attributes))
    }


def _read_sheet(worksheet: Any, table: str) -> Sheet:
    with worksheet._get_source() as source:  # the read-only mode shows neither merged cells nor formulas
        xml = source.read()
    if xml.count(b"</row>") > MOST_ROWS:
        raise too_many_rows(table)
    worksheet.reset_dimensions()  # some programs write a wrong size, which would cut rows off
    unsaved = _unsaved_formulas(xml)
    rows: list[list[object]] = []
    errors = []
    for number, cells in enumerate(worksheet.iter_rows(), 1):
        rows.append([_value(cell) for cell in islice(cells, MOST_COLUMNS)])
        for position, cell in enumerate(islice(cells, MOST_COLUMNS), 1):
            reference = f"{get_column_letter(position)}{number}"
            if reference in unsaved:
                message = f"the formula in {reference} has no saved value; open the workbook in Excel and save it"
                errors.append(Problem(message, table, number))
            elif cell.data_type == "e":
                errors.append(Problem(f"{reference} shows the error {cell.value}; mend its formula", table, number))
    _spread_merged(xml, rows)
    return Sheet(table, rows, has_commas=False, errors=errors)


def read_workbook(data: bytes, name: str, table_for: Callable[[str], str | None]) -> list[Sheet]:
    """The sheets whose titles `table_for` knows."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions that openpyxl drops
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return [_read_sheet(sheet, table) for sheet in book.worksheets if (table := table_for(sheet.title))]
    except CaseError:
        raise
    except Exception as error:  # openpyxl raises whatever its XML and zip layers do
        raise CaseError(f"{name} cannot be read as a workbook ({error}); save it again as .xlsx") from None
