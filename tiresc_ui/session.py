"""One browser tab's state: its workspace, the plan on show, and the solve that is bringing it up to date."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from tiresc_core.case.case import tables_of
from tiresc_core.case.catalogue import Tables
from tiresc_core.case.checks.size import variable_count
from tiresc_core.case.goals import has_blank_levels
from tiresc_core.case.rows import column_by_name
from tiresc_core.errors import NoPlanError, TireSCError
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import result_of
from tiresc_core.solve.control import Control
from tiresc_core.solve.dispatch import optimise
from tiresc_core.solve.payoff import Payoff
from tiresc_core.solve.plans import ROUGH_LEVELS, levels_for, solve_today, solve_with_payoff
from tiresc_core.terms import DEFAULT_TIME_LIMIT, Aim, Result
from tiresc_core.workspace import Draft, Request, Workspace

from .tasks import Task

_SLOW_VARIABLES = 20_000
_SLOW_SECONDS = 10
_MOST_SET_ASIDE = 12


@dataclass(frozen=True, eq=False)
class Outcome:
    draft: Draft  # as it was when the solve began
    request: Request
    plan: Plan
    today: Plan | None  # None where doing nothing has no feasible plan, and while the solve runs
    payoff: Payoff | None = None  # worked out on the way
    is_today_unsolved: bool = False  # it was stopped, or ran out of time


def solve_draft(draft: Draft, control: Control, known: Plan | None = None, start: Result | None = None) -> Outcome:
    """The draft must be valid."""
    request = draft.request
    assert request is not None
    table = levels_for(request.case, control) if has_blank_levels(tables_of(request.case)) else None
    case = table.fill(request.case) if table else request.case
    with ThreadPoolExecutor(1) as thread:
        solving_today = thread.submit(solve_today, case, replace(control, progress=None), request.existing)
        if table and request.aim == Aim():
            plan = solve_with_payoff(request.case, table, control)
        else:
            plan = known or optimise(case, request.aim, control, start=start)
    if draft.has_rough_levels and request.aim == Aim() and ROUGH_LEVELS not in plan.notes:
        plan = Plan(plan.case, replace(result_of(plan), notes=(*result_of(plan).notes, ROUGH_LEVELS)))
    outcome = Outcome(draft, request._replace(case=case), plan, None, table)
    try:
        return replace(outcome, today=solving_today.result())
    except NoPlanError as error:
        return replace(outcome, is_today_unsolved=error.status != "infeasible")


class Session:
    def __init__(self) -> None:
        self.workspace = Workspace(Draft.of_bundled("iran"))
        self.time_limit = DEFAULT_TIME_LIMIT
        self.analysis_limit = DEFAULT_TIME_LIMIT  # for each solve of an analysis
        self._allowed = 0.0  # the time limit of the last solve
        self.outcome: Outcome | None = None
        self.previous: Outcome | None = None  # before the last change
        self.origin: Outcome | None = None  # of the case as it was loaded
        self.task: Task[Outcome] | None = None
        self.failure: tuple[Request, TireSCError] | None = None
        self.jobs: dict[str, Task[Any]] = {}  # analyses and other side work, by name
        self.set_aside: dict[str, Draft] = {}  # cases that were left, with their edits, by title

    @property
    def draft(self) -> Draft:
        return self.workspace.draft

    @property
    def tables(self) -> Tables:
        return self.draft.tables

    @property
    def current(self) -> Outcome | None:
        """The outcome, unless it is out of date."""
        return self.outcome if self.outcome and self.outcome.request == self.draft.request else None

    @property
    def error(self) -> TireSCError | None:
        return self.failure[1] if self.failure and self.failure[0] == self.draft.request else None

    @property
    def is_slow(self) -> bool:
        took = result_of(self.outcome.plan).seconds if self.outcome else 0
        return took > _SLOW_SECONDS or variable_count(self.tables) > _SLOW_VARIABLES

    @property
    def next_limit(self) -> float:
        """A problem whose time ran out needs more than it had, or the cache would give the same answer."""
        ended = self.error if isinstance(self.error, NoPlanError) else self.current and self.current.plan
        return max(self.time_limit, 2 * self._allowed if ended and ended.status == "time_limit" else 0)

    @property
    def best_so_far(self) -> Outcome | None:
        """Of the solve that is running, once it beats the plan that it carries on from."""
        plan = self.task and self.task.progress and self.task.progress.plan
        if not (self.task and plan):
            return None
        is_better = not self.current or result_of(plan).objective < result_of(self.current.plan).objective
        return Outcome(self.draft, self.task.key, plan, None) if is_better else None

    @property
    def forced(self) -> list[tuple[str, str]]:
        """The table and name of each decision that is taken from the plan. A site open as loaded just exists."""
        existing = self.draft.request.existing if self.draft.request else ()
        return [
            (table, name)
            for table in ("facilities", "crm_options")
            for name, status in column_by_name(self.tables, table, "status").items()
            if status not in (None, "optional") and not (status == "open" and name in existing)
        ]

    def open(self, draft: Draft, plan: Plan | None = None) -> None:
        """Starts on another case. With its `plan` at hand, only today is solved."""
        aside = {title: left for title, left in self.set_aside.items() if title != self.draft.title}
        self.set_aside = dict([*aside.items(), (self.draft.title, self.draft)][-_MOST_SET_ASIDE:])
        self.workspace.change(draft)
        self.outcome = self.previous = self.origin = None
        for job in self.jobs.values():
            job.stop.set()
        self.jobs = {}
        self.solve(plan)

    def resume(self, draft: Draft, *others: Draft) -> None:
        """Carries on after a refresh. What was on the session before is no step to undo."""
        self.open(draft)
        self.workspace, self.set_aside = Workspace(draft), {other.title: other for other in others}

    def solve(self, known: Plan | None = None) -> None:
        for task in filter(None, (self.task, self.jobs.pop("tipping", None), self.jobs.pop("card", None))):
            task.stop.set()  # they are about the plan before, and would hold this one up
        draft, limit, self.task, self.failure = self.draft, self.next_limit, None, None
        self._allowed = limit
        start = result_of(self.outcome.plan) if self.outcome and self.outcome.draft.loaded is draft.loaded else None

        def work(task: Task[Outcome]) -> Outcome:
            return solve_draft(draft, Control(limit, stop=task.stop, progress=task.report), known, start)

        if draft.request:
            self.task = Task(draft.request, work)

    def _show(self, outcome: Outcome) -> None:
        before, self.outcome = self.outcome, outcome
        if before and before.draft.loaded is not outcome.draft.loaded:  # Undo went back to another case
            self.previous = self.origin = None
        elif before and before.request != outcome.request:
            self.previous = before
        if (
            outcome.draft.tables == tables_of(outcome.draft.loaded)
            and outcome.draft.limits == outcome.draft.loaded_limits
        ):
            self.origin = outcome
        if outcome.payoff:
            self.workspace.hold(outcome.payoff.levels, outcome.payoff.is_proven)

    def refresh(self) -> None:
        """Solves if anything changed, and waits a moment for the answer. A newer change replaces a running solve."""
        request, shown = self.draft.request, self.outcome
        if self.task and self.task.key != request:
            self.task.stop.set()
            self.task = None
        if shown and request and not (self.current or self.task) and request.is_same_problem(shown.request):
            plan = Plan(request.case, result_of(shown.plan))
            self.outcome = replace(shown, draft=self.draft, request=request, plan=plan)
        waits_to_be_asked = shown and shown.draft.loaded is self.draft.loaded and self.is_slow
        if not (self.task or self.current or self.error or waits_to_be_asked):
            self.solve()
        task = self.task
        # A newer run of the page may have replaced the task during the wait.
        if task and request and task.wait(0.3 if self.is_slow else 3) and self.task is task:
            self.task = None
            if self.current and isinstance(task.error, NoPlanError):
                return  # more time brought nothing new, so the plan on show stands
            if task.error:
                self.failure = request, task.error
            elif task.result:
                self._show(task.result)


def session() -> Session:
    if "session" not in st.session_state:
        st.session_state.session = Session()
    return st.session_state.session
