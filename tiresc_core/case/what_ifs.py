"""A case's what-ifs: named lists of changes, which alter no plan until they are run."""

from collections.abc import Iterable

from ..errors import CaseError, Problem, ProblemCode
from ..statuses import OptionStatus, SiteStatus
from ..words import exact, listing, percent
from .case import Case, tables_of, what_if_warnings, with_changes
from .catalogue import TABLES, Tables
from .checks.values import read_cell
from .edits.changes import BASE, CHANGEABLE, Change, apply_changes, input_name, join_only, what_ifs_of
from .rows import records, with_records
from .spelling import fold

__all__ = [
    "BASE",
    "CHANGEABLE",
    "Change",
    "apply_changes",
    "choices",
    "describe",
    "future",
    "runnable",
    "what_ifs_of",
    "with_changes",
    "with_what_if",
]


def choices(changes: Iterable[Change]) -> tuple[Change, ...]:
    return tuple(change for change in changes if change.is_choice)


def future(changes: Iterable[Change]) -> tuple[Change, ...]:
    return tuple(change for change in changes if not change.is_choice)


def runnable(case: Case) -> tuple[dict[str, tuple[Change, ...]], list[Problem]]:
    """The what-ifs that can be run, and for each other one a warning whose `value` is its name."""
    refused = [warning for warning in what_if_warnings(case) if warning.code is ProblemCode.WHAT_IF_NOT_RUN]
    left_out = {warning.value for warning in refused}
    what_ifs = what_ifs_of(tables_of(case))
    return {name: changes for name, changes in what_ifs.items() if name not in left_out}, refused


def with_what_if(tables: Tables, name: str, changes: Iterable[Change]) -> Tables:
    """Adds a what-if, or replaces the one of this name where it stands. With no changes it removes that one."""
    try:
        name = read_cell(name, TABLES["what_ifs"].field("what_if"), set())
    except ValueError as error:
        raise CaseError(f"The name of the what-if: {error}") from None
    if fold(name) == fold(BASE):
        raise CaseError(f"'{BASE}' is the name of the case without changes; choose another name")
    new_rows = [
        change._asdict() | {"what_if": name, "input": input_name(change.input), "only": join_only(change.only)}
        for change in changes
    ]
    rows = records(tables, "what_ifs")
    is_replaced = [fold(row["what_if"] or "") == fold(name) for row in rows]
    position = is_replaced.index(True) if any(is_replaced) else len(rows)
    kept = [row for row, goes in zip(rows, is_replaced, strict=True) if not goes]
    return with_records(tables, "what_ifs", [*kept[:position], *new_rows, *kept[position:]])


def describe(change: Change) -> str:
    """Such as "Freight +20%", "Tire demand −10% for Berlin and car" or "Berlin depot forced closed"."""
    column = change.target.columns[0][1]
    who = listing(change.only, 4)
    if change.percent is not None:
        text = f"{change.target.label} {percent(change.percent / 100, signed=True)}"
    elif column == "status" and who:
        is_free = change.value in (SiteStatus.OPTIONAL, OptionStatus.OPTIONAL)
        return f"{who} left to the solver" if is_free else f"{who} forced {change.value}"
    elif column == "probability" and who and isinstance(change.value, float):
        return f"Probability of {who} {percent(change.value)}"
    else:
        text = f"{change.target.label} = {exact(change.value)}"
    return f"{text} for {who}" if who else text
