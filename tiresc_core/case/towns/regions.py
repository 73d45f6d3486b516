"""States, provinces and the like, by name, code or postcode.

data/regions.jsonl, which scripts/regions.py builds, ties GeoNames' regions to their ISO 3166-2 codes. The names that
go with those codes, in many languages, come from pycountry.
"""

import gettext
import json
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from ...resources import DATA
from .countries import countries
from .gazetteer import Town
from .name_forms import PARTICLES, all_words, words

REGIONS_FILE = DATA / "regions.jsonl"
_KM_PER_DEGREE = 111
_SHORTEST_ABBREVIATION = 3
_KINDS = """
    administrative area autonoma autonome autonomous bezirk bundesland canton capital city co comunidad comunidade
    comunitat council county departamento departement department district distrito edo emirate eparchy estado
    foral freistaat fylke governorate ili kab kabupaten kanton kota kraj krai kray kreis laen lan land landkreis
    maakond megye metropolitan metropolitana citta borough royal municipality muhafazat oblast ostan parish powiat
    prefecture principado prov province provincia provincie provinsi regency regierungsbezirk regiao region regione
    republic republik respublika sheng shi state territory thanh pho tinh voivodeship voivodship wilaya wilayah woj
    wojewodztwo zupanija changwat judetul область обл краи республика استان محافظه ولایه منطقه
"""
_KIND_WORDS = frozenset(_KINDS.split()) | PARTICLES
_KIND_SUFFIX = re.compile(r"(?<=..)(?:省|県|府|都|州|縣|自治区)$")
_BETWEEN_VARIANTS = re.compile(r"[\[\](),/;]| - ")


@dataclass(frozen=True)
class Region:
    """A first-level region, such as a state, or a second-level one, such as a French department.

    The gazetteer gives only each town's first-level region. So a second-level one is known by the box around its towns.
    """

    country: str
    code: str  # GeoNames' code of the first-level region that it is, or lies in
    name: str
    iso_code: str = ""  # without the country's
    other_names: tuple[str, ...] = ()
    postcodes: str = ""  # a regular expression for how they begin
    box: tuple[float, ...] = ()  # south, west, north, east; empty at the first level

    def holds(self, town: Town, margin_km: float = 1) -> bool:
        if (town.country, town.region) != (self.country, self.code):
            return False
        if not self.box:
            return True
        south, west, north, east = self.box
        margin = margin_km / _KM_PER_DEGREE
        return south - margin <= town.latitude <= north + margin and west - margin <= town.longitude <= east + margin


def name_keys(names: Iterable[str]) -> set[str]:
    """The keys by which these names are matched: each one whole, and without words such as "province of"."""
    names = list(names)
    variants = [part for name in names for part in _BETWEEN_VARIANTS.split(name) if len(part.strip()) > 3]
    keys = {"".join(name_words) for name_words in all_words(names)}
    for name_words in all_words([*names, *variants]):
        core = "".join(word for word in name_words if word not in _KIND_WORDS)
        keys.add(_KIND_SUFFIX.sub("", core))
    return keys - {""}


def iso_names(country: str, languages: Iterable[str]) -> dict[str, list[str]]:
    """For each ISO code of a country's regions, the standard's name and its translations."""
    import pycountry

    catalogues = [
        gettext.translation("iso3166-2", pycountry.LOCALES_DIR, [language], fallback=True) for language in languages
    ]
    subdivisions: Any = pycountry.subdivisions.get(country_code=country) or ()
    names = {}
    for subdivision in sorted(subdivisions, key=lambda subdivision: subdivision.code):
        translations = [catalogue.gettext(subdivision.name) for catalogue in catalogues]
        names[subdivision.code.partition("-")[2]] = [subdivision.name, *translations]
    return names


class Regions:
    """Those of one country."""

    def __init__(self, country: str, entry: dict[str, Any]) -> None:
        self._country = country
        self.postcode_digits: int = entry.get("postcode_digits", 0)  # 0 unless all its postcodes are plain numbers
        self.all = [self._region(fields) for fields in entry.get("regions", ())]
        self.first_level = {region.code: region for region in self.all if not region.box}

    def _region(self, fields: dict[str, Any]) -> Region:
        values: dict[str, Any] = {key: tuple(v) if isinstance(v, list) else v for key, v in fields.items()}
        return Region(self._country, **values)

    @cached_property
    def _names(self) -> dict[Region, list[str]]:
        official = iso_names(self._country, ("en", *countries()[self._country].languages))
        return {region: [region.name, *region.other_names, *official.get(region.iso_code, ())] for region in self.all}

    @cached_property
    def _by_key(self) -> dict[str, list[Region]]:
        index = defaultdict(list)
        for region, names in self._names.items():
            keys = name_keys(names)
            if code := region.iso_code.lower():
                keys |= {code, code.lstrip("0") or "0", self._country.lower() + code}
            for key in keys:
                index[key].append(region)
        return dict(index)

    @cached_property
    def _words(self) -> dict[Region, list[list[str]]]:
        return {region: all_words(names) for region, names in self._names.items()}

    def called(self, text: str) -> list[Region]:
        """The regions with this name or code."""
        # Not `plain`, which would spell out Montana's code as "mount".
        as_code = re.sub(r"[\s.-]", "", text).lower()
        if as_code in self._by_key:
            return self._by_key[as_code]
        longest_first = sorted(name_keys([text]), key=len, reverse=True)
        return next((self._by_key[key] for key in longest_first if key in self._by_key), [])

    def abbreviated(self, text: str) -> list[Region]:
        """The regions that this may be short for: Calif., Westf., Yorkshire, or initials."""
        short_words = words(text)
        if len(short_words) > 1 and short_words[0] in ("co", "county", "prov"):
            short_words = short_words[1:]
        short = "".join(short_words)
        return [region for region, names in self._words.items() if any(_is_short_for(short, name) for name in names)]

    def of_postcode(self, postcode: str) -> list[Region]:
        """Empty where the regions of the country's postcodes are not known."""
        code = postcode.upper().replace(" ", "")
        if code.isdigit() and len(code) < self.postcode_digits:
            code = code.zfill(self.postcode_digits)  # a spreadsheet drops the leading zeros
        return [region for region in self.all if region.postcodes and re.match(region.postcodes, code)]


def _is_short_for(short: str, name_words: Sequence[str]) -> bool:
    if len(name_words) > 1 and short == "".join(word[0] for word in name_words):
        return True
    if len(short) < _SHORTEST_ABBREVIATION or short in _KIND_WORDS:
        return False
    return any("".join(name_words[start:]).startswith(short) for start in range(len(name_words)))


@cache
def _lines() -> dict[str, str]:
    """The file has a line for each country, which is parsed when it is first needed."""
    start = len('{"country":"')
    return {line[start : start + 2]: line for line in REGIONS_FILE.read_text(encoding="utf-8").splitlines()}


@cache
def regions_of(country: str) -> Regions:
    return Regions(country, json.loads(_lines().get(country, "{}")))


def region_of(town: Town) -> Region | None:
    """Its first-level region."""
    return regions_of(town.country).first_level.get(town.region)
