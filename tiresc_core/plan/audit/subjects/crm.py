"""Customers: the options that are on, β, how many used tires come back, and what the options cost."""

from collections import defaultdict
from collections.abc import Iterator

from ....statuses import OptionStatus
from ....terms import ALL
from ...measures.flows import lengths, total
from ...measures.response import influences, return_rate
from ..accounts import Accounts
from ..ledger import TOLERANCE


def _wrong_choices(accounts: Accounts) -> Iterator[str]:
    inputs, active, beta = accounts.inputs, accounts.result.active_options, accounts.result.beta
    for name, option in inputs.options.items():
        status = OptionStatus.ON if name in active else OptionStatus.OFF
        if option.status not in (OptionStatus.OPTIONAL, status):
            yield f"'{name}' is not {option.status}, as the case requires"
    if inputs.free_tire_option not in active:
        is_allowed = beta is None
    elif inputs.settings.choose_beta == "yes":
        is_allowed = beta in dict(inputs.beta_response)
    else:
        is_allowed = beta == inputs.settings.beta
    if not is_allowed:
        yield f"β cannot be {beta}"


def _check_willingness(accounts: Accounts) -> None:
    inputs = accounts.inputs
    km, half_return_km = lengths(accounts.plan, "collection"), inputs.settings.half_return_km
    asked: dict[tuple[str, ...], float] = defaultdict(float)  # the customers who must be willing for these to come
    for run, source, centre, tire, period, tires in accounts.result.quantities["collection"]:
        effort = 2 ** (km[source, centre] / half_return_km) if half_return_km else 1
        asked[run, source, tire, period] += tires * effort
    rate = return_rate(accounts.plan)

    def willing(run: str, source: str, tire: str, period: str) -> float:
        fewest = min(inputs.factors[scenario].used_tires for scenario in accounts.served_by(run))
        return inputs.used_tires.get((source, tire, period), 0) * fewest * rate

    accounts.ledger.at_most("willingness" if rate < 1 else "used-tire supply", accounts.typical_used, asked, willing)


def _satisfaction(accounts: Accounts) -> float:
    inputs, plan = accounts.inputs, accounts.plan
    if inputs.settings.satisfaction == "options":
        return sum(influences(plan)[option] for option in plan.active_options)
    if not inputs.used_nationwide:
        return 0.0
    return total(plan, "collection") / inputs.used_nationwide


def check(accounts: Accounts) -> None:
    accounts.ledger.faults += _wrong_choices(accounts)
    _check_willingness(accounts)
    accounts.values["satisfaction"] = _satisfaction(accounts)
    accounts.sizes["satisfaction"] = 1.0


def post(accounts: Accounts) -> None:
    inputs, beta = accounts.inputs, accounts.result.beta
    for name in accounts.result.active_options:
        accounts.post("crm_options", ALL, inputs.periods[0], -inputs.options[name].cost)
        for period in inputs.periods:
            accounts.post("crm_options", ALL, period, -inputs.options[name].running_cost)
    if beta:
        for (run, tire, period), tires in accounts.by("collection", "tire", "period").items():
            cost = tires / beta * inputs.tire_terms[tire, period].price
            accounts.post("free_tires", run, period, -cost, "tire_price")
        highest_price = max(terms.price for terms in inputs.tire_terms.values())
        accounts.noise["free_tires"] += TOLERANCE * accounts.typical_used * highest_price / beta
