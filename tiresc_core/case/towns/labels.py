"""Words for a town, and for a name that means no one town."""

import difflib
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from ...errors import CaseError
from ...words import listing, short
from .addresses import marked_split, split_postcode
from .candidates import Area, exact_namesakes, longer_names, sound_alikes
from .countries import countries, find_country
from .gazetteer import Town, gazetteer
from .name_forms import in_latin, plain
from .regions import region_of, regions_of
from .search import LONGEST_NAME, country_code, likely_towns, regions_called

_WRITE_REGION_CODES = ("AU", "BR", "CA", "US")  # where addresses give a state by its code
_MOST_CHOICES = 8
_MOST_SPELLINGS = 3000  # of the largest towns, searched for a misspelling
_MOST_ANCHORS = 200  # of the largest towns, to say where a namesake lies


class Unplaced(NamedTuple):
    cause: str
    choices: tuple[str, ...] = ()  # each is a text that finds one town


def short_region(town: Town) -> str:
    """Its region as an address gives it, or nothing."""
    region = region_of(town)
    if region is None:
        return ""
    return region.iso_code if town.country in _WRITE_REGION_CODES else region.name


def _labels_at_home(town: Town) -> Iterator[str]:
    yield town.name
    if region := short_region(town):
        yield f"{town.name}, {region}"
    for district in regions_of(town.country).all:
        if district.box and district.holds(town):
            yield f"{town.name}, {district.name}"
    large_towns = gazetteer(town.country).towns[:_MOST_ANCHORS]
    anchors = [other for other in large_towns if other.population > 2 * town.population and other.name != town.name]
    if anchors:
        yield f"{town.name} (near {min(anchors, key=town.km_to).name})"


def _labels_abroad(town: Town) -> Iterator[str]:
    if town.country == "US":
        yield f"{town.name}, {town.region}"
    if town.country:
        yield f"{town.name}, {countries()[town.country].name}"
        yield f"{town.name}, {short_region(town)}, {countries()[town.country].name}"


def label(town: Town, country: str | None) -> str:
    """The shortest text that finds this town and no other."""
    is_at_home = country_code(country) == town.country
    for text in _labels_at_home(town) if is_at_home else _labels_abroad(town):
        if likely_towns(text, country) == [town]:
            return text
    return f"{town.name} ({town.latitude}, {town.longitude})"


def described(town: Town) -> str:
    """Such as "Isfahan, Iran (1.55 M people, at 32.65, 51.67)"."""
    where = [town.name]
    if town.country in _WRITE_REGION_CODES:
        where.append(short_region(town))
    if town.country:
        where.append(countries()[town.country].name)
    facts = f"at {town.latitude:.2f}, {town.longitude:.2f}"
    if town.population:
        facts = f"{short(town.population)} people, {facts}"
    return f"{', '.join(filter(None, where))} ({facts})"


def _misspelt(name: str, area: Area) -> list[Town]:
    """The larger towns of the area whose names this one may misspell, or begin."""
    by_name = gazetteer(area.country).by_name
    in_area = ((key, town) for key, towns in by_name.items() for town in towns if area.holds(town))
    largest: dict[str, Town] = {}
    for key, town in islice(in_area, _MOST_SPELLINGS):
        largest.setdefault(key, town)
    typed = plain(in_latin(name))[:60]
    close = difflib.get_close_matches(typed, largest, n=3, cutoff=0.75)
    begun = [key for key in largest if len(typed) > 3 and key.startswith(typed)]
    return [largest[key] for key in close + begun[:3]]


def similar_towns(text: str, country: str | None, region: str = "") -> list[Town]:
    """What may have been meant by a text that finds no town. Those in the region that it names come first."""
    area = Area(country_code(country))
    name = split_postcode(text.strip()[:LONGEST_NAME], area.country).text
    if split := marked_split(name):
        name, region = split.name, region or split.hint
    elsewhere = list(exact_namesakes(name, area))
    if regions := regions_called(region, area.country):
        area = area.within(regions)
    alike = [town for town in sound_alikes(name, area.country) + longer_names(name, area.country) if area.holds(town)]
    return list(dict.fromkeys(_misspelt(name, area) + alike[:3] + elsewhere[:3]))


def _choices_in_words(towns: Sequence[Town], labels: Sequence[str]) -> str:
    shown = []
    for town, text in zip(towns, labels, strict=False):
        shown.append(f"'{text}' ({short(town.population)} people)" if town.population else f"'{text}'")
    if more := len(towns) - len(labels):
        shown.append(f"one of {more} smaller ones")
    return listing(shown, _MOST_CHOICES + 1, "or")


def why_unplaced(text: str, likely: Sequence[Town], country: str | None, region: str = "") -> Unplaced:
    """For a text with no likely town, or with several."""
    written = f"{text}, {region}" if region else text
    within = f" in {find_country(country).name}" if country else ""
    otherwise = "give its coordinates" if country else "give the country or its coordinates"
    towns = likely or similar_towns(text, country, region)
    if not towns:
        return Unplaced(f"no town '{written}'{within}; check its spelling, or {otherwise}")
    labels = tuple(label(town, country) for town in towns[:_MOST_CHOICES])
    choices = _choices_in_words(towns, labels)
    if likely:
        return Unplaced(f"'{written}' could be several towns{within}; write {choices}, or {otherwise}", labels)
    return Unplaced(f"no town '{written}'{within}; did you mean {choices}? If not, {otherwise}", labels)


def find_town(text: str, country: str | None) -> Town:
    """The one town that a text means. Otherwise raises `CaseError` with the choices."""
    likely = likely_towns(text, country)
    if len(likely) == 1:
        return likely[0]
    raise CaseError(why_unplaced(text, likely, country).cause)
