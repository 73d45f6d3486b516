"""Single sourcing: a town has one centre for each flow, and gets another only when a site opens or closes."""

from collections.abc import Iterator

from ...solved import is_open
from ..accounts import Accounts

Centres = dict[tuple[str, str, str], str]  # by flow, town and period


def _moves_without_a_change(accounts: Accounts, centres: Centres) -> Iterator[str]:
    plan, sites = accounts.plan, accounts.inputs.candidates
    for period, following in accounts.following.items():
        if any(is_open(plan, site, period) != is_open(plan, site, following) for site in sites):
            continue
        for flow, town in dict.fromkeys((flow, town) for flow, town, _ in centres):
            if centres.get((flow, town, period)) != centres.get((flow, town, following)):
                yield f"the {flow} zone of {town} changes in {following}, though no site opens or closes"


def check(accounts: Accounts) -> None:
    if accounts.inputs.settings.sourcing != "single":
        return
    ledger = accounts.ledger
    centres = {(flow, town, period): centre for flow, town, period, centre in accounts.result.zones}
    ledger.faults += _moves_without_a_change(accounts, centres)
    for flow, town, period, centre in accounts.result.aim.zones:
        if centres.get((flow, town, period), centre) != centre:
            ledger.faults.append(f"the {flow} zone of {town} in {period} is not {centre}, as was asked")

    for flow, column, size in (
        ("delivery", "customer", accounts.typical_new),
        ("collection", "source", accounts.typical_used),
    ):
        strays = {}
        for key, tires in accounts.by(flow, column, "centre", "period").items():
            _, town, centre, period = key
            if centres.get((flow, town, period)) != centre:
                strays[key] = tires
        ledger.at_most(f"single sourcing of {flow}", size, strays, lambda *_: 0)


def post(accounts: Accounts) -> None:
    """Zones cost nothing."""
