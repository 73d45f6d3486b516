"""What may be claimed from plans that are not proven best.

The best plan of a case lies between the plan found and its bound. So where two plans differ by less than the larger of
their gaps, the difference may be the search's own, and more time could shrink it or turn it round. It is no finding.
"""

import math

from ..plan.plan import Plan
from ..plan.solved import result_of, targets_of
from ..statuses import SolveStatus
from .designs import design_in

_CLOSED = 1e-7  # a gap this small is the solver's tolerance


def open_gap(plan: Plan) -> float:
    """0 for a proven plan, and infinite with no bound. A plan can be `optimal` with a gap, if one was allowed."""
    if plan.gap is None:
        return 0.0 if plan.status == SolveStatus.OPTIMAL else math.inf
    return plan.gap if plan.gap > _CLOSED else 0.0


def doubt(plan: Plan) -> float:
    """The profit that the plan's gap is worth. Infinite where that is not known.

    A gap on profit is relative. One on the goal score is absolute, and a unit of score is worth the range of profit's
    levels over its weight.
    """
    gap = open_gap(plan)
    if gap in (0, math.inf):
        return gap
    objective = result_of(plan).aim.objective
    if objective == "profit":
        return gap * abs(result_of(plan).objective)
    target = targets_of(plan).get("profit")
    if objective == "goals" and target and target.weight:
        return gap * abs(target.best - target.worst) / target.weight
    return math.inf


def is_within_gaps(difference: float, *plans: Plan) -> bool:
    """Whether a difference in profit between these plans is too small to be a finding. Never so for proven plans."""
    return abs(difference) < max(map(doubt, plans))


def is_finding(one: Plan, other: Plan) -> bool:
    """Whether they differ by at least their gaps: in the goal score where both aimed at it, or else in profit."""
    objectives = {result_of(plan).aim.objective for plan in (one, other)}
    if objectives == {"goals"} and one.goal_score is not None and other.goal_score is not None:
        return abs(one.goal_score - other.goal_score) >= max(open_gap(one), open_gap(other))
    return not is_within_gaps(one.expected_profit - other.expected_profit, one, other)


def same_design(one: Plan, other: Plan) -> bool:
    return design_in(one) == design_in(other)
