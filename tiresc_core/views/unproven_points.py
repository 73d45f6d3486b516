"""What may be claimed from plans that are not proven best.

The best plan of a case lies between the plan found and its bound. So where two plans differ by less than the larger of
their gaps, the difference may be the search's own, and more time could shrink it or turn it round. It is no finding.
"""

import math
from dataclasses import replace

from ..analysis.study import Point, Study
from ..plan.plan import Plan
from ..plan.solved import result_of, targets_of
from ..statuses import SolveStatus

WITHIN_GAPS = "≈"  # marks a difference that is smaller than the gaps
_CLOSED = 1e-7  # a gap this small is the solver's tolerance


def _open_gap(plan: Plan) -> float:
    if plan.gap is None:
        return 0.0 if plan.status == SolveStatus.OPTIMAL else math.inf
    return plan.gap if plan.gap > _CLOSED else 0.0


def is_proven(plan: Plan) -> bool:
    """Whether no gap is left. A plan can be `optimal` with one, if a wider gap was asked for."""
    return _open_gap(plan) == 0


def gap_in_money(plan: Plan) -> float:
    """The profit that the plan's gap is worth. Infinite where that is not known.

    A gap on profit is relative. One on the goal score is absolute, and a unit of score is worth the range of profit's
    levels over its weight.
    """
    gap = _open_gap(plan)
    if gap in (0, math.inf):
        return gap
    objective = result_of(plan).aim.objective
    if objective == "profit":
        return gap * abs(plan.robust_profit)
    target = targets_of(plan).get("profit")
    if objective == "goals" and target and target.weight:
        return gap * abs(target.best - target.worst) / target.weight
    return math.inf


def is_within_gaps(difference: float, *plans: Plan) -> bool:
    """Whether a difference in profit between these plans is too small to be a finding. Never so for proven plans."""
    return abs(difference) < max(map(gap_in_money, plans))


def too_close_to_call(one: Plan, other: Plan) -> bool:
    """Whether their gaps leave it open which is better: by the goal score where both aimed at it, or else by profit."""
    aims = {result_of(plan).aim.objective for plan in (one, other)}
    if aims == {"goals"} and one.goal_score is not None and other.goal_score is not None:
        return abs(one.goal_score - other.goal_score) < max(_open_gap(one), _open_gap(other))
    return is_within_gaps(one.expected_profit - other.expected_profit, one, other)


def _is_answer(point: Point) -> bool:
    if point.plan is None:
        return point.status == SolveStatus.INFEASIBLE
    return not result_of(point.plan).is_fallback


def answered(study: Study) -> Study:
    """Without the points that have no good plan yet. A chart would show them as impossible, or as opening nothing."""
    return replace(study, points=tuple(filter(_is_answer, study.points)))


def doubts(study: Study) -> str:
    """Empty where every point is proven, or proven to have no plan."""
    points, answers = study.points, answered(study).points
    settled = (SolveStatus.OPTIMAL, SolveStatus.INFEASIBLE)
    unproven = sum(point.status not in settled for point in answers)
    sentences = []
    if len(answers) < len(points):
        sentences.append(
            f"Left out, with no good plan found yet: {len(points) - len(answers)} of {len(points)} points."
        )
    if unproven:
        sentences.append(
            f"Not proven best: {unproven} of {len(points)} points, so a difference shown may be the search's own."
        )
    return " ".join(sentences)


def so_far(study: Study, finding: str) -> str:
    """A chart is drawn as the points come, and what it says may not last until the last one."""
    return finding if study.complete else f"From the points so far: {finding}"
