"""The names that people give to tables and columns."""

import difflib
import re
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import NamedTuple

from ...catalogue import TABLES, Field, Table
from ...spelling import fold, misspelt
from ..units import is_unit

# Synonyms, the likeliest first. A column's label is one too.
_SYNONYMS = {
    "place": "town, city, location, municipality, locality, place name, town name, city name",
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
    "from": "origin, source, start, from place, from town, from city, ship from, origin city, origin town",
    "to": "destination, dest, target, end, to place, to town, to city, ship to, destination city, destination town",
    "km": "dist, road distance, kilometres, kilometers, length",
    "option": "programme, program, crm option",
    "influence": "effect",
    "setting": "parameter, key, name",
    "region": "state, province",
    "existing": "exists, is existing, open today",
    "closing_cost": "closure cost, exit cost",
    "needs": "requires, depends on",
    "forward_handling": "outbound handling",
    "return_handling": "returns handling",
    "scheme_fee": "epr fee, eco fee, recycling fee",
    "flow": "leg, flow type, movement",
    "per_tonne": "rate, price, cost, freight, freight rate",
    "product": "tire, material, item, product group",
    "paid": "freight, freight cost, cost, spend, invoiced",
}
_SYNONYMS_IN_TABLE = {
    ("tire_demand", "quantity"): "demand, tire demand, sales, tires",
    ("material_demand", "quantity"): "demand, material demand, tonnes, tons",
    ("used_tires", "quantity"): "used tires, returns, supply, tires",
    ("shipments", "quantity"): "tires, shipped",
    ("tire_demand", "place"): "customer",
    ("material_demand", "place"): "buyer, customer",
    ("used_tires", "place"): "source",
    ("tires", "mass_kg"): "weight kg",
}
_UNIT_ALONE = {  # headers that are nothing but a unit, and the column that they stand for
    "distances": ("km", "miles, metres, meters"),
    "yields": ("tonnes", "%, percent, percentage, % of mass, percent of mass, share of mass, share, kg, kg per tire"),
    "used_tires": ("quantity", "tonnes, tons"),
    "shipments": ("quantity", "tonnes, kg"),
    "what_ifs": ("percent", "%"),
}
_TABLE_SYNONYMS = {
    "places": "cities, locations",
    "facilities": "sites",
    "tire_demand": "demand",
    "crm_options": "options, crm",
    "distances": "distance matrix",
    "periods": "years",
    "tariffs": "freight tariffs, lane rates",
}
_NAME_THEN_BRACKETS = re.compile(r"([^(\[]+)[(\[](.*)", re.DOTALL)
_WORD = re.compile(r"[^\W\d_]+|\d+")
_LONGEST_HEADER = 120

# The rank of a heading. Of two headers for one column, the lower wins. Synonyms count on from the last.
EXACT, RESPELT, SYNONYM = 0, 1, 2


class Heading(NamedTuple):
    column: str
    unit: str
    rank: int = EXACT

    @property
    def is_exact(self) -> bool:
        return self.rank == EXACT

    @property
    def is_synonym(self) -> bool:
        return self.rank >= SYNONYM


def _spaced(title: str) -> str:
    """UnitPrice as two words."""
    return fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", title)).replace("tyre", "tire")


def words_of(title: str) -> tuple[str, ...]:
    return tuple(_WORD.findall(_spaced(title)))


def _squashed(title: str) -> str:
    return "".join(words_of(title))


def _synonyms(spec: Table, field: Field) -> list[str]:
    synonyms = [field.label, *_SYNONYMS.get(field.name, "").split(",")]
    synonyms += _SYNONYMS_IN_TABLE.get((spec.name, field.name), "").split(",")
    if spec.defines and field is spec.fields[0]:
        synonyms.append("name")
    return synonyms


@cache
def _headings(table: str) -> dict[str, Heading]:
    """By squashed name. A synonym of two columns means the first."""
    spec = TABLES[table]
    found = {}
    for field in reversed(spec.fields):
        for rank, name in enumerate(_synonyms(spec, field), SYNONYM):
            if name:
                found[_squashed(name)] = Heading(field.name, "", rank)
    return found | {_squashed(column): Heading(column, "", RESPELT) for column in spec.columns}


def _name_and_unit(title: str) -> tuple[str, str]:
    text = _spaced(title)
    parts = _NAME_THEN_BRACKETS.fullmatch(text)
    return (parts[1], parts[2].rstrip(")] *:")) if parts else (text, "")


@lru_cache(maxsize=16384)
def heading(table: str, title: str) -> Heading | None:
    """The column that a header names, and the unit that it adds, in brackets or in its last words."""
    spec = TABLES[table]
    if len(title) > _LONGEST_HEADER or title.startswith("#"):
        return None
    for column in spec.columns:
        if fold(title) == fold(column):
            return Heading(column, "")
    column, units = _UNIT_ALONE.get(table, ("", ""))
    if column and fold(title) in units.split(", "):
        return Heading(column, title, SYNONYM)
    name, unit = _name_and_unit(title)
    if table == "tires" and name.strip() == "weight" and unit and is_unit(unit):
        return Heading("mass_kg", unit, SYNONYM)
    for last_word in reversed(list(_WORD.finditer(name))):  # the longest name first
        found = _headings(table).get(_squashed(name[: last_word.end()]))
        rest = name[last_word.end() :].strip(" ,.*:")
        if found and (not rest or (spec.field(found.column).kind == "number" and is_unit(rest))):
            return found._replace(unit=f"{rest} {unit}".strip())
    return None


def _abbreviates(words: tuple[str, ...], column: tuple[str, ...]) -> bool:
    """As "prod cost" and "production" do production_cost."""
    if len(words) == 1:
        return len(column) > 1 and words[0] == column[0] and words[0] not in ("tire", "material", "used")
    if len(words) != len(column):
        return False
    pairs = zip(words, column, strict=True)
    return all(word.startswith(own) or (len(word) > 2 and own.startswith(word)) for word, own in pairs)


def mistaken_for(table: str, title: str, absent: Iterable[str]) -> str | None:
    """The absent column that an unknown header misspells, shortens or puts in another order."""
    columns = tuple(absent)
    words = words_of(re.split(r"[(\[]", title[:_LONGEST_HEADER])[0])
    typed = " ".join(words)
    by_label = {TABLES[table].field(column).label: column for column in columns}
    if column := misspelt(typed, columns):
        return column
    if label := misspelt(typed, by_label):
        return by_label[label]
    for column in columns if words else ():
        own = words_of(column)
        is_reordered = sorted(words) == sorted(own)
        is_part = len(own) > 1 and f" {' '.join(own)} " in f" {typed} "
        if is_reordered or is_part or _abbreviates(words, own) or _abbreviates(words[::-1], own):
            return column
    by_words = {" ".join(words_of(column)): column for column in columns}
    close = difflib.get_close_matches(typed, by_words, n=1, cutoff=0.85)
    return by_words[close[0]] if close else None


def table_called(title: str) -> str | None:
    """The table that goes by this name too, as Sites or Tyre demand do."""
    typed = _squashed(title[:_LONGEST_HEADER])
    for name, spec in TABLES.items():
        others = (name, spec.label, spec.defines or name, *_TABLE_SYNONYMS.get(name, name).split(","))
        if typed in map(_squashed, others):
            return name
    return None
