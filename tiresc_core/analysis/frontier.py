"""The Pareto frontier of the three goals, by augmented ε-constraint (Mavrotas 2009)."""

import math
from collections.abc import Sequence
from typing import Unpack

from ..case.case import Case
from ..case.catalogue import GOALS
from ..case.goals import DIRECTION
from ..errors import CaseError
from ..plan.plan import Plan
from ..plan.solved import goal_values
from ..solve.payoff import GIVE, held
from ..solve.plans import cheapest
from ..terms import Aim
from .study import Point, Runner, Study, StudyOptions, Trial

_DISTANCES = (0, 0.2, 0.5)  # from the shortest that a satisfaction allows (0) to that of its most profitable plan (1)
_SAME = 1e-6  # of a goal's size


def _round_levels(highest: float, steps: int) -> list[float]:
    """Round numbers from 0, and the highest: 0, 10%, … 90%, 96%."""
    if highest <= 0:
        return [0.0]
    power = 10 ** math.floor(math.log10(highest / steps))
    step = next(size * power for size in (1, 2, 2.5, 5, 10) if size * power * steps >= highest * (1 - _SAME))
    top = highest * (1 - GIVE)
    return [*(round(n * step, 12) for n in range(steps + 1) if n * step < top), top]


def efficient(points: Sequence[Point]) -> list[Point]:
    """Drops repeated and dominated plans, and keeps the points that have none. Sorted by satisfaction and distance."""
    scores = [(point, [DIRECTION[g] * goal_values(point.plan)[g] for g in GOALS]) for point in points if point.plan]
    margins = [_SAME * max((abs(score[g]) for _, score in scores), default=0) for g in range(len(GOALS))]

    def covers(one: list[float], other: list[float]) -> bool:
        return all(a >= b - margin for a, b, margin in zip(one, other, margins, strict=True))

    kept: list[tuple[Point, list[float]]] = []
    for point, score in scores:
        if not any(covers(other, score) for _, other in kept):
            kept = [*(pair for pair in kept if not covers(score, pair[1])), (point, score)]
    kept.sort(key=lambda pair: (round(pair[1][1], 6), -pair[1][2]))
    return [point for point, _ in kept] + [point for point in points if not point.plan]


def frontier(case: Case | Plan, *, steps: int = 10, **options: Unpack[StudyOptions]) -> Study:
    """The plans that cannot be improved in one goal without losing in another, including those that no weights reach.

    For about `steps` levels of satisfaction, finds the most profit with no limit on distance and under three limits.
    """
    if not 1 <= steps <= 1000:
        raise CaseError(f"steps is {steps}; give a whole number from 1 to 1,000")
    runner = Runner(case, options)
    runner.arrange = efficient

    def trial(satisfaction: float, distance: float | None = None) -> Trial:
        details = {"min_satisfaction": satisfaction, "max_distance": distance}
        return Trial(details, lambda: runner.case, cheapest(runner.case, satisfaction, distance))

    top = runner.needed(Trial({}, lambda: runner.case, Aim("satisfaction")), record=False)
    if top is None:
        return runner.study()
    levels = _round_levels(top.satisfaction, steps)
    richest = runner.run(trial(level) for level in levels)
    aims = (Aim("distance", (("satisfaction", level),)) for level in levels)
    nearest = runner.run((Trial({}, lambda: runner.case, aim) for aim in aims), record=False)
    limited = []
    for level, following, far, near in zip(levels, [*levels[1:], math.inf], richest, nearest, strict=True):
        if far and far.plan and near and near.plan:
            shortest, longest = held("distance", near.plan.return_distance)[1], far.plan.return_distance
            # Where profit alone already reaches the next level, that level covers the longer distances.
            shares = _DISTANCES[:1] if far.plan.satisfaction >= following else _DISTANCES
            if longest > shortest * (1 + _SAME):
                limited += [trial(level, shortest + (longest - shortest) * share) for share in shares]
    runner.run(limited)
    return runner.study()
