"""Where a new case sells its tires: a country's main towns, or the planner's own customers."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from ..case.inputs import EARTH_RADIUS_KM
from ..case.lanes import Floats
from ..case.towns.gazetteer import Town, city_radius_km, gazetteer

_CANDIDATES = 600  # the largest towns, of which the main ones are picked
_FEWEST_PEOPLE = 100  # GeoNames gives 0 where it does not know
_DISTRICT_WEIGHT = 0.5  # GeoNames lists districts beside their city, and they cannot be told from suburbs
_METRO_KM = 30
_WELL_KNOWN = 40  # names
_SMALL_REGION, _REMOTE = 0.02, 2  # with this share of the people, and this many spacings away, it comes last
_SAME_TOWN_KM = 25


@dataclass(frozen=True)
class Market:
    town: Town
    tires: float  # per year
    is_assumed: bool = True
    by_group: Mapping[str, float] = field(default_factory=dict, hash=False)  # the part whose tire group is known


def _unit_vectors(towns: Iterable[Town]) -> Floats:
    latitude, longitude = np.radians(np.array([town.point for town in towns]).reshape(-1, 2)).T
    return np.column_stack(
        (np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude))
    )


def km_between(starts: Iterable[Town], ends: Iterable[Town]) -> Floats:
    """In a straight line, with a row for each start. It is worked in place: a large country has 13 M such pairs."""
    km = _unit_vectors(starts) @ _unit_vectors(ends).T
    np.arccos(np.clip(km, -1, 1, out=km), out=km)
    km *= EARTH_RADIUS_KM
    return np.round(km, 2, out=km)  # the arc cosine is off by some centimetres near 0


def among(town: Town, markets: Iterable[Market]) -> Town:
    """The market's entry for this town, which may stand at coordinates that the planner's list gave."""
    same = (market.town for market in markets if (market.town.name, market.town.region) == (town.name, town.region))
    return next((other for other in same if town.km_to(other) < _SAME_TOWN_KM), town)


def _people_by_nearest(km: Floats, people: Floats) -> Floats:
    """For each column, the people of the rows that are nearest to it."""
    return np.bincount(km.argmin(axis=1), people, km.shape[1]).astype(float)


def _without_double_counts(people: Floats, km: Floats) -> Floats:
    """An entry that lies within a larger candidate may be a district of it, whose people the city counts too."""
    city_people = people[:_CANDIDATES]
    is_inside = km < city_radius_km(city_people)
    is_district = (is_inside & (people[:, None] < city_people)).any(axis=1)
    return np.where(is_district, _DISTRICT_WEIGHT * people, people)


def _metro_leaders(km: Floats, standing: Floats, metro_km: float) -> list[int]:
    """The candidates that have none of higher standing within a metropolitan area's reach."""
    leaders: list[int] = []
    for index in np.argsort(-standing, kind="stable").tolist():
        if (km[index, leaders] > metro_km).all():
            leaders.append(index)
    return leaders


def _spread_out(appeal: Floats, spacings: Floats, is_small: Floats, count: int) -> list[int]:
    """Picks greedily by appeal, discounted where a town lies near one that is picked. `spacings` is between them."""
    chosen = [int(appeal.argmax())]
    while len(chosen) < min(count, len(appeal)):
        apart = spacings[:, chosen].min(axis=1)
        apart[is_small & (apart > _REMOTE)] = 0.1
        chosen.append(int((appeal * np.minimum(apart, 1.25) ** 1.5).argmax()))
    return chosen


@lru_cache(maxsize=32)
def main_towns(country: str, count: int) -> tuple[tuple[Town, float], ...]:
    """Large towns that are spread over a country, each with the share of its people who live nearest to it.

    The largest towns alone would crowd around the capital. So each metropolitan area gets one candidate, and these are
    picked by size and by their distance from those picked before. The exponents were tuned by looking at maps.
    """
    known = gazetteer(country)
    listed_people = np.array([max(town.population, _FEWEST_PEOPLE) for town in known.towns], dtype=float)
    km = km_between(known.towns, known.towns[:_CANDIDATES])
    people = _without_double_counts(listed_people, km)
    mean_km_to_middle = float((people @ km).min() / people.sum())
    spacing_km = max(2 * mean_km_to_middle / np.sqrt(count), 1e-6)  # between `count` evenly spread towns
    metro_km = min(_METRO_KM, spacing_km / 2)

    # A town that is known abroad has many names, which a district or a faulty entry has not.
    names = np.array([len(other_names) + 1 for other_names in known.other_names[:_CANDIDATES]])
    standing = listed_people[:_CANDIDATES] * np.minimum(names, _WELL_KNOWN)
    leaders = _metro_leaders(km, standing, metro_km)
    km = km[:, leaders]
    metro_people = _people_by_nearest(km, np.where(km.min(axis=1) <= metro_km, people, 0))
    appeal = metro_people**0.7 * standing[leaders] ** 0.3
    is_small = people @ (km <= spacing_km) < _SMALL_REGION * people.sum()
    chosen = _spread_out(appeal, km[leaders] / spacing_km, is_small, count)

    shares = _people_by_nearest(km[:, chosen], people) / people.sum()
    found = [(known.towns[leaders[pick]], float(share)) for pick, share in zip(chosen, shares, strict=True)]
    return tuple(sorted(found, key=lambda town_and_share: -town_and_share[1]))


def whole_parts(total: float, shares: Sequence[float], step: float = 1) -> list[float]:
    """Multiples of `step` in these proportions. The largest takes what is left of the total."""
    running_totals = np.cumsum([0, *shares]) * total / sum(shares)
    parts = np.diff(np.round(running_totals / step)) * step
    parts[parts.argmax()] += total - parts.sum()
    return parts.tolist()


def by_people(total: float, shares: Mapping[Town, float]) -> list[Market]:
    """Since this is a guess, it is rounded: to two digits for the smallest town."""
    smallest = total * min(shares.values()) / sum(shares.values())
    step = 10 ** max(int(np.log10(max(smallest, 1))) - 1, 0)
    parts = whole_parts(total, list(shares.values()), step)
    return [Market(town, tires) for town, tires in zip(shares, parts, strict=True)]


def scaled_to(total: float, markets: Sequence[Market]) -> list[Market]:
    scaled = []
    for market, tires in zip(markets, whole_parts(total, [market.tires for market in markets]), strict=True):
        by_group = {group: part * tires / market.tires for group, part in market.by_group.items() if part}
        scaled.append(Market(market.town, tires, market.is_assumed, by_group))
    return scaled
