"""Turning the towns that a list mentions into places of a case: those that it has, and new ones with distinct names."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...errors import Problem
from ...words import count
from ..catalogue import TABLES, Row
from ..rows import to_rows
from ..spelling import fold
from .addresses import marked_split
from .candidates import Area, exact_namesakes
from .gazetteer import Town, gazetteer
from .labels import Unplaced, label, short_region
from .locate import matches
from .look_up import Mention, bare_name, is_postcode_alone, look_up
from .name_forms import plain
from .regions import region_of
from .search import country_code, regions_called

__all__ = ["Mention", "Place", "Placing", "Unplaced", "distinct_names", "place_towns", "region_name"]

_SAME_SPOT_KM = 3
_SAME_NAME_KM = 40
_MOST_REFUSALS = 30


class Place(NamedTuple):
    name: str
    town: Town
    region: str | None
    is_new: bool


@dataclass(frozen=True)
class Placing:
    placed: dict[Mention, Place]
    unplaced: dict[Mention, Unplaced]
    new_rows: tuple[Row, ...]  # of the table `places`
    notes: list[Problem]  # what was matched
    has_only_postcodes: bool = False

    def refusals(self) -> list[Problem]:
        if self.has_only_postcodes:
            mend = "add a column with each town's name, or columns of latitude and longitude"
            return [Problem(f"the list has postcodes but no towns, and TireSC cannot place a postcode alone; {mend}")]
        problems = [Problem(unplaced.cause) for unplaced in self.unplaced.values()]
        if len(problems) > _MOST_REFUSALS:
            more = count(len(problems) - _MOST_REFUSALS, "more town")
            return [*problems[:_MOST_REFUSALS], Problem(f"{more} could not be placed")]
        return problems


def region_name(town: Town, used_names: Iterable[str] = ()) -> str | None:
    """For `places.region`. A region that the case has already keeps the case's name for it."""
    region = region_of(town)
    if region is None:
        return None
    return next((name for name in used_names if region in regions_called(name, town.country)), region.name)


def _places_of_case(rows: Sequence[Row]) -> list[Place]:
    """Those with coordinates. The case may be in the middle of an edit."""
    places = []
    for row in rows:
        cells = dict(zip(TABLES["places"].columns, row, strict=False))
        name, latitude, longitude = cells["place"], cells["latitude"], cells["longitude"]
        if name and isinstance(latitude, int | float) and isinstance(longitude, int | float):
            places.append(Place(str(name), Town(str(name), latitude, longitude), cells.get("region"), is_new=False))
    return places


def _is_nearest_namesake(town: Town, spot: Town) -> bool:
    """Keeps the two Kansas Cities apart."""
    if not town.country:
        return True
    nearest = min(exact_namesakes(town.name, Area(town.country)), key=spot.km_to, default=town)
    # The town may stand at a point that the list gave, so it is known by its other fields.
    is_this_town = (nearest.region, nearest.population) == (town.region, town.population)
    return is_this_town or spot.km_to(nearest) > _SAME_NAME_KM


def _same_place(name: str, town: Town, places: Iterable[Place]) -> Place | None:
    """The place that is this town: one of its name nearby, or one on the very spot."""
    nearby = [place for place in places if abs(place.town.latitude - town.latitude) < 1]
    nearby.sort(key=lambda place: town.km_to(place.town))
    for place in nearby:
        km = town.km_to(place.town)
        if km >= _SAME_NAME_KM:
            break
        if km < _SAME_SPOT_KM and town.population:  # a depot of the list's own is no town, and keeps its name
            return place
        if plain(place.name) in (plain(name), plain(town.name)) and _is_nearest_namesake(town, place.town):
            return place
    return None


def _fits(mention: Mention, place: Place, country: str | None) -> bool:
    """Whether the place lies in the region that the mention names, as far as can be told."""
    if mention.point:
        return False
    regions = regions_called(mention.region, country)
    if not regions:
        return True
    neighbour = gazetteer(country).nearest_to(place.town.point)
    return any(region.holds(neighbour, _SAME_NAME_KM) for region in regions)


def distinct_names(wanted: Mapping[Town, str], country: str | None, taken: Iterable[str] = ()) -> dict[Town, str]:
    """The wanted name of each town, unless another town or a name that is `taken` shares it."""
    used = set(map(fold, taken))
    bearers = Counter(map(fold, wanted.values()))
    names = {town: name for town, name in wanted.items() if bearers[fold(name)] == 1 and fold(name) not in used}
    used |= set(map(fold, names.values()))
    regions = Counter((fold(name), town.region) for town, name in wanted.items())
    for town, name in wanted.items():
        if town in names:
            continue
        split = marked_split(name)
        stem = split.name if split else name
        tries = [f"{stem} ({town.latitude}, {town.longitude})"]
        if town.population:
            tries.insert(0, label(town, country))
        if short_region(town) and regions[fold(name), town.region] == 1:
            tries.insert(0, f"{stem}, {short_region(town)}")
        names[town] = next((text for text in tries[:-1] if fold(text) not in used), tries[-1])
        used.add(fold(names[town]))
    return {town: names[town] for town in wanted}


def _merged(found: Mapping[Mention, Town]) -> dict[Mention, Town]:
    """Rows of one town may each give a point of their own, as its shops do. The first stands for all."""
    by_name: dict[tuple[str, int], list[Town]] = {}
    merged = {}
    for mention, town in found.items():
        earlier = by_name.setdefault((plain(town.name), town.population), [])
        merged[mention] = next((other for other in earlier if town.km_to(other) < _SAME_NAME_KM), town)
        if merged[mention] is town:
            earlier.append(town)
    return merged


def _new_places(towns: Mapping[Mention, Town], country: str | None, rows: Sequence[Row]) -> dict[Town, Place]:
    wanted: dict[Town, str] = {}
    for mention, town in towns.items():
        wanted.setdefault(town, bare_name(mention, country) or town.name)
    names = distinct_names(wanted, country, taken=(str(row[0]) for row in rows))
    used_regions = list(dict.fromkeys(str(place.region) for place in _places_of_case(rows) if place.region))
    return {town: Place(name, town, region_name(town, used_regions), is_new=True) for town, name in names.items()}


def place_towns(mentions: Iterable[Mention], country: str | None, places: Sequence[Row] = ()) -> Placing:
    """Places all the mentions of one list, given the case's country and its table `places`.

    Raises `CaseError` only for an unknown country.
    """
    mentions = list(dict.fromkeys(mentions))
    country = country_code(country)
    own_places = _places_of_case(places)
    by_name = {fold(place.name): place for place in own_places}

    def own_namesake(mention: Mention) -> Place | None:
        return by_name.get(fold(mention.town)) or by_name.get(fold(bare_name(mention, country)))

    placed = {}
    for mention in mentions:
        says_no_more = not (mention.region or mention.postcode or mention.country or mention.point)
        if says_no_more and fold(mention.town) in by_name:
            placed[mention] = by_name[fold(mention.town)]
    others = [mention for mention in mentions if mention not in placed]
    found, unplaced = look_up(others, country, beside=(place.name for place in own_places))
    for mention in list(unplaced):
        # The gazetteer may not know a place of the case, or not know which of several towns it is.
        if (place := own_namesake(mention)) and _fits(mention, place, country):
            placed[mention] = place
            del unplaced[mention]
    notes = []
    for mention, town in found.items():
        name = bare_name(mention, country)
        if place := _same_place(name, town, own_places):
            placed[mention] = place
            if fold(name) != fold(place.name):
                notes.append(Problem(f"'{name}' is the town that the case calls '{place.name}'"))
    new_towns = _merged({mention: town for mention, town in found.items() if mention not in placed})
    new_places = _new_places(new_towns, country, places)
    placed |= {mention: new_places[town] for mention, town in new_towns.items()}
    looked_up = {new_places[town].name: town for mention, town in new_towns.items() if not mention.point}
    new_rows = (
        {"place": place.name, "latitude": town.latitude, "longitude": town.longitude, "region": place.region}
        for town, place in new_places.items()
    )
    return Placing(
        placed={mention: placed[mention] for mention in mentions if mention in placed},
        unplaced=unplaced,
        new_rows=to_rows("places", new_rows),
        notes=[*dict.fromkeys(notes), *matches(looked_up)],
        has_only_postcodes=bool(unplaced) and all(is_postcode_alone(mention, country) for mention in others),
    )
