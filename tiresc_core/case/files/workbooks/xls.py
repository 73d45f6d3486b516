"""Reading the sheets of an Excel 97–2003 workbook."""

import io
from collections.abc import Callable
from functools import partial
from typing import Any

import xlrd

from ..cells import Percent, Sheet, Span, as_day, shown_error, shows_percent, spread_down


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


def _hidden(lines: dict[int, Any]) -> frozenset[int]:
    return frozenset(index for index, line in lines.items() if line.hidden)


def _read_sheet(book: Any, title: str) -> Sheet:
    sheet = book.sheet_by_name(title)
    rows = []
    for index in range(sheet.nrows):
        rows.append([_value(book, cell, position, index + 1) for position, cell in enumerate(sheet.row(index))])
    merged = [Span(top, left, below - 1, beyond - 1) for top, below, left, beyond in sheet.merged_cells]
    spread_down(rows, merged, title)
    hidden_rows, hidden_columns = _hidden(sheet.rowinfo_map), _hidden(sheet.colinfo_map)
    return Sheet(rows, "", merged, hidden_rows, hidden_columns, is_hidden=bool(sheet.visibility))


def open_sheets(data: bytes) -> dict[str, Callable[[], Sheet]]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    return {title: partial(_read_sheet, book, title) for title in book.sheet_names()}
