"""Writing a case as CSV files, or as a workbook that doubles as the template."""

import io
import os
from pathlib import Path
from typing import Any

from ...errors import StoreError
from ...files import add_sheet, new_workbook, write_any_form
from ..catalogue import SETTINGS, TABLES, Field, Tables
from ..rows import settings_in
from ..spelling import match
from .csv_files import write_csv

_SPARE_ROWS = 2000  # dropdowns reach this far below the data


def csv_files(tables: Tables) -> dict[str, bytes]:
    """Empty tables are written too, so that none is left over from an earlier case in the same folder."""
    return {f"{name}.csv": write_csv(spec.columns, tables[name]) for name, spec in TABLES.items()}


def _note(field: Field, currency: str) -> str:
    unit = f"\nUnit: {field.unit_in(currency)}." if field.unit else ""
    blank = "Required." if field.required else f"Blank means: {field.blank_means}."
    return f"{field.label}. {field.help}{unit}\n{blank}"


def _guide(sheet: Any, tables: Tables, field: Field, column: int, noted_row: int, rows: tuple[int, int]) -> None:
    """A note on a field's heading, and a dropdown on its cells."""
    noted_column = 0 if noted_row else column
    note = _note(field, settings_in(tables)["currency"] or "")
    sheet.write_comment(noted_row, noted_column, note, {"width": 300, "height": 120})
    source: Any = list(field.choices)
    if field.refers:
        source = f"={field.refers}!$A$2:$A${len(tables[field.refers]) + _SPARE_ROWS}"
    if source:
        sheet.data_validation(rows[0], column, rows[1], column, {"validate": "list", "source": source})


def workbook(tables: Tables) -> bytes:
    out = io.BytesIO()
    with new_workbook(out) as book:
        for name, spec in TABLES.items():
            formats = ["General" if field.kind == "number" or name == "settings" else "@" for field in spec.fields]
            sheet = add_sheet(book, name, list(spec.columns), list(tables[name]), formats)
            for column, field in enumerate(spec.fields):
                _guide(sheet, tables, field, column, 0, (1, len(tables[name]) + _SPARE_ROWS))
            if name == "settings":
                for row, (setting, _) in enumerate(tables[name], 1):
                    _guide(sheet, tables, SETTINGS[setting], 1, row, (row, row))
    return out.getvalue()


def write_case(tables: Tables, target: str | os.PathLike[str]) -> None:
    path = Path(target)
    for file in path.iterdir() if path.is_dir() else ():
        table = match(file.stem, TABLES)
        if table and file.suffix.lower() in (".csv", ".tsv", ".txt") and file.name != f"{table}.csv":
            raise StoreError(f"{file} would clash with {table}.csv; move it, or choose an empty folder")
    write_any_form(path, lambda: csv_files(tables), lambda: workbook(tables))
