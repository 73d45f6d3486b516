"""The names that people give to tables and columns."""

import difflib
import re
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import NamedTuple

from ...catalogue import TABLES
from ...spelling import fold, misspelt
from ..units import is_unit

_TOWN = "town, city, location, municipality, locality, place name, town name, city name"
_ANYWHERE = {
    "place": _TOWN,
    "latitude": "lat",
    "longitude": "lon, lng, long",
    "period": "year, fiscal year, yr, fy",
    "scenario": "scenario name",
    "tire": "tire type, tire name, product, sku",
    "material": "material name, product",
    "facility": "site, facility name, site name, plant",
    "quantity": "qty, amount, volume, units, pieces, count, number",
    "probability": "prob, likelihood, chance, p",
    "price": "unit price, selling price, sales price, sale price",
    "production_cost": "unit cost, manufacturing cost, cost",
    "fixed_cost": "capex, investment, investment cost",
    "running_cost": "opex, operating cost",
    "mass_kg": "mass",
    "role": "type, kind, facility type, site type",
    "capacity": "cap, max capacity, quantity, qty",
    "from": "origin, source, start, from place, from town, from city",
    "to": "destination, dest, target, end, to place, to town, to city",
    "km": "dist, road distance, kilometres, kilometers, length",
    "option": "programme, program, crm option",
    "influence": "effect",
    "setting": "parameter, key, name",
}
_IN_TABLE = {
    ("tire_demand", "quantity"): "demand, tire demand, sales, tires",
    ("material_demand", "quantity"): "demand, material demand, tonnes, tons",
    ("used_tires", "quantity"): "used tires, returns, supply, tires",
    ("tire_demand", "place"): "customer",
    ("material_demand", "place"): "buyer, customer",
    ("used_tires", "place"): "source",
    ("tires", "mass_kg"): "weight kg",
}
_UNIT_ALONE = {  # headers that are nothing but a unit
    ("distances", "km"): "miles, metres, meters",
    ("yields", "tonnes"): "%, percent, percentage, % of mass, percent of mass, share of mass, share, kg, kg per tire",
    ("used_tires", "quantity"): "tonnes, tons",
}
_TABLE_NAMES = {
    "places": "cities, locations",
    "facilities": "sites",
    "tire_demand": "demand",
    "crm_options": "options, crm",
    "distances": "distance matrix",
    "periods": "years",
}
_BRACKETS = re.compile(r"([^(\[]+)[(\[](.*)", re.DOTALL)
_WORD = re.compile(r"[^\W\d_]+|\d+")
_LONGEST_HEADER = 120


class Heading(NamedTuple):
    column: str
    unit: str
    rank: int  # 0 for the column's own name, 1 for that with a unit or respelt, and more for other names


def _spaced(title: str) -> str:
    return fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", title)).replace("tyre", "tire")


def words_of(title: str) -> tuple[str, ...]:
    return tuple(_WORD.findall(_spaced(title)))


def _squashed(title: str) -> str:
    return "".join(words_of(title))


@cache
def _names(table: str) -> dict[str, tuple[str, int]]:
    spec = TABLES[table]
    found: dict[str, tuple[str, int]] = {}
    for field in reversed(spec.fields):
        others = [
            field.label,
            *_ANYWHERE.get(field.name, "").split(","),
            *_IN_TABLE.get((table, field.name), "").split(","),
        ]
        others += ["name"] if spec.defines and field is spec.fields[0] else []
        found |= {_squashed(name): (field.name, rank) for rank, name in enumerate(others, 2) if name}
    return found | {_squashed(column): (column, 1) for column in spec.columns}


@lru_cache(maxsize=16384)
def heading(table: str, title: str) -> Heading | None:
    """The column that a header names, and the unit that it adds."""
    if len(title) > _LONGEST_HEADER or title.startswith("#"):
        return None
    for column in TABLES[table].columns:
        if fold(title) == fold(column):
            return Heading(column, "", 0)
    for (owner, column), units in _UNIT_ALONE.items():
        if owner == table and fold(title) in units.split(", "):
            return Heading(column, title, 2)
    text = _spaced(title)
    brackets = _BRACKETS.fullmatch(text)
    name, unit = (brackets[1], brackets[2].rstrip(")] *:")) if brackets else (text, "")
    if table == "tires" and name.strip() == "weight" and unit and is_unit(unit):
        return Heading("mass_kg", unit, 2)
    for word in reversed(list(_WORD.finditer(name))):
        found, rest = _names(table).get(_squashed(name[: word.end()])), name[word.end() :].strip(" ,.*:")
        if found and (not rest or (TABLES[table].field(found[0]).kind == "number" and is_unit(rest))):
            return Heading(found[0], f"{rest} {unit}".strip(), found[1])
    return None


def _abbreviates(words: tuple[str, ...], column: tuple[str, ...]) -> bool:
    if len(words) == 1:
        return len(column) > 1 and words[0] == column[0] and words[0] not in ("tire", "material", "used")
    pairs = zip(words, column, strict=False)
    return len(words) == len(column) and all(a.startswith(b) or (len(a) > 2 and b.startswith(a)) for a, b in pairs)


def mistaken_for(table: str, title: str, absent: Iterable[str]) -> str | None:
    """The absent column that an unknown header misspells, shortens or puts in another order."""
    words, columns = words_of(re.split(r"[(\[]", title[:_LONGEST_HEADER])[0]), tuple(absent)
    typed = " ".join(words)
    labels = {TABLES[table].field(column).label: column for column in columns}
    if slip := misspelt(typed, columns) or labels.get(misspelt(typed, labels) or ""):
        return slip
    for column in columns:
        own = words_of(column)
        if words and (sorted(words) == sorted(own) or _abbreviates(words, own) or _abbreviates(words[::-1], own)):
            return column
        if len(own) > 1 and f" {' '.join(own)} " in f" {typed} ":
            return column
    close = difflib.get_close_matches(typed, [" ".join(words_of(column)) for column in columns], 1, 0.85)
    return next((column for column in columns if close == [" ".join(words_of(column))]), None)


def table_called(title: str) -> str | None:
    """The table that goes by this name too, as Sites or Tyre demand do."""
    typed = _squashed(title[:_LONGEST_HEADER])
    for name, spec in TABLES.items():
        others = (name, spec.label, spec.defines or name, *_TABLE_NAMES.get(name, name).split(","))
        if typed in map(_squashed, others):
            return name
    return None
