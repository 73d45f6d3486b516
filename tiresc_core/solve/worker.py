"""One job, inside a worker process: build or reuse the model, search on a thread, and answer on time."""

import logging
import math
import threading
import time
from concurrent.futures import Future, wait

from ..case.case import inputs_of
from ..case.inputs import Inputs
from ..errors import SolverError
from ..model.network import solve_time_settings
from ..statuses import SolveStatus
from .fewer_sites import with_sites
from .job import LARGE, Answer, Effort, Job, digest
from .optimisation import Optimisation
from .preview import preview
from .program.compiled import Compiled
from .program.halting import Halted, ShouldHalt, Unsettled
from .program.highs import Vertex
from .reasons import precision

log = logging.getLogger(__name__)

_REPORT_EVERY = 0.05  # seconds
_SECONDS_PER_COLUMN = 4e-6  # to read a plan out and audit it
_MOST_FOR_HANDING_BACK = 0.1  # of the time limit
_PATIENCE = 0.02  # of the time limit, and at most a second: the wait for a search that was told to halt
_PATIENCE_WITH_TIME_LEFT = 0.1  # of the time limit; longer, since the next solve needs this worker's model
_IS_AWAITED = 1.0  # seconds; a job whose plans are to be shown sooner has someone waiting for them
_last = threading.local()  # the network built last: a slider move needs no new one


def _compiled(job: Job, inputs: Inputs, should_halt: ShouldHalt) -> Compiled:
    data = digest(job.case, without=("goals", "status", *solve_time_settings(inputs)))
    key = data, job.aim.scenario, job.sites
    if getattr(_last, "key", None) != key:
        _last.key = _last.compiled = None  # frees the old model first
        if job.shows_after < _IS_AWAITED and (first_figures := preview(job, inputs)):
            job.channel.show(first_figures)
        _last.compiled = Compiled(inputs, should_halt=should_halt)
        _last.key = key
        log.debug("Built a model of %d variables", len(_last.compiled.unit))
    return _last.compiled


class _Solve:
    """Times are seconds since the worker took the job."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.started = time.monotonic()
        self.seconds = job.seconds if job.deadline is None else job.deadline - time.time()
        inputs = inputs_of(job.case).knowing(job.aim.scenario)
        if job.sites:
            inputs = with_sites(inputs, job.sites)
        compiled = _compiled(job, inputs, job.channel.is_stopped)
        handing_back = min(len(compiled.unit) * _SECONDS_PER_COLUMN, _MOST_FOR_HANDING_BACK * self.seconds)
        self.search_seconds = self.seconds - handing_back
        self.optimisation = Optimisation(job, compiled, inputs, self.should_halt)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def _must_end(self) -> bool:
        return self.elapsed > self.search_seconds or self.job.channel.is_stopped()

    def _is_past(self, share: float | None) -> bool:
        return share is not None and self.elapsed > share * self.seconds

    def should_halt(self) -> bool:
        has_enough = self.optimisation.incumbent.is_searched and self._is_past(self.job.enough_at)
        return has_enough or self._is_past(self.job.give_up_at) or self._must_end()

    def _report(self, shown: Vertex | None) -> Vertex | None:
        """Returns the plan that the caller now has."""
        best = self.optimisation.incumbent.best
        if best is not shown and self.elapsed > self.job.shows_after:
            if result := self.optimisation.result(SolveStatus.TIME_LIMIT, self.elapsed):
                self.job.channel.show(result)
            shown = best
        if standing := self.optimisation.standing():
            self.job.channel.report(standing._replace(bound=self.optimisation.bound))
        return shown

    def _start_search(self) -> Future[str | None]:
        """In a new thread, so that the best plan is returned on time even if HiGHS does not come back."""
        outcome: Future[str | None] = Future()

        def run() -> None:
            try:
                outcome.set_result(self.optimisation.run())
            except Unsettled:
                outcome.set_result(None)
            except BaseException as error:
                outcome.set_exception(error)

        threading.Thread(target=run, daemon=True).start()
        return outcome

    def _report_until_done(self, outcome: Future[str | None]) -> None:
        wait_until = math.inf
        shown = None
        while not wait([outcome], _REPORT_EVERY).done and self.elapsed < wait_until:
            shown = self._report(shown)
            if self._must_end():
                wait_until = min(wait_until, self.elapsed + min(_PATIENCE * self.seconds, 1))
            elif self.should_halt():
                wait_until = min(wait_until, self.elapsed + _PATIENCE_WITH_TIME_LEFT * self.seconds)

    def _ending(self) -> tuple[SolveStatus, bool]:
        """The status, and whether the search went as far as its effort asks."""
        incumbent = self.optimisation.incumbent
        if incumbent.best and incumbent.is_proven:
            return SolveStatus.OPTIMAL, True
        if self.job.channel.is_stopped():
            return SolveStatus.STOPPED, False
        if self.should_halt():
            return SolveStatus.TIME_LIMIT, False
        # The search ended by itself with no proof. Only a large one with less than full effort is meant to.
        if incumbent.best and self.job.effort < Effort.PROOF and len(incumbent.matrix.cost) > LARGE:
            return SolveStatus.TIME_LIMIT, True
        reason = f"The solver ran out of digits before it could prove a plan best. {precision.advice(self.job.case)}"
        if incumbent.best is None:
            raise SolverError(reason)
        self.optimisation.notes = (reason,)
        return SolveStatus.STOPPED, False

    def answer(self) -> Answer:
        outcome = self._start_search()
        self._report_until_done(outcome)
        is_stuck = not outcome.done()
        if is_stuck:
            log.warning("The search did not halt in time, so its process will be replaced")
        elif reason := outcome.result():
            return Answer(None, SolveStatus.INFEASIBLE, reason)
        status, is_settled = self._ending()
        result = self.optimisation.result(status, self.elapsed)
        return Answer(result, status, is_stuck=is_stuck, bound=self.optimisation.bound, is_settled=is_settled)


def work(job: Job) -> Answer:
    try:
        solve = _Solve(job)
    except Halted:  # while the model was being built
        return Answer(None, SolveStatus.STOPPED)
    return solve.answer()
