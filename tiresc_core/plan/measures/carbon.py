"""The CO₂ that a plan emits and avoids."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ...terms import FLOWS
from ..solved import Solved, plan_inputs
from .flows import carried, tonnes_of, weight_of
from .routes import treated

TRANSPORT = {
    "supply": "Transport: factories to centres",
    "delivery": "Transport: centres to customers",
    "collection": "Transport: collection",
    "haul": "Transport: centres to plants",
    "sales": "Transport: plants to buyers",
}


class Emission(NamedTuple):
    """In tonnes."""

    source: str
    run: str
    period: str
    emitted: float
    avoided: float
    route: str | None = None  # None for transport


class Source(NamedTuple):
    """Expected tonnes over the horizon."""

    source: str
    emitted: float
    avoided: float
    route: str | None


def has_co2(plan: Solved) -> bool:
    inputs = plan_inputs(plan)
    if inputs.settings.freight_co2 or inputs.settings.collection_co2:
        return True
    return any(terms.co2 or terms.co2_avoided for terms in inputs.routes.values())


def _of_transport(plan: Solved, kind: str) -> Iterator[Emission]:
    settings = plan_inputs(plan).settings
    kg_per_tonne_km = settings.collection_co2 if kind == "collection" else settings.freight_co2
    if not kg_per_tonne_km:
        return
    for (run, product, period), unit_km in carried(plan, kind).items():
        tonnes_per_unit = 1.0 if kind == "sales" else tonnes_of(plan, product, period)
        emitted = unit_km * tonnes_per_unit * kg_per_tonne_km / 1000
        yield Emission(TRANSPORT[kind], run, period, emitted, avoided=0.0)


def _of_treatment(plan: Solved) -> Iterator[Emission]:
    for (run, route, tire, period), tires in treated(plan).items():
        terms = plan_inputs(plan).routes[route, tire, period]
        if terms.co2 or terms.co2_avoided:
            emitted = tires * terms.co2 / 1000
            avoided = tires * terms.co2_avoided / 1000
            yield Emission(f"Treatment: {route}", run, period, emitted, avoided, route)


def emissions(plan: Solved) -> Iterator[Emission]:
    for kind in FLOWS:
        yield from _of_transport(plan, kind)
    yield from _of_treatment(plan)


def co2_by_source(plan: Solved) -> list[Source]:
    emitted: dict[str, float] = defaultdict(float)
    avoided: dict[str, float] = defaultdict(float)
    routes: dict[str, str | None] = {}
    for emission in emissions(plan):
        weight = weight_of(plan, emission.run)
        emitted[emission.source] += weight * emission.emitted
        avoided[emission.source] += weight * emission.avoided
        routes[emission.source] = emission.route
    return [Source(source, emitted[source], avoided[source], route) for source, route in routes.items()]


def net_co2(plan: Solved) -> float:
    return plan.co2_emitted - plan.co2_avoided
