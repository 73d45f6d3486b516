"""Country outlines around a set of towns, from the bundled Natural Earth data."""

import json
from functools import cache
from typing import Any

import numpy as np

from ...resources import DATA

Bounds = tuple[float, float, float, float]  # south, west, north, east


@cache
def _rings() -> list[Any]:
    """Each country's outer rings as longitude and latitude, with no jump at the date line."""
    topology = json.loads((DATA / "countries-50m.json").read_text(encoding="utf-8"))
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]
    rings = []
    for country in topology["objects"]["countries"]["geometries"]:
        for polygon in country["arcs"] if country["type"] == "MultiPolygon" else [country["arcs"]]:
            ring = np.concatenate([arcs[index] if index >= 0 else arcs[~index][::-1] for index in polygon[0]])
            ring[:, 0] = np.unwrap(ring[:, 0], period=360)
            rings.append(ring)
    return [(ring, ring.min(axis=0), ring.max(axis=0)) for ring in rings]


def outlines(bounds: Bounds) -> list[list[list[float]]]:
    """Rings of latitude and longitude, cut to a wide margin around `bounds` and thinned to what a screen can show."""
    south, west, north, east = bounds
    span = max(north - south, (east - west) / 2, 3)
    low = np.array([west - 2.5 * span, max(south - 1.5 * span, -84)])
    high = np.array([east + 2.5 * span, min(north + 1.5 * span, 84)])
    step, found = span / 250, []
    for ring, least, most in _rings():
        for turn in ((0, 0), (360, 0), (-360, 0)):
            if (most + turn > low).all() and (least + turn < high).all():
                points = np.clip(ring + turn, low, high)
                cells = np.round(points / step)
                points = points[np.r_[True, (cells[1:] != cells[:-1]).any(axis=1)]]
                edges = np.c_[points == low, points == high]  # of what the cut flattened, only the ends are needed
                points = np.delete(points, 1 + np.flatnonzero((edges[:-2] & edges[1:-1] & edges[2:]).any(axis=1)), 0)
                if len(points) > 3:
                    found.append(np.round(points[:, ::-1], 2).tolist())
    return found
