"""A quick look at where the towns of one name lie, for checks that must not wait for the gazetteer to load."""

import json
import re
from functools import lru_cache

from .gazetteer import ENTRY_START, unparsed

_POINT = re.compile(rb'"latitude": ([-\d.e]+), "longitude": ([-\d.e]+)')
_POINT_WITHIN = 500  # bytes of an entry's start
_MOST_NAMESAKES = 40


def _could_be_a_town(name: str) -> bool:
    shortest = 3 if name.isascii() else 2
    return len(name) >= shortest and name[0].isalpha() and not any(map(str.isdigit, name))


@lru_cache(maxsize=4096)
def points_called(name: str) -> tuple[tuple[float, float], ...]:
    """The latitude and longitude of each town above 15,000 people that has exactly this name, in any language."""
    if not _could_be_a_town(name):
        return ()
    wanted = json.dumps(name).encode()
    points: list[tuple[float, float]] = []
    with unparsed("cities15000.json") as text:
        position = text.find(wanted)
        while position >= 0 and len(points) < _MOST_NAMESAKES:
            entry = text.rfind(ENTRY_START, 0, position)
            if found := _POINT.search(text[entry : entry + _POINT_WITHIN]):
                points.append((float(found[1]), float(found[2])))
            position = text.find(wanted, position + 1)
    return tuple(points)
