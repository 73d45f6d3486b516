"""A map's contents, in the form that the scripts in `browser/` draw.

In the browser a scene is one JSON object:

    towns     name, lat, lon, and `rank`: the highest are named first. Maybe a `size` from 0 to 1, and a `tip`
    sites     name, role, colour, letter, tip, the number of its `town`, and its `state`: open, closed (a candidate left
              alone), shut (an existing site that closes), ships (no returns), or gained or lost against another plan.
              Maybe the number of the period in which it `opens` or `closes`
    flows     [kind, from, to, parts]. The ends are numbers: first the towns, then the sites. A part is
              [scenario, period, product, amount, freight], the first three as numbers
    kinds     how each kind of flow looks
    legend    its entries; one that `hides` something can be clicked

A town or site may have `troubles`, each [scenario, period, text]. `layers.py` adds what a particular map needs.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from ...plan.measures import ends_are_sites, unit_of
from ..style import GREY, KINDS, ROLES
from .outlines import Bounds

Places = Mapping[str, tuple[float, float]]
Lane = tuple[str, str, str]  # a kind of flow, a start and an end
Key = dict[str, str]  # an entry of the legend
EVERY = -1  # in place of the number of a scenario


class _Look(NamedTuple):
    bend: float  # keeps the kinds apart where they run between the same towns
    at_start: str | None  # a line for the tooltip of the town or site at that end
    at_end: str | None


_LOOKS = {
    "supply": _Look(0.1, "Sends out {} new tires", None),
    "delivery": _Look(0.12, "Ships {} new tires", "Receives {} new tires"),
    "collection": _Look(0.16, "Returns {} used tires", "Takes {} used tires"),
    "haul": _Look(0.24, None, "Treats {} used tires"),
    "sales": _Look(0.3, "Sells {} tonnes", "Buys {} tonnes"),
}
_KINDS = {
    kind: {
        "colour": KINDS[kind].colour,
        "label": KINDS[kind].label,
        "unit": unit_of(kind),
        "bend": look.bend,
        "atStart": look.at_start,
        "atEnd": look.at_end,
        "isSpoke": kind in ("delivery", "collection"),  # there can be one for every town
    }
    for kind, look in _LOOKS.items()
}


def _side_by_side(places: Places) -> Places:
    """Moves western longitudes past 180 where a country lies across the date line."""
    longitudes = [lon for _, lon in places.values()]
    turned = [lon % 360 for lon in longitudes]
    if max(turned) - min(turned) < max(longitudes) - min(longitudes) - 1:
        return {name: (lat, lon % 360) for name, (lat, lon) in places.items()}
    return places


def _rounded(value: float) -> float:
    """The screen shows three digits, and more than four would only lengthen the page."""
    return float(f"{value:.4g}")


def site_key(role: str, state: str = "open", label: str | None = None) -> Key:
    look = ROLES[role]
    return {"role": role, "state": state, "colour": look.colour, "letter": look.letter, "label": label or look.label}


def state_key(state: str, label: str) -> Key:
    """A marker of no particular role."""
    return {"role": "", "state": state, "colour": GREY, "letter": " ", "label": label}


class Scene:
    """Add the sites before the flows."""

    def __init__(self, places: Places) -> None:
        places = _side_by_side(places)
        latitudes, longitudes = zip(*places.values(), strict=True)
        self.bounds: Bounds = min(latitudes), min(longitudes), max(latitudes), max(longitudes)
        self.towns: dict[str, dict[str, Any]] = {
            name: {"name": name, "lat": lat, "lon": lon, "rank": 0} for name, (lat, lon) in places.items()
        }
        self.sites: dict[str, dict[str, Any]] = {}
        self.flows: dict[Lane, list[tuple[int, int, int, float, float]]] = defaultdict(list)
        self._town_numbers = {name: number for number, name in enumerate(self.towns)}

    def add_site(self, name: str, role: str, place: str, state: str, *remarks: str) -> dict[str, Any]:
        """Returns the site, for what only some maps add to it."""
        tip = "\n".join([name, f"{ROLES[role].label} in {place}", *remarks])
        where = {"name": name, "place": place, "town": self._town_numbers[place], "tip": tip}
        self.sites[name] = site_key(role, state) | where
        self.towns[place]["rank"] += 1 if state == "closed" else 10
        return self.sites[name]

    def add_flow(
        self, lane: Lane, amount: float, scenario: int = EVERY, period: int = 0, product: int = 0, freight: float = 0.0
    ) -> None:
        self.flows[lane].append((scenario, period, product, _rounded(amount), _rounded(freight)))

    def role_keys(self) -> list[Key]:
        roles = {site["role"] for site in self.sites.values()}
        return [site_key(role, label=role.capitalize()) | {"hides": role} for role in ROLES if role in roles]

    def contents(self, legend: list[Key]) -> dict[str, Any]:
        site_numbers = {name: len(self.towns) + number for number, name in enumerate(self.sites)}

        def number_of(name: str, is_site: bool) -> int:
            return site_numbers[name] if is_site else self._town_numbers[name]

        flows = []
        for (kind, start, end), parts in self.flows.items():
            starts_at_site, ends_at_site = ends_are_sites(kind)
            flows.append((kind, number_of(start, starts_at_site), number_of(end, ends_at_site), parts))
        towns, sites = list(self.towns.values()), list(self.sites.values())
        return {"towns": towns, "sites": sites, "flows": flows, "kinds": _KINDS, "legend": legend}
