"""Finding all the towns of a list at once. Its clear towns settle some of the unclear ones."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from .addresses import marked_split, split_coordinates, split_postcode
from .candidates import Area, exact_namesakes
from .countries import countries, country_named
from .gazetteer import Town, gazetteer
from .labels import Unplaced, why_unplaced
from .name_forms import plain
from .search import LONGEST_NAME, country_code, likely_country, likely_towns, regions_called

_MOST_EXPLAINED = 200  # listing the choices is slow
_SAME_TOWN_KM = 25  # from a point that the list gives
_SAME_REGION_KM = 15  # from a point to the nearest town, whose region it takes
_CITY = 50_000  # people; a village never takes its place
_COMPANION_KM = 40
_CLEARLY_FARTHER = 3  # times
_FEWEST_COMPANIONS = 2
_POSTCODE_ZONES = (3, 2)  # the lengths of the beginnings that neighbours share

log = logging.getLogger(__name__)


class Mention(NamedTuple):
    """What one row of a list says of its town. `town` may hold a region or a postcode too."""

    town: str
    region: str = ""
    postcode: str = ""
    country: str = ""
    point: tuple[float, float] | None = None


class LookUp(NamedTuple):
    found: dict[Mention, Town]
    unplaced: dict[Mention, Unplaced]


def bare_name(mention: Mention, country: str | None) -> str:
    """The text of its town, without a postcode."""
    text = " ".join(mention.town.split())
    if len(text) > LONGEST_NAME or split_coordinates(text)[1]:
        return text
    return split_postcode(text, country).text


def is_postcode_alone(mention: Mention, country: str | None) -> bool:
    name = bare_name(mention, country)
    return bool(mention.town.strip() or mention.postcode.strip()) and (not name or name.isdigit())


def _has_real_regions(mentions: Sequence[Mention], home: str | None) -> bool:
    """A column of regions may hold sales districts, of which the odd one is a real region's name, as Nord is."""
    cells = {mention.region for mention in mentions if mention.region and not mention.country}
    if home is None:
        return True
    nearby = [home, *(code for code in countries()[home].neighbours if code in countries())]
    understood = [cell for cell in cells if any(regions_called(cell, country) for country in nearby)]
    return 2 * len(understood) >= len(cells)


def _at_point(name: str, point: tuple[float, float], country: str | None) -> Town:
    """The point holds. The gazetteer adds the region, and its own name for the town if it has that town nearby."""
    spot = Town(name or f"{point[0]}, {point[1]}", *point, country or "")
    if country is None:
        return spot
    split = marked_split(name[:LONGEST_NAME])
    namesakes = list(exact_namesakes(name[:LONGEST_NAME], Area(country)))
    if split:
        namesakes += exact_namesakes(split.name, Area(country))
    nearest_namesake = min(namesakes, key=spot.km_to, default=None)
    if nearest_namesake and spot.km_to(nearest_namesake) <= _SAME_TOWN_KM:
        return nearest_namesake._replace(latitude=spot.latitude, longitude=spot.longitude)
    neighbour = gazetteer(country).nearest_to(point)
    return spot._replace(region=neighbour.region) if spot.km_to(neighbour) <= _SAME_REGION_KM else spot


def _groups_of(mention: Mention, country: str | None) -> list[tuple[str, str]]:
    """What a mention may share with its neighbours, the most telling first."""
    name, postcode, _ = split_postcode(mention.town[:LONGEST_NAME], country)
    groups = []
    if postcode := (postcode or mention.postcode).strip():
        groups += [(f"postcode of {len(postcode)}", postcode[:length]) for length in _POSTCODE_ZONES]
    split = marked_split(name)
    hint = mention.region or (split.hint if split else "")
    if hint and not regions_called(hint, country):  # a known region has been used already
        groups.append(("hint", plain(hint)))
    return groups


def _beside_companions(likely: Sequence[Town], companions: Sequence[Town]) -> Town | None:
    """The one namesake that lies among the towns with the same postcode zone or hint."""
    if len(companions) < _FEWEST_COMPANIONS:
        return None
    km = {town: min(map(town.km_to, companions)) for town in likely}
    nearest, second = sorted(likely, key=km.__getitem__)[:2]
    is_clear = km[second] > max(_CLEARLY_FARTHER * km[nearest], _COMPANION_KM)
    return nearest if km[nearest] <= _COMPANION_KM and is_clear else None


def _possible_towns(mention: Mention, likely: list[Town], country: str | None) -> list[Town]:
    """Beside the likely towns, the small namesakes that were passed over for their size alone."""
    if mention.point or not likely or likely[0].population >= _CITY:
        return likely
    name = bare_name(mention, country)
    split = marked_split(name)
    if regions_called(mention.region or (split.hint if split else ""), country):
        return likely
    namesakes = exact_namesakes(name, Area(country))
    bearers = [town for town in namesakes if plain(town.name).startswith(plain(name))]  # not by a nickname
    return list(dict.fromkeys([*likely, *bearers]))


def _settled(likely: Mapping[Mention, list[Town]], country: str | None) -> dict[Mention, Town]:
    """The mentions with several possible towns that the rest of the list decides."""
    groups = {mention: _groups_of(mention, country) for mention in likely}
    possible = {mention: _possible_towns(mention, likely[mention], country) for mention in likely if groups[mention]}
    companions = defaultdict(set)
    for mention, towns in possible.items():
        if len(towns) == 1:
            for group in groups[mention]:
                companions[group].add(towns[0])
    settled = {}
    for mention, towns in possible.items():
        if len(towns) > 1:
            picks = (_beside_companions(towns, list(companions[group])) for group in groups[mention])
            if town := next(filter(None, picks), None):
                settled[mention] = town
    return settled


class _List:
    """What holds for all the mentions of one list."""

    def __init__(self, mentions: Sequence[Mention], country: str | None, beside: Iterable[str]) -> None:
        self._is_home_given = bool(country)
        self.home = country_code(country) or likely_country({*(mention.town for mention in mentions), *beside})
        self._has_real_regions = _has_real_regions(mentions, self.home)

    def country_of(self, mention: Mention) -> str | None:
        if mention.country.strip() and (named := country_named(mention.country[:LONGEST_NAME])):
            return named.code
        if self._is_home_given or mention.point or likely_towns(mention.town, self.home):
            return self.home
        return None

    def likely_towns(self, mention: Mention) -> list[Town]:
        country = self.country_of(mention)
        if mention.point and any(mention.point):  # two zeros are blanks
            is_on_earth = abs(mention.point[0]) <= 90 and abs(mention.point[1]) <= 180
            return [_at_point(bare_name(mention, country), mention.point, country)] if is_on_earth else []
        name, point = split_coordinates(mention.town.strip()[:LONGEST_NAME])
        if point:
            return [_at_point(name, point, country)]
        if not self._has_real_regions:
            without_region = likely_towns(mention.town, country, postcode=mention.postcode)
            if len(without_region) == 1:
                return without_region
        return likely_towns(mention.town, country, mention.region, mention.postcode)

    def why_unplaced(self, mention: Mention, likely: Sequence[Town], *, with_choices: bool) -> Unplaced:
        country = self.country_of(mention)
        if mention.point and any(mention.point):
            where = f"'{mention.town}' is at latitude {mention.point[0]:g}, longitude {mention.point[1]:g}"
            return Unplaced(f"{where}, which is not on the globe; give both in degrees")
        if is_postcode_alone(mention, country):
            postcode = mention.town.strip() or mention.postcode
            return Unplaced(f"'{postcode}' is only a postcode or a number; add the town's name, or its coordinates")
        if not with_choices:
            return Unplaced(f"no one town is called '{mention.town}'; give its region or its coordinates")
        return why_unplaced(mention.town, likely, country, mention.region)


def look_up(mentions: Iterable[Mention], country: str | None, beside: Iterable[str] = ()) -> LookUp:
    """Without a country, the one that has most of the mentions and of the names `beside` is searched first.

    Raises `CaseError` only for an unknown country.
    """
    mentions = list(dict.fromkeys(mentions))
    result = LookUp({}, {})
    if not mentions:
        return result
    whole_list = _List(mentions, country, beside)
    likely = {mention: whole_list.likely_towns(mention) for mention in mentions}
    settled = _settled(likely, whole_list.home)
    for mention, towns in likely.items():
        if len(towns) == 1 or mention in settled:
            result.found[mention] = settled.get(mention) or towns[0]
        else:
            with_choices = len(result.unplaced) < _MOST_EXPLAINED
            result.unplaced[mention] = whole_list.why_unplaced(mention, towns, with_choices=with_choices)
    log.info("Looked up %d towns, of which %d are unknown or unclear", len(mentions), len(result.unplaced))
    return result
