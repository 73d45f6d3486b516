"""Finding the towns that a text may mean.

In: what a planner wrote, such as "Vitória, ES" or "04109 Leipzig", and the case's country. Out: the likely towns. One
is an answer, several are a question, and none is unknown.

The text is read from its end. Each hint narrows the area in which the rest is sought, and is taken in this order for a
region of the country, another country, a region abroad, or something vaguer. A town that lies outside a region that was
named is never returned, since an unknown town is better than a wrong one.
"""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from .addresses import Split, marked_split, split_coordinates, split_postcode, unmarked_splits
from .candidates import Area, Namesakes, exact_namesakes, likely_among, loose_namesakes
from .countries import countries, country_named, find_country
from .gazetteer import Town, gazetteer
from .name_forms import PARTICLES, plain, words
from .regions import Region, regions_of

LONGEST_NAME = 200
_MOST_HINTS = 4  # each further one multiplies the readings to try
_LONGEST_CODE = 3  # letters
_US_TERRITORIES = {"006": "PR", "007": "PR", "009": "PR", "008": "VI", "969": "GU"}  # by ZIP code
_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
_NEAR_KM = 150
_DISTRICT_KM = 15
_TOWN, _CITY, _METROPOLIS = 15_000, 50_000, 200_000  # people


def country_code(country: str | None) -> str | None:
    return find_country(country).code if country else None


def regions_called(text: str, country: str | None) -> list[Region]:
    return regions_of(country).called(text) if country else []


def _namesakes(name: str, area: Area) -> Namesakes:
    return exact_namesakes(name, area) or loose_namesakes(name, area)


def _in_named_country(split: Split, depth: int) -> list[Town]:
    country = country_named(split.hint, in_any_language=False)
    return _search(split.name, Area(country.code), depth + 1) if country else []


def _metropolis_abroad(split: Split) -> list[Town]:
    if split.hint.upper() not in countries():
        return []
    namesakes = gazetteer(None).by_name.get(plain(split.name), ())
    return [town for town in namesakes if town.country == split.hint.upper() and town.population >= _METROPOLIS][:1]


def _in_foreign_region(split: Split, home: str | None, depth: int) -> list[Town]:
    """Looks in the neighbouring countries, and in those that have a large town of this name."""
    if split.hint.isdigit():
        return []
    at_home = exact_namesakes(split.name, Area(home))
    if home and any(town.population >= _CITY for town in at_home):
        abroad = []  # not worth loading the world's towns for
    else:
        abroad = [town.country for town in gazetteer(None).by_name.get(plain(split.name), ())]
    abroad += countries()[home].neighbours if home else ["US", *(town.country for town in at_home)]
    found = []
    for country in dict.fromkeys(abroad):
        if country != home and country in countries() and (regions := regions_called(split.hint, country)):
            found += _search(split.name, Area(country).within(regions), depth + 1)
    return found


def _near_town(split: Split, namesakes: Namesakes, area: Area) -> list[Town] | None:
    """The namesakes near the town that the hint names. None if it names no town that could settle the matter."""
    anchor_name = split.hint.removeprefix("near ")
    anchors = likely_among(exact_namesakes(anchor_name, area), area)
    if not anchors:
        return None
    if anchor_name != split.hint:
        return sorted(namesakes, key=anchors[0].km_to)[:1]
    near = {town: is_own for town, is_own in namesakes.items() if min(map(town.km_to, anchors)) <= _NEAR_KM}
    if near or anchors[0].population >= _TOWN:
        return likely_among(near, area)
    return None


def _by_vague_hint(split: Split, area: Area, depth: int) -> list[Town]:
    """The hint is no region's or country's name or code."""
    if found := loose_namesakes(f"{split.name} {split.hint}", area):
        return likely_among(found, area)
    regions = regions_of(area.country).abbreviated(split.hint) if area.country else []
    if regions and (towns := _search(split.name, area.within(regions), depth + 1)):
        return towns
    namesakes = _namesakes(split.name, area)
    if not namesakes:
        if first := regions_called(split.name, area.country):  # "SP - Sorocaba"
            return _search(split.hint, area.within(first), depth + 1)
        return _search(split.name, area, depth + 1)
    if (near := _near_town(split, namesakes, area)) is not None:
        return near
    # A hint that is not understood may well point to a small namesake, so size rules none out.
    by_own_name = {town: True for town, is_own in namesakes.items() if is_own}
    return likely_among(by_own_name or namesakes, area, rival_share=0)


def _as_one_name(split: Split, area: Area) -> list[Town]:
    """The hint may be part of the name: "Frankfurt (Oder)", or "Coruña, A" as registers sort it."""
    namesakes = exact_namesakes(f"{split.name} {split.hint}", area)
    if not namesakes and (plain(split.hint) in PARTICLES or not split.hint.isascii()):
        namesakes = exact_namesakes(f"{split.hint} {split.name}", area)
    return likely_among(namesakes, area)


def _by_hint(split: Split, area: Area, depth: int) -> list[Town]:
    regions = regions_called(split.hint, area.country)
    if regions and (found := _search(split.name, area.within(regions), depth + 1)):
        return found
    if found := _as_one_name(split, area):
        return found
    if area.region_groups and split.hint in _COMPASS:  # "Raleigh (NE), NC" is not in Nebraska
        return _search(split.name, area, depth + 1)
    is_code = len(split.hint) <= _LONGEST_CODE
    if regions:
        # It may be a country all the same: "Tbilisi, Georgia". A code such as ES is taken so only for a metropolis.
        return _metropolis_abroad(split) if is_code else _in_named_country(split, depth)
    country = country_named(split.hint, in_any_language=False)
    if country and country.code == area.country:
        return _search(split.name, area, depth + 1)
    if not area.region_groups:
        abroad = _in_named_country(split, depth) + _in_foreign_region(split, area.country, depth)
        if abroad:
            return list(dict.fromkeys(abroad))
    if country and not is_code:
        return []
    return _by_vague_hint(split, area, depth)


def _by_last_words(text: str, area: Area, depth: int) -> list[Town]:
    """Nothing sets a hint off, so it counts only if it is understood and the rest is a town there."""
    splits = list(unmarked_splits(text))
    for split in splits:
        regions = regions_called(split.hint, area.country)
        if regions and (found := _search(split.name, area.within(regions), depth + 1)):
            return found
    if found := likely_among(loose_namesakes(text, area), area):
        return found
    for split in splits:
        if regions_called(split.hint, area.country) and not split.hint.isdigit():
            continue
        if found := _abroad_by_last_words(split, area, depth):
            return found
        is_district = split.hint.isdigit() or text[len(split.name)] == "-"  # Praha 4, Köln-Porz
        if is_district and (found := _city_of_district(split, area)):
            return found
    return next(filter(None, (_city_before_a_quarter(split, area) for split in reversed(splits))), [])


def _city_before_a_quarter(split: Split, area: Area) -> list[Town]:
    """Such as "Lucknow Chowk", in a known region. "Santa Rita do Sul" is another town, and no part of Santa Rita."""
    if not area.region_groups or not words(split.hint) or words(split.hint)[0] in PARTICLES:
        return []
    if regions_called(split.hint, area.country):
        return []
    namesakes = exact_namesakes(split.name, area)
    towns = likely_among(namesakes, area)
    return towns if len(towns) == 1 and towns[0].population >= _CITY else []


def _abroad_by_last_words(split: Split, area: Area, depth: int) -> list[Town]:
    """Such as "Lisbon Portugal" or "Toronto ON". A short word is a code only in capitals."""
    is_code = len(split.hint) <= _LONGEST_CODE
    if is_code and not split.hint.isupper():
        return []
    if country_named(split.hint, in_any_language=False):
        return _by_hint(split, area, depth)
    return _in_foreign_region(split, area.country, depth) if is_code else []


def _city_of_district(split: Split, area: Area) -> list[Town]:
    namesakes = exact_namesakes(split.name, area)
    cities = [town for town in likely_among(namesakes, area) if town.population >= _CITY]
    if split.hint.isdigit():
        return cities
    for district in exact_namesakes(split.hint, area):
        if any(district.km_to(town) < _DISTRICT_KM for town in namesakes):
            return [district]
    return [city for city in cities if namesakes[city]]


def _search(text: str, area: Area, depth: int) -> list[Town]:
    if depth > _MOST_HINTS:
        return []
    if split := marked_split(text):
        return _by_hint(split, area, depth)
    return likely_among(exact_namesakes(text, area), area) or _by_last_words(text, area, depth)


def _at_point(name: str, point: tuple[float, float], country: str | None) -> Town:
    """The gazetteer's town, if the point is exactly its own, as in a `label`."""
    for town in exact_namesakes(name, Area(country)):
        if town.point == point:
            return town
    return Town(name or f"{point[0]}, {point[1]}", *point, country or "")


@lru_cache(maxsize=20_000)
def _likely_towns(text: str, country: str | None, region: str, postcode: str) -> tuple[Town, ...]:
    name, point = split_coordinates(text)
    if point:
        return (_at_point(name, point, country),)
    name, own_postcode, postcode_country = split_postcode(text, country)
    _, column_postcode, column_country = split_postcode(postcode, country)
    postcode = own_postcode or column_postcode
    prefix = postcode_country or column_country
    if regions_called(prefix, country):  # NY-10001
        region = region or prefix
    elif prefix:
        country = prefix
    if country == "US" and postcode:
        country = _US_TERRITORIES.get(postcode[:5].zfill(5)[:3], country)

    def search_in(area: Area) -> tuple[Town, ...]:
        return tuple(_by_hint(Split(name, region), area, 0) if region else _search(name, area, 0))

    postal_regions = regions_of(country).of_postcode(postcode) if country and postcode else []
    if not postal_regions:
        return search_in(Area(country))
    if found := search_in(Area(country).within(postal_regions)):
        return found
    # Postcodes cross borders here and there, and get mistyped. Only a hint or a city's name outweighs one.
    has_hint = bool(region or marked_split(name))
    return tuple(town for town in search_in(Area(country)) if has_hint or town.population >= _CITY)


def likely_towns(text: str, country: str | None, region: str = "", postcode: str = "") -> list[Town]:
    """What a text may mean, the likeliest first. `country` is a name or a code; without one, the world is searched.

    `region` and `postcode` are those that stand in columns of their own.
    """
    code = country_code(country)
    if max(len(text), len(region), len(postcode)) > LONGEST_NAME:
        return []
    return list(_likely_towns(" ".join(text.split()), code, region.strip(), postcode.strip()))


def likely_country(names: Iterable[str]) -> str | None:
    """The code of the one country that has most of these towns."""
    names = list(names)
    votes: Counter[str] = Counter()
    for name in names:
        text = split_postcode(name[:LONGEST_NAME], None).text
        split = marked_split(text)
        namesakes = exact_namesakes(text, Area(None))
        if split and not namesakes:
            namesakes = exact_namesakes(split.name, Area(None))
        votes.update({town.country for town in namesakes})
    if not votes:
        return None
    (leader, most), *others = votes.most_common(2)
    runner_up = others[0][1] if others else 0
    return leader if most > max(runner_up, 1, len(names) / 2) else None
