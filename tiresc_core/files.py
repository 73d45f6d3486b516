"""Writing files for the user: sets of tables in any of the three forms, and never half a file."""

import io
import os
import uuid
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .errors import StoreError


def write_whole(path: Path, data: bytes) -> None:
    """Replaces a file in one step, so that a failure leaves the old one as it was."""
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(data)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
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
    if suffix in (".csv", ".xls", ".ods", ".json", ".html"):
        raise StoreError(f"{path.name}: tables cannot be written as {suffix}; give an .xlsx, a .zip or a folder")
    return suffix


def write_any_form(
    target: str | os.PathLike[str], csv_files: Callable[[], Mapping[str, bytes]], workbook: Callable[[], bytes]
) -> None:
    path, suffix = Path(target), check_form(target)
    if suffix in (".xlsx", ".zip"):
        write_whole(path, workbook() if suffix == ".xlsx" else zipped(csv_files()))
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


def add_sheet(book: Any, title: str, header: list[str], rows: list[Any], formats: list[str]) -> Any:
    """A sheet with a frozen header. Text is always written as text, never as a formula or a link."""
    sheet = book.add_worksheet(title)
    heading = book.add_format({"bold": True, "bg_color": "#DDEBF7", "bottom": 1, "text_wrap": True, "valign": "top"})
    for column, name in enumerate(header):
        widest = max((len(row[column]) for row in rows[:500] if isinstance(row[column], str)), default=0)
        width = min(max(widest + 2, min(len(name) + 3, 26), 16), 60)
        sheet.set_column(column, column, width, book.add_format({"num_format": formats[column]}))
        sheet.write_string(0, column, name, heading)
    for number, row in enumerate(rows, 1):
        for column, cell in enumerate(row):
            if isinstance(cell, str) and cell.startswith("<r>") and cell.endswith("</r>"):
                sheet.write_rich_string(number, column, cell[:1], cell[1:2], cell[2:])  # else taken for raw XML
            elif isinstance(cell, str):
                sheet.write_string(number, column, cell)
            elif cell is not None and cell == cell:
                sheet.write_number(number, column, _FullPrecision(cell))
    sheet.freeze_panes(1, 0)
    return sheet
