"""The `Case`: a valid, immutable set of tables."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..errors import CaseError, Problem
from ..words import listing
from . import scaling
from .catalogue import GOALS, SETTINGS, TABLES, Tables
from .checks.errors import find_errors
from .checks.parse import RawTable, as_text, newer_format, parse
from .checks.warnings import find_warnings
from .goals import Levels
from .inputs import Inputs, spell_out
from .rows import names, records, settings_in, with_column, with_records
from .spelling import match, suggestion
from .towns.locate import locate

if TYPE_CHECKING:
    import pandas as pd


class Case:
    """A valid set of planning data. It never changes: each `with_…` method returns a new, checked case.

    Get one from `load_case`. A change that makes the data invalid raises `CaseError`.
    """

    def __init__(self, _tables: Tables, _warnings: Iterable[Problem] = ()) -> None:
        self._tables = _tables
        self._warnings = tuple(_warnings)

    @property
    def name(self) -> str:
        return self.settings["name"]

    @property
    def currency(self) -> str:
        return self.settings["currency"] or ""

    @property
    def settings(self) -> dict[str, Any]:
        """Every setting, with the defaults filled in."""
        return settings_in(self._tables)

    @property
    def warnings(self) -> tuple[Problem, ...]:
        """What is valid but probably unmeant, and what was ignored in the files."""
        return self._warnings

    def table(self, name: str) -> pd.DataFrame:
        """A copy of one table, with a missing value for each blank."""
        from .frames import to_frame  # solver processes use cases, and start faster without pandas

        name = known_name(name, TABLES, "table")
        return to_frame(name, self._tables[name])

    def with_table(self, name: str, table: pd.DataFrame) -> Case:
        """Replaces one table."""
        from .frames import from_frame

        name = known_name(name, TABLES, "table")
        return build_case({**self._tables, name: from_frame(name, table)})

    def with_settings(self, /, **settings: float | str) -> Case:
        """Changes settings, as in `with_settings(beta=60)`."""
        values = {known_name(name, SETTINGS, "setting"): value for name, value in settings.items()}
        return _changed(with_column(self._tables, "settings", "value", values))

    def with_weights(self, profit: float, satisfaction: float, distance: float) -> Case:
        """Changes the goal weights. Only their proportions matter."""
        weights = dict(zip(GOALS, (profit, satisfaction, distance), strict=True))
        return _changed(with_column(self._tables, "goals", "weight", weights))

    def with_levels(self, levels: Mapping[str, tuple[float | None, float | None]]) -> Case:
        """Sets the best and worst level of the goals named. None means: from the payoff table."""
        return _changed(set_levels(self._tables, {known_name(g, GOALS, "goal"): pair for g, pair in levels.items()}))

    def with_status(
        self, facilities: Mapping[str, str] | None = None, options: Mapping[str, str] | None = None
    ) -> Case:
        """Forces sites `open` or `closed` and CRM options `on` or `off`, or leaves them `optional`."""
        tables = self._tables
        for table, statuses in (("facilities", facilities), ("crm_options", options)):
            known, noun = names(tables, table), str(TABLES[table].defines)
            values = {known_name(name, known, noun): status for name, status in (statuses or {}).items()}
            tables = with_column(tables, table, "status", values)
        return _changed(tables)

    def scaled(self, name: str, percent: float) -> Case:
        """Changes an input, such as `freight` or `tires.price`, by a percentage."""
        return _changed(scaling.scale(self._tables, scaling.find_input(name), percent))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes an .xlsx workbook, a .zip or a folder of CSV files. `load_case` reads it back exactly."""
        from .files.writing import write_case

        write_case(self._tables, path)

    @cached_property
    def _inputs(self) -> Inputs:
        return spell_out(self._tables)

    @cached_property
    def _fingerprint(self) -> str:
        return hashlib.sha256(repr([self._tables[name] for name in TABLES]).encode()).hexdigest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and self._fingerprint == other._fingerprint

    def __hash__(self) -> int:
        return hash(self._fingerprint)

    def __reduce__(self) -> tuple[Any, ...]:
        return Case, (self._tables, self._warnings)

    def __repr__(self) -> str:
        return f"<Case {self.name!r}>"


def tables_of(case: Case) -> Tables:
    """The rows of a case. Like `inputs_of`, a function so that it stays out of the public class."""
    return case._tables


def inputs_of(case: Case) -> Inputs:
    return case._inputs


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


def _changed(tables: Tables) -> Case:
    """Builds a case whose faults lie in no file, so that row numbers would mislead."""
    try:
        return build_case(tables)
    except CaseError as error:
        raise CaseError(replace(problem, row=None) for problem in error.problems) from None


def _completed(tables: Tables, name: str) -> Tables:
    """Writes out every setting and goal, so that a stored case does not depend on its file's name."""
    settings = settings_in(tables)
    settings["name"] = settings["name"] or as_text(name) or "Case"
    goals = {row["goal"]: {k: v for k, v in row.items() if v is not None} for row in records(tables, "goals")}
    defaults = {field.name: field.default for field in TABLES["goals"].fields}
    tables = with_records(tables, "goals", (defaults | {"goal": goal} | goals.get(goal, {}) for goal in GOALS))
    return {**tables, "settings": tuple(settings.items())}


def build_case(tables: Tables) -> Case:
    """Checks tables that were edited in memory."""
    return assemble({name: RawTable(rows) for name, rows in tables.items()}, "Case")


def assemble(
    raw: Mapping[str, RawTable], name: str, errors: Iterable[Problem] = (), warnings: Iterable[Problem] = ()
) -> Case:
    """Checks raw tables, and raises one `CaseError` with all their problems and those found on the way here."""
    parsed = parse(raw)
    if newer := newer_format(parsed):
        raise CaseError([newer])
    locate(parsed)
    find_errors(parsed)
    order = {table: position for position, table in enumerate(TABLES)}
    problems = sorted([*errors, *parsed.errors], key=lambda p: (order.get(p.table or "", -1), p.row or 0))
    warnings = [*warnings, *parsed.warnings]
    if problems:
        raise CaseError(problems, warnings)
    return Case(_completed(parsed.tables, name), [*warnings, *find_warnings(parsed)])
