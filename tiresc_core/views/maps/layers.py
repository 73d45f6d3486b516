"""What the maps show: a plan's network, the difference between two, and the towns of a case."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from ...case.inputs import Inputs
from ...plan.measures import capacity_use, decision, has_timing, lanes, openings, totals, unit_of
from ...plan.plan import Plan
from ...plan.solved import plan_inputs, result_of
from ...terms import FLOWS
from ...words import listing, money, period_name, period_word, short
from ..style import GAIN, GREY, KINDS, LOSS
from .scene import EVERY, Places, Scene, site_key

_STATES = {"closed": "closed", "ships only": "ships"}
_WORTH_MARKING = 5e-4  # of a capacity, or of a town's deliveries
_MOST_MARKED_TOWNS = 500


def _all_places(plans: Iterable[Plan]) -> Places:
    return {name: at for plan in plans for name, at in plan_inputs(plan).places.items()}


def _numbered(names: Iterable[str]) -> dict[str, int]:
    return {name: number for number, name in enumerate(names)}


def _largest(*flow_sets: Mapping[tuple[str, str, str], float]) -> dict[str, float]:
    largest: dict[str, float] = {}
    for flows in flow_sets:
        for (kind, _, _), amount in flows.items():
            largest[unit_of(kind)] = max(abs(amount), largest.get(unit_of(kind), 0))
    return largest


def _add_network(scene: Scene, plan: Plan) -> None:
    d, opens_in = plan_inputs(plan), plan.opens_in if has_timing(plan) else {}
    for name, site in d.facilities.items():
        state = decision(plan, name)
        remark = state.capitalize() + (f" from {period_name(opens_in[name])}" if name in opens_in else "")
        scene.add_site(name, site.role, site.place, _STATES.get(state, "open"), remark)
        if name in opens_in:
            scene.sites[name]["opens"] = d.periods.index(opens_in[name])
    scenarios, periods, products = map(_numbered, (d.probability, d.periods, d.tires + d.materials))
    for kind in FLOWS:
        for scenario, start, end, product, period, amount in result_of(plan).quantities[kind]:
            scene.add_flow(
                (kind, start, end), amount, scenarios.get(scenario, EVERY), periods[period], products[product]
            )
    sizes = totals(plan, "delivery", "customer") | totals(plan, "collection", "source")
    biggest = max(sizes.values(), default=1)
    for (town,), size in sizes.items():
        scene.towns[town]["rank"] += round(2 * size / biggest, 3)


def _add_troubles(scene: Scene, plan: Plan) -> None:
    """Overloads at sites and tires owed to towns, each with its scenario and period, the worst first."""
    d = plan_inputs(plan)
    scenarios, periods = _numbered(d.probability), _numbered(d.periods)

    def add(node: dict[str, Any], scenario: str, period: str, text: str) -> None:
        when = [period_name(period)] * (len(periods) > 1) + [scenario] * (len(scenarios) > 1)
        trouble = scenarios[scenario], periods[period], text + f" ({', '.join(when)})" * bool(when)
        node.setdefault("troubles", []).append(trouble)

    overloads = [use for use in capacity_use(plan) if use.amount > (1 + _WORTH_MARKING) * use.capacity + 1e-6]
    for use in sorted(overloads, key=lambda use: use.capacity / use.amount):
        load = f"{short(use.amount)} of {short(use.capacity)} {use.unit}"
        add(scene.sites[use.site], use.scenario, use.period, f"Overloaded: {use.duty} {load}")
    if len(d.customers) <= _MOST_MARKED_TOWNS:
        delivered, owed = (
            totals(plan, "delivery", "customer"),
            totals(plan, "backlog", "scenario", "period", "customer"),
        )
        for (scenario, period, town), tires in sorted(owed.items(), key=lambda item: -item[1]):
            if tires > _WORTH_MARKING * delivered[town,] + 1e-6:
                add(scene.towns[town], scenario, period, f"Is owed {short(tires)} tires")


def _filters(plan: Plan) -> dict[str, Any]:
    """What the planner can choose on the map, and the caption for each choice."""
    d, profits = plan_inputs(plan), plan.profit_by_scenario
    owed = totals(plan, "backlog", "scenario", "period")

    def note(scenario: str) -> str:
        undelivered = round(owed[scenario, d.periods[-1]])
        text = f"{scenario}: profit {money(profits[scenario], plan.case.currency)}"
        text += f", {short(undelivered)} tires undelivered" * bool(undelivered)
        return text if d.is_adaptive else f"{text}. The flows are the same in every scenario."

    opened = [[opening.site for opening in openings(plan) if opening.period == period] for period in d.periods]
    return {
        "periods": d.periods,
        "periodWord": period_word(d.periods),
        "openings": [f"New: {listing(sites, 4) or 'nothing'}" for sites in opened] if has_timing(plan) else None,
        "scenarios": [{"name": name, "probability": p, "note": note(name)} for name, p in d.probability.items()],
        "products": d.tires + d.materials,
    }


def _legend(scene: Scene) -> list[dict[str, str]]:
    states, kinds = {site["state"] for site in scene.sites.values()}, {kind for kind, _, _ in scene.flows}
    closed = site_key("collection", "closed", "Closed") | {"colour": GREY, "letter": " ", "hides": "closed"}
    keys = scene.role_keys() + [site_key("distribution", "ships", "No returns")] * ("ships" in states)
    keys += [closed] * ("closed" in states)
    for nodes, state, label in ((scene.sites, "overloaded", "Overloaded"), (scene.towns, "short", "Is owed tires")):
        keys += [{"state": state, "label": label}] * any("troubles" in node for node in nodes.values())
    return keys + [{"colour": colour, "label": name, "hides": k} for k, (colour, name) in KINDS.items() if k in kinds]


def plan_map(plan: Plan, *, among: Collection[Plan] = (), legend: bool = True) -> str:
    """The network as an HTML page, whose legend and filters work by themselves.

    Maps `among` the same plans share one extent and one scale of line widths.
    """
    scene = Scene({**_all_places(among), **plan_inputs(plan).places})
    _add_network(scene, plan)
    _add_troubles(scene, plan)
    keys, largest = _legend(scene) if legend else [], _largest(*map(lanes, among))
    return scene.render(keys, largest=largest, toolbar=legend, **_filters(plan))


def difference_map(baseline: Plan, plan: Plan) -> str:
    """The sites and flows that `plan` gains and loses against the baseline."""
    scene = Scene(_all_places((baseline, plan)))
    for name, site in (plan_inputs(baseline).facilities | plan_inputs(plan).facilities).items():
        was, now = (decision(p, name) if name in plan_inputs(p).facilities else "closed" for p in (baseline, plan))
        state = _STATES.get(now, "open") if was == now else "lost" if now in _STATES else "gained"
        scene.add_site(name, site.role, site.place, state, now.capitalize() if was == now else f"Was {was}, now {now}")
    before, after = lanes(baseline), lanes(plan)
    largest = _largest(before, after)
    for lane in before | after:
        if abs(change := after.get(lane, 0) - before.get(lane, 0)) > 1e-4 * largest[unit_of(lane[0])]:
            scene.add_flow(lane, change)
    keys = [
        site_key("collection", state, f"Site {state}") | {"colour": GREY, "letter": " "} for state in ("gained", "lost")
    ]
    keys += [{"colour": GAIN, "label": "More flow"}, {"colour": LOSS, "label": "Less flow", "state": "lost"}]
    return scene.render(keys + scene.role_keys(), largest=largest, signed=(GAIN, LOSS))


def towns_map(places: Places, factories: Collection[str], tires: Mapping[str, float]) -> str:
    """Towns as large as their `tires` a year, with a factory in each town of `factories`."""
    scene, most = Scene(places), max(tires.values(), default=0)
    for name in factories:
        scene.add_site(f"{name} factory", "factory", name, "open")
    for name, amount in tires.items() if most else ():
        town = scene.towns[name]
        town |= {
            "rank": town["rank"] + amount / most,
            "size": (amount / most) ** 0.5,
            "tip": f"{short(amount)} tires a year",
        }
    return scene.render(scene.role_keys())


def case_map(inputs: Inputs, marker: tuple[float, float] | None = None) -> str:
    """The towns and candidate sites, to pick a spot on."""
    scene = Scene(inputs.places)
    for name, site in inputs.facilities.items():
        scene.add_site(name, site.role, site.place, "open")
    if marker and scene.bounds[3] > 180:
        marker = marker[0], marker[1] % 360
    return scene.render(scene.role_keys(), marker=marker)
