"""What the customer-relationship options do: bring tires back, and give free ones away."""

from itertools import product

from ..case.inputs import Inputs
from .reverse import collectable
from .variables import Expression, Model, Rows, Sets, total, weighted


def influence(m: Model, d: Inputs) -> Expression:
    return weighted((option.influence, m.on[name]) for name, option in d.options.items())


def options_drive_returns(d: Inputs) -> bool:
    return d.settings["satisfaction"] == "collected" and d.settings["base_return_rate"] < 1


def willingness(m: Model, d: Inputs, s: Sets) -> Rows:
    """Customers return the base share of their tires, plus the influence of each option that is on."""
    if options_drive_returns(d):
        for o, source, tire, period in product(s.operations, s.sources, s.tires, s.periods):
            returned = total(m.collection[o, source, centre, tire, period] for centre in s.takers)
            yield (o, source, tire, period), returned <= d.used_tires.get((source, tire, period), 0) * m.return_rate


def option_influence(m: Model, d: Inputs, s: Sets) -> Rows:
    """The share of their tires that customers are willing to return."""
    yield (0,), m.return_rate <= d.settings["base_return_rate"] + influence(m, d)


def free_tires(m: Model, d: Inputs, s: Sets) -> Rows:
    """While the offer is on, every return is rewarded; while it is off, none (46, 49–53)."""
    if d.free_tire_option is None:
        return
    on = m.on[d.free_tire_option]
    rate_without = d.settings["base_return_rate"] + sum(o.influence for o in d.options.values() if o.free_tire == "no")
    for o, tire, period in product(s.operations, s.tires, s.periods):
        most = most_without = collectable(d, tire, period)
        if options_drive_returns(d):
            in_towns = sum(d.used_tires.get((source, tire, period), 0) for source in s.sources)
            most_without = min(most, rate_without * in_towns)
        returns = total(m.haul[o, centre, recycler, tire, period] for centre in s.takers for recycler in s.recyclers)
        rewarded = m.rewarded[o, tire, period]
        yield (o, tire, period, "all while on"), returns - rewarded <= most_without * (1 - on)
        yield (o, tire, period, "none while off"), rewarded <= most * on
        yield (o, tire, period, "only returns"), rewarded <= returns


RULES = (willingness, option_influence, free_tires)
