"""The dozen inputs that a board would question first."""

from collections.abc import Iterable, Iterator

from ...case.case import tables_of
from ...case.marks import assumed
from ...case.rows import records
from ...plan.plan import Plan
from ...plan.solved import plan_inputs, result_of, targets_of
from ...words import amount, count, multiplied_out, percent, period_word, short
from ..networks import goal_label

# The label of each amount of money, its table and column, and what it is paid for.
_PRICES = (
    ("Tire price", "tires", "price", "a tire"),
    ("Production cost", "tires", "production_cost", "a tire"),
    ("Delivery freight", "tires", "delivery_freight", "a tire and km"),
    ("Scheme fee", "tires", "scheme_fee", "a tire"),
    ("Material price", "materials", "price", "a tonne"),
    ("Opening a site", "facilities", "fixed_cost", ""),
    ("Closing a site", "facilities", "closing_cost", ""),
    ("Fine for a missed target", "obligations", "fine", "a tonne"),
)


def _money_range(values: Iterable[float], currency: str) -> str:
    ordered = sorted(values)
    low, high = amount(ordered[0], currency), amount(ordered[-1], currency)
    _, unit = multiplied_out(currency)
    return f"{low} {unit}" if low == high else f"{low} to {high} {unit}"


def _volumes(plan: Plan) -> Iterator[tuple[str, str]]:
    inputs = plan_inputs(plan)
    periods = len(inputs.periods)
    per_period = f"a {period_word(inputs.periods).lower()}"
    demand = sum(inputs.probability[scenario] * tires for (*_, scenario), tires in inputs.tire_demand.items())
    if demand:
        yield "Tire demand", f"{short(demand / periods)} {per_period}, in {count(len(inputs.customers), 'town')}"
    if inputs.used_nationwide:
        yield "Used tires", f"{short(inputs.used_nationwide / periods)} {per_period}"


def _prices(plan: Plan) -> Iterator[tuple[str, str]]:
    tables = tables_of(plan.case)
    guessed = {(value.table, value.column) for value in assumed(tables)}
    for label, table, column, basis in _PRICES:
        if values := [row[column] for row in records(tables, table) if row[column]]:
            text = f"{_money_range(values, plan.case.currency)} {basis}".strip()
            yield label, f"{text} (assumed)" if (table, column) in guessed else text


def _weights(plan: Plan) -> str:
    settings = plan_inputs(plan).settings
    weights = []
    for goal, target in targets_of(plan).items():
        weights.append(f"{goal_label(goal, settings).lower()} {percent(target.weight)}")
    return ", ".join(weights)


def key_inputs(plan: Plan) -> list[tuple[str, str]]:
    """A label and a value, or a range of them, for each that the case has."""
    found = [*_volumes(plan), *_prices(plan)]
    if carbon_price := plan_inputs(plan).settings.carbon_price:
        found.append(("Carbon price", f"{_money_range([carbon_price], plan.case.currency)} a tonne"))
    if result_of(plan).aim.objective == "goals" and targets_of(plan):
        found.append(("Weights of the goals", _weights(plan)))
    return found
