"""The charts that a plan calls for, by the question that they answer. A subject that its case lacks has none."""

from collections.abc import Callable, Iterator
from functools import partial

from ...plan.measures import has_co2, has_existing, has_routes, has_timing, standings
from ...plan.plan import Plan
from ...plan.solved import plan_inputs
from ..style import Chart
from . import money, recovery
from .plan import capacity_chart, period_chart
from .sankey import sankeys
from .timeline import timeline_chart

PAYS = "Does it pay?"
IS_LEGAL = "Is it legal?"
CO2 = "CO₂"
FLOWS = "Flows"
CAPACITY = "Capacity"


def _pays(plan: Plan, today: Plan | None) -> Iterator[Chart]:
    inputs = plan_inputs(plan)
    if len(inputs.periods) > 1:
        yield money.cash_flow_chart(plan, today)
    if has_existing(plan) or (has_timing(plan) and plan.open_facilities):
        yield timeline_chart(plan, today.open_facilities if today else ())
    yield money.profit_waterfall(plan)
    if len(inputs.probability) > 1:
        yield money.scenario_profits(plan)


def _is_legal(plan: Plan, today: Plan | None) -> Iterator[Chart]:
    yield recovery.targets_chart(plan, today)
    yield recovery.routes_chart(plan)


def _co2(plan: Plan) -> Iterator[Chart]:
    yield recovery.co2_chart(plan)


def _flows(plan: Plan) -> Iterator[Chart]:
    yield from sankeys(plan)
    if has_routes(plan) and not standings(plan):  # with legal targets, the routes stand beside those
        yield recovery.routes_chart(plan)


def _capacity(plan: Plan) -> Iterator[Chart]:
    yield capacity_chart(plan)
    if plan_inputs(plan).customers:
        yield period_chart(plan)


def questions(plan: Plan, today: Plan | None) -> dict[str, Callable[[], Iterator[Chart]]]:
    """A chart is drawn only when it is asked for."""
    found: dict[str, Callable[[], Iterator[Chart]]] = {PAYS: partial(_pays, plan, today)}
    if standings(plan):
        found[IS_LEGAL] = partial(_is_legal, plan, today)
    if has_co2(plan):
        found[CO2] = partial(_co2, plan)
    found[FLOWS] = partial(_flows, plan)
    found[CAPACITY] = partial(_capacity, plan)
    return found
