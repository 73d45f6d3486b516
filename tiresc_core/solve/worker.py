"""One job, inside a worker process: build or reuse the model, search, and read the result out."""

import math
import threading
import time
from concurrent.futures import Future, wait

import numpy as np
from pyomo.core import value

from ..case.case import inputs_of, tables_of
from ..case.goals import DIRECTION, TIE_BREAK, targets
from ..case.inputs import Inputs
from ..model.goals import aim_block
from ..model.network import Network
from ..terms import ALL, QUANTITIES, Result
from .highs import Vertex
from .incumbent import Incumbent
from .infeasibility import explain
from .job import ROUGH_GAP, Answer, Job, digest
from .matrix import Compiled, Matrix
from .search import search

_PINS = {"open": 1.0, "on": 1.0, "closed": 0.0, "off": 0.0}
_NOISE = 1e-9  # in scaled units
_REPORT_EVERY = 0.2  # seconds
_SECONDS_PER_COLUMN = 1e-5  # to read a plan out and audit it
_last = threading.local()  # the network built last: a slider move needs no new one


def _compiled(job: Job) -> Compiled:
    key = digest(job.case, without=("goals", "status", "beta", "risk_aversion")), job.aim.scenario
    if getattr(_last, "key", None) != key:
        _last.key = _last.compiled = None  # frees the old model first
        _last.compiled, _last.key = Compiled(Network(inputs_of(job.case).knowing(job.aim.scenario))), key
    _last.compiled.network.model.beta.set_value(job.case.settings["beta"])
    return _last.compiled


def _decisions(inputs: Inputs) -> list[tuple[str, float]]:
    """The status and cost of each binary, in column order."""
    sites = (inputs.facilities[name] for name in inputs.candidates)
    return [(s.status, s.fixed_cost) for s in sites] + [(o.status, o.cost) for o in inputs.options.values()]


class _Solve:
    def __init__(self, job: Job) -> None:
        self.job, self.started = job, time.monotonic()
        self.seconds = job.seconds if job.deadline is None else job.deadline - time.time()
        self.inputs, self.compiled = inputs_of(job.case), _compiled(job)
        decisions = _decisions(self.inputs)
        self.pinned = {column: _PINS[status] for column, (status, _) in enumerate(decisions) if status in _PINS}
        self.costless = [column for column, (_, cost) in enumerate(decisions) if not cost]
        goals = targets(tables_of(job.case)) if job.aim.objective == "goals" else {}
        block = aim_block(self.compiled.network, job.aim, job.case.settings["risk_aversion"], goals)
        self.matrix: Matrix = self.compiled.matrix(block, self.pinned)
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
        start = None
        if known := self.job.start:
            sites = [name in known.open_facilities for name in self.inputs.candidates]
            start = np.array(sites + [name in known.active_options for name in self.inputs.options], dtype=float)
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
            reason = explain(self.compiled, self.inputs, self.pinned, self.job.aim, self.should_halt)
            return Answer(None, "infeasible", reason)
        status = "optimal" if finished else "stopped" if self.job.channel.is_stopped() else "time_limit"
        return Answer(self._result(best, status) if best else None, status, is_stuck=is_stuck)

    def _result(self, best: Vertex, status: str) -> Result:
        network, count = self.compiled.network, len(self.compiled.variables)
        amounts = np.where(best.x > _NOISE, best.x * self.matrix.unit, 0.0)[:count]
        amounts[: self.matrix.binaries] = np.round(amounts[: self.matrix.binaries])
        for variable, amount in zip(self.compiled.variables, amounts.tolist(), strict=True):
            variable.set_value(amount and float(f"{amount:.13g}"), skip_validation=True)

        def by_scenario(line: dict) -> dict[str, float]:
            shared = value(line.get(ALL, 0))
            return {scenario: shared + value(line.get(scenario, 0)) + 0.0 for scenario in network.sets.scenarios}

        m = network.model
        return Result(
            aim=self.job.aim,
            status=status,
            gap=self._gap(best),
            objective=self._natural(best.value),
            seconds=time.monotonic() - self.started,
            open_facilities=tuple(name for name, is_open in m.open.items() if is_open.value),
            active_options=tuple(name for name, is_on in m.on.items() if is_on.value),
            quantities={
                name: tuple((*index, entry.value) for index, entry in m.component(name).items() if entry.value)
                for name in QUANTITIES
            },
            profit_lines={name: by_scenario(line) for name, line in network.lines.items()},
            penalties=by_scenario(network.penalties),
            satisfaction=float(value(network.satisfaction)),
            return_distance=float(value(network.distance)),
        )


def work(job: Job) -> Answer:
    return _Solve(job).answer()
