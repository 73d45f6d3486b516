"""The reverse chain: source → centre → recycler → buyer. Numbers are the paper's equations."""

from itertools import product

from ..case.inputs import Inputs
from .variables import Expression, Model, Rows, Sets, total


def collectable(d: Inputs, tire: str, period: str) -> float:
    """The most of a tire that any plan can collect in a period."""
    in_towns = sum(d.used_tires.get((source, tire, period), 0) for source in d.sources)
    room = sum(site.return_max for site in d.facilities.values())
    return min(in_towns, d.tire_terms[tire, period].used_nationwide, room)


def collected(m: Model, s: Sets, o: str, tire: str, period: str) -> Expression:
    return total(m.collection[o, source, centre, tire, period] for source in s.sources for centre in s.takers)


def _passed_on(m: Model, s: Sets, o: str, centre: str, period: str) -> Expression:
    """A centre's returns, counted as they leave: a shorter sum than its collection, and equal to it."""
    return total(m.haul[o, centre, recycler, tire, period] for recycler in s.recyclers for tire in s.tires)


def _output(m: Model, s: Sets, o: str, recycler: str, period: str) -> Expression:
    return total(m.sales[o, recycler, buyer, material, period] for buyer in s.buyers for material in s.materials)


def most_output(d: Inputs) -> float:
    """Capacities are cut to this, so that a huge one, typed to mean "unlimited", does no numerical harm."""
    return max(
        sum(
            tonnes * (collectable(d, tire, period) + d.tire_terms[tire, period].stockpile)
            for (tire, _, _), tonnes in d.yields.items()
        )
        for period in d.periods
    )


def used_tire_supply(m: Model, d: Inputs, s: Sets) -> Rows:
    """A source returns no more than it has."""
    for o, source, tire, period in product(s.operations, s.sources, s.tires, s.periods):
        returned = total(m.collection[o, source, centre, tire, period] for centre in s.takers)
        yield (o, source, tire, period), returned <= d.used_tires.get((source, tire, period), 0)


def nationwide_limit(m: Model, d: Inputs, s: Sets) -> Rows:
    """No more is collected than there is (23)."""
    for o, tire, period in product(s.operations, s.tires, s.periods):
        limit = d.tire_terms[tire, period].used_nationwide
        if limit < sum(d.used_tires.get((source, tire, period), 0) for source in s.sources):
            yield (o, tire, period), collected(m, s, o, tire, period) <= limit


def return_balance(m: Model, d: Inputs, s: Sets) -> Rows:
    """A centre hauls on what it collects (19, 21, 22)."""
    for o, centre, tire, period in product(s.operations, s.takers, s.tires, s.periods):
        taken = total(m.collection[o, source, centre, tire, period] for source in s.sources)
        hauled = total(m.haul[o, centre, recycler, tire, period] for recycler in s.recyclers)
        yield (o, centre, tire, period), taken == hauled


def return_capacity(m: Model, d: Inputs, s: Sets) -> Rows:
    """A centre takes no more than its maximum, and a closed one nothing (26, 30, 33, 38)."""
    available = {period: sum(collectable(d, tire, period) for tire in s.tires) for period in s.periods}
    for o, centre, period in product(s.operations, s.takers, s.periods):
        most = min(d.facilities[centre].return_max, available[period])
        yield (o, centre, period), _passed_on(m, s, o, centre, period) <= most * m.open[centre]


def return_minimum(m: Model, d: Inputs, s: Sets) -> Rows:
    """An open centre takes at least its minimum (27, 31)."""
    for o, centre, period in product(s.operations, s.takers, s.periods):
        if least := d.facilities[centre].return_min:
            yield (o, centre, period), least * m.open[centre] - _passed_on(m, s, o, centre, period) <= 0


def recycling(m: Model, d: Inputs, s: Sets) -> Rows:
    """A plant sells all the material in its haul and its stockpile (15, 17)."""
    for o, recycler, material, period in product(s.operations, s.recyclers, s.materials, s.periods):
        recovered = sum(
            d.yields.get((tire, material, d.facilities[recycler].route), 0)
            * (
                total(m.haul[o, centre, recycler, tire, period] for centre in s.takers)
                + d.tire_terms[tire, period].stockpile * m.open[recycler]
            )
            for tire in s.tires
        )
        sold = total(m.sales[o, recycler, buyer, material, period] for buyer in s.buyers)
        yield (o, recycler, material, period), recovered - sold == 0


def recycler_capacity(m: Model, d: Inputs, s: Sets) -> Rows:
    """Output above a scenario's capacity is stretch (25, 58)."""
    most = most_output(d)
    for scenario, recycler, period in product(s.scenarios, s.recyclers, s.periods):
        capacity = min(d.capacity.get((recycler, None, scenario), 0), most)
        limit = capacity * m.open[recycler] + m.recycler_stretch[scenario, recycler]
        yield (scenario, recycler, period), _output(m, s, s.runs[scenario], recycler, period) <= limit


def recycler_ceiling(m: Model, d: Inputs, s: Sets) -> Rows:
    """Stretch has an end, and a closed plant sells nothing."""
    most = most_output(d)
    for o, recycler, period in product(s.operations, s.recyclers, s.periods):
        ceiling = min((1 + d.facilities[recycler].stretch) * d.largest_capacity.get((recycler, None), 0), most)
        yield (o, recycler, period), _output(m, s, o, recycler, period) <= ceiling * m.open[recycler]


def recycler_intake(m: Model, d: Inputs, s: Sets) -> Rows:
    """A closed plant takes no tires, however tiny their yield."""
    for o, tire, period in product(s.operations, s.tires, s.periods):
        most = collectable(d, tire, period)
        for recycler in s.recyclers:
            hauled = total(m.haul[o, centre, recycler, tire, period] for centre in s.takers)
            yield (o, recycler, tire, period), hauled <= most * m.open[recycler]


def material_demand(m: Model, d: Inputs, s: Sets) -> Rows:
    """Sales beyond a buyer's demand are surplus (16, 56)."""
    for scenario, buyer, material, period in product(s.scenarios, s.buyers, s.materials, s.periods):
        key = scenario, buyer, material, period
        sold = total(m.sales[s.runs[scenario], recycler, buyer, material, period] for recycler in s.recyclers)
        yield key, sold - m.material_surplus[key] <= d.material_demand.get((buyer, material, period, scenario), 0)


RULES = (
    used_tire_supply,
    nationwide_limit,
    return_balance,
    return_capacity,
    return_minimum,
    recycling,
    recycler_capacity,
    recycler_ceiling,
    recycler_intake,
    material_demand,
)
