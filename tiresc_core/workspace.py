"""A planner's work in progress: a loaded case, the edits on it, valid or not, and their history."""

import json
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from .case.case import Case, build_case, inputs_of, set_levels, tables_of
from .case.catalogue import Tables
from .case.differences import Difference, differences
from .case.documents import tables_from_json, tables_to_json
from .case.goals import Levels, filled_levels, has_blank_levels
from .case.reading import load_case
from .errors import CaseError, Problem
from .plan.plan import result_of
from .plan.saved import SavedPlan
from .resources import DATA
from .solve.plans import cheapest
from .terms import Aim
from .words import percent

Limits = tuple[float | None, float | None]  # the least satisfaction and the most distance
_MOST_UNDOS = 200
_LONGEST_NAME = 60
_DRAFT_VERSION = 1


class Request(NamedTuple):
    """All that decides a plan and its today."""

    case: Case
    aim: Aim
    unbuilt: tuple[str, ...]


@dataclass(frozen=True)
class Draft:
    loaded: Case
    tables: Tables
    bundled: str | None = None  # the bundled case that was loaded
    unbuilt: tuple[str, ...] = ()  # sites that were not open as loaded, so that forcing one open leaves today alone
    held: Levels | None = None  # the payoff table's levels, worked out once
    limits: Limits | None = None  # instead of the weights: the most profit within these

    @classmethod
    def of(cls, case: Case, bundled: str | None = None) -> "Draft":
        d = inputs_of(case)
        return cls(case, tables_of(case), bundled, tuple(n for n in d.candidates if d.facilities[n].status != "open"))

    @classmethod
    def of_bundled(cls, name: str) -> "Draft":
        return cls.of(load_case(DATA / name), name)

    @classmethod
    def of_saved(cls, saved: SavedPlan) -> "Draft":
        aim, case = result_of(saved.plan).aim, saved.plan.case
        limits = (
            None
            if aim.objective == "goals"
            else (dict(aim.limits).get("satisfaction"), dict(aim.limits).get("distance"))
        )
        return cls(case, tables_of(case), unbuilt=saved.unbuilt, limits=limits)

    @cached_property
    def _checked(self) -> Case | CaseError:
        try:
            return self.loaded if self.tables == tables_of(self.loaded) else build_case(self.tables)
        except CaseError as error:
            return error

    @property
    def case(self) -> Case | None:
        """The edited case, or None while it is invalid."""
        return self._checked if isinstance(self._checked, Case) else None

    @property
    def problems(self) -> tuple[Problem, ...]:
        return () if isinstance(self._checked, Case) else self._checked.problems

    @cached_property
    def request(self) -> Request | None:
        case = self.case
        if case is None:
            return None
        if self.held and has_blank_levels(tables_of(case)):
            case = case.with_levels(filled_levels(tables_of(case), self.held))
        return Request(case, Aim() if self.limits is None else cheapest(case, *self.limits), self.unbuilt)

    @cached_property
    def changes(self) -> list[Difference]:
        return differences(tables_of(self.loaded), self.tables)

    @property
    def suggested_name(self) -> str:
        """Such as "β 60, freight +20%"."""
        parts = [change.brief for change in self.changes]
        if self.limits:
            parts.insert(0, f"Most profit at {percent(self.limits[0] or 0)}")
        shown = [part for n, part in enumerate(parts) if not n or len(", ".join(parts[: n + 1])) <= _LONGEST_NAME]
        return ", ".join(shown) + f" and {len(parts) - len(shown)} more" * (shown != parts) or self.loaded.name

    def with_levels(self, levels: Levels) -> "Draft":
        return replace(self, tables=set_levels(self.tables, levels))

    def to_json(self) -> bytes:
        tables = {"loaded": tables_to_json(tables_of(self.loaded)), "tables": tables_to_json(self.tables)}
        rest = {name: getattr(self, name) for name in ("bundled", "unbuilt", "held", "limits")}
        return json.dumps({"version": _DRAFT_VERSION, **tables, **rest}).encode()

    @classmethod
    def from_json(cls, data: bytes) -> "Draft":
        stored = json.loads(data)
        return cls(
            build_case(tables_from_json(stored["loaded"])),
            tables_from_json(stored["tables"]),
            stored["bundled"],
            tuple(stored["unbuilt"]),
            stored["held"] and {goal: tuple(pair) for goal, pair in stored["held"].items()},
            stored["limits"] and tuple(stored["limits"]),
        )


class Workspace:
    """Every change can be undone, a reset and the loading of another case included."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self._history: list[Draft] = []

    def change(self, draft: Draft) -> None:
        if draft != self.draft:
            self._history = [*self._history[-_MOST_UNDOS:], self.draft]
            self.draft = draft

    def edit(self, tables: Tables) -> None:
        self.change(replace(self.draft, tables=tables))

    def hold(self, levels: Levels) -> None:
        """Keeps worked-out levels for this case, in its history too: that is no edit."""
        loaded = self.draft.loaded
        *self._history, self.draft = (
            replace(draft, held=levels) if draft.loaded is loaded and draft.held is None else draft
            for draft in (*self._history, self.draft)
        )

    @property
    def can_undo(self) -> bool:
        return bool(self._history)

    def undo(self) -> None:
        if self._history:
            self.draft = self._history.pop()

    def reset(self) -> None:
        self.change(replace(self.draft, tables=tables_of(self.draft.loaded), limits=None))
