"""Collection: from a source to a centre, and on to a plant. Numbers are the paper's equations."""

from itertools import product

from ..case.inputs import Inputs
from ..terms import ALL
from .algebra import Account, Rows, Subject, Terms, rule, scenario_factor, total, weighted
from .crm import choices, options_drive_returns, rate_with
from .parts import Operations
from .volumes import ROOM


def _variables(m: Operations, d: Inputs) -> None:
    cells = {centre: list(product(d.tires, m.stages[centre])) for centre in m.lanes.takers}
    collection = (
        (source, centre, *cell)
        for source, centre in m.lanes.collection
        for cell in cells[centre]
        if (source, *cell) in m.most.arising
    )
    m.add("collection", "source centre tire period", collection, "used")
    haul = (
        (centre, plant, tire, period)
        for centre, plant in m.lanes.haul
        for tire, period in cells[centre]
        if period in m.stages[plant] and (d.facilities[plant].route, tire, period) in d.routes
        if m.most.in_towns[tire, period]
    )
    m.add("haul", "centre recycler tire period", haul, "used")


def arising(m: Operations, d: Inputs) -> dict[tuple[str, ...], float]:
    """Each source's used tires, cut to where even the lowest rate above 0 would leave more than can be collected."""
    rates = [rate_with(d, [way.influence]) for ways in choices(m.design, d).values() for way in ways]
    lowest = min(filter(None, [rate_with(d, []), *rates]), default=1.0)
    enough = ROOM * max(m.lanes.effort.values(), default=1) / lowest
    return {key: min(quantity, enough * m.most.collectable[key[1:]]) for key, quantity in m.most.arising.items()}


@rule("source", "tire", "period")
def willingness(m: Operations, d: Inputs) -> Rows:
    """A source returns no more than the rate's share of its tires, and fewer from afar."""
    rate, quantity = m.design.return_rate[ALL] if options_drive_returns(d) else 1, arising(m, d)
    for key, lanes in m.by("collection", "source", "tire", "period").items():
        if d.settings.half_return_km:
            yield key, weighted((m.lanes.effort[lane.index()[:2]], lane) for lane in lanes) <= quantity[key] * rate
        else:
            yield key, total(lanes) <= quantity[key] * rate


@rule("tire", "period")
def nationwide_limit(m: Operations, d: Inputs) -> Rows:
    """No more is collected than there is (23)."""
    for cell, limit in m.most.nationwide.items():
        if limit < m.most.in_towns[cell] and limit <= m.most.collectable[cell]:
            yield cell, total(m.by("haul", "tire", "period")[cell]) <= limit


@rule("centre", "tire", "period")
def return_balance(m: Operations, d: Inputs) -> Rows:
    """A centre hauls on what it collects (19, 21, 22)."""
    taken, hauled = (m.by(name, "centre", "tire", "period") for name in ("collection", "haul"))
    for key in dict.fromkeys((*taken, *hauled)):
        yield key, total(taken[key]) == total(hauled[key])


@rule("centre", "period")
def return_capacity(m: Operations, d: Inputs) -> Rows:
    """A centre takes no more than its maximum, and a closed one nothing (26, 30, 33, 38).

    Its returns are counted as they leave: a shorter sum than its collection, and equal to it.
    """
    for (centre, period), hauled in m.by("haul", "centre", "period").items():
        most = min(d.facilities[centre].return_max, sum(m.most.collectable[tire, period] for tire in d.tires))
        yield (centre, period), total(hauled) <= most * m.is_open(centre, period)


@rule("centre", "period")
def return_minimum(m: Operations, d: Inputs) -> Rows:
    """An open centre takes at least its minimum (27, 31)."""
    hauled = m.by("haul", "centre", "period")
    for centre in m.lanes.takers:
        for period in m.stages[centre] if (least := d.facilities[centre].return_min) else ():
            yield (centre, period), least * m.is_open(centre, period) - total(hauled[centre, period]) <= 0


def _pickup(m: Operations, d: Inputs) -> Terms:
    for (_, _, tire, period), hauled in m.haul.items():
        yield m.run, period, -d.tire_terms[tire, period].pickup_cost, hauled


def _freight(m: Operations, d: Inputs) -> Terms:
    if any(terms.pickup_freight for terms in d.tire_terms.values()):
        for (source, centre, tire, period), taken in m.collection.items():
            yield m.run, period, -m.lanes.collection[source, centre] * d.tire_terms[tire, period].pickup_freight, taken
    for (centre, plant, tire, period), hauled in m.haul.items():
        yield m.run, period, -m.lanes.haul[centre, plant] * d.tire_terms[tire, period].return_freight, hauled


def _share_collected(m: Operations, d: Inputs) -> Terms:
    if d.settings.satisfaction == "collected" and d.used_nationwide:
        yield from ((m.run, key[-1], 1 / d.used_nationwide, hauled) for key, hauled in m.haul.items())


def _distance(m: Operations, d: Inputs) -> Terms:
    """The tire-km from the sources to the centres (11)."""
    for (source, centre, _, period), taken in m.collection.items():
        yield m.run, period, m.lanes.collection[source, centre], taken


OPERATIONS = Subject(
    _variables,
    (willingness, nationwide_limit, return_balance, return_capacity, return_minimum),
    (
        Account("pickup", _pickup),
        Account("freight", _freight, scenario_factor("freight")),
        Account("satisfaction", _share_collected),
        Account("distance", _distance),
    ),
)
