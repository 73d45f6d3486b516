"""One browser tab's state: its workspace, the plan on show, and the solve that is bringing it up to date."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from tiresc_core.case.case import tables_of
from tiresc_core.case.catalogue import Tables
from tiresc_core.case.checks.size import variable_count
from tiresc_core.case.goals import Levels, has_blank_levels
from tiresc_core.errors import NoPlanError, TireSCError
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import result_of
from tiresc_core.solve.control import Control
from tiresc_core.solve.dispatch import optimise
from tiresc_core.solve.job import DEFAULT_TIME_LIMIT
from tiresc_core.solve.plans import levels_for, solve_today, solve_with_payoff
from tiresc_core.terms import Aim
from tiresc_core.workspace import Draft, Request, Workspace

from .tasks import Task

_SLOW_VARIABLES = 20_000
_SLOW_SECONDS = 5
_MOST_SET_ASIDE = 12


@dataclass(frozen=True)
class Outcome:
    request: Request
    plan: Plan
    today: Plan | None  # None where doing nothing has no feasible plan
    levels: Levels | None = None  # worked out on the way


def _solve(request: Request, control: Control, known: Plan | None) -> Outcome:
    table = levels_for(request.case, control) if has_blank_levels(tables_of(request.case)) else None
    case = table.fill(request.case) if table else request.case
    with ThreadPoolExecutor(1) as thread:
        solving_today = thread.submit(solve_today, case, replace(control, progress=None), request.existing)
        if table and request.aim == Aim():
            plan = solve_with_payoff(request.case, table, control)
        else:
            plan = known or optimise(case, request.aim, control)
    today = None
    with suppress(NoPlanError):
        today = solving_today.result()
    return Outcome(request._replace(case=case), plan, today, table.levels if table else None)


class Desk:
    def __init__(self) -> None:
        self.workspace = Workspace(Draft.of_bundled("iran"))
        self.time_limit = DEFAULT_TIME_LIMIT
        self.outcome: Outcome | None = None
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

    def open(self, draft: Draft, plan: Plan | None = None) -> None:
        """Starts on another case. With its `plan` at hand, only today is solved."""
        aside = {title: left for title, left in self.set_aside.items() if title != self.draft.title}
        self.set_aside = dict([*aside.items(), (self.draft.title, self.draft)][-_MOST_SET_ASIDE:])
        self.workspace.change(draft)
        self.outcome = None
        for job in self.jobs.values():
            job.stop.set()
        self.jobs = {}
        self.solve(plan)

    def resume(self, draft: Draft, *others: Draft) -> None:
        """Carries on after a refresh. What was on the desk before is no step to undo."""
        self.open(draft)
        self.workspace, self.set_aside = Workspace(draft), {other.title: other for other in others}

    def solve(self, known: Plan | None = None) -> None:
        if self.task:
            self.task.stop.set()
        request, self.task, self.failure = self.draft.request, None, None
        if request:
            limit = self.time_limit
            self.task = Task(request, lambda t: _solve(request, Control(limit, stop=t.stop, progress=t.report), known))

    def refresh(self) -> None:
        """Solves if anything changed, and waits a moment for the answer. A newer change replaces a running solve."""
        if self.task and self.task.key != self.draft.request:
            self.task.stop.set()
            self.task = None
        if not (self.task or self.current or self.error or (self.outcome and self.is_slow)):
            self.solve()
        task, request = self.task, self.draft.request
        if task and request and task.wait(0.3 if self.is_slow else 3):
            self.task = None
            if task.error:
                self.failure = request, task.error
            elif task.result:
                self.outcome = task.result
                if task.result.levels:
                    self.workspace.hold(task.result.levels)


def desk() -> Desk:
    if "desk" not in st.session_state:
        st.session_state.desk = Desk()
    return st.session_state.desk
