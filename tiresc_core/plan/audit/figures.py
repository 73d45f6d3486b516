"""The figures that a plan claims, against those that the subjects worked out."""

from itertools import chain, repeat
from math import nan

from ...case.goals import DIRECTION, TIE_BREAK
from ...terms import PROFIT_LINES
from ..solved import expected, targets_of
from .accounts import Accounts
from .ledger import TOLERANCE

# These can follow a number typed for "unlimited" or "never", so they loosen the check of no other line.
_UNBOUNDED = ("backorders", "fines", "scheme_fees")
_SUM_TOLERANCE = TOLERANCE / 100  # both sides add up the same quantities, so only rounding parts them
_OBJECTIVE_TOLERANCE = TOLERANCE / 10  # the solver's objective is from before its noise was cleaned away


def _check_line(accounts: Accounts, line: str, scenario: str, noise: float) -> float:
    """Checks one line of profit and its cash in each period. Returns the line, discounted."""
    inputs, result, cash = accounts.inputs, accounts.result, accounts.cash[line][scenario]
    growth = 1 + inputs.settings.discount_rate
    discounted = sum(amount * growth**-position for position, amount in enumerate(cash))
    claimed = result.profit_lines.get(line, {}).get(scenario, nan)  # what is missing agrees with nothing
    accounts.ledger.agree("profit line", (line, scenario), claimed, discounted, noise)
    claims = chain(result.cash.get(line, {}).get(scenario, ()), repeat(nan))
    for period, amount, claimed in zip((*inputs.periods, "the end"), cash, claims, strict=False):
        accounts.ledger.agree("cash", (line, scenario, period), claimed, amount, noise)
    return discounted


def _check_profit(accounts: Accounts) -> None:
    plan, inputs, turnover = accounts.plan, accounts.inputs, accounts.turnover
    ordinary = sum(turnover[line] for line in PROFIT_LINES if line not in _UNBOUNDED)
    ordinary += accounts.typical_used * max(terms.price for terms in inputs.tire_terms.values())  # never 0

    profit = dict.fromkeys(accounts.scenarios, 0.0)
    for line in PROFIT_LINES:
        noise = _SUM_TOLERANCE * (ordinary + turnover[line]) + accounts.noise[line]
        for scenario in accounts.scenarios:
            profit[scenario] += _check_line(accounts, line, scenario, noise)
    for scenario, found in accounts.penalties.items():
        claimed = accounts.result.penalties.get(scenario, nan)
        accounts.ledger.agree("penalties", (scenario,), claimed, found, _SUM_TOLERANCE * ordinary)

    mean = expected(plan, profit)
    deviation = expected(plan, {scenario: abs(amount - mean) for scenario, amount in profit.items()})
    penalties = expected(plan, accounts.penalties)
    accounts.values["profit"] = mean - inputs.settings.risk_aversion * deviation - penalties
    accounts.sizes["profit"] = ordinary + sum(turnover[line] for line in _UNBOUNDED) + penalties


def _noise_in(accounts: Accounts, goal: str, tolerance: float) -> float:
    noise = tolerance * accounts.sizes[goal]
    if goal == "profit":
        noise += 2 * sum(accounts.noise.values())  # once in the mean, and at most once more in the deviation
    return noise


def _check_goals(accounts: Accounts) -> None:
    plan, values, ledger = accounts.plan, accounts.values, accounts.ledger
    for rule, goal, claimed in (
        ("robust profit", "profit", plan.robust_profit),
        ("satisfaction", "satisfaction", plan.satisfaction),
        ("return distance", "distance", plan.return_distance),
    ):
        ledger.agree(rule, (), claimed, values[goal], _noise_in(accounts, goal, _SUM_TOLERANCE))
    for goal, limit in accounts.result.aim.limits:
        shortfall = DIRECTION[goal] * (limit - values[goal])
        ledger.check(f"limit on {goal}", (), shortfall, _noise_in(accounts, goal, TOLERANCE))


def _check_objective(accounts: Accounts) -> None:
    """This is what catches a model that was scaled wrongly."""
    aim, values = accounts.result.aim, accounts.values
    objective = noise = 0.0
    if aim.objective == "goals":
        for goal, target in targets_of(accounts.plan).items():
            objective += target.score(values[goal]) + TIE_BREAK * target.gap(values[goal])
            in_the_goal = _noise_in(accounts, goal, _OBJECTIVE_TOLERANCE) + _OBJECTIVE_TOLERANCE * abs(target.best)
            noise += in_the_goal / abs(target.worst - target.best)
    else:
        for goal, worth in ((aim.objective, 1.0), *aim.bonus):
            objective -= DIRECTION[goal] * worth * values[goal]
            noise += worth * _noise_in(accounts, goal, _OBJECTIVE_TOLERANCE)
    noise += TOLERANCE * abs(objective)
    accounts.ledger.agree("the solver's objective", (), accounts.result.objective, objective, noise)


def check(accounts: Accounts) -> None:
    _check_profit(accounts)
    if not accounts.ledger.faults:  # the goals would only repeat them
        _check_goals(accounts)
        _check_objective(accounts)
