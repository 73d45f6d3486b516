"""The draft that a tab works on, and the drafts before it."""

from collections.abc import Iterable
from dataclasses import replace

from ..case.catalogue import Tables
from ..case.goals import Levels
from ..case.history import steps
from ..errors import Problem
from .draft import Draft
from .held_levels import HeldLevels

_MOST_UNDOS = 200


class Workspace:
    """Every change can be undone: an edit, a slider move and a reset."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self._history: list[Draft] = []

    def change(self, draft: Draft) -> None:
        """Other tables that come with the same steps are recorded as one more step."""
        before = self.draft
        if draft.loaded is before.loaded and draft.tables != before.tables:
            if draft.steps == before.steps:
                draft = replace(draft, tables=before.tables).with_tables(draft.tables)
            draft = draft.after_edit_of(before)
        self._move_to(draft)

    def _move_to(self, draft: Draft) -> None:
        if draft != self.draft:
            self._history = [*self._history[-_MOST_UNDOS:], self.draft]
            self.draft = draft

    def edit(self, tables: Tables, label: str = "") -> None:
        """`label` names the change in the list, where what differs would not say it well."""
        self.change(self.draft.with_tables(tables, label))

    def bring(self, tables: Tables, table: str, label: str, warnings: Iterable[Problem] = ()) -> None:
        """An edit that takes a whole table from a file. The warnings from reading it go wherever the plan goes."""
        step = steps.edit(self.draft.tables, tables, label)
        step = step._replace(replaces=table, warnings=tuple(map(str, warnings)))
        self.change(self.draft.with_step(step))

    def hold(self, levels: Levels, is_proven: bool = True, is_whole: bool = True) -> None:
        """Keeps the levels that were worked out for the draft's case. That is no edit, so Undo keeps them too."""
        assert self.draft.case is not None
        held = HeldLevels.of(self.draft.case, levels, is_proven, is_whole)
        self._history = [earlier.holding(held) for earlier in self._history]
        self.draft = self.draft.holding(held)

    @property
    def can_undo(self) -> bool:
        return bool(self._history)

    def undo(self) -> None:
        if self._history:
            self.draft = self._history.pop()

    def reset(self) -> None:
        """Takes back every edit since the case was loaded, and the sliders."""
        self._move_to(self.draft.as_loaded())
