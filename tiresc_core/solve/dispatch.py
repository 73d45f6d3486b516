"""One optimisation: from the cache or a worker, within its time, and audited."""

import math
import queue
import tempfile
import time
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace

from ..case.case import Case
from ..errors import AuditError, NoPlanError, SolverError, TireSCError
from ..plan.audit import audit
from ..plan.plan import Plan
from ..plan.solved import result_of
from ..terms import Aim, Result
from . import job as jobs
from .cache import CACHE
from .control import Control, Progress
from .entry import run
from .job import Answer, Channel, Job
from .pool import Lease
from .reasons import precision

_SOLVING = "Solving"  # the stage whose plan is the one asked for
_POLL = 0.1  # seconds
_OVERRUN = 0.07  # of the time limit; then the worker is killed
_STOP_GRACE = 0.5  # seconds for a stopped job that has no plan to hand back


def _no_plan(status: str, control: Control) -> NoPlanError:
    if status == "stopped":
        return NoPlanError("Stopped before any plan was found.", status)
    return NoPlanError(f"No plan was found in {control.time_limit:g} s. Allow more time.", status)


def _check(control: Control) -> None:
    if control.stop.is_set():
        raise _no_plan("stopped", control)
    if control.left <= 0 and control.executor is None:
        raise _no_plan("time_limit", control)


def _audited(case: Case, result: Result) -> Plan:
    plan = Plan(case, result)
    try:
        audit(plan)
    except AuditError as error:
        raise AuditError(f"{error} {precision.advice(case)}") from None
    return plan


def _await(future: "Future[Answer]", job: Job, control: Control, stage: str) -> Answer:
    # Not concurrent.futures.wait: the futures of other executors need not support it.
    done: queue.SimpleQueue[object] = queue.SimpleQueue()
    future.add_done_callback(done.put)
    stopped_at, shown = None, None
    while not future.done():
        try:
            done.get(timeout=_POLL)
            break
        except queue.Empty:
            best = job.channel.latest()
        if result := job.channel.new_result():
            with suppress(AuditError):  # the final plan's audit has the last word
                shown = _audited(job.case, result)
        if control.progress:
            figures = (*(best or (None, None)), max(control.left, 0), shown)
            control.progress(Progress(stage, job.aim.objective, control.elapsed, *figures))
        if control.stop.is_set():
            job.channel.stop()
            stopped_at = stopped_at or time.monotonic()
            if best is None and time.monotonic() > stopped_at + _STOP_GRACE:
                future.cancel()
                raise _no_plan("stopped", control)
        if control.executor is None and -control.left > _OVERRUN * control.time_limit:
            if shown:
                return Answer(result_of(shown), "time_limit")
            raise _no_plan("time_limit", control)
    try:
        return future.result()
    except TireSCError:
        raise
    except Exception as error:
        raise SolverError(
            f"The solver process ended unexpectedly ({type(error).__name__}), perhaps for lack of memory. "
            "Nothing was lost: solve again."
        ) from error


def _compute(
    case: Case, aim: Aim, control: Control, stage: str, start: Result | None, enough_at: float | None, bound: float
) -> Answer:
    with tempfile.TemporaryDirectory(prefix="tiresc-", ignore_cleanup_errors=True) as folder:
        deadline = None if control.executor else time.time() + control.left
        job = Job(
            case,
            aim,
            control.gap,
            control.time_limit,
            Channel(folder),
            deadline,
            enough_at,
            start,
            bound,
            stage == _SOLVING,
        )
        if control.executor:
            try:
                future = control.executor.submit(run, job)
            except Exception as error:
                raise SolverError(f"The executor took no more work: {error}") from error
            return _await(future, job, control, stage)
        lease = Lease(job)
        try:
            return _await(lease.future, job, control, stage)
        finally:
            lease.end()


def _carried_on(earlier: Answer | None, answer: Answer) -> Answer:
    """A solve that ends before it has even valued the earlier plan again still has that plan."""
    if not (earlier and earlier.result) or answer.status in ("optimal", "infeasible"):
        return answer
    if answer.result and answer.result.objective <= earlier.result.objective + 1e-9 * abs(earlier.result.objective):
        return answer
    return replace(answer, result=replace(earlier.result, status=answer.status), bound=max(answer.bound, earlier.bound))


def optimise(
    case: Case,
    aim: Aim,
    control: Control,
    *,
    stage: str = _SOLVING,
    start: Result | None = None,
    enough_at: float | None = None,
) -> Plan:
    """The audited plan for one aim. For the goals, the case must have no blank level.

    It starts from the design of `start` or, after a solve of the same problem was cut short, from its plan and bound.
    """
    key = jobs.digest(case, () if aim.objective == "goals" else ("goals",)), aim, control.gap
    allowed = control.time_limit * (1 if enough_at is None else enough_at)
    with CACHE.turn(key, lambda: _check(control)):
        answer = CACHE.get(key, allowed)
        if answer is None:
            _check(control)
            earlier = CACHE.unfinished(key)
            known = (earlier.result, enough_at, earlier.bound) if earlier else (start, enough_at, -math.inf)
            try:
                answer = _compute(case, aim, control, stage, *known)
            except NoPlanError as error:
                answer = Answer(None, error.status)
            answer = _carried_on(earlier, answer)
            if answer.result:
                _audited(case, answer.result)
            if answer.status == "infeasible" or answer.result:
                CACHE.put(key, answer, allowed)
    if answer.result:
        return Plan(case, answer.result)
    if answer.status == "infeasible":
        raise NoPlanError(answer.explanation, "infeasible")
    raise _no_plan(answer.status, control)
