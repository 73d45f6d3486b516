"""A case's tables as pandas DataFrames, and back."""

import pandas as pd

from ..errors import CaseError, Problem
from .catalogue import TABLES, Row
from .rows import to_rows
from .spelling import match, suggestion


def to_frame(table: str, rows: tuple[Row, ...]) -> pd.DataFrame:
    spec = TABLES[table]
    frame = pd.DataFrame(list(rows), columns=list(spec.columns), dtype=object)
    if table == "settings":
        return frame
    return frame[list(spec.shown)].astype(
        {field.name: float if field.kind == "number" else "string" for field in spec.fields}
    )


def from_frame(table: str, frame: pd.DataFrame) -> tuple[Row, ...]:
    columns = TABLES[table].columns
    found = {name: match(str(name), columns) for name in frame.columns}
    unknown = [str(name) for name, column in found.items() if column is None]
    if unknown:
        raise CaseError(Problem(f"no column '{n}'; {suggestion(n, columns, 'drop it')}", table) for n in unknown)
    cells = frame.rename(columns=found).astype(object)
    return to_rows(table, cells.where(cells.notna(), None).to_dict("records"))
