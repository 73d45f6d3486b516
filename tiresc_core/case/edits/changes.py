"""One row of a what-if, and what it does to a case's tables. It names inputs, so it outlives their numbers."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from ...errors import CaseError
from ...words import listing
from ..catalogue import SETTINGS, TABLES, Field, Tables
from ..checks.values import read_cell
from ..files.cells import as_text
from ..marks import carry_marks
from ..rows import Record, choices_of, records, with_records
from ..spelling import fold, match, suggestion
from . import odds
from .scaling import (
    BARE_COLUMNS,
    MAIN_INPUTS,
    CellChange,
    Input,
    RowTest,
    by_percent,
    change_cells,
    column_inputs,
    field_of,
    input_of,
)

BASE = "Base"  # the name of the case itself among its what-ifs
_SETTING_INPUTS = {
    name: input_of(field.label, f"settings.{name}") for name, field in SETTINGS.items() if name != "format_version"
}
CHANGEABLE = MAIN_INPUTS | _SETTING_INPUTS | column_inputs(lambda table, field: True)
_CHOSEN_SETTINGS = ("beta", "choose_beta", "risk_aversion", "compliance", "investment", "operations", "sourcing")
_PROBABILITY = ("scenarios", "probability")


def input_name(typed: str) -> str:
    """The one spelling of a what-if's input. Raises `CaseError` if there is no such input."""
    if found := match(typed, CHANGEABLE) or match(fold(typed).removeprefix("settings."), _SETTING_INPUTS):
        return found
    if column := match(typed, BARE_COLUMNS):
        return BARE_COLUMNS[column]
    otherwise = f"use a setting, table.column, or one of {', '.join(MAIN_INPUTS)}"
    raise CaseError(f"no input '{typed}'; {suggestion(typed, CHANGEABLE, otherwise)}")


class Change(NamedTuple):
    """It has a `percent` or a `value`. With names in `only`, a row needs one of each kind to be changed."""

    input: str
    only: tuple[str, ...] = ()
    percent: float | None = None
    value: float | str | None = None

    @property
    def target(self) -> Input:
        return CHANGEABLE.get(self.input) or CHANGEABLE[input_name(self.input)]

    @property
    def is_choice(self) -> bool:
        """Whether it is ours to decide. Any other change is to the future, which befalls every network."""
        table, column = self.target.columns[0]
        if table == "settings":
            return column in _CHOSEN_SETTINGS
        return table in ("goals", "site_limits") or column in ("status", "budget")

    @property
    def sets_levels(self) -> bool:
        return self.target.columns[0] in (("goals", "best"), ("goals", "worst"))


def split_only(text: str | None) -> tuple[str, ...]:
    names = (" ".join(part.split()) for part in (text or "").split(";"))
    return tuple(dict.fromkeys(name for name in names if name))


def join_only(names: Iterable[str]) -> str | None:
    return "; ".join(names) or None


def change_in(row: Record) -> Change:
    return Change(row["input"], split_only(row["only"]), row["percent"], row["value"])


def with_value_read(row: Record) -> Record:
    """A row as typed into a grid, with its value as a number if its input takes one."""
    target = CHANGEABLE.get(row["input"])
    if target is None or not isinstance(row["value"], str):
        return row
    field = field_of(*target.columns[0])
    if field.kind != "number":
        return row
    try:
        return row | {"value": read_cell(row["value"], field, {"."})}
    except ValueError:
        return row  # the checks will say what is wrong with it


def what_ifs_of(tables: Tables) -> dict[str, tuple[Change, ...]]:
    """By name, in the order of their first rows."""
    what_ifs: dict[str, tuple[Change, ...]] = {}
    for row in records(tables, "what_ifs"):
        if row["what_if"] and row["input"]:
            what_ifs[row["what_if"]] = (*what_ifs.get(row["what_if"], ()), change_in(row))
    return what_ifs


def _kind_of(table: str, field: Field) -> str:
    """What a key column names. `from` and `to` are of one kind, since both name towns."""
    if field.refers:
        return field.refers
    if TABLES[table].defines and field is TABLES[table].fields[0]:
        return table
    return field.name


def _key_names(tables: Tables, target: Input) -> Iterator[tuple[str, str]]:
    """Each name that the key columns of an input can hold, after its kind."""
    for table, column in target.columns:
        if table == "settings":
            yield "setting", column
            continue
        for position, field in enumerate(TABLES[table].fields):
            if not field.key:
                continue
            if field.refers:
                names: Iterable[Any] = choices_of(tables, field.refers)
            else:
                names = field.choices or dict.fromkeys(row[position] for row in tables[table])
            yield from ((_kind_of(table, field), as_text(name)) for name in names if name)


def names_by_kind(tables: Tables, target: Input) -> dict[str, set[str]]:
    """The names are folded."""
    known: dict[str, set[str]] = {}
    for kind, name in _key_names(tables, target):
        known.setdefault(kind, set()).add(fold(name))
    return known


def names_for(tables: Tables, target: Input) -> list[str]:
    """The names to offer for `only`. One with a semicolon of its own cannot stand in that list."""
    filled = replace(
        target, columns=tuple(pair for pair in target.columns if pair[0] != "settings" and tables[pair[0]])
    )
    return list(dict.fromkeys(name for _, name in _key_names(tables, filled) if ";" not in name))


def kinds_named(name: str, known: Mapping[str, set[str]]) -> set[str]:
    return {kind for kind, names in known.items() if fold(name) in names}


def _row_test(tables: Tables, change: Change) -> RowTest:
    """A name that is of two kinds, such as a tire and a period both called 1, makes those kinds one."""
    if not change.only:
        return lambda table, row: True
    known = names_by_kind(tables, change.target)
    groups: list[tuple[set[str], set[str]]] = []  # kinds, and the folded names of which a row needs one
    for name in change.only:
        kinds, names = kinds_named(name, known), {fold(name)}
        if not kinds:
            every_name = (known_name for _, known_name in _key_names(tables, change.target))
            mend = suggestion(name, every_name, "correct the name, or remove it")
            raise CaseError(f"no row of {change.input} is for '{name}'; {mend}")
        for group in [group for group in groups if group[0] & kinds]:
            groups.remove(group)
            kinds, names = kinds | group[0], names | group[1]
        groups.append((kinds, names))

    def is_picked(table: str, row: Record) -> bool:
        own_names = {fold(str(row[key])) for key in TABLES[table].keys if row[key] is not None}
        return all(own_names & names for _, names in groups)

    return is_picked


def _cell_change(change: Change) -> CellChange:
    if (change.percent is None) == (change.value is None):
        raise CaseError(f"the change to {change.input} needs either a percent or a value")
    if change.percent is not None:
        if field_of(*change.target.columns[0]).kind != "number":
            raise CaseError(f"{change.input} is not a number, so it cannot change by a percentage; give it a value")
        return by_percent(change.target.label, change.percent)

    def new_value(_: Any, field: Field) -> Any:
        try:
            return read_cell(change.value, field, set())
        except ValueError as error:
            raise CaseError(f"{change.input}: {error}") from None

    return new_value


def _applied(tables: Tables, change: Change) -> Tables:
    is_picked = _row_test(tables, change)
    changed, cells = change_cells(tables, change.target, _cell_change(change), is_picked)
    if change.only and not cells:
        raise CaseError(f"no row of {change.input} is for {listing(map(repr, change.only))}; correct the names")
    if change.target.columns == (_PROBABILITY,):
        picked = [row["scenario"] for row in records(changed, "scenarios") if is_picked("scenarios", row)]
        changed = odds.others_rescaled(changed, picked)
    return changed


def apply_changes(tables: Tables, changes: Iterable[Change]) -> Tables:
    """The tables after these changes, in order and unchecked. Raises `CaseError` for one that cannot be made.

    To ask "what if?" confirms nothing, so a value that was assumed stays marked.
    """
    changed = tables
    for change in changes:
        changed = _applied(changed, change)
    return carry_marks(tables, changed)


def follow_rename(tables: Tables, table: str, old: str, new: str) -> Tables:
    """Gives the what-ifs the new name of a thing that `table` defines. `tables` still has the old name."""
    rows = records(tables, "what_ifs")
    for row in rows:
        target = CHANGEABLE.get(row["input"])
        if target is None:
            continue
        only = split_only(row["only"])
        if match(old, only) and kinds_named(old, names_by_kind(tables, target)) == {table}:
            row["only"] = join_only(new if fold(name) == fold(old) else name for name in only)
        if field_of(*target.columns[0]).refers == table and fold(str(row["value"])) == fold(old):
            row["value"] = new
    return with_records(tables, "what_ifs", rows)
