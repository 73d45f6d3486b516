"""Writing a case as CSV files, or as a workbook that doubles as the template."""

import io
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import StoreError
from ...files import add_sheet, new_workbook, remove_file, write_any_form
from ..catalogue import FORMAT_VERSION, SETTINGS, TABLES, Field, Row, Tables
from ..checks.version import version_needed
from ..rows import settings_in
from ..spelling import match
from .csv_files import TEXT_SUFFIXES, write_csv

_SPARE_ROWS = 2000  # dropdowns reach this far below the data
_NOTE_SIZE = {"width": 300, "height": 120}


class _Written(NamedTuple):
    fields: list[Field]
    rows: list[Row]

    @property
    def header(self) -> list[str]:
        return [field.name for field in self.fields]


def _version(tables: Tables, complete: bool) -> int:
    """The oldest format that holds the case, so that earlier releases read it too, or else the newest."""
    return FORMAT_VERSION if complete else version_needed(tables)


def _in_format(tables: Tables, version: int) -> dict[str, _Written]:
    """Without the tables, columns and settings of later formats."""
    settings: list[Row] = [("format_version", float(version))]
    for name, value in tables["settings"]:
        is_later = name in SETTINGS and SETTINGS[name].since > version
        if name != "format_version" and not is_later:
            settings.append((name, value))
    tables = {**tables, "settings": tuple(settings)}
    written = {}
    for name, spec in TABLES.items():
        if spec.since <= version:
            fields = [field for field in map(spec.field, spec.shown) if field.since <= version]
            positions = [spec.columns.index(field.name) for field in fields]
            rows = [tuple(row[position] for position in positions) for row in tables[name]]
            written[name] = _Written(fields, rows)
    return written


def csv_files(tables: Tables, *, complete: bool = False) -> dict[str, bytes]:
    """With `complete`, also the tables, columns and settings of a later format than the case needs."""
    written = _in_format(tables, _version(tables, complete))
    return {f"{name}.csv": write_csv(table.header, table.rows) for name, table in written.items()}


def _note(field: Field, currency: str) -> str:
    lines = [f"{field.label}. {field.help}"]
    if field.unit:
        lines.append(f"Unit: {field.unit_in(currency)}.")
    lines.append("Required." if field.required else f"Blank means: {field.blank_means}.")
    return "\n".join(lines)


def _dropdown(field: Field, tables: Tables, version: int) -> dict[str, Any] | None:
    if field.refers:
        names = f"={field.refers}!$A$2:$A${len(tables[field.refers]) + _SPARE_ROWS}"
        # The route `recycling` is valid without being listed.
        return {"validate": "list", "source": names, "show_error": field.refers != "routes"}
    if not field.choices:
        return None
    later = {choice for choice, since in field.later_choices if since > version}
    # A later format's choice is valid too, but it is not offered without the columns that go with it.
    return {
        "validate": "list",
        "source": [choice for choice in field.choices if choice not in later],
        "show_error": not later,
    }


def _number_format(table: str, field: Field, cells: Iterable[object]) -> str:
    """Names are kept as text, and thousands are set apart where that hides no decimals."""
    if table == "settings" or (table == "what_ifs" and field.name == "value"):  # numbers and words alike
        return "General"
    if field.kind != "number":
        return "@"
    numbers = [cell for cell in cells if isinstance(cell, float)]
    are_large_and_whole = all(map(float.is_integer, numbers)) and any(abs(number) >= 1000 for number in numbers)
    return "#,##0" if are_large_and_whole else "General"


def workbook(tables: Tables, *, complete: bool = False) -> bytes:
    """With `complete` it is the template: it has every sheet, column and setting, whatever the case uses."""
    version, currency = _version(tables, complete), settings_in(tables).currency or ""
    out = io.BytesIO()
    with new_workbook(out) as book:
        for name, table in _in_format(tables, version).items():
            columns = list(enumerate(table.fields))
            formats = [_number_format(name, field, (row[column] for row in table.rows)) for column, field in columns]
            sheet = add_sheet(book, name, table.header, table.rows, formats)
            for column, field in columns:
                sheet.write_comment(0, column, _note(field, currency), _NOTE_SIZE)
                if dropdown := _dropdown(field, tables, version):
                    sheet.data_validation(1, column, len(table.rows) + _SPARE_ROWS, column, dropdown)
            if name == "settings":
                _explain_settings(sheet, table.rows, tables, version)
    return out.getvalue()


def _explain_settings(sheet: Any, rows: list[Row], tables: Tables, version: int) -> None:
    currency = settings_in(tables).currency or ""
    for row, (setting, _) in enumerate(rows, 1):
        if field := SETTINGS.get(setting):
            sheet.write_comment(row, 0, _note(field, currency), _NOTE_SIZE)
            if dropdown := _dropdown(field, tables, version):
                sheet.data_validation(row, 1, row, 1, dropdown)


def write_case(tables: Tables, target: str | os.PathLike[str], *, complete: bool = False) -> None:
    path = Path(target)
    if path.is_dir():
        for file in path.iterdir():
            table = match(file.stem, TABLES)
            if table and file.suffix.lower() in TEXT_SUFFIXES and file.name != f"{table}.csv":
                raise StoreError(f"{file} would clash with {table}.csv; move it, or choose an empty folder")
    write_any_form(path, lambda: csv_files(tables, complete=complete), lambda: workbook(tables, complete=complete))
    if path.is_dir():
        version = _version(tables, complete)
        for table, spec in TABLES.items():
            file = path / f"{table}.csv"
            if spec.since > version and file.is_file() and _has_own_header(file, table):
                remove_file(file)  # left from an earlier case in a later format


def _has_own_header(file: Path, table: str) -> bool:
    """A planner may keep a shipments.csv of their own beside a case, and that is not ours to remove."""
    try:
        with file.open(encoding="utf-8-sig", errors="replace") as text:
            header = text.readline(1000)
    except OSError:
        return True  # removing it gives the error
    required = {field.name for field in TABLES[table].fields if field.required}
    return required <= set(re.findall(r"\w+", header.lower()))
