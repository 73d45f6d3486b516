"""Warnings about coordinates and distances. Each sums up all the rows that it concerns."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ...errors import Problem
from ...words import count, exact, listing, short
from ..lanes import Floats, straight_km
from ..rows import Record, records
from ..towns.namesakes import points_called
from .parse import Parsed

_SAME_TOWN_KM = 60
_FIRST_TOWNS_TRIED = 4
_MOST_TOWNS_TRIED = 50
_FARTHEST_TRIED = 2
_NEVER_ALONE_KM = 300  # nearer than this to the other towns, a town is among them
_PAIRS_NAMED = 4
_UNDO = {  # each slip, with the matrix on latitude and longitude that undoes it
    "latitude and longitude look swapped": ((0, 1), (1, 0)),
    "the longitude seems to have the wrong sign (west is negative)": ((1, 0), (0, -1)),
    "the latitude seems to have the wrong sign (south is negative)": ((-1, 0), (0, 1)),
}


def _point(place: Record) -> tuple[float, float] | None:
    """Two zeros stand for a point that is not known."""
    point = place["latitude"], place["longitude"]
    return point if any(point) else None


def _is_there(name: str, point: Floats) -> bool:
    """Whether a town of this name lies at this point."""
    namesakes = np.array(points_called(name)).reshape(-1, 2)
    return abs(point[0]) <= 90 and bool((straight_km(namesakes, point) < _SAME_TOWN_KM).any())


def _slip_by_name(name: str, point: Floats) -> str | None:
    """The slip without which the point would be that of a town of this name."""
    if not points_called(name) or _is_there(name, point):
        return None
    return next((slip for slip, undo in _UNDO.items() if _is_there(name, point @ undo)), None)


def _slip_by_neighbours(point: Floats, others: Floats, spread_km: float) -> str | None:
    """The slip without which a town that lies far from all others would lie among them."""
    alone_km = straight_km(others, point).min()
    if alone_km > max(1.5 * spread_km, _NEVER_ALONE_KM):
        among_them_km = min(alone_km / 3, 2.5 * spread_km + 100)
        for slip, undo in _UNDO.items():
            mended = point @ undo
            if abs(mended[0]) <= 90 and straight_km(others, mended).min() < among_them_km:
                return slip
    if 0 in point and alone_km > max(3 * spread_km, 500):
        return "a coordinate is 0, which puts it far from all other towns"
    return None


def _slips_of_first_towns(names: Sequence[str], points: Floats) -> dict[int, str]:
    """If a whole column is wrong, the first towns show it. One that is where it should be ends the look."""
    slips: dict[int, str] = {}
    for index, name in enumerate(names[:_FIRST_TOWNS_TRIED]):
        if slip := _slip_by_name(name, points[index]):
            slips[index] = slip
        elif not slips and _is_there(name, points[index]):
            break
    return slips


def _slips(names: Sequence[str], points: Floats) -> dict[int, str]:
    """A look-up by name is slow, so only the first towns get one, and those that lie far from the rest."""
    slips = _slips_of_first_towns(names, points)
    km_from_middle = straight_km(points, np.median(points, axis=0))
    spread_km = float(np.median(km_from_middle))
    farthest = np.argsort(-km_from_middle)[:_MOST_TOWNS_TRIED].tolist()
    outliers = [index for index in farthest if km_from_middle[index] > max(2.5 * spread_km, _NEVER_ALONE_KM)]
    others = np.delete(points, outliers, axis=0)
    to_look_up = set(outliers[:_FARTHEST_TRIED])
    if slips or len(names) <= _FIRST_TOWNS_TRIED:
        to_look_up.update(range(min(len(names), _MOST_TOWNS_TRIED)))
    for index in {*to_look_up, *outliers} - set(slips):
        name, point = names[index], points[index]
        slip = None
        if index in outliers and len(others) > 1:
            slip = _slip_by_neighbours(point, others, spread_km)
        if slip and _is_there(name, point):
            continue  # it really is remote
        if slip or index in to_look_up:
            slip = _slip_by_name(name, point) or slip
        if slip:
            slips[index] = slip
    return dict(sorted(slips.items()))


def coordinate_warnings(parsed: Parsed) -> Iterator[Problem]:
    places = records(parsed.tables, "places")
    rows_by_cause = defaultdict(list)
    placed = []
    for index, place in enumerate(places):
        if _point(place):
            placed.append(index)
        else:
            rows_by_cause["both coordinates are 0, which is in the Atlantic"].append(index)
    if placed:
        names = [places[index]["place"] for index in placed]
        points = np.array([_point(places[index]) for index in placed])
        for position, slip in _slips(names, points).items():
            rows_by_cause[slip].append(placed[position])
    for cause, rows in rows_by_cause.items():
        towns = listing(f"'{places[index]['place']}'" for index in rows)
        message = f"for {towns}, {cause}; correct them, or leave both blank to look the town up"
        yield parsed.problem("places", rows[0], "latitude", places[rows[0]]["latitude"], message)


def _pair(distance: Record) -> str:
    return f"'{distance['from']}' to '{distance['to']}'"


def _likewise(others: Sequence[Record]) -> str:
    if not others:
        return ""
    named = [_pair(distance) for distance in others[: _PAIRS_NAMED - 1]]
    if more := len(others) - len(named):
        named.append(count(more, "more pair"))
    return f", and likewise {listing(named)}"


def distance_warnings(parsed: Parsed) -> Iterator[Problem]:
    distances = records(parsed.tables, "distances")
    if not distances:
        return
    # What is not known becomes NaN, which fails every comparison below.
    points = {place["place"]: _point(place) or (None, None) for place in records(parsed.tables, "places")}
    starts = np.array([points[distance["from"]] for distance in distances], dtype=float)
    ends = np.array([points[distance["to"]] for distance in distances], dtype=float)
    km = np.array([None if distance["lane"] == "no" else distance["km"] for distance in distances], dtype=float)
    line_km = straight_km(starts, ends)
    is_free = (km == 0) & (line_km > 10)
    is_too_short = (km > 0) & (km < 0.9 * line_km - 10)
    is_too_long = km > 4 * line_km + 150
    for is_odd, mend in (
        (is_free, "0 makes the trip free; where there is no road, enter 'no' under lane"),
        (is_too_short, "no road is shorter than that, so check the unit (km, not miles) and the coordinates"),
        (is_too_long, "check the unit (km, not metres); where there is no road, enter 'no' under lane"),
    ):
        if rows := np.flatnonzero(is_odd).tolist():
            first, *others = (distances[index] for index in rows)
            fault = f"{_pair(first)} is {exact(first['km'])} km, but {short(line_km[rows[0]])} km in a straight line"
            yield parsed.problem("distances", rows[0], "km", first["km"], f"{fault}{_likewise(others)}; {mend}")
