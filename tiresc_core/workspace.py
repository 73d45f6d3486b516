"""A planner's work in progress: a loaded case, the edits on it, valid or not, and their history."""

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, NamedTuple

from .case.case import Case, build_case, file_warnings_of, inputs_of, network_of, set_levels, settings_of, tables_of
from .case.catalogue import GOALS, Tables
from .case.edits.differences import Difference, differences
from .case.files.documents import tables_from_json, tables_to_json
from .case.files.reading import load_case
from .case.goals import Levels, filled_levels, has_blank_levels
from .case.history import steps
from .case.history.steps import Step
from .case.marks import without_ended
from .case.rows import settings_in
from .case.stale_goal_levels import Network, template_of, typed_levels, wholesale_change
from .errors import CaseError, Problem
from .plan.saved import SavedPlan
from .plan.solved import result_of
from .resources import BUNDLED_CASES, DATA
from .solve.job import digest
from .solve.plans import cheapest, existing_sites
from .terms import Aim
from .words import percent

Limits = tuple[float | None, float | None]  # the least satisfaction and the most distance
_MOST_UNDOS = 200
_LONGEST_NAME = 60


def _levels(stored: Mapping[str, list[float]]) -> Levels:
    return {goal: (best, worst) for goal, (best, worst) in stored.items()}


class Request(NamedTuple):
    """All that decides a plan and its today."""

    case: Case
    aim: Aim
    existing: tuple[str, ...]

    def is_same_problem(self, other: "Request") -> bool:
        """Whether the two differ at most in what no solve reads, such as the values still to confirm."""
        return (digest(self.case), *self[1:]) == (digest(other.case), *other[1:])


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
    steps: tuple[Step, ...] = ()  # from the loaded case to `tables`
    levels_for: Network | None = None  # the network that the levels belong to, if not the loaded one
    rough: tuple[Levels, ...] = ()  # those of the held levels that are estimates
    levels_from: str = field(default="", compare=False)  # `_levels_key` when they last came from the payoff table
    levels_news: str = field(default="", compare=False)  # why they were worked out again unasked, until it is read

    @classmethod
    def of(cls, case: Case) -> "Draft":
        draft = cls(f"{case.name} (yours)", case, tables_of(case), existing=existing_sites(case))
        title = template_of(draft.tables, inputs_of(case))
        return draft.with_new_levels(f"they were those of the bundled case '{title}'") if title else draft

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
        held = self.held if self.levels_for is None else {}
        start: dict[str, Any] = {"renamed": {}, "steps": (), "held": held, "levels_for": None, "levels_news": ""}
        return replace(self, tables=tables_of(self.loaded), limits=self.loaded_limits, **start)

    def with_tables(self, tables: Tables, label: str = "") -> "Draft":
        """Records an edit. One that sets the very cells of the step before it becomes part of that step."""
        tables, earlier = without_ended(tables), self.steps
        if tables == self.tables:
            return self
        before, step = self.tables, steps.record(self.tables, tables, label)
        if earlier and not label and steps.sets_same_cells(earlier[-1], step):
            before, earlier = steps.undone(before, earlier[-1]), earlier[:-1]
            step = steps.record(before, tables)
        return replace(self, tables=tables, steps=earlier + (step,) * (before != tables))

    def with_step(self, step: Step) -> "Draft":
        """Raises `CaseError` if the step cannot be taken."""
        tables, step = steps.take(self.tables, step)
        if tables == self.tables:
            return self
        table, old, new = steps.new_name(step, self.tables, tables) or ("", "", "")
        followed = {
            site: new for site in self.existing if table == "facilities" and self.renamed.get(site, site) == old
        }
        return replace(self, tables=tables, renamed={**self.renamed, **followed}, steps=(*self.steps, step))

    def with_rename(self, table: str, old: str, new: str) -> "Draft":
        return self.with_step(steps.renaming(table, old, new))

    def without_step(self, number: int) -> "Draft":
        """Takes the other steps again. Those that needed this one fall away."""
        has_renames = any(step.kind == "rename" for step in self.steps)
        renamed = {} if has_renames else self.renamed
        draft = replace(self, tables=tables_of(self.loaded), renamed=renamed, steps=(), levels_news="")
        for step in steps.without(self.steps, number):
            with suppress(CaseError):
                draft = draft.with_step(step)
        return draft

    def with_levels(self, levels: Levels) -> "Draft":
        """Types the levels of the payoff table in."""
        draft = self.with_tables(set_levels(self.tables, levels), "Adopted the goal levels of the payoff table")
        return replace(draft, levels_from=draft._levels_key)

    def with_new_levels(self, reason: str = "") -> "Draft":
        """Drops the typed and the held levels, so that the next solve works them out."""
        draft, blank = self, set_levels(self.tables, dict.fromkeys(GOALS, (None, None)))
        if blank != self.tables:
            text = "Goal levels worked out again" + f", since {reason}" * bool(reason)
            draft = self.with_step(steps.edit(self.tables, blank, text, "levels" if reason else "patch"))
        network = network_of(self.case) if self.case else self.levels_for
        return replace(draft, held={}, rough=(), levels_for=network, levels_news=reason)

    def with_own_levels(self, before: "Draft") -> "Draft":
        """After a wholesale change since the levels were set, they are worked out again."""
        if self.case is None or self.tables == before.tables:
            return self
        network = network_of(self.case)
        reason = wholesale_change(self.levels_for or network_of(self.loaded), network)
        if typed_levels(self.tables) != typed_levels(before.tables):
            return replace(self, levels_for=network, held={} if reason else self.held)
        if not reason:
            return self
        return self.with_new_levels(reason if self.held or typed_levels(self.tables) else "")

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
        if (held := self.held.get(settings_of(case).satisfaction)) and has_blank_levels(tables_of(case)):
            case = case.with_levels(filled_levels(tables_of(case), held))
        existing = tuple(self.renamed.get(site, site) for site in self.existing)
        return Request(case, Aim() if self.limits is None else cheapest(case, *self.limits), existing)

    @cached_property
    def _levels_key(self) -> str:
        if self.request is None:
            return "none"
        case = self.request.case
        return f"{digest(case, ('goals',))} {typed_levels(tables_of(case))}"

    @property
    def has_rough_levels(self) -> bool:
        """Whether the levels in use come from a payoff table that ran out of time."""
        return has_blank_levels(self.tables) and self.held.get(settings_in(self.tables).satisfaction) in self.rough

    @property
    def has_fresh_levels(self) -> bool:
        """Whether working the levels out again would give those in use."""
        return self.levels_from == self._levels_key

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

    @cached_property
    def json(self) -> str:
        tables = {"loaded": tables_to_json(tables_of(self.loaded)), "tables": tables_to_json(self.tables)}
        warnings = [(w.message, w.table, w.row, w.column) for w in file_warnings_of(self.loaded)]
        return json.dumps({f.name: getattr(self, f.name) for f in fields(self)} | tables | {"warnings": warnings})

    @classmethod
    def from_json(cls, text: str) -> "Draft":
        """Release 1 stored neither steps nor warnings, and fewer settings. Its edits become one step."""
        stored = json.loads(text)
        loaded = build_case(tables_from_json(stored["loaded"]), (Problem(*w) for w in stored.get("warnings", ())))
        tables = tables_from_json(stored["tables"])
        tables["settings"] = tuple((dict(tables_of(loaded)["settings"]) | dict(tables["settings"])).items())
        network = stored.get("levels_for")
        draft = cls(
            title=stored["title"],
            loaded=loaded,
            tables=tables if "steps" in stored else tables_of(loaded),
            bundled=stored["bundled"],
            existing=tuple(stored["existing"]),
            renamed=stored["renamed"],
            held={measure: _levels(levels) for measure, levels in stored["held"].items()},
            rough=tuple(map(_levels, stored.get("rough", ()))),
            limits=stored["limits"] and tuple(stored["limits"]),
            loaded_limits=stored["loaded_limits"] and tuple(stored["loaded_limits"]),
            steps=tuple(Step(*step)._replace(warnings=tuple(step[-1])) for step in stored.get("steps", ())),
            levels_for=network and Network(tuple(network[0]), tuple(network[1]), *network[2:]),
            levels_from=stored.get("levels_from", ""),
            levels_news=stored.get("levels_news", ""),
        )
        return draft.with_tables(tables)


class Workspace:
    """Every change can be undone, a reset and the loading of another case included."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self._history: list[Draft] = []

    def change(self, draft: Draft) -> None:
        """Other tables that come with the same steps are recorded as one more."""
        now = self.draft
        if draft.loaded is now.loaded:
            if draft.steps == now.steps and draft.tables != now.tables:
                draft = replace(draft, tables=now.tables).with_tables(draft.tables)
            draft = draft.with_own_levels(now)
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
        step = steps.edit(self.draft.tables, tables, label)._replace(replaces=table, warnings=tuple(map(str, warnings)))
        self.change(self.draft.with_step(step))

    def hold(self, levels: Levels, is_proven: bool = True) -> None:
        """Keeps worked-out levels for this network, in its history too: that is no edit."""
        now, measure = self.draft, settings_in(self.draft.tables).satisfaction
        *self._history, self.draft = (
            replace(draft, held={measure: levels, **draft.held}, rough=draft.rough + (levels,) * (not is_proven))
            if draft.loaded is now.loaded and draft.levels_for == now.levels_for
            else draft
            for draft in (*self._history, now)
        )
        if not typed_levels(now.tables):
            self.draft = replace(self.draft, levels_from=self.draft._levels_key)

    @property
    def can_undo(self) -> bool:
        return bool(self._history)

    def undo(self) -> None:
        if self._history:
            self.draft = self._history.pop()

    def reset(self) -> None:
        self._move_to(self.draft.as_loaded())
