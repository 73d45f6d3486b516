"""A map's contents, in the form that map_layer.js draws."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from ...plan.measures import ends_are_sites, unit_of
from ..style import KINDS, ROLES
from .outlines import Bounds
from .page import render_map

Places = Mapping[str, tuple[float, float]]
EVERY = -1  # in place of the number of a scenario or a period
_LOOKS = {  # a bend that keeps the kinds apart, and what the start and the end of such a flow do
    "supply": (0.1, "Sends out {} new tires", None),
    "delivery": (0.12, "Ships {} new tires", "Receives {} new tires"),
    "collection": (0.16, "Returns {} used tires", "Takes {} used tires"),
    "haul": (0.24, None, "Treats {} used tires"),
    "sales": (0.3, "Sells {} tonnes", "Buys {} tonnes"),
}
_KINDS = {
    kind: {
        "colour": KINDS[kind][0],
        "label": KINDS[kind][1],
        "unit": unit_of(kind),
        "bend": bend,
        "work": work,
        "isSpoke": kind in ("delivery", "collection"),  # there can be one for every town
    }
    for kind, (bend, *work) in _LOOKS.items()
}


def _side_by_side(places: Places) -> Places:
    """Moves western longitudes past 180 where a country lies across the date line."""
    longitudes = [lon for _, lon in places.values()]
    turned = [lon % 360 for lon in longitudes]
    if max(turned) - min(turned) < max(longitudes) - min(longitudes) - 1:
        return {name: (lat, lon % 360) for name, (lat, lon) in places.items()}
    return places


def site_key(role: str, state: str = "open", label: str | None = None) -> dict[str, str]:
    colour, name, letter = ROLES[role]
    return {"role": role, "state": state, "colour": colour, "letter": letter, "label": label or name}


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
        self.flows: dict[tuple[str, str, str], list[tuple[int, int, int, float]]] = defaultdict(list)
        self._town_numbers = {name: number for number, name in enumerate(self.towns)}

    def add_site(self, name: str, role: str, place: str, state: str, *remarks: str) -> None:
        tip = "\n".join([name, f"{ROLES[role][1]} in {place}", *remarks])
        self.sites[name] = site_key(role, state) | {"name": name, "town": self._town_numbers[place], "tip": tip}
        self.towns[place]["rank"] += 1 if state == "closed" else 10

    def add_flow(
        self, lane: tuple[str, str, str], amount: float, scenario: int = EVERY, period: int = 0, product: int = 0
    ) -> None:
        """A lane is a kind of flow, a start and an end."""
        self.flows[lane].append((scenario, period, product, float(f"{amount:.4g}")))

    def role_keys(self) -> list[dict[str, str]]:
        roles = {site["role"] for site in self.sites.values()}
        return [site_key(role, label=role.capitalize()) | {"hides": role} for role in ROLES if role in roles]

    def render(self, legend: list[dict[str, str]], **more: Any) -> str:
        numbers = self._town_numbers, {name: len(self.towns) + number for number, name in enumerate(self.sites)}
        flows = [
            (kind, *(numbers[is_site][end] for end, is_site in zip(ends, ends_are_sites(kind), strict=True)), parts)
            for (kind, *ends), parts in self.flows.items()
        ]
        scene = {"towns": list(self.towns.values()), "sites": list(self.sites.values()), "flows": flows}
        return render_map(scene | {"kinds": _KINDS, "legend": legend, **more}, self.bounds)
