"""How the plan depends on the three goal weights."""

from collections.abc import Mapping
from functools import partial
from typing import Unpack

from ..case.case import Case, tables_of
from ..case.catalogue import GOALS
from ..case.rows import column_by_name
from ..errors import CaseError
from ..plan.plan import Plan
from ..terms import Aim
from .study import Runner, Study, StudyOptions, Trial


def weight_shares(case: Case) -> dict[str, float]:
    weights = column_by_name(tables_of(case), "goals", "weight")
    return {goal: weight / sum(weights.values()) for goal, weight in weights.items()}


def _trial(case: Case, shares: Mapping[str, float], **details: object) -> Trial:
    """The weights keep their sum, so that a typed aspiration weight keeps its meaning."""
    total = sum(column_by_name(tables_of(case), "goals", "weight").values())
    varied = partial(case.with_weights, *(round(shares[goal] * total, 12) for goal in GOALS))
    return Trial({**details, **{f"{goal}_weight": round(shares[goal], 12) for goal in GOALS}}, varied, Aim())


def _check(steps: int) -> None:
    if not 1 <= steps <= 100:
        raise CaseError(f"steps is {steps}; give a whole number from 1 to 100")


def weight_sweep(case: Case | Plan, *, steps: int = 10, **options: Unpack[StudyOptions]) -> Study:
    """Each weight from 0 to 1, with the other two keeping their proportion (the paper's Figures 5–7)."""
    _check(steps)
    runner = Runner(case, options)
    now, trials = weight_shares(runner.case), []
    for goal in GOALS:
        rest = sum(share for other, share in now.items() if other != goal)
        for weight in sorted({round(now[goal], 9), *(round(n / steps, 9) for n in range(steps + 1))}):
            shares = {other: (1 - weight) * (now[other] / rest if rest else 0.5) for other in GOALS} | {goal: weight}
            trials.append(_trial(runner.case, shares, goal=goal))
    runner.run(trials)
    return runner.study()


def weight_triangle(case: Case | Plan, *, steps: int = 10, **options: Unpack[StudyOptions]) -> Study:
    """Every weighting on a grid, to show which network wins where."""
    _check(steps)
    runner = Runner(case, options)
    runner.current()
    grid = ((p, s, steps - p - s) for p in range(steps + 1) for s in range(steps + 1 - p))
    runner.run(_trial(runner.case, {g: n / steps for g, n in zip(GOALS, counts, strict=True)}) for counts in grid)
    return runner.study()
