"""The towns that a brought table names and the case lacks."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from ...errors import CaseError, Problem
from ..catalogue import TABLES, Row, Tables
from ..checks.parse import RawTable
from ..files.cells import Fault, text_of
from ..rows import names, settings_in, to_rows
from ..spelling import fold, nearest
from ..towns.gazetteer import Town
from ..towns.locate import matches
from ..towns.look_up import Mention, look_up
from ..towns.name_forms import plain

_SAME_SPOT_KM = 3
_SAME_NAME_KM = 40
_MOST_ERRORS = 30


class WithTowns(NamedTuple):
    raw: RawTable  # in which a town that the case has under another name goes by that name
    places: tuple[Row, ...]  # to be added
    notes: list[Problem]


def _namesake(town: Town, places: tuple[Row, ...]) -> str | None:
    """The place of the case that is this town."""
    for name, latitude, longitude, *_ in places:
        if isinstance(latitude, float) and isinstance(longitude, float) and abs(latitude - town.latitude) < 1:
            most = _SAME_NAME_KM if plain(name) == plain(town.name) else _SAME_SPOT_KM
            if town.km_to(Town(name, latitude, longitude)) < most:
                return str(name)
    return None


def with_towns(tables: Tables, table: str, raw: RawTable, located: Mapping[int, tuple[object, object]]) -> WithTowns:
    """`located` has the coordinates that rows of the table give, by row number. Other towns are looked up."""
    spec, known = TABLES[table], {fold(text_of(row[0])): text_of(row[0]) for row in tables["places"]}
    positions = [position for position, field in enumerate(spec.fields) if field.refers == "places"]
    first: dict[str, tuple[str, int, int]] = {}
    for number, row in zip(raw.numbers or (), raw.rows, strict=True):
        for position in positions:
            name = " ".join(text_of(row[position]).split())
            if name and fold(name) not in known and not isinstance(row[position], Fault):
                first.setdefault(fold(name), (name, number, position))
    places: list[Row] = [(name, *located[number]) for name, number, _ in first.values() if number in located]
    wanted = (Mention(name) for name, number, _ in first.values() if number not in located)
    result = look_up(wanted, settings_in(tables).country, names(tables, "places"))
    found = {mention.town: town for mention, town in result.found.items()}
    refused = {mention.town: unplaced.cause for mention, unplaced in result.unplaced.items()}
    problems = []
    for name, cause in list(refused.items())[:_MOST_ERRORS]:
        _, number, position = first[fold(name)]
        near = nearest(name, tuple(known.values()))
        hint = f". The case has '{near}'" if near and f"'{near}'" not in cause else ""
        problems.append(Problem(cause + hint, table, number, spec.columns[position], name))
    if problems:
        more = len(refused) - len(problems)
        raise CaseError(problems + [Problem(f"{more:,} more towns were not found", table)] * bool(more))
    same = {name: own for name, town in found.items() if (own := _namesake(town, tables["places"]))}
    new = {name: town for name, town in found.items() if name not in same}
    places += [(name, town.latitude, town.longitude) for name, town in new.items()]
    renamed = {fold(name): own for name, own in same.items()}
    rows = tuple(
        tuple(renamed.get(fold(text_of(cell)), cell) if p in positions else cell for p, cell in enumerate(row))
        for row in (raw.rows if renamed else ())
    )
    notes = [Problem(f"'{name}' is the town that the case calls '{own}'") for name, own in same.items()]
    rows_to_add = to_rows("places", (dict(zip(TABLES["places"].columns, place, strict=False)) for place in places))
    return WithTowns(replace(raw, rows=rows or raw.rows), rows_to_add, [*notes, *matches(new)])
