"""What differs between two sets of tables, in words."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from ...errors import CaseError
from ...words import count, exact, listing, percent
from ..catalogue import SETTINGS, TABLES, Row, Tables
from ..rows import choices_of, column_by_name, names, resolved, settings_in
from .editing import noun_of, rename
from .scaling import INPUTS

_MOST_LISTED = 6  # changed cells of one column; more are summed up
_MOST_RENAMED = 20  # more new names than these in one table are taken for other things
_WHOLE_ROWS = ("routes", "obligations", "site_limits", "beta_response")  # a row of these counts, whatever its numbers
Cells = dict[Row, tuple[Any, Any]]  # the old and new value of each cell of a column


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


def _renamed(old: Tables, new: Tables) -> tuple[Tables, list[Difference]]:
    """Finds what was added, removed or renamed. Returns `old` under the new names."""
    found = []
    for table, spec in TABLES.items():
        before, after = names(old, table), names(new, table)
        if not spec.defines or before == after:
            continue
        noun = noun_of(table).removeprefix("CRM ")
        kept = set(before) & set(after)
        pairs = zip(before, after, strict=True) if len(before) == len(after) else ()
        new_names = [pair for pair in pairs if kept.isdisjoint(pair)]
        if len(new_names) <= _MOST_RENAMED:
            for was, now in new_names:
                try:
                    old = rename(old, table, was, now)
                except CaseError:
                    continue
                found.append(Difference(f"The {noun} {was} is now {now}", f"{was} as {now}"))
        before = names(old, table)
        kept = set(before) & set(after)
        for verb, brief, these in (("Added", "with", after), ("Removed", "without", before)):
            if changed := [name for name in these if name not in kept]:
                nouns = noun + "s" * (len(changed) > 1)
                found.append(Difference(f"{verb} the {nouns} {listing(changed)}", f"{brief} {listing(changed, 2)}"))
        if table == "periods" and [p for p in before if p in after] != [p for p in after if p in before]:
            found.append(Difference(f"The periods now run {listing(after)}", "periods reordered"))
    return old, found


def _comparable(old: Tables, new: Tables, table: str) -> tuple[dict[Row, Row], dict[Row, Row], list[Row]]:
    """The rows of each side by cell, and the cells whose names both sides have."""
    spec = TABLES[table]
    sources = [field.refers or (table if spec.defines else None) for field in spec.fields if field.key]
    shared = [source and {None, *set(choices_of(old, source)) & set(choices_of(new, source))} for source in sources]
    before, after = resolved(old, table), resolved(new, table)
    keys = [key for key in before | after if all(not ok or name in ok for name, ok in zip(key, shared, strict=True))]
    return before, after, keys


def _rows(old: Tables, new: Tables, table: str) -> Iterator[Difference]:
    before, after, keys = _comparable(old, new, table)
    for verb, side in (("added", before), ("removed", after)):
        if rows := [f"({name_of(key)})" if key[1:] else name_of(key) for key in keys if key not in side]:
            label = TABLES[table].label
            yield Difference(f"{label}: {verb} {listing(rows, 4)}", f"{label[0].lower()}{label[1:]} {verb}")


def _columns(old: Tables, new: Tables, table: str) -> dict[str, Cells]:
    """The cells of each column, for the names that both sides have."""
    spec, (before, after, keys) = TABLES[table], _comparable(old, new, table)
    if table in _WHOLE_ROWS:
        keys = [key for key in keys if key in before and key in after]
    missing = 0.0 if spec.columns[-1] in ("quantity", "capacity", "tonnes") else None

    def cell(rows: dict[Row, Row], key: Row, position: int) -> Any:
        value = rows[key][position] if key in rows else missing
        return spec.fields[position].default if value is None else value

    return {
        field.name: {key: (cell(before, key, position), cell(after, key, position)) for key in keys}
        for position, field in enumerate(spec.fields)
        if not field.key
    }


def _common_change(pairs: list[tuple[Any, Any]]) -> float | None:
    """The one share by which all these values changed, if there is one."""
    pairs = [pair for pair in pairs if any(pair)]
    if len(pairs) < 2 or not all(isinstance(was, float) and was and isinstance(now, float) for was, now in pairs):
        return None
    ratio = pairs[0][1] / pairs[0][0]
    same = all(math.isclose(now / was, ratio, rel_tol=1e-9) for was, now in pairs)
    return ratio - 1 if same and abs(ratio - 1) >= 0.0005 else None


def _whole_inputs(columns: dict[tuple[str, str], Cells], roles: dict[str, str]) -> Iterator[Difference]:
    """Inputs that changed by one percentage throughout. Takes their cells out of `columns`."""
    for target in INPUTS.values():
        cells = [
            (columns[column], key)
            for column in target.columns
            for key in columns.get(column, ())
            if target.role is None or roles.get(key[0]) == target.role
        ]
        if (change := _common_change([column[key] for column, key in cells])) is not None:
            text = f"{target.label} {percent(change, signed=True)}"
            yield Difference(text, text[0].lower() + text[1:])
            for column, key in cells:
                del column[key]


def _cell(table: str, column: str, key: Row, was: Any, now: Any) -> Difference:
    change, name = f"{exact(was)} → {exact(now)}", name_of(key)
    if table == "settings":
        label = SETTINGS[name].label
        return Difference(f"{label}: {change}", f"{'β' if name == 'beta' else label.lower()} {exact(now)}")
    label = column_label(table, column)
    brief = f"{name} {label.lower()} {exact(now)}"
    return Difference(f"{label} of {'the goal ' * (table == 'goals')}{name}: {change}", brief)


def _merged(table: str, changed: Cells, tables: Tables) -> Cells:
    """The same change in every period, or every scenario, is one change with a blank there."""
    for field in TABLES[table].spread:
        at, every = TABLES[table].columns.index(field.name), len(names(tables, str(field.refers)))
        alike: dict[tuple[Row, tuple[Any, Any]], list[Row]] = {}
        for key, pair in changed.items():
            alike.setdefault(((*key[:at], None, *key[at + 1 :]), pair), []).append(key)
        changed = {
            key: pair for (blank, pair), keys in alike.items() for key in ([blank] if len(keys) == every else keys)
        }
    return changed


def _new_levels(columns: dict[tuple[str, str], Cells]) -> Iterator[Difference]:
    """The levels of several goals are one change. Takes their cells out of `columns`."""
    sides = [column for column in (("goals", "best"), ("goals", "worst")) if column in columns]
    if len({goal for side in sides for goal, (was, now) in columns[side].items() if was != now}) > 1:
        yield Difference("Other goal levels", "other goal levels")
        for side in sides:
            del columns[side]


def _statuses(table: str, changed: Cells) -> Iterator[Difference]:
    groups: dict[tuple[str, str], list[str]] = {}
    for (name,), pair in changed.items():
        groups.setdefault(pair, []).append(name)
    for pair, members in groups.items():
        noun = "option" if table == "crm_options" else "site"
        who = count(len(members), noun) if len(members) > 2 else "option " * (noun == "option") + listing(members)
        was, now = ("left to the solver" if status == "optional" else f"forced {status}" for status in pair)
        yield Difference(f"{who[0].upper() + who[1:] if noun == 'option' else who}: {was} → {now}", f"{who} {pair[1]}")


def differences(old: Tables, new: Tables) -> list[Difference]:
    """Either side may be invalid."""
    old, new = (
        {**tables, "assumed": (), "settings": tuple((settings_in(tables).by_name() | {"format_version": None}).items())}
        for tables in (old, new)
    )
    old, found = _renamed(old, new)
    found += [row for table in _WHOLE_ROWS if old[table] != new[table] for row in _rows(old, new, table)]
    columns = {
        (table, column): cells
        for table in TABLES
        if old[table] != new[table]
        for column, cells in _columns(old, new, table).items()
    }
    # An input that spans tables changed as a whole only if its unchanged tables hold nothing.
    for target in INPUTS.values():
        if any(column in columns for column in target.columns):
            for table, column in target.columns:
                if (table, column) not in columns:
                    columns[table, column] = _columns(old, new, table)[column]
    found += _whole_inputs(columns, column_by_name(new, "facilities", "role"))
    found += _new_levels(columns)
    for (table, column), cells in columns.items():
        changed = {key: pair for key, pair in cells.items() if pair[0] != pair[1]}
        if column == "status":
            found += _statuses(table, changed)
            continue
        merged = _merged(table, changed, new)
        if len(merged) <= _MOST_LISTED or table == "settings":
            found += [_cell(table, column, key, *pair) for key, pair in merged.items()]
            continue
        label = column_label(table, column)
        change = _common_change(list(changed.values()))
        how = "changed" if change is None else percent(change, signed=True)
        where = listing(dict.fromkeys(name_of(key[:1]) for key in changed), 4)
        found.append(Difference(f"{label} {how} for {where} ({count(len(merged), 'value')})", f"{label.lower()} {how}"))
    return found
