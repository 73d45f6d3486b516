"""Collection: from the towns to the centres, and on to the plants."""

from ...measures.flows import carried, weight_of
from ..accounts import Accounts

_TYPICAL_KM = 100  # gives the distance a scale where next to nothing is collected


def check(accounts: Accounts) -> None:
    inputs, ledger, size = accounts.inputs, accounts.ledger, accounts.typical_used

    def used_nationwide(scenario: str, tire: str, period: str) -> float:
        return inputs.tire_terms[tire, period].used_nationwide * inputs.factors[scenario].used_tires

    def capacity(run: str, centre: str, period: str) -> float:
        return accounts.while_open(inputs.facilities[centre].return_max, centre, period)

    in_all = accounts.in_each_scenario(accounts.by("collection", "tire", "period"))
    ledger.at_most("nationwide limit", size, in_all, used_nationwide)
    cell = ("centre", "tire", "period")
    ledger.balance("return balance", size, [accounts.by("collection", *cell)], [accounts.by("haul", *cell)])
    collected = accounts.by("collection", "centre", "period")
    ledger.at_most("return capacity", size, collected, capacity)
    minimums = accounts.minimums({name: site.return_min for name, site in inputs.facilities.items()})
    ledger.at_least("return minimum", size, collected, minimums)

    distance = 0.0
    for (run, _, _), tire_km in carried(accounts.plan, "collection").items():
        distance += weight_of(accounts.plan, run) * tire_km
    accounts.values["distance"] = distance
    accounts.sizes["distance"] = distance + _TYPICAL_KM * size


def post(accounts: Accounts) -> None:
    for (run, tire, period), tires in accounts.by("collection", "tire", "period").items():
        accounts.post("pickup", run, period, -tires * accounts.inputs.tire_terms[tire, period].pickup_cost)
