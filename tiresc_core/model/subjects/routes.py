"""Treatment: what each plant takes in on its route, and the material that it sells.

Numbers in brackets are the paper's equations.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from ...case.inputs import Inputs, RouteTerms
from ..algebra import (
    Account,
    Cause,
    Expression,
    Limit,
    Rows,
    Subject,
    Terms,
    Variable,
    rule,
    scenario_factor,
    tightest,
    total,
    weighted,
)
from ..bounds import HEADROOM
from ..declarations import Assumption, RuleKind
from ..parts import Operations
from ..plants import ceiling, has_output_limit, most_tires_treated, stockpile, tire_tonnes, yield_of

ALL_REUSE = ""  # in place of a route: the reuse routes together


class Haul(NamedTuple):
    tire: str
    period: str
    route: RouteTerms  # of the plant that it goes to
    variable: Variable


def hauls(model: Operations, inputs: Inputs) -> Iterator[Haul]:
    for (_, plant, tire, period), variable in model.haul.items():
        yield Haul(tire, period, inputs.routes[inputs.facilities[plant].route, tire, period], variable)


def _outputs(model: Operations, inputs: Inputs, plant: str) -> list[tuple[str, str]]:
    """The materials that a plant recovers, each with every period in which it can be open."""

    def is_recovered(material: str) -> bool:
        return any(yield_of(inputs, plant, tire, material) for tire in inputs.tires)

    return list(product(filter(is_recovered, inputs.materials), model.stages[plant]))


def _variables(model: Operations, inputs: Inputs) -> None:
    outputs = {plant: _outputs(model, inputs, plant) for plant in model.lanes.plants}
    sales = [(plant, buyer, *cell) for plant, buyer in model.lanes.sales for cell in outputs[plant]]
    model.add("sales", "recycler buyer material period", sales, "tonnes")

    buyer_cells = model.by("sales", "buyer", "material", "period")
    surplus = [(scenario, *cell) for scenario in model.scenarios for cell in buyer_cells]
    model.add("material_surplus", "scenario buyer material period", surplus, "tonnes")

    limited = [plant for plant in model.lanes.plants if has_output_limit(inputs, plant)]
    model.add("recycler_stretch", "scenario recycler", product(model.scenarios, limited), "tonnes")


def _tonnes_in(model: Operations, inputs: Inputs, plant: str, period: str) -> Expression:
    hauled = model.by("haul", "recycler", "tire", "period")
    terms = []
    for tire in inputs.tires:
        mass = tire_tonnes(inputs, tire, period)
        terms += [(mass, lane) for lane in hauled[plant, tire, period]]
    return weighted(terms)


@rule("recycler", "tire", "period")
def recycler_intake(model: Operations, inputs: Inputs) -> Rows:
    """A closed plant takes no tires, however tiny their yield or their mass."""
    for (plant, tire, period), hauled in model.by("haul", "recycler", "tire", "period").items():
        fit = inputs.routes[inputs.facilities[plant].route, tire, period].max_share
        most = Limit(fit * model.bounds.haulable[tire, period], Cause.ROUTE_SHARE if fit < 1 else Cause.USED_TIRES)
        if room := most_tires_treated(inputs, plant, tire, period):  # with none, the capacity's own row says so
            most = tightest(most, Limit(HEADROOM * room, Cause.SITE_CAPACITY))
        yield (plant, tire, period), total(hauled) <= most.amount * model.is_open(plant, period), most.cause


@rule("recycler", "period")
def intake_capacity(model: Operations, inputs: Inputs) -> Rows:
    """A plant takes no more tonnes of tires than its maximum."""
    haulable: dict[str, float] = defaultdict(float)  # tonnes, by period
    for (tire, period), tires in model.bounds.haulable.items():
        haulable[period] += tires * tire_tonnes(inputs, tire, period)
    for plant in model.lanes.plants:
        most = inputs.facilities[plant].intake_max
        for period in model.stages[plant]:
            if most is not None and most < haulable[period]:
                excess = _tonnes_in(model, inputs, plant, period) - most * model.is_open(plant, period)
                yield (plant, period), excess <= 0, Cause.SITE_CAPACITY


@rule("recycler", "period", kind=RuleKind.WAIVABLE)
def intake_minimum(model: Operations, inputs: Inputs) -> Rows:
    """An open plant takes at least its minimum."""
    for plant in model.lanes.plants:
        if least := inputs.facilities[plant].intake_min:
            for period in model.stages[plant]:
                shortfall = least * model.is_open(plant, period) - _tonnes_in(model, inputs, plant, period)
                yield (plant, period), shortfall <= 0


def _good_casings(inputs: Inputs) -> dict[tuple[str, str], float]:
    """By tire and period, the share that the reuse routes compete for: the largest of theirs."""
    shares: dict[tuple[str, str], float] = defaultdict(float)
    for (_, tire, period), terms in inputs.routes.items():
        if terms.counts_as == "reuse":
            shares[tire, period] = max(shares[tire, period], terms.max_share)
    return shares


@rule("centre", "route", "tire", "period")
def fit_for_route(model: Operations, inputs: Inputs) -> Rows:
    """Only a share of a centre's tires is fit for a route, and for all reuse routes together."""
    good_casings = _good_casings(inputs)
    for (centre, tire, period), lanes in model.by("haul", "centre", "tire", "period").items():
        routes = [inputs.facilities[lane.index()[1]].route for lane in lanes]
        terms = {route: inputs.routes[route, tire, period] for route in routes}
        limits = [(route, [route], terms[route].max_share) for route in terms]
        reuse = [route for route in terms if terms[route].counts_as == "reuse"]
        if len(reuse) > 1:
            limits.append((ALL_REUSE, reuse, good_casings[tire, period]))
        for name, members, share in limits:
            if share < 1:
                # The haul to these routes, less the share of all haul.
                coefficients = [1 - share if route in members else -share for route in routes]
                excess = weighted(zip(coefficients, lanes, strict=True))
                yield (centre, name, tire, period), excess <= 0, Cause.ROUTE_SHARE


@rule("recycler", "material", "period")
def recycling(model: Operations, inputs: Inputs) -> Rows:
    """A plant sells all the material in its haul and its stockpile (15, 17)."""
    hauled = model.by("haul", "recycler", "tire", "period")
    sold = model.by("sales", "recycler", "material", "period")
    for plant in model.lanes.plants:
        for material, period in _outputs(model, inputs, plant):
            from_haul = []
            from_stockpile = 0.0
            for tire in inputs.tires:
                tonnes = yield_of(inputs, plant, tire, material)
                from_haul += [(tonnes, lane) for lane in hauled[plant, tire, period]]
                from_stockpile += tonnes * stockpile(inputs, plant, tire, period)
            recovered = weighted([*from_haul, (from_stockpile, model.is_open(plant, period))])
            yield (plant, material, period), recovered - total(sold[plant, material, period]) == 0


@rule("scenario", "recycler", "period")
def recycler_capacity(model: Operations, inputs: Inputs) -> Rows:
    """Output above a scenario's capacity is stretch (25, 58)."""
    sold = model.by("sales", "recycler", "period")
    for (scenario, plant), stretch in model.recycler_stretch.items():
        capacity = inputs.capacity.get((plant, None, scenario), 0)
        can_bind = capacity < min(ceiling(inputs, plant), model.bounds.output[plant])
        if can_bind:
            for period in model.stages[plant]:
                allowed = capacity * model.is_open(plant, period) + stretch
                yield (scenario, plant, period), total(sold[plant, period]) <= allowed


@rule("recycler", "period")
def recycler_ceiling(model: Operations, inputs: Inputs) -> Rows:
    """Stretch has an end, and a closed plant sells nothing."""
    for (plant, period), sold in model.by("sales", "recycler", "period").items():
        if has_output_limit(inputs, plant):
            most = tightest(
                Limit(ceiling(inputs, plant), Cause.SITE_CAPACITY),
                Limit(model.bounds.output[plant], Cause.USED_TIRES),
            )
            yield (plant, period), total(sold) <= most.amount * model.is_open(plant, period), most.cause


@rule("scenario", "buyer", "material", "period")
def material_demand(model: Operations, inputs: Inputs) -> Rows:
    """Sales beyond a buyer's demand are surplus (16, 56)."""
    sold = model.by("sales", "buyer", "material", "period")
    more_than_all_output = HEADROOM * sum(model.bounds.output.values())
    for key, surplus in model.material_surplus.items():
        scenario, buyer, material, period = key
        demand = min(inputs.material_demand.get((buyer, material, period, scenario), 0), more_than_all_output)
        yield key, total(sold[buyer, material, period]) - surplus <= demand


def _material_sales(model: Operations, inputs: Inputs) -> Terms:
    for (_, _, material, period), sold in model.sales.items():
        yield model.run, period, inputs.material_terms[material, period].price, sold
    share_lost = 1 - inputs.settings.surplus_price_share
    for (scenario, _, material, period), surplus in model.material_surplus.items():
        yield scenario, period, -share_lost * inputs.material_terms[material, period].price, surplus


def _recycling(model: Operations, inputs: Inputs) -> Terms:
    for (_, _, material, period), sold in model.sales.items():
        yield model.run, period, -inputs.material_terms[material, period].recycling_cost, sold


def _treatment(model: Operations, inputs: Inputs) -> Terms:
    for haul in hauls(model, inputs):
        yield model.run, haul.period, -haul.route.cost, haul.variable


def _penalties(model: Operations, inputs: Inputs) -> Terms:
    """W2 and W4. They steer the plan and are not cash, so their period does not matter."""
    for (scenario, *_), surplus in model.material_surplus.items():
        yield scenario, inputs.periods[0], inputs.settings.material_surplus_penalty, surplus
    for (scenario, _), stretch in model.recycler_stretch.items():
        yield scenario, inputs.periods[0], inputs.settings.recycling_stretch_penalty, stretch


OPERATIONS = Subject(
    variables=_variables,
    rules=(
        recycler_intake,
        intake_capacity,
        intake_minimum,
        fit_for_route,
        recycling,
        recycler_capacity,
        recycler_ceiling,
        material_demand,
    ),
    accounts=(
        Account("material_sales", _material_sales, scenario_factor("material_price")),
        Account("recycling", _recycling),
        Account("treatment", _treatment),
        Account("penalties", _penalties),
    ),
    keeps=Assumption.ALL,
)
