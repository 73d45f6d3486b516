"""The maps, each as an HTML page: a plan's network, the difference between two, and the towns of a case."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from ...case.inputs import Inputs
from ...plan.measures import decision, lanes, unit_of
from ...plan.measures.gap import is_proven, proof
from ...plan.plan import Plan
from ...plan.solved import plan_inputs
from ...words import multiplied_out, period_word, short
from ..file_names import file_name
from ..style import COST, GAIN
from ..summary import today_phrase
from .colourings import colourings
from .network import changes_by_period, marker_state, network_legend, plan_scene, scenario_choices
from .page import render_map
from .scene import Lane, Places, Scene, state_key

__all__ = ["case_map", "difference_map", "plan_map", "plan_scene", "towns_map", "undecided_map"]

_WORTH_DRAWING = 1e-4  # of the largest flow


def _all_places(plans: Iterable[Plan]) -> Places:
    places: dict[str, tuple[float, float]] = {}
    for plan in plans:
        places |= plan_inputs(plan).places
    return places


def _largest_flows(plans: Iterable[Plan]) -> dict[str, float]:
    """By unit: the amount that the widest line stands for."""
    largest: dict[str, float] = {}
    for plan in plans:
        for (kind, _start, _end), amount in lanes(plan).items():
            largest[unit_of(kind)] = max(amount, largest.get(unit_of(kind), 0))
    return largest


def _network(plan: Plan, scene: Scene, existing: Collection[str], *, has_controls: bool) -> dict[str, Any]:
    """All that the switch to today replaces."""
    return scene.contents(network_legend(scene) if has_controls else []) | {
        "scenarios": scenario_choices(plan),
        "changes": changes_by_period(plan, existing),
        "colourings": colourings(plan, list(scene.towns)) if has_controls else [],
        "pictureNote": None if is_proven(plan) else proof(plan),
    }


def _todays_network(today: Plan, places: Places) -> dict[str, Any]:
    """Without the candidates, which are no part of it."""
    scene = plan_scene(today, today.open_facilities, places)
    in_use = {end for _kind, *ends in scene.flows for end in ends}  # a trace of noise may touch a closed site
    scene.sites = {name: site for name, site in scene.sites.items() if site["state"] != "closed" or name in in_use}
    network = _network(today, scene, today.open_facilities, has_controls=True)
    return network | {"heading": f"Today: {today_phrase(today)}", "changes": None}


def plan_map(
    plan: Plan,
    *,
    among: Collection[Plan] = (),
    legend: bool = True,
    existing: Collection[str] = (),
    today: Plan | None = None,
) -> str:
    """The legend and the filters work by themselves, in the dashboard and in a file alike.

    Maps `among` the same plans share one extent and one scale of line widths. With `today`, a switch shows its network
    in place of the plan's, on the same scale. `existing` is as for `measures.fate`.
    """
    inputs, places = plan_inputs(plan), _all_places(among)
    if today:
        existing, among = today.open_facilities, [*among, plan, today]
    scene = plan_scene(plan, existing, places)
    contents = _network(plan, scene, existing, has_controls=legend) | {
        "toolbar": legend,
        "periods": inputs.periods,
        "periodWord": period_word(inputs.periods),
        "products": inputs.tires + inputs.materials,
        "currency": multiplied_out(plan.case.currency)[1],
        "largest": _largest_flows(among),
        "fileName": file_name(plan.case.name, what="map", suffix=".png"),
    }
    if today:
        contents["today"] = _todays_network(today, places)
    return render_map(contents, scene.bounds)


def _site_in(plan: Plan, site: str) -> tuple[str, str]:
    """Its marker's state and its decision. A site that the plan's case lacks counts as a candidate left alone."""
    if site not in plan_inputs(plan).facilities:
        return "closed", "closed"
    return marker_state(plan, site), decision(plan, site)


def _add_site_changes(scene: Scene, baseline: Plan, plan: Plan) -> None:
    for name, site in (plan_inputs(baseline).facilities | plan_inputs(plan).facilities).items():
        state_before, was = _site_in(baseline, name)
        state, now = _site_in(plan, name)
        remark = now.capitalize()
        if (state_before == "open") != (state == "open"):
            state = "gained" if state == "open" else "lost"
            remark = f"In the baseline: {was}. Here: {now}"
        scene.add_site(name, site.role, site.place, state, remark)


def _flow_changes(baseline: Plan, plan: Plan) -> dict[Lane, float]:
    before, after = lanes(baseline), lanes(plan)
    return {lane: after.get(lane, 0) - before.get(lane, 0) for lane in before | after}


def difference_map(baseline: Plan, plan: Plan) -> str:
    """The sites and flows that `plan` gains and loses against the baseline."""
    scene, largest = Scene(_all_places((baseline, plan))), _largest_flows((baseline, plan))
    _add_site_changes(scene, baseline, plan)
    for (kind, start, end), change in _flow_changes(baseline, plan).items():
        if abs(change) > _WORTH_DRAWING * largest[unit_of(kind)]:
            scene.add_flow((kind, start, end), change)
    legend = [
        state_key("gained", "Site gained"),
        state_key("lost", "Site lost"),
        {"colour": GAIN, "label": "More flow"},
        {"colour": COST, "label": "Less flow", "state": "lost"},
        *scene.role_keys(),
    ]
    contents = scene.contents(legend) | {"largest": largest, "signed": {"more": GAIN, "less": COST}}
    return render_map(contents, scene.bounds)


def towns_map(
    places: Places, factories: Collection[str], tires: Mapping[str, float], warehouses: Collection[str] = ()
) -> str:
    """Towns as large as their `tires` a year. `factories` and `warehouses` name the towns that have one."""
    scene = Scene(places)
    for name in factories:
        scene.add_site(f"{name} factory", "factory", name, "open")
    for name in warehouses:
        scene.add_site(f"{name} warehouse", "warehouse", name, "open")
    if most := max(tires.values(), default=0):
        for name, amount in tires.items():
            town = scene.towns[name]
            town["rank"] += amount / most
            town["size"] = (amount / most) ** 0.5  # a radius, so that the area shows the amount
            town["tip"] = f"{short(amount)} tires a year"
    return render_map(scene.contents(scene.role_keys()), scene.bounds)


def undecided_map(inputs: Inputs) -> str:
    """A case before its first plan: what is there today, and every other site as a candidate."""
    scene = Scene(inputs.places)
    for name, site in inputs.facilities.items():
        is_there = site.existing or site.role in ("factory", "distribution")
        scene.add_site(name, site.role, site.place, "open" if is_there else "closed")
    return render_map(scene.contents([*scene.role_keys(), state_key("closed", "Candidate")]), scene.bounds)


def case_map(inputs: Inputs, marker: tuple[float, float] | None = None) -> str:
    """The towns and candidate sites, to pick a spot on."""
    scene = Scene(inputs.places)
    for name, site in inputs.facilities.items():
        scene.add_site(name, site.role, site.place, "open")
    _south, _west, _north, east = scene.bounds
    if marker and east > 180:  # the scene has turned its western longitudes, across the date line
        marker = marker[0], marker[1] % 360
    return render_map(scene.contents(scene.role_keys()) | {"marker": marker}, scene.bounds)
