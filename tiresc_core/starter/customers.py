"""The planner's own customers as the markets of a new case, from a list or from towns with volumes."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ..case.lists.placing import place_entries
from ..case.lists.records import Reading, Target
from ..case.towns.countries import Country
from ..case.towns.gazetteer import Town
from ..case.towns.locate import is_own_name, matches
from ..errors import CaseError
from .brief import check_volume, towns_named
from .markets import Market
from .tire_groups import TireGroup, mean_mass_kg

ANY_GROUP = ""  # of a volume that is to be split by the groups' shares


class Customers(NamedTuple):
    markets: list[Market]
    notes: list[str]  # on the towns that were found under another name


def _markets(volumes: Iterable[tuple[Town, str, float]]) -> list[Market]:
    """Adds up the volumes of each town and group. Where credit notes outweigh sales, nothing is sold."""
    by_town: dict[Town, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for town, group, tires in volumes:
        by_town[town][group] += tires
    markets = []
    for town, by_group in by_town.items():
        sold = {group: tires for group, tires in by_group.items() if tires > 0}
        named = {group: tires for group, tires in sold.items() if group != ANY_GROUP}
        markets.append(Market(town, float(sum(sold.values())), is_assumed=False, by_group=named))
    if not any(market.tires for market in markets):
        raise CaseError("no customer has a volume above 0; give each town its tires per year")
    return markets


def list_target(country: Country, groups: Sequence[TireGroup]) -> Target:
    """What the list reader is to read a list of customers for."""
    products = {group.name: group.kind.mass_kg for group in groups}
    return Target(country.code, products, default_product=ANY_GROUP, mix_kg=mean_mass_kg(groups))


def customers_in(reading: Reading, country: Country) -> Customers:
    """Raises `OpenQuestions` for the towns that are unknown or unclear."""
    places, _ = place_entries(reading.entries, country.code)
    volumes = ((places[entry.location].town, entry.product, entry.quantity) for entry in reading.entries)
    looked_up = {place.name: place.town for location, place in places.items() if location.latitude is None}
    renamed = {name: town for name, town in looked_up.items() if not is_own_name(name, town)}
    return Customers(_markets(volumes), [match.message for match in matches(renamed)])


def markets_of(tires_by_town: Mapping[str, float], country: Country) -> list[Market]:
    for name, tires in tires_by_town.items():
        check_volume(f"the volume of '{name}'", tires)
    towns = towns_named(tires_by_town, country, "customer")
    return _markets((towns[str(name).strip()], ANY_GROUP, float(tires)) for name, tires in tires_by_town.items())
