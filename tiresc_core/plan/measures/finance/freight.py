"""What it costs to move things: for each flow of a plan, and for each leg of the chain."""

from typing import NamedTuple

from ....case.inputs import Inputs
from ....terms import FLOWS
from ...solved import Solved, per_plan, plan_inputs, result_of
from ..flows import factor_of, lengths, towns_of, weight_of
from .money import discounts


class Movement(NamedTuple):
    """A row of one of the five flows, with its length and its freight."""

    run: str
    start: str
    end: str
    product: str
    period: str
    amount: float  # tires, or for sales tonnes
    km: float
    freight: float  # not discounted, and with the run's scenario factor


def unit_freight(inputs: Inputs, kind: str, towns: tuple[str, str], km: float, product: str, period: str) -> float:
    """For one tire, or a tonne of material, with no scenario factor. A tariff takes the place of km × rate."""
    tariff = inputs.tariffs.get((kind, *towns))
    if kind == "sales":
        return km * inputs.material_terms[product, period].freight if tariff is None else tariff
    terms = inputs.tire_terms[product, period]
    if tariff is not None:
        return tariff * terms.mass_kg / 1000
    rates = {
        "supply": terms.supply_freight,
        "delivery": terms.delivery_freight,
        "collection": terms.pickup_freight,
        "haul": terms.return_freight,
    }
    return km * rates[kind]


@per_plan
def movements(plan: Solved, kind: str) -> tuple[Movement, ...]:
    inputs, km_of = plan_inputs(plan), lengths(plan, kind)
    towns = {lane: towns_of(plan, kind, *lane) for lane in km_of}
    found = []
    for run, start, end, product, period, amount in result_of(plan).quantities[kind]:
        km = km_of[start, end]
        rate = unit_freight(inputs, kind, towns[start, end], km, product, period)
        freight = amount * rate * factor_of(plan, run, "freight")
        found.append(Movement(run, start, end, product, period, amount, km, freight))
    return tuple(found)


def present_weight(plan: Solved, run: str, period: str) -> float:
    """What an amount of this run and period counts for in an expected, discounted sum."""
    return weight_of(plan, run) * discounts(plan)[period]


def freight_by_leg(plan: Solved) -> dict[str, float]:
    """Expected and discounted, by kind of flow. Together they are the freight line of profit, but positive."""
    by_leg = dict.fromkeys(FLOWS, 0.0)
    for kind in FLOWS:
        for move in movements(plan, kind):
            by_leg[kind] += present_weight(plan, move.run, move.period) * move.freight
    return by_leg
