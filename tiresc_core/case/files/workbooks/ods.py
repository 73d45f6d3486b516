"""Reading the sheets of an OpenDocument spreadsheet."""

import datetime
import io
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import odfdo

from ...checks.limits import MOST_CELLS, MOST_ROWS, too_many_cells, too_many_rows
from ..cells import Percent, Sheet, Span, as_day, no_result, shown_error, spread_down

# Rows and columns may stand in groups, but those of a table within a cell are not the sheet's.
_OF_THE_SHEET = "descendant::table:table-{0}[not(ancestor::table:table-cell)]"
# For programs that do not flag errors: #DIV/0!, #N/A, #NAME? and their translations, or Err:502.
_ERROR_TEXT = re.compile(r"#[^\W\d_][\w/¡¿.]*[!?]|#N/[A-Z]|#NV|Err:\d{3}")
_WHITE_SPACE = {"text:tab": "\t", "text:line-break": "\n"}


def _count(element: Any, attribute: str) -> int:
    return int(element.get_attribute_string(attribute) or 1)


def _repeats(elements: list[Any], kind: str) -> Iterator[tuple[range, Any]]:
    """Each element with the positions that it stands for. The empty rest of a sheet is one element."""
    start = 0
    for element in elements:
        end = start + _count(element, f"table:number-{kind}-repeated")
        yield range(start, end), element
        start = end


def _shown_text(element: Any) -> str:
    """odfdo's own `inner_text` writes a hyperlink as Markdown."""
    if element.tag == "text:s":
        return " " * min(_count(element, "text:c"), 1000)
    if element.tag in _WHITE_SPACE:
        return _WHITE_SPACE[element.tag]
    if element.tag == "office:annotation":
        return ""
    inner = "".join(_shown_text(child) + (child.tail or "") for child in element.children)
    return (element.text or "") + inner


def _is_error(cell: Any, text: str) -> bool:
    """Only a formula has an error. LibreOffice gives each cell a type of its own, which then decides."""
    if not cell.get_attribute_string("table:formula"):
        return False
    if own_type := cell.get_attribute_string("calcext:value-type"):
        return bool(own_type == "error")
    return bool(_ERROR_TEXT.fullmatch(text.strip()))


def _value(cell: Any, position: int, number: int) -> object:
    kind = cell.get_attribute_string("office:value-type")
    is_number = kind in ("float", "currency", "percentage")
    value = float(cell.get_attribute_string("office:value")) if is_number else None
    if value:  # an error is stored as 0 or as text
        return Percent(value) if kind == "percentage" else value
    paragraphs = cell.get_elements("text:p")
    text = "\n".join(map(_shown_text, paragraphs))
    if _is_error(cell, text) or (is_number and _ERROR_TEXT.fullmatch(text.strip())):
        return shown_error(text, position, number)
    if is_number:
        return Percent(0) if kind == "percentage" else 0.0
    if kind == "date":
        return as_day(datetime.datetime.fromisoformat(cell.get_attribute_string("office:date-value")))
    if kind == "boolean":
        return cell.get_attribute_string("office:boolean-value") == "true"
    if cell.get_attribute_string("table:formula") and not kind and not paragraphs:
        return no_result(position, number)
    return text or cell.get_attribute_string("office:string-value") or None


def _is_hidden(element: Any) -> bool:
    return element.get_attribute_string("table:visibility") in ("collapse", "filter")


def _filled_cells(row: Any, number: int) -> Iterator[tuple[range, Any, object]]:
    """The positions, the element and the value of each. A covered cell lies under a merged one."""
    for positions, cell in _repeats(row.get_elements("table:table-cell|table:covered-table-cell"), "columns"):
        if cell.tag != "table:covered-table-cell":
            value = _value(cell, positions.start, number)
            if value is not None:
                yield positions, cell, value


def _hidden_columns(table: Any, width: int) -> frozenset[int]:
    hidden: set[int] = set()
    for positions, column in _repeats(table.get_elements(_OF_THE_SHEET.format("column")), "columns"):
        if _is_hidden(column):
            hidden.update(range(positions.start, min(positions.stop, width)))
    return frozenset(hidden)


def _read_sheet(document: Any, table: Any) -> Sheet:
    rows: list[list[object]] = []
    merged: list[Span] = []
    hidden_rows: set[int] = set()
    size = 0
    for indices, element in _repeats(table.get_elements(_OF_THE_SHEET.format("row")), "rows"):
        row: list[object] = []
        for positions, cell, value in _filled_cells(element, indices.start + 1):
            size += (positions.stop - len(row)) * len(indices)
            if size > MOST_CELLS:
                raise too_many_cells(table.name)
            row += [None] * (positions.start - len(row)) + [value] * len(positions)
            down, across = _count(cell, "table:number-rows-spanned"), _count(cell, "table:number-columns-spanned")
            if down > 1 or across > 1:
                top, left = indices.start, positions.start
                merged.append(Span(top, left, top + down - 1, left + across - 1))
        if not row:
            continue
        if indices.stop > MOST_ROWS:
            raise too_many_rows(table.name)
        rows += [[] for _ in range(len(rows), indices.start)]
        rows += [list(row) for _ in indices]
        if _is_hidden(element):
            hidden_rows.update(indices)
    spread_down(rows, merged, table.name)
    hidden_columns = _hidden_columns(table, max(map(len, rows), default=0))
    is_hidden = bool(table.style) and not document.get_table_displayed(table)
    return Sheet(rows, "", merged, frozenset(hidden_rows), hidden_columns, is_hidden)


def open_sheets(data: bytes) -> dict[str, Callable[[], Sheet]]:
    document = odfdo.Document(io.BytesIO(data))
    return {str(table.name): partial(_read_sheet, document, table) for table in document.body.tables}
