"""What it costs to move and to handle goods, on every flow."""

from collections.abc import Mapping

from ...case.inputs import Inputs
from ...terms import FLOWS
from ..algebra import Account, Key, Subject, Terms, scenario_factor
from ..declarations import Assumption
from ..parts import Operations
from ..plants import tire_tonnes


def unit_tonnes(inputs: Inputs, flow: str) -> Mapping[Key, float]:
    """The mass of one unit of a flow, by product and period: a tire's, or a tonne of material."""
    if flow == "sales":
        return dict.fromkeys(inputs.material_terms, 1.0)
    return {(tire, period): tire_tonnes(inputs, tire, period) for tire, period in inputs.tire_terms}


def _rates_per_km(inputs: Inputs) -> dict[str, dict[Key, float]]:
    """For one unit, by flow and then by product and period."""
    tires = inputs.tire_terms.items()
    return {
        "supply": {cell: terms.supply_freight for cell, terms in tires},
        "delivery": {cell: terms.delivery_freight for cell, terms in tires},
        "collection": {cell: terms.pickup_freight for cell, terms in tires},
        "haul": {cell: terms.return_freight for cell, terms in tires},
        "sales": {cell: terms.freight for cell, terms in inputs.material_terms.items()},
    }


def _freight(model: Operations, inputs: Inputs) -> Terms:
    """A lane's tariff per tonne where it has one, and otherwise km × rate."""
    all_rates = _rates_per_km(inputs)
    for flow in FLOWS:
        rates, tariffs = all_rates[flow], model.lanes.tariffs[flow]
        if not tariffs and not any(rates.values()):
            continue
        km, tonnes = getattr(model.lanes, flow), unit_tonnes(inputs, flow)
        for (start, end, product, period), moved in getattr(model, flow).items():
            if (start, end) in tariffs:
                cost = tariffs[start, end] * tonnes[product, period]
            else:
                cost = km[start, end] * rates[product, period]
            yield model.run, period, -cost, moved


def _handling_new_tires(model: Operations, inputs: Inputs) -> Terms:
    """Per tire that a factory makes or a centre delivers."""
    if not any(site.forward_handling for site in inputs.facilities.values()):
        return
    for (factory, _, period), made in model.production.items():
        yield model.run, period, -inputs.facilities[factory].forward_handling, made
    for (centre, _, _, period), delivered in model.delivery.items():
        yield model.run, period, -inputs.facilities[centre].forward_handling, delivered


def _handling_used_tires(model: Operations, inputs: Inputs) -> Terms:
    """Per tonne that a centre collects or a plant is hauled."""
    at_centres = model.collected("centre", "tire", "period")
    at_plants = model.by("haul", "recycler", "tire", "period")
    for (site, tire, period), lanes in (at_centres | at_plants).items():
        cost = inputs.facilities[site].return_handling * tire_tonnes(inputs, tire, period)
        for moved in lanes:
            yield model.run, period, -cost, moved


OPERATIONS = Subject(
    accounts=(
        Account("freight", _freight, scenario_factor("freight")),
        Account("handling", _handling_new_tires),
        Account("handling", _handling_used_tires),
    ),
    keeps=Assumption.ALL,
)
