"""The `Case`: a valid, immutable set of tables."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..errors import CaseError, Problem, ProblemCode
from ..words import listing
from .catalogue import GOALS, SETTINGS, TABLES, Tables
from .checks.errors import find_errors
from .checks.parse import Parsed, RawTable, as_text, newer_format, parse, parse_edited
from .checks.rules.what_ifs import not_run
from .checks.version import in_own_version
from .checks.warnings import find_warnings
from .edits import scaling
from .edits.changes import Change, apply_changes, what_ifs_of
from .goals import Levels
from .inputs import Inputs, spell_out
from .marks import without_ended
from .rows import names, records, settings_in, with_column, with_records
from .settings import Settings
from .spelling import match, suggestion
from .stale_goal_levels import Network, foreign_levels, is_about_levels, network_in, outgrown, typed_levels
from .towns.locate import locate

if TYPE_CHECKING:
    import pandas as pd


class _Settings(dict[str, Any]):
    """It lists the settings of the case's format, and answers for later ones with their defaults."""

    def __missing__(self, name: str) -> Any:
        return SETTINGS[name].default

    def get(self, name: str, default: Any = None) -> Any:
        return self[name] if name in self or name in SETTINGS else default


class Case:
    """A valid set of planning data. It never changes: each `with_…` method returns a new, checked case.

    Get one from `load_case`. A change that makes the data invalid raises `CaseError`.
    """

    def __init__(
        self, _tables: Tables, _warnings: Iterable[Problem] = (), _file_warnings: Iterable[Problem] = ()
    ) -> None:
        self._tables = _tables
        self._warnings = tuple(_warnings)  # about the values, found again after each edit
        self._file_warnings = tuple(_file_warnings)  # from reading, which no later check could find again
        self._levels_set_in: Case | None = None  # the earlier case that it has its typed levels from

    @property
    def name(self) -> str:
        return settings_of(self).name or ""

    @property
    def currency(self) -> str:
        return settings_of(self).currency or ""

    @property
    def settings(self) -> dict[str, Any]:
        """Every setting of the case's format, with the defaults filled in. One of a later format can be looked up."""
        values = settings_in(self._tables).by_name()
        version = values["format_version"]
        return _Settings({name: values[name] for name, field in SETTINGS.items() if field.since <= version})

    @property
    def warnings(self) -> tuple[Problem, ...]:
        """What is valid but probably unmeant, and what was ignored in the files."""
        return self._file_warnings + self._outgrown + self._warnings + self._what_if_warnings

    def table(self, name: str) -> pd.DataFrame:
        """A copy of one table, with a missing value for each blank. It has the columns of the case's format."""
        from .frames import to_frame  # solver processes use cases, and start faster without pandas

        name = known_name(name, TABLES, "table")
        return to_frame(name, self._tables[name], int(settings_of(self).format_version))

    def with_table(self, name: str, table: pd.DataFrame) -> Case:
        """Replaces one table. If it lacks all the columns of a later format, its rows keep their values in those."""
        from .frames import from_frame

        name = known_name(name, TABLES, "table")
        rows = from_frame(name, table, self._tables[name])
        is_replaced = set(rows).isdisjoint(self._tables[name])
        warnings = self._file_warnings
        if is_replaced:
            warnings = tuple(warning for warning in warnings if warning.table != name)
        return build_case({**self._tables, name: rows}, warnings, self)

    def with_settings(self, /, **settings: float | str | None) -> Case:
        """Changes settings, as in `with_settings(beta=60)`. None means the default."""
        values = {known_name(name, SETTINGS, "setting"): value for name, value in settings.items()}
        return self._changed(with_column(self._tables, "settings", "value", values))

    def with_weights(self, profit: float, satisfaction: float, distance: float) -> Case:
        """Changes the goal weights. Only their proportions matter."""
        weights = dict(zip(GOALS, (profit, satisfaction, distance), strict=True))
        return self._changed(with_column(self._tables, "goals", "weight", weights))

    def with_levels(self, levels: Mapping[str, tuple[float | None, float | None]]) -> Case:
        """Sets the best and worst level of the goals named. None means: from the payoff table."""
        by_goal = {known_name(goal, GOALS, "goal"): pair for goal, pair in levels.items()}
        return self._changed(set_levels(self._tables, by_goal))

    def with_status(
        self, facilities: Mapping[str, str] | None = None, options: Mapping[str, str] | None = None
    ) -> Case:
        """Forces sites `open` or `closed` and CRM options `on` or `off`, or leaves them `optional`."""
        tables = self._tables
        for table, statuses in (("facilities", facilities), ("crm_options", options)):
            known, noun = names(tables, table), str(TABLES[table].defines)
            values = {known_name(name, known, noun): status for name, status in (statuses or {}).items()}
            tables = with_column(tables, table, "status", values)
        return self._changed(tables)

    def scaled(self, name: str, percent: float) -> Case:
        """Changes an input, such as `freight` or `tires.price`, by a percentage."""
        return self._changed(scaling.scale(self._tables, scaling.find_input(name), percent))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes an .xlsx workbook, a .zip or a folder of CSV files. `load_case` reads it back exactly."""
        from .files.writing import write_case

        write_case(self._tables, path)

    def _changed(self, tables: Tables) -> Case:
        """The faults of such a change lie in no file, so row numbers would mislead."""
        try:
            return edited(self, tables)
        except CaseError as error:
            raise CaseError(replace(problem, row=None) for problem in error.problems) from None

    @cached_property
    def _inputs(self) -> Inputs:
        return spell_out(self._tables)

    @cached_property
    def _network(self) -> Network:
        return network_in(self._inputs)

    @cached_property
    def _outgrown(self) -> tuple[Problem, ...]:
        if self._levels_set_in is None or any(map(is_about_levels, self._file_warnings)):
            return ()
        return tuple(outgrown(self._levels_set_in._network, self._network))

    @cached_property
    def _what_if_warnings(self) -> tuple[Problem, ...]:
        """Each what-if is checked as a case of its own, which is too slow to do at every edit."""
        warnings = []
        for name, changes in what_ifs_of(self._tables).items():
            try:
                with_changes(self, changes)
            except CaseError as error:
                warnings.append(not_run(name, error))
        return tuple(warnings)

    @cached_property
    def _fingerprint(self) -> str:
        return hashlib.sha256(repr([self._tables[name] for name in TABLES]).encode()).hexdigest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and self._fingerprint == other._fingerprint

    def __hash__(self) -> int:
        return hash(self._fingerprint)

    def __reduce__(self) -> tuple[Any, ...]:
        return Case, (self._tables, self._warnings, self._file_warnings + self._outgrown)

    def __repr__(self) -> str:
        return f"<Case {self.name!r}>"


def tables_of(case: Case) -> Tables:
    """The rows of a case. Like `inputs_of`, a function so that it stays out of the public class."""
    return case._tables


def inputs_of(case: Case) -> Inputs:
    return case._inputs


def settings_of(case: Case) -> Settings:
    """The typed form of `Case.settings`."""
    return settings_in(case._tables)


def network_of(case: Case) -> Network:
    return case._network


def _lasting(warnings: Iterable[Problem]) -> tuple[Problem, ...]:
    return tuple(warning for warning in warnings if warning.code is not ProblemCode.TOWN_MATCH)


def file_warnings_of(case: Case) -> tuple[Problem, ...]:
    """The warnings that its tables alone would not give again. Store them with the tables, for `build_case`."""
    return _lasting(case._file_warnings) + case._outgrown


def what_if_warnings(case: Case) -> tuple[Problem, ...]:
    return case._what_if_warnings


def plan_warnings(case: Case) -> tuple[Problem, ...]:
    """The warnings that bear on a plan of the case. Unlike `Case.warnings`, this tries no what-if."""
    warnings = file_warnings_of(case) + case._warnings
    return tuple(warning for warning in warnings if warning.code is not ProblemCode.NOT_IN_THE_PLAN)


def with_changes(case: Case, changes: Iterable[Change]) -> Case:
    """The case as a what-if or the sliders change it. Raises `CaseError` if they cannot, or make it invalid.

    A changed case has no what-ifs of its own: they are changes to the base, and would count twice on top of these.
    """
    changes = tuple(changes)
    if not changes:
        return case
    changed = case._changed(apply_changes({**case._tables, "what_ifs": ()}, changes))
    if case._levels_set_in is None:
        changed._levels_set_in = None  # a what-if is meant to be judged by the base's levels, however far it goes
    return changed


def known_name(name: str, known: Iterable[str], noun: str) -> str:
    known = tuple(known)
    found = match(str(name), known)
    if found is None:
        otherwise = f"use {listing(known, 20, 'or')}" if known else "the case has none"
        raise CaseError(f"no {noun} '{name}'; {suggestion(str(name), known, otherwise)}")
    return found


def set_levels(tables: Tables, levels: Mapping[str, tuple[float | None, float | None]] | Levels) -> Tables:
    for side, column in enumerate(("best", "worst")):
        tables = with_column(tables, "goals", column, {goal: pair[side] for goal, pair in levels.items()})
    return tables


def _completed(tables: Tables, name: str) -> Tables:
    """Writes out every setting and goal, so that a stored case does not depend on its file's name."""
    typed = settings_in(tables)
    settings = typed.by_name() | {"name": typed.name or as_text(name) or "Case"}
    defaults = {field.name: field.default for field in TABLES["goals"].fields}
    goals = {goal: defaults | {"goal": goal} for goal in GOALS}
    for row in records(tables, "goals"):
        goals[row["goal"]] |= {column: cell for column, cell in row.items() if cell is not None}
    tables = with_records({**tables, "settings": tuple(settings.items())}, "goals", goals.values())
    return in_own_version(without_ended(tables))


def build_case(tables: Tables, file_warnings: Iterable[Problem] = (), before: Case | None = None) -> Case:
    """Checks tables that were edited in memory. The cells that they share with `before` are not read again."""
    if before:
        parsed = parse_edited(tables, before._tables)
    else:
        parsed = parse({name: RawTable(rows) for name, rows in tables.items()})
    levels = typed_levels(parsed.tables)
    has_new_levels = before is not None and levels != typed_levels(before._tables)
    warnings = list(_lasting(file_warnings))
    if has_new_levels:
        warnings = [warning for warning in warnings if not is_about_levels(warning)]
    case = _checked(parsed, "Case", (), warnings)
    if before and levels and not has_new_levels:
        case._levels_set_in = before._levels_set_in or before
    return case


def edited(case: Case, tables: Tables) -> Case:
    """The case with other tables. The warnings from its files stay with it."""
    return build_case(tables, case._file_warnings, case)


def assemble(
    raw: Mapping[str, RawTable], name: str, errors: Iterable[Problem] = (), warnings: Iterable[Problem] = ()
) -> Case:
    """Checks raw tables, and raises one `CaseError` with all their problems and those found on the way here."""
    case = _checked(parse(raw), name, errors, warnings)
    if typed_levels(case._tables):
        case._file_warnings += tuple(foreign_levels(case._tables, case._inputs))
    return case


def _checked(parsed: Parsed, name: str, errors: Iterable[Problem], warnings: Iterable[Problem]) -> Case:
    if newer := newer_format(parsed):
        raise CaseError([newer])
    locate(parsed)
    find_errors(parsed)
    order = {table: position for position, table in enumerate(TABLES)}
    problems = [*errors, *parsed.errors]
    problems.sort(key=lambda problem: (order.get(problem.table or "", -1), problem.row or 0))
    warnings = [*warnings, *parsed.warnings]
    if problems:
        raise CaseError(problems, warnings)
    return Case(_completed(parsed.tables, name), find_warnings(parsed), warnings)
