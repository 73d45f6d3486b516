"""What differs between two sets of tables, in words.

New names are found first, so that a renamed town is one difference. The remaining cells are compared by their full key,
and then summed up as far as they can be: a whole input by one percentage, one change in all periods, or a count.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from ...errors import CaseError
from ...statuses import SiteStatus
from ...words import capitalised, count, exact, listing, percent, plural
from ..catalogue import SETTINGS, TABLES, Row, Tables
from ..rows import choices_of, column_by_name, names, resolved, settings_in
from .changes import what_ifs_of
from .editing import noun_of, rename
from .scaling import INPUTS

_MOST_LISTED = 6  # changed cells of one column; more are summed up
_MOST_RENAMED = 20  # more new names than these in one table are taken for other things
# In these tables a row is a rule or a fact in itself, so a new one is told as such and not by its numbers.
_ROWS_THAT_COUNT = ("routes", "obligations", "site_limits", "beta_response", "tariffs", "shipments")
_ZERO_WITHOUT_A_ROW = ("capacities", "tire_demand", "material_demand", "used_tires", "yields")
Cells = dict[Row, tuple[Any, Any]]  # the old and new value of each cell of a column, by full key
Columns = dict[tuple[str, str], Cells]  # by table and column


class Difference(NamedTuple):
    text: str
    brief: str  # for the name of a plan


def name_of(key: Row) -> str:
    """A row by its names. Only `beta_response` has a number among them."""
    return ", ".join(f"β {name:g}" if isinstance(name, float) else name for name in key if name is not None)


def column_label(table: str, column: str) -> str:
    """A column's label where its table is not in view."""
    labels = {"quantity": TABLES[table].label, "at_least": "Minimum", "at_most": "Maximum", "of": "Base"}
    return labels.get(column) or TABLES[table].field(column).label


def _lower_first(text: str) -> str:
    return text[0].lower() + text[1:]


def _likely_renames(before: tuple[str, ...], after: tuple[str, ...]) -> list[tuple[str, str]]:
    """A name that is gone and a new one, in the same place of a list of the same length."""
    if len(before) != len(after):
        return []
    kept = set(before) & set(after)
    pairs = [pair for pair in zip(before, after, strict=True) if kept.isdisjoint(pair)]
    return pairs if len(pairs) <= _MOST_RENAMED else []


def _added_and_removed(noun: str, before: tuple[str, ...], after: tuple[str, ...]) -> Iterator[Difference]:
    kept = set(before) & set(after)
    for verb, brief, side in (("Added", "with", after), ("Removed", "without", before)):
        if changed := [name for name in side if name not in kept]:
            text = f"{verb} the {plural(len(changed), noun)} {listing(changed)}"
            yield Difference(text, f"{brief} {listing(changed, 2)}")


def _changed_names(old: Tables, new: Tables) -> tuple[Tables, list[Difference]]:
    """Finds what was added, removed or renamed. Also returns `old` under the new names."""
    found = []
    for table, spec in TABLES.items():
        after = names(new, table)
        if not spec.defines or names(old, table) == after:
            continue
        noun = noun_of(table).removeprefix("CRM ")
        for was, now in _likely_renames(names(old, table), after):
            with suppress(CaseError):
                old = rename(old, table, was, now)
                found.append(Difference(f"The {noun} {was} is now {now}", f"{was} as {now}"))
        before = names(old, table)
        found += _added_and_removed(noun, before, after)
        if table == "periods":
            kept = [period for period in after if period in before]
            if kept != sorted(kept, key=before.index):
                found.append(Difference(f"The periods now run {listing(after)}", "periods reordered"))
    return old, found


def _comparable(old: Tables, new: Tables, table: str) -> tuple[dict[Row, Row], dict[Row, Row], list[Row]]:
    """The rows of each side by full key, and the keys whose names both sides have."""
    spec = TABLES[table]
    shared = {}  # by the position of a key column
    for position, field in enumerate(spec.fields):
        source = table if spec.defines and position == 0 else field.refers
        if field.key and source:
            shared[position] = {None} | set(choices_of(old, source)) & set(choices_of(new, source))
    before, after = resolved(old, table), resolved(new, table)
    keys = [key for key in before | after if all(key[position] in known for position, known in shared.items())]
    return before, after, keys


def _changed_rows(old: Tables, new: Tables, table: str) -> Iterator[Difference]:
    before, after, keys = _comparable(old, new, table)
    label = TABLES[table].label
    for verb, lacking in (("added", before), ("removed", after)):
        rows = [name_of(key) for key in keys if key not in lacking]
        if len(TABLES[table].keys) > 1:
            rows = [f"({row})" for row in rows]
        if rows:
            yield Difference(f"{label}: {verb} {listing(rows, 4)}", f"{_lower_first(label)} {verb}")


def _cells_by_column(old: Tables, new: Tables, table: str) -> Columns:
    spec = TABLES[table]
    before, after, keys = _comparable(old, new, table)
    if table in _ROWS_THAT_COUNT:
        keys = [key for key in keys if key in before and key in after]
    without_a_row = 0.0 if table in _ZERO_WITHOUT_A_ROW else None

    def cell(rows: dict[Row, Row], key: Row, position: int) -> Any:
        value = rows[key][position] if key in rows else without_a_row
        return spec.fields[position].default if value is None else value

    columns = {}
    for position, field in enumerate(spec.fields):
        if not field.key:
            columns[table, field.name] = {
                key: (cell(before, key, position), cell(after, key, position)) for key in keys
            }
    return columns


def _columns_to_compare(old: Tables, new: Tables) -> Columns:
    """Those of the changed tables, and the rest of each input that they are part of.

    An input that spans tables has changed as a whole only if its unchanged tables hold nothing.
    """
    columns: Columns = {}
    for table in TABLES:
        if old[table] != new[table]:
            columns |= _cells_by_column(old, new, table)
    for target in INPUTS.values():
        if any(column in columns for column in target.columns):
            for table, column in target.columns:
                if (table, column) not in columns:
                    columns[table, column] = _cells_by_column(old, new, table)[table, column]
    return columns


def _common_change(pairs: list[tuple[Any, Any]]) -> float | None:
    """The one share by which all these values changed, if there is one."""
    ratios = []
    for was, now in pairs:
        if not was and not now:
            continue
        if not (isinstance(was, float) and isinstance(now, float) and was):
            return None
        ratios.append(now / was)
    if len(ratios) < 2 or not all(math.isclose(ratio, ratios[0], rel_tol=1e-9) for ratio in ratios):
        return None
    change = ratios[0] - 1
    return change if abs(change) >= 0.0005 else None  # a smaller one would read as 0%


def _take_whole_inputs(columns: Columns, roles: dict[str, str]) -> Iterator[Difference]:
    """Inputs that changed by one percentage throughout. Takes their cells out of `columns`."""
    for target in INPUTS.values():
        places = []
        for column in target.columns:
            cells = columns.get(column, {})
            places += [(cells, key) for key in cells if target.role is None or roles.get(key[0]) == target.role]
        change = _common_change([cells[key] for cells, key in places])
        if change is not None:
            text = f"{target.label} {percent(change, signed=True)}"
            yield Difference(text, _lower_first(text))
            for cells, key in places:
                del cells[key]


def _take_levels(columns: Columns) -> Iterator[Difference]:
    """The levels of several goals are one change. Takes their cells out of `columns`."""
    sides = [column for column in (("goals", "best"), ("goals", "worst")) if column in columns]
    changed_goals = {goal for side in sides for goal, (was, now) in columns[side].items() if was != now}
    if len(changed_goals) > 1:
        yield Difference("Other goal levels", "other goal levels")
        for side in sides:
            del columns[side]


def _one_cell(table: str, column: str, key: Row, was: Any, now: Any) -> Difference:
    change, name = f"{exact(was)} → {exact(now)}", name_of(key)
    if table == "settings":
        label = SETTINGS[name].label
        brief = "β" if name == "beta" else label.lower()
        return Difference(f"{label}: {change}", f"{brief} {exact(now)}")
    label = column_label(table, column)
    subject = f"the goal {name}" if table == "goals" else name
    return Difference(f"{label} of {subject}: {change}", f"{name} {label.lower()} {exact(now)}")


def _merged(table: str, changed: Cells, tables: Tables) -> Cells:
    """The same change in every period, or every scenario, is one change with a blank there."""
    for field in TABLES[table].spread:
        position = TABLES[table].columns.index(field.name)
        how_many = len(names(tables, str(field.refers)))
        alike: dict[tuple[Row, tuple[Any, Any]], list[Row]] = {}
        for key, pair in changed.items():
            for_all = (*key[:position], None, *key[position + 1 :])
            alike.setdefault((for_all, pair), []).append(key)
        changed = {}
        for (for_all, pair), keys in alike.items():
            changed |= dict.fromkeys([for_all] if len(keys) == how_many else keys, pair)
    return changed


def _status_in_words(status: str) -> str:
    return "left to the solver" if status == SiteStatus.OPTIONAL else f"forced {status}"


def _statuses(table: str, changed: Cells) -> Iterator[Difference]:
    noun = "option" if table == "crm_options" else "site"
    alike: dict[tuple[str, str], list[str]] = {}
    for (name,), pair in changed.items():
        alike.setdefault(pair, []).append(name)
    for (was, now), members in alike.items():
        who = subject = listing(members)
        if len(members) > 2:
            who = subject = count(len(members), noun)
        elif noun == "option":  # their names are often mere letters
            who = f"option {who}"
            subject = capitalised(who)
        yield Difference(f"{subject}: {_status_in_words(was)} → {_status_in_words(now)}", f"{who} {now}")


def _one_column(table: str, column: str, cells: Cells, tables: Tables) -> Iterator[Difference]:
    changed = {key: (was, now) for key, (was, now) in cells.items() if was != now}
    if column == "status":
        yield from _statuses(table, changed)
        return
    merged = _merged(table, changed, tables)
    if len(merged) <= _MOST_LISTED or table == "settings":
        yield from (_one_cell(table, column, key, was, now) for key, (was, now) in merged.items())
        return
    label = column_label(table, column)
    change = _common_change(list(changed.values()))
    how = "changed" if change is None else percent(change, signed=True)
    where = listing(dict.fromkeys(name_of(key[:1]) for key in changed), 4)
    yield Difference(f"{label} {how} for {where} ({count(len(merged), 'value')})", f"{label.lower()} {how}")


def _for_comparing(tables: Tables) -> Tables:
    settings = settings_in(tables).by_name() | {"format_version": None}
    return {**tables, "assumed": (), "what_ifs": (), "settings": tuple(settings.items())}


def differences(old: Tables, new: Tables) -> list[Difference]:
    """Either side may be invalid. Marks and what-ifs are left aside, since no plan depends on them."""
    new = _for_comparing(new)
    old, found = _changed_names(_for_comparing(old), new)
    for table in _ROWS_THAT_COUNT:
        if old[table] != new[table]:
            found += _changed_rows(old, new, table)
    columns = _columns_to_compare(old, new)
    found += _take_whole_inputs(columns, column_by_name(new, "facilities", "role"))
    found += _take_levels(columns)
    for (table, column), cells in columns.items():
        found += _one_column(table, column, cells, new)
    return found


def what_if_differences(old: Tables, new: Tables) -> list[Difference]:
    before, after = what_ifs_of(old), what_ifs_of(new)
    found = []
    for was, now in _likely_renames(tuple(before), tuple(after)):
        before[now] = before.pop(was)
        found.append(Difference(f"The what-if {was} is now {now}", f"{was} as {now}"))
    found += _added_and_removed("what-if", tuple(before), tuple(after))
    if changed := [name for name in after if before.get(name, after[name]) != after[name]]:
        text = f"Changed the {plural(len(changed), 'what-if')} {listing(changed)}"
        found.append(Difference(text, _lower_first(text)))
    return found
