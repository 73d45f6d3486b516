"""The coordinates of a case's towns."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ...errors import CaseError, Problem
from ...words import count, listing
from ..catalogue import Tables
from ..checks.parse import Parsed
from ..rows import names, settings_in
from .countries import countries, find_country
from .gazetteer import Town
from .name_forms import plain
from .search import described, find_town, likely_country, likely_towns

_MOST_EXPLAINED = 30  # listing the choices is slow
_MOST_NAMED = 20


class TownMatch(Problem):
    """Says which town a name was taken for. It is news when the case is read, and no warning about its plans."""


class LookUp(NamedTuple):
    found: dict[str, Town]
    refused: dict[str, str]  # the cause, with the choices


def look_up(wanted: Iterable[str], country: str | None, beside: Iterable[str] = ()) -> LookUp:
    """Finds many towns. Without a country, the one that has most of them and of the names `beside` comes first."""
    wanted, result = list(dict.fromkeys(wanted)), LookUp({}, {})
    if not wanted:
        return result
    home = find_country(country).code if country else likely_country({*wanted, *beside})
    for name in wanted:
        within = home if country or likely_towns(name, home) else None
        if len(result.refused) >= _MOST_EXPLAINED and len(likely_towns(name, within)) != 1:
            result.refused[name] = f"no one town is called '{name}'; give its coordinates"
            continue
        try:
            result.found[name] = find_town(name, within)
        except CaseError as error:
            result.refused[name] = str(error)
    return result


def look_up_for(tables: Tables, wanted: Iterable[str]) -> LookUp:
    """Finds towns for a case, valid or not. Raises `CaseError` if its country is unknown."""
    return look_up(wanted, settings_in(tables).country, names(tables, "places"))


def matches(found: Mapping[str, Town]) -> list[TownMatch]:
    """A line for each town that was found under another name, and one for all the others."""
    same = {name: town for name, town in found.items() if plain(name) == plain(town.name)}
    lines = [f"'{name}' was looked up as {described(town)}" for name, town in found.items() if name not in same]
    if same:
        where = listing(dict.fromkeys(countries()[town.country].name for town in same.values() if town.country))
        towns = listing((f"{name} ({t.latitude:.2f}, {t.longitude:.2f})" for name, t in same.items()), _MOST_NAMED)
        lines.insert(0, f"looked up {count(len(same), 'town')} in {where}: {towns}")
    return [TownMatch(line, "places") for line in lines]


def _filled(tables: Tables, found: Mapping[str, Town]) -> Tables:
    places = tuple(
        (name, found[name].latitude, found[name].longitude, *at[2:])
        if name in found and at[:2] == [None, None]
        else (name, *at)
        for name, *at in tables["places"]
    )
    return {**tables, "places": places}


def with_coordinates(tables: Tables) -> tuple[Tables, list[TownMatch]]:
    """Fills in the blank coordinates that can be found, and says what was matched. The rest stay blank."""
    try:
        found = look_up_for(tables, (name for name, *at in tables["places"] if name and at[:2] == [None, None])).found
    except CaseError:
        found = {}
    return _filled(tables, found), matches(found)


def locate(parsed: Parsed) -> None:
    """Looks up each town whose coordinates are both blank. A case with none never loads the gazetteer."""
    blank: dict[str, int] = {}
    for index, (name, latitude, longitude, *_) in enumerate(parsed.tables["places"]):
        if any(("places", index, column) in parsed.unread for column in ("place", "latitude", "longitude")):
            continue
        if latitude is None and longitude is None:
            blank[name] = index
        elif latitude is None or longitude is None:
            message = "it is blank; enter a number, or leave both coordinates blank to look the town up"
            parsed.error("places", index, "latitude" if latitude is None else "longitude", None, message)
    try:
        found, refused = look_up_for(parsed.tables, blank)
    except CaseError as error:
        index = [row[0] for row in parsed.tables["settings"]].index("country")
        parsed.error("settings", index, "value", settings_in(parsed.tables).country, f"country: {error}")
        return
    for name, cause in refused.items():
        parsed.error("places", blank[name], "place", name, cause)
    parsed.tables = _filled(parsed.tables, found)
    parsed.warnings += matches(found)
