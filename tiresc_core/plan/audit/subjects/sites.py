"""Which sites are open and when, the budgets and site limits, and what sites cost over time."""

from collections.abc import Iterator

from ....statuses import SiteStatus
from ....terms import ALL
from ...measures.rules import outside_site_limits, over_budget
from ...solved import is_open, open_periods
from ..accounts import Accounts


def _wrong_timing(accounts: Accounts, name: str) -> str | None:
    """What is impossible about a site's opening or closing."""
    site, result = accounts.inputs.facilities[name], accounts.result
    opens_in, closes_in = result.opens_in.get(name), result.closes_in.get(name)
    is_once = accounts.inputs.settings.investment == "once"
    if site.existing:
        is_kept = opens_in == site.earliest and closes_in is None
        is_closed = opens_in is None and closes_in is not None
        if not (is_kept or is_closed):
            return "exists, but is neither kept nor closed"
        if is_once and closes_in not in (None, site.earliest):
            return "closes late, though investment is once"
    elif closes_in is not None:
        return "closes, but is not an existing site"
    elif opens_in is not None and accounts.position[opens_in] < accounts.position[site.earliest]:
        return "opens before its earliest period"
    elif is_once and opens_in not in (None, site.earliest):
        return "opens late, though investment is once"
    return None


def _not_as_forced(accounts: Accounts, name: str) -> str | None:
    """The aim's timing overrides a site's status."""
    site, result = accounts.inputs.facilities[name], accounts.result
    if asked := dict(result.aim.opens).get(name):
        return None if result.opens_in.get(name) == asked else f"does not open in {asked}, as was asked"
    if asked := dict(result.aim.closes).get(name):
        return None if result.closes_in.get(name) == asked else f"does not close in {asked}, as was asked"
    required = {SiteStatus.OPEN: accounts.inputs.periods_of(name), SiteStatus.CLOSED: ()}
    if site.status in required and open_periods(accounts.plan, name) != required[site.status]:
        return f"is not {site.status}, as the case requires"
    return None


def _unmet_needs(accounts: Accounts) -> Iterator[str]:
    for name, site in accounts.inputs.facilities.items():
        if site.needs:
            for period in open_periods(accounts.plan, name):
                if not is_open(accounts.plan, site.needs, period):
                    yield f"'{name}' is open in {period} without '{site.needs}', which it needs"


def check(accounts: Accounts) -> None:
    ledger = accounts.ledger
    for name in accounts.inputs.candidates:
        if fault := _wrong_timing(accounts, name) or _not_as_forced(accounts, name):
            ledger.faults.append(f"'{name}' {fault}")
    if accounts.result.aim.lenient:
        return
    ledger.faults += _unmet_needs(accounts)
    for breach in (*over_budget(accounts.plan), *outside_site_limits(accounts.plan)):
        ledger.check(breach.rule, (breach.name, breach.period or ""), abs(breach.amount - breach.limit), 0)


def post(accounts: Accounts) -> None:
    for name in accounts.inputs.candidates:
        site, periods = accounts.inputs.facilities[name], open_periods(accounts.plan, name)
        for period in periods:
            accounts.post("running", ALL, period, -site.running_cost)
        if name in accounts.result.closes_in:
            accounts.post("closing", ALL, accounts.result.closes_in[name], -site.closing_cost)
        elif site.existing:
            accounts.post("residual_value", ALL, None, max(0, -site.closing_cost))
        elif periods:
            accounts.post("opening", ALL, periods[0], -site.fixed_cost)
            if site.life:
                accounts.post("residual_value", ALL, None, site.fixed_cost * max(0, 1 - len(periods) / site.life))
