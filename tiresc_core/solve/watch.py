"""Watching a job that a worker has: its progress, its early plans, Stop, the time limit, and how it failed."""

import logging
import math
import queue
import time
from concurrent.futures import BrokenExecutor, Future
from dataclasses import replace

from .. import logs
from ..case.case import Case
from ..errors import AuditError, SolverError, TireSCError
from ..plan.audit import audit
from ..plan.plan import Plan
from ..plan.solved import result_of
from ..statuses import SolveStatus
from ..terms import Result
from .control import Control, Progress
from .job import Answer, Job
from .reasons import precision

log = logging.getLogger(__name__)

_POLL = 0.03  # seconds
_REPORT_EVERY = 0.1  # seconds, unless there is a new plan
_OVERRUN = 0.07  # of the time limit; then the worker is killed
_SAME_OBJECTIVE = 1e-9  # relative
_STOP_GRACE = 0.5  # seconds for a stopped job that has no plan to hand back


def audited(case: Case, result: Result) -> Plan:
    plan = Plan(case, result)
    try:
        audit(plan)
    except AuditError as error:
        raise AuditError(f"{error} {precision.advice(case)}") from None
    return plan


def _failure(error: Exception) -> SolverError:
    """For a job that gave no answer. Bugs do give one, so the process or the executor has failed."""
    summary, trace = logs.describe(error)
    where = logs.report("A solver process failed", trace)
    if isinstance(error, MemoryError):
        return SolverError(f"The solver ran out of memory. Close other programs, or use fewer towns. {where}")
    if isinstance(error, BrokenExecutor):
        return SolverError(
            f"The solver process ended unexpectedly, perhaps for lack of memory. Nothing was lost: solve again. {where}"
        )
    return SolverError(f"The executor did not finish a solve ({summary}). {where}")


def _outcome(future: "Future[Answer]") -> Answer:
    try:
        answer = future.result()
    except TireSCError:
        raise
    except Exception as error:
        raise _failure(error) from error
    if answer.status == SolveStatus.FAILED:
        bug = SolverError(logs.bug_message(answer.explanation, answer.traceback))
        bug.add_note(f"In the solver process:\n{answer.traceback}")
        raise bug
    return answer


def _early_plan(job: Job, shown: Plan | None) -> Plan | None:
    """A plan that the worker has sent since the last call, if it beats the one shown and passes the audit."""
    result = job.channel.new_result()
    if result is None or (shown and result.objective >= result_of(shown).objective):
        return None
    try:
        return audited(job.case, result)
    except AuditError as error:
        log.warning("An early plan is not shown: %s", error)  # the final plan's audit has the last word
        return None


def _with_narrower_gap(plan: Plan, bound: float) -> Plan | None:
    """The same plan with the gap that a newer bound proves, if that is its first or at most half the last."""
    result = result_of(plan)
    gap = max(result.objective - bound, 0.0)
    if result.aim.objective != "goals":
        gap = gap / abs(result.objective) if result.objective else math.inf
    last = math.inf if result.gap is None else result.gap
    if gap < last and gap <= last / 2:
        return Plan(plan.case, replace(result, gap=gap))
    return None


def no_worse_than(earlier: Result | None, answer: Answer) -> Answer:
    """A solve that is cut short before it has matched an earlier plan of the same problem still has that plan."""
    if earlier is None or answer.status in (SolveStatus.OPTIMAL, SolveStatus.INFEASIBLE):
        return answer
    to_beat = earlier.objective + _SAME_OBJECTIVE * abs(earlier.objective)
    if answer.result and answer.result.objective <= to_beat:
        return answer
    return replace(answer, result=replace(earlier, status=answer.status))


def _with_shown(shown: Plan | None, answer: Answer) -> Answer:
    return no_worse_than(result_of(shown) if shown else None, answer)


def watch(future: "Future[Answer]", job: Job, control: Control, stage: str) -> Answer:
    """The job's answer or, if the worker does not give one in time, the last plan that it showed."""
    # Not concurrent.futures.wait: the futures of other executors need not support it.
    ended: queue.SimpleQueue[object] = queue.SimpleQueue()
    future.add_done_callback(ended.put)
    shown: Plan | None = None
    stopped_at: float | None = None
    next_report = time.monotonic() + _REPORT_EVERY
    while not future.done():
        try:
            ended.get(timeout=_POLL)
            break
        except queue.Empty:
            standing = job.channel.standing()

        early = None if control.stop.is_set() else _early_plan(job, shown)
        if shown and not early:
            early = _with_narrower_gap(shown, standing.bound)
        shown = early or shown
        if control.progress and (early or time.monotonic() >= next_report):
            next_report = time.monotonic() + _REPORT_EVERY
            left = max(control.left, 0)
            control.progress(
                Progress(stage, job.aim.objective, control.elapsed, standing.best, standing.gap, left, shown)
            )

        if control.stop.is_set():
            job.channel.stop()
            stopped_at = stopped_at or time.monotonic()
            has_no_plan = standing.best is None
            if has_no_plan and time.monotonic() > stopped_at + _STOP_GRACE:
                future.cancel()
                return _with_shown(shown, Answer(None, SolveStatus.STOPPED))

        # On an outside executor the job may still be in a queue, so only the worker can keep its time.
        if control.executor is None and -control.left > _OVERRUN * control.time_limit:
            log.warning("The solver process overran its time limit")
            return _with_shown(shown, Answer(None, SolveStatus.TIME_LIMIT))
    return _with_shown(shown, _outcome(future))
