"""Warnings about coordinates and distances. Each sums up all the rows that it concerns."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...errors import Problem
from ...words import count, exact, listing, short
from ..lanes import Floats, straight_km
from ..towns.namesakes import points_called
from .parse import Parsed

_SAME_TOWN_KM = 60
_TOWNS_TRIED = 4
_MOST_OUTLIERS = 50
_SLIPS = {  # how to undo each, as a matrix on latitude and longitude
    "latitude and longitude look swapped": ((0, 1), (1, 0)),
    "the longitude seems to have the wrong sign (west is negative)": ((1, 0), (0, -1)),
    "the latitude seems to have the wrong sign (south is negative)": ((-1, 0), (0, 1)),
}


def _is_there(name: str, point: Floats) -> bool:
    """Whether a town of this name lies at this point."""
    namesakes = np.array(points_called(name)).reshape(-1, 2)
    return abs(point[0]) <= 90 and bool((straight_km(namesakes, point) < _SAME_TOWN_KM).any())


def _slip_by_name(name: str, point: Floats) -> str | None:
    if not points_called(name) or _is_there(name, point):
        return None
    return next((slip for slip, undo in _SLIPS.items() if _is_there(name, point @ undo)), None)


def _slip_by_neighbours(point: Floats, others: Floats, spread: float) -> str | None:
    """A town that lies far from all others, and would lie among them but for a slip."""
    alone = straight_km(others, point).min()
    for slip, undo in _SLIPS.items() if alone > max(1.5 * spread, 300) else ():
        mended = point @ undo
        if abs(mended[0]) <= 90 and straight_km(others, mended).min() < min(alone / 3, 2.5 * spread + 100):
            return slip
    if 0 in point and alone > max(3 * spread, 500):
        return "a coordinate is 0, which puts it far from all other towns"
    return None


def _slips(names: Sequence[str], points: Floats) -> dict[int, str]:
    """Only a few towns are looked up: the first ones, in case a whole column is wrong, and those far from the rest."""
    found: dict[int, str] = {}
    for index in range(min(len(names), _TOWNS_TRIED)):
        if slip := _slip_by_name(names[index], points[index]):
            found[index] = slip
        elif not found and _is_there(names[index], points[index]):
            break
    far = straight_km(points, np.median(points, axis=0))
    spread = float(np.median(far))
    tried = range(min(len(names), _MOST_OUTLIERS)) if found or len(names) <= _TOWNS_TRIED else ()
    outliers = [int(index) for index in np.argsort(-far)[:_MOST_OUTLIERS] if far[index] > max(2.5 * spread, 300)]
    core = np.delete(points, outliers, axis=0)
    for index in {*tried, *outliers} - set(found):
        slip = _slip_by_neighbours(points[index], core, spread) if index in outliers and len(core) > 1 else None
        if slip and _is_there(names[index], points[index]):
            continue
        if slip or index in tried or index in outliers[:2]:
            slip = _slip_by_name(names[index], points[index]) or slip
        if slip:
            found[index] = slip
    return dict(sorted(found.items()))


def coordinate_warnings(parsed: Parsed) -> Iterator[Problem]:
    places = parsed.tables["places"]
    placed = [index for index, place in enumerate(places) if any(place[1:3])]
    causes = {"both coordinates are 0, which is in the Atlantic": sorted(set(range(len(places))) - set(placed))}
    if placed:
        points = np.array([places[index][1:3] for index in placed])
        for position, slip in _slips([places[index][0] for index in placed], points).items():
            causes.setdefault(slip, []).append(placed[position])
    for cause, indices in causes.items():
        if indices:
            towns = listing(f"'{places[index][0]}'" for index in indices)
            message = f"for {towns}, {cause}; correct them, or leave both blank to look the town up"
            yield parsed.problem("places", indices[0], "latitude", places[indices[0]][1], message)


def distance_warnings(parsed: Parsed) -> Iterator[Problem]:
    rows, places = parsed.tables["distances"], parsed.tables["places"]
    if not rows:
        return
    position = {place[0]: index for index, place in enumerate(places)}
    points = np.array([place[1:3] if any(place[1:3]) else (None, None) for place in places], dtype=float)
    starts, ends = (points[[position[row[side]] for row in rows]] for side in (0, 1))
    km = np.array([None if row[3] == "no" else row[2] for row in rows], dtype=float)
    line = straight_km(starts, ends)
    causes = {
        "0 makes the trip free; where there is no road, enter 'no' under lane": (km == 0) & (line > 10),
        "no road is shorter than that, so check the unit (km, not miles) and the coordinates": (km > 0)
        & (km < 0.9 * line - 10),
        "check the unit (km, not metres); where there is no road, enter 'no' under lane": km > 4 * line + 150,
    }
    for mend, is_odd in causes.items():
        if odd := np.flatnonzero(is_odd).tolist():
            start, end, given, _ = rows[odd[0]]
            message = f"'{start}' to '{end}' is {exact(given)} km, but {short(line[odd[0]])} km in a straight line"
            others = [f"'{rows[index][0]}' to '{rows[index][1]}'" for index in odd[1:4]]
            more = (
                f", and likewise {listing(others + [count(len(odd) - 4, 'more pair')] * (len(odd) > 4))}"
                if others
                else ""
            )
            yield parsed.problem("distances", odd[0], "km", given, f"{message}{more}; {mend}")
