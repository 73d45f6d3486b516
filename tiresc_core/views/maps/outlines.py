"""Country outlines around a set of towns, from the bundled Natural Earth data."""

import json
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...resources import DATA

Bounds = tuple[float, float, float, float]  # south, west, north, east
Points = NDArray[np.float64]  # a longitude and a latitude, or a row of them for each point
_MOST_LATITUDE = 84  # Mercator's projection runs to infinity at the poles
_STEPS_ACROSS = 250  # points closer together than the towns' extent over this are merged


class _Ring(NamedTuple):
    points: Points
    south_west: Points
    north_east: Points


@cache
def _rings() -> list[_Ring]:
    """Each country's outer rings, with no jump at the date line.

    The file is TopoJSON: a ring is a list of arcs that neighbours share, and an arc a list of steps on a whole-number
    grid. A negative index, the complement of an arc's own, means that arc backwards.
    """
    topology = json.loads((DATA / "countries-50m.json").read_text(encoding="utf-8"))
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(steps, axis=0) * scale + shift for steps in topology["arcs"]]

    def arc(index: int) -> Points:
        points: Points = arcs[index] if index >= 0 else arcs[~index][::-1]
        return points

    rings = []
    for country in topology["objects"]["countries"]["geometries"]:
        polygons = country["arcs"] if country["type"] == "MultiPolygon" else [country["arcs"]]
        for outer, *_holes in polygons:
            points = np.concatenate([arc(index) for index in outer])
            points[:, 0] = np.unwrap(points[:, 0], period=360)
            rings.append(_Ring(points, points.min(axis=0), points.max(axis=0)))
    return rings


def _thinned(points: Points, step: float) -> Points:
    """Of successive points in one cell of a grid, only the first."""
    cells = np.round(points / step)
    enters_new_cell = (cells[1:] != cells[:-1]).any(axis=1)
    return points[np.concatenate([[True], enters_new_cell])]


def _without_flattened(points: Points, south_west: Points, north_east: Points) -> Points:
    """Clipping presses what lies outside onto the frame. Of a run of points on one edge, only the ends are needed."""
    on_edge = np.hstack([points == south_west, points == north_east])  # a column for each of the four edges
    is_inside_run = (on_edge[:-2] & on_edge[1:-1] & on_edge[2:]).any(axis=1)
    return np.delete(points, 1 + np.flatnonzero(is_inside_run), axis=0)


def outlines(bounds: Bounds) -> list[list[list[float]]]:
    """Rings of latitude and longitude, cut to a wide margin around `bounds` and thinned to what a screen can show."""
    south, west, north, east = bounds
    span = max(north - south, (east - west) / 2, 3)  # degrees
    south_west = np.array([west - 2.5 * span, max(south - 1.5 * span, -_MOST_LATITUDE)])
    north_east = np.array([east + 2.5 * span, min(north + 1.5 * span, _MOST_LATITUDE)])
    found = []
    for ring in _rings():
        for turn in ((0, 0), (360, 0), (-360, 0)):  # near the date line, the frame reaches round the globe
            if (ring.north_east + turn <= south_west).any() or (ring.south_west + turn >= north_east).any():
                continue
            clipped = np.clip(ring.points + turn, south_west, north_east)
            points = _without_flattened(_thinned(clipped, span / _STEPS_ACROSS), south_west, north_east)
            if len(points) > 3:
                found.append(np.round(points[:, ::-1], 2).tolist())
    return found
