"""Each line of profit, defined once for the objective and the report (1–6)."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any

from ..case.inputs import Inputs
from ..terms import ALL
from .variables import Expression, Model, weighted

# A line yields its scenario (or ALL), the money that one unit brings in, and the variable.
Terms = Iterator[tuple[str, float, Any]]
ByScenario = dict[str, Expression]  # a scenario's amount is its own entry plus the entry for ALL


def tire_sales(m: Model, d: Inputs) -> Terms:
    for (o, _, _, tire, period), delivered in m.delivery.items():
        yield o, d.tire_terms[tire, period].price, delivered
    for (scenario, _, tire, period), surplus in m.surplus.items():
        yield scenario, -(1 - d.settings["surplus_price_share"]) * d.tire_terms[tire, period].price, surplus


def material_sales(m: Model, d: Inputs) -> Terms:
    for (o, _, _, material, period), sold in m.sales.items():
        yield o, d.material_terms[material, period].price, sold
    for (scenario, _, material, period), surplus in m.material_surplus.items():
        yield scenario, -(1 - d.settings["surplus_price_share"]) * d.material_terms[material, period].price, surplus


def production(m: Model, d: Inputs) -> Terms:
    for (o, _, tire, period), made in m.production.items():
        yield o, -d.tire_terms[tire, period].production_cost, made


def recycling(m: Model, d: Inputs) -> Terms:
    for (o, _, _, material, period), sold in m.sales.items():
        yield o, -d.material_terms[material, period].recycling_cost, sold


def freight(m: Model, d: Inputs) -> Terms:
    """Collection is free: customers bring their tires."""
    km = cache(d.km)
    at = {name: site.place for name, site in d.facilities.items()}
    for (o, factory, centre, tire, period), supplied in m.supply.items():
        yield o, -km(at[factory], at[centre]) * d.tire_terms[tire, period].supply_freight, supplied
    for (o, centre, customer, tire, period), delivered in m.delivery.items():
        yield o, -km(at[centre], customer) * d.tire_terms[tire, period].delivery_freight, delivered
    for (o, centre, recycler, tire, period), hauled in m.haul.items():
        yield o, -km(at[centre], at[recycler]) * d.tire_terms[tire, period].return_freight, hauled
    for (o, recycler, buyer, material, period), sold in m.sales.items():
        yield o, -km(at[recycler], buyer) * d.material_terms[material, period].freight, sold


def opening(m: Model, d: Inputs) -> Terms:
    for name, is_open in m.open.items():
        yield ALL, -d.facilities[name].fixed_cost, is_open


def holding(m: Model, d: Inputs) -> Terms:
    for (o, _, tire, period), kept in m.stock.items():
        yield o, -d.tire_terms[tire, period].holding_cost, kept


def backorders(m: Model, d: Inputs) -> Terms:
    """A backlog costs at least what waiting for the next period's price would gain, so that lateness never pays."""
    following = dict(zip(d.periods, d.periods[1:], strict=False))
    for (scenario, _, tire, period), owed in m.backlog.items():
        now, later = d.tire_terms[tire, period], d.tire_terms[tire, following.get(period, period)]
        gain = (1 - d.settings["surplus_price_share"]) * (later.price - now.price)
        yield scenario, -max(now.backorder_cost, gain), owed


def crm_options(m: Model, d: Inputs) -> Terms:
    for name, is_on in m.on.items():
        yield ALL, -d.options[name].cost, is_on


def _returns_at_new_price(m: Model, d: Inputs) -> Terms:
    if d.free_tire_option is not None:
        for (o, tire, period), rewarded in m.rewarded.items():
            yield o, -d.tire_terms[tire, period].price, rewarded


def _penalties(m: Model, d: Inputs) -> Terms:
    for slack, setting in (
        (m.surplus, "tire_surplus_penalty"),
        (m.material_surplus, "material_surplus_penalty"),
        (m.factory_stretch, "factory_stretch_penalty"),
        (m.recycler_stretch, "recycling_stretch_penalty"),
    ):
        for (scenario, *_), amount in slack.items():
            yield scenario, d.settings[setting], amount


def _by_scenario(terms: Terms) -> ByScenario:
    grouped = defaultdict(list)
    for scenario, coefficient, variable in terms:
        grouped[scenario].append((coefficient, variable))
    return {scenario: weighted(pairs) for scenario, pairs in grouped.items()}


def profit_lines(m: Model, d: Inputs) -> dict[str, ByScenario]:
    """Income is positive and cost negative. β is a parameter, so that it can change without a rebuild."""
    plain = (tire_sales, material_sales, production, recycling, freight, opening, holding, backorders, crm_options)
    free_tires = {scenario: value / m.beta for scenario, value in _by_scenario(_returns_at_new_price(m, d)).items()}
    return {line.__name__: _by_scenario(line(m, d)) for line in plain} | {"free_tires": free_tires}


def penalties(m: Model, d: Inputs) -> ByScenario:
    """W1–W4. They steer the plan and are not cash."""
    return _by_scenario(_penalties(m, d))
