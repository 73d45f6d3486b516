"""A `Study`, and the runner that every analysis uses to fill one.

The solves of a study share their work. Workers keep the model that they built, each search is handed the designs found
so far, and a problem that only tightens another starts from that one's bound.
"""

import logging
import math
import threading
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field, replace
from typing import Any, TypedDict

import pandas as pd

from ..case.case import Case, tables_of
from ..case.goals import has_blank_levels
from ..errors import CaseError, NoPlanError, SolverError, TireSCError
from ..plan.plan import FIGURES, Plan
from ..plan.solved import result_of
from ..plan.tables import summary_end, summary_row
from ..solve.control import Control
from ..solve.dispatch import optimise, proven_bound
from ..solve.job import Effort, is_large
from ..solve.payoff import levels_for
from ..solve.pool import CORES, warm_up
from ..statuses import SolveStatus
from ..terms import DEFAULT_GAP, DEFAULT_TIME_LIMIT, Aim, Result
from .designs import Design, design_in

log = logging.getLogger(__name__)

_MOST_IN_FLIGHT = 64  # jobs handed to an outside executor at once
_MOST_KNOWN = 1  # designs handed to a search beside its start; it has to value each


@dataclass(frozen=True)
class Point:
    """One solve of a study. `details` says what was varied; with no plan, `problem` says why."""

    details: Mapping[str, Any]
    plan: Plan | None
    status: SolveStatus  # the plan's, or infeasible, time_limit or failed
    problem: str = ""

    def to_dict(self) -> dict[str, Any]:
        """The details with the plan's figures, which are all None where there is no plan."""
        figures = self.plan.to_dict() if self.plan else {**dict.fromkeys(FIGURES), "message": self.problem}
        return {**self.details, **figures, "status": self.status}


def point_row(point: Point) -> dict[str, Any]:
    """A point's cells in a table, after those of its details."""
    if point.plan is None:
        return {"Status": point.status, "Problem": point.problem}
    return {**summary_row(point.plan), "Problem": point.problem, **summary_end(point.plan)}


@dataclass(frozen=True)
class Study:
    """The points of an analysis, or those found so far."""

    case: Case  # with the goal levels that were held
    points: tuple[Point, ...]
    done: int  # solves, of `total` known so far
    total: int
    complete: bool = False
    current: Plan | None = None  # the plan that the points are compared with, where the analysis has one
    findings: Mapping[str, Any] = field(default_factory=dict)

    @property
    def plans(self) -> tuple[Plan, ...]:
        return tuple(point.plan for point in self.points if point.plan)

    def table(self) -> pd.DataFrame:
        """A row for each point."""
        return pd.DataFrame([{**point.details, **point_row(point)} for point in self.points])


class SolveOptions(TypedDict, total=False):
    time_limit: float  # for each solve
    gap: float
    prove: bool  # whether each solve of a large case goes on after a good plan, until its gap is closed
    executor: Executor | None
    stop: threading.Event


class StudyOptions(SolveOptions, total=False):
    """The keyword arguments that every analysis takes."""

    progress: Callable[[Study], object] | None


def _no_more_details(plan: Plan) -> Mapping[str, Any]:
    return {}


@dataclass(frozen=True)
class Trial:
    """One problem for the runner to solve."""

    details: Mapping[str, Any]
    case: Callable[[], Case]  # built when its turn comes
    aim: Aim
    measure: Callable[[Plan], Mapping[str, Any]] = _no_more_details  # more details, from the plan found
    otherwise: Aim | None = None  # the aim to try if the first has no feasible plan
    # The plan of a problem with the same objective that allows every plan of this one. Its bound holds here too.
    relaxation: Plan | None = None
    start: Plan | None = None  # the best guess at its design, if that is not the current plan's
    is_recorded: bool = True  # whether its point is in the study, or only helps to find others


def check_steps(steps: int, most: int) -> None:
    if not 1 <= steps <= most:
        raise CaseError(f"steps is {steps}; give a whole number from 1 to {most:,}")


class Runner:
    """Solves trials side by side, with the goal levels held."""

    def __init__(self, subject: Case | Plan, options: StudyOptions, aim: Aim | None = None) -> None:
        if unknown := options.keys() - StudyOptions.__optional_keys__:
            raise TypeError(f"an analysis got an unexpected keyword argument '{min(unknown)}'")
        self._control = Control(
            options.get("time_limit", DEFAULT_TIME_LIMIT),
            options.get("gap", DEFAULT_GAP),
            options.get("executor"),
            options.get("stop") or threading.Event(),
        )
        self._effort = Effort.PROOF if options.get("prove") else Effort.GOOD
        self._progress = options.get("progress")
        self._current: Plan | None = None
        if isinstance(subject, Plan):
            self.case, self.aim, self._current = subject.case, aim or result_of(subject).aim, subject
        else:
            self.case, self.aim = subject, aim or Aim()
        if self._control.executor is None:
            warm_up(min(CORES, 2))
        if has_blank_levels(tables_of(self.case)):
            self.case = levels_for(self.case, self._control.restarted()).fill(self.case)
        self._points: dict[int, Point] = {}  # by the number of the trial
        self._designs: dict[Design, Result] = {}  # the one found last comes last
        self._done = 0
        self._total = 0
        self.findings: dict[str, Any] = {}
        self.arrange: Callable[[list[Point]], list[Point]] = list  # sorts and sifts the points of the study

    @property
    def is_stopped(self) -> bool:
        return self._control.stop.is_set()

    def current(self) -> Plan:
        """The plan of the case itself."""
        if self._current is None:
            self._current = optimise(self.case, self.aim, self._control.restarted(), effort=self._effort)
        return self._current

    def _other_designs(self, case: Case, aim: Aim, guess: Plan | None) -> list[Result]:
        """The designs found last, where they are worth valuing.

        An exact search finds them sooner than that. Under a limit on a goal, most of them are infeasible.
        """
        if aim.limits or not is_large(case):
            return []
        tried = design_in(guess) if guess else None
        newest_first = [result for design, result in reversed(self._designs.items()) if design != tried]
        return newest_first[:_MOST_KNOWN]

    def _optimise(self, trial: Trial, case: Case, aim: Aim, bound: float) -> Plan:
        guess = trial.start or self._current
        known = self._other_designs(case, aim, guess)
        start = result_of(guess) if guess else None
        return optimise(
            case, aim, self._control.restarted(), start=start, known=known, bound=bound, effort=self._effort
        )

    def _plan_of(self, trial: Trial) -> Plan:
        case = trial.case()
        bound = proven_bound(trial.relaxation, self._control.gap) if trial.relaxation else -math.inf
        try:
            return self._optimise(trial, case, trial.aim, bound)
        except NoPlanError as error:
            if error.status != SolveStatus.INFEASIBLE or trial.otherwise is None:
                raise
        return self._optimise(trial, case, trial.otherwise, -math.inf)

    def _solve(self, trial: Trial) -> Point | None:
        """None if a stop cut it off."""
        if self.is_stopped:
            return None
        try:
            plan = self._plan_of(trial)
        except NoPlanError as error:
            if error.status == SolveStatus.STOPPED:
                return None
            return Point(trial.details, None, error.status, str(error))
        except CaseError as error:  # the change makes the case invalid
            return Point(trial.details, None, SolveStatus.INFEASIBLE, str(error))
        except TireSCError as error:
            log.warning("The point %s failed: %s", dict(trial.details), error)
            return Point(trial.details, None, SolveStatus.FAILED, str(error))
        if plan.status == SolveStatus.STOPPED:
            return None
        return Point({**trial.details, **trial.measure(plan)}, plan, plan.status)

    def _take(self, number: int, point: Point, is_recorded: bool) -> None:
        self._done += 1
        if is_recorded:
            self._points[number] = point
        if point.plan:
            design = design_in(point.plan)
            others = {other: result for other, result in self._designs.items() if other != design}
            self._designs = others | {design: result_of(point.plan)}  # a new dictionary, as other threads read the old
        if self._progress:
            self._progress(replace(self.study(), complete=False))

    def run(self, trials: Iterable[Trial]) -> list[Point | None]:
        """The trials' points, in order; None for one that a stop cut off."""
        numbered = dict(enumerate(trials, start=self._total))
        self._total += len(numbered)
        with ThreadPoolExecutor(_MOST_IN_FLIGHT if self._control.executor else CORES) as threads:
            futures = {threads.submit(self._solve, trial): number for number, trial in numbered.items()}
            try:
                for future in as_completed(futures):
                    if point := future.result():
                        number = futures[future]
                        self._take(number, point, numbered[number].is_recorded)
            except BaseException:
                self._control.stop.set()  # or leaving the pool would wait for every trial
                raise
        return [future.result() for future in futures]

    def needed(self, *trials: Trial) -> list[Plan | None]:
        """The plans without which the analysis cannot go on. None only after a stop."""
        plans = []
        for point in self.run(trials):
            if point and point.status == SolveStatus.FAILED:
                raise SolverError(point.problem)
            if point and point.plan is None:
                raise NoPlanError(point.problem, point.status)
            plans.append(point.plan if point else None)
        return plans

    def study(self, **findings: Any) -> Study:
        points = self.arrange([self._points[number] for number in sorted(self._points)])
        return Study(
            self.case,
            tuple(points),
            self._done,
            self._total,
            complete=not self.is_stopped,
            current=self._current,
            findings=self.findings | findings,
        )
