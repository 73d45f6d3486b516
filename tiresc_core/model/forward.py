"""The forward chain: factory → distribution or hybrid centre → customer. Numbers are the paper's equations."""

from collections.abc import Iterable
from itertools import accumulate, product

from ..case.inputs import Inputs
from .algebra import Account, Rows, Subject, Terms, rule, scenario_factor, total
from .parts import Operations
from .volumes import ceiling


def _shipping(m: Operations, d: Inputs, centre: str) -> Iterable[str]:
    """The periods in which a centre can ship. A distribution centre always does."""
    return m.stages[centre] if d.facilities[centre].role == "hybrid" else d.periods


def orders(m: Operations, d: Inputs, scenario: str, customer: str, tire: str, period: str) -> float:
    """Demand, as far as any plan could meet it."""
    return min(d.tire_demand.get((customer, tire, period, scenario), 0), m.most.deliverable[tire])


def _variables(m: Operations, d: Inputs) -> None:
    cells = {centre: list(product(d.tires, _shipping(m, d, centre))) for centre in m.lanes.shippers}
    made = list(product(d.sites("factory"), d.tires, d.periods))
    owed = list(product(m.scenarios, d.customers, d.tires, d.periods))
    m.add("production", "factory tire period", made, "new")
    m.add("stock", "factory tire period", made, "new")
    m.add("supply", "factory centre tire period", (lane + c for lane in m.lanes.supply for c in cells[lane[1]]), "new")
    lanes = m.lanes.delivery
    m.add("delivery", "centre customer tire period", (lane + c for lane in lanes for c in cells[lane[0]]), "new")
    # Where several scenarios share the deliveries, their sum is a variable, so that each lane is in one row.
    shared = product(d.customers, d.tires, d.periods) if len(m.scenarios) > 1 else ()
    m.add("delivered", "customer tire period", shared, "new")
    m.add("backlog", "scenario customer tire period", owed, "new")
    m.add("surplus", "scenario customer tire period", owed, "new")
    m.add("factory_stretch", "scenario factory tire", product(m.scenarios, d.sites("factory"), d.tires), "new")
    m.certain["backlog"] = {}
    for key in product(m.scenarios, d.customers, d.tires):
        beyond = (d.tire_demand.get((*key[1:], t, key[0]), 0) - orders(m, d, *key, t) for t in d.periods)
        m.certain["backlog"] |= {(*key, t): n for t, n in zip(d.periods, accumulate(beyond), strict=True) if n}


@rule("factory", "tire", "period")
def factory_balance(m: Operations, d: Inputs) -> Rows:
    """What is made or was in stock is supplied or kept (13)."""
    supplied = m.by("supply", "factory", "tire", "period")
    for key, made in m.production.items():
        before = [m.stock[*key[:2], m.previous[key[2]]]] if key[2] in m.previous else []
        yield key, total([made, *before]) == total([*supplied[key], m.stock[key]])


@rule("scenario", "factory", "tire", "period")
def factory_capacity(m: Operations, d: Inputs) -> Rows:
    """Production above a scenario's capacity is stretch (24, 57)."""
    for scenario, ((factory, tire, period), made) in product(m.scenarios, m.production.items()):
        capacity = d.capacity.get((factory, tire, scenario), 0)
        if capacity < min(ceiling(d, factory, tire), m.most.makeable):
            yield (scenario, factory, tire, period), made - m.factory_stretch[scenario, factory, tire] <= capacity


@rule("factory", "tire", "period")
def factory_ceiling(m: Operations, d: Inputs) -> Rows:
    """Stretch has an end."""
    for key, made in m.production.items():
        yield key, made <= min(ceiling(d, *key[:2]), m.most.makeable)


@rule("centre", "tire", "period")
def forward_balance(m: Operations, d: Inputs) -> Rows:
    """A centre delivers what it is supplied (18, 20)."""
    supplied, delivered = (m.by(name, "centre", "tire", "period") for name in ("supply", "delivery"))
    for key in dict.fromkeys((*supplied, *delivered)):
        yield key, total(supplied[key]) == total(delivered[key])


@rule("centre", "period")
def forward_capacity(m: Operations, d: Inputs) -> Rows:
    """A centre ships no more than its maximum, and a closed hybrid nothing (28, 32)."""
    for (centre, period), supplied in m.by("supply", "centre", "period").items():
        most = min(d.facilities[centre].forward_max, m.most.shippable)
        running = m.is_open(centre, period) if d.facilities[centre].role == "hybrid" else 1
        yield (centre, period), total(supplied) <= most * running


@rule("centre", "period")
def forward_minimum(m: Operations, d: Inputs) -> Rows:
    """An open hybrid ships at least its minimum (29)."""
    supplied = m.by("supply", "centre", "period")
    for centre in d.sites("hybrid"):
        for period in m.stages[centre] if (least := d.facilities[centre].forward_min) else ():
            yield (centre, period), least * m.is_open(centre, period) - total(supplied[centre, period]) <= 0


@rule("customer", "tire", "period")
def deliveries(m: Operations, d: Inputs) -> Rows:
    """What a customer gets from all centres."""
    lanes = m.by("delivery", "customer", "tire", "period")
    for key, delivered in m.delivered.items():
        yield key, total(lanes[key]) == delivered


@rule("scenario", "customer", "tire", "period")
def tire_demand(m: Operations, d: Inputs) -> Rows:
    """Demand not met is backlog and carries over; delivery beyond it is surplus (14, 55)."""
    delivered = m.by("delivered" if len(m.delivered) else "delivery", "customer", "tire", "period")
    backlog, surplus = m.backlog, m.surplus
    for key, owed in backlog.items():
        before = [backlog[*key[:3], m.previous[key[3]]]] if key[3] in m.previous else []
        yield key, total([*delivered[key[1:]], owed]) == total([surplus[key], *before, orders(m, d, *key)])


def _tire_sales(m: Operations, d: Inputs) -> Terms:
    for (_, _, tire, period), delivered in m.delivery.items():
        yield m.run, period, d.tire_terms[tire, period].price, delivered
    lost = 1 - d.settings.surplus_price_share
    for (scenario, _, tire, period), surplus in m.surplus.items():
        yield scenario, period, -lost * d.tire_terms[tire, period].price, surplus


def _production(m: Operations, d: Inputs) -> Terms:
    for (_, tire, period), made in m.production.items():
        yield m.run, period, -d.tire_terms[tire, period].production_cost, made


def _freight(m: Operations, d: Inputs) -> Terms:
    for (factory, centre, tire, period), supplied in m.supply.items():
        yield m.run, period, -m.lanes.supply[factory, centre] * d.tire_terms[tire, period].supply_freight, supplied
    for (centre, customer, tire, period), delivered in m.delivery.items():
        rate = d.tire_terms[tire, period].delivery_freight
        yield m.run, period, -m.lanes.delivery[centre, customer] * rate, delivered


def _holding(m: Operations, d: Inputs) -> Terms:
    for (_, tire, period), kept in m.stock.items():
        yield m.run, period, -d.tire_terms[tire, period].holding_cost, kept


def _backorders(m: Operations, d: Inputs) -> Terms:
    """A backlog costs at least what waiting for the next period's price would gain, so that lateness never pays."""
    following, costs = dict(zip(d.periods, d.periods[1:], strict=False)), {}
    for scenario, ((tire, period), now) in product(m.scenarios, d.tire_terms.items()):
        rise = (d.tire_terms[tire, following.get(period, period)].price - now.price) * d.factors[scenario].tire_price
        costs[scenario, tire, period] = max(now.backorder_cost, (1 - d.settings.surplus_price_share) * rise)
    for (scenario, _, tire, period), owed in m.backlog.items():
        yield scenario, period, -costs[scenario, tire, period], owed
    for (scenario, _, tire, period), amount in m.certain["backlog"].items():
        yield scenario, period, -costs[scenario, tire, period] * amount, None


def _penalties(m: Operations, d: Inputs) -> Terms:
    """W1 and W3. They steer the plan and are not cash."""
    for slack, setting in ((m.surplus, "tire_surplus_penalty"), (m.factory_stretch, "factory_stretch_penalty")):
        yield from ((key[0], d.periods[0], d.settings.by_name()[setting], amount) for key, amount in slack.items())


OPERATIONS = Subject(
    _variables,
    (
        factory_balance,
        factory_capacity,
        factory_ceiling,
        forward_balance,
        forward_capacity,
        forward_minimum,
        deliveries,
        tire_demand,
    ),
    (
        Account("tire_sales", _tire_sales, scenario_factor("tire_price")),
        Account("production", _production),
        Account("freight", _freight, scenario_factor("freight")),
        Account("holding", _holding),
        Account("backorders", _backorders),
        Account("penalties", _penalties),
    ),
)
