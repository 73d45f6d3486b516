"""The figures that a plan claims, against those that the subjects worked out."""

from itertools import chain, repeat
from math import nan

from ...case.goals import DIRECTION, TIE_BREAK
from ...terms import PROFIT_LINES
from ..solved import targets_of
from .books import Books
from .ledger import TOLERANCE

# These can follow a number typed for "unlimited" or "never", so they loosen the check of no other line.
_UNBOUNDED = ("backorders", "fines")


def _profit(books: Books) -> None:
    d, result, agree, odds = books.d, books.result, books.ledger.agree, books.d.probability
    discount = [(1 + d.settings.discount_rate) ** -position for position in range(books.end + 1)]
    flowing = sum(amount for line, amount in books.turnover.items() if line not in _UNBOUNDED)
    flowing += books.used * max(terms.price for terms in d.tire_terms.values())
    profit = dict.fromkeys(odds, 0.0)
    for line in PROFIT_LINES:
        noise = TOLERANCE / 100 * (flowing + books.turnover[line]) + books.doubt[line]
        for s, cash in books.cash[line].items():
            found = sum(amount * factor for amount, factor in zip(cash, discount, strict=True))
            agree("profit line", (line, s), result.profit_lines.get(line, {}).get(s, nan), found, noise)
            claims = chain(result.cash.get(line, {}).get(s, ()), repeat(nan))
            for period, amount, claimed in zip((*d.periods, "the end"), cash, claims, strict=False):
                agree("cash", (line, s, period), claimed, amount, noise)
            profit[s] += found
    for s, penalties in books.penalties.items():
        agree("penalties", (s,), result.penalties.get(s, nan), penalties, TOLERANCE / 100 * flowing)
    mean = sum(p * profit[s] for s, p in odds.items())
    spread = sum(p * abs(profit[s] - mean) for s, p in odds.items())
    penalties = sum(p * books.penalties[s] for s, p in odds.items())
    books.values["profit"] = mean - d.settings.risk_aversion * spread - penalties
    books.sizes["profit"] = flowing + sum(books.turnover[line] for line in _UNBOUNDED) + penalties


def _goals(books: Books) -> None:
    plan, aim, values, sizes, ledger = books.plan, books.result.aim, books.values, books.sizes, books.ledger
    doubt = dict.fromkeys(values, 0.0) | {"profit": 2 * sum(books.doubt.values())}
    for rule, goal, claimed in (
        ("robust profit", "profit", plan.robust_profit),
        ("satisfaction", "satisfaction", plan.satisfaction),
        ("return distance", "distance", plan.return_distance),
    ):
        ledger.agree(rule, (), claimed, values[goal], TOLERANCE / 100 * sizes[goal] + doubt[goal])
    for goal, limit in aim.limits:
        shortfall = DIRECTION[goal] * (limit - values[goal])
        ledger.check(f"limit on {goal}", (), shortfall, TOLERANCE * sizes[goal] + doubt[goal])

    # The solver's own objective must match too: this is what catches a model that was scaled wrongly.
    if aim.objective == "goals":
        goals = targets_of(plan).items()
        objective = sum(t.score(values[goal]) + TIE_BREAK * t.gap(values[goal]) for goal, t in goals)
        noise = sum((TOLERANCE / 10 * (sizes[g] + abs(t.best)) + doubt[g]) / abs(t.worst - t.best) for g, t in goals)
    else:
        parts = ((aim.objective, 1.0), *aim.bonus)
        objective = -sum(DIRECTION[goal] * worth * values[goal] for goal, worth in parts)
        noise = sum(worth * (TOLERANCE / 10 * sizes[goal] + doubt[goal]) for goal, worth in parts)
    ledger.agree("the solver's objective", (), books.result.objective, objective, noise + TOLERANCE * abs(objective))


def check(books: Books) -> None:
    _profit(books)
    if not books.ledger.faults:
        _goals(books)
