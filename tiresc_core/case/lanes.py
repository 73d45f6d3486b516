"""Which lanes a case has and how long they are, worked out for all pairs of towns at once.

A lane is missing where `distances` says so. A collection lane is also missing beyond the longest return trip.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .catalogue import Row, Tables
from .inputs import EARTH_RADIUS_KM, Inputs
from .rows import records, settings_in
from .settings import Settings

Floats = NDArray[np.float64]
_HALVINGS = 7  # beyond this many times half_return_km, nobody comes


def straight_km(start: Floats, end: Floats) -> Floats:
    """The great-circle (haversine) distance between points whose last axis holds latitude and longitude."""
    start, end = np.radians(start), np.radians(end)
    haversines = np.sin((end - start) / 2) ** 2
    of_angle = haversines[..., 0] + np.cos(start[..., 0]) * np.cos(end[..., 0]) * haversines[..., 1]
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(1, np.sqrt(np.abs(of_angle))))


def _longest_return_km(settings: Settings) -> float:
    limits = [math.inf]
    if settings.max_return_km:
        limits.append(settings.max_return_km)
    if settings.half_return_km:
        limits.append(_HALVINGS * settings.half_return_km)
    return min(limits)


def _numbered(towns: Iterable[str]) -> dict[str, int]:
    return {town: number for number, town in enumerate(dict.fromkeys(towns))}


class Roads:
    """What the checks, the model and the suggested sites go by. The audit works each lane out on its own."""

    def __init__(
        self, places: Mapping[str, Sequence[float | None]], distances: Sequence[Row], settings: Settings
    ) -> None:
        self._places = places
        self._distances = distances  # rows of that table
        self._settings = settings
        self._return_km = _longest_return_km(settings)
        self._forbids_some = any(lane == "no" for _, _, _, lane in distances)

    @classmethod
    def of(cls, inputs: Inputs) -> "Roads":
        rows = []
        for (start, end), has_lane in inputs.lanes.items():
            rows.append((start, end, inputs.distances.get((start, end)), "yes" if has_lane else "no"))
        return cls(inputs.places, rows, inputs.settings)

    @classmethod
    def of_tables(cls, tables: Tables) -> "Roads":
        """They may be invalid: a lane about which something is unknown exists."""
        places = {town["place"]: (town["latitude"], town["longitude"]) for town in records(tables, "places")}
        return cls(places, tables["distances"], settings_in(tables))

    @cached_property
    def _given_km(self) -> dict[tuple[str, str], float]:
        """Infinite where there is no lane. A row holds both ways, unless the way back has its own."""
        own = {}
        for start, end, km, lane in self._distances:
            own[start, end] = math.inf if lane == "no" else km or 0.0
        return {(end, start): km for (start, end), km in own.items()} | own

    def _points(self, towns: Iterable[str]) -> Floats:
        return np.array([self._places.get(town, (None, None)) for town in towns], dtype=float).reshape(-1, 2)

    def km(self, starts: Sequence[str], ends: Sequence[str], *, collecting: bool = False) -> Floats:
        """A row for each start and a column for each end, infinite where there is no lane. Towns may repeat."""
        row_of, column_of = _numbered(starts), _numbered(ends)
        km = np.empty((len(row_of), len(column_of)))
        origins = self._points(row_of)
        for column, point in enumerate(self._points(column_of)):  # all at once would take several times the memory
            km[:, column] = straight_km(origins, point) * self._settings.road_factor
        for town in row_of.keys() & column_of.keys():
            km[row_of[town], column_of[town]] = self._settings.local_km
        for (start, end), given in self._given_km.items():
            if start in row_of and end in column_of:
                km[row_of[start], column_of[end]] = given
        if collecting:
            km[km > self._return_km] = math.inf
        return km[np.ix_([row_of[town] for town in starts], [column_of[town] for town in ends])]

    def between(self, starts: Sequence[str], ends: Sequence[str], *, collecting: bool = False) -> NDArray[np.bool_]:
        """Whether each lane exists."""
        if self._forbids_some or (collecting and math.isfinite(self._return_km)):
            return ~np.isinf(self.km(starts, ends, collecting=collecting))
        return np.ones((len(starts), len(ends)), dtype=bool)

    def _one_km(self, start: str, end: str) -> float:
        if (start, end) in self._given_km:
            return self._given_km[start, end]
        if start == end:
            return self._settings.local_km
        return float(straight_km(*self._points((start, end)))) * self._settings.road_factor

    def has_lane(self, flow: str, start: str, end: str) -> bool:
        """`between` for one pair, at a cost that does not grow with the table of distances."""
        if self._given_km.get((start, end)) == math.inf:
            return False
        is_limited = flow == "collection" and math.isfinite(self._return_km)
        return not (is_limited and self._one_km(start, end) > self._return_km)
