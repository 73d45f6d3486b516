"""Filling in the coordinates that a case's table `places` leaves blank."""

from collections.abc import Iterable, Mapping

from ...errors import CaseError, Problem, ProblemCode
from ...words import count, listing
from ..catalogue import Tables
from ..checks.parse import Parsed
from ..rows import Record, names, records, settings_in, with_records
from .addresses import marked_split, unmarked_splits
from .countries import countries
from .gazetteer import Town
from .labels import described
from .look_up import LookUp, Mention, look_up
from .name_forms import plain

_MOST_NAMED = 20


def is_own_name(text: str, town: Town) -> bool:
    """Whether the text gives the town's own name, with or without a hint after it."""
    splits = [marked_split(text), *unmarked_splits(text)]
    written = [text, *(split.name for split in splits if split)]
    return plain(town.name) in map(plain, written)


def matches(found: Mapping[str, Town]) -> list[Problem]:
    """One line for all the towns that were found under their own name, and a line for each of the others."""
    by_own_name = {name: town for name, town in found.items() if is_own_name(name, town)}
    lines = []
    if by_own_name:
        where = listing(dict.fromkeys(countries()[town.country].name for town in by_own_name.values() if town.country))
        towns = (f"{name} ({town.latitude:.2f}, {town.longitude:.2f})" for name, town in by_own_name.items())
        lines.append(f"looked up {count(len(by_own_name), 'town')} in {where}: {listing(towns, _MOST_NAMED)}")
    lines += [f"'{name}' was looked up as {described(town)}" for name, town in found.items() if name not in by_own_name]
    return [Problem(line, "places", code=ProblemCode.TOWN_MATCH) for line in lines]


def _mention(place: Record) -> Mention:
    return Mention(str(place["place"]), str(place.get("region") or ""))


def _has_no_point(place: Record) -> bool:
    return place["latitude"] is None and place["longitude"] is None


def _look_up(tables: Tables, places: Iterable[Record]) -> LookUp:
    return look_up(map(_mention, places), settings_in(tables).country, beside=names(tables, "places"))


def _filled(tables: Tables, found: Mapping[Mention, Town]) -> tuple[Tables, list[Problem]]:
    """A blank region stays blank: to a regional obligation, it means that the town is a region of its own."""
    places = records(tables, "places")
    for place in filter(_has_no_point, places):
        if town := found.get(_mention(place)):
            place.update(latitude=town.latitude, longitude=town.longitude)
    said = matches({mention.town: town for mention, town in found.items()})
    return with_records(tables, "places", places), said


def with_coordinates(tables: Tables) -> tuple[Tables, list[Problem]]:
    """Fills in the blank coordinates that can be found, and says what was matched. The rest stay blank."""
    blank = [place for place in records(tables, "places") if place["place"] and _has_no_point(place)]
    try:
        return _filled(tables, _look_up(tables, blank).found)
    except CaseError:  # an unknown country, which the checks report
        return tables, []


def locate(parsed: Parsed) -> None:
    """Looks up each town whose coordinates are both blank. A case with none never loads the gazetteer."""
    blank: dict[int, Record] = {}
    for index, place in enumerate(records(parsed.tables, "places")):
        if any(("places", index, column) in parsed.unread for column in ("place", "latitude", "longitude")):
            continue
        if _has_no_point(place):
            blank[index] = place
            continue
        for column in ("latitude", "longitude"):
            if place[column] is None:
                message = "it is blank; enter a number, or leave both coordinates blank to look the town up"
                parsed.error("places", index, column, None, message)
    if not blank:
        return
    try:
        found, unplaced = _look_up(parsed.tables, blank.values())
    except CaseError as error:
        index = [row[0] for row in parsed.tables["settings"]].index("country")
        parsed.error("settings", index, "value", settings_in(parsed.tables).country, f"country: {error}")
        return
    for index, place in blank.items():
        if refusal := unplaced.get(_mention(place)):
            parsed.error("places", index, "place", place["place"], refusal.cause)
    parsed.tables, said = _filled(parsed.tables, found)
    parsed.warnings += said
