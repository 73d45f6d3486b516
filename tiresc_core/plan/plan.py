"""The `Plan`: one solved case."""

import os

import pandas as pd

from ..case.case import known_name
from .export import write_tables
from .solved import Solved
from .tables import RESULT_TABLES


class Plan(Solved):
    """An audited network design with its operations. It never changes. Get one from `solve`."""

    def table(self, name: str) -> pd.DataFrame:
        """One result table, with units in its headers."""
        return RESULT_TABLES[known_name(name, RESULT_TABLES, "result table")](self)

    def tables(self) -> dict[str, pd.DataFrame]:
        """Every result table, by name."""
        return {name: build(self) for name, build in RESULT_TABLES.items()}

    def export(self, path: str | os.PathLike[str]) -> None:
        """Writes every result table to an .xlsx workbook, a .zip or a folder of CSV files."""
        write_tables(self.tables(), path)
