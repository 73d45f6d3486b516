"""The Pareto frontier of the three goals, by augmented ε-constraint (Mavrotas 2009).

In: a case. Out: a study of efficient plans. Each is the most profit with at least some satisfaction and at most some
return distance. A slight price on those two goals makes the plan efficient, where a limit leaves slack. Unlike weights,
limits also reach the plans in the frontier's hollows, which whole sites make common.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Unpack

from ...case.case import Case
from ...case.catalogue import GOALS
from ...case.goals import DIRECTION
from ...plan.plan import Plan
from ...plan.solved import goal_values
from ...solve.payoff import GIVE, held
from ...solve.plans import cheapest
from ...terms import Aim
from ..study import Point, Runner, Study, StudyOptions, Trial, check_steps

_DISTANCES = (0, 0.2, 0.5)  # from the shortest that a satisfaction allows (0) to that of its most profitable plan (1)
_ROUND_STEPS = (1, 2, 2.5, 5, 10)
_SAME = 1e-6  # of a goal's size


def _round_levels(highest: float, steps: int) -> list[float]:
    """Round numbers from 0, and the highest: 0, 10%, … 90%, 96%."""
    if highest <= 0:
        return [0.0]
    power = 10 ** math.floor(math.log10(highest / steps))
    step = next(size * power for size in _ROUND_STEPS if size * power * steps >= highest * (1 - _SAME))
    top = highest * (1 - GIVE)
    below = [round(number * step, 12) for number in range(steps + 1) if number * step < top]
    return [*below, top]


class _Scored(NamedTuple):
    point: Point
    merit: dict[str, float]  # by goal, signed so that more is better


def efficient(points: Sequence[Point]) -> list[Point]:
    """Drops repeated and dominated plans, and keeps the points that have none. Sorted by satisfaction and distance."""
    scored = []
    for point in points:
        if point.plan:
            merit = {goal: DIRECTION[goal] * value for goal, value in goal_values(point.plan).items()}
            scored.append(_Scored(point, merit))
    margins = {goal: _SAME * max((abs(one.merit[goal]) for one in scored), default=0) for goal in GOALS}

    def is_as_good(one: _Scored, other: _Scored) -> bool:
        return all(one.merit[goal] >= other.merit[goal] - margins[goal] for goal in GOALS)

    kept: list[_Scored] = []
    for new in scored:
        if not any(is_as_good(old, new) for old in kept):
            kept = [old for old in kept if not is_as_good(new, old)]
            kept.append(new)
    kept.sort(key=lambda one: (round(one.merit["satisfaction"], 5), -one.merit["distance"]))
    return [one.point for one in kept] + [point for point in points if not point.plan]


def _trial(case: Case, satisfaction: float, distance: float | None, looser: Plan | None, start: Plan | None) -> Trial:
    details = {"min_satisfaction": satisfaction, "max_distance": distance}
    return Trial(details, lambda: case, cheapest(case, satisfaction, distance), relaxation=looser, start=start)


def _helper(case: Case, aim: Aim) -> Trial:
    """It finds an end of a goal's range, and its plan need not be efficient."""
    return Trial({}, lambda: case, aim, is_recorded=False)


def _nearer(case: Case, level: float, next_level: float, richest: Plan, nearest: Plan) -> Iterator[Trial]:
    """At one level of satisfaction, the limits on distance between its nearest and its most profitable plan."""
    _, shortest = held("distance", nearest.return_distance)
    longest = richest.return_distance
    if longest <= shortest * (1 + _SAME):
        return
    # Where profit alone already reaches the next level, that level covers the longer distances.
    shares = _DISTANCES[:1] if richest.satisfaction >= next_level else _DISTANCES
    for share in shares:
        yield _trial(case, level, shortest + (longest - shortest) * share, looser=richest, start=nearest)


def _plans(points: Sequence[Point | None]) -> list[Plan | None]:
    return [point.plan if point else None for point in points]


def frontier(case: Case | Plan, *, steps: int = 10, **options: Unpack[StudyOptions]) -> Study:
    """The plans that cannot be improved in one goal without losing in another, including those that no weights reach.

    For about `steps` levels of satisfaction, finds the most profit with no limit on distance and under three limits.
    """
    check_steps(steps, most=1000)
    runner = Runner(case, options)
    runner.arrange = efficient
    case = runner.case

    most_satisfying, unlimited = runner.needed(
        _helper(case, Aim("satisfaction")), _trial(case, 0.0, None, looser=None, start=None)
    )
    if most_satisfying is None or unlimited is None:
        return runner.study()
    levels = _round_levels(most_satisfying.satisfaction, steps)

    # The most profitable plan of all is also the most profitable at every level that it reaches.
    beyond = [level for level in levels if level > unlimited.satisfaction]
    found = runner.run(_trial(case, level, None, looser=unlimited, start=None) for level in beyond)
    richest = dict.fromkeys(levels, unlimited) | dict(zip(beyond, _plans(found), strict=True))

    shortest_trips = [_helper(case, Aim("distance", (("satisfaction", level),))) for level in levels]
    nearest = _plans(runner.run(shortest_trips))

    trials: list[Trial] = []
    for level, next_level, near in zip(levels, [*levels[1:], math.inf], nearest, strict=True):
        if near and (rich := richest[level]):
            trials += _nearer(case, level, next_level, rich, near)
    runner.run(trials)
    return runner.study()
