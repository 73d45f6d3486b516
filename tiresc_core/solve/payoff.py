"""The payoff table, and the goal levels that come from it.

In: a case. Out: for each goal the plan that is best for it, and then for the other two in the order profit,
satisfaction, distance. This is lexicographic optimisation: each stage holds the goals before it at what they reached.
A goal's best and worst level are the extremes of its column.

A small case gets that table exactly, in nine solves. A large one gets estimates in three quick solves, where a great
price on a row's goal stands in for the order. Levels only scale the goals against each other, so an estimate moves the
balance a little and makes no plan wrong. A row for which time runs out is left out, and its levels are guessed.
"""

import logging
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..case.case import Case, inputs_of, tables_of
from ..case.catalogue import GOALS
from ..case.checks.size import variable_count
from ..case.goals import DIRECTION, Levels, filled_levels, spaced
from ..errors import NoPlanError
from ..plan.plan import Plan
from ..plan.solved import expected, goal_values, plan_inputs, result_of
from ..statuses import SolveStatus
from ..terms import DEFAULT_GAP, Aim
from .control import Control
from .dispatch import optimise
from .job import Effort, is_large
from .pool import CORES
from .sizes import goal_sizes

log = logging.getLogger(__name__)

GIVE = 5e-7  # the share of a goal that later stages may give up; with less they can turn out "infeasible"
_STAGE = "Working out the goal levels"
_SHARE_OF_A_SOLVE = 0.5  # of its time limit: the most that its levels may take
_SOFT_END = 0.85  # of the table's time; from then on a good plan will do, which leaves time to hand it back
_EASY_STAGE = 0.3  # of a row's time, for satisfaction or distance on their own
# The price of the whole of a goal that comes first, as a multiple of possible sales. Far more would swamp the costs.
_FIRST = 3
_LEAST_FIRST = 1.5  # times all the money of the richest plan: a lower price would not put the goal first
_VARIABLES_FOR_TWO = 50_000, 600_000  # with fewer a second worker starts too late, and with more it takes over 1 GB
_HEAD_START = 0.3  # seconds for profit's row, so that it gets the worker that is ready
_EXACT_TAKES = 8  # times as long as the estimates, at the least
_NO_SPAN = 0.01  # of the best profit
_GUESSED_LOSS = 0.15  # of the best profit: about the span of its levels in a case from New case
_GUESSED_TRIP = 0.25  # of the longest trip


@dataclass(frozen=True)
class Payoff:
    rows: Mapping[str, Plan]  # the best plan for each goal; always profit's, and the others if there was time
    is_proven: bool

    @property
    def levels(self) -> Levels:
        """Each column's extremes."""
        rows = [goal_values(plan) for plan in self.rows.values()]
        rows += [_guessed_row(goal, self.rows) for goal in GOALS if goal not in self.rows]
        levels = {}
        for goal in GOALS:
            lowest, highest = min(row[goal] for row in rows), max(row[goal] for row in rows)
            levels[goal] = (highest, lowest) if DIRECTION[goal] > 0 else (lowest, highest)
        return levels

    @property
    def usable_levels(self) -> Levels:
        return {goal: spaced(goal, *pair) for goal, pair in self.levels.items()}

    def fill(self, case: Case) -> Case:
        return case.with_levels(filled_levels(tables_of(case), self.levels))


def _guessed_row(goal: str, rows: Mapping[str, Plan]) -> dict[str, float]:
    """Stands in for a row that was not solved: collect nothing for distance, and everything for satisfaction."""
    richest = rows["profit"]
    best_profit = richest.robust_profit
    if goal == "distance":
        return {"profit": best_profit, "satisfaction": 0.0, "distance": 0.0}

    # It matters only that profit's levels have a plausible span. Another row may give one already.
    profit = min(plan.robust_profit for plan in rows.values())
    if best_profit - profit < _NO_SPAN * abs(best_profit):
        profit = best_profit - _GUESSED_LOSS * abs(best_profit)
    inputs = plan_inputs(richest)
    satisfaction = 1.0
    distance = _GUESSED_TRIP * goal_sizes(inputs).distance
    if inputs.settings.satisfaction == "options":
        satisfaction = sum(option.influence for option in inputs.options.values())
    elif richest.return_distance:
        distance = richest.return_distance / richest.satisfaction  # every tire makes that plan's average trip
    return {"profit": profit, "satisfaction": satisfaction, "distance": distance}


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
    span = 1.0 if goal == "satisfaction" else plan.return_distance or 1.0
    worth = 1000 * GIVE * size / span  # the whole span outweighs, a thousand times, the profit that can still move
    return Aim("profit", limits, bonus=((goal, worth),))


def _has_one_goal(case: Case) -> bool:
    """With nothing to collect and no option that satisfies, all plans differ in profit alone."""
    inputs = inputs_of(case)
    options_satisfy = bool(inputs.options) and inputs.settings.satisfaction == "options"
    return not any(inputs.used_tires.values()) and not options_satisfy


class _Row(NamedTuple):
    plan: Plan
    is_proven: bool


def _table_of(rows: Mapping[str, _Row | None]) -> Payoff:
    plans = {goal: row.plan for goal, row in rows.items() if row}
    return Payoff(plans, all(row and row.is_proven for row in rows.values()))


class _Table:
    """Works out one payoff table. Times are seconds on the control's clock."""

    def __init__(self, case: Case, control: Control, share: float, lenient: bool) -> None:
        self.case = case
        self.control = control
        self.lenient = lenient
        self.on_first_plan: Callable[[Plan], object] | None = None
        self.end = control.elapsed + share * max(control.left, 0)
        self.soft_end = control.elapsed + _SOFT_END * share * max(control.left, 0)

    def _share_until(self, moment: float) -> float:
        """Of the time that is left."""
        return max(moment - self.control.elapsed, 0) / max(self.control.left, 1e-9)

    def _solve(self, aim: Aim, start: Plan | None, enough: float, effort: Effort, *, is_needed: bool) -> Plan | None:
        """One solve, for which a good plan will do from the time `enough`. None if time runs out with no plan.

        A solve that `is_needed` may run on past the table's end, until it has a plan. That plan serves the goals as
        well, so the time is not lost.
        """
        control = self.control
        if not is_needed and control.elapsed >= self.end:
            return None
        try:
            plan = optimise(
                self.case,
                replace(aim, lenient=self.lenient),
                control,
                stage=_STAGE,
                start=result_of(start) if start else None,
                enough_at=self._share_until(enough),
                give_up_at=None if is_needed else self._share_until(self.end),
                effort=effort,
            )
        except NoPlanError as error:
            if is_needed or error.status == SolveStatus.STOPPED:
                raise
            log.info("A stage of the payoff table is left out: %s", error)
            return None
        if is_needed and self.on_first_plan:
            self.on_first_plan(plan)
        return plan if is_needed or not result_of(plan).is_fallback else None

    def exact_row(self, first: str, until: float, guess: Plan | None = None) -> _Row | None:
        """Optimises one goal, then the other two in order without giving it up."""
        limits: tuple[tuple[str, float], ...] = ()
        plans: list[Plan] = []
        for goal in (first, *(goal for goal in GOALS if goal != first)):
            now = self.control.elapsed
            is_required = goal in (first, "profit")  # a plan that ignores profit would give a wild level for it
            if not is_required and now >= until:
                continue
            aim = _after_profit(goal, limits, plans[-1]) if "profit" in dict(limits) else Aim(goal, limits)
            is_easy = goal == first != "profit"
            enough = now + _EASY_STAGE * (until - now) if is_easy else until
            start = plans[-1] if plans else guess
            plan = self._solve(aim, start, enough, Effort.PROOF, is_needed=goal == first == "profit")
            if plan:
                plans.append(plan)
                limits += (held(goal, goal_values(plan)[goal]),)
            elif is_required:
                return None
        is_proven = len(plans) == len(GOALS) and all(plan.status == SolveStatus.OPTIMAL for plan in plans)
        return _Row(plans[-1], is_proven)

    def exact(self) -> Payoff:
        with ThreadPoolExecutor(len(GOALS)) as threads:
            rows = {goal: threads.submit(self.exact_row, goal, self.soft_end) for goal in GOALS}
        return _table_of({goal: row.result() for goal, row in rows.items()})

    def of_profit_alone(self) -> Payoff:
        best = self._solve(Aim("profit"), None, self.soft_end, Effort.QUICK, is_needed=True)
        assert best is not None
        return Payoff(dict.fromkeys(GOALS, best), best.status == SolveStatus.OPTIMAL)

    def _priced(self, prices: Mapping[str, float], *, is_needed: bool = False) -> Plan | None:
        aim = Aim("profit", bonus=tuple(prices.items()))
        return self._solve(aim, None, 0, Effort.QUICK, is_needed=is_needed)

    def estimates(self) -> Payoff:
        """One quick solve for each row. Where there is room, satisfaction's runs beside profit's, to the same end."""
        sizes = goal_sizes(inputs_of(self.case))
        slight = sizes.tie_break()
        great = _FIRST * sizes.money
        with ThreadPoolExecutor(2) as threads:
            for_profit = threads.submit(self._priced, slight, is_needed=True)
            for_satisfaction = None
            if sizes.has_sales and self._has_room_for_two():
                wait([for_profit], _HEAD_START)
                for_satisfaction = threads.submit(self._priced, slight | {"satisfaction": great})
            richest = for_profit.result()
            assert richest is not None
            if great < _LEAST_FIRST * _turnover(richest):  # costs are far above sales, as where tires have no price
                great, for_satisfaction = _FIRST * _turnover(richest), None

            # Distance next: it is quick, so that time seldom runs out for more than one row.
            nearest = self._priced(slight | {"distance": great / (richest.return_distance or sizes.distance)})
            for_satisfaction = for_satisfaction or threads.submit(self._priced, slight | {"satisfaction": great})
        rows = {"profit": richest, "satisfaction": for_satisfaction.result(), "distance": nearest}
        return Payoff({goal: plan for goal, plan in rows.items() if plan}, is_proven=False)

    def _has_room_for_two(self) -> bool:
        """Whether a second worker, with a model of its own, would save time."""
        fewest, most = _VARIABLES_FOR_TWO
        return CORES > 1 and fewest < variable_count(tables_of(self.case)) < most

    def refined(self, estimates: Payoff) -> Payoff:
        """Exact rows in place of the estimates where time allows. In turn, since each search takes two cores."""
        rows: dict[str, _Row | None] = {}
        for goal, guess in estimates.rows.items():
            now = self.control.elapsed
            until = now + (self.soft_end - now) / (len(GOALS) - len(rows))
            row = self.exact_row(goal, until, guess)
            rows[goal] = row if row and row.is_proven else _Row(guess, is_proven=False)
        return _table_of(rows)

    def first(self) -> Payoff:
        if _has_one_goal(self.case):
            table = self.of_profit_alone()
        elif is_large(self.case):
            table = self.estimates()
        else:
            table = self.exact()
        if self.control.stop.is_set():
            raise NoPlanError("Stopped while the goal levels were being worked out.", SolveStatus.STOPPED)
        return table


def levels_for(
    case: Case, control: Control, *, lenient: bool = False, on_first_plan: Callable[[Plan], object] | None = None
) -> Payoff:
    """The payoff table within a solve. It fails only where the case has no plan, or none is found in the whole time.

    A loose gap on the score must not loosen the levels that define the score, so the control's gap is not used.
    `on_first_plan` is handed the most profitable plan as soon as it is found, perhaps on another thread.
    """
    table = _Table(case, replace(control, gap=DEFAULT_GAP), _SHARE_OF_A_SOLVE, lenient)
    table.on_first_plan = on_first_plan
    return table.first()


def payoff(case: Case, control: Control) -> Payoff:
    """The whole payoff table, for its own sake. A large case gets exact rows too, if the estimates were quick."""
    began = control.elapsed
    work = _Table(case, control, share=1.0, lenient=False)
    table = work.first()
    if len(table.rows) < len(GOALS):
        message = f"The payoff table could not be worked out in {control.time_limit:g} s. Allow more time."
        raise NoPlanError(message, SolveStatus.TIME_LIMIT)
    has_time = (control.elapsed - began) * _EXACT_TAKES < work.soft_end - began
    if is_large(case) and has_time and not table.is_proven and not _has_one_goal(case):
        return work.refined(table)
    return table
