"""Robust profit, and the objective that balances the three goals. Numbers are the paper's equations."""

from collections.abc import Mapping

from pyomo.core import Block, ConstraintList, NonNegativeReals, Objective, Reals, Var

from ..case.goals import DIRECTION, TIE_BREAK, Target
from ..terms import Aim
from .network import Network
from .variables import Expression


def _robust_profit(block: Block, network: Network, risk_aversion: float) -> Expression:
    """Expected profit, less penalties and the mean absolute deviation: twice the mean shortfall (54, 59)."""
    odds = network.inputs.probability
    expected = network.expected_profit_less_penalties()
    if not risk_aversion or len(odds) == 1:
        return expected
    block.own_profit = Var(list(odds), domain=Reals)  # what all scenarios share cannot deviate
    block.shortfall = Var(list(odds), domain=NonNegativeReals)
    for scenario in odds:
        block.rows.add(network.profit_part(scenario) - block.own_profit[scenario] == 0)
    mean = sum(p * block.own_profit[scenario] for scenario, p in odds.items())
    for scenario in odds:
        block.rows.add(mean - block.own_profit[scenario] - block.shortfall[scenario] <= 0)
    return expected - 2 * risk_aversion * sum(p * block.shortfall[scenario] for scenario, p in odds.items())


def _goal_score(block: Block, values: Mapping[str, Expression], targets: Mapping[str, Target]) -> Expression:
    """Revised multi-choice goal programming (61–71), with the tie-break.

    Each goal's score is convex in its gap, with bends at 0 and 1. A row is needed only where the slope changes.
    """
    block.beyond = Var([(goal, side) for goal in targets for side in ("worst", "best")], domain=NonNegativeReals)
    score = 0
    for goal, target in targets.items():
        gap = (values[goal] - target.best) * (1 / (target.worst - target.best))
        slope = min(target.weight, target.aspiration_weight)
        score += (slope + TIE_BREAK) * gap
        for side, bend, excess in (("worst", target.weight - slope, gap - 1), ("best", slope - target.reward, -gap)):
            if bend > 0:
                block.rows.add(excess - block.beyond[goal, side] <= 0)
                score += bend * block.beyond[goal, side]
    return score


def aim_block(network: Network, aim: Aim, risk_aversion: float, targets: Mapping[str, Target]) -> Block:
    """The objective of one solve, to be minimised, with the few variables and rows that it needs."""
    block = Block(concrete=True)
    block.rows = ConstraintList()
    values = {"satisfaction": network.satisfaction, "distance": network.distance}
    if aim.objective in ("goals", "profit") or "profit" in dict(aim.limits + aim.bonus):
        values["profit"] = _robust_profit(block, network, risk_aversion)
    for goal, limit in aim.limits:
        block.rows.add(DIRECTION[goal] * values[goal] >= DIRECTION[goal] * limit)
    if aim.objective == "goals":
        block.objective = Objective(expr=_goal_score(block, values, targets))
    else:
        parts = ((aim.objective, 1.0), *aim.bonus)
        block.objective = Objective(expr=sum(-DIRECTION[goal] * worth * values[goal] for goal, worth in parts))
    return block
