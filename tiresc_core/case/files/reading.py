"""Loading a case from a folder, a zip, a workbook or uploaded files."""

import io
import logging
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from ...errors import CaseError, Problem
from ...resources import BUNDLED_CASES, DATA
from ...words import listing
from ..case import Case, assemble
from ..catalogue import TABLES
from ..checks.limits import MOST_UNPACKED_MB, check_size
from ..checks.parse import RawTable
from ..spelling import match, misspelt, suggestion
from .cells import Sheet, text_of
from .csv_files import TEXT_SUFFIXES, read_csv_files
from .shapes.blocks import CLEAR_HEADER, HEADER_SEARCH_ROWS, header_score
from .shapes.headers import heading, table_called
from .shapes.sheets import find_tables
from .workbooks import WORKBOOK_SUFFIXES, Sheets, open_workbook

log = logging.getLogger(__name__)

_FORMS = "a folder or .zip of CSV files, or a workbook (.xlsx, .xls or .ods)"
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError, ValueError, OSError)
_SYSTEM_FILES = (".", "~$", "__MACOSX")  # how their names begin

Content = bytes | Sheet  # of a CSV file, or of a workbook's sheet
File = tuple[str, Callable[[], bytes]]  # a name, and how to read it if it is needed


class _Part(NamedTuple):
    """A file or a sheet."""

    title: str  # which may name a table
    shown: str  # its name in messages
    read: Callable[[], Content]


def _top_rows(table: str, content: Content) -> Sheet:
    """Empty for a file that cannot be read."""
    sheet = content if isinstance(content, Sheet) else read_csv_files({table: content}, [], []).get(table, Sheet(()))
    return Sheet(sheet.rows[:HEADER_SEARCH_ROWS])


def _columns_named(table: str, top: Sheet) -> float:
    """How many of a table's columns the best header names."""
    if table == "distances" and max(map(len, top.rows), default=0) > 3:
        return 2  # a matrix names none
    return max((header_score(table, row) for row in top.rows), default=0)


def _has_header_of(table: str, content: Content) -> bool:
    may_have_one_column = table in ("periods", "places")
    top = _top_rows(table, content)
    if _is_the_planners_own(table, top):
        return False
    return _columns_named(table, top) > (0.5 if may_have_one_column else CLEAR_HEADER)


def _is_the_planners_own(table: str, top: Sheet) -> bool:
    """A case of an earlier format may have a sheet called "routes" or "shipments" for other ends, and must still open.

    A list of loads has an origin and a quantity like ours, so in format 3 it is the first column that tells.
    """
    spec = TABLES[table]
    if spec.since == 1 or not top.rows:
        return False
    if spec.since == 2:
        return _columns_named(table, top) == 0
    texts = {text_of(cell) for row in top.rows for cell in row}
    names_first_column = any((found := heading(table, text)) and found.column == spec.columns[0] for text in texts)
    return not names_first_column and not any(match(text, spec.fields[0].choices) for text in texts)


class _CaseReader:
    """Gathers the sheets of one case, and the problems met on the way."""

    def __init__(self) -> None:
        self.contents: dict[str, Content] = {}  # by table
        self.sources: dict[str, str] = {}  # the file or sheet of each table
        self.unknown: list[_Part] = []
        self.errors: list[Problem] = []
        self.warnings: list[Problem] = []

    def add(self, part: _Part) -> None:
        table = match(part.title, TABLES)
        if table is None:
            self.unknown.append(part)
            return
        if table in self.sources:
            self.errors.append(Problem(f"both '{self.sources[table]}' and '{part.shown}' hold it; remove one", table))
            return
        content = part.read()
        if TABLES[table].since > 1 and _is_the_planners_own(table, _top_rows(table, content)):
            what = "no column" if TABLES[table].since == 2 else f"no column '{TABLES[table].columns[0]}'"
            self.warnings.append(Problem(f"'{part.shown}' has {what} of the table {table} and was ignored"))
        else:
            self.sources[table], self.contents[table] = part.shown, content

    def add_sheets(self, sheets: Sheets) -> None:
        for title, read in sheets.items():
            self.add(_Part(title, title, read))

    def add_files(self, files: Iterable[File]) -> None:
        """CSV files, or a workbook for each table, or else one workbook that holds the whole case."""
        books = []
        for name, read in files:
            path = PurePosixPath(name.replace("\\", "/"))
            if any(part.startswith(_SYSTEM_FILES) and part != ".." for part in path.parts):
                continue
            if path.suffix.lower().strip() in TEXT_SUFFIXES:
                self.add(_Part(path.stem, name, read))
            elif path.suffix.lower() in WORKBOOK_SUFFIXES:
                books.append((path, read))
            elif table := match(path.stem, TABLES):
                self.warnings.append(Problem(f"'{name}' was ignored; save it as {table}.csv"))
        for path, read in books:
            self._add_workbook_of_one_table(path, read)
        if books and not self.sources:
            if len(books) > 1:
                raise CaseError(f"there are several workbooks, {listing(path.name for path, _ in books)}; give one")
            path, read = books[0]
            self.add_sheets(_workbook(read(), path.name))

    def _add_workbook_of_one_table(self, path: PurePosixPath, read: Callable[[], bytes]) -> None:
        table = match(path.stem, TABLES)
        if table in self.sources:
            self.warnings.append(Problem(f"'{path}' was ignored, since '{self.sources[table]}' holds that table"))
        elif table:
            sheets = _workbook(read(), path.name)
            title = match(table, sheets) or next(iter(sheets))
            self.add(_Part(table, str(path), sheets[title]))
            if len(sheets) > 1:
                self.warnings.append(Problem(f"of '{path}', only the sheet '{title}' was read", table))

    def _add_unknown(self, part: _Part) -> None:
        """A table under another of its names is read. One under a misspelt name is not left out in silence."""
        by_synonym = table_called(part.title)
        table = by_synonym or misspelt(part.title, TABLES)
        ignored = f"'{part.shown}' is not a table of a case and was ignored"
        if table is None or table in self.sources:
            self.warnings.append(Problem(ignored))
            return
        content = part.read()
        if not _has_header_of(table, content):
            self.warnings.append(Problem(f"{ignored}; did you mean '{table}'?"))
            return
        self.sources[table] = part.shown
        if by_synonym:
            self.contents[table] = content
        else:
            message = f"'{part.shown}' looks like the table {table}, which is absent; rename it, or move it away"
            self.errors.append(Problem(message, table))

    def case(self, name: str) -> Case:
        for part in self.unknown:
            self._add_unknown(part)
        if not self.sources:
            raise CaseError([Problem(f"{name} holds no table of a case; give {_FORMS}")], self.warnings)
        log.info("Reading the case %s from %s", name, ", ".join(self.sources.values()))
        texts = {table: content for table, content in self.contents.items() if isinstance(content, bytes)}
        sheets = {table: content for table, content in self.contents.items() if isinstance(content, Sheet)}
        sheets |= read_csv_files(texts, self.errors, self.warnings)
        raw = find_tables(sheets, self.errors, self.warnings)
        for table, spec in TABLES.items():
            if table in self.sources and table not in raw:  # unreadable, and reported as such
                raw[table] = RawTable((), absent=frozenset(spec.keys))
            elif table not in raw and not spec.optional:
                self.errors.append(Problem(f"the table is missing; add {table}.csv, or a sheet of that name", table))
        return assemble(raw, name, self.errors, self.warnings)


def _workbook(data: bytes, name: str) -> Sheets:
    check_size(name, len(data))
    if sheets := open_workbook(data, name):
        return sheets
    raise CaseError(f"{name} cannot be read as a workbook; save it again as .xlsx")


def _unpacked(data: bytes, name: str) -> list[File]:
    """Files of other kinds are listed, so that they can be reported, but are not unpacked."""
    files: list[File] = []
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for member in archive.infolist():
                is_readable = member.filename.lower().strip().endswith(TEXT_SUFFIXES + WORKBOOK_SUFFIXES)
                if not member.is_dir():
                    files.append((member.filename, partial(bytes, archive.read(member) if is_readable else b"")))
    except _ZIP_ERRORS as error:
        raise CaseError(f"{name} cannot be read ({error}); give {_FORMS}") from None
    return files


def _read_workbook_or_zip(data: bytes, name: str) -> Case:
    check_size(name, len(data))
    reader = _CaseReader()
    if sheets := open_workbook(data, name):
        reader.add_sheets(sheets)
    else:
        reader.add_files(_unpacked(data, name))
    return reader.case(PurePosixPath(name).stem)


def _read_file(path: Path) -> bytes:
    check_size(path.name, path.stat().st_size)
    return path.read_bytes()


def _read_folder(path: Path) -> Case:
    files = sorted(file for file in path.iterdir() if file.is_file())
    size = sum(file.stat().st_size for file in files if match(file.stem, TABLES))
    check_size(path.name, size, MOST_UNPACKED_MB, "holds")
    reader = _CaseReader()
    reader.add_files((file.name, partial(_read_file, file)) for file in files)
    return reader.case(path.resolve().name)


def load_case(source: str | os.PathLike[str]) -> Case:
    """Reads a folder or .zip of CSV files, a workbook (.xlsx, .xls or .ods), or a bundled case by name.

    Raises `CaseError` with all that is wrong. A path that exists comes before a bundled name.
    """
    path = Path(source)
    try:
        if not path.exists() and (bundled := match(str(source), BUNDLED_CASES)):
            path = DATA / bundled
        if path.is_dir():
            return _read_folder(path)
        if not path.exists():
            otherwise = f"give {_FORMS}, or one of {', '.join(BUNDLED_CASES)}"
            raise CaseError(f"no case at '{source}'; {suggestion(str(source), BUNDLED_CASES, otherwise)}")
        return _read_workbook_or_zip(_read_file(path), path.name)
    except OSError as error:
        raise CaseError(f"{error.filename or source} cannot be read: {error.strerror}") from None


def load_uploads(files: Mapping[str, bytes]) -> Case:
    """Reads one workbook or zip, or the CSV files of a folder."""
    for name, data in files.items():
        check_size(name, len(data))
    name, data = next(iter(files.items()))
    first = PurePosixPath(name)
    if len(files) == 1 and first.suffix.lower() != ".csv":
        return _read_workbook_or_zip(data, first.name)
    check_size("The upload", sum(map(len, files.values())), MOST_UNPACKED_MB)
    reader = _CaseReader()
    reader.add_files((name, partial(bytes, data)) for name, data in files.items())
    return reader.case(first.parent.name or "Uploaded case")


def _titles_in(path: Path) -> list[str]:
    """Of the files of a folder or a zip, or of the sheets of an .xlsx workbook."""
    if path.is_dir():
        return [file.stem for file in path.iterdir()]
    with zipfile.ZipFile(path) as archive:
        if "xl/workbook.xml" in archive.namelist():
            return re.findall(r'name="([^"]*)"', archive.read("xl/workbook.xml").decode(errors="replace"))
        return [PurePosixPath(name).stem for name in archive.namelist()]


def holds_case(path: Path) -> bool:
    """Whether a folder, zip or workbook has a table that only a case has."""
    with suppress(*_ZIP_ERRORS):
        return any(match(title, ("periods", "places", "tires")) for title in _titles_in(path))
    return False
