"""Which values of the bundled cases the paper prints, and which are assumed or fitted."""

import csv
from functools import cache
from typing import NamedTuple

from ..resources import DATA


class Origin(NamedTuple):
    table: str
    column: str  # or the name of a setting
    source: str  # published, assumed or fitted
    note: str


@cache
def origins(case_name: str | None) -> dict[tuple[str, str], Origin]:
    """By table and column. Empty for a case that is not bundled."""
    with (DATA / "provenance.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if case_name in row["cases"].split()]
    return {
        (row["table"], column): Origin(row["table"], column, row["source"], row["note"])
        for row in rows
        for column in row["columns"].split()
    }
