"""Names in their one spelling: that of the cell which introduces them."""

from typing import Any

from ....errors import CaseError
from ...catalogue import EACH_REGION, RECYCLING, ROLES, SETTINGS, TABLES, Field, Row, Table
from ...edits.changes import input_name
from ...files.numbers import is_dash
from ...spelling import fold, suggestion
from ..values import read_cell

# Beside the names in a table's first column, there are settings, groups and regions.
_INTRODUCES = {("facilities", "group"): "groups", ("places", "region"): "regions"}
_REFERS_TO = {
    ("settings", "setting"): "settings",
    ("site_limits", "group"): "groups",
    ("obligations", "region"): "regions",
}
_NOUN_AND_MEND = {
    "settings": ("setting", f"use one of {', '.join(SETTINGS)}"),
    "groups": ("role or group", "name a role, or give some facilities this group"),
    "regions": ("region", f"give some towns this region in places, or enter '{EACH_REGION}'"),
}
_SOURCE = {kind: table for (table, _), kind in _INTRODUCES.items()}


def tables_referred_to(table: Table) -> set[str]:
    """The other tables whose names this one holds, which must be read before it."""
    referred = {field.refers for field in table.fields if field.refers}
    for (name, _), kind in _REFERS_TO.items():
        if name == table.name and kind in _SOURCE:
            referred.add(_SOURCE[kind])
    if table.name == "shipments":
        referred |= {"tires", "materials"}
    return referred - {table.name}


def names_introduced(table: Table, rows: tuple[Row, ...]) -> dict[str, list[str]]:
    """By kind, the names that a table's typed rows give other tables to refer to."""
    kinds = {column: kind for (name, column), kind in _INTRODUCES.items() if name == table.name}
    if table.defines:
        kinds[table.columns[0]] = table.name
    introduced = {}
    for column, kind in kinds.items():
        position = table.columns.index(column)
        introduced[kind] = [row[position] for row in rows if row[position] is not None]
    return introduced


class KnownNames:
    """Learns names as the tables are read. A reference to a table in `unusable` is taken as it stands."""

    def __init__(self, unusable: set[str]) -> None:
        self._unusable = unusable
        self._spellings: dict[str, dict[str, str]] = {kind: {} for kind in (*TABLES, *_SOURCE)}  # by folded name
        self._spellings["settings"] = {fold(name): name for name in SETTINGS}
        self._spellings["routes"][RECYCLING] = RECYCLING
        self._spellings["regions"][EACH_REGION] = EACH_REGION

    def _introduce(self, name: str, kind: str) -> str:
        return self._spellings[kind].setdefault(fold(name), name)

    def learn(self, table: Table, rows: tuple[Row, ...]) -> None:
        """From a table that needs no reading."""
        for kind, names in names_introduced(table, rows).items():
            for name in names:
                self._introduce(name, kind)

    def _look_up(self, name: str, kind: str, field: Field, explain: bool) -> str | None:
        known = self._spellings[kind]
        if kind == "groups":  # a group keeps its own spelling, also where a later format has made it a role
            known = {role: role for role in ROLES} | known
        if found := known.get(fold(name)):
            return found
        if is_dash(name) and not field.required:
            return str(field.default) if field.key and field.default else None
        noun, mend = _NOUN_AND_MEND.get(kind) or (str(TABLES[kind].defines), f"add it to {kind}")
        if explain:
            mend = suggestion(name, known.values(), mend)
        raise ValueError(f"no {noun} '{name}'; {mend}")

    def read(self, table: Table, column: str, cell: Any, field: Field, explain: bool) -> Any:
        """Any cell but a number. Raises ValueError; the search for a likely name is slow, so it needs `explain`."""
        value = read_cell(cell, field, set())
        if value is None:
            return None
        if kind := _REFERS_TO.get((table.name, column), field.refers):
            if _SOURCE.get(kind, kind) in self._unusable:
                return value
            return self._look_up(value, kind, field, explain)
        if kind := _INTRODUCES.get((table.name, column)):
            return None if is_dash(value) else self._introduce(value, kind)
        if table.defines and column == table.columns[0]:
            return self._introduce(value, table.name)
        if (table.name, column) == ("what_ifs", "input"):
            try:
                return input_name(value)
            except CaseError as error:
                raise ValueError(error) from None
        return value
