"""New tires, from factory to customer."""

from ..measures.flows import carried
from .books import Books


def check(books: Books) -> None:
    d, by, ledger, site, size = books.d, books.by, books.ledger, books.d.facilities, books.new
    made, stock = by("production", "factory", "tire", "period"), by("stock", "factory", "tire", "period")
    supplied = by("supply", "factory", "tire", "period")
    ledger.balance("factory balance", size, [made, books.next_period(stock)], [supplied, stock])
    stretch = by("factory_stretch", "factory", "tire")
    ledger.at_most(
        "factory capacity",
        size,
        books.in_each_scenario(made),
        lambda s, factory, tire, _: d.capacity.get((factory, tire, s), 0) + stretch.get((s, factory, tire), 0),
    )
    ledger.at_most(
        "factory ceiling",
        size,
        made,
        lambda _, factory, tire, __: (1 + site[factory].stretch) * d.largest_capacity.get((factory, tire), 0),
    )

    lane = ("centre", "tire", "period")
    ledger.balance("forward balance", size, [by("supply", *lane)], [by("delivery", *lane)])
    shipped = by("supply", "centre", "period")
    ledger.at_most(
        "forward capacity",
        size,
        shipped,
        lambda _, c, period: site[c].forward_max * (site[c].role == "distribution" or books.is_open(c, period)),
    )
    ledger.at_least("forward minimum", size, shipped, books.while_open(lambda c: site[c].forward_min, "hybrid"))

    cell = ("customer", "tire", "period")
    demand = {(key[-1], *key[:-1]): amount for key, amount in d.tire_demand.items() if key[-1] in d.probability}
    owed, delivered = by("backlog", *cell), books.in_each_scenario(by("delivery", *cell))
    due = [books.next_period(owed), demand, by("surplus", *cell)]
    ledger.balance("tire demand", size, [owed, delivered], due, flows=delivered)


def post(books: Books) -> None:
    d, terms, lost = books.d, books.d.tire_terms, 1 - books.d.settings.surplus_price_share
    for line, quantity, column, share, factor in (
        ("production", "production", "production_cost", -1, None),
        ("holding", "stock", "holding_cost", -1, None),
        ("tire_sales", "delivery", "price", 1, "tire_price"),
        ("tire_sales", "surplus", "price", -lost, "tire_price"),
    ):
        for (run, tire, period), tires in books.by(quantity, "tire", "period").items():
            books.post(line, run, period, share * tires * getattr(terms[tire, period], column), factor)
    for kind in ("supply", "delivery"):
        for (run, tire, period), tire_km in carried(books.plan, kind).items():
            books.post("freight", run, period, -tire_km * getattr(terms[tire, period], f"{kind}_freight"), "freight")
    for (scenario, tire, period), tires in books.by("backlog", "tire", "period").items():
        following = d.periods[min(books.position[period] + 1, books.end - 1)]
        rise = (terms[tire, following].price - terms[tire, period].price) * d.factors[scenario].tire_price
        books.post("backorders", scenario, period, -tires * max(terms[tire, period].backorder_cost, lost * rise))
    books.penalise("surplus", "tire_surplus_penalty")
    books.penalise("factory_stretch", "factory_stretch_penalty")
