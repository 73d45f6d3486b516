"""Used tires, from their towns through the centres and plants to the buyers of material."""

from collections import defaultdict
from itertools import product

from ...case.catalogue import RECYCLING
from ..measures.flows import Amounts, carried, weight_of
from .books import Books


def _collection(books: Books) -> None:
    d, by, ledger, site, size = books.d, books.by, books.ledger, books.d.facilities, books.used
    ledger.at_most(
        "nationwide limit",
        size,
        books.in_each_scenario(by("collection", "tire", "period")),
        lambda s, tire, period: d.tire_terms[tire, period].used_nationwide * d.factors[s].used_tires,
    )
    lane = ("centre", "tire", "period")
    ledger.balance("return balance", size, [by("collection", *lane)], [by("haul", *lane)])
    taken = by("collection", "centre", "period")
    ledger.at_most("return capacity", size, taken, lambda _, c, period: site[c].return_max * books.is_open(c, period))
    least = books.while_open(lambda c: site[c].return_min, "distribution", "collection", "hybrid")
    ledger.at_least("return minimum", size, taken, least)


def _recovered(books: Books) -> Amounts:
    """Tonnes by scenario or ALL, plant, material and period."""
    d = books.d
    tires = defaultdict(float, books.by("haul", "recycler", "tire", "period"))
    stocked = [plant for plant in d.sites("recycling") if d.facilities[plant].route == RECYCLING]
    for run, plant, (tire, period) in product(books.runs, stocked, d.tire_terms):
        if books.is_open(plant, period):
            tires[run, plant, tire, period] += d.tire_terms[tire, period].stockpile
    tonnes: dict[tuple[str, ...], float] = defaultdict(float)
    for ((run, plant, tire, period), amount), material in product(tires.items(), d.materials):
        tonnes[run, plant, material, period] += amount * d.yields.get((tire, material, d.facilities[plant].route), 0)
    return tonnes


def _recycling(books: Books) -> None:
    d, by, ledger, site, size = books.d, books.by, books.ledger, books.d.facilities, books.tonnes
    closed = {key: tires for key, tires in by("haul", "recycler", "period").items() if not books.is_open(*key[1:])}
    ledger.at_most("closed recycler", books.used, closed, lambda *_: 0)
    ledger.balance("recycling", size, [by("sales", "recycler", "material", "period")], [_recovered(books)])
    output = {
        key: tonnes
        for key, tonnes in by("sales", "recycler", "period").items()
        if site[key[1]].intake_max is None or (key[1], None) in d.largest_capacity
    }
    stretch = by("recycler_stretch", "recycler")
    ledger.at_most(
        "recycler capacity",
        size,
        books.in_each_scenario(output),
        lambda s, r, period: d.capacity.get((r, None, s), 0) * books.is_open(r, period) + stretch.get((s, r), 0),
    )
    ledger.at_most(
        "recycler ceiling",
        size,
        output,
        lambda _, r, period: (1 + site[r].stretch) * d.largest_capacity.get((r, None), 0) * books.is_open(r, period),
    )
    cell = ("buyer", "material", "period")
    unsold = by("material_surplus", *cell)
    ledger.at_most(
        "material demand",
        size,
        books.in_each_scenario(by("sales", *cell)),
        lambda s, *key: d.material_demand.get((*key, s), 0) + unsold.get((s, *key), 0),
    )


def check(books: Books) -> None:
    _collection(books)
    _recycling(books)
    distance = sum(weight_of(books.plan, key[0]) * km for key, km in carried(books.plan, "collection").items())
    books.values["distance"], books.sizes["distance"] = distance, distance + 100 * books.used


def post(books: Books) -> None:
    d, plan, by = books.d, books.plan, books.by
    tires, materials, lost = d.tire_terms, d.material_terms, 1 - d.settings.surplus_price_share
    for (run, tire, period), amount in by("collection", "tire", "period").items():
        books.post("pickup", run, period, -amount * tires[tire, period].pickup_cost)
    for kind, column in (("collection", "pickup_freight"), ("haul", "return_freight")):
        for (run, tire, period), tire_km in carried(plan, kind).items():
            books.post("freight", run, period, -tire_km * getattr(tires[tire, period], column), "freight")
    for (run, material, period), tonnes in by("sales", "material", "period").items():
        books.post("material_sales", run, period, tonnes * materials[material, period].price, "material_price")
        books.post("recycling", run, period, -tonnes * materials[material, period].recycling_cost)
    for (run, material, period), tonne_km in carried(plan, "sales").items():
        books.post("freight", run, period, -tonne_km * materials[material, period].freight, "freight")
    for (run, material, period), tonnes in by("material_surplus", "material", "period").items():
        books.post("material_sales", run, period, -tonnes * lost * materials[material, period].price, "material_price")
    books.penalise("material_surplus", "material_surplus_penalty")
    books.penalise("recycler_stretch", "recycling_stretch_penalty")
