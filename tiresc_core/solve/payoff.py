"""The payoff table, and the aspiration levels that come from it."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

from ..case.case import Case, inputs_of, tables_of
from ..case.catalogue import GOALS
from ..case.checks.size import variable_count
from ..case.goals import DIRECTION, Levels, filled_levels, spaced
from ..errors import NoPlanError
from ..plan.plan import Plan
from ..plan.solved import expected, goal_values, result_of
from ..terms import Aim
from .control import Control
from .dispatch import optimise
from .job import LARGE
from .sizes import BONUS, sizes

GIVE = 5e-7  # the share of a goal that later stages may give up; with less they can turn out "infeasible"
_STAGE = "Working out the goal levels"
_FIRST = 300  # times all the money of a plan, for the whole of a goal that comes first
_EXACT_TAKES = 8  # times as long as the estimates, at the least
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


def _turnover(plan: Plan) -> float:
    return sum(abs(expected(plan, line)) for line in result_of(plan).profit_lines.values()) or 1.0


def _after_profit(goal: str, limits: tuple[tuple[str, float], ...], plan: Plan) -> Aim:
    """Improves a goal while profit is held.

    Profit stays in the objective. It can hardly move, so it hardly matters there, but it lets the search drop a poorer
    design by its bound, where proving it infeasible would take many times longer.
    """
    size = abs(plan.robust_profit) or _turnover(plan)
    span = 1.0 if goal == "satisfaction" else plan.return_distance
    return Aim("profit", limits, ((goal, 1000 * GIVE * size / (span or 1)),))


def _stage(case: Case, aim: Aim, control: Control, start: Plan | None, until: float) -> Plan:
    """One solve, for which a good plan will do once `until` seconds of the control's time have gone."""
    enough_at = max(until - control.elapsed, 0) / max(control.left, 1e-9)
    try:
        return optimise(
            case, aim, control, stage=_STAGE, start=result_of(start) if start else None, enough_at=enough_at
        )
    except NoPlanError as error:
        if error.status != "time_limit":
            raise
        message = f"The goal levels could not be worked out in {control.time_limit:g} s."
        raise NoPlanError(
            f"{message} Allow more time, or type each goal's best and worst level.", "time_limit"
        ) from None


def _row(case: Case, first: str, control: Control, until: float, base: Aim, guess: Plan | None) -> tuple[Plan, bool]:
    """Optimises one goal, then the other two in order without giving it up. Says whether all that was proven."""
    limits: tuple[tuple[str, float], ...] = ()
    plans: list[Plan] = []
    for goal in (first, *(goal for goal in GOALS if goal != first)):
        if plans and control.elapsed >= until and goal != "profit":  # without profit a plan would give a wild level
            continue
        aim = _after_profit(goal, limits, plans[-1]) if "profit" in dict(limits) else Aim(goal, limits)
        by = until if plans or goal == "profit" else control.elapsed + _EASY_STAGE * (until - control.elapsed)
        try:
            plan = _stage(case, replace(aim, lenient=base.lenient), control, plans[-1] if plans else guess, by)
        except NoPlanError as error:
            if plans and goal != "profit" and error.status != "stopped":
                continue
            raise
        plans.append(plan)
        limits += (held(goal, goal_values(plan)[goal]),)
    return plans[-1], [plan.status for plan in plans] == ["optimal"] * len(GOALS)


def _has_one_goal(case: Case) -> bool:
    """With nothing to collect and no option that satisfies, all plans differ in profit alone."""
    d = inputs_of(case)
    return not any(d.used_tires.values()) and not (d.options and d.settings.satisfaction == "options")


def _estimates(case: Case, control: Control, base: Aim) -> dict[str, Plan]:
    """One solve for each row, in which a great price on its goal stands in for the order of the goals."""
    money, spans = sizes(inputs_of(case))
    slight = {goal: BONUS * (money or 1) / (span or 1) for goal, span in spans.items()}
    rows: dict[str, Plan] = {}
    for goal in GOALS:
        worth = dict(slight)
        if first := rows.get("profit"):
            span = first.return_distance or spans[goal] if goal == "distance" else 1.0
            worth[goal] = _FIRST * _turnover(first) / (span or 1)
        aim = replace(base, objective="profit", bonus=tuple(worth.items()))
        rows[goal] = _stage(case, aim, control, None, 0)
    return rows


def payoff(case: Case, control: Control, share: float = 0.9, *, lenient: bool = False) -> Payoff:
    """Aims to take `share` of the time limit at most. A large case gets estimates, and exact rows if time allows."""
    until, base, began = share * control.time_limit, Aim(lenient=lenient), control.elapsed
    is_large = variable_count(tables_of(case)) > LARGE
    if _has_one_goal(case):
        best = _stage(case, replace(base, objective="profit"), control, None, until)
        table = Payoff(dict.fromkeys(GOALS, best), best.status == "optimal")
    elif is_large:
        table = Payoff(_estimates(case, control, base), is_proven=False)
        if (control.elapsed - began) * _EXACT_TAKES < until - began:
            rows: dict[str, tuple[Plan, bool]] = {}
            for goal, guess in table.rows.items():  # in turn, since each search has two threads and a large model
                by = control.elapsed + (until - control.elapsed) / (len(GOALS) - len(rows))
                plan, is_proven = _row(case, goal, control, by, base, guess)
                rows[goal] = plan if is_proven else guess, is_proven
            table = Payoff({goal: plan for goal, (plan, _) in rows.items()}, all(ok for _, ok in rows.values()))
    else:
        with ThreadPoolExecutor(len(GOALS)) as threads:
            found = list(threads.map(lambda goal: _row(case, goal, control, until, base, None), GOALS))
        table = Payoff({goal: plan for goal, (plan, _) in zip(GOALS, found, strict=True)}, all(ok for _, ok in found))
    if control.stop.is_set():
        raise NoPlanError("Stopped while the goal levels were being worked out.", "stopped")
    return table
