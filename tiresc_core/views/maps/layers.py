"""What the maps show: a plan's network, the difference between two, and the towns of a case."""

from collections.abc import Collection, Iterable, Mapping
from math import sqrt
from typing import Any

from ...case.inputs import Inputs
from ...plan.measures import decision, ends_are_sites, lanes, totals, unit_of
from ...plan.plan import Plan
from ...plan.solved import inputs_for
from ...terms import FLOWS
from ...words import ltr, money, short
from ..style import GAIN, GREY, KINDS, LOSS, ROLES
from .outlines import Bounds
from .page import render_map

Places = Mapping[str, tuple[float, float]]
_BENDS = {"supply": 0.1, "delivery": 0.12, "collection": 0.16, "haul": 0.24, "sales": 0.3}  # keeps the kinds apart
_STATES = {"closed": "closed", "ships only": "ships"}


def _side_by_side(places: Places) -> Places:
    """Moves western longitudes past 180 where a country lies across the date line."""
    longitudes = [lon for _, lon in places.values()]
    turned = [lon % 360 for lon in longitudes]
    if max(turned) - min(turned) < max(longitudes) - min(longitudes) - 1:
        return {name: (lat, lon % 360) for name, (lat, lon) in places.items()}
    return places


def _bounds(places: Places) -> Bounds:
    latitudes, longitudes = zip(*_side_by_side(places).values(), strict=True)
    return min(latitudes), min(longitudes), max(latitudes), max(longitudes)


def _all_places(plans: Iterable[Plan]) -> Places:
    return {name: at for plan in plans for name, at in inputs_for(plan).places.items()}


def _site_key(role: str, state: str = "open", label: str | None = None) -> dict[str, str]:
    colour, name, letter = ROLES[role]
    return {"role": role, "state": state, "colour": colour, "letter": letter, "label": label or name}


class _Scene:
    def __init__(self, places: Places) -> None:
        self.places = _side_by_side(places)
        self.towns = {
            n: {"name": n, "lat": lat, "lon": lon, "tip": n, "rank": 0.0} for n, (lat, lon) in self.places.items()
        }
        self.sites: dict[str, dict[str, Any]] = {}
        self.flows: list[dict[str, Any]] = []
        self._town_numbers = {name: number for number, name in enumerate(self.towns)}

    def add_site(self, name: str, role: str, place: str, state: str, *remarks: str) -> None:
        tip = "\n".join([name, f"{ROLES[role][1]} in {place}", *remarks])
        self.sites[name] = _site_key(role, state) | {"name": name, "town": self._town_numbers[place], "tip": tip}
        town: dict[str, Any] = self.towns[place]
        town["rank"] += 1 if state == "closed" else 10

    def add_flows(
        self, flows: Mapping[tuple[str, str, str], float], largest: Mapping[str, float], signed: bool
    ) -> None:
        site_numbers = {name: len(self.towns) + number for number, name in enumerate(self.sites)}
        for (kind, start, end), amount in sorted(flows.items(), key=lambda item: -abs(item[1])):
            ends = zip((start, end), ends_are_sites(kind), strict=True)
            first, last = ((site_numbers if is_site else self._town_numbers)[name] for name, is_site in ends)
            lane = ltr(f"{start} → {end}")
            self.flows.append(
                {
                    "kind": kind,
                    "from": first,
                    "to": last,
                    "bend": _BENDS[kind],
                    "size": sqrt(abs(amount) / largest[unit_of(kind)]) * (0.7 if kind == "sales" else 1),
                    "colour": (GAIN if amount > 0 else LOSS) if signed else KINDS[kind][0],
                    "state": "lost" if amount < 0 else "",
                    "tip": f"{KINDS[kind][1]}\n{lane}\n{short(amount, signed=signed)} {unit_of(kind)}",
                }
            )

    def render(self, legend: list[dict[str, str]], *, street_tiles: bool = False, **more: Any) -> str:
        scene = {"towns": list(self.towns.values()), "sites": list(self.sites.values()), "flows": self.flows}
        return render_map(scene | {"legend": legend, **more}, _bounds(self.places), street_tiles=street_tiles)

    def role_keys(self) -> list[dict[str, str]]:
        return [_site_key(role) for role in ROLES if any(site["role"] == role for site in self.sites.values())]


def _largest(*flow_sets: Mapping[tuple[str, str, str], float]) -> dict[str, float]:
    largest: dict[str, float] = {}
    for flows in flow_sets:
        for (kind, _, _), amount in flows.items():
            largest[unit_of(kind)] = max(abs(amount), largest.get(unit_of(kind), 0))
    return largest


def _add_plan(scene: _Scene, plan: Plan) -> None:
    """The plan's sites, and what each site and town handles over the whole horizon."""
    site_work = {
        "Makes {} tires": totals(plan, "production", "factory"),
        "Ships {} new tires": totals(plan, "supply", "centre"),
        "Takes {} used tires": totals(plan, "collection", "centre"),
        "Recycles {} tonnes": totals(plan, "sales", "recycler"),
    }
    town_work = {
        "Receives {} new tires": totals(plan, "delivery", "customer"),
        "Returns {} used tires": totals(plan, "collection", "source"),
        "Buys {} tonnes": totals(plan, "sales", "buyer"),
    }

    def remarks(name: str, work: Mapping[str, Mapping[tuple[str, ...], float]]) -> list[str]:
        return [text.format(short(amounts[name,])) for text, amounts in work.items() if (name,) in amounts]

    for name, site in inputs_for(plan).facilities.items():
        state = decision(plan, name)
        cost = [f"Opening cost {money(site.fixed_cost, plan.case.currency)}"] if site.fixed_cost else []
        scene.add_site(
            name,
            site.role,
            site.place,
            _STATES.get(state, "open"),
            state.capitalize(),
            *remarks(name, site_work),
            *cost,
        )
    for name, town in scene.towns.items():
        town["tip"] = "\n".join([name, *remarks(name, town_work)])


def plan_map(
    plan: Plan,
    *,
    kinds: Collection[str] = FLOWS,
    period: str | None = None,
    product: str | None = None,
    street_tiles: bool = False,
    among: Collection[Plan] = (),
    legend: bool = True,
) -> str:
    """The network as an HTML page. Maps `among` the same plans share one extent and one scale of line widths."""
    scene = _Scene({**_all_places(among), **inputs_for(plan).places})
    _add_plan(scene, plan)
    flows = lanes(plan, kinds, period, product)
    largest = _largest(flows, *(lanes(other, kinds, period, product) for other in among))
    scene.add_flows(flows, largest, signed=False)
    keys = scene.role_keys()
    keys += [_site_key("distribution", "ships", "Takes no returns")] * any(
        s["state"] == "ships" for s in scene.sites.values()
    )
    keys += [_site_key("collection", "closed", "Closed") | {"colour": GREY, "letter": " "}]
    keys += [
        {"colour": colour, "label": label}
        for kind, (colour, label) in KINDS.items()
        if any(k[0] == kind for k in flows)
    ]
    keys += [{"label": f"Widest line: {short(amount)} {unit}"} for unit, amount in largest.items()]
    return scene.render(keys if legend else [], street_tiles=street_tiles)


def difference_map(baseline: Plan, plan: Plan) -> str:
    """The sites and flows that `plan` gains and loses against the baseline."""
    scene = _Scene(_all_places((baseline, plan)))
    for name, site in (inputs_for(baseline).facilities | inputs_for(plan).facilities).items():
        was, now = (decision(p, name) if name in inputs_for(p).facilities else "closed" for p in (baseline, plan))
        state = _STATES.get(now, "open") if was == now else "lost" if now in _STATES else "gained"
        scene.add_site(name, site.role, site.place, state, now.capitalize() if was == now else f"Was {was}, now {now}")
    before, after = lanes(baseline), lanes(plan)
    largest = _largest(before, after)
    changes = {lane: after.get(lane, 0) - before.get(lane, 0) for lane in before | after}
    scene.add_flows({k: v for k, v in changes.items() if abs(v) > 1e-4 * largest[unit_of(k[0])]}, largest, signed=True)
    keys = [
        _site_key("collection", state, f"Site {state}") | {"colour": GREY, "letter": " "}
        for state in ("gained", "lost")
    ]
    keys += [{"colour": GAIN, "label": "More flow"}, {"colour": LOSS, "label": "Less flow", "state": "lost"}]
    return scene.render(keys + scene.role_keys())


def case_map(inputs: Inputs, marker: tuple[float, float] | None = None) -> str:
    """The towns and candidate sites, to pick a spot on."""
    scene = _Scene(inputs.places)
    for name, site in inputs.facilities.items():
        scene.add_site(name, site.role, site.place, "open")
    if marker and _bounds(inputs.places)[3] > 180:
        marker = marker[0], marker[1] % 360
    return scene.render(scene.role_keys(), marker=marker)
