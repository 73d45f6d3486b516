"""Loading a case from a folder, a zip, a workbook or uploaded files."""

import io
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath

from ...errors import CaseError, Problem
from ...resources import BUNDLED_CASES, DATA
from ..case import Case, assemble
from ..catalogue import TABLES, Tables
from ..checks.limits import MOST_UNPACKED_MB, check_size
from ..checks.parse import RawTable
from ..rows import settings_in
from ..spelling import match, misspelt, suggestion
from .csv_files import read_csv
from .sheets import Sheet, find_table

_FORMS = "a folder or .zip of CSV files, or an .xlsx workbook"


class _Reader:
    """Gathers the sheets of one case, and the problems met on the way."""

    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self.titles: dict[str, str] = {}
        self.errors: list[Problem] = []
        self.warnings: list[Problem] = []

    def table_for(self, title: str, shown: str | None = None) -> str | None:
        """The table that a file or sheet holds, unless it is unknown or a second one."""
        table, shown = match(title, TABLES), shown or title
        if table is None:
            near = misspelt(title, TABLES)
            hint = f"; did you mean '{near}'?" if near else ""
            self.warnings.append(Problem(f"'{shown}' is not a table of a case and was ignored{hint}"))
        elif table in self.titles:
            self.errors.append(Problem(f"both '{self.titles[table]}' and '{shown}' hold it; remove one", table))
            return None
        else:
            self.titles[table] = shown
        return table

    def add_csv(self, data: bytes, table: str) -> None:
        try:
            self.sheets.append(read_csv(data, table))
        except CaseError as error:
            self.errors += error.problems

    def add_files(self, files: Iterable[tuple[str, Callable[[], bytes]]]) -> None:
        for name, read in files:
            path = PurePosixPath(name.replace("\\", "/"))
            if any(part.startswith((".", "~$", "__MACOSX")) and part != ".." for part in path.parts):
                continue
            if path.suffix.lower().strip() in (".csv", ".tsv", ".txt"):
                if table := self.table_for(path.stem, name):
                    self.add_csv(read(), table)
            elif table := match(path.stem, TABLES):
                self.warnings.append(Problem(f"'{name}' was ignored; save it as {table}.csv"))

    def case(self, name: str, others: Tables | None = None) -> Case:
        """The case, with `others` for the tables that no file gave."""
        if not self.titles and not others:
            raise CaseError([Problem(f"{name} holds no table of a case; give {_FORMS}")], self.warnings)
        raw = {table: RawTable(rows) for table, rows in (others or {}).items()}
        raw |= {sheet.table: find_table(sheet, self.errors, self.warnings) for sheet in self.sheets}
        for table, spec in TABLES.items():
            if table in self.titles and table not in raw:  # unreadable, and reported as such
                raw[table] = RawTable((), absent=frozenset(spec.keys))
            elif table not in raw and not spec.optional:
                self.errors.append(Problem(f"the table is missing; add {table}.csv, or a sheet of that name", table))
        return assemble(raw, name, self.errors, self.warnings)


def _read_archive(data: bytes, name: str, reader: _Reader) -> None:
    check_size(name, len(data))
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            check_size(name, sum(member.file_size for member in members), MOST_UNPACKED_MB, "unpacks to")
            if "[Content_Types].xml" in archive.namelist():
                from .workbook_reader import read_workbook  # openpyxl is slow to import

                reader.sheets += read_workbook(data, name, reader.table_for)
            else:
                reader.add_files((m.filename, lambda m=m: archive.read(m)) for m in members)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError, ValueError, OSError) as error:
        old = data.startswith(b"\xd0\xcf\x11\xe0")
        cause = "it is an old .xls workbook, or has a password" if old else error
        raise CaseError(f"{name} cannot be read ({cause}); give {_FORMS}") from None


def _read_file(path: Path) -> bytes:
    check_size(path.name, path.stat().st_size)
    return path.read_bytes()


def load_case(source: str | os.PathLike[str]) -> Case:
    """Reads a folder or .zip of CSV files, an .xlsx workbook, or a bundled case by name.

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
        _read_archive(_read_file(path), path.name, reader)
    except OSError as error:
        raise CaseError(f"{error.filename or source} cannot be read: {error.strerror}") from None
    return reader.case(path.stem)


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
        _read_archive(files[str(first)], first.name, reader)
        return reader.case(first.stem)
    check_size("The upload", sum(map(len, files.values())), MOST_UNPACKED_MB)
    reader.add_files((name, lambda data=data: data) for name, data in files.items())
    return reader.case(first.parent.name or "Uploaded case")


def replace_table(tables: Tables, table: str, data: bytes) -> Case:
    """The case with one table read from a CSV file."""
    check_size(f"{table}.csv", len(data))
    reader = _Reader()
    reader.table_for(table)
    reader.add_csv(data, table)
    others = {name: rows for name, rows in tables.items() if name != table}
    return reader.case(settings_in(tables)["name"] or "Case", others)
