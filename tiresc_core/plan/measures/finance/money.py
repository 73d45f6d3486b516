"""A plan's money over time, alone and against today."""

from itertools import accumulate
from typing import NamedTuple

from ....terms import FLOWS, PROFIT_LINES
from ...solved import Solved, expected, per_plan, plan_inputs, result_of
from ..flows import total

END = "End of horizon"  # in place of a period: when the residual value counts
# The paper's lines. They stay in the tables at 0, where any other line is left out.
_ALWAYS_SHOWN = (
    "tire_sales",
    "material_sales",
    "production",
    "recycling",
    "freight",
    "opening",
    "holding",
    "backorders",
    "crm_options",
    "free_tires",
)
_LEAST_SERVED = 0.8  # of the plan's deliveries. A today that delivers less would make any plan look good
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
    closing_cost: float  # not discounted; negative where sites are sold
    fees_saved: float  # today's scheme fees less the plan's, discounted

    @property
    def outlay(self) -> float:
        """What there is to pay back."""
        return self.investment + self.closing_cost


def has_fees(plan: Solved) -> bool:
    """Whether the case knows what a scheme would charge, be it a member or not."""
    return any(terms.scheme_fee for terms in plan_inputs(plan).tire_terms.values())


def expected_lines(plan: Solved) -> dict[str, float]:
    """The lines of profit, discounted. Costs are negative. A plan stored before a line existed does not have it."""
    lines = result_of(plan).profit_lines
    shown = {}
    for line in PROFIT_LINES:
        if line in lines and (line in _ALWAYS_SHOWN or any(lines[line].values())):
            shown[line] = expected(plan, lines[line])
    return shown


def discount_factors(plan: Solved) -> list[float]:
    """For each period, and for the end of the horizon."""
    inputs = plan_inputs(plan)
    growth = 1 + inputs.settings.discount_rate
    return [growth**-position for position in range(len(inputs.periods) + 1)]


@per_plan
def discounts(plan: Solved) -> dict[str, float]:
    """The discount factors by period, and under END."""
    return dict(zip((*plan_inputs(plan).periods, END), discount_factors(plan), strict=True))


def cash_by_line(plan: Solved, scenario: str | None = None) -> dict[str, list[float]]:
    """Not discounted, for each period and the end of the horizon: in one scenario, or else expected."""
    weights = {scenario: 1.0} if scenario else plan_inputs(plan).probability
    by_line = {}
    for line in expected_lines(plan):
        sums = [0.0] * len(discounts(plan))
        for name, weight in weights.items():
            for position, amount in enumerate(result_of(plan).cash[line][name]):
                sums[position] += weight * amount
        by_line[line] = sums
    return by_line


def _net_cash(plan: Solved, scenario: str | None = None) -> list[float]:
    by_period = zip(*cash_by_line(plan, scenario).values(), strict=True)
    return [sum(lines) for lines in by_period]


def _with_running_totals(plan: Solved, plain: list[float]) -> list[Cash]:
    discounted = [amount * factor for amount, factor in zip(plain, discount_factors(plan), strict=True)]
    columns = discounts(plan), plain, discounted, accumulate(plain), accumulate(discounted)
    flow = [Cash(*row) for row in zip(*columns, strict=True)]
    if not flow[-1].plain:  # no residual value
        flow.pop()
    return flow


def cash_flow(plan: Solved, scenario: str | None = None) -> list[Cash]:
    """By period, and for END where there is a residual value. The discounted amounts sum to the profit."""
    return _with_running_totals(plan, _net_cash(plan, scenario))


def is_yardstick(today: Solved | None, plan: Solved) -> bool:
    """Whether today is worth comparing with: it serves the plan's customers, and has flows, fines or fees."""
    if today is None or total(today, "delivery") < _LEAST_SERVED * total(plan, "delivery"):
        return False
    has_flows = any(result_of(today).quantities[kind] for kind in FLOWS)
    lines = expected_lines(today)
    return has_flows or "fines" in lines or "scheme_fees" in lines


def _payback(periods: tuple[str, ...], cumulative: list[float], noise: float) -> str | None:
    """The first period from which the running total stays out of the red. An entry for END is not looked at."""
    payback = None
    for period, amount in zip(periods, cumulative, strict=False):
        if amount < -noise:
            payback = None
        elif payback is None:
            payback = period
    return payback


def _extra_spending(plan: Solved, today: Solved, line: str) -> float:
    """Not discounted."""
    return sum(cash_by_line(today).get(line, ())) - sum(cash_by_line(plan).get(line, ()))


def appraisal(plan: Solved, today: Solved) -> Appraisal:
    """Every line of profit counts, closing costs and fees too. Payback leaves out the residual value: it is no cash."""
    periods, own = plan_inputs(plan).periods, _net_cash(plan)
    added = [mine - todays for mine, todays in zip(own, _net_cash(today), strict=True)]
    cash = _with_running_totals(plan, added)
    noise = _NOISE * max(abs(amount) for amount in own)
    return Appraisal(
        net_present_value=plan.expected_profit - today.expected_profit,
        investment=_extra_spending(plan, today, "opening"),
        cash=cash,
        payback=_payback(periods, [entry.cumulative for entry in cash], noise),
        discounted_payback=_payback(periods, [entry.cumulative_discounted for entry in cash], noise),
        closing_cost=_extra_spending(plan, today, "closing"),
        fees_saved=expected_lines(plan).get("scheme_fees", 0.0) - expected_lines(today).get("scheme_fees", 0.0),
    )
