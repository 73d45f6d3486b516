"""Freight and handling."""

from collections import defaultdict

from ....terms import FLOWS
from ...measures.flows import lengths, towns_of
from ..accounts import Accounts


def check(accounts: Accounts) -> None:
    """They have no rules. That each lane exists is checked before any amount."""


def _rate_per_km(accounts: Accounts, flow: str, product: str, period: str) -> float:
    if flow == "sales":
        return accounts.inputs.material_terms[product, period].freight
    terms = accounts.inputs.tire_terms[product, period]
    if flow == "supply":
        return terms.supply_freight
    if flow == "delivery":
        return terms.delivery_freight
    if flow == "collection":
        return terms.pickup_freight
    return terms.return_freight


def _post_freight(accounts: Accounts, flow: str) -> None:
    km = lengths(accounts.plan, flow)
    tariffs = {lane: accounts.inputs.tariffs.get((flow, *towns_of(accounts.plan, flow, *lane))) for lane in km}
    freight: dict[tuple[str, str], float] = defaultdict(float)
    for run, start, end, product, period, amount in accounts.result.quantities[flow]:
        tariff = tariffs[start, end]
        if tariff is None:
            freight[run, period] += amount * km[start, end] * _rate_per_km(accounts, flow, product, period)
        elif flow == "sales":
            freight[run, period] += amount * tariff
        else:
            freight[run, period] += amount * accounts.tire_tonnes(product, period) * tariff
    for (run, period), cost in freight.items():
        accounts.post("freight", run, period, -cost, "freight")


def post(accounts: Accounts) -> None:
    for flow in FLOWS:
        _post_freight(accounts, flow)
    sites = accounts.inputs.facilities
    for quantity, column in (("production", "factory"), ("delivery", "centre")):
        for (run, site, period), tires in accounts.by(quantity, column, "period").items():
            accounts.post("handling", run, period, -tires * sites[site].forward_handling)
    for quantity, column in (("collection", "centre"), ("haul", "recycler")):
        for (run, site, tire, period), tires in accounts.by(quantity, column, "tire", "period").items():
            tonnes = tires * accounts.tire_tonnes(tire, period)
            accounts.post("handling", run, period, -tonnes * sites[site].return_handling)
