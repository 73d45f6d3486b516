"""Rows that no real plan breaks, but that half-open sites do. They tighten the bounds that prove a plan best."""

from itertools import product

from ..case.inputs import Inputs
from .crm import options_drive_returns
from .variables import Model, Rows, Sets, total, weighted


def sites_per_role(m: Model, d: Inputs, s: Sets) -> Rows:
    """Counts the open sites, so that the search can settle how many before it settles which."""
    for role, count in m.open_count.items():
        yield (role,), count == total(m.open[name] for name in d.sites(role))


def centre_reach(m: Model, d: Inputs, s: Sets) -> Rows:
    """A centre's reach is the return rate while it is open, and 0 while it is closed."""
    for centre in s.takers:
        yield (centre, "", "open"), m.reach[centre] <= m.open[centre]
        if options_drive_returns(d):
            gained = weighted((option.influence, m.open_and_on[centre, name]) for name, option in d.options.items())
            yield (centre, "", "rate"), m.reach[centre] <= d.settings["base_return_rate"] * m.open[centre] + gained
            for name in d.options:
                yield (centre, name, "open"), m.open_and_on[centre, name] <= m.open[centre]
                yield (centre, name, "on"), m.open_and_on[centre, name] <= m.on[name]


def collection_lane(m: Model, d: Inputs, s: Sets) -> Rows:
    """A centre collects no larger a share of a source's tires than its reach."""
    cells = list(product(s.tires, s.periods))
    for o, source in product(s.operations, s.sources):
        arising = sum(d.used_tires.get((source, *cell), 0) for cell in cells)
        for centre in s.takers:
            taken = total(m.collection[o, source, centre, tire, period] for tire, period in cells)
            yield (o, source, centre), taken <= arising * m.reach[centre]


def delivery_lane(m: Model, d: Inputs, s: Sets) -> Rows:
    """A hybrid delivers no more than a customer's orders while it is open, apart from surplus."""
    cells = list(product(s.tires, s.periods))
    for o, customer in product(s.operations, s.customers):
        ordered, scenario = max(
            (sum(d.tire_demand.get((customer, *cell, scenario), 0) for cell in cells), scenario)
            for scenario in s.scenarios
            if s.runs[scenario] == o
        )
        surplus = total(m.surplus[scenario, customer, tire, period] for tire, period in cells)
        for centre in s.hybrids:
            delivered = total(m.delivery[o, centre, customer, tire, period] for tire, period in cells)
            yield (o, centre, customer), delivered - surplus <= ordered * m.open[centre]


RULES = (sites_per_role, centre_reach, collection_lane, delivery_lane)
