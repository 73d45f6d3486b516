"""Where a new case sells its tires: a country's main towns, or the planner's own customers."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..case.lanes import Floats, straight_km
from ..case.towns.gazetteer import Town, gazetteer

_CANDIDATES = 600  # the largest towns, of which the main ones are picked
_CITY_KM = 2.5  # the radius of a city of 100,000 people; it grows with the root of the population
_DISTRICT = 0.5  # GeoNames lists districts beside their city, and they cannot be told from suburbs
_METRO_KM = 30
_WELL_KNOWN = 40  # names
_SMALL_REGION, _REMOTE = 0.02, 2  # with this share of the people, and this many spacings away, it comes last


class Market(NamedTuple):
    town: Town
    tires: float  # per year
    is_assumed: bool = True


def km_between(starts: Iterable[Town], ends: Iterable[Town]) -> Floats:
    """In a straight line, with a row for each start."""
    first, second = (np.array([(t.latitude, t.longitude) for t in side]).reshape(-1, 2) for side in (starts, ends))
    return np.array([straight_km(first, end) for end in second]).reshape(len(second), len(first)).T


def _nearest(km: Floats, people: Floats) -> Floats:
    """The people who are nearest to each column."""
    return np.bincount(km.argmin(axis=1), people, km.shape[1]).astype(float)


@lru_cache(maxsize=32)
def main_towns(code: str, count: int) -> tuple[tuple[Town, float], ...]:
    """Large towns that are spread over a country, each with the share of its people who live nearest to it."""
    known = gazetteer(code)
    towns = known.towns
    people = np.array([max(town.population, 100) for town in towns], dtype=float)
    km = km_between(towns, towns[:_CANDIDATES])
    size = people[:_CANDIDATES]
    is_district = ((km < _CITY_KM * np.sqrt(size / 1e5)) & (people[:, None] < size)).any(axis=1)
    people = np.where(is_district, _DISTRICT * people, people)
    spacing = 2 * float((people @ km).min() / people.sum()) / np.sqrt(count)
    metro_km = min(_METRO_KM, spacing / 2)
    # A town that is known abroad has many names, which a district or a faulty entry has not.
    standing = size * np.minimum([len(names) + 1 for names in known.other_names[:_CANDIDATES]], _WELL_KNOWN)
    leaders: list[int] = []
    for index in np.argsort(-standing, kind="stable").tolist():
        if (km[index, leaders] > metro_km).all():
            leaders.append(index)
    km = km[:, leaders]
    metro = _nearest(km, people * (km.min(axis=1) <= metro_km)) ** 0.7 * standing[leaders] ** 0.3
    is_small = people @ (km <= spacing) < _SMALL_REGION * people.sum()
    chosen = [int(metro.argmax())]
    while len(chosen) < min(count, len(leaders)):
        apart = km[leaders][:, chosen].min(axis=1) / max(spacing, 1e-6)
        apart[is_small & (apart > _REMOTE)] = 0.1
        chosen.append(int((metro * np.minimum(apart, 1.25) ** 1.5).argmax()))
    shares = _nearest(km[:, chosen], people) / people.sum()
    found = ((towns[leaders[pick]], float(share)) for pick, share in zip(chosen, shares, strict=True))
    return tuple(sorted(found, key=lambda pair: -pair[1]))


def whole_parts(total: float, shares: Sequence[float], step: float = 1) -> list[float]:
    """Multiples of `step` in these proportions. The largest takes what is left of the total."""
    parts = np.diff(np.round(np.cumsum([0, *shares]) * total / sum(shares) / step)) * step
    parts[parts.argmax()] += total - parts.sum()
    return parts.tolist()


def shared_out(total: float, shares: Mapping[Town, float], *, is_assumed: bool) -> list[Market]:
    """A guess is rounded, to two digits for the smallest town."""
    step = 10 ** max(int(np.log10(total * min(shares.values()) / sum(shares.values()))) - 1, 0) if is_assumed else 1
    parts = whole_parts(total, list(shares.values()), step)
    return [Market(town, tires, is_assumed) for town, tires in zip(shares, parts, strict=True)]
