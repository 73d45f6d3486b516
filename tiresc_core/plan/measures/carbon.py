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
    d = plan_inputs(plan)
    by_route = any(terms.co2 or terms.co2_avoided for terms in d.routes.values())
    return by_route or bool(d.settings.freight_co2 or d.settings.collection_co2)


def emissions(plan: Solved) -> Iterator[Emission]:
    d = plan_inputs(plan)
    for kind in FLOWS:
        if kg := d.settings.by_name()["collection_co2" if kind == "collection" else "freight_co2"]:
            for (run, product, period), amount in carried(plan, kind).items():
                tonne_km = amount if kind == "sales" else amount * tonnes_of(plan, product, period)
                yield Emission(TRANSPORT[kind], run, period, tonne_km * kg / 1000, 0.0)
    for (run, route, tire, period), tires in treated(plan).items():
        terms = d.routes[route, tire, period]
        if terms.co2 or terms.co2_avoided:
            tonnes = tires * terms.co2 / 1000, tires * terms.co2_avoided / 1000
            yield Emission(f"Treatment: {route}", run, period, *tonnes, route)


def co2_by_source(plan: Solved) -> list[Source]:
    sums: dict[tuple[str, str | None], list[float]] = defaultdict(lambda: [0.0, 0.0])
    for source, run, _, emitted, avoided, route in emissions(plan):
        sums[source, route][0] += weight_of(plan, run) * emitted
        sums[source, route][1] += weight_of(plan, run) * avoided
    return [Source(source, emitted, avoided, route) for (source, route), (emitted, avoided) in sums.items()]


def net_co2(plan: Solved) -> float:
    return plan.co2_emitted - plan.co2_avoided
