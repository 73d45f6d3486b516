"""Which values of the bundled cases are published, and which are assumed or fitted."""

import csv
from functools import cache
from typing import NamedTuple

from ..resources import DATA
from .catalogue import TABLES, Tables
from .rows import settings_in

_FROM_THE_PAPER = ("iran", "iran-paper")


class Origin(NamedTuple):
    table: str
    column: str  # or the name of a setting
    source: str  # published, assumed, fitted, or mixed: published for some rows only
    note: str
    tag: str  # the source in a word


@cache
def origins(case_name: str | None) -> dict[tuple[str, str], Origin]:
    """By table and column. Empty for a case that is not bundled."""
    with (DATA / "provenance.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if case_name in row["cases"].split()]
    tags = {"mixed": "partly published"}
    if case_name in _FROM_THE_PAPER:
        tags["published"] = "paper"
    found = {}
    for row in rows:
        table, source = row["table"], row["source"]
        for column in row["columns"].split():
            found[table, column] = Origin(table, column, source, row["note"], tags.get(source, source))
    return found


def is_edited(bundled: Tables, tables: Tables, table: str, column: str) -> bool:
    """Whether a column, or a setting, holds a value that did not come with the case. A new name is no new value."""
    if table == "settings":
        return settings_in(bundled).by_name()[column] != settings_in(tables).by_name()[column]
    position, width = TABLES[table].columns.index(column), len(TABLES[table].keys)
    bundled_values = {row[:width]: row[position] for row in bundled[table]}
    any_bundled = {None, *bundled_values.values()}
    for row in tables[table]:
        key, value = row[:width], row[position]
        allowed = {bundled_values[key]} if key in bundled_values else any_bundled
        if value not in allowed:
            return True
    return False
