"""Writing files for the user: sets of tables in any of the three forms, and never half a file."""

import io
import math
import os
import uuid
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .errors import StoreError

_UNWRITTEN_FORMS = (".csv", ".xls", ".ods", ".json", ".html")
_HEADER_STYLE = {"bold": True, "bg_color": "#DDEBF7", "bottom": 1, "text_wrap": True, "valign": "top"}
_ROWS_MEASURED = 500  # enough to size a column
_NARROWEST, _WIDEST_HEADER, _WIDEST = 16, 26, 60  # characters; a longer header wraps


def write_whole(path: Path, data: bytes) -> None:
    """Replaces a file in one step, so that a failure leaves the old one as it was."""
    partial = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(data)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise StoreError(f"{path} cannot be written ({error.strerror}); close it, or choose another place") from None


def remove_file(path: Path) -> None:
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise StoreError(f"{path} cannot be removed ({error.strerror}); close it, or choose another place") from None


def zipped(files: Mapping[str, bytes]) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return out.getvalue()


def check_form(target: str | os.PathLike[str]) -> str:
    """The path's ending chooses the form: .xlsx, .zip, or else a folder."""
    path = Path(target)
    suffix = "" if path.is_dir() else path.suffix.lower()
    if suffix in _UNWRITTEN_FORMS:
        raise StoreError(f"{path.name}: tables cannot be written as {suffix}; give an .xlsx, a .zip or a folder")
    return suffix


def write_any_form(
    target: str | os.PathLike[str], csv_files: Callable[[], Mapping[str, bytes]], workbook: Callable[[], bytes]
) -> None:
    path, suffix = Path(target), check_form(target)
    if suffix == ".xlsx":
        write_whole(path, workbook())
    elif suffix == ".zip":
        write_whole(path, zipped(csv_files()))
    else:
        for name, data in csv_files().items():
            write_whole(path / name, data)


class _FullPrecision(float):
    """XlsxWriter formats numbers to 16 digits, one short of an exact round trip."""

    def __format__(self, spec: str) -> str:
        return repr(float(self))


@contextmanager
def new_workbook(out: io.BytesIO) -> Iterator[Any]:
    import xlsxwriter  # slow to import, and seldom needed

    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        yield book


def _column_width(name: str, cells: list[Any]) -> int:
    longest_text = max((len(cell) for cell in cells if isinstance(cell, str)), default=0)
    header_width = min(len(name) + 3, _WIDEST_HEADER)
    return min(max(longest_text + 2, header_width, _NARROWEST), _WIDEST)


def _write_cell(sheet: Any, row: int, column: int, cell: Any) -> None:
    if isinstance(cell, str):
        if cell.startswith("<r>") and cell.endswith("</r>"):
            # XlsxWriter would take this for raw XML. Written in pieces, it is escaped like any other text.
            sheet.write_rich_string(row, column, cell[:1], cell[1:2], cell[2:])
        else:
            sheet.write_string(row, column, cell)
    elif cell is not None and not math.isnan(cell):
        sheet.write_number(row, column, _FullPrecision(cell))


def add_sheet(book: Any, title: str, header: list[str], rows: list[Any], formats: list[str]) -> Any:
    """A sheet with a frozen header. Text is always written as text, never as a formula or a link."""
    sheet = book.add_worksheet(title)
    header_format = book.add_format(_HEADER_STYLE)
    for column, name in enumerate(header):
        width = _column_width(name, [row[column] for row in rows[:_ROWS_MEASURED]])
        sheet.set_column(column, column, width, book.add_format({"num_format": formats[column]}))
        sheet.write_string(0, column, name, header_format)
    for number, row in enumerate(rows, 1):
        for column, cell in enumerate(row):
            _write_cell(sheet, number, column, cell)
    sheet.freeze_panes(1, 0)
    return sheet
