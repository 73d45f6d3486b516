"""The towns that a bare name may mean, and which of them are likely."""

import re
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from .gazetteer import Town, gazetteer
from .name_forms import PARTICLES, all_words, in_latin, plain, sound_of, words
from .regions import Region

RIVAL_SHARE = 0.1  # a namesake with this share of the largest one's people is likely too
_RIVAL_SHARE_WORLDWIDE = 0.01  # with no country to go by
_OTHER_NAME_WEIGHT = 0.05  # what a town counts for under another name than its own, since those often mislead
_REAL_TOWN = 5000  # people; with its own name, such a town is never passed over for another's nickname
_WELL_KNOWN_TOWN = 15_000
_ONE_LANGUAGE = ("AU", "US")
_FEWEST_PEOPLE = 500  # GeoNames gives 0 where it does not know
_SAME_PLACE_KM = 8
_SAME_PLACE_IN_REGION_KM = 20  # such as a town and its township, which the region's name could not tell apart anyway
_BORDER_KM = 30  # how far beyond a second-level region's box a town may lie, since addresses use old borders
_SHORTEST_SOUND = 5  # letters; shorter keys agree by chance
_TRANSCRIBED = ("AF", "BD", "DZ", "EG", "ET", "IN", "IQ", "IR", "JO", "LK", "MA", "NP", "OM", "PK", "SA", "TH", "TN")
_LEAST_LIKENESS = 0.82
_VOWELS = re.compile("[aeiou]")
_SPELT_OUT_UMLAUT = re.compile("(?<=[aou])e")
_TITLES = """
    ayuntamiento borough cantonment cantt cdp charter city ciudad commune comune gemeinde hansestadt kab kabupaten kota
    kreisstadt landeshauptstadt markt municipality municipio of shi stadt town township twp universitatsstadt village
    г город
"""
_TITLE_WORDS = frozenset(_TITLES.split())

Namesakes = dict[Town, bool]  # for each town, whether the name is its own


class Area(NamedTuple):
    """Where a town is sought: in a country, or in the world, and in one region of each group."""

    country: str | None
    region_groups: tuple[Sequence[Region], ...] = ()

    def within(self, regions: Sequence[Region]) -> "Area":
        return Area(self.country, (*self.region_groups, regions))

    @property
    def is_local(self) -> bool:
        """Whether it lies within second-level regions."""
        return any(all(region.box for region in group) for group in self.region_groups)

    def holds(self, town: Town, margin_km: float = 1) -> bool:
        return all(any(region.holds(town, margin_km) for region in group) for group in self.region_groups)

    def keep(self, namesakes: Namesakes) -> Namesakes:
        for margin_km in (1, _BORDER_KM):
            if inside := {town: is_own for town, is_own in namesakes.items() if self.holds(town, margin_km)}:
                return inside
        return {}


def _as_other_names(towns: Iterable[Town]) -> Namesakes:
    return dict.fromkeys(towns, False)


def _spellings(name: str) -> list[str]:
    """The keys to try in turn: as written, in Latin letters, with ue for ü, and without a title such as "City of"."""
    key = plain(name)
    untitled = "".join(word for word in words(name) if word not in _TITLE_WORDS)
    keys = (key, plain(in_latin(name)), _SPELT_OUT_UMLAUT.sub("", key), untitled)
    return list(filter(None, dict.fromkeys(keys)))


def _is_short_for(short_words: Sequence[str], name_words: Sequence[str]) -> bool:
    """Whether the name starts with the first word, and has the others in order. Words may be cut short."""
    first, *others = short_words
    is_abbreviation = len(first) <= 3 and bool(others)  # S. Paulo, but not Port for Portland
    if not (name_words[0] == first or (is_abbreviation and name_words[0].startswith(first))):
        return False
    remaining = iter(name_words[1:])
    return all(any(word.startswith(short) for word in remaining) for short in others if short not in PARTICLES)


def longer_names(name: str, country: str | None) -> list[Town]:
    """The towns whose name this one shortens: Neustadt, Frankfurt a. M. or Weilheim (Teck)."""
    known, short_words = gazetteer(country), words(name)
    sharing_a_word = (town for word in short_words if word not in PARTICLES for town in known.by_word.get(word, ()))
    found = [town for town in dict.fromkeys(sharing_a_word) if _is_short_for(short_words, known.words[town])]
    if len(short_words) > 1:  # the gazetteer has Mülheim an der Ruhr as Mülheim, with the full name among its others
        for town in known.by_name.get(short_words[0], ()):
            if any(_is_short_for(short_words, other) for other in all_words(known.other_names_of[town]) if other):
                found.append(town)
    return list(dict.fromkeys(found))


def sound_alikes(name: str, country: str | None) -> list[Town]:
    key = sound_of(words(in_latin(name)))
    return gazetteer(country).by_sound.get(key, []) if len(key) >= _SHORTEST_SOUND else []


def _other_transcriptions(name: str, area: Area) -> list[Town]:
    """Where names come from another script, spellings differ in a vowel or two, as Jalore and Jalor do."""
    key = sound_of(words(in_latin(name)))
    if area.country not in _TRANSCRIBED or len(key) < _SHORTEST_SOUND:
        return []
    consonants = _VOWELS.sub("", key)
    found = []
    for sound, towns in gazetteer(area.country).by_sound.items():
        is_alike = sound[:1] == key[0] and _VOWELS.sub("", sound) == consonants
        if is_alike and SequenceMatcher(None, sound, key).ratio() >= _LEAST_LIKENESS:
            found += [town for town in towns if town.population >= _REAL_TOWN]
    return found


def _is_former_name(key: str, town: Town) -> bool:
    """Where there is one language, a village's other names are mostly old ones, which other villages bear now."""
    if town.country not in _ONE_LANGUAGE or town.population >= _WELL_KNOWN_TOWN:
        return False
    return key.isascii() and plain(town.name)[:3] != key[:3] and key not in plain(town.name)


def _without_nicknames(key: str, namesakes: Namesakes) -> Namesakes:
    """Within a region, a town's own name settles the matter, unless a far larger town goes by it too."""
    largest = max(max(town.population, _FEWEST_PEOPLE) for town, is_own in namesakes.items() if is_own)

    def stays(town: Town) -> bool:
        if namesakes[town]:
            return True
        if plain(town.name).startswith(key):  # Neustadt an der Weinstraße
            return town.population > 2 * largest
        return largest < _REAL_TOWN / 5 and town.population >= _WELL_KNOWN_TOWN

    return {town: is_own for town, is_own in namesakes.items() if stays(town)}


def exact_namesakes(name: str, area: Area) -> Namesakes:
    known = gazetteer(area.country)
    for key in _spellings(name):
        by_own_name = dict.fromkeys(known.by_name.get(key, ()), True)
        by_other_name = [town for town in known.by_other_name.get(key, ()) if not _is_former_name(key, town)]
        found = area.keep(_as_other_names(by_other_name) | by_own_name)
        if not found:
            continue
        if not any(found.values()):  # Villanueva is short for many towns, and listed for only some
            return area.keep(found | _as_other_names(longer_names(name, area.country)))
        return _without_nicknames(key, found) if area.region_groups else found
    return {}


def loose_namesakes(name: str, area: Area) -> Namesakes:
    """For a name that no town bears exactly. The smaller the area, the less is alike by chance, and the more counts."""
    name_words = words(name)
    is_one_word = len([word for word in name_words if word not in PARTICLES]) < 2
    if not area.region_groups:
        return {} if is_one_word else _as_other_names(longer_names(name, area.country))
    if by_sound := area.keep(_as_other_names(sound_alikes(name, area.country))):
        return by_sound
    longer = area.keep(_as_other_names(longer_names(name, area.country)))
    if not longer and (transcribed := area.keep(_as_other_names(_other_transcriptions(name, area)))):
        return transcribed
    if not area.is_local:
        is_telling = not is_one_word or any(town.population >= _REAL_TOWN for town in longer)
        return longer if is_telling else {}
    if longer:
        return longer
    for length in range(len(name_words) - 1, 0, -1):  # Tremosine sul Garda, which the gazetteer has as Tremosine
        if shorter := exact_namesakes(" ".join(name_words[:length]), area):
            return shorter
    return {}


def likely_among(namesakes: Namesakes, area: Area, rival_share: float | None = None) -> list[Town]:
    """The largest and its rivals, from the largest down. Of entries that lie together, the largest stands for all."""
    if not namesakes:
        return []
    if rival_share is None:
        rival_share = RIVAL_SHARE if area.country else _RIVAL_SHARE_WORLDWIDE

    def weight(town: Town) -> float:
        people = max(town.population, _FEWEST_PEOPLE)
        return people if namesakes[town] else people * _OTHER_NAME_WEIGHT

    ranked = sorted(namesakes, key=weight, reverse=True)
    leader = ranked[0]

    def is_rival(town: Town) -> bool:
        is_minor = _REAL_TOWN <= town.population < leader.population / 3
        if is_minor and namesakes[leader] and gazetteer(area.country).lies_in_a_city(town):
            return False  # Hamm is the city, and not the quarter of Hamburg
        is_heavy = weight(town) >= rival_share * weight(leader)
        if namesakes[town] == namesakes[leader]:
            return is_heavy
        if namesakes[town]:
            return is_heavy or town.population >= _REAL_TOWN
        return is_heavy and town.population >= _REAL_TOWN

    same_place_km = _SAME_PLACE_IN_REGION_KM if area.region_groups else _SAME_PLACE_KM
    likely: list[Town] = []
    for town in filter(is_rival, ranked):
        if all(town.km_to(other) > same_place_km for other in likely):
            likely.append(town)
    return likely
