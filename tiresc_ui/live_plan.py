"""Keeps the plan on show in step with the draft.

A change stops the search that is running and starts another from the last design. Its first audited plan is shown at
once, and the search goes on in the background. Plans that were shown are remembered, so Undo and Reset bring the very
same plan back, even where a time limit would make a second search end elsewhere.
"""

import threading
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import Any

from tiresc_core.case.catalogue import GOALS
from tiresc_core.errors import NoPlanError, TireSCError
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import result_of
from tiresc_core.solve.control import Control, Progress
from tiresc_core.solve.payoff import Payoff
from tiresc_core.solve.plans import levels_for
from tiresc_core.statuses import SolveStatus
from tiresc_core.terms import DEFAULT_TIME_LIMIT, Result
from tiresc_core.workspace import Draft, kept_results
from tiresc_core.workspace.document import Document
from tiresc_core.workspace.solving import DraftSolver, Outcome, successor

from .tasks import Task

_SLOW_VARIABLES = 20_000
_SLOW_SECONDS = 10
_MOST_REMEMBERED = 8
_WAIT_FOR_PROOF = 0.9  # seconds: a quick search is drawn once, at its end, and not once for each plan
_LEVELS = "levels"


def _work_needed(draft: Draft) -> Hashable:
    """A key for the next task. Goal levels come first, and no slider changes them."""
    if draft.request is None:
        return None
    return (_LEVELS, draft.base.problem) if draft.needs_levels else draft.problem


class LivePlan:
    def __init__(self, document: Document, on_new_search: Callable[[], None], known: Plan | None = None) -> None:
        """`known` is a plan of the document's draft that is at hand already."""
        self.time_limit = DEFAULT_TIME_LIMIT
        self.outcome: Outcome | None = None  # on show; it may be out of date
        self.previous: Outcome | None = None  # on show before the last change
        self.first_answer: Outcome | None = None  # the first that was shown for the problem of `outcome`
        self.task: Task[Any] | None = None
        self._document, self._on_new_search = document, on_new_search
        self._known, self._known_for = known, document.workspace.draft
        self._lock = threading.RLock()  # an abandoned run of a page can overlap with the next
        self._solver: DraftSolver | None = None
        self._taken: Outcome | None = None  # the solver's last report that was looked at
        self._remembered: dict[Hashable, Outcome] = {}  # by problem, the last shown at the end
        self._failure: tuple[Hashable, TireSCError] | None = None
        self._start: Result | None = None
        self._first_rows: list[Plan] = []  # of the payoff table that is being worked out; its thread adds to it
        self._allowed = 0.0  # the time limit of the last search

    @property
    def _draft(self) -> Draft:
        return self._document.workspace.draft

    @property
    def current(self) -> Outcome | None:
        """The outcome, unless it is out of date."""
        return self.outcome if self.outcome and self.outcome.request == self._draft.request else None

    @property
    def base(self) -> Outcome | None:
        """The outcome with no slider moved, if that was solved for the data as it is now."""
        base = self._draft.base
        found = self._remembered.get(base.problem)
        return found.for_draft(base) if found else None

    @property
    def error(self) -> TireSCError | None:
        if self._failure and self._failure[0] == _work_needed(self._draft):
            return self._failure[1]
        return None

    @property
    def progress(self) -> Progress | None:
        if self._solver:
            return self._solver.progress
        return self.task.progress if self.task else None

    @property
    def plan_for_profit(self) -> Plan | None:
        """An audited plan that was found on the way to the goal levels, for a screen that has no other yet.

        It is for the case without its sliders, so it does not stand in for a plan with them.
        """
        if self.outcome or not (self.task and self._draft.is_base):
            return None
        return next((plan for plan in self._first_rows if not result_of(plan).is_fallback), None)

    @property
    def is_slow(self) -> bool:
        """Whether work that takes many solves should wait to be asked for."""
        took = result_of(self.outcome.plan).seconds if self.outcome else 0
        return took > _SLOW_SECONDS or self._draft.variable_count > _SLOW_VARIABLES

    @property
    def has_new_plan(self) -> bool:
        """Whether the search has found a plan since the last `refresh`. Opening nothing is no answer to a change."""
        best = self._solver.best if self._solver else None
        if best is None or best is self._taken:
            return False
        return self.outcome is None or not result_of(best.plan).is_fallback

    @property
    def next_limit(self) -> float:
        """A problem whose time ran out needs more than it had, or the cache would give the same answer."""
        status = None
        if isinstance(self.error, NoPlanError):
            status = self.error.status
        elif self.current and self.current.is_final:
            status = self.current.plan.status
        if status == SolveStatus.TIME_LIMIT:
            return max(self.time_limit, 2 * self._allowed)
        return self.time_limit

    def refresh(self, patience: float) -> None:
        """Starts whatever work the draft needs, and waits for a plan until that work is `patience` seconds old."""
        with self._lock:
            self._follow_draft()
        while task := self.task:
            task.wait(patience, until=partial(self._is_worth_drawing, task))
            with self._lock:
                if self.task is not task:  # a newer run of the page has replaced it during the wait
                    return
                if not task.is_done:
                    self._take_best()
                    return
                self._finish(task)
                self._follow_draft()  # after the levels comes the plan

    def _is_worth_drawing(self, task: Task[Any]) -> bool:
        has_plan = self.current is not None or self.has_new_plan
        return has_plan and (task.age > _WAIT_FOR_PROOF or self.is_slow)

    def _follow_draft(self) -> None:
        draft = self._draft
        if self.task and self.task.key != _work_needed(draft):
            self.stop()
        if draft.request is None:
            return
        if remembered := self._remembered.get(draft.problem):
            self._show(remembered.for_draft(draft))
        is_settled = self.error or (self.current and self.current.is_final)
        if not (self.task or is_settled):
            self.solve()

    def stop(self) -> None:
        """Abandons the running task. To keep its best plan instead, set `task.stop`."""
        if self.task:
            self.task.stop.set()
            self._first_rows = []  # they may be for data that has changed since
        if self._solver and self._solver.best:
            self._start = result_of(self._solver.best.plan)
        self.task = self._solver = None

    def solve(self) -> None:
        """Starts a search, or carries one on that was cut short."""
        draft, limit = self._draft, self.next_limit
        self.stop()
        self._failure = None
        if draft.request is None:
            return
        self._on_new_search()
        self._allowed = limit
        if draft.needs_levels:
            self._first_rows = []
            self.task = Task(_work_needed(draft), partial(_work_out_levels, draft, limit, self._first_rows.append))
            return
        solver = self._solver = DraftSolver(draft, is_large=self.is_slow)
        known, self._known = self._known, None
        if not (draft.has_same_edits(self._known_for) and draft.sliders_json == self._known_for.sliders_json):
            known = None
        start, is_first_try = self._start, draft.problem not in self._remembered

        def search(task: Task[Outcome]) -> Outcome:
            plan = known
            if plan is None and draft.is_base and is_first_try:
                plan = kept_results.base_plan(self._document, draft)
            return solver.run(Control(limit, stop=task.stop), start=start, known=plan)

        self.task = Task(draft.problem, search)

    def _take_best(self) -> None:
        if self._solver and self._solver.best and self.has_new_plan:
            self._taken = self._solver.best
            self._accept(self._taken)

    def _finish(self, task: Task[Any]) -> None:
        self.task = self._solver = None
        if task.key != _work_needed(self._draft):  # the draft has just moved on
            return
        if isinstance(task.result, Payoff):
            self._hold_levels(task.result)
        elif isinstance(task.result, Outcome):
            self._accept(task.result)
            self._keep_if_base()
        elif task.error:
            self._fail(task.key, task.error)

    def _hold_levels(self, table: Payoff) -> None:
        self._document.workspace.hold(table.levels, table.is_proven, is_whole=len(table.rows) == len(GOALS))
        if self._start is None and "profit" in table.rows:
            self._start = result_of(table.rows["profit"])

    def _fail(self, key: Hashable, error: TireSCError) -> None:
        current = self.current
        if current and isinstance(error, NoPlanError) and error.status != SolveStatus.INFEASIBLE:
            self._show(replace(current, is_final=True))  # more time brought nothing new, so the plan on show stands
        else:
            self._failure = key, error

    def _accept(self, found: Outcome) -> None:
        draft = self._draft
        if found.draft.problem != draft.problem:
            return
        found, shown = found.for_draft(draft), self._remembered.get(draft.problem)
        self._show(successor(shown.for_draft(draft), found) if shown else found)

    def _keep_if_base(self) -> None:
        outcome = self.outcome
        if outcome and outcome.draft.is_base and self.is_slow and not result_of(outcome.plan).is_fallback:
            Task(None, lambda _: kept_results.keep_base_plan(self._document, outcome.draft, outcome.plan))

    def _show(self, outcome: Outcome) -> None:
        if self.outcome is None or self.outcome.draft.problem != outcome.draft.problem:
            self.previous, self.first_answer = self.outcome, outcome
        self.outcome, self._start = outcome, result_of(outcome.plan)
        self.remember(outcome)

    def remember(self, outcome: Outcome) -> None:
        """Forgets the oldest but Base, which Reset must find."""
        self._remembered.pop(outcome.draft.problem, None)
        self._remembered[outcome.draft.problem] = outcome
        if len(self._remembered) > _MOST_REMEMBERED:
            base = self._draft.base.problem
            del self._remembered[next(problem for problem in self._remembered if problem != base)]


def _work_out_levels(draft: Draft, limit: float, on_first_plan: Callable[[Plan], object], task: Task[Payoff]) -> Payoff:
    assert draft.case is not None
    return levels_for(draft.case, Control(limit, stop=task.stop, progress=task.report), on_first_plan=on_first_plan)
