"""Treatment: what each plant takes in on its route, and the material it sells. Numbers are the paper's equations."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any

from ..case.inputs import Inputs, RouteTerms
from .algebra import Account, Expression, Rows, Subject, Terms, rule, scenario_factor, total, weighted
from .parts import Operations
from .volumes import ROOM, ceiling, has_output_limit, stockpile


def treated(m: Operations, d: Inputs) -> Iterator[tuple[str, str, RouteTerms, Any]]:
    """The tire, the period, the route's terms and the variable of each haul."""
    for (_, plant, tire, period), hauled in m.haul.items():
        yield tire, period, d.routes[d.facilities[plant].route, tire, period], hauled


def _yield(d: Inputs, plant: str, tire: str, material: str) -> float:
    return d.yields.get((tire, material, d.facilities[plant].route), 0)


def _outputs(m: Operations, d: Inputs, plant: str) -> list[tuple[str, str]]:
    """The materials that a plant recovers, each with every period in which it can be open."""
    materials = [material for material in d.materials if any(_yield(d, plant, tire, material) for tire in d.tires)]
    return list(product(materials, m.stages[plant]))


def _variables(m: Operations, d: Inputs) -> None:
    cells = {plant: _outputs(m, d, plant) for plant in m.lanes.plants}
    sales = (lane + cell for lane in m.lanes.sales for cell in cells[lane[0]])
    m.add("sales", "recycler buyer material period", sales, "tonnes")
    sold = list(m.by("sales", "buyer", "material", "period"))
    m.add("material_surplus", "scenario buyer material period", ((s, *c) for s in m.scenarios for c in sold), "tonnes")
    limited = [plant for plant in m.lanes.plants if has_output_limit(d, plant)]
    m.add("recycler_stretch", "scenario recycler", product(m.scenarios, limited), "tonnes")


def _tonnes_in(m: Operations, d: Inputs, plant: str, period: str) -> Expression:
    hauled = m.by("haul", "recycler", "tire", "period")
    return weighted(
        (d.tire_terms[t, period].mass_kg / 1000, lane) for t in d.tires for lane in hauled[plant, t, period]
    )


@rule("recycler", "tire", "period")
def recycler_intake(m: Operations, d: Inputs) -> Rows:
    """A closed plant takes no tires, however tiny their yield or their mass."""
    for (plant, tire, period), hauled in m.by("haul", "recycler", "tire", "period").items():
        fit = d.routes[d.facilities[plant].route, tire, period].max_share
        most = min(
            fit * m.most.collectable[tire, period], ROOM * m.most.plant_room[plant, tire, period] or float("inf")
        )
        if hauled:
            yield (plant, tire, period), total(hauled) <= most * m.is_open(plant, period)


@rule("recycler", "period")
def intake_capacity(m: Operations, d: Inputs) -> Rows:
    """A plant takes no more tonnes of tires than its maximum."""
    for plant in m.lanes.plants:
        most = d.facilities[plant].intake_max
        for period in m.stages[plant] if most is not None else ():
            there = sum(d.tire_terms[t, period].mass_kg / 1000 * m.most.collectable[t, period] for t in d.tires)
            if most is not None and most < there:
                yield (plant, period), _tonnes_in(m, d, plant, period) - most * m.is_open(plant, period) <= 0


@rule("recycler", "period")
def intake_minimum(m: Operations, d: Inputs) -> Rows:
    """An open plant takes at least its minimum."""
    for plant in m.lanes.plants:
        for period in m.stages[plant] if (least := d.facilities[plant].intake_min) else ():
            yield (plant, period), least * m.is_open(plant, period) - _tonnes_in(m, d, plant, period) <= 0


@rule("centre", "route", "tire", "period")
def fit_for_route(m: Operations, d: Inputs) -> Rows:
    """Only a share of a centre's tires is fit for a route. The reuse routes, with no name here, share the largest."""
    casings: dict[tuple[str, ...], float] = defaultdict(float)
    for (_, *cell), terms in d.routes.items():
        casings[*cell] = max(casings[*cell], terms.max_share * (terms.counts_as == "reuse"))
    for (centre, tire, period), lanes in m.by("haul", "centre", "tire", "period").items():
        routes = [d.facilities[lane.index()[1]].route for lane in lanes]
        limits = {route: (d.routes[route, tire, period].max_share, [route]) for route in routes}
        reuse = [route for route in limits if d.routes[route, tire, period].counts_as == "reuse"]
        if len(reuse) > 1:
            limits[""] = casings[tire, period], reuse
        for name, (share, members) in limits.items():
            if share < 1:
                excess = weighted(((route in members) - share, lane) for route, lane in zip(routes, lanes, strict=True))
                yield (centre, name, tire, period), excess <= 0


@rule("recycler", "material", "period")
def recycling(m: Operations, d: Inputs) -> Rows:
    """A plant sells all the material in its haul and its stockpile (15, 17)."""
    hauled, sold = m.by("haul", "recycler", "tire", "period"), m.by("sales", "recycler", "material", "period")
    for plant in m.lanes.plants:
        for material, period in _outputs(m, d, plant):
            terms = [(_yield(d, plant, t, material), lane) for t in d.tires for lane in hauled[plant, t, period]]
            piled = sum(_yield(d, plant, t, material) * stockpile(d, plant, t, period) for t in d.tires)
            recovered = weighted([*terms, (piled, m.is_open(plant, period))])
            yield (plant, material, period), recovered - total(sold[plant, material, period]) == 0


@rule("scenario", "recycler", "period")
def recycler_capacity(m: Operations, d: Inputs) -> Rows:
    """Output above a scenario's capacity is stretch (25, 58)."""
    sold = m.by("sales", "recycler", "period")
    for (scenario, plant), stretch in m.recycler_stretch.items():
        capacity = d.capacity.get((plant, None, scenario), 0)
        for period in m.stages[plant] if capacity < min(ceiling(d, plant), m.most.output[plant]) else ():
            yield (scenario, plant, period), total(sold[plant, period]) <= capacity * m.is_open(plant, period) + stretch


@rule("recycler", "period")
def recycler_ceiling(m: Operations, d: Inputs) -> Rows:
    """Stretch has an end, and a closed plant sells nothing."""
    for (plant, period), sold in m.by("sales", "recycler", "period").items():
        if sold and has_output_limit(d, plant):
            most = min(ceiling(d, plant), m.most.output[plant])
            yield (plant, period), total(sold) <= most * m.is_open(plant, period)


@rule("scenario", "buyer", "material", "period")
def material_demand(m: Operations, d: Inputs) -> Rows:
    """Sales beyond a buyer's demand are surplus (16, 56)."""
    sold, most = m.by("sales", "buyer", "material", "period"), sum(m.most.output.values())
    for key, surplus in m.material_surplus.items():
        yield key, total(sold[key[1:]]) - surplus <= min(d.material_demand.get((*key[1:], key[0]), 0), ROOM * most)


def _material_sales(m: Operations, d: Inputs) -> Terms:
    for (_, _, material, period), sold in m.sales.items():
        yield m.run, period, d.material_terms[material, period].price, sold
    lost = 1 - d.settings.surplus_price_share
    for (scenario, _, material, period), surplus in m.material_surplus.items():
        yield scenario, period, -lost * d.material_terms[material, period].price, surplus


def _recycling(m: Operations, d: Inputs) -> Terms:
    for (_, _, material, period), sold in m.sales.items():
        yield m.run, period, -d.material_terms[material, period].recycling_cost, sold


def _freight(m: Operations, d: Inputs) -> Terms:
    for (plant, buyer, material, period), sold in m.sales.items():
        yield m.run, period, -m.lanes.sales[plant, buyer] * d.material_terms[material, period].freight, sold


def _treatment(m: Operations, d: Inputs) -> Terms:
    yield from ((m.run, period, -terms.cost, hauled) for _, period, terms, hauled in treated(m, d))


def _penalties(m: Operations, d: Inputs) -> Terms:
    """W2 and W4. They steer the plan and are not cash."""
    for slack, setting in ((m.material_surplus, "material_surplus"), (m.recycler_stretch, "recycling_stretch")):
        yield from (
            (key[0], d.periods[0], d.settings.by_name()[f"{setting}_penalty"], amount) for key, amount in slack.items()
        )


OPERATIONS = Subject(
    _variables,
    (
        recycler_intake,
        intake_capacity,
        intake_minimum,
        fit_for_route,
        recycling,
        recycler_capacity,
        recycler_ceiling,
        material_demand,
    ),
    (
        Account("material_sales", _material_sales, scenario_factor("material_price")),
        Account("recycling", _recycling),
        Account("freight", _freight, scenario_factor("freight")),
        Account("treatment", _treatment),
        Account("penalties", _penalties),
    ),
)
