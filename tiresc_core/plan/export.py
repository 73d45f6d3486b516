"""Result tables as CSV files and formatted workbooks."""

import io
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ..case.files.csv_files import write_csv
from ..case.files.reading import holds_case
from ..errors import StoreError
from ..files import add_sheet, check_form, new_workbook, write_any_form

Frames = Mapping[str, pd.DataFrame]
_NOISE = 1e-10  # of a number's size
_WHOLE = "#,##0"
_WHOLE_FROM_100 = "[>=100]#,##0;[<=-100]-#,##0;0.0###"  # and up to four decimals below


def _tidy(cell: Any) -> Any:
    """Without the noise of arithmetic: 0.3 for 0.30000000000000004, 800000 for 799999.999998, and 0 for 2e-12."""
    if not isinstance(cell, float):
        return cell
    value = float(f"{cell:.8g}")
    if abs(value - cell) > _NOISE * abs(cell):  # more than noise would be lost
        value = float(f"{cell:.12g}")
    decimals = 6 if abs(value) >= 1 else 9
    return round(value, decimals) + 0.0  # the sum turns -0.0 into 0.0


def _rows(frame: pd.DataFrame) -> list[list[Any]]:
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return [[_tidy(cell) for cell in row] for row in rows]


def to_csv(frame: pd.DataFrame) -> bytes:
    return write_csv(list(frame.columns), _rows(frame))


def to_csv_files(tables: Frames) -> dict[str, bytes]:
    return {f"{name}.csv": to_csv(frame) for name, frame in tables.items()}


def _number_format(name: str, column: pd.Series) -> str:
    if not pd.api.types.is_numeric_dtype(column):
        return "General"
    if name.endswith("(share)") or name == "Probability":
        return "0.0%"
    sizes = column.abs()
    smallest = sizes[sizes > 0].min()
    return _WHOLE if smallest >= 10 else _WHOLE_FROM_100


def to_workbook(tables: Frames) -> bytes:
    out = io.BytesIO()
    with new_workbook(out) as book:
        for title, frame in tables.items():
            formats = [_number_format(str(name), column) for name, column in frame.items()]
            sheet = add_sheet(book, title, list(frame.columns), _rows(frame), formats)
            sheet.autofilter(0, 0, len(frame), len(frame.columns) - 1)
    return out.getvalue()


def check_target(path: str | os.PathLike[str]) -> None:
    """Some result tables have the names of a case's tables, so results never go where a case is."""
    check_form(path)
    if holds_case(Path(path)):
        raise StoreError(f"{path} holds a case, which the results would overwrite; choose another place")


def write_tables(tables: Frames, path: str | os.PathLike[str]) -> None:
    check_target(path)
    write_any_form(path, lambda: to_csv_files(tables), lambda: to_workbook(tables))
