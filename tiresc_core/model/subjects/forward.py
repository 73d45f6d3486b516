"""The forward chain: factory → warehouse, distribution or hybrid centre → customer.

Numbers in brackets are the paper's equations.
"""

from collections.abc import Iterable
from itertools import pairwise, product

from ...case.inputs import Inputs
from ..algebra import Account, Cause, Key, Limit, Rows, Subject, Terms, rule, scenario_factor, tightest, total
from ..declarations import Assumption, Role, RuleKind
from ..parts import Design, Operations
from ..plants import ceiling


def always_ships(inputs: Inputs, centre: str) -> bool:
    """A distribution centre does: its `open` only converts it to take returns."""
    return inputs.facilities[centre].role == "distribution"


def shipping_periods(model: Design | Operations, inputs: Inputs, centre: str) -> Iterable[str]:
    return inputs.periods if always_ships(inputs, centre) else model.stages[centre]


def orders(model: Operations, inputs: Inputs, scenario: str, customer: str, tire: str, period: str) -> float:
    """Demand, as far as any plan could meet it."""
    return min(inputs.tire_demand.get((customer, tire, period, scenario), 0), model.bounds.deliverable[tire])


def _certain_backlog(model: Operations, inputs: Inputs) -> dict[Key, float]:
    """The demand that no plan can meet. It may be huge, so it is kept out of the rows."""
    backlog = {}
    for scenario, customer, tire in product(model.scenarios, inputs.customers, inputs.tires):
        owed = 0.0
        for period in inputs.periods:
            demand = inputs.tire_demand.get((customer, tire, period, scenario), 0)
            owed += demand - orders(model, inputs, scenario, customer, tire, period)
            if owed:
                backlog[scenario, customer, tire, period] = owed
    return backlog


def _variables(model: Operations, inputs: Inputs) -> None:
    factories, tires, periods = inputs.sites("factory"), inputs.tires, inputs.periods
    model.add("production", "factory tire period", product(factories, tires, periods), "new")
    model.add("stock", "factory tire period", product(factories, tires, periods), "new")

    cells = {centre: list(product(tires, shipping_periods(model, inputs, centre))) for centre in model.lanes.shippers}
    supply = [(factory, centre, *cell) for factory, centre in model.lanes.supply for cell in cells[centre]]
    model.add("supply", "factory centre tire period", supply, "new", role=Role.SHIPMENT)
    delivery = [(centre, customer, *cell) for centre, customer in model.lanes.delivery for cell in cells[centre]]
    model.add("delivery", "centre customer tire period", delivery, "new", role=Role.TOWN_LANE)

    # Where several scenarios share the deliveries, their sum is a variable, so that each lane is in one row.
    customer_cells = list(product(inputs.customers, tires, periods))
    model.add("delivered", "customer tire period", customer_cells if len(model.scenarios) > 1 else (), "new")

    in_each_scenario = [(scenario, *cell) for scenario in model.scenarios for cell in customer_cells]
    model.add("backlog", "scenario customer tire period", in_each_scenario, "new")
    model.add("surplus", "scenario customer tire period", in_each_scenario, "new")
    model.add("factory_stretch", "scenario factory tire", product(model.scenarios, factories, tires), "new")
    model.certain["backlog"] = _certain_backlog(model, inputs)


@rule("factory", "tire", "period")
def factory_balance(model: Operations, inputs: Inputs) -> Rows:
    """What is made or was in stock is supplied or kept (13)."""
    supplied = model.by("supply", "factory", "tire", "period")
    for key, made in model.production.items():
        factory, tire, period = key
        available = [made]
        if period in model.previous:
            available.append(model.stock[factory, tire, model.previous[period]])
        yield key, total(available) == total([*supplied[key], model.stock[key]])


@rule("scenario", "factory", "tire", "period")
def factory_capacity(model: Operations, inputs: Inputs) -> Rows:
    """Production above a scenario's capacity is stretch (24, 57)."""
    for (scenario, factory, tire), stretch in model.factory_stretch.items():
        capacity = inputs.capacity.get((factory, tire, scenario), 0)
        can_bind = capacity < min(ceiling(inputs, factory, tire), model.bounds.makeable)
        if can_bind:
            for period in inputs.periods:
                yield (scenario, factory, tire, period), model.production[factory, tire, period] - stretch <= capacity


@rule("factory", "tire", "period")
def factory_ceiling(model: Operations, inputs: Inputs) -> Rows:
    """Stretch has an end."""
    for (factory, tire, period), made in model.production.items():
        most = min(ceiling(inputs, factory, tire), model.bounds.makeable)
        yield (factory, tire, period), made <= most, Cause.FACTORY_CAPACITY


@rule("centre", "tire", "period")
def forward_balance(model: Operations, inputs: Inputs) -> Rows:
    """A centre delivers what it is supplied (18, 20)."""
    supplied = model.by("supply", "centre", "tire", "period")
    delivered = model.by("delivery", "centre", "tire", "period")
    for key in supplied | delivered:
        yield key, total(supplied[key]) == total(delivered[key])


@rule("centre", "period")
def forward_capacity(model: Operations, inputs: Inputs) -> Rows:
    """A centre ships no more than its maximum, and a closed warehouse or hybrid nothing (28, 32)."""
    for (centre, period), supplied in model.by("supply", "centre", "period").items():
        most = tightest(
            Limit(inputs.facilities[centre].forward_max, Cause.SITE_CAPACITY),
            Limit(model.bounds.shippable, Cause.FACTORY_CAPACITY),
        )
        is_running = 1 if always_ships(inputs, centre) else model.is_open(centre, period)
        yield (centre, period), total(supplied) <= most.amount * is_running, most.cause


@rule("centre", "period", kind=RuleKind.WAIVABLE)
def forward_minimum(model: Operations, inputs: Inputs) -> Rows:
    """An open warehouse or hybrid ships at least its minimum (29)."""
    supplied = model.by("supply", "centre", "period")
    for centre in model.lanes.shippers:
        if least := inputs.facilities[centre].forward_min:
            for period in model.stages[centre]:
                yield (centre, period), least * model.is_open(centre, period) - total(supplied[centre, period]) <= 0


@rule("customer", "tire", "period")
def deliveries(model: Operations, inputs: Inputs) -> Rows:
    """What a customer gets from all centres."""
    lanes = model.by("delivery", "customer", "tire", "period")
    for key, delivered in model.delivered.items():
        yield key, total(lanes[key]) == delivered


@rule("scenario", "customer", "tire", "period")
def tire_demand(model: Operations, inputs: Inputs) -> Rows:
    """Demand not met is backlog and carries over; delivery beyond it is surplus (14, 55)."""
    has_sums = len(model.delivered) > 0
    delivered = model.by("delivered" if has_sums else "delivery", "customer", "tire", "period")
    backlog, surplus = model.backlog, model.surplus
    for key, still_owed in backlog.items():
        scenario, customer, tire, period = key
        due = [orders(model, inputs, *key)]
        if period in model.previous:
            due.append(backlog[scenario, customer, tire, model.previous[period]])
        yield key, total([*delivered[customer, tire, period], still_owed]) == total([surplus[key], *due])


def _tire_sales(model: Operations, inputs: Inputs) -> Terms:
    for (_, _, tire, period), delivered in model.delivery.items():
        yield model.run, period, inputs.tire_terms[tire, period].price, delivered
    share_lost = 1 - inputs.settings.surplus_price_share
    for (scenario, _, tire, period), surplus in model.surplus.items():
        yield scenario, period, -share_lost * inputs.tire_terms[tire, period].price, surplus


def _production(model: Operations, inputs: Inputs) -> Terms:
    for (_, tire, period), made in model.production.items():
        yield model.run, period, -inputs.tire_terms[tire, period].production_cost, made


def _holding(model: Operations, inputs: Inputs) -> Terms:
    for (_, tire, period), kept in model.stock.items():
        yield model.run, period, -inputs.tire_terms[tire, period].holding_cost, kept


def _backorders(model: Operations, inputs: Inputs) -> Terms:
    """A backlog costs at least what waiting for the next period's price would gain, so that lateness never pays."""
    following = dict(pairwise(inputs.periods))
    share_lost = 1 - inputs.settings.surplus_price_share
    cost = {}
    for (tire, period), terms in inputs.tire_terms.items():
        next_price = inputs.tire_terms[tire, following.get(period, period)].price
        for scenario in model.scenarios:
            rise = (next_price - terms.price) * inputs.factors[scenario].tire_price
            cost[scenario, tire, period] = max(terms.backorder_cost, share_lost * rise)
    for (scenario, _, tire, period), owed in model.backlog.items():
        yield scenario, period, -cost[scenario, tire, period], owed
    for (scenario, _, tire, period), tires in model.certain["backlog"].items():
        yield scenario, period, -cost[scenario, tire, period] * tires, None


def _penalties(model: Operations, inputs: Inputs) -> Terms:
    """W1 and W3. They steer the plan and are not cash, so their period does not matter."""
    for (scenario, *_), surplus in model.surplus.items():
        yield scenario, inputs.periods[0], inputs.settings.tire_surplus_penalty, surplus
    for (scenario, *_), stretch in model.factory_stretch.items():
        yield scenario, inputs.periods[0], inputs.settings.factory_stretch_penalty, stretch


OPERATIONS = Subject(
    variables=_variables,
    rules=(
        factory_balance,
        factory_capacity,
        factory_ceiling,
        forward_balance,
        forward_capacity,
        forward_minimum,
        deliveries,
        tire_demand,
    ),
    accounts=(
        Account("tire_sales", _tire_sales, scenario_factor("tire_price")),
        Account("production", _production),
        Account("holding", _holding),
        Account("backorders", _backorders),
        Account("penalties", _penalties),
    ),
    keeps=Assumption.ALL,
)
