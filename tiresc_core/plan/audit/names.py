"""What must hold before any amount can be checked: a plan names only what its case has, and uses only real lanes."""

import math
from collections.abc import Iterator

from ...terms import ALL, FLOWS, PROFIT_LINES, QUANTITIES
from ..measures.flows import lengths, towns_of
from ..measures.routes import treated
from ..solved import Solved, plan_inputs, result_of


def _quantities(plan: Solved) -> Iterator[str]:
    d = plan_inputs(plan)
    scenarios = tuple(d.probability)
    members = {
        "factory": d.sites("factory"),
        "recycler": d.sites("recycling"),
        "customer": d.customers,
        "source": d.sources,
        "buyer": d.buyers,
        "tire": d.tires,
        "material": d.materials,
        "period": d.periods,
    }
    for quantity, columns in QUANTITIES.items():
        rows = result_of(plan).quantities[quantity]
        is_slack = quantity == "backlog" or quantity.endswith(("surplus", "stretch"))
        members["scenario"] = scenarios if is_slack or d.is_adaptive else (ALL,)
        ships = quantity in ("supply", "delivery")
        members["centre"] = d.sites("distribution", "hybrid", *(() if ships else ("collection",)))
        for position, column in enumerate(columns):
            for name in {row[position] for row in rows}.difference(members[column]):
                yield f"{quantity} has no {column} '{name}'"
        if not all(0 <= row[-1] < math.inf for row in rows):
            yield f"{quantity} has an amount that is negative or not finite"


def _decisions(plan: Solved) -> Iterator[str]:
    d, result = plan_inputs(plan), result_of(plan)
    for chosen, known in ((result.open_facilities, d.candidates), (result.active_options, d.options)):
        yield from (f"'{name}' is not a decision of the case" for name in set(chosen).difference(known))
    for name in set(result.open_facilities).symmetric_difference(result.opens_in):
        yield f"'{name}' is open without a first period, or the reverse"
    yield from (f"the case has no period '{period}'" for period in set(result.opens_in.values()).difference(d.periods))
    yield from (f"'{line}' is not a line of profit" for line in result.profit_lines if line not in PROFIT_LINES)


def _lanes(plan: Solved) -> Iterator[str]:
    d = plan_inputs(plan)
    reach = min(d.settings.max_return_km or math.inf, 7 * (d.settings.half_return_km or math.inf))
    for kind in FLOWS:
        for (start, end), km in lengths(plan, kind).items():
            if not d.has_lane(*towns_of(plan, kind, start, end)):
                yield f"{kind} has no lane from {start} to {end}"
            elif kind == "collection" and km > reach * (1 + 1e-12):
                yield f"{start} is out of reach of {end}"
    for route, tire, period in {key[1:] for key in treated(plan)}.difference(d.routes):
        yield f"the route {route} does not take {tire} in {period}"


def misplaced(plan: Solved) -> list[str]:
    return [*_quantities(plan), *_decisions(plan)] or list(_lanes(plan))
