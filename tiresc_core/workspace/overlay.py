"""The sliders and forced decisions that lie over a case.

They are rows of changes, the very ones that a what-if is made of. They apply to a copy of the tables on the way to the
solver, so they rewrite no data and confirm no assumed value, and dropping them gives the case back exactly.
"""

from collections.abc import Iterable
from contextlib import suppress

from ..case.catalogue import SETTINGS, Tables
from ..case.rows import column_by_name, records, settings_in
from ..case.what_ifs import Change, apply_changes, describe
from ..errors import CaseError
from ..statuses import SiteStatus
from ..words import exact

Overlay = tuple[Change, ...]

ODDS = "scenarios.probability"
WEIGHT = "goals.weight"
_ONE_CELL_INPUTS = (ODDS, WEIGHT, "facilities.status", "crm_options.status")


def value_in(tables: Tables, change: Change) -> float | str | None:
    """What the tables hold where a change sets a value. None unless that is a setting or one named cell."""
    if change.input in SETTINGS:
        return settings_in(tables).by_name()[change.input]
    if change.input not in _ONE_CELL_INPUTS or len(change.only) != 1:
        return None
    table, column = change.input.split(".")
    cells = column_by_name(tables, table, column)
    if column == "status" and change.only[0] in cells:
        return cells[change.only[0]] or "optional"
    return cells.get(change.only[0])


def same_target(one: Change, other: Change) -> bool:
    """Whether one slider would make both."""
    return (one.input, one.only, one.percent is None) == (other.input, other.only, other.percent is None)


def with_change(overlay: Overlay, change: Change, tables: Tables) -> Overlay:
    """Moves one slider. One that is back where the case has it leaves no row."""
    if change.input == ODDS:
        return _with_odds(overlay, change, tables)
    is_idle = change.percent == 0 or (change.percent is None and change.value == value_in(tables, change))
    rows = list(overlay)
    places = [number for number, row in enumerate(rows) if same_target(row, change)]
    if places and is_idle:
        del rows[places[-1]]
    elif places:
        rows[places[-1]] = change
    elif not is_idle:
        rows.append(change)
    return tuple(rows)


def _odds_in(tables: Tables, rows: Iterable[Change]) -> dict[str, float]:
    probabilities = column_by_name(applied_as_far_as_possible(tables, rows), "scenarios", "probability")
    return {scenario: probability or 0.0 for scenario, probability in probabilities.items()}


def _with_odds(overlay: Overlay, change: Change, tables: Tables) -> Overlay:
    """A new probability rescales the others as they then stand, so its row goes last."""
    others = tuple(row for row in overlay if row.input != ODDS)
    rows = [row for row in overlay if row.input == ODDS]
    if rows and same_target(rows[-1], change):
        rows.pop()
    if len(tables["scenarios"]) == 2:  # one probability says all
        rows = []
    if any(same_target(row, change) for row in rows):
        rows = _same_proportions_without(rows, change, tables)
    if change.value != _odds_in(tables, rows).get(change.only[0]):
        rows.append(change)
    return (*others, *rows)


def _same_proportions_without(rows: list[Change], dropped: Change, tables: Tables) -> list[Change]:
    """Rows that leave the other scenarios in the same proportions, with none for the scenario of `dropped`.

    A what-if has at most one row for a scenario, and merely dropping the older one would shift the rest. A row leaves
    the proportions among all others alone, so each can be given the value that sets its own scenario's ratio to an
    anchor: a scenario that needs no row.
    """
    wanted = _odds_in(tables, rows)
    kept = [row for row in rows if not same_target(row, dropped) and len(row.only) == 1 and row.only[0] in wanted]
    named = {row.only[0] for row in (*kept, dropped)}
    anchor = next((scenario for scenario in wanted if scenario not in named), None) or kept.pop(0).only[0]
    new_rows: list[Change] = []
    for row in kept:
        scenario, before = row.only[0], _odds_in(tables, new_rows)
        if not (wanted[anchor] and before[anchor]):
            return kept
        anchor_share_of_rest = before[anchor] / (1 - before[scenario])
        to_rest = wanted[scenario] / wanted[anchor] * anchor_share_of_rest
        new_rows.append(row._replace(value=round(to_rest / (1 + to_rest), 6)))
    return new_rows


def with_new_name(overlay: Overlay, table: str, old: str, new: str) -> Overlay:
    """Follows a rename in `table`."""
    renamed = []
    for row in overlay:
        is_of_other_table = row.input in _ONE_CELL_INPUTS and not row.input.startswith(f"{table}.")
        if old in row.only and not is_of_other_table:  # a site may have the name of its town
            row = row._replace(only=tuple(new if name == old else name for name in row.only))
        renamed.append(row)
    return tuple(renamed)


def after_edit(overlay: Overlay, before: Tables, after: Tables) -> Overlay:
    """Drops each row that sets a value which was just edited or removed, or it would hide that edit."""
    kept = []
    for row in overlay:
        was, now = value_in(before, row), value_in(after, row)
        is_renamed = was is None and bool(row.only)  # the row already has the new name
        if row.percent is not None or was == now or is_renamed:
            kept.append(row)
    return tuple(kept)


def applied_as_far_as_possible(tables: Tables, changes: Iterable[Change]) -> Tables:
    """For showing where the sliders stand, even while the data is invalid."""
    for change in changes:
        with suppress(CaseError):
            tables = apply_changes(tables, [change])
    return tables


def describe_in(tables: Tables, change: Change) -> str:
    """Such as "Freight +20%" or "Close Kassel warehouse". A site that exists is kept, where a new one is opened."""
    if change.input == WEIGHT and len(change.only) == 1 and change.value is not None:
        return f"Weight of {change.only[0]} {exact(change.value)}"
    if change.input == "beta" and change.value is not None:
        return f"β {exact(change.value)}"
    sites = {site["facility"]: site for site in records(tables, "facilities")}
    if change.input == "facilities.status" and len(change.only) == 1 and change.only[0] in sites:
        name = change.only[0]
        if sites[name]["role"] == "distribution":
            verbs = {SiteStatus.OPEN: "Convert", SiteStatus.CLOSED: "Do not convert"}
        elif sites[name]["existing"] == "yes":
            verbs = {SiteStatus.OPEN: "Keep", SiteStatus.CLOSED: "Close"}
        else:
            verbs = {SiteStatus.OPEN: "Open", SiteStatus.CLOSED: "Do without"}
        for status, verb in verbs.items():
            if change.value == status:
                return f"{verb} {name}"
    try:
        return describe(change)
    except CaseError:  # an input that is mistyped in the table of what-ifs
        return change.input


def to_json(overlay: Overlay) -> list[dict[str, object]]:
    return [row._asdict() for row in overlay]


def from_json(rows: Iterable[dict]) -> Overlay:
    """Raises ValueError, LookupError or TypeError for anything else."""
    changes = []
    for row in rows:
        percent = None if row["percent"] is None else float(row["percent"])
        value = row["value"] if isinstance(row["value"], str | None) else float(row["value"])
        changes.append(Change(str(row["input"]), tuple(map(str, row["only"])), percent, value))
    return tuple(changes)
