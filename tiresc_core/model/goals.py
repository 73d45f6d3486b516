"""Robust profit, and the objective that balances the three goals. Numbers in brackets are the paper's equations.

This small model is made for each solve. It sees the network only through totals, which the solver fills in.
Each of its variables is defined by the row that is added with it, so their best values follow in order from the totals.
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

    @property
    def whole(self) -> Expression:
        return self.varying + self.certain


class Totals(NamedTuple):
    expected: Mapping[str, Sum]  # profit less penalties, satisfaction, distance and net CO₂
    own_parts: list[Expression]  # the parts of profit that differ between scenarios
    own_profit: Mapping[str, tuple[list[float], float]]  # by scenario: how much it has of each part, and for certain


def _positive_part(model: Any, amount: Sum) -> Sum:
    """max(amount, 0), as a variable that is at least both. It is exact wherever less of it is better."""
    certain = max(amount.certain, 0.0)
    varying = model.extra.add()
    varying.setlb(-certain)
    model.rows.add(amount.varying - varying <= certain - amount.certain)
    return Sum(varying, certain)


def _below_the_mean(scenario: str, parts: list[Any], totals: Totals, odds: Mapping[str, float]) -> Sum:
    """Expected profit less this scenario's. What all scenarios have alike cancels out."""
    own_shares, own_certain = totals.own_profit[scenario]
    differences = [0.0] * len(parts)
    certain = 0.0
    for other, probability in odds.items():
        other_shares, other_certain = totals.own_profit[other]
        certain += probability * (other_certain - own_certain)
        for number in range(len(parts)):
            differences[number] += probability * (other_shares[number] - own_shares[number])
    return Sum(sum(difference * part for difference, part in zip(differences, parts, strict=True)), certain)


def _robust_profit(model: Any, totals: Totals, inputs: Inputs) -> Sum:
    """Expected profit, less penalties and a charge on the mean absolute deviation (54, 59).

    Deviations above and below the mean cancel, so the mean absolute deviation is twice the mean shortfall.
    """
    odds = inputs.probability
    charge = 2 * inputs.settings.risk_aversion
    if not charge or len(odds) == 1:
        return totals.expected["profit"]

    parts = []  # each is a long sum, so it gets a variable and stands in one row only
    for amount in totals.own_parts:
        parts.append(model.extra.add())
        model.rows.add(amount - parts[-1] == 0)
    varying, certain = totals.expected["profit"]
    for scenario, probability in odds.items():
        shortfall = _positive_part(model, _below_the_mean(scenario, parts, totals, odds))
        varying = varying - charge * probability * shortfall.varying
        certain -= charge * probability * shortfall.certain
    return Sum(varying, certain)


def _goal_score(model: Any, values: Mapping[str, Sum], targets: Mapping[str, Target]) -> Expression:
    """Revised multi-choice goal programming (61–71), with the tie-break.

    Each goal's score is convex and piecewise linear in its gap, with bends at the best level (0) and the worst (1).
    So it is a slope times the gap, plus a charge beyond each bend. A row is needed only where the slope changes.
    """
    score: Expression = 0
    for goal, target in targets.items():
        value = values[goal]
        gap = Sum(value.varying * (1 / (target.worst - target.best)), target.gap(value.certain))
        slope = min(target.weight, target.aspiration_weight)
        score += (slope + TIE_BREAK) * gap.whole
        if target.weight > slope:
            beyond_worst = _positive_part(model, Sum(gap.varying, gap.certain - 1))
            score += (target.weight - slope) * beyond_worst.whole
        if slope > target.reward:
            beyond_best = _positive_part(model, Sum(-gap.varying, -gap.certain))
            score += (slope - target.reward) * beyond_best.whole
    return score


def limits_of(aim: Aim, inputs: Inputs) -> tuple[tuple[str, float], ...]:
    """The aim's own limits, and last the cap on CO₂."""
    cap = inputs.settings.max_co2
    if cap is None or aim.lenient:
        return aim.limits
    return (*aim.limits, ("co2", cap))


def aim_model(totals: Totals, aim: Aim, inputs: Inputs, targets: Mapping[str, Target]) -> Any:
    """The objective of one solve, to be minimised, with the few variables and rows that it needs. Limits come last."""
    model = ConcreteModel()
    model.extra = VarList()
    model.rows = ConstraintList()

    values = dict(totals.expected)
    uses_profit = aim.objective in ("goals", "profit") or "profit" in dict(aim.limits + aim.bonus)
    if uses_profit:
        values["profit"] = _robust_profit(model, totals, inputs)

    if aim.objective == "goals":
        objective = _goal_score(model, values, targets)
    else:
        worths = ((aim.objective, 1.0), *aim.bonus)
        objective = sum(-DIRECTION[goal] * worth * values[goal].whole for goal, worth in worths)
    model.objective = Objective(expr=objective)

    for goal, limit in limits_of(aim, inputs):
        direction, value = DIRECTION[goal], values[goal]
        model.rows.add(-direction * value.varying <= direction * (value.certain - limit))
    return model
