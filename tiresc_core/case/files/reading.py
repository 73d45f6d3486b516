"""Loading a case from a folder, a zip, a workbook or uploaded files."""

import io
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path, PurePosixPath

from ...errors import CaseError, Problem
from ...resources import BUNDLED_CASES, DATA
from ...words import listing
from ..case import Case, assemble
from ..catalogue import TABLES
from ..checks.limits import MOST_UNPACKED_MB, check_size
from ..checks.parse import RawTable
from ..spelling import match, misspelt, suggestion
from .cells import Sheet
from .csv_files import read_csv_files
from .shapes.blocks import HEADER_SEARCH_ROWS, header_score
from .shapes.headers import table_called
from .shapes.sheets import find_tables
from .workbooks import WORKBOOK_SUFFIXES, Sheets, open_workbook

_FORMS = "a folder or .zip of CSV files, or a workbook (.xlsx, .xls or .ods)"
TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
_READ = TEXT_SUFFIXES + WORKBOOK_SUFFIXES
File = tuple[str, Callable[[], bytes]]


def _columns_named(table: str, content: bytes | Sheet) -> float | None:
    """How many of a table's columns the best header names. None for a file that is empty or unreadable."""
    sheet = content if isinstance(content, Sheet) else read_csv_files({table: content}, [], []).get(table, Sheet(()))
    if table == "distances" and max(map(len, sheet.rows), default=0) > 3:
        return 2  # a matrix names none
    return max((header_score(table, row) for row in sheet.rows[:HEADER_SEARCH_ROWS]), default=None)


def _has_header_of(table: str, content: bytes | Sheet) -> bool:
    return (_columns_named(table, content) or 0) > (0.5 if table in ("periods", "places") else 1.5)


class _Reader:
    """Gathers the sheets of one case, and the problems met on the way."""

    def __init__(self) -> None:
        self.contents: dict[str, bytes | Sheet] = {}
        self.titles: dict[str, str] = {}
        self.strangers: list[tuple[str, str, Callable[[], bytes | Sheet]]] = []
        self.errors: list[Problem] = []
        self.warnings: list[Problem] = []

    def add(self, title: str, shown: str, read: Callable[[], bytes | Sheet]) -> None:
        table = match(title, TABLES)
        if table is None:
            self.strangers.append((title, shown, read))
        elif table in self.titles:
            self.errors.append(Problem(f"both '{self.titles[table]}' and '{shown}' hold it; remove one", table))
        else:
            content = read()
            if TABLES[table].since > 1 and _columns_named(table, content) == 0:  # the planner's own, of that name
                self.warnings.append(Problem(f"'{shown}' has no column of the table {table} and was ignored"))
            else:
                self.titles[table], self.contents[table] = shown, content

    def add_sheets(self, sheets: Sheets) -> None:
        for title, read in sheets.items():
            self.add(title, title, read)

    def _add_strangers(self) -> None:
        """A table under another of its names is read. One under a misspelt name is not left out in silence."""
        for title, shown, read in self.strangers:
            other, slip = table_called(title), misspelt(title, TABLES)
            table = other or slip
            if table and table not in self.titles and _has_header_of(table, content := read()):
                self.titles[table] = shown
                if other:
                    self.contents[table] = content
                else:
                    message = f"'{shown}' looks like the table {table}, which is absent; rename it, or move it away"
                    self.errors.append(Problem(message, table))
            else:
                hint = f"; did you mean '{table}'?" if table and table not in self.titles else ""
                self.warnings.append(Problem(f"'{shown}' is not a table of a case and was ignored{hint}"))

    def add_files(self, files: Iterable[File]) -> None:
        """CSV files, or a workbook for each table, or else one workbook that holds the whole case."""
        books = []
        for name, read in files:
            path = PurePosixPath(name.replace("\\", "/"))
            if any(part.startswith((".", "~$", "__MACOSX")) and part != ".." for part in path.parts):
                continue
            if path.suffix.lower().strip() in TEXT_SUFFIXES:
                self.add(path.stem, name, read)
            elif path.suffix.lower() in WORKBOOK_SUFFIXES:
                books.append((path, read))
            elif table := match(path.stem, TABLES):
                self.warnings.append(Problem(f"'{name}' was ignored; save it as {table}.csv"))
        for path, read in books:
            table = match(path.stem, TABLES)
            if table in self.titles:
                self.warnings.append(Problem(f"'{path}' was ignored, since '{self.titles[table]}' holds that table"))
            elif table:
                sheets = _workbook(read(), path.name)
                title = match(table, sheets) or next(iter(sheets))
                self.add(table, str(path), sheets[title])
                if len(sheets) > 1:
                    self.warnings.append(Problem(f"of '{path}', only the sheet '{title}' was read", table))
        if books and not self.titles:
            if len(books) > 1:
                raise CaseError(f"there are several workbooks, {listing(path.name for path, _ in books)}; give one")
            self.add_sheets(_workbook(books[0][1](), books[0][0].name))

    def case(self, name: str) -> Case:
        self._add_strangers()
        if not self.titles:
            raise CaseError([Problem(f"{name} holds no table of a case; give {_FORMS}")], self.warnings)
        texts = {table: content for table, content in self.contents.items() if isinstance(content, bytes)}
        sheets = {table: content for table, content in self.contents.items() if isinstance(content, Sheet)}
        sheets |= read_csv_files(texts, self.errors, self.warnings)
        raw = find_tables(sheets, self.errors, self.warnings)
        for table, spec in TABLES.items():
            if table in self.titles and table not in raw:  # unreadable, and reported as such
                raw[table] = RawTable((), absent=frozenset(spec.keys))
            elif table not in raw and not spec.optional:
                self.errors.append(Problem(f"the table is missing; add {table}.csv, or a sheet of that name", table))
        return assemble(raw, name, self.errors, self.warnings)


def _workbook(data: bytes, name: str) -> Sheets:
    check_size(name, len(data))
    if sheets := open_workbook(data, name):
        return sheets
    raise CaseError(f"{name} cannot be read as a workbook; save it again as .xlsx")


def _read_archive(data: bytes, name: str) -> Case:
    check_size(name, len(data))
    reader, stem = _Reader(), PurePosixPath(name).stem
    if sheets := open_workbook(data, name):
        reader.add_sheets(sheets)
        return reader.case(stem)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            files = {m.filename: archive.read(m) for m in members if m.filename.lower().strip().endswith(_READ)}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError, ValueError, OSError) as error:
        raise CaseError(f"{name} cannot be read ({error}); give {_FORMS}") from None
    reader.add_files((m.filename, partial(bytes, files.get(m.filename, b""))) for m in members)
    return reader.case(stem)


def _read_file(path: Path) -> bytes:
    check_size(path.name, path.stat().st_size)
    return path.read_bytes()


def load_case(source: str | os.PathLike[str]) -> Case:
    """Reads a folder or .zip of CSV files, a workbook (.xlsx, .xls or .ods), or a bundled case by name.

    Raises `CaseError` with all that is wrong. A path that exists comes before a bundled name.
    """
    path, reader = Path(source), _Reader()
    try:
        if not path.exists() and (bundled := match(str(source), BUNDLED_CASES)):
            path = DATA / bundled
        if path.is_dir():
            files = sorted(file for file in path.iterdir() if file.is_file())
            used = [file for file in files if match(file.stem, TABLES)]
            check_size(path.name, sum(file.stat().st_size for file in used), MOST_UNPACKED_MB, "holds")
            reader.add_files((f.name, lambda f=f: _read_file(f)) for f in files)
            return reader.case(path.resolve().name)
        if not path.exists():
            otherwise = f"give {_FORMS}, or one of {', '.join(BUNDLED_CASES)}"
            raise CaseError(f"no case at '{source}'; {suggestion(str(source), BUNDLED_CASES, otherwise)}")
        return _read_archive(_read_file(path), path.name)
    except OSError as error:
        raise CaseError(f"{error.filename or source} cannot be read: {error.strerror}") from None


def holds_case(path: Path) -> bool:
    """Whether a folder, zip or workbook has a table that only a case has."""
    titles: list[str] = []
    with suppress(OSError, zipfile.BadZipFile, zlib.error, RuntimeError):
        if path.is_dir():
            titles = [file.stem for file in path.iterdir()]
        else:
            with zipfile.ZipFile(path) as archive:
                titles = [PurePosixPath(name).stem for name in archive.namelist()]
                if "xl/workbook.xml" in archive.namelist():
                    titles = re.findall(r'name="([^"]*)"', archive.read("xl/workbook.xml").decode(errors="replace"))
    return any(match(title, ("periods", "places", "tires")) for title in titles)


def load_uploads(files: Mapping[str, bytes]) -> Case:
    """Reads one workbook or zip, or the CSV files of a folder."""
    reader = _Reader()
    for name, data in files.items():
        check_size(name, len(data))
    first = PurePosixPath(next(iter(files)))
    if len(files) == 1 and first.suffix.lower() != ".csv":
        return _read_archive(next(iter(files.values())), first.name)
    check_size("The upload", sum(map(len, files.values())), MOST_UNPACKED_MB)
    reader.add_files((name, lambda data=data: data) for name, data in files.items())
    return reader.case(first.parent.name or "Uploaded case")
