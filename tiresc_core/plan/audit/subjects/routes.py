"""Treatment: what a plant takes in, which tires are fit for it, and the material that it recovers and sells."""

import math
from collections import defaultdict
from itertools import product

from ....case.catalogue import RECYCLING
from ...measures.capacity import intake
from ...measures.flows import Amounts
from ...measures.routes import treated
from ..accounts import Accounts


def _check_intake(accounts: Accounts) -> None:
    sites, ledger = accounts.inputs.facilities, accounts.ledger

    def none_while_closed(run: str, plant: str, period: str) -> float:
        return accounts.while_open(math.inf, plant, period)

    def intake_max(run: str, plant: str, period: str) -> float:
        most = sites[plant].intake_max
        return math.inf if most is None else most

    hauled, tonnes = accounts.by("haul", "recycler", "period"), intake(accounts.plan)
    ledger.at_most("closed recycler", accounts.typical_used, hauled, none_while_closed)
    ledger.at_most("intake", accounts.typical_tonnes, tonnes, intake_max)
    minimums = accounts.minimums({name: site.intake_min for name, site in sites.items()})
    ledger.at_least("intake minimum", accounts.typical_tonnes, tonnes, minimums)


def _check_fitness(accounts: Accounts) -> None:
    inputs = accounts.inputs
    collected = accounts.by("collection", "centre", "tire", "period")
    to_route: dict[tuple[str, ...], float] = defaultdict(float)
    to_reuse: dict[tuple[str, ...], float] = defaultdict(float)
    for run, centre, plant, tire, period, tires in accounts.result.quantities["haul"]:
        route = inputs.facilities[plant].route
        to_route[route, run, centre, tire, period] += tires
        if inputs.routes[route, tire, period].counts_as == "reuse":
            to_reuse[run, centre, tire, period] += tires
    largest_reuse_share: dict[tuple[str, str], float] = defaultdict(float)
    for (_, tire, period), terms in inputs.routes.items():
        if terms.counts_as == "reuse":
            largest_reuse_share[tire, period] = max(largest_reuse_share[tire, period], terms.max_share)

    def fit(route: str, run: str, centre: str, tire: str, period: str) -> float:
        return inputs.routes[route, tire, period].max_share * collected.get((run, centre, tire, period), 0)

    def good_casings(run: str, centre: str, tire: str, period: str) -> float:
        return largest_reuse_share[tire, period] * collected.get((run, centre, tire, period), 0)

    accounts.ledger.at_most("fit for the route", accounts.typical_used, to_route, fit)
    accounts.ledger.at_most("good casings", accounts.typical_used, to_reuse, good_casings)


def _recovered(accounts: Accounts) -> Amounts:
    """Tonnes by run, plant, material and period."""
    inputs = accounts.inputs
    tires = defaultdict(float, accounts.by("haul", "recycler", "tire", "period"))
    for plant in inputs.sites("recycling"):
        site = inputs.facilities[plant]
        if site.route == RECYCLING and site.needs is None:
            for run, (tire, period) in product(accounts.runs, inputs.tire_terms):
                stockpile = inputs.tire_terms[tire, period].stockpile
                tires[run, plant, tire, period] += accounts.while_open(stockpile, plant, period)
    tonnes: dict[tuple[str, ...], float] = defaultdict(float)
    for (run, plant, tire, period), count in tires.items():
        route = inputs.facilities[plant].route
        for material in inputs.materials:
            tonnes[run, plant, material, period] += count * inputs.yields.get((tire, material, route), 0)
    return tonnes


def _check_output(accounts: Accounts) -> None:
    inputs, ledger, size = accounts.inputs, accounts.ledger, accounts.typical_material
    sold = accounts.by("sales", "recycler", "material", "period")
    ledger.balance("recycling", size, [sold], [_recovered(accounts)])

    limited_output: dict[tuple[str, ...], float] = {}
    for (run, plant, period), tonnes in accounts.by("sales", "recycler", "period").items():
        if inputs.facilities[plant].intake_max is None or (plant, None) in inputs.largest_capacity:
            limited_output[run, plant, period] = tonnes
    stretch = accounts.by("recycler_stretch", "recycler")

    def stretched_capacity(scenario: str, plant: str, period: str) -> float:
        capacity = inputs.capacity.get((plant, None, scenario), 0)
        return accounts.while_open(capacity, plant, period) + stretch.get((scenario, plant), 0)

    def ceiling(run: str, plant: str, period: str) -> float:
        most = (1 + inputs.facilities[plant].stretch) * inputs.largest_capacity.get((plant, None), 0)
        return accounts.while_open(most, plant, period)

    ledger.at_most("recycler capacity", size, accounts.in_each_scenario(limited_output), stretched_capacity)
    ledger.at_most("recycler ceiling", size, limited_output, ceiling)


def _check_buyers(accounts: Accounts) -> None:
    cell = ("buyer", "material", "period")
    surplus = accounts.by("material_surplus", *cell)

    def demand_and_surplus(scenario: str, buyer: str, material: str, period: str) -> float:
        demand = accounts.inputs.material_demand.get((buyer, material, period, scenario), 0)
        return demand + surplus.get((scenario, buyer, material, period), 0)

    sold = accounts.in_each_scenario(accounts.by("sales", *cell))
    accounts.ledger.at_most("material demand", accounts.typical_material, sold, demand_and_surplus)


def check(accounts: Accounts) -> None:
    _check_intake(accounts)
    _check_fitness(accounts)
    _check_output(accounts)
    _check_buyers(accounts)


def post(accounts: Accounts) -> None:
    inputs = accounts.inputs
    for (run, route, tire, period), tires in treated(accounts.plan).items():
        accounts.post("treatment", run, period, -tires * inputs.routes[route, tire, period].cost)
    for (run, material, period), tonnes in accounts.by("sales", "material", "period").items():
        terms = inputs.material_terms[material, period]
        accounts.post("material_sales", run, period, tonnes * terms.price, "material_price")
        accounts.post("recycling", run, period, -tonnes * terms.recycling_cost)
    share_lost = 1 - inputs.settings.surplus_price_share
    for (scenario, material, period), tonnes in accounts.by("material_surplus", "material", "period").items():
        lost = tonnes * share_lost * inputs.material_terms[material, period].price
        accounts.post("material_sales", scenario, period, -lost, "material_price")
    accounts.penalise("material_surplus", inputs.settings.material_surplus_penalty)
    accounts.penalise("recycler_stretch", inputs.settings.recycling_stretch_penalty)
