"""A `Study`, and the runner that every analysis uses to fill one."""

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
from ..solve.dispatch import optimise
from ..solve.payoff import payoff
from ..solve.pool import CORES
from ..terms import Aim

_MOST_IN_FLIGHT = 64  # jobs handed to an outside executor at once


@dataclass(frozen=True)
class Point:
    """One solve of a study. `details` says what was varied; with no plan, `problem` says why."""

    details: Mapping[str, Any]
    plan: Plan | None
    status: str  # the plan's, or infeasible, time_limit or failed
    problem: str = ""

    def to_dict(self) -> dict[str, Any]:
        """The details with the plan's figures, which are all None where there is no plan."""
        figures = self.plan.to_dict() if self.plan else dict.fromkeys(FIGURES) | {"message": self.problem}
        return {**self.details, **figures, "status": self.status}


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
        return pd.DataFrame(
            [
                {**point.details, **(summary_row(point.plan) if point.plan else {"Status": point.status})}
                | {"Problem": point.problem}
                | (summary_end(point.plan) if point.plan else {})
                for point in self.points
            ]
        )


class StudyOptions(TypedDict, total=False):
    """The keyword arguments that every analysis takes."""

    time_limit: float  # for each solve
    gap: float
    executor: Executor | None
    progress: Callable[[Study], object] | None
    stop: threading.Event


@dataclass(frozen=True)
class Trial:
    details: Mapping[str, Any]
    case: Callable[[], Case]  # built when its turn comes
    aim: Aim
    measure: Callable[[Plan], Mapping[str, Any]] = lambda plan: {}  # more details, from the plan found
    otherwise: Aim | None = None  # the aim to try if the first has no feasible plan


class Runner:
    """Solves trials side by side, with the goal levels held."""

    def __init__(self, subject: Case | Plan, options: StudyOptions, aim: Aim | None = None) -> None:
        limits: dict[str, Any] = {name: value for name, value in options.items() if name != "progress"}
        self._control, self._progress = Control(**limits), options.get("progress")
        self.case = subject.case if isinstance(subject, Plan) else subject
        self.aim = aim or (result_of(subject).aim if isinstance(subject, Plan) else Aim())
        self._current = subject if isinstance(subject, Plan) else None
        if has_blank_levels(tables_of(self.case)):
            self.case = payoff(self.case, self._fresh_control()).fill(self.case)
        self._points: dict[int, Point] = {}
        self._done = self._total = 0
        self.findings: dict[str, Any] = {}
        self.arrange: Callable[[list[Point]], list[Point]] = list

    def _fresh_control(self) -> Control:
        c = self._control
        return Control(c.time_limit, c.gap, c.executor, c.stop)

    @property
    def is_stopped(self) -> bool:
        return self._control.stop.is_set()

    def current(self) -> Plan:
        self._current = self._current or optimise(self.case, self.aim, self._fresh_control())
        return self._current

    def _optimise(self, trial: Trial) -> Plan:
        case, start = trial.case(), result_of(self._current) if self._current else None
        try:
            return optimise(case, trial.aim, self._fresh_control(), start=start)
        except NoPlanError as error:
            if error.status != "infeasible" or trial.otherwise is None:
                raise
        return optimise(case, trial.otherwise, self._fresh_control(), start=start)

    def _solve(self, trial: Trial) -> Point | None:
        if self.is_stopped:
            return None
        try:
            plan = self._optimise(trial)
        except NoPlanError as error:
            return None if error.status == "stopped" else Point(trial.details, None, error.status, str(error))
        except TireSCError as error:
            return Point(trial.details, None, "infeasible" if isinstance(error, CaseError) else "failed", str(error))
        return None if plan.status == "stopped" else Point({**trial.details, **trial.measure(plan)}, plan, plan.status)

    def run(self, trials: Iterable[Trial], *, record: bool = True) -> list[Point | None]:
        """The trials' points, in order; None for one that a stop cut off."""
        todo, first = list(trials), self._total
        self._total += len(todo)
        with ThreadPoolExecutor(_MOST_IN_FLIGHT if self._control.executor else CORES) as threads:
            futures = {threads.submit(self._solve, trial): number for number, trial in enumerate(todo, first)}
            try:
                for future in as_completed(futures):
                    if point := future.result():
                        self._done += 1
                        if record:
                            self._points[futures[future]] = point
                        if self._progress:
                            self._progress(replace(self.study(), complete=False))
            except BaseException:
                self._control.stop.set()
                raise
        return [future.result() for future in futures]

    def needed(self, trial: Trial, *, record: bool = True) -> Plan | None:
        """A plan without which the analysis cannot go on. None only after a stop."""
        (point,) = self.run([trial], record=record)
        if point and point.plan is None:
            raise SolverError(point.problem) if point.status == "failed" else NoPlanError(point.problem, point.status)
        return point.plan if point else None

    def study(self, **findings: Any) -> Study:
        findings = self.findings | findings
        points = self.arrange([self._points[number] for number in sorted(self._points)])
        return Study(self.case, tuple(points), self._done, self._total, not self.is_stopped, self._current, findings)
