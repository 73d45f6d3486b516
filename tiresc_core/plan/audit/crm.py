"""Customers: the options that are on, β, how many used tires come back, and what the options cost."""

from collections import defaultdict
from collections.abc import Iterator

from ...terms import ALL
from ..measures.flows import lengths, total
from ..measures.response import influences, return_rate
from .books import Books
from .ledger import TOLERANCE


def _choices(books: Books) -> Iterator[str]:
    d, on, beta = books.d, books.result.active_options, books.result.beta
    for name, option in d.options.items():
        if option.status != "optional" and (name in on) != (option.status == "on"):
            yield f"'{name}' is not {option.status}, as the case requires"
    allowed = [row[0] for row in d.beta_response] if d.settings.choose_beta == "yes" else [d.settings.beta]
    if beta not in (allowed if d.free_tire_option in on else [None]):
        yield f"β cannot be {beta}"


def _willingness(books: Books) -> None:
    d, km, half = books.d, lengths(books.plan, "collection"), books.d.settings.half_return_km
    asked: dict[tuple[str, ...], float] = defaultdict(float)
    for run, source, centre, tire, period, tires in books.result.quantities["collection"]:
        asked[run, source, tire, period] += tires * 2 ** (km[source, centre] / half) if half else tires
    # One set of operations must fit the scenario with the fewest used tires.
    factor = {run: min(d.factors[s].used_tires for s in books.served_by(run)) for run in books.runs}
    rate = return_rate(books.plan)
    books.ledger.at_most(
        "willingness" if rate < 1 else "used-tire supply",
        books.used,
        asked,
        lambda run, *key: d.used_tires.get(key, 0) * factor[run] * rate,
    )


def check(books: Books) -> None:
    d, plan = books.d, books.plan
    books.ledger.faults += _choices(books)
    _willingness(books)
    if d.settings.satisfaction == "options":
        satisfaction = sum(influence for name, influence in influences(plan).items() if name in plan.active_options)
    else:
        satisfaction = total(plan, "collection") / d.used_nationwide if d.used_nationwide else 0.0
    books.values["satisfaction"], books.sizes["satisfaction"] = satisfaction, 1.0


def post(books: Books) -> None:
    d, beta = books.d, books.result.beta
    for name in books.result.active_options:
        books.post("crm_options", ALL, d.periods[0], -d.options[name].cost)
        for period in d.periods:
            books.post("crm_options", ALL, period, -d.options[name].running_cost)
    if beta:
        for (run, tire, period), tires in books.by("collection", "tire", "period").items():
            books.post("free_tires", run, period, -tires * d.tire_terms[tire, period].price / beta, "tire_price")
        books.doubt["free_tires"] += TOLERANCE * books.used * max(t.price for t in d.tire_terms.values()) / beta
