"""One plan as a scene: its sites and flows, what is wrong where, its legend, and the captions of its filters."""

from collections.abc import Collection, Iterable
from typing import Any

from ...plan.measures import Fate, closings, fate, has_timing, movements, openings, overloads, totals
from ...plan.plan import Plan
from ...plan.solved import plan_inputs, result_of
from ...terms import FLOWS
from ...words import listing, money, multiplied_out, period_name, short
from ..cards import site_state
from ..style import KINDS
from .scene import EVERY, Key, Places, Scene, site_key, state_key

_WORTH_MARKING = 5e-4  # of a town's deliveries
_MOST_MARKED_TOWNS = 500


def _numbered(names: Iterable[str]) -> dict[str, int]:
    return {name: number for number, name in enumerate(names)}


def marker_state(plan: Plan, site: str) -> str:
    """At the end of the horizon."""
    what = fate(plan, site)
    if what is Fate.CLOSED:
        return "shut"
    if what is not Fate.UNUSED:
        return "open"
    return "ships" if plan_inputs(plan).facilities[site].role == "distribution" else "closed"


def _add_sites(scene: Scene, plan: Plan, existing: Collection[str]) -> None:
    inputs, result = plan_inputs(plan), result_of(plan)
    fates = {name: fate(plan, name, existing) for name in inputs.facilities}
    # Where every site is new, marking them as new would say nothing.
    has_todays_sites = any(fates[name] in (Fate.KEPT, Fate.CLOSED) for name in inputs.candidates)
    for name, facility in inputs.facilities.items():
        site = scene.add_site(name, facility.role, facility.place, marker_state(plan, name), site_state(plan, name))
        site["fate"] = fates[name]
        if fates[name] is Fate.CLOSED:
            site["closes"] = inputs.periods.index(result.closes_in[name])
        if fates[name] is Fate.OPENED:
            site["isMarkedNew"] = has_todays_sites
            if has_timing(plan):
                site["opens"] = inputs.periods.index(result.opens_in[name])


def _add_flows(scene: Scene, plan: Plan) -> None:
    inputs = plan_inputs(plan)
    scenarios, periods = _numbered(inputs.probability), _numbered(inputs.periods)
    products = _numbered(inputs.tires + inputs.materials)
    currency_factor, _ = multiplied_out(plan.case.currency)
    for kind in FLOWS:
        for move in movements(plan, kind):
            numbers = scenarios.get(move.run, EVERY), periods[move.period], products[move.product]
            scene.add_flow((kind, move.start, move.end), move.amount, *numbers, currency_factor * move.freight)


def _rank_towns_by_size(scene: Scene, plan: Plan) -> None:
    sizes = totals(plan, "delivery", "customer") | totals(plan, "collection", "source")
    biggest = max(sizes.values(), default=0) or 1
    for (town,), size in sizes.items():
        scene.towns[town]["rank"] += round(2 * size / biggest, 3)


def _add_trouble(node: dict[str, Any], plan: Plan, scenario: str, period: str, text: str) -> None:
    inputs = plan_inputs(plan)
    when = []
    if len(inputs.periods) > 1:
        when.append(period_name(period))
    if len(inputs.probability) > 1:
        when.append(scenario)
    if when:
        text += f" ({', '.join(when)})"
    trouble = list(inputs.probability).index(scenario), inputs.periods.index(period), text
    node.setdefault("troubles", []).append(trouble)


def _add_troubles(scene: Scene, plan: Plan) -> None:
    """Overloads at sites and tires owed to towns, the worst first."""
    for use in overloads(plan):
        text = f"Overloaded: {use.duty} {short(use.amount)} of {short(use.capacity)} {use.unit}"
        _add_trouble(scene.sites[use.site], plan, use.scenario, use.period, text)
    if len(plan_inputs(plan).customers) > _MOST_MARKED_TOWNS:
        return
    delivered = totals(plan, "delivery", "customer")
    owed = totals(plan, "backlog", "scenario", "period", "customer")
    for (scenario, period, town), tires in sorted(owed.items(), key=lambda item: item[1], reverse=True):
        if tires > _WORTH_MARKING * delivered[town,] + 1e-6:
            _add_trouble(scene.towns[town], plan, scenario, period, f"Is owed {short(tires)} tires")


def plan_scene(plan: Plan, existing: Collection[str] = (), places: Places | None = None) -> Scene:
    """`places` can add towns to those of the plan, so that several maps have one extent."""
    scene = Scene({**(places or {}), **plan_inputs(plan).places})
    _add_sites(scene, plan, existing)
    _add_flows(scene, plan)
    _rank_towns_by_size(scene, plan)
    _add_troubles(scene, plan)
    return scene


def network_legend(scene: Scene) -> list[Key]:
    """Only what the scene has."""
    sites = scene.sites.values()
    states = {site["state"] for site in sites}
    keys = scene.role_keys()
    if "shut" in states or any(site.get("isMarkedNew") for site in sites):
        keys.append(state_key("open", "Kept"))
    if any(site.get("isMarkedNew") for site in sites):
        keys.append(state_key("new", "Opened"))
    if "shut" in states:
        keys.append(state_key("shut", "Closed") | {"hides": "shut"})
    if "ships" in states:
        keys.append(site_key("distribution", "ships", "No returns"))
    if "closed" in states:
        keys.append(state_key("closed", "Not chosen") | {"hides": "closed"})
    if any("troubles" in site for site in sites):
        keys.append({"state": "overloaded", "label": "Overloaded"})
    if any("troubles" in town for town in scene.towns.values()):
        keys.append({"state": "short", "label": "Is owed tires"})
    kinds = {kind for kind, _start, _end in scene.flows}
    keys += [
        {"colour": look.colour, "label": look.label, "hides": kind} for kind, look in KINDS.items() if kind in kinds
    ]
    return keys


def scenario_choices(plan: Plan) -> list[dict[str, Any]]:
    """Each with the caption that the map shows for it."""
    inputs, profits = plan_inputs(plan), plan.profit_by_scenario
    owed = totals(plan, "backlog", "scenario", "period")
    choices = []
    for scenario, probability in inputs.probability.items():
        note = f"{scenario}: profit {money(profits[scenario], plan.case.currency)}"
        if undelivered := round(owed[scenario, inputs.periods[-1]]):
            note += f", {short(undelivered)} tires undelivered"
        if not inputs.is_adaptive:
            note += ". The flows are the same in every scenario."
        choices.append({"name": scenario, "probability": probability, "note": note})
    return choices


def changes_by_period(plan: Plan, existing: Collection[str]) -> list[str] | None:
    """The caption of each period. None where nothing can change after the first."""
    if not has_timing(plan):
        return None
    opened = [opening for opening in openings(plan) if opening.site not in existing]
    captions = []
    for period in plan_inputs(plan).periods:
        new = [opening.site for opening in opened if opening.period == period]
        caption = f"New: {listing(new, 4) or 'nothing'}"
        if closed := [closing.site for closing in closings(plan) if closing.period == period]:
            caption += f". Closed: {listing(closed, 4)}"
        captions.append(caption)
    return captions
