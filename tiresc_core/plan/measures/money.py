"""A plan's money over time, alone and against today."""

from itertools import accumulate
from typing import NamedTuple

from ...terms import FLOWS, PROFIT_LINES
from ..solved import Solved, expected, plan_inputs, result_of
from .flows import carried, tonnes_of, total, totals

END = "End of horizon"  # in place of a period: when the residual value counts
_ALWAYS_SHOWN = (
    "tire_sales", "material_sales", "production", "recycling", "freight",
    "opening", "holding", "backorders", "crm_options", "free_tires",
)  # fmt: skip
_REVERSE_LINES = (
    "material_sales", "recycling", "pickup", "treatment", "opening", "residual_value", "running",
    "crm_options", "free_tires",
)  # fmt: skip
_LEAST_SERVED = 0.8
_NOISE = 1e-7  # of the cash of a period


class Cash(NamedTuple):
    period: str  # or END
    plain: float
    discounted: float
    cumulative: float  # of the plain amounts
    cumulative_discounted: float


class Appraisal(NamedTuple):
    """What a plan adds to today. Amounts are expected values."""

    net_present_value: float
    investment: float  # the opening costs beyond today's, not discounted
    cash: list[Cash]  # the plan's less today's
    payback: str | None  # the period from which the cumulative cash is no longer behind; None if it is at the end
    discounted_payback: str | None


class NetCost(NamedTuple):
    """What collecting and treating costs, after sales of material and before fines and the carbon price."""

    per_tire: float
    per_tonne: float | None  # None where the tires have no mass


def expected_lines(plan: Solved) -> dict[str, float]:
    """Discounted. Lines that few cases have are left out where they are 0."""
    lines = result_of(plan).profit_lines
    return {
        name: expected(plan, lines[name]) for name in PROFIT_LINES if name in _ALWAYS_SHOWN or any(lines[name].values())
    }


def discount_factors(plan: Solved) -> list[float]:
    """For each period, and for the end of the horizon."""
    d = plan_inputs(plan)
    return [(1 + d.settings.discount_rate) ** -position for position in range(len(d.periods) + 1)]


def cash_by_line(plan: Solved, scenario: str | None = None) -> dict[str, list[float]]:
    """Not discounted, for each period and the end of the horizon: in one scenario, or else expected."""
    odds = {scenario: 1.0} if scenario else plan_inputs(plan).probability
    cash, positions = result_of(plan).cash, range(len(discount_factors(plan)))
    return {
        line: [sum(p * cash[line][s][position] for s, p in odds.items()) for position in positions]
        for line in expected_lines(plan)
    }


def _net_cash(plan: Solved, scenario: str | None = None) -> list[float]:
    return [sum(amounts) for amounts in zip(*cash_by_line(plan, scenario).values(), strict=True)]


def _flow(plan: Solved, plain: list[float]) -> list[Cash]:
    discounted = [amount * factor for amount, factor in zip(plain, discount_factors(plan), strict=True)]
    columns = (*plan_inputs(plan).periods, END), plain, discounted, accumulate(plain), accumulate(discounted)
    flow = [Cash(*row) for row in zip(*columns, strict=True)]
    return flow if plain[-1] else flow[:-1]


def cash_flow(plan: Solved, scenario: str | None = None) -> list[Cash]:
    """By period, and for END where there is a residual value. The discounted amounts sum to the profit."""
    return _flow(plan, _net_cash(plan, scenario))


def is_yardstick(today: Solved | None, plan: Solved) -> bool:
    """Whether today is worth comparing with: it has a network that serves the plan's customers, or fines to pay."""
    if today is None or total(today, "delivery") < _LEAST_SERVED * total(plan, "delivery"):
        return False
    return any(result_of(today).quantities[kind] for kind in FLOWS) or bool(expected_lines(today).get("fines"))


def appraisal(plan: Solved, today: Solved) -> Appraisal:
    """Payback leaves the residual value out, since that is no cash."""
    periods, own = plan_inputs(plan).periods, _net_cash(plan)
    cash = _flow(plan, [mine - theirs for mine, theirs in zip(own, _net_cash(today), strict=True)])

    def payback(cumulative: list[float]) -> str | None:
        behind = [at for at in range(len(periods)) if cumulative[at] < -_NOISE * max(map(abs, own))]
        return (*periods, None)[max(behind, default=-1) + 1]

    return Appraisal(
        plan.expected_profit - today.expected_profit,
        sum(cash_by_line(today)["opening"]) - sum(cash_by_line(plan)["opening"]),
        cash,
        payback([entry.cumulative for entry in cash]),
        payback([entry.cumulative_discounted for entry in cash]),
    )


def net_cost(plan: Solved) -> NetCost | None:
    """Negative where collecting earns money, and None where nothing is collected.

    The amounts collected are discounted like the money, so it is the fee that would pay for the reverse chain.
    """
    d = plan_inputs(plan)
    discount = dict(zip(d.periods, discount_factors(plan), strict=False))
    collected = {key: tires * discount[key[1]] for key, tires in totals(plan, "collection", "tire", "period").items()}
    if not sum(collected.values()):
        return None
    cost = -sum(amount for line, amount in expected_lines(plan).items() if line in _REVERSE_LINES)
    factor = {s: p * d.factors[s].freight for s, p in d.probability.items()}
    for kind, column in (("collection", "pickup_freight"), ("haul", "return_freight"), ("sales", "freight")):
        terms = d.material_terms if kind == "sales" else d.tire_terms
        for (run, *key), amount in carried(plan, kind).items():
            cost += factor.get(run, sum(factor.values())) * discount[key[1]] * amount * getattr(terms[*key,], column)
    tonnes = sum(tires * tonnes_of(plan, *key) for key, tires in collected.items())
    return NetCost(cost / sum(collected.values()), cost / tonnes if tonnes else None)
