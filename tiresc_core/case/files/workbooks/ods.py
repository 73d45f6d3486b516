"""Reading the sheets of an OpenDocument spreadsheet."""

import datetime
import io
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import odfdo

from ...checks.limits import MOST_CELLS, MOST_ROWS, too_many_cells, too_many_rows
from ..cells import Percent, Sheet, Span, as_day, no_result, shown_error, spread_down

_GROUPED = "descendant::table:table-{0}[not(ancestor::table:table-cell)]"


def _repeats(elements: list[Any], kind: str) -> Iterator[tuple[range, Any]]:
    """Each element with the positions that it stands for. The empty rest of a sheet is one element."""
    start = 0
    for element in elements:
        end = start + int(element.get_attribute_string(f"table:number-{kind}-repeated") or 1)
        yield range(start, end), element
        start = end


def _value(cell: Any, position: int, number: int) -> object:
    kind = cell.get_attribute_string("office:value-type")
    if kind in ("float", "currency", "percentage"):
        value = float(cell.get_attribute_string("office:value"))
        is_error = value == 0 and cell.inner_text.strip().startswith(("#", "Err:"))
        if not is_error:
            return Percent(value) if kind == "percentage" else value
    if kind == "date":
        return as_day(datetime.datetime.fromisoformat(cell.get_attribute_string("office:date-value")))
    if kind == "boolean":
        return cell.get_attribute_string("office:boolean-value") == "true"
    paragraphs = cell.get_elements("text:p")
    text = "\n".join(paragraph.inner_text.rstrip("\n") for paragraph in paragraphs)
    if cell.get_attribute_string("table:formula"):
        if text.startswith(("#", "Err:")):
            return shown_error(text, position, number)
        if not kind and not paragraphs:
            return no_result(position, number)
    return text or cell.get_attribute_string("office:string-value") or None


def _is_hidden(element: Any) -> bool:
    return element.get_attribute_string("table:visibility") in ("collapse", "filter")


def _read_sheet(table: Any) -> Sheet:
    rows: list[list[object]] = []
    merged: list[Span] = []
    hidden_rows: set[int] = set()
    size = 0
    for indices, element in _repeats(table.get_elements(_GROUPED.format("row")), "rows"):
        row: list[object] = []
        for positions, cell in _repeats(element.get_elements("table:table-cell|table:covered-table-cell"), "columns"):
            value = None if cell.tag == "table:covered-table-cell" else _value(cell, positions.start, indices.start + 1)
            if value is None:
                continue
            size += (positions.stop - len(row)) * len(indices)
            if size > MOST_CELLS:
                raise too_many_cells(table.name)
            row += [None] * (positions.start - len(row)) + [value] * len(positions)
            down, across = (
                int(cell.get_attribute_string(f"table:number-{k}-spanned") or 1) for k in ("rows", "columns")
            )
            if down * across > 1:
                merged.append((indices.start, positions.start, indices.start + down - 1, positions.start + across - 1))
        if row:
            if indices.stop > MOST_ROWS:
                raise too_many_rows(table.name)
            rows += [[] for _ in range(indices.start - len(rows))] + [list(row) for _ in indices]
            hidden_rows.update(indices if _is_hidden(element) else ())
    spread_down(rows, merged, table.name)
    columns, width = _repeats(table.get_elements(_GROUPED.format("column")), "columns"), max(map(len, rows), default=0)
    hidden = frozenset(
        p for span, column in columns if _is_hidden(column) for p in range(span.start, min(span.stop, width))
    )
    return Sheet(rows, "", merged, frozenset(hidden_rows), hidden)


def open_sheets(data: bytes) -> dict[str, Callable[[], Sheet]]:
    tables = odfdo.Document(io.BytesIO(data)).body.tables
    return {str(table.name): partial(_read_sheet, table) for table in tables}
