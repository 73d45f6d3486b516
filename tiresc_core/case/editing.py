"""Adding, renaming and removing the named things of a case, with the dependent tables following."""

from collections.abc import Iterator
from typing import Any

from ..errors import CaseError
from .catalogue import ROLE_COLUMNS, TABLES, Tables
from .checks.parse import read_cell
from .rows import column_by_name, names, records, to_rows, with_column, with_records
from .scaling import INPUTS, scale
from .spelling import match

_DEMAND = ("tire_demand", "material_demand")
_SCALED_IN_A_COPY = {
    "scenarios": _DEMAND,
    "periods": (*_DEMAND, "used_tires"),
    "places": (*_DEMAND, "used_tires"),
    "tires": ("tire_demand", "used_tires"),
    "materials": ("material_demand",),
}


def _uses(table: str) -> Iterator[tuple[str, str]]:
    """Each table and column that holds the names of `table`."""
    yield table, TABLES[table].columns[0]
    for other in TABLES.values():
        yield from ((other.name, field.name) for field in other.fields if field.refers == table)


def _new_name(tables: Tables, table: str, name: str, old: str | None = None) -> str:
    noun = TABLES[table].defines
    try:
        name = read_cell(name, TABLES[table].fields[0], set())
    except ValueError as error:
        raise CaseError(f"The name of the {noun}: {error}") from None
    if taken := match(name, (other for other in names(tables, table) if other != old)):
        raise CaseError(f"There is already a {noun} '{taken}'; choose another name")
    return name


def rename(tables: Tables, table: str, old: str, new: str) -> Tables:
    new = _new_name(tables, table, new, old)
    for user, column in _uses(table):
        rows = (row | {column: new} if row[column] == old else row for row in records(tables, user))
        tables = with_records(tables, user, rows)
    return tables


def _sharing(tables: Tables, total: float) -> Tables:
    """Scales the probabilities to this total, keeping their proportion."""
    odds = {name: value or 0.0 for name, value in column_by_name(tables, "scenarios", "probability").items()}
    whole = sum(odds.values())
    shares = {name: float(f"{total * (p / whole if whole else 1 / len(odds)):.10g}") for name, p in odds.items()}
    return with_column(tables, "scenarios", "probability", shares)


def remove(tables: Tables, table: str, name: str) -> Tables:
    """A town takes its sites with it, and a scenario leaves its probability to the others."""
    if not TABLES[table].optional and names(tables, table) == (name,):
        raise CaseError(f"'{name}' is the only {TABLES[table].defines}, and a case needs one; add another first")
    if table == "places":
        for site, place in column_by_name(tables, "facilities", "place").items():
            tables = remove(tables, "facilities", site) if place == name else tables
    for user, column in _uses(table):
        tables = with_records(tables, user, (row for row in records(tables, user) if row[column] != name))
    return _sharing(tables, 1) if table == "scenarios" else tables


def add_copy(tables: Tables, table: str, name: str, like: str, percent: float = 0, **values: Any) -> Tables:
    """Adds a copy of `like`, with its demand and used tires changed by `percent` and `values` in its own row."""
    name = _new_name(tables, table, name)
    for user, column in _uses(table):
        if table == "places" and user in ("facilities", "distances"):
            continue
        own = values if user == table else {}
        copies = [row | {column: name} | own for row in records(tables, user) if row[column] == like]
        tables = {**tables, user: tables[user] + to_rows(user, copies)}
    for scaled in _SCALED_IN_A_COPY.get(table, ()) if percent else ():
        tables = scale(tables, INPUTS[f"{scaled}.quantity"], percent, {TABLES[table].columns[0]: [name]})
    return tables


def add_blank(tables: Tables, table: str, name: str, **values: Any) -> Tables:
    row = {TABLES[table].columns[0]: _new_name(tables, table, name), **values}
    return {**tables, table: tables[table] + to_rows(table, [row])}


def add_scenario(tables: Tables, name: str, like: str, percent: float, probability: float) -> Tables:
    """The other scenarios keep their proportion, and share what is left."""
    if not 0 < probability < 1:
        raise CaseError(f"A new scenario's probability is {probability:g}; enter a number between 0 and 1")
    return add_copy(_sharing(tables, 1 - probability), "scenarios", name, like, percent, probability=probability)


def add_site(tables: Tables, name: str, role: str, place: str, fixed_cost: float, capacity: float) -> Tables:
    """A candidate site. `capacity` is per period: in tires (of each kind, for a factory), or a recycler's tonnes."""
    given = {"fixed_cost": fixed_cost, "forward_max": capacity, "return_max": capacity}
    values = {column: float(value) for column, value in given.items() if column in ROLE_COLUMNS[role]}
    tables = add_blank(tables, "facilities", name, role=role, place=place, **values)
    products: dict[str, tuple[str | None, ...]] = {"factory": names(tables, "tires"), "recycling": (None,)}
    rows = tuple((tables["facilities"][-1][0], tire, None, float(capacity)) for tire in products.get(role, ()))
    return {**tables, "capacities": tables["capacities"] + rows}
