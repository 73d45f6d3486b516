"""One browser tab's state: the open case, its plan, and the work that runs for it. Every page reads it."""

from contextlib import suppress
from typing import Any

import streamlit as st

from tiresc_core.case.catalogue import Tables
from tiresc_core.case.rows import column_by_name
from tiresc_core.case.what_ifs import Change
from tiresc_core.errors import StoreError, TireSCError
from tiresc_core.plan.plan import Plan
from tiresc_core.statuses import SiteStatus
from tiresc_core.terms import DEFAULT_TIME_LIMIT
from tiresc_core.workspace import Draft, Workspace
from tiresc_core.workspace.document import Document, unedited_copy
from tiresc_core.workspace.library import Library
from tiresc_core.workspace.solving import Outcome

from .live_plan import LivePlan
from .tasks import Task

__all__ = ["Outcome", "Session", "session"]


class Session:
    def __init__(self, document: Document | None = None) -> None:
        self.library = document.library if document else Library()
        self.analysis_limit = DEFAULT_TIME_LIMIT  # for each solve of an analysis
        self.jobs: dict[str, Task[Any]] = {}  # analyses and other work beside the plan, by name
        self.asides: set[str] = set()  # the jobs that give way when a new plan is searched for
        self.document = document or Document.open(self.library, "iran")
        self.unsaved: list[Document] = []  # cases that were left while the disk took no writes
        self.live = LivePlan(self.document, self._end_asides)

    # The case

    @property
    def name(self) -> str:
        return self.document.name

    @property
    def workspace(self) -> Workspace:
        return self.document.workspace

    @property
    def draft(self) -> Draft:
        return self.workspace.draft

    @property
    def tables(self) -> Tables:
        """The data, without the sliders."""
        return self.draft.tables

    def open(self, draft: Draft, plan: Plan | None = None) -> None:
        """Starts a new case in the list. With its `plan` at hand, only today is solved."""
        document = Document(self.library, draft, is_new=True)
        with suppress(StoreError):  # saving meets the same fault, and shows it
            if plan and (copy := unedited_copy(self.library, draft)):  # a saved plan that was opened before
                document = Document.open(self.library, copy, draft.sliders_json)
        self.switch_to(document, plan)

    def switch_to(self, document: Document, plan: Plan | None = None) -> None:
        self.save()
        if self.document.has_unsaved_edits:
            self.unsaved.append(self.document)
        if document in self.unsaved:
            self.unsaved.remove(document)
        self.live.stop()
        for job in self.jobs.values():
            job.stop.set()
        limit, self.jobs = self.time_limit, {}
        self.document, self.live = document, LivePlan(document, self._end_asides, plan)
        self.live.time_limit = limit
        document.sync()

    def continue_in(self, copy: Document) -> None:
        """Switches to a copy of the open case, whose plan need not be solved again."""
        current = self.current
        self.switch_to(copy, current.plan if current and current.is_final else None)

    def save(self) -> None:
        for document in (*self.unsaved, self.document):
            document.sync()
        self.unsaved = [document for document in self.unsaved if document.has_unsaved_edits]

    # The sliders

    def move(self, change: Change) -> None:
        self.workspace.change(self.draft.with_change(change))

    def force(self, table: str, name: str, status: str) -> None:
        """Takes the decision on a site or a CRM option from the plan, or with `optional` gives it back."""
        self.move(Change(f"{table}.status", (name,), value=str(status)))

    def status_of(self, table: str, name: str) -> str:
        return column_by_name(self.draft.overlaid_tables, table, "status").get(name) or SiteStatus.OPTIONAL

    @property
    def forced(self) -> list[tuple[str, str]]:
        """The table and name of each decision that is taken from the plan. A site open as loaded just exists."""
        existing = self.draft.request.existing if self.draft.request else ()
        found = []
        for table in ("facilities", "crm_options"):
            for name, status in column_by_name(self.draft.overlaid_tables, table, "status").items():
                just_exists = status == SiteStatus.OPEN and name in existing
                if status not in (None, SiteStatus.OPTIONAL) and not just_exists:
                    found.append((table, name))
        return found

    # The plan

    @property
    def outcome(self) -> Outcome | None:
        """The plan on show, which may be out of date."""
        return self.live.outcome

    @property
    def current(self) -> Outcome | None:
        """The plan on show, unless it is out of date."""
        return self.live.current

    @property
    def base(self) -> Outcome | None:
        return self.live.base

    @property
    def plan_name(self) -> str:
        return self.draft.plan_name

    @property
    def task(self) -> Task[Any] | None:
        """The search for the plan, while it runs."""
        return self.live.task

    @property
    def error(self) -> TireSCError | None:
        return self.live.error

    @property
    def is_slow(self) -> bool:
        return self.live.is_slow

    @property
    def time_limit(self) -> float:
        return self.live.time_limit

    def _end_asides(self) -> None:
        """They are about the plan before, and would hold this one up."""
        for name in self.asides:
            if name in self.jobs and not self.jobs[name].is_done:
                self.jobs.pop(name).stop.set()


def session() -> Session:
    return st.session_state.session
