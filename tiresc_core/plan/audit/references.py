"""What must hold before any amount can be checked: a plan names only what its case has, and uses only real lanes."""

import math
from collections.abc import Iterator

from ...case.inputs import Inputs
from ...terms import ALL, FLOWS, PROFIT_LINES, QUANTITIES
from ..measures.flows import lengths, towns_of
from ..measures.routes import treated
from ..solved import Solved, plan_inputs, result_of

_PER_SCENARIO = ("backlog", "surplus", "material_surplus", "factory_stretch", "recycler_stretch")
_HALVINGS = 7  # beyond this many times half_return_km, nobody comes


def _allowed_names(inputs: Inputs, quantity: str) -> dict[str, tuple[str, ...]]:
    """For each column that a quantity can have."""
    is_per_scenario = quantity in _PER_SCENARIO or inputs.is_adaptive
    role_of_its_own = "warehouse" if quantity in ("supply", "delivery") else "collection"
    return {
        "scenario": tuple(inputs.probability) if is_per_scenario else (ALL,),
        "factory": inputs.sites("factory"),
        "centre": inputs.sites("distribution", "hybrid", role_of_its_own),
        "recycler": inputs.sites("recycling"),
        "customer": inputs.customers,
        "source": inputs.sources,
        "buyer": inputs.buyers,
        "tire": inputs.tires,
        "material": inputs.materials,
        "period": inputs.periods,
    }


def _in_quantities(plan: Solved) -> Iterator[str]:
    for quantity, columns in QUANTITIES.items():
        rows = result_of(plan).quantities[quantity]
        allowed = _allowed_names(plan_inputs(plan), quantity)
        for position, column in enumerate(columns):
            named = {row[position] for row in rows}
            for name in named.difference(allowed[column]):
                yield f"{quantity} has no {column} '{name}'"
        if not all(0 <= row[-1] < math.inf for row in rows):
            yield f"{quantity} has an amount that is negative or not finite"


def _in_decisions(plan: Solved) -> Iterator[str]:
    inputs, result = plan_inputs(plan), result_of(plan)
    unknown_sites = {*result.open_facilities, *result.closes_in}.difference(inputs.candidates)
    unknown_options = set(result.active_options).difference(inputs.options)
    for name in unknown_sites | unknown_options:
        yield f"'{name}' is not a decision of the case"
    for name in set(result.open_facilities).symmetric_difference(result.opens_in):
        yield f"'{name}' is open without a first period, or the reverse"
    periods = {*result.opens_in.values(), *result.closes_in.values(), *(period for _, _, period, _ in result.zones)}
    for period in periods.difference(inputs.periods):
        yield f"the case has no period '{period}'"
    for line in set(result.profit_lines).difference(PROFIT_LINES):
        yield f"'{line}' is not a line of profit"


def _in_lanes(plan: Solved) -> Iterator[str]:
    inputs = plan_inputs(plan)
    settings = inputs.settings
    reach = min(settings.max_return_km or math.inf, _HALVINGS * (settings.half_return_km or math.inf))
    for flow in FLOWS:
        for (start, end), km in lengths(plan, flow).items():
            if not inputs.has_lane(*towns_of(plan, flow, start, end)):
                yield f"{flow} has no lane from {start} to {end}"
            elif flow == "collection" and km > reach * (1 + 1e-12):
                yield f"{start} is out of reach of {end}"
    treatments = {(route, tire, period) for _, route, tire, period in treated(plan)}
    for route, tire, period in treatments.difference(inputs.routes):
        yield f"the route {route} does not take {tire} in {period}"


def bad_references(plan: Solved) -> list[str]:
    unknown_names = [*_in_quantities(plan), *_in_decisions(plan)]
    return unknown_names or list(_in_lanes(plan))  # a lane can be looked up only between known names
