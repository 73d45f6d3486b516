"""The forward chain: factory → distribution or hybrid centre → customer. Numbers are the paper's equations."""

from itertools import product

from ..case.inputs import Inputs
from .variables import Model, Rows, Sets, total


def _ceiling(d: Inputs, factory: str, tire: str) -> float:
    return (1 + d.facilities[factory].stretch) * d.largest_capacity.get((factory, tire), 0)


def factory_balance(m: Model, d: Inputs, s: Sets) -> Rows:
    """What is made or was in stock is supplied or kept (13)."""
    for o, factory, tire, period in product(s.operations, s.factories, s.tires, s.periods):
        key = o, factory, tire, period
        before = m.stock[o, factory, tire, s.previous[period]] if period in s.previous else 0
        supplied = total(m.supply[o, factory, centre, tire, period] for centre in s.shippers)
        yield key, m.production[key] + before == supplied + m.stock[key]


def factory_capacity(m: Model, d: Inputs, s: Sets) -> Rows:
    """Production above a scenario's capacity is stretch (24, 57)."""
    for scenario, factory, tire, period in product(s.scenarios, s.factories, s.tires, s.periods):
        limit = d.capacity.get((factory, tire, scenario), 0) + m.factory_stretch[scenario, factory, tire]
        yield (scenario, factory, tire, period), m.production[s.runs[scenario], factory, tire, period] <= limit


def factory_ceiling(m: Model, d: Inputs, s: Sets) -> Rows:
    """Stretch has an end."""
    for o, factory, tire, period in product(s.operations, s.factories, s.tires, s.periods):
        yield (o, factory, tire, period), m.production[o, factory, tire, period] <= _ceiling(d, factory, tire)


def forward_balance(m: Model, d: Inputs, s: Sets) -> Rows:
    """A centre delivers what it is supplied (18, 20)."""
    for o, centre, tire, period in product(s.operations, s.shippers, s.tires, s.periods):
        supplied = total(m.supply[o, factory, centre, tire, period] for factory in s.factories)
        delivered = total(m.delivery[o, centre, customer, tire, period] for customer in s.customers)
        yield (o, centre, tire, period), supplied == delivered


def forward_capacity(m: Model, d: Inputs, s: Sets) -> Rows:
    """A centre ships no more than its maximum, and a closed hybrid nothing (28, 32)."""
    ever_made = len(s.periods) * sum(_ceiling(d, *pair) for pair in product(s.factories, s.tires))
    for o, centre, period in product(s.operations, s.shippers, s.periods):
        supplied = total(m.supply[o, factory, centre, tire, period] for factory in s.factories for tire in s.tires)
        most = min(d.facilities[centre].forward_max, ever_made)
        yield (o, centre, period), supplied <= (most * m.open[centre] if centre in s.hybrids else most)


def forward_minimum(m: Model, d: Inputs, s: Sets) -> Rows:
    """An open hybrid ships at least its minimum (29)."""
    for o, centre, period in product(s.operations, s.hybrids, s.periods):
        if least := d.facilities[centre].forward_min:
            supplied = total(m.supply[o, factory, centre, tire, period] for factory in s.factories for tire in s.tires)
            yield (o, centre, period), least * m.open[centre] - supplied <= 0


def tire_demand(m: Model, d: Inputs, s: Sets) -> Rows:
    """Demand not met is backlog and carries over; delivery beyond it is surplus (14, 55)."""
    for scenario, customer, tire, period in product(s.scenarios, s.customers, s.tires, s.periods):
        key = scenario, customer, tire, period
        before = m.backlog[scenario, customer, tire, s.previous[period]] if period in s.previous else 0
        delivered = total(m.delivery[s.runs[scenario], centre, customer, tire, period] for centre in s.shippers)
        demand = d.tire_demand.get((customer, tire, period, scenario), 0)
        yield key, delivered + m.backlog[key] - m.surplus[key] - before == demand


RULES = (
    factory_balance,
    factory_capacity,
    factory_ceiling,
    forward_balance,
    forward_capacity,
    forward_minimum,
    tire_demand,
)
