"""Reading the sheets of an Excel 97–2003 workbook."""

import io
from collections.abc import Callable
from functools import partial
from typing import Any

import xlrd

from ..cells import Percent, Sheet, as_day, shown_error, shows_percent, spread_down


def _value(book: Any, cell: Any, position: int, number: int) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return shown_error(xlrd.error_text_from_code.get(cell.value, "#N/A"), position, number)
    if cell.ctype == xlrd.XL_CELL_DATE:
        return as_day(xlrd.xldate_as_datetime(cell.value, book.datemode))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        shown = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return Percent(cell.value) if shown and shows_percent(shown.format_str or "") else cell.value
    return cell.value or None


def _read_sheet(book: Any, title: str) -> Sheet:
    sheet = book.sheet_by_name(title)
    rows = [
        [_value(book, cell, position, index + 1) for position, cell in enumerate(sheet.row(index))]
        for index in range(sheet.nrows)
    ]
    merged = [(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells]
    spread_down(rows, merged, title)
    hidden = (
        frozenset(i for i, info in lines.items() if info.hidden) for lines in (sheet.rowinfo_map, sheet.colinfo_map)
    )
    return Sheet(rows, "", merged, next(hidden), next(hidden), is_hidden=bool(sheet.visibility))


def open_sheets(data: bytes) -> dict[str, Callable[[], Sheet]]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    return {title: partial(_read_sheet, book, title) for title in book.sheet_names()}
