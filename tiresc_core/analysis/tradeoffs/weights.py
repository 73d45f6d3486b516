"""How the plan depends on the three goal weights."""

from collections.abc import Mapping
from functools import partial
from typing import Unpack

from ...case.case import Case, tables_of
from ...case.catalogue import GOALS
from ...case.rows import column_by_name
from ...plan.plan import Plan
from ...terms import Aim
from ..study import Runner, Study, StudyOptions, Trial, check_steps


def weight_shares(case: Case) -> dict[str, float]:
    weights = column_by_name(tables_of(case), "goals", "weight")
    return {goal: weight / sum(weights.values()) for goal, weight in weights.items()}


def _trial(case: Case, shares: Mapping[str, float], **details: object) -> Trial:
    """The weights keep their sum, so that a typed aspiration weight keeps its meaning."""
    total = sum(column_by_name(tables_of(case), "goals", "weight").values())
    varied = partial(case.with_weights, *(round(shares[goal] * total, 12) for goal in GOALS))
    weights = {f"{goal}_weight": round(shares[goal], 12) for goal in GOALS}
    return Trial({**details, **weights}, varied, Aim())


def _with_share(now: Mapping[str, float], goal: str, share: float) -> dict[str, float]:
    """The other two goals divide the rest in their present proportion, or evenly if both have weight 0."""
    others = [other for other in GOALS if other != goal]
    rest = sum(now[other] for other in others)
    shares = {goal: share}
    for other in others:
        part = now[other] / rest if rest else 0.5
        shares[other] = (1 - share) * part
    return shares


def weight_sweep(case: Case | Plan, *, steps: int = 10, **options: Unpack[StudyOptions]) -> Study:
    """Each weight from 0 to 1, with the other two keeping their proportion (the paper's Figures 5–7)."""
    check_steps(steps, most=100)
    runner = Runner(case, options)
    now = weight_shares(runner.case)
    grid = {round(step / steps, 9) for step in range(steps + 1)}
    trials = []
    for goal in GOALS:
        for share in sorted(grid | {round(now[goal], 9)}):
            trials.append(_trial(runner.case, _with_share(now, goal, share), goal=goal))
    runner.run(trials)
    return runner.study()


def weight_triangle(case: Case | Plan, *, steps: int = 10, **options: Unpack[StudyOptions]) -> Study:
    """Every weighting on a grid, to show which network wins where."""
    check_steps(steps, most=100)
    runner = Runner(case, options)
    runner.current()
    trials = []
    for profit in range(steps + 1):
        for satisfaction in range(steps + 1 - profit):
            distance = steps - profit - satisfaction
            shares = {"profit": profit / steps, "satisfaction": satisfaction / steps, "distance": distance / steps}
            trials.append(_trial(runner.case, shares))
    runner.run(trials)
    return runner.study()
