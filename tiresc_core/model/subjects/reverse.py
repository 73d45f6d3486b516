"""Collection: from a source to a centre, and on to a plant. Numbers in brackets are the paper's equations."""

from itertools import product

from ...case.inputs import Inputs
from ...terms import ALL
from ..algebra import Account, Cause, Key, Limit, Rows, Subject, Terms, rule, tightest, total, weighted
from ..bounds import HEADROOM
from ..declarations import Assumption, Role, RuleKind
from ..parts import Operations
from .crm import lowest_rate, options_drive_returns


def _variables(model: Operations, inputs: Inputs) -> None:
    cells = {centre: list(product(inputs.tires, model.stages[centre])) for centre in model.lanes.takers}

    collection = []
    for source, centre in model.lanes.collection:
        for tire, period in cells[centre]:
            if (source, tire, period) in model.bounds.arising:
                collection.append((source, centre, tire, period))
    model.add("collection", "source centre tire period", collection, "used", role=Role.TOWN_LANE)

    haul = []
    for centre, plant in model.lanes.haul:
        route = inputs.facilities[plant].route
        for tire, period in cells[centre]:
            plant_takes_it = period in model.stages[plant] and (route, tire, period) in inputs.routes
            there_are_some = model.bounds.in_towns[tire, period] or model.bounds.haulable[tire, period]
            if plant_takes_it and there_are_some:
                haul.append((centre, plant, tire, period))
    model.add("haul", "centre recycler tire period", haul, "used")


def arising(model: Operations, inputs: Inputs) -> dict[Key, float]:
    """The used tires by source, tire and period.

    A huge number is cut to where even the longest trip, at the lowest rate, would leave more than can be collected.
    """
    most_effort = max(model.lanes.effort.values(), default=1)
    plenty = HEADROOM * most_effort / lowest_rate(model.design, inputs)
    return {
        (source, tire, period): min(tires, plenty * model.bounds.collectable[tire, period])
        for (source, tire, period), tires in model.bounds.arising.items()
    }


@rule("source", "tire", "period")
def willingness(model: Operations, inputs: Inputs) -> Rows:
    """A source returns no more than the rate's share of its tires, and fewer from afar."""
    rate = model.design.return_rate[ALL] if options_drive_returns(inputs) else 1
    tires = arising(model, inputs)
    for key, lanes in model.by("collection", "source", "tire", "period").items():
        if inputs.settings.half_return_km:
            asked = weighted((model.lanes.effort[lane.index()[:2]], lane) for lane in lanes)
        else:
            asked = total(lanes)
        yield key, asked <= tires[key] * rate


@rule("tire", "period")
def nationwide_limit(model: Operations, inputs: Inputs) -> Rows:
    """No more is collected than there is (23)."""
    bounds, collected = model.bounds, model.collected("tire", "period")
    for cell, limit in bounds.nationwide.items():
        can_bind = limit < bounds.in_towns[cell] and limit <= bounds.collectable[cell]
        if can_bind:
            yield cell, total(collected[cell]) <= limit, Cause.USED_TIRES


@rule("centre", "tire", "period")
def return_balance(model: Operations, inputs: Inputs) -> Rows:
    """A centre hauls on what it collects (19, 21, 22)."""
    collected = model.by("collection", "centre", "tire", "period")
    hauled = model.by("haul", "centre", "tire", "period")
    for key in collected | hauled:
        yield key, total(collected[key]) == total(hauled[key])


@rule("centre", "period")
def return_capacity(model: Operations, inputs: Inputs) -> Rows:
    """A centre takes no more than its maximum, and a closed one nothing (26, 30, 33, 38)."""
    for (centre, period), collected in model.collected("centre", "period").items():
        collectable = sum(model.bounds.collectable[tire, period] for tire in inputs.tires)
        most = tightest(
            Limit(inputs.facilities[centre].return_max, Cause.SITE_CAPACITY),
            Limit(collectable, Cause.USED_TIRES),
        )
        yield (centre, period), total(collected) <= most.amount * model.is_open(centre, period), most.cause


@rule("centre", "period", kind=RuleKind.WAIVABLE)
def return_minimum(model: Operations, inputs: Inputs) -> Rows:
    """An open centre takes at least its minimum (27, 31)."""
    collected = model.collected("centre", "period")
    for centre in model.lanes.takers:
        if least := inputs.facilities[centre].return_min:
            for period in model.stages[centre]:
                yield (centre, period), least * model.is_open(centre, period) - total(collected[centre, period]) <= 0


def _pickup(model: Operations, inputs: Inputs) -> Terms:
    for (tire, period), lanes in model.collected("tire", "period").items():
        for collected in lanes:
            yield model.run, period, -inputs.tire_terms[tire, period].pickup_cost, collected


def _share_collected(model: Operations, inputs: Inputs) -> Terms:
    if inputs.settings.satisfaction != "collected" or not inputs.used_nationwide:
        return
    for (_, period), lanes in model.collected("tire", "period").items():
        for collected in lanes:
            yield model.run, period, 1 / inputs.used_nationwide, collected


def _distance(model: Operations, inputs: Inputs) -> Terms:
    """The tire-km from the sources to the centres (11)."""
    for (source, centre, _, period), collected in model.collection.items():
        yield model.run, period, model.lanes.collection[source, centre], collected


OPERATIONS = Subject(
    variables=_variables,
    rules=(willingness, nationwide_limit, return_balance, return_capacity, return_minimum),
    accounts=(Account("pickup", _pickup), Account("satisfaction", _share_collected), Account("distance", _distance)),
    keeps=Assumption.ALL,
)
