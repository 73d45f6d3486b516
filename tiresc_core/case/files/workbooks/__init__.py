"""Opening a workbook of any kind. Its contents tell the kind, whatever the file is called."""

import importlib
import io
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial

from ....errors import CaseError
from ....words import listing
from ...checks.limits import MOST_UNPACKED_MB, check_size
from ...spelling import match
from ..cells import Sheet
from ..numbers import rough_value

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
Sheets = dict[str, Callable[[], Sheet]]  # by title; a sheet is read when it is first asked for


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions that a library drops
            yield
    except CaseError:
        raise
    except Exception as error:  # the libraries raise whatever their XML and zip layers do
        cause = f"{name} cannot be read as a workbook ({str(error) or type(error).__name__})"
        raise CaseError(f"{cause}; save it again as .xlsx, without a password") from None


def _kind(data: bytes, name: str) -> str | None:
    """The module that reads this workbook."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return "xls"
    if not zipfile.is_zipfile(io.BytesIO(data)):
        return None
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_size(name, sum(member.file_size for member in archive.infolist()), MOST_UNPACKED_MB, "unpacks to")
        parts = archive.namelist()
    if "[Content_Types].xml" in parts:
        return "xlsx"
    return "ods" if "content.xml" in parts else None


def open_workbook(data: bytes, name: str) -> Sheets | None:
    """None if the file is no workbook."""

    def read(sheet: Callable[[], Sheet]) -> Sheet:
        with _reading(name):
            return sheet()

    with _reading(name):
        kind = _kind(data, name)
        if kind is None:
            return None
        sheets = importlib.import_module(f".{kind}", __package__).open_sheets(data)  # each library is slow to import
    return {title: cache(partial(read, sheet)) for title, sheet in sheets.items()}


def _shows_figures(sheet: Sheet) -> bool:
    """Unlike a sheet of notes, or a hidden one."""
    rows = ([cell for cell in row if cell is not None] for row in sheet.rows)
    with_figures = (row for row in rows if any(rough_value(cell) is not None for cell in row))
    return not sheet.is_hidden and any(len(row) > 1 for row in with_figures)


def chosen_sheet(sheets: Sheets, wanted: str | None = None, table: str = "") -> list[str]:
    """The titles that may hold a table: the one asked for, the one named like it, or else all that show figures."""
    if wanted:
        if title := match(wanted, sheets):
            return [title]
        raise CaseError(f"the workbook has no sheet '{wanted}'; give {listing(sheets, most=20, last='or')}")
    if len(sheets) == 1:
        return list(sheets)
    if title := match(table, sheets):
        return [title]
    return [title for title, read in sheets.items() if _shows_figures(read())] or list(sheets)
