"""One job, inside a worker process: build or reuse the model, search, and read the result out."""

import math
import threading
import time
from concurrent.futures import Future, wait
from dataclasses import replace

import numpy as np

from ..case.case import inputs_of, tables_of
from ..case.goals import DIRECTION, TIE_BREAK, targets
from ..case.inputs import Inputs
from ..errors import SolverError
from ..model.network import solve_time_settings
from ..terms import Result
from .channel import Standing
from .job import Answer, Job, digest
from .program.compiled import Array, Compiled
from .program.decisions import design_of
from .program.highs import Unsettled, Vertex
from .program.matrix import build_matrix
from .program.readout import cleaned, read_out
from .program.totals import Vectors
from .reasons import precision
from .reasons.infeasibility import explain
from .search.incumbent import Incumbent
from .search.method import search

_REPORT_EVERY = 0.05  # seconds
_SECONDS_PER_COLUMN = 4e-6  # to read a plan out and audit it
_CLOSE = 1e-4  # a gap at which opening nothing is as good as proven
_SWAMPED = 1e-7  # how exact a value is beside a prohibitive cost
_last = threading.local()  # the network built last: a slider move needs no new one


def _compiled(job: Job, d: Inputs) -> Compiled:
    key = digest(job.case, without=("goals", "status", *solve_time_settings(d))), job.aim.scenario
    if getattr(_last, "key", None) != key:
        _last.key = _last.compiled = None  # frees the old model first
        _last.compiled, _last.key = Compiled(d), key
    return _last.compiled


class _Problem:
    """A job's matrix with its incumbent, in natural units."""

    def __init__(self, job: Job, compiled: Compiled, d: Inputs, prohibitive: str = "capped") -> None:
        """`prohibitive` says what becomes of such costs: capped, true, or forbidden."""
        self.job, self.vectors = job, Vectors(compiled, d)
        if prohibitive != "true":
            self.vectors.cap()
        goals = targets(tables_of(job.case)) if job.aim.objective == "goals" else {}
        self.matrix, _ = build_matrix(self.vectors, job.aim, d, goals)
        if prohibitive == "forbidden":
            self.matrix.upper[np.flatnonzero(self.vectors.capped)] = 0
        self.incumbent = Incumbent(self.matrix, self._tolerance)

    def natural(self, scaled: float) -> float:
        return scaled * self.matrix.cost_unit + self.matrix.offset

    def raise_bound(self, natural: float) -> None:
        self.incumbent.raise_bound((natural - self.matrix.offset) / self.matrix.cost_unit)

    def _gap_unit(self, scaled: float) -> float:
        """The gap is absolute on the goal score, and relative on a single goal."""
        return 1.0 if self.job.aim.objective == "goals" else max(abs(self.natural(scaled)), self.matrix.cost_unit)

    def _tolerance(self, scaled: float) -> float:
        size = self._gap_unit(scaled) / self.matrix.cost_unit
        if self.job.aim.objective != "goals":  # a huge cost that no plan avoids must not blur the choice between plans
            size = min(size, max(abs(scaled), 1))
        return max(0.999 * self.job.gap * size, 1e-12 * abs(scaled))

    def gap(self, best: Vertex) -> float | None:
        gap = max(best.value - self.incumbent.bound, 0) * self.matrix.cost_unit / self._gap_unit(best.value)
        return float(gap) if math.isfinite(gap) else None


class _Solve:
    def __init__(self, job: Job) -> None:
        self.job, self.started = job, time.monotonic()
        self.seconds = job.seconds if job.deadline is None else job.deadline - time.time()
        self.inputs = inputs_of(job.case).knowing(job.aim.scenario)
        self.compiled = _compiled(job, self.inputs)
        self.problem = _Problem(job, self.compiled, self.inputs)
        self.problem.raise_bound(job.bound)
        self.is_prohibitive, self.notes = self.problem.vectors.capped, tuple[str, ...]()
        self.search_seconds = self.seconds - min(len(self.is_prohibitive) * _SECONDS_PER_COLUMN, 0.1 * self.seconds)

    def should_halt(self) -> bool:
        elapsed, enough, incumbent = time.monotonic() - self.started, self.job.enough_at, self.problem.incumbent
        if enough is not None and incumbent.best and incumbent.is_searched and elapsed > enough * self.seconds:
            return True
        return elapsed > self.search_seconds or self.job.channel.is_stopped()

    def _flows(self, best: Vertex) -> Array:
        return cleaned(best.x, self.compiled, self.is_prohibitive)

    def _is_flattered(self, problem: _Problem, best: Vertex) -> bool:
        return bool(problem.vectors.capped.any() and self._flows(best)[problem.vectors.capped].any())

    def _with_true_costs(self, capped: _Problem, best: Vertex) -> _Problem:
        """For a plan that bears a prohibitive cost. It stays unless the true costs show a clearly better one."""
        problem = _Problem(self.job, self.compiled, self.inputs, "true")
        problem.raise_bound(capped.natural(capped.incumbent.bound))
        if (x := problem.matrix.completed(self._flows(best))) is not None:
            problem.incumbent.offer(Vertex(float(problem.matrix.cost @ x), x, best.reduced_cost))
            problem.incumbent.margin = _SWAMPED * abs(problem.incumbent.value)
        return problem

    def _search(self, problem: _Problem, start: Array | None) -> Vertex | None:
        self.problem = problem
        if self.compiled.is_too_wide():
            raise Unsettled
        money = problem.vectors.expected()["profit"] @ problem.vectors.rows
        costless = np.flatnonzero(money[: self.compiled.binaries] == 0).tolist()
        search(problem.incumbent, self.compiled, self.inputs, self.should_halt, start, costless)
        return problem.incumbent.best

    def _at_true_costs(self, capped: _Problem, start: Array | None) -> Vertex | None:
        best = self._search(capped, start)
        if best and self._is_flattered(capped, best):
            best = self._search(self._with_true_costs(capped, best), best.x)
            if best and self._flows(best)[self.is_prohibitive].any():
                self.notes = precision.swamped(self.job.case)
            elif best and self.problem.incumbent.is_proven:  # they can be avoided, and then take up no digits
                best = self._search(_Problem(self.job, self.compiled, self.inputs, "forbidden"), best.x)
        return best

    def _run(self) -> str | None:
        """The reason if there is no plan."""
        job, d = self.job, self.inputs
        best = self._at_true_costs(self.problem, design_of(job.start, self.compiled, d) if job.start else None)
        if best and self.compiled.runs_away(best.x):
            self.compiled = Compiled(d, endless=True)
            self.problem = _Problem(job, self.compiled, d)
            self.is_prohibitive = self.problem.vectors.capped
            self._at_true_costs(self.problem, best.x)
        problem = self.problem
        if problem.incumbent.best is None and problem.incumbent.is_proven:
            return explain(self.compiled, self.inputs, self.job.aim, self.should_halt)
        return None

    def _report(self, shown: Vertex | None) -> Vertex | None:
        """Returns the plan that the caller now has."""
        problem = self.problem
        if not (best := problem.incumbent.best):
            return shown
        objective, found = self.job.aim.objective, problem.natural(best.value)
        if best is not shown and time.monotonic() > self.started + self.job.shows_after:
            if result := self._result("time_limit"):
                self.job.channel.show(result)
            shown = best
        # The tie-break is in the objective but not in the score: about TIE_BREAK for each unit of gap.
        value = found / (1 + 3 * TIE_BREAK) if objective == "goals" else -DIRECTION[objective] * found
        self.job.channel.report(Standing(value, problem.gap(best), problem.natural(problem.incumbent.bound)))
        return shown

    def answer(self) -> Answer:
        """Searches in a new thread, so that the best plan is returned on time even if HiGHS does not come back."""
        outcome: Future[str | None] = Future()

        def run() -> None:
            try:
                outcome.set_result(self._run())
            except Unsettled:
                outcome.set_result(None)
            except BaseException as error:
                outcome.set_exception(error)

        threading.Thread(target=run, daemon=True).start()
        halted_at, shown = math.inf, None
        while not wait([outcome], _REPORT_EVERY).done and time.monotonic() < halted_at + min(0.02 * self.seconds, 1):
            shown = self._report(shown)
            if self.should_halt():
                halted_at = min(halted_at, time.monotonic())
        is_stuck, incumbent = not outcome.done(), self.problem.incumbent
        if not is_stuck and (reason := outcome.result()):
            return Answer(None, "infeasible", reason)
        status = "stopped" if self.job.channel.is_stopped() else "time_limit"
        if incumbent.best and incumbent.is_proven:
            status = "optimal"
        elif not self.should_halt():
            reason = (
                f"The solver ran out of digits before it could prove a plan best. {precision.advice(self.job.case)}"
            )
            if incumbent.best is None:
                raise SolverError(reason)
            status, self.notes = "stopped", (reason,)
        bound = self.problem.natural(incumbent.bound)
        return Answer(self._result(status), status, is_stuck=is_stuck, bound=bound)

    def _result(self, status: str) -> Result | None:
        problem = self.problem
        best, is_searched = problem.incumbent.best, problem.incumbent.is_searched
        if best and self._is_flattered(problem, best):
            problem, status = self._with_true_costs(problem, best), status.replace("optimal", "time_limit")
            best = problem.incumbent.best
        if best is None:
            return None
        gap, x = problem.gap(best), self._flows(best)
        result = Result(
            aim=self.job.aim,
            status=status,
            gap=gap,
            objective=problem.natural(best.value),
            seconds=time.monotonic() - self.started,
            notes=self.notes,
            **read_out(x, self.compiled, self.inputs),
        )
        lower, upper = (bounds[: self.compiled.binaries] for bounds in (problem.matrix.lower, problem.matrix.upper))
        does_nothing = (x[: len(lower)] == lower).all() and (lower < upper).any()
        is_vouched_for = status == "optimal" or is_searched or (gap is not None and gap <= _CLOSE)
        return replace(result, is_fallback=bool(does_nothing and not is_vouched_for))


def work(job: Job) -> Answer:
    return _Solve(job).answer()
