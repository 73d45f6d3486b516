"""One optimisation: from the cache or a worker, within its time, and audited."""

import logging
import math
import tempfile
import time
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace

from ..case.case import Case
from ..errors import NoPlanError, SolverError
from ..plan.plan import Plan
from ..plan.solved import result_of
from ..statuses import SolveStatus
from ..terms import Aim, Result
from .cache import CACHE
from .channel import Channel
from .control import Control
from .entry import run
from .fewer_sites import sites_in_model
from .job import Answer, Effort, Job, digest
from .pool import Lease
from .watch import audited, no_worse_than, watch

log = logging.getLogger(__name__)

_SOLVING = "Solving"  # the stage whose plan is the one asked for
_SHOW_AFTER = 0.2  # seconds; a quicker solve needs no plan on the way


@dataclass(frozen=True)
class _Search:
    """What a job takes beside its problem and its control. `Job` explains the fields."""

    stage: str
    start: Result | None
    known: tuple[Result, ...]
    bound: float
    enough_at: float | None
    give_up_at: float | None
    effort: Effort


def _no_plan(status: SolveStatus, control: Control) -> NoPlanError:
    if status == SolveStatus.STOPPED:
        return NoPlanError("Stopped before any plan was found.", status)
    return NoPlanError(f"No plan was found in {control.time_limit:g} s. Allow more time.", status)


def _check(control: Control) -> None:
    if control.stop.is_set():
        raise _no_plan(SolveStatus.STOPPED, control)
    if control.left <= 0 and control.executor is None:
        raise _no_plan(SolveStatus.TIME_LIMIT, control)


def _design_only(result: Result) -> Result:
    """The quantities are most of a result, and a search that starts from its design has no use for them."""
    return replace(result, quantities={})


def _design_and_lanes(result: Result) -> Result:
    """With one quantity for each lane to or from a town, which is all that a preview reads."""
    quantities = {}
    for flow in ("delivery", "collection"):
        by_lane = {entry[1:3]: entry for entry in result.quantities.get(flow, ())}
        quantities[flow] = tuple(by_lane.values())
    return replace(result, quantities=quantities)


def _shows_after(control: Control, stage: str) -> float:
    """Reading a plan out and auditing it takes time from the search, so it is done only for someone."""
    if stage == _SOLVING and control.progress:
        return _SHOW_AFTER
    if control.executor is None:
        return control.left / 2  # a plan in hand, should the worker have to be killed
    return math.inf


def _compute(case: Case, aim: Aim, control: Control, search: _Search) -> Answer:
    with tempfile.TemporaryDirectory(prefix="tiresc-", ignore_cleanup_errors=True) as folder:
        job = Job(
            case,
            aim,
            gap=control.gap,
            seconds=control.time_limit,
            channel=Channel(folder),
            deadline=None if control.executor else time.time() + control.left,
            enough_at=search.enough_at,
            give_up_at=search.give_up_at,
            start=_design_and_lanes(search.start) if search.start else None,
            known=tuple(map(_design_only, search.known)),
            bound=search.bound,
            effort=search.effort,
            shows_after=_shows_after(control, search.stage),
            sites=sites_in_model(case, aim),
        )
        if control.executor:
            try:
                future = control.executor.submit(run, job)
            except Exception as error:
                raise SolverError(f"The executor took no more work: {error}") from error
            return watch(future, job, control, search.stage)
        # Most settings are not built into the model. The worker decides by an exact key; this one only picks it.
        model = digest(case, without=("goals", "status", "settings")), job.sites
        lease = Lease(job, model, control.stop)
        try:
            return watch(lease.future, job, control, search.stage)
        finally:
            lease.end()


def _key(case: Case, aim: Aim, gap: float) -> Hashable:
    ignored = () if aim.objective == "goals" else ("goals",)
    return digest(case, ignored), aim, gap


def proven_bound(plan: Plan, gap: float) -> float:
    """The bound on the objective that a plan's solve proved, if that solve is still in the cache."""
    answer = CACHE.latest(_key(plan.case, result_of(plan).aim, gap))
    return answer.bound if answer else -math.inf


def _solved(case: Case, aim: Aim, control: Control, search: _Search, earlier: Answer | None) -> Answer:
    if earlier:
        search = replace(search, start=earlier.result, bound=max(search.bound, earlier.bound))
    began = time.monotonic()
    answer = _compute(case, aim, control, search)
    if earlier:
        answer = replace(no_worse_than(earlier.result, answer), bound=max(answer.bound, earlier.bound))
    if answer.result:
        audited(case, answer.result)
    gap = answer.result.gap if answer.result else None
    seconds = time.monotonic() - began
    log.info(
        "%s, %s for %s: %s after %.2f s, gap %s", case.name, search.stage, aim.objective, answer.status, seconds, gap
    )
    return answer


def optimise(
    case: Case,
    aim: Aim,
    control: Control,
    *,
    stage: str = _SOLVING,
    start: Result | None = None,
    known: Iterable[Result] = (),
    bound: float = -math.inf,
    enough_at: float | None = None,
    give_up_at: float | None = None,
    effort: Effort = Effort.PROOF,
) -> Plan:
    """The audited plan for one aim. For the goals, the case must have no blank level.

    The search starts from the design of `start` and may try those of `known`. After a solve of the same problem was cut
    short, it carries on from that one's plan and bound. `bound` must be proven: no plan has a lower objective.
    `enough_at` is the share of the time left after which a good plan will do, and `give_up_at` that after which
    none will.
    """
    key = _key(case, aim, control.gap)
    shares = [share for share in (enough_at, give_up_at) if share is not None]
    allowed = control.time_limit * max(shares, default=1.0)
    with CACHE.turn(key, lambda: _check(control)):
        answer = CACHE.get(key, allowed, effort)
        if answer is None:
            _check(control)
            search = _Search(stage, start, tuple(known), bound, enough_at, give_up_at, effort)
            answer = _solved(case, aim, control, search, CACHE.latest(key))
            if answer.result or answer.status == SolveStatus.INFEASIBLE:
                CACHE.put(key, answer, allowed, effort)
    if answer.result:
        return Plan(case, answer.result)
    if answer.status == SolveStatus.INFEASIBLE:
        raise NoPlanError(answer.explanation, SolveStatus.INFEASIBLE)
    raise _no_plan(answer.status, control)
