"""Robust profit, and the objective that balances the three goals. Numbers are the paper's equations.

This small model is made for each solve. It sees the network only through totals, which the solver fills in.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from pyomo.core import ConcreteModel, ConstraintList, Objective, VarList

from ..case.goals import DIRECTION, TIE_BREAK, Target
from ..case.inputs import Inputs
from ..terms import Aim
from .algebra import Expression


class Sum(NamedTuple):
    """An amount with its certain part kept apart: that can be so large that it would swamp the rest."""

    varying: Expression
    certain: float


class Totals(NamedTuple):
    expected: Mapping[str, Sum]  # profit less penalties, satisfaction, distance and net CO₂
    own_parts: list[Expression]  # the parts of profit that differ between scenarios
    own_profit: Mapping[str, tuple[list[float], float]]  # by scenario: how much it has of each part, and for certain


def _excess(m: Any, amount: Sum) -> Sum:
    """max(amount, 0), where less is better."""
    certain, excess = max(amount.certain, 0.0), m.extra.add()
    excess.setlb(-certain)
    m.rows.add(amount.varying - excess <= certain - amount.certain)
    return Sum(excess, certain)


def _robust_profit(m: Any, totals: Totals, d: Inputs) -> Sum:
    """Expected profit, less penalties and the mean absolute deviation: twice the mean shortfall (54, 59)."""
    odds, charge, (varying, certain) = d.probability, 2 * d.settings.risk_aversion, totals.expected["profit"]
    if not charge or len(odds) == 1:
        return Sum(varying, certain)
    parts = [m.extra.add() for _ in totals.own_parts]
    for part, amount in zip(parts, totals.own_parts, strict=True):
        m.rows.add(amount - part == 0)
    for scenario, (shares, sure) in totals.own_profit.items():
        others = [(p, *totals.own_profit[other]) for other, p in odds.items()]
        below = sum(sum(p * (theirs[n] - shares[n]) for p, theirs, _ in others) * v for n, v in enumerate(parts))
        shortfall = _excess(m, Sum(below, sum(p * (theirs - sure) for p, _, theirs in others)))
        varying = varying - charge * odds[scenario] * shortfall.varying
        certain -= charge * odds[scenario] * shortfall.certain
    return Sum(varying, certain)


def _goal_score(m: Any, values: Mapping[str, Sum], targets: Mapping[str, Target]) -> Expression:
    """Revised multi-choice goal programming (61–71), with the tie-break.

    Each goal's score is convex in its gap, with bends at 0 and 1. A row is needed only where the slope changes.
    """
    score: Expression = 0
    for goal, target in targets.items():
        gap = Sum(values[goal].varying * (1 / (target.worst - target.best)), target.gap(values[goal].certain))
        slope = min(target.weight, target.aspiration_weight)
        score += (slope + TIE_BREAK) * sum(gap)
        beyond_worst, beyond_best = Sum(gap.varying, gap.certain - 1), Sum(-gap.varying, -gap.certain)
        for bend, beyond in ((target.weight - slope, beyond_worst), (slope - target.reward, beyond_best)):
            if bend > 0:
                score += bend * sum(_excess(m, beyond))
    return score


def limits_of(aim: Aim, d: Inputs) -> tuple[tuple[str, float], ...]:
    """The aim's own limits, and last the cap on CO₂."""
    cap = d.settings.max_co2
    return aim.limits if cap is None or aim.lenient else (*aim.limits, ("co2", cap))


def aim_model(totals: Totals, aim: Aim, d: Inputs, targets: Mapping[str, Target]) -> Any:
    """The objective of one solve, to be minimised, with the few variables and rows that it needs. Limits come last."""
    m = ConcreteModel()
    m.extra, m.rows = VarList(), ConstraintList()
    values = dict(totals.expected)
    if aim.objective in ("goals", "profit") or "profit" in dict(aim.limits + aim.bonus):
        values["profit"] = _robust_profit(m, totals, d)
    if aim.objective == "goals":
        m.objective = Objective(expr=_goal_score(m, values, targets))
    else:
        parts = ((aim.objective, 1.0), *aim.bonus)
        m.objective = Objective(expr=sum(-DIRECTION[goal] * worth * sum(values[goal]) for goal, worth in parts))
    for goal, limit in limits_of(aim, d):
        m.rows.add(-DIRECTION[goal] * values[goal].varying <= DIRECTION[goal] * (values[goal].certain - limit))
    return m
