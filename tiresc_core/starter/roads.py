"""Filling a case's distances from a routing server."""

import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..case.case import Case, edited, inputs_of, tables_of
from ..case.catalogue import Tables
from ..case.checks.limits import MOST_ROWS
from ..case.inputs import Inputs
from ..case.lanes import straight_km
from ..case.marks import Value, assumed, with_marks
from ..case.rows import Record, records, with_records
from ..errors import CaseError, TireSCError
from ..words import count
from .osrm import Pair, Server, TooBigError

DEFAULT_TIMEOUT = 30.0
_LONGEST_SIDE = 100  # OSRM limits sources × destinations to the square of its max-table-size, which is 100 by default
_EVERY_PAIR_UP_TO = 100  # towns; above that, only the pairs with a site at one end, since no lane joins the others

Distances = dict[Pair, float | None]  # None where there is no route


class FetchedRoads(NamedTuple):
    case: Case
    sentence: str


class _Block(NamedTuple):
    """What one request asks for."""

    starts: Sequence[str]
    ends: Sequence[str]

    @property
    def size(self) -> int:
        return len(self.starts) * len(self.ends)

    def cut_to(self, largest: int) -> list["_Block"]:
        """Halves the longer side, until no part has more pairs than this."""
        if self.size <= largest:
            return [self]
        if len(self.starts) > len(self.ends):
            middle = len(self.starts) // 2
            first, second = _Block(self.starts[:middle], self.ends), _Block(self.starts[middle:], self.ends)
        else:
            middle = len(self.ends) // 2
            first, second = _Block(self.starts, self.ends[:middle]), _Block(self.starts, self.ends[middle:])
        return first.cut_to(largest) + second.cut_to(largest)


def _blocks(starts: Sequence[str], ends: Sequence[str]) -> list[_Block]:
    return [
        _Block(starts[row : row + _LONGEST_SIDE], ends[column : column + _LONGEST_SIDE])
        for row in range(0, len(starts), _LONGEST_SIDE)
        for column in range(0, len(ends), _LONGEST_SIDE)
    ]


def _wanted(inputs: Inputs) -> list[_Block]:
    places = list(inputs.places)
    if len(places) < 2:
        raise CaseError("the case has one town, so there is no distance to fetch")
    if len(places) <= _EVERY_PAIR_UP_TO:
        return _blocks(places, places)
    with_site = {site.place for site in inputs.facilities.values()}
    hubs = [place for place in places if place in with_site]
    others = [place for place in places if place not in with_site]
    pairs = len(hubs) * (len(hubs) - 1) + 2 * len(hubs) * len(others)
    if pairs > MOST_ROWS:
        raise CaseError(f"that is {pairs:,} distances, and a table holds {MOST_ROWS:,}; use fewer towns or sites")
    return _blocks(hubs, places) + _blocks(others, hubs)


def _fetch(server: Server, inputs: Inputs, progress: Callable[[int, int], object] | None) -> Distances:
    blocks = _wanted(inputs)
    total = sum(block.size for block in blocks)
    found: Distances = {}
    while blocks:
        block = blocks[0]
        try:
            if len({*block.starts, *block.ends}) > 1:
                found |= server.table(block.starts, block.ends, inputs.places)
            else:  # OSRM refuses a table of one place
                found[block.starts[0], block.ends[0]] = 0.0
            del blocks[0]
        except TooBigError:
            if block.size == 1:
                raise
            blocks = [part for waiting in blocks for part in waiting.cut_to(block.size // 2)]
        if progress:
            progress(len(found), total)
    return {(start, end): km for (start, end), km in found.items() if start != end}


def _rows_to_keep(tables: Tables, found: Distances, *, replace: bool) -> dict[Pair, Record]:
    """The planner's ban on a lane is no distance, and outlasts a replacement. A fetched "no route" has a mark."""
    marked = {value.key for value in assumed(tables) if value.table == "distances"}
    kept = {}
    for row in records(tables, "distances"):
        pair = row["from"], row["to"]
        is_ban = row["lane"] == "no" and pair not in marked
        if not replace or is_ban or pair not in found:
            kept[pair] = row
    return kept


def _ways_to_add(found: Distances, kept: Mapping[Pair, Record]) -> Distances:
    """A row holds both ways, so the way back gets one only where it differs."""
    added: Distances = {}
    for (start, end), km in found.items():
        way_back = end, start
        if (start, end) in kept or way_back in kept:
            continue
        if way_back not in added or added[way_back] != km:
            added[start, end] = km
    return added


def _with_distances(tables: Tables, inputs: Inputs, kept: Iterable[Record], added: Distances) -> Tables:
    """A pair with no route gets an estimate, marked as assumed. It serves if the planner opens a ferry lane."""
    rows, estimates = list(kept), []
    for (start, end), km in added.items():
        row: Record = {"from": start, "to": end, "km": km}
        if km is None:
            line_km = straight_km(np.array(inputs.places[start]), np.array(inputs.places[end]))
            row |= {"km": round(float(line_km) * inputs.settings.road_factor, 0), "lane": "no"}
            estimates.append(Value("distances", (start, end), "km", row["km"]))
        rows.append(row)
    tables = with_records(tables, "distances", rows)
    return with_marks(tables, [*assumed(tables), *estimates])


def _pairs(ways: Iterable[Pair]) -> int:
    return len(set(map(frozenset, ways)))


def _sentence(found: Distances, kept: Mapping[Pair, Record], added: Distances) -> str:
    parts = [f"Filled in the road distances for {count(_pairs(added), 'pair')} of towns."]
    if without_route := _pairs(way for way, km in added.items() if km is None):
        parts.append(f"For {without_route:,} of them there is no route, and so no lane.")
    if kept:
        parts.append(f"Kept {count(len(kept), 'row')} that the table had.")
    if ruled_out := _pairs(way for way, row in kept.items() if row["lane"] == "no" and found.get(way) is not None):
        parts.append(f"The table rules out {count(ruled_out, 'lane')} for which the server has a route.")
    return " ".join(parts)


def fetch_roads(
    case: Case,
    address: str,
    replace: bool,
    timeout: float,
    progress: Callable[[int, int], object] | None,
    stop: threading.Event | None,
) -> FetchedRoads:
    server = Server(address, timeout, stop)
    tables, inputs = tables_of(case), inputs_of(case)
    found = _fetch(server, inputs, progress)
    if all(km is None for km in found.values()):
        raise TireSCError(f"{server.name} found no route between any two towns; check that its map covers them")
    kept = _rows_to_keep(tables, found, replace=replace)
    added = _ways_to_add(found, kept)
    filled = edited(case, _with_distances(tables, inputs, kept.values(), added))
    return FetchedRoads(filled, _sentence(found, kept, added))


def road_distances(
    case: Case,
    server: str,
    *,
    replace: bool = False,
    timeout: float = DEFAULT_TIMEOUT,
    progress: Callable[[int, int], object] | None = None,
    stop: threading.Event | None = None,
) -> Case:
    """The case with distances from the OSRM server at this address. No route means no lane.

    Distances that the case has are kept, unless `replace`. `timeout` is in seconds for each request, and `progress`
    gets the distances fetched and their total. Any failure raises `TireSCError`.
    """
    return fetch_roads(case, server, replace, timeout, progress, stop).case
