"""Filling a case's distances from a routing server."""

import threading
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..case.case import Case, edited, inputs_of, tables_of
from ..case.catalogue import Row
from ..case.checks.limits import MOST_ROWS
from ..errors import CaseError, TireSCError
from ..words import count
from .osrm import Server, TooBigError

DEFAULT_TIMEOUT = 30.0
_CHUNK = 50  # starts or ends in a request; OSRM takes 100 places by default
_EVERY_PAIR_UP_TO = 100  # towns; above that, only the pairs with a site at one end, since no lane joins the others

Pair = tuple[str, str]
Block = tuple[Sequence[str], Sequence[str]]


class Roads(NamedTuple):
    case: Case
    sentence: str


def _blocks(starts: Sequence[str], ends: Sequence[str], size: int) -> list[Block]:
    return [
        (starts[row : row + size], ends[column : column + size])
        for row in range(0, len(starts), size)
        for column in range(0, len(ends), size)
    ]


def _wanted(case: Case) -> list[Block]:
    d = inputs_of(case)
    with_site = {site.place for site in d.facilities.values()}
    hubs = [place for place in d.places if len(d.places) <= _EVERY_PAIR_UP_TO or place in with_site]
    others = [place for place in d.places if place not in hubs]
    if (pairs := len(hubs) * (len(hubs) - 1 + 2 * len(others))) > MOST_ROWS:
        raise CaseError(f"that is {pairs:,} distances, and a table holds {MOST_ROWS:,}; use fewer towns or sites")
    return _blocks(hubs, list(d.places), _CHUNK) + _blocks(others, hubs, _CHUNK)


def _rows(found: dict[Pair, float | None], given: dict[Pair, Row]) -> list[Row]:
    """A row holds both ways, so the way back gets one only where it differs."""
    kept: dict[Pair, float | None] = {}
    for (start, end), km in found.items():
        is_given = (start, end) in given or (end, start) in given
        if not is_given and kept.get((end, start), -1) != km:
            kept[start, end] = km
    return [(*pair, km, "no" if km is None else None) for pair, km in kept.items()]


def fetch_roads(
    case: Case,
    address: str,
    replace: bool,
    timeout: float,
    progress: Callable[[int, int], object] | None,
    stop: threading.Event | None,
) -> Roads:
    server, blocks, at = Server(address, timeout), _wanted(case), inputs_of(case).places
    if len(at) < 2:
        raise CaseError("the case has one town, so there is no distance to fetch")
    total, size = sum(len(starts) * len(ends) for starts, ends in blocks), _CHUNK
    found: dict[Pair, float | None] = {}
    while blocks:
        if stop and stop.is_set():
            raise TireSCError("stopped before all the distances were fetched")
        starts, ends = blocks[0]
        try:
            is_needed = len({*starts, *ends}) > 1  # OSRM refuses a table of one place
            found |= server.table(starts, ends, at) if is_needed else {(starts[0], ends[0]): 0.0}
            del blocks[0]
        except TooBigError:
            if not (size := max(len(starts), len(ends)) // 2):
                raise
            blocks = [part for block in blocks for part in _blocks(*block, size)]
        if progress:
            progress(len(found), total)
    found = {(start, end): km for (start, end), km in found.items() if start != end}
    if all(km is None for km in found.values()):
        raise TireSCError(f"{server.name} found no route between any two towns; check that its map covers them")
    tables = tables_of(case)
    # The planner's ban on a lane is no distance, and outlasts a replacement.
    given = {row[:2]: row for row in tables["distances"] if not replace or row[3] == "no" or row[:2] not in found}
    rows = _rows(found, given)
    pairs, cut = ({frozenset(row[:2]) for row in some} for some in (rows, (row for row in rows if row[3])))
    sentence = f"Filled in the road distances for {count(len(pairs), 'pair')} of towns."
    sentence += f" For {len(cut):,} of them there is no route, and so no lane." * bool(cut)
    sentence += f" Kept {count(len(given), 'row')} that the table had." * bool(given)
    return Roads(edited(case, {**tables, "distances": (*given.values(), *rows)}), sentence)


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
