"""Which lanes a case has and how long they are, worked out for all pairs of places at once."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .catalogue import Row, Tables
from .inputs import EARTH_RADIUS_KM, Inputs
from .rows import settings_in
from .settings import Settings

Floats = NDArray[np.float64]
_HALVINGS = 7  # beyond this many times half_return_km, nobody comes


def straight_km(start: Floats, end: Floats) -> Floats:
    """The great-circle distance between points whose last axis holds latitude and longitude."""
    start, end = np.radians(start), np.radians(end)
    half = np.sin((end - start) / 2) ** 2
    chord = half[..., 0] + np.cos(start[..., 0]) * np.cos(end[..., 0]) * half[..., 1]
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(1, np.sqrt(np.abs(chord))))


class Lanes:
    """What the checks, the model and the suggested sites go by. The audit works each lane out on its own."""

    def __init__(
        self,
        places: Mapping[str, Sequence[float | None]],
        distances: Sequence[Row],
        settings: Settings,
    ) -> None:
        self._places, self._distances, self._settings = places, distances, settings
        limits = settings.max_return_km, _HALVINGS * (settings.half_return_km or 0)
        self._return_km = min(filter(None, limits), default=math.inf)
        self._has_gaps = any(row[3] == "no" for row in distances)

    @classmethod
    def of(cls, d: Inputs) -> "Lanes":
        rows = [(*way, d.distances.get(way), "yes" if has else "no") for way, has in d.lanes.items()]
        return cls(d.places, rows, d.settings)

    @classmethod
    def of_tables(cls, tables: Tables) -> "Lanes":
        """They may be invalid: a lane about which something is unknown exists."""
        return cls({row[0]: row[1:3] for row in tables["places"]}, tables["distances"], settings_in(tables))

    @cached_property
    def _both_ways(self) -> dict[tuple[str, str], float]:
        """The km of each way that `distances` gives, infinite where it has no lane."""
        own = {(start, end): math.inf if lane == "no" else km or 0.0 for start, end, km, lane in self._distances}
        return {(end, start): km for (start, end), km in own.items()} | own

    def _points(self, places: Iterable[str]) -> Floats:
        return np.array([self._places.get(place, (None, None)) for place in places], dtype=float).reshape(-1, 2)

    def km(self, starts: Sequence[str], ends: Sequence[str], *, collecting: bool = False) -> Floats:
        """A row for each start and a column for each end, infinite where there is no lane. Places may repeat."""
        row_of, column_of = ({place: i for i, place in enumerate(dict.fromkeys(side))} for side in (starts, ends))
        km, origins = np.empty((len(row_of), len(column_of))), self._points(row_of)
        for column, point in enumerate(self._points(column_of)):
            km[:, column] = straight_km(origins, point) * self._settings.road_factor
        for place in row_of.keys() & column_of.keys():
            km[row_of[place], column_of[place]] = self._settings.local_km
        for (start, end), given in self._both_ways.items():
            if start in row_of and end in column_of:
                km[row_of[start], column_of[end]] = given
        if collecting:
            km[km > self._return_km] = math.inf
        return km[np.ix_([row_of[place] for place in starts], [column_of[place] for place in ends])]

    def between(self, starts: Sequence[str], ends: Sequence[str], *, collecting: bool = False) -> NDArray[np.bool_]:
        """Whether each lane exists."""
        if self._has_gaps or (collecting and math.isfinite(self._return_km)):
            return ~np.isinf(self.km(starts, ends, collecting=collecting))
        return np.ones((len(starts), len(ends)), dtype=bool)

    def has_lane(self, flow: str, start: str, end: str) -> bool:
        """`between` for one pair, at a cost that does not grow with the table of distances."""
        km = self._both_ways.get((start, end))
        if km is None and flow == "collection" and math.isfinite(self._return_km):
            first, second = self._points((start, end))
            km = self._settings.local_km if start == end else straight_km(first, second) * self._settings.road_factor
        if km is None:
            return True
        return not (math.isinf(km) or (flow == "collection" and km > self._return_km))
