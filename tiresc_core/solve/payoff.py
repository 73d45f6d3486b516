"""The payoff table, and the aspiration levels that come from it."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

from ..case.case import Case, tables_of
from ..case.catalogue import GOALS
from ..case.goals import DIRECTION, Levels, filled_levels, spaced
from ..errors import NoPlanError
from ..plan.plan import Plan
from ..plan.solved import expected, goal_values, result_of
from ..terms import Aim
from .control import Control
from .dispatch import optimise
from .job import ROUGH_GAP

GIVE = 5e-7  # the share of a goal that later stages may give up; with less they can turn out "infeasible"
_EASY_STAGE = 0.3  # of the table's time, for satisfaction or distance on their own


@dataclass(frozen=True)
class Payoff:
    rows: Mapping[str, Plan]  # the best plan for each goal
    is_proven: bool

    @property
    def levels(self) -> Levels:
        """Each column's extremes."""
        levels = {}
        for goal in GOALS:
            column = sorted((goal_values(plan)[goal] for plan in self.rows.values()), reverse=DIRECTION[goal] < 0)
            levels[goal] = column[-1], column[0]
        return levels

    @property
    def usable_levels(self) -> Levels:
        return {goal: spaced(goal, *pair) for goal, pair in self.levels.items()}

    def fill(self, case: Case) -> Case:
        return case.with_levels(filled_levels(tables_of(case), self.levels))


def held(goal: str, value: float) -> tuple[str, float]:
    """The limit that holds a goal at a value it has reached."""
    return goal, value - DIRECTION[goal] * GIVE * abs(value)


def _after_profit(goal: str, limits: tuple[tuple[str, float], ...], plan: Plan) -> Aim:
    """Improves a goal while profit is held.

    Profit stays in the objective. It can hardly move, so it hardly matters there, but it lets the search drop a poorer
    design by its bound, where proving it infeasible would take many times longer.
    """
    size = abs(plan.robust_profit) or sum(abs(expected(plan, line)) for line in result_of(plan).profit_lines.values())
    span = 1.0 if goal == "satisfaction" else plan.return_distance
    return Aim("profit", limits, ((goal, 1000 * GIVE * (size or 1) / (span or 1)),))


def _out_of_time(control: Control) -> NoPlanError:
    message = f"The goal levels could not be worked out in {control.time_limit:g} s."
    return NoPlanError(f"{message} Allow more time, or type each goal's best and worst level.", "time_limit")


def _row(case: Case, first: str, control: Control, share: float, lenient: bool) -> tuple[Plan, bool]:
    """Optimises one goal, then the other two in order without giving it up."""
    order = [first, *(goal for goal in GOALS if goal != first)]
    limits: tuple[tuple[str, float], ...] = ()
    plans: list[Plan] = []
    for goal in order:
        spare = (1 if plans or goal == "profit" else _EASY_STAGE) * share * control.time_limit - control.elapsed
        if plans and spare <= 0 and goal != "profit":  # a plan that never looked at profit would give a wild level
            continue
        aim = _after_profit(goal, limits, plans[-1]) if "profit" in dict(limits) else Aim(goal, limits)
        try:
            plan = optimise(
                case,
                replace(aim, lenient=lenient),
                control,
                stage="Working out the goal levels",
                start=result_of(plans[-1]) if plans else None,
                enough_at=max(spare, 0) / max(control.left, 1e-9),
            )
        except NoPlanError as error:
            if plans and goal != "profit" and error.status != "stopped":
                continue
            if error.status != "time_limit":
                raise
            raise _out_of_time(control) from None
        if not plans and plan.status == "time_limit" and (plan.gap is None or plan.gap > ROUGH_GAP):
            raise _out_of_time(control)  # its value would say nothing about the goal's best
        plans.append(plan)
        limits += (held(goal, goal_values(plan)[goal]),)
    return plans[-1], [plan.status for plan in plans] == ["optimal"] * len(GOALS)


def payoff(case: Case, control: Control, share: float = 0.9, *, lenient: bool = False) -> Payoff:
    """Works the three rows out side by side, aiming to take `share` of the time limit at most."""
    with ThreadPoolExecutor(len(GOALS)) as threads:
        rows = list(threads.map(lambda goal: _row(case, goal, control, share, lenient), GOALS))
    if control.stop.is_set():
        raise NoPlanError("Stopped while the goal levels were being worked out.", "stopped")
    return Payoff({goal: plan for goal, (plan, _) in zip(GOALS, rows, strict=True)}, all(ok for _, ok in rows))
