"""Recovery routes: what a plant takes in, which tires are fit for it, and what treatment costs."""

import math
from collections import defaultdict

from ..measures.routes import treated
from ..measures.sites import intake
from .books import Books


def _intake(books: Books) -> None:
    site, tonnes, size = books.d.facilities, intake(books.plan), books.tire_tonnes
    most = {name: math.inf if plant.intake_max is None else plant.intake_max for name, plant in site.items()}
    books.ledger.at_most("intake", size, tonnes, lambda _, plant, __: most[plant])
    books.ledger.at_least("intake minimum", size, tonnes, books.while_open(lambda r: site[r].intake_min, "recycling"))


def _fitness(books: Books) -> None:
    d, collected = books.d, books.by("collection", "centre", "tire", "period")
    sent: dict[tuple[str, ...], float] = defaultdict(float)
    reused: dict[tuple[str, ...], float] = defaultdict(float)
    for run, centre, plant, tire, period, tires in books.result.quantities["haul"]:
        route = d.facilities[plant].route
        sent[route, run, centre, tire, period] += tires
        if d.routes[route, tire, period].counts_as == "reuse":
            reused[run, centre, tire, period] += tires
    casings: dict[tuple[str, ...], float] = defaultdict(float)
    for (_, tire, period), terms in d.routes.items():
        if terms.counts_as == "reuse":
            casings[tire, period] = max(casings[tire, period], terms.max_share)
    books.ledger.at_most(
        "fit for the route",
        books.used,
        sent,
        lambda route, *key: d.routes[route, *key[2:]].max_share * collected.get(key, 0),
    )
    books.ledger.at_most("good casings", books.used, reused, lambda *key: casings[key[2:]] * collected.get(key, 0))


def check(books: Books) -> None:
    _intake(books)
    _fitness(books)


def post(books: Books) -> None:
    for (run, route, tire, period), tires in treated(books.plan).items():
        books.post("treatment", run, period, -tires * books.d.routes[route, tire, period].cost)
