"""One job, inside a worker process: build or reuse the model, search, and read the result out."""

import math
import threading
import time
from concurrent.futures import Future, wait

import numpy as np

from ..case.case import inputs_of, tables_of
from ..case.goals import DIRECTION, TIE_BREAK, targets
from ..case.inputs import Inputs
from ..model.network import solve_time_settings
from ..terms import Result
from .compiled import Compiled
from .highs import Vertex
from .incumbent import Incumbent
from .infeasibility import explain
from .job import ROUGH_GAP, Answer, Job, digest
from .matrix import build_matrix
from .readout import cleaned, design_of, read_out
from .search import search
from .totals import Vectors

_PINS = {"open": 1.0, "on": 1.0, "closed": 0.0, "off": 0.0}
_NOISE = 1e-9  # in scaled units
_REPORT_EVERY = 0.2  # seconds
_SECONDS_PER_COLUMN = 1e-5  # to read a plan out and audit it
_last = threading.local()  # the network built last: a slider move needs no new one


def _compiled(job: Job, d: Inputs) -> Compiled:
    key = digest(job.case, without=("goals", "status", *solve_time_settings(d))), job.aim.scenario
    if getattr(_last, "key", None) != key:
        _last.key = _last.compiled = None  # frees the old model first
        _last.compiled, _last.key = Compiled(d), key
    return _last.compiled


class _Solve:
    def __init__(self, job: Job) -> None:
        self.job, self.started = job, time.monotonic()
        self.seconds = job.seconds if job.deadline is None else job.deadline - time.time()
        self.inputs = inputs_of(job.case).knowing(job.aim.scenario)
        self.compiled = _compiled(job, self.inputs)
        goals = targets(tables_of(job.case)) if job.aim.objective == "goals" else {}
        self.vectors = Vectors(self.compiled, self.inputs)
        self.matrix, _ = build_matrix(self.vectors, job.aim, self.inputs, goals)
        money = self.vectors.expected()["profit"] @ self.vectors.rows
        self.costless = np.flatnonzero(money[: self.compiled.binaries] == 0).tolist()
        self.incumbent = Incumbent(self.matrix, self._tolerance)
        self.search_seconds = self.seconds - min(len(self.matrix.cost) * _SECONDS_PER_COLUMN, 0.1 * self.seconds)

    def _natural(self, scaled: float) -> float:
        return scaled * self.matrix.cost_unit + self.matrix.offset

    def _gap_unit(self, scaled: float) -> float:
        """The gap is absolute on the goal score, and relative on a single goal."""
        return 1.0 if self.job.aim.objective == "goals" else max(abs(self._natural(scaled)), self.matrix.cost_unit)

    def _tolerance(self, scaled: float) -> float:
        return max(0.999 * self.job.gap * self._gap_unit(scaled) / self.matrix.cost_unit, 1e-12 * abs(scaled))

    def _gap(self, best: Vertex) -> float | None:
        gap = max(best.value - self.incumbent.bound, 0) * self.matrix.cost_unit / self._gap_unit(best.value)
        return float(gap) if math.isfinite(gap) else None

    def should_halt(self) -> bool:
        elapsed, enough, best = time.monotonic() - self.started, self.job.enough_at, self.incumbent.best
        if enough is not None and best and elapsed > enough * self.seconds:
            gap = self._gap(best)
            if self.job.start or (gap is not None and gap <= ROUGH_GAP):
                return True
        return elapsed > self.search_seconds or self.job.channel.is_stopped()

    def _search(self, outcome: "Future[bool]") -> None:
        start = design_of(self.job.start, self.compiled, self.inputs) if self.job.start else None
        try:
            outcome.set_result(search(self.incumbent, self.should_halt, start, self.costless))
        except BaseException as error:
            outcome.set_exception(error)

    def _report(self) -> None:
        if best := self.incumbent.best:
            objective, found = self.job.aim.objective, self._natural(best.value)
            # The tie-break is in the objective but not in the score: about TIE_BREAK for each unit of gap.
            shown = found / (1 + 3 * TIE_BREAK) if objective == "goals" else -DIRECTION[objective] * found
            self.job.channel.report(shown, self._gap(best))

    def answer(self) -> Answer:
        """Searches in a second thread, so that the best plan is returned on time even if HiGHS does not come back."""
        outcome: Future[bool] = Future()
        threading.Thread(target=self._search, args=(outcome,), daemon=True).start()
        halted_at = math.inf
        while not wait([outcome], _REPORT_EVERY).done and time.monotonic() < halted_at + min(0.02 * self.seconds, 1):
            self._report()
            if self.should_halt():
                halted_at = min(halted_at, time.monotonic())
        is_stuck = not outcome.done()
        finished, best = not is_stuck and outcome.result(), self.incumbent.best
        if finished and best is None:
            reason = explain(self.compiled, self.inputs, self.job.aim, self.should_halt)
            return Answer(None, "infeasible", reason)
        status = "optimal" if finished else "stopped" if self.job.channel.is_stopped() else "time_limit"
        return Answer(self._result(best, status) if best else None, status, is_stuck=is_stuck)

    def _result(self, best: Vertex, status: str) -> Result:
        return Result(
            aim=self.job.aim,
            status=status,
            gap=self._gap(best),
            objective=self._natural(best.value),
            seconds=time.monotonic() - self.started,
            **read_out(cleaned(best.x, self.compiled, self.vectors.capped), self.compiled, self.inputs),
        )


def work(job: Job) -> Answer:
    return _Solve(job).answer()
