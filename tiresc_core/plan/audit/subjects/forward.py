"""New tires, from factory to customer."""

from ..accounts import Accounts


def _check_factories(accounts: Accounts) -> None:
    inputs, ledger, size = accounts.inputs, accounts.ledger, accounts.typical_new
    cell = ("factory", "tire", "period")
    made, stock = accounts.by("production", *cell), accounts.by("stock", *cell)
    stretch = accounts.by("factory_stretch", "factory", "tire")

    def stretched_capacity(scenario: str, factory: str, tire: str, period: str) -> float:
        return inputs.capacity.get((factory, tire, scenario), 0) + stretch.get((scenario, factory, tire), 0)

    def ceiling(run: str, factory: str, tire: str, period: str) -> float:
        return (1 + inputs.facilities[factory].stretch) * inputs.largest_capacity.get((factory, tire), 0)

    ledger.balance("factory balance", size, [made, accounts.carried_over(stock)], [accounts.by("supply", *cell), stock])
    ledger.at_most("factory capacity", size, accounts.in_each_scenario(made), stretched_capacity)
    ledger.at_most("factory ceiling", size, made, ceiling)


def _check_centres(accounts: Accounts) -> None:
    sites, ledger, size = accounts.inputs.facilities, accounts.ledger, accounts.typical_new
    cell = ("centre", "tire", "period")
    shipped = accounts.by("supply", "centre", "period")

    def capacity(run: str, centre: str, period: str) -> float:
        if sites[centre].role == "distribution":  # it always ships
            return sites[centre].forward_max
        return accounts.while_open(sites[centre].forward_max, centre, period)

    ledger.balance("forward balance", size, [accounts.by("supply", *cell)], [accounts.by("delivery", *cell)])
    ledger.at_most("forward capacity", size, shipped, capacity)
    minimums = accounts.minimums({name: site.forward_min for name, site in sites.items()})
    ledger.at_least("forward minimum", size, shipped, minimums)


def _check_customers(accounts: Accounts) -> None:
    demand: dict[tuple[str, ...], float] = {}
    for (customer, tire, period, scenario), tires in accounts.inputs.tire_demand.items():
        if scenario in accounts.scenarios:
            demand[scenario, customer, tire, period] = tires
    cell = ("customer", "tire", "period")
    backlog = accounts.by("backlog", *cell)
    delivered = accounts.in_each_scenario(accounts.by("delivery", *cell))
    due = [accounts.carried_over(backlog), demand, accounts.by("surplus", *cell)]
    accounts.ledger.balance("tire demand", accounts.typical_new, [backlog, delivered], due, flows=delivered)


def check(accounts: Accounts) -> None:
    _check_factories(accounts)
    _check_centres(accounts)
    _check_customers(accounts)


def post(accounts: Accounts) -> None:
    inputs = accounts.inputs
    terms, share_lost = inputs.tire_terms, 1 - inputs.settings.surplus_price_share
    for (run, tire, period), tires in accounts.by("production", "tire", "period").items():
        accounts.post("production", run, period, -tires * terms[tire, period].production_cost)
    for (run, tire, period), tires in accounts.by("stock", "tire", "period").items():
        accounts.post("holding", run, period, -tires * terms[tire, period].holding_cost)
    for (run, tire, period), tires in accounts.by("delivery", "tire", "period").items():
        accounts.post("tire_sales", run, period, tires * terms[tire, period].price, "tire_price")
    for (scenario, tire, period), tires in accounts.by("surplus", "tire", "period").items():
        accounts.post("tire_sales", scenario, period, -share_lost * tires * terms[tire, period].price, "tire_price")
    for (scenario, tire, period), tires in accounts.by("backlog", "tire", "period").items():
        now, later = terms[tire, period], terms[tire, accounts.following.get(period, period)]
        rise = (later.price - now.price) * inputs.factors[scenario].tire_price
        accounts.post("backorders", scenario, period, -tires * max(now.backorder_cost, share_lost * rise))
    accounts.penalise("surplus", inputs.settings.tire_surplus_penalty)
    accounts.penalise("factory_stretch", inputs.settings.factory_stretch_penalty)
