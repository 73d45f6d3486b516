"""A planner's work in progress: a loaded case, the edits on it, valid or not, and their history."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import NamedTuple

from .case.case import Case, build_case, edited, set_levels, tables_of
from .case.catalogue import Tables
from .case.differences import Difference, differences
from .case.editing import rename
from .case.files.documents import tables_from_json, tables_to_json
from .case.files.reading import load_case
from .case.goals import Levels, filled_levels, has_blank_levels
from .case.rows import names, settings_in
from .errors import CaseError, Problem
from .plan.saved import SavedPlan
from .plan.solved import result_of
from .resources import BUNDLED_CASES, DATA
from .solve.plans import cheapest, existing_sites
from .terms import Aim
from .words import percent

Limits = tuple[float | None, float | None]  # the least satisfaction and the most distance
_MOST_UNDOS = 200
_LONGEST_NAME = 60


class Request(NamedTuple):
    """All that decides a plan and its today."""

    case: Case
    aim: Aim
    existing: tuple[str, ...]


@dataclass(frozen=True)
class Draft:
    title: str
    loaded: Case
    tables: Tables
    bundled: str | None = None  # the bundled case that was loaded
    existing: tuple[str, ...] = ()  # the sites open as loaded: forcing a decision later leaves today alone
    renamed: Mapping[str, str] = field(default_factory=dict)  # their new names
    held: Mapping[str, Levels] = field(default_factory=dict)  # the payoff table's levels, by measure of satisfaction
    limits: Limits | None = None  # instead of the weights: the most profit within these
    loaded_limits: Limits | None = None

    @classmethod
    def of(cls, case: Case) -> "Draft":
        return cls(f"{case.name} (yours)", case, tables_of(case), existing=existing_sites(case))

    @classmethod
    def of_bundled(cls, name: str) -> "Draft":
        return replace(cls.of(load_case(DATA / name)), title=BUNDLED_CASES[name], bundled=name)

    @classmethod
    def of_saved(cls, saved: SavedPlan) -> "Draft":
        aim, case = result_of(saved.plan).aim, saved.plan.case
        wanted = dict(aim.limits)
        limits = None if aim.objective == "goals" else (wanted.get("satisfaction"), wanted.get("distance"))
        title = f"{saved.name} (saved plan)"
        return cls(title, case, tables_of(case), existing=saved.existing, limits=limits, loaded_limits=limits)

    def as_loaded(self) -> "Draft":
        return replace(self, tables=tables_of(self.loaded), limits=self.loaded_limits, renamed={})

    def with_rename(self, table: str, old: str, new: str) -> "Draft":
        tables = rename(self.tables, table, old, new)
        new = names(tables, table)[names(self.tables, table).index(old)]
        followed = {
            site: new for site in self.existing if table == "facilities" and self.renamed.get(site, site) == old
        }
        return replace(self, tables=tables, renamed={**self.renamed, **followed})

    @cached_property
    def _checked(self) -> Case | CaseError:
        try:
            return self.loaded if self.tables == tables_of(self.loaded) else edited(self.loaded, self.tables)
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
        if (held := self.held.get(case.settings["satisfaction"])) and has_blank_levels(tables_of(case)):
            case = case.with_levels(filled_levels(tables_of(case), held))
        existing = tuple(self.renamed.get(site, site) for site in self.existing)
        return Request(case, Aim() if self.limits is None else cheapest(case, *self.limits), existing)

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

    @cached_property
    def json(self) -> str:
        tables = {"loaded": tables_to_json(tables_of(self.loaded)), "tables": tables_to_json(self.tables)}
        return json.dumps({field.name: getattr(self, field.name) for field in fields(self)} | tables)

    @classmethod
    def from_json(cls, text: str) -> "Draft":
        stored = json.loads(text)
        return cls(
            title=stored["title"],
            loaded=build_case(tables_from_json(stored["loaded"])),
            tables=tables_from_json(stored["tables"]),
            bundled=stored["bundled"],
            existing=tuple(stored["existing"]),
            renamed=stored["renamed"],
            held={
                measure: {g: (best, worst) for g, (best, worst) in levels.items()}
                for measure, levels in stored["held"].items()
            },
            limits=stored["limits"] and tuple(stored["limits"]),
            loaded_limits=stored["loaded_limits"] and tuple(stored["loaded_limits"]),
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
        loaded, measure = self.draft.loaded, settings_in(self.draft.tables)["satisfaction"]
        *self._history, self.draft = (
            replace(draft, held={measure: levels, **draft.held}) if draft.loaded is loaded else draft
            for draft in (*self._history, self.draft)
        )

    @property
    def can_undo(self) -> bool:
        return bool(self._history)

    def undo(self) -> None:
        if self._history:
            self.draft = self._history.pop()

    def reset(self) -> None:
        self.change(self.draft.as_loaded())
