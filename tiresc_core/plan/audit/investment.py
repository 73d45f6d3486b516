"""Which sites open and when, the budgets and site limits, and what sites cost over time."""

from collections.abc import Iterator

from ...terms import ALL
from ..measures.rules import outside_site_limits, over_budget
from .books import Books


def _timing(books: Books) -> Iterator[str]:
    d, opens_in, asked = books.d, books.result.opens_in, dict(books.result.aim.opens)
    for name in d.candidates:
        site, period = d.facilities[name], opens_in.get(name)
        if period is not None and books.position[period] < books.position[site.earliest]:
            yield f"'{name}' opens before its earliest period"
        elif name in asked:
            if period != asked[name]:
                yield f"'{name}' does not open in {asked[name]}, as was asked"
        elif site.status != "optional" and period != (site.earliest if site.status == "open" else None):
            yield f"'{name}' is not {site.status}, as the case requires"
        elif d.settings.investment == "once" and period not in (None, site.earliest):
            yield f"'{name}' opens late, though investment is once"


def check(books: Books) -> None:
    books.ledger.faults += _timing(books)
    if not books.result.aim.lenient:
        for breach in (*over_budget(books.plan), *outside_site_limits(books.plan)):
            books.ledger.check(breach.rule, (breach.name, breach.period or ""), abs(breach.amount - breach.limit), 0)


def post(books: Books) -> None:
    for name, first in books.result.opens_in.items():
        site, periods = books.d.facilities[name], books.d.periods[books.position[first] :]
        books.post("opening", ALL, first, -site.fixed_cost)
        for period in periods:
            books.post("running", ALL, period, -site.running_cost)
        if site.life:
            books.post("residual_value", ALL, None, site.fixed_cost * max(0, 1 - len(periods) / site.life))
