"""Where the collected tires go."""

from collections import defaultdict
from typing import NamedTuple

from ...case.catalogue import RECYCLING
from ...terms import ALL
from ..solved import Solved, per_plan, plan_inputs
from .flows import Amounts, amounts, tonnes_of, totals, weight_of


class RouteFlow(NamedTuple):
    route: str
    period: str
    tires: float
    tonnes: float


def has_masses(plan: Solved) -> bool:
    return any(terms.mass_kg for terms in plan_inputs(plan).tire_terms.values())


def routes_worked(plan: Solved) -> tuple[str, ...]:
    """The routes that have a plant, open or not."""
    d = plan_inputs(plan)
    return tuple(dict.fromkeys(d.facilities[plant].route for plant in d.sites("recycling")))


def has_routes(plan: Solved) -> bool:
    return any(route != RECYCLING for route in routes_worked(plan))


@per_plan
def treated(plan: Solved) -> Amounts:
    """Tires hauled, by scenario or ALL, route, tire and period."""
    sites = plan_inputs(plan).facilities
    sums: dict[tuple[str, ...], float] = defaultdict(float)
    for (run, plant, tire, period), tires in amounts(plan, "haul", "recycler", "tire", "period").items():
        sums[run, sites[plant].route, tire, period] += tires
    return dict(sums)


def route_flows(plan: Solved, scenario: str | None = None) -> list[RouteFlow]:
    """For every route that has a plant and every period: in one scenario, or else expected."""
    sums = {(route, period): [0.0, 0.0] for route in routes_worked(plan) for period in plan_inputs(plan).periods}
    for (run, route, tire, period), tires in treated(plan).items():
        weight = weight_of(plan, run) if scenario is None else run in (ALL, scenario)
        sums[route, period][0] += weight * tires
        sums[route, period][1] += weight * tires * tonnes_of(plan, tire, period)
    return [RouteFlow(route, period, tires, tonnes) for (route, period), (tires, tonnes) in sums.items()]


def tonnes_by_route(plan: Solved) -> dict[str, float] | None:
    """Expected, over the horizon. None where the tires have no mass."""
    if not has_masses(plan):
        return None
    flows = route_flows(plan)
    return {route: sum(flow.tonnes for flow in flows if flow.route == route) for route in routes_worked(plan)}


def tonnes_collected(plan: Solved) -> float:
    """Expected, over the horizon."""
    return sum(tires * tonnes_of(plan, *key) for key, tires in totals(plan, "collection", "tire", "period").items())


def unsold_output(plan: Solved, route: str | None = None) -> dict[str, float]:
    """Expected tonnes that no buyer wants, by material. They still count towards obligations and avoided CO₂.

    A route bears a part of each material's, in proportion to what it makes of that material.
    """
    sites, made = plan_inputs(plan).facilities, totals(plan, "sales", "material")
    unsold: dict[str, float] = defaultdict(float)
    surplus = totals(plan, "material_surplus", "material")
    for (plant, material), tonnes in totals(plan, "sales", "recycler", "material").items():
        if route in (None, sites[plant].route) and surplus[material,] > 1e-6 * made[material,] > 0:
            unsold[material] += surplus[material,] * tonnes / made[material,]
    return dict(unsold)
