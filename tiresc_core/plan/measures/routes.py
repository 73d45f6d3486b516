"""Where the collected tires go."""

from collections import defaultdict
from itertools import product
from typing import NamedTuple

from ...case.catalogue import RECYCLING
from ..solved import Solved, per_plan, plan_inputs
from .flows import Amounts, amounts, tonnes_of, totals, weight_in

_NOISE = 1e-6  # of the output of a material


class RouteFlow(NamedTuple):
    route: str
    period: str
    tires: float
    tonnes: float


def has_masses(plan: Solved) -> bool:
    return any(terms.mass_kg for terms in plan_inputs(plan).tire_terms.values())


def routes_worked(plan: Solved) -> tuple[str, ...]:
    """The routes that have a plant, open or not."""
    inputs = plan_inputs(plan)
    routes = [inputs.facilities[plant].route for plant in inputs.sites("recycling")]
    return tuple(dict.fromkeys(routes))


def has_routes(plan: Solved) -> bool:
    return any(route != RECYCLING for route in routes_worked(plan))


@per_plan
def treated(plan: Solved) -> Amounts:
    """Tires hauled, by run, route, tire and period."""
    sites = plan_inputs(plan).facilities
    sums: dict[tuple[str, ...], float] = defaultdict(float)
    for (run, plant, tire, period), tires in amounts(plan, "haul", "recycler", "tire", "period").items():
        sums[run, sites[plant].route, tire, period] += tires
    return dict(sums)


def route_flows(plan: Solved, scenario: str | None = None) -> list[RouteFlow]:
    """For every route that has a plant and every period: in one scenario, or else expected."""
    tires: dict[tuple[str, str], float] = defaultdict(float)
    tonnes: dict[tuple[str, str], float] = defaultdict(float)
    for (run, route, tire, period), hauled in treated(plan).items():
        weighted = weight_in(plan, run, scenario) * hauled
        tires[route, period] += weighted
        tonnes[route, period] += weighted * tonnes_of(plan, tire, period)
    return [
        RouteFlow(route, period, tires[route, period], tonnes[route, period])
        for route, period in product(routes_worked(plan), plan_inputs(plan).periods)
    ]


def tonnes_by_route(plan: Solved) -> dict[str, float] | None:
    """Expected, over the horizon. None where the tires have no mass."""
    if not has_masses(plan):
        return None
    tonnes = dict.fromkeys(routes_worked(plan), 0.0)
    for flow in route_flows(plan):
        tonnes[flow.route] += flow.tonnes
    return tonnes


def tonnes_collected(plan: Solved) -> float:
    """Expected, over the horizon."""
    collected = totals(plan, "collection", "tire", "period")
    return sum(tires * tonnes_of(plan, tire, period) for (tire, period), tires in collected.items())


def share_collected_by_mass(plan: Solved) -> float | None:
    """Expected, over the horizon. None where the tires have no mass."""
    inputs = plan_inputs(plan)
    factor = sum(odds * inputs.factors[scenario].used_tires for scenario, odds in inputs.probability.items())
    arising = factor * sum(terms.used_nationwide * tonnes_of(plan, *cell) for cell, terms in inputs.tire_terms.items())
    return tonnes_collected(plan) / arising if arising else None


def unsold_output(plan: Solved, route: str | None = None) -> dict[str, float]:
    """Expected tonnes that no buyer wants, by material. They still count towards obligations and avoided CO₂.

    A route bears a part of each material's, in proportion to what it makes of that material.
    """
    sites = plan_inputs(plan).facilities
    made = totals(plan, "sales", "material")
    surplus = totals(plan, "material_surplus", "material")
    unsold: dict[str, float] = defaultdict(float)
    for (plant, material), tonnes in totals(plan, "sales", "recycler", "material").items():
        if route not in (None, sites[plant].route) or not tonnes:
            continue
        unsold_share = surplus[material,] / made[material,]
        if unsold_share > _NOISE:
            unsold[material] += unsold_share * tonnes
    return dict(unsold)
