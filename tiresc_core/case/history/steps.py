"""One change, kept so that it can be made again after an earlier one is taken out."""

import json
from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple

from ...errors import CaseError, Problem
from ...words import count, listing, percent
from ..catalogue import TABLES, Tables
from ..edits import editing
from ..edits.differences import differences
from ..edits.scaling import INPUTS, scale
from ..marks import without_ended
from ..rows import names
from .patches import cells_of, patch_between, patched, rename_in

_MOST_SAID = 4  # differences in the text of one step


class Step(NamedTuple):
    """A percentage, a rename and a removal are done again as such. Any other change is a patch of cells."""

    kind: str  # patch, levels (a patch that blanks them), scale, rename or remove
    arguments: str  # as JSON
    text: str = ""  # blank until it has been taken
    replaces: str = ""  # a table that came whole from a file
    warnings: tuple[str, ...] = ()  # from reading that file


def _step(kind: str, *arguments: Any) -> Step:
    return Step(kind, json.dumps(arguments, ensure_ascii=False))


def _as(step: Step, other: Step) -> Step:
    return step._replace(arguments=other.arguments, text=other.text)


def edit(old: Tables, new: Tables, label: str = "", kind: str = "patch") -> Step:
    """With no label, the step is described by what it changes. One that only sets cells also keeps the way back."""
    patch = patch_between(old, new)
    return _step(kind, patch, label, patch_between(new, old) if cells_of(patch) else None)


def scaling(name: str, change: float, only: Mapping[str, Collection[str]]) -> Step:
    return _step("scale", name, change, {key: list(chosen) for key, chosen in only.items() if chosen})


def renaming(table: str, old: str, new: str) -> Step:
    return _step("rename", table, old, new)


def removal(table: str, name: str) -> Step:
    return _step("remove", table, name)


def _described(old: Tables, new: Tables) -> str:
    if found := [difference.text for difference in differences(old, new)]:
        more = [f"and {len(found) - _MOST_SAID} more"] * (len(found) > _MOST_SAID)
        return "; ".join(found[:_MOST_SAID] + more)
    if (confirmed := len(old["assumed"]) - len(new["assumed"])) > 0:
        return f"Confirmed {count(confirmed, 'value')}"
    return f"Edited {listing(spec.label for name, spec in TABLES.items() if old[name] != new[name])}, to no effect"


def _taken(tables: Tables, step: Step) -> tuple[Tables, str]:
    arguments = json.loads(step.arguments)
    if step.kind == "scale":
        name, change, only = arguments
        where = "; ".join(listing(chosen, 4) for chosen in only.values())
        text = f"{INPUTS[name].label} {percent(change / 100, signed=True)}" + f" for {where}" * bool(where)
        return scale(tables, INPUTS[name], change, only), text
    if step.kind not in ("rename", "remove"):
        return patched(tables, arguments[0]), arguments[1]
    table, name, *new = arguments
    if name not in names(tables, table):
        raise CaseError(f"There is no {editing.noun_of(table)} '{name}'")
    if new:
        return editing.rename(tables, table, name, *new), ""
    after = editing.remove(tables, table, name)
    sites = len(tables["facilities"]) - len(after["facilities"]) - (table == "facilities")
    return after, f"Removed the {editing.noun_of(table)} {name}" + f", with {count(sites, 'site')}" * (sites > 0)


def take(tables: Tables, step: Step) -> tuple[Tables, Step]:
    """The tables after a step, and the step with its text. Raises `CaseError` if it cannot be taken."""
    after, text = _taken(tables, step)
    after = without_ended(after)
    if step.kind in ("patch", "levels"):
        return after, _as(step, record(tables, after, text, step.kind))
    if renamed := new_name(step, tables, after):
        step = renaming(*renamed)
    return after, step._replace(text=text or _described(tables, after))


def record(old: Tables, new: Tables, label: str = "", kind: str = "patch") -> Step:
    """The step that an edit already made amounts to."""
    return edit(old, new, label, kind)._replace(text=label or _described(old, new))


def sets_same_cells(first: Step, second: Step) -> bool:
    """As when a slider is moved twice."""
    if (first.kind, second.kind) != ("patch", "patch") or first.replaces:
        return False
    cells = cells_of(json.loads(first.arguments)[0])
    return cells is not None and cells == cells_of(json.loads(second.arguments)[0])


def undone(tables: Tables, step: Step) -> Tables:
    """The tables before their last step, which only set cells."""
    return patched(tables, json.loads(step.arguments)[2])


def _under_old_name(step: Step, table: str, name: str, old: str) -> Step:
    arguments = json.loads(step.arguments)
    if step.kind == "scale":
        only, key = arguments[2], TABLES[table].columns[0]
        only |= {key: [old if one == name else one for one in only[key]]} if key in only else {}
    elif step.kind in ("rename", "remove"):
        arguments[1] = old if arguments[:2] == [table, name] else arguments[1]
    else:
        rename_in(arguments[0], table, name, old)
    return _as(step, _step(step.kind, *arguments))


def new_name(step: Step, before: Tables, after: Tables) -> tuple[str, str, str] | None:
    """The table, old name and new name of a rename, as it was spelled in the end."""
    if step.kind != "rename":
        return None
    table, old, _ = json.loads(step.arguments)
    return table, old, names(after, table)[names(before, table).index(old)]


def without(steps: Iterable[Step], number: int) -> list[Step]:
    """The other steps, to be taken again. Levels that were worked out again because of this one go with it."""
    earlier = list(steps)
    earlier, (gone, *later) = earlier[:number], earlier[number:]
    if later and later[0].kind == "levels":
        later = later[1:]
    if gone.kind == "rename":
        table, old, new = json.loads(gone.arguments)
        later = [_under_old_name(step, table, new, old) for step in later]
    return earlier + later


def file_warnings(loaded: Iterable[Problem], steps: Iterable[Step]) -> list[Problem]:
    """The warnings from the files whose tables are still in the case."""
    found: list[tuple[str | None, Problem]] = [(warning.table, warning) for warning in loaded]
    for step in (step for step in steps if step.replaces):
        found = [(table, warning) for table, warning in found if table != step.replaces]
        found += [(step.replaces, Problem(text)) for text in step.warnings]
    return [warning for _, warning in found]
