"""A draft's plan and its today: first an audited plan as soon as there is one, then better ones, then the proof."""

from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace

from ..analysis.proof import same_design
from ..errors import NoPlanError
from ..plan.plan import Plan
from ..plan.solved import result_of
from ..solve.control import Control, Progress
from ..solve.dispatch import optimise
from ..solve.plans import solve_today, with_rough_levels
from ..statuses import SolveStatus
from ..terms import Aim, Result
from .draft import Draft, Request

_TIE = 1e-9  # relative, on the objective


@dataclass(frozen=True, eq=False)
class Outcome:
    draft: Draft
    request: Request
    plan: Plan
    today: Plan | None = None  # None until it is solved, and where doing nothing has no feasible plan
    is_today_unsolved: bool = False  # it was stopped, or ran out of time
    is_final: bool = True  # False while the search for a better plan, or for the proof, has not ended

    def for_draft(self, draft: Draft) -> "Outcome":
        """The same plan for a draft with the same problem, whose names or marks may differ."""
        assert draft.request is not None and draft.problem == self.draft.problem
        if draft is self.draft:
            return self
        if draft.request == self.request:
            return replace(self, draft=draft)
        return replace(self, draft=draft, request=draft.request, plan=Plan(draft.request.case, result_of(self.plan)))


def _is_better(plan: Plan, other: Plan) -> bool:
    objective = result_of(other).objective
    return result_of(plan).objective < objective - _TIE * abs(objective)


def successor(shown: Outcome, found: Outcome) -> Outcome:
    """What to show once a search reports again on the same problem. Only a better plan may change a decision."""
    today = found.today or shown.today
    is_no_worse = not _is_better(shown.plan, found.plan)
    if _is_better(found.plan, shown.plan) or (is_no_worse and same_design(found.plan, shown.plan)):
        return replace(found, today=today)
    if not found.is_final:
        return shown if today is shown.today else replace(shown, today=today)
    # The plan on show is at least as good, so what is proven of the other holds for it too.
    proven = result_of(found.plan)
    result = replace(result_of(shown.plan), status=proven.status, gap=proven.gap, seconds=proven.seconds)
    return replace(found, plan=Plan(found.plan.case, result), today=today)


def _with_notes(plan: Plan, draft: Draft) -> Plan:
    """An exported plan says so where its goal levels are estimates."""
    is_weighed = result_of(plan).aim == Aim()
    return with_rough_levels(plan) if draft.has_rough_levels and is_weighed else plan


class DraftSolver:
    """Solves one valid draft whose goal levels are typed or held. Other threads may read `best` and `progress`."""

    def __init__(self, draft: Draft, *, is_large: bool = False) -> None:
        assert draft.request is not None
        self.progress: Progress | None = None
        self.best: Outcome | None = None
        self._draft, self._request = draft, draft.request
        self._is_large = is_large
        self._last_found: Plan | None = None
        self._today: Future[Plan] | None = None

    def run(self, control: Control, *, start: Result | None = None, known: Plan | None = None) -> Outcome:
        """Searches from the design of `start`. With the plan `known` already, only today is solved."""
        case, aim, _ = self._request
        # Today is solved beside the plan's first steps, so that both are drawn together. On a large case it waits
        # for the plan's first report, by when the plan has taken the worker that was free.
        if not self._is_large:
            self._start_today(control)
        watched = replace(control, progress=lambda progress: self._note(progress, control))
        plan = Plan(case, result_of(known)) if known else optimise(case, aim, watched, start=start)
        self._publish(plan)
        today = self._start_today(control)
        outcome = Outcome(self._draft, self._request, _with_notes(plan, self._draft))
        try:
            return replace(outcome, today=today.result())
        except NoPlanError as error:
            return replace(outcome, is_today_unsolved=error.status != SolveStatus.INFEASIBLE)

    def _start_today(self, control: Control) -> "Future[Plan]":
        """Once, and with a time limit of its own. If the plan fails, nobody waits for it."""
        if self._today is None:
            case, _, existing = self._request
            thread = ThreadPoolExecutor(1)
            self._today = thread.submit(solve_today, case, Control(control.time_limit, stop=control.stop), existing)
            thread.shutdown(wait=False)
        return self._today

    def _note(self, progress: Progress, control: Control) -> None:
        self.progress = progress
        self._start_today(control)
        if progress.plan:
            self._publish(progress.plan)

    def _publish(self, plan: Plan) -> None:
        today = None
        if self._today and self._today.done() and not self._today.exception():
            today = self._today.result()
        if self.best is None or plan is not self._last_found:
            self.best = Outcome(self._draft, self._request, _with_notes(plan, self._draft), today, is_final=False)
        elif today is not self.best.today:
            self.best = replace(self.best, today=today)
        self._last_found = plan
