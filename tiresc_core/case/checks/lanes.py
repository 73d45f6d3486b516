"""Which lanes a case has, worked out for all pairs of places at once."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..catalogue import Tables
from ..inputs import EARTH_RADIUS_KM
from ..rows import settings_in

Floats = NDArray[np.float64]


def straight_km(start: Floats, end: Floats) -> Floats:
    """The great-circle distance between points whose last axis holds latitude and longitude."""
    start, end = np.radians(start), np.radians(end)
    half = np.sin((end - start) / 2) ** 2
    chord = half[..., 0] + np.cos(start[..., 0]) * np.cos(end[..., 0]) * half[..., 1]
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(1, np.sqrt(np.abs(chord))))


class Lanes:
    """Of tables that may be invalid: a lane about which something is unknown exists."""

    def __init__(self, tables: Tables) -> None:
        self._tables, self._settings = tables, settings_in(tables)
        limits = self._settings["max_return_km"], 7 * (self._settings["half_return_km"] or 0)
        self.return_km: float | None = min(filter(None, limits), default=None)
        self._closed = [row for row in tables["distances"] if row[3] == "no"]

    @cached_property
    def _given(self) -> dict[tuple[str, str], float | None]:
        """The km of each way that `distances` gives, and None where it has no lane."""
        own = {(a, b): None if lane == "no" else km or 0.0 for a, b, km, lane in self._tables["distances"]}
        return {(b, a): km for (a, b), km in own.items()} | own

    def _points(self, places: Sequence[str]) -> Floats:
        known = {name: point for name, *point in self._tables["places"]}
        return np.array([known.get(place, (None, None)) for place in places], dtype=float).reshape(-1, 2)

    def _between_places(self, starts: Sequence[str], ends: Sequence[str], most_km: float | None) -> NDArray[np.bool_]:
        exists = np.ones((len(starts), len(ends)), dtype=bool)
        row_of, column_of = ({place: index for index, place in enumerate(side)} for side in (starts, ends))
        if most_km is not None:
            origins = self._points(starts)
            for column, point in enumerate(self._points(ends)):
                exists[:, column] = ~(straight_km(origins, point) * self._settings["road_factor"] > most_km)
            for place in row_of.keys() & column_of.keys():
                exists[row_of[place], column_of[place]] = self._settings["local_km"] <= most_km
        for (start, end), km in self._given.items():
            if start in row_of and end in column_of:
                exists[row_of[start], column_of[end]] = km is not None and (most_km is None or km <= most_km)
        return exists

    def between(self, starts: Sequence[str], ends: Sequence[str], *, collecting: bool = False) -> NDArray[np.bool_]:
        """Whether each lane exists: a row for each start and a column for each end. Places may repeat."""
        most_km = self.return_km if collecting else None
        if most_km is None and not self._closed:
            return np.ones((len(starts), len(ends)), dtype=bool)
        rows, columns = ({place: i for i, place in enumerate(dict.fromkeys(side))} for side in (starts, ends))
        exists = self._between_places(list(rows), list(columns), most_km)
        return exists[[rows[place] for place in starts]][:, [columns[place] for place in ends]]
