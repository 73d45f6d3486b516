"""A planner's work in progress: a loaded case, the edits on it, valid or not, and the sliders that lie over them.

loaded ──steps──► tables ──checks──► case ──held levels, overlay──► request ──► solver
"""

import json
import logging
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, NamedTuple

from ..case.case import Case, build_case, file_warnings_of, inputs_of, network_of, set_levels, tables_of
from ..case.catalogue import GOALS, Tables
from ..case.checks.size import variable_count
from ..case.edits.differences import Difference, differences
from ..case.files.reading import load_case
from ..case.goals import Levels, filled_levels, has_blank_levels
from ..case.history import steps
from ..case.history.steps import Step
from ..case.marks import without_ended
from ..case.stale_goal_levels import Network, template_of, typed_levels, wholesale_change
from ..case.what_ifs import BASE, Change, what_ifs_of, with_changes
from ..errors import CaseError, Problem
from ..plan.saved import SavedPlan
from ..plan.solved import result_of
from ..resources import BUNDLED_CASES, DATA
from ..solve.job import digest
from ..solve.plans import cheapest, existing_sites
from ..terms import Aim
from ..words import percent, uncapitalised
from . import draft_json, overlay
from .held_levels import HeldLevels, levels_in_force
from .overlay import Overlay

log = logging.getLogger(__name__)

Limits = tuple[float | None, float | None]  # the least satisfaction and the most distance
_LONGEST_NAME = 60
_MOST_HELD = 6
_NOT_EDITS = ("held", "overlay", "limits", "levels_news")


class Request(NamedTuple):
    """All that decides a plan and its today."""

    case: Case
    aim: Aim
    existing: tuple[str, ...]

    def problem(self) -> tuple[str, Aim, tuple[str, ...]]:
        """A key that leaves out what no solve reads, such as the values still to confirm."""
        return digest(self.case), self.aim, self.existing

    def is_same_problem(self, other: "Request") -> bool:
        return self.problem() == other.problem()


@dataclass(frozen=True)
class Draft:
    title: str  # what the case was called when it was loaded
    loaded: Case
    tables: Tables
    steps: tuple[Step, ...] = ()  # from the loaded case to `tables`
    overlay: Overlay = ()  # the sliders and forced decisions
    limits: Limits | None = None  # instead of the weights: the most profit within these
    loaded_limits: Limits | None = None
    bundled: str | None = None  # the bundled case that was loaded
    existing: tuple[str, ...] = ()  # the sites forced open as loaded: forcing one later leaves today alone
    renamed: Mapping[str, str] = field(default_factory=dict)  # their new names
    held: tuple[HeldLevels, ...] = ()
    levels_for: Network | None = None  # the network that the typed levels belong to, if not the loaded one
    levels_news: str = field(default="", compare=False)  # why the typed levels were dropped unasked, until it is read

    @classmethod
    def of(cls, case: Case) -> "Draft":
        draft = cls(case.name, case, tables_of(case), existing=existing_sites(case))
        if template := template_of(draft.tables, inputs_of(case)):
            return draft.with_new_levels(f"they were those of the bundled case '{template}'")
        return draft

    @classmethod
    def of_bundled(cls, name: str) -> "Draft":
        return replace(cls.of(load_case(DATA / name)), title=BUNDLED_CASES[name], bundled=name)

    @classmethod
    def of_saved(cls, saved: SavedPlan) -> "Draft":
        aim, case = result_of(saved.plan).aim, saved.plan.case
        limits = None
        if aim.objective != "goals":
            limits = dict(aim.limits).get("satisfaction"), dict(aim.limits).get("distance")
        title = f"{saved.name} (saved plan)"
        return cls(title, case, tables_of(case), existing=saved.existing, limits=limits, loaded_limits=limits)

    # Edits

    def as_loaded(self) -> "Draft":
        return replace(self._without_steps(), overlay=(), limits=self.loaded_limits, renamed={}, levels_for=None)

    def _without_steps(self) -> "Draft":
        return replace(self, tables=tables_of(self.loaded), steps=(), levels_news="")

    def with_tables(self, tables: Tables, label: str = "") -> "Draft":
        """Records an edit. One that sets the very cells of the step before it becomes part of that step."""
        tables = without_ended(tables)
        if tables == self.tables:
            return self
        step = steps.record(self.tables, tables, label)
        if label or not self.steps or not steps.sets_same_cells(self.steps[-1], step):
            return replace(self, tables=tables, steps=(*self.steps, step))
        *earlier, last = self.steps
        before_last = steps.undone(self.tables, last)
        if before_last != tables:
            earlier.append(steps.record(before_last, tables))
        return replace(self, tables=tables, steps=tuple(earlier))

    def with_step(self, step: Step) -> "Draft":
        """Raises `CaseError` if the step cannot be taken."""
        tables, step = steps.take(self.tables, step)
        if tables == self.tables:
            return self
        draft = replace(self, tables=tables, steps=(*self.steps, step))
        if rename := steps.new_name(step, self.tables, tables):
            return draft._following_rename(*rename)
        return draft

    def _following_rename(self, table: str, old: str, new: str) -> "Draft":
        renamed = dict(self.renamed)
        for site in self.existing:
            if table == "facilities" and renamed.get(site, site) == old:
                renamed[site] = new
        return replace(self, renamed=renamed, overlay=overlay.with_new_name(self.overlay, table, old, new))

    def with_rename(self, table: str, old: str, new: str) -> "Draft":
        return self.with_step(steps.renaming(table, old, new))

    def without_step(self, number: int) -> "Draft":
        """Takes the other steps again. Those that needed this one fall away."""
        draft = self._without_steps()
        if any(step.kind == "rename" for step in self.steps):  # else the names are from a draft that kept no steps
            draft = replace(draft, renamed={})
        for step in steps.without(self.steps, number):
            with suppress(CaseError):
                draft = draft.with_step(step)
        return draft

    def after_edit_of(self, before: "Draft") -> "Draft":
        """What follows from an edit: sliders give way to it, and typed levels do not outlive a wholesale change."""
        draft = self
        if self.overlay:
            draft = replace(self, overlay=overlay.after_edit(self.overlay, before.tables, self.tables))
        if draft.case is None:
            return draft
        network = network_of(draft.case)
        if typed_levels(draft.tables) != typed_levels(before.tables):
            return draft._on_same_tables(levels_for=network)
        reason = wholesale_change(draft.levels_for or network_of(draft.loaded), network)
        if reason and typed_levels(draft.tables):
            return draft.with_new_levels(reason)
        return draft

    def has_same_edits(self, other: "Draft") -> bool:
        names = [one.name for one in fields(self) if one.name not in _NOT_EDITS]
        return [getattr(self, name) for name in names] == [getattr(other, name) for name in names]

    # Sliders

    def _on_same_tables(self, **changes: Any) -> "Draft":
        """Like `replace`, but keeps the checked case, which takes long to build on a large one."""
        draft = replace(self, **changes)
        vars(draft)["_checked"] = self._checked
        return draft

    def _with_sliders(self, rows: Overlay, limits: Limits | None) -> "Draft":
        """All positions of the sliders share one Base, so that its case is built once."""
        base = self.base
        if not rows and limits == self.loaded_limits:
            return base
        draft = self._on_same_tables(overlay=rows, limits=limits)
        vars(draft)["_base"] = base
        return draft

    def with_overlay(self, rows: Overlay) -> "Draft":
        return self._with_sliders(rows, self.limits)

    def with_change(self, change: Change) -> "Draft":
        """Moves a slider or forces a decision. Moving a weight hands the choice back to the weights."""
        limits = None if change.input == overlay.WEIGHT else self.limits
        return self._with_sliders(overlay.with_change(self.overlay, change, self.tables), limits)

    @property
    def is_base(self) -> bool:
        return not self.overlay and self.limits == self.loaded_limits

    @cached_property
    def _base(self) -> "Draft":
        return self._on_same_tables(overlay=(), limits=self.loaded_limits)

    @property
    def base(self) -> "Draft":
        """The draft with no slider moved."""
        return self if self.is_base else self._base

    @cached_property
    def overlaid_tables(self) -> Tables:
        """The tables with the values that the sliders set. Percentages are left out, since they are slow to apply."""
        rows = [row for row in self.overlay if row.percent is None]
        return overlay.applied_as_far_as_possible(self.tables, rows)

    @property
    def sliders_json(self) -> str:
        return json.dumps({"overlay": overlay.to_json(self.overlay), "limits": self.limits})

    def with_stored_sliders(self, text: str) -> "Draft":
        """The text may come from a browser. If it is not what `sliders_json` gave, the sliders stay as they are."""
        try:
            stored = json.loads(text)
            rows, limits = overlay.from_json(stored["overlay"]), draft_json.read_limits(stored["limits"])
        except (ValueError, LookupError, TypeError):
            log.warning("The stored sliders cannot be read")
            return self
        return self._with_sliders(rows, limits)

    # Goal levels

    def with_levels(self, levels: Levels) -> "Draft":
        """Types the levels of the payoff table in."""
        return self.with_tables(set_levels(self.tables, levels), "Adopted the goal levels of the payoff table")

    def with_new_levels(self, reason: str = "") -> "Draft":
        """Drops the typed and the held levels, so that the next solve works them out. A `reason` means unasked."""
        draft, blank = self, set_levels(self.tables, dict.fromkeys(GOALS, (None, None)))
        if blank != self.tables and reason:
            step = steps.edit(self.tables, blank, f"Goal levels worked out again, since {reason}", "levels")
            draft = self.with_step(step)
        elif blank != self.tables:
            draft = self.with_step(steps.edit(self.tables, blank, "Goal levels worked out again"))
        network = network_of(self.case) if self.case else self.levels_for
        return replace(draft, held=(), levels_for=network, levels_news=reason)

    def holding(self, levels: HeldLevels) -> "Draft":
        draft = replace(self, held=(*self.held, levels)[-_MOST_HELD:])
        if "_checked" in vars(self):
            vars(draft)["_checked"] = self._checked
        return draft

    @cached_property
    def held_levels(self) -> HeldLevels | None:
        """Those that fill the case's blank levels."""
        if self.case is None or not has_blank_levels(self.tables):
            return None
        return levels_in_force(self.held, self.case)

    @property
    def needs_levels(self) -> bool:
        return self.case is not None and has_blank_levels(self.tables) and self.held_levels is None

    @property
    def has_rough_levels(self) -> bool:
        """Whether the levels in use come from a payoff table that was not proven."""
        return self.held_levels is not None and not self.held_levels.is_proven

    # What is solved

    @cached_property
    def _checked(self) -> Case | CaseError:
        if self.tables == tables_of(self.loaded):
            return self.loaded
        try:
            return build_case(self.tables, steps.file_warnings(file_warnings_of(self.loaded), self.steps), self.loaded)
        except CaseError as error:
            return error

    @property
    def case(self) -> Case | None:
        """The edited case without its sliders, or None while it is invalid."""
        return self._checked if isinstance(self._checked, Case) else None

    @cached_property
    def _case_with_levels(self) -> Case | CaseError:
        if self.case is None or self.held_levels is None:
            return self._checked
        return self.case.with_levels(filled_levels(tables_of(self.case), self.held_levels.levels))

    @cached_property
    def _case_to_solve(self) -> Case | CaseError:
        case = self.base._case_with_levels
        if isinstance(case, CaseError):
            return case
        try:
            return with_changes(case, self.overlay)
        except CaseError as error:
            return error

    @property
    def problems(self) -> tuple[Problem, ...]:
        """Of the data or, where that is valid, of the sliders over it."""
        return () if isinstance(self._case_to_solve, Case) else self._case_to_solve.problems

    @cached_property
    def request(self) -> Request | None:
        case = self._case_to_solve
        if isinstance(case, CaseError):
            return None
        aim = Aim() if self.limits is None else cheapest(case, *self.limits)
        return Request(case, aim, tuple(self.renamed.get(site, site) for site in self.existing))

    @cached_property
    def problem(self) -> tuple[str, Aim, tuple[str, ...]] | None:
        """Drafts with the same problem have the same plan."""
        return self.request.problem() if self.request else None

    # Names

    @cached_property
    def variable_count(self) -> int:
        return variable_count(self.tables)

    @cached_property
    def changes(self) -> list[Difference]:
        return differences(tables_of(self.loaded), self.tables)

    @cached_property
    def what_if(self) -> str | None:
        """The named what-if that the sliders amount to."""
        for name, rows in what_ifs_of(self.tables).items():
            if rows == self.overlay:
                return name
        return None

    @property
    def overlay_name(self) -> str:
        """Such as "Freight +20%, close Kassel"."""
        briefs = [overlay.describe_in(self.tables, row) for row in self.overlay]
        return _shortened([*briefs[:1], *map(uncapitalised, briefs[1:])])

    @property
    def plan_name(self) -> str:
        """Base, the name of a what-if, or what the sliders change."""
        parts = []
        if self.limits and self.limits != self.loaded_limits:
            parts.append(f"Most profit at {percent(self.limits[0] or 0)}")
        if self.overlay:
            parts.append(self.what_if or self.overlay_name)
        return ", ".join(parts) or BASE

    @property
    def suggested_name(self) -> str:
        """For a saved plan: what the sliders change or, with none moved, what the edits do."""
        if not self.is_base:
            return self.plan_name
        return _shortened([change.brief for change in self.changes]) or self.loaded.name

    # Storage

    @cached_property
    def json(self) -> str:
        return draft_json.write({one.name: getattr(self, one.name) for one in fields(self)})

    @classmethod
    def from_json(cls, text: str) -> "Draft":
        values, unrecorded = draft_json.read(text)
        draft = cls(**values)
        return draft.with_tables(unrecorded) if unrecorded else draft


def _shortened(parts: list[str]) -> str:
    """As many parts as fit a name, and at least one."""
    fitting = len(parts)
    while fitting > 1 and len(", ".join(parts[:fitting])) > _LONGEST_NAME:
        fitting -= 1
    name = ", ".join(parts[:fitting])
    return name if fitting == len(parts) else f"{name} and {len(parts) - fitting} more"
