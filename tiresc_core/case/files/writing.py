"""Writing a case as CSV files, or as a workbook that doubles as the template."""

import io
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ...errors import StoreError
from ...files import add_sheet, new_workbook, remove_file, write_any_form
from ..catalogue import FORMAT_VERSION, SETTINGS, TABLES, Field, Row, Tables
from ..checks.version import version_needed
from ..rows import settings_in
from ..spelling import match
from .csv_files import write_csv

_SPARE_ROWS = 2000  # dropdowns reach this far below the data


def _as_written(tables: Tables, complete: bool) -> dict[str, tuple[list[Field], list[Row]]]:
    """The fields and rows of each table, in the oldest format that holds the case, or else in the newest."""
    version = FORMAT_VERSION if complete else version_needed(tables)
    settings = [
        (name, value)
        for name, value in tables["settings"]
        if name != "format_version" and (name not in SETTINGS or SETTINGS[name].since <= version)
    ]
    tables = {**tables, "settings": (("format_version", float(version)), *settings)}
    written = {}
    for name, spec in TABLES.items():
        if spec.since <= version:
            fields = [spec.field(column) for column in spec.shown if spec.field(column).since <= version]
            positions = [spec.columns.index(field.name) for field in fields]
            written[name] = fields, [tuple(row[position] for position in positions) for row in tables[name]]
    return written


def csv_files(tables: Tables, *, complete: bool = False) -> dict[str, bytes]:
    """With `complete`, also the tables, columns and settings of a later format than the case needs."""
    written = _as_written(tables, complete).items()
    return {f"{name}.csv": write_csv([field.name for field in fields], rows) for name, (fields, rows) in written}


def _note(field: Field, currency: str) -> str:
    unit = f"\nUnit: {field.unit_in(currency)}." if field.unit else ""
    blank = "Required." if field.required else f"Blank means: {field.blank_means}."
    return f"{field.label}. {field.help}{unit}\n{blank}"


def _guide(sheet: Any, tables: Tables, field: Field, column: int, noted_row: int, rows: tuple[int, int]) -> None:
    """A note on a field's heading, and a dropdown on its cells."""
    noted_column = 0 if noted_row else column
    note = _note(field, settings_in(tables).currency or "")
    sheet.write_comment(noted_row, noted_column, note, {"width": 300, "height": 120})
    source: Any = list(field.choices)
    if field.refers:
        source = f"={field.refers}!$A$2:$A${len(tables[field.refers]) + _SPARE_ROWS}"
    if source:
        # The route `recycling` is valid without being listed.
        rule = {"validate": "list", "source": source, "show_error": field.refers != "routes"}
        sheet.data_validation(rows[0], column, rows[1], column, rule)


def _format(table: str, field: Field, cells: Iterable[object]) -> str:
    """Thousands are set apart where that hides no decimals."""
    if field.kind != "number":
        return "General" if table == "settings" else "@"
    numbers = [cell for cell in cells if isinstance(cell, float)]
    return "#,##0" if all(map(float.is_integer, numbers)) and max(map(abs, numbers), default=0) >= 1000 else "General"


def workbook(tables: Tables, *, complete: bool = False) -> bytes:
    """With `complete` it is the template: it has every sheet, column and setting, whatever the case uses."""
    out = io.BytesIO()
    with new_workbook(out) as book:
        for name, (fields, rows) in _as_written(tables, complete).items():
            formats = [_format(name, field, (row[column] for row in rows)) for column, field in enumerate(fields)]
            sheet = add_sheet(book, name, [field.name for field in fields], rows, formats)
            for column, field in enumerate(fields):
                _guide(sheet, tables, field, column, 0, (1, len(rows) + _SPARE_ROWS))
            for row, (setting, _) in enumerate(rows if name == "settings" else (), 1):
                if setting in SETTINGS:
                    _guide(sheet, tables, SETTINGS[setting], 1, row, (row, row))
    return out.getvalue()


def write_case(tables: Tables, target: str | os.PathLike[str], *, complete: bool = False) -> None:
    path = Path(target)
    for file in path.iterdir() if path.is_dir() else ():
        table = match(file.stem, TABLES)
        if table and file.suffix.lower() in (".csv", ".tsv", ".txt") and file.name != f"{table}.csv":
            raise StoreError(f"{file} would clash with {table}.csv; move it, or choose an empty folder")
    write_any_form(path, lambda: csv_files(tables, complete=complete), lambda: workbook(tables, complete=complete))
    for table in TABLES.keys() - _as_written(tables, complete).keys() if path.is_dir() else ():
        remove_file(path / f"{table}.csv")  # left from an earlier case in a later format
