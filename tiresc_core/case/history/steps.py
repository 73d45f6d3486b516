"""One change, kept so that it can be made again after an earlier one is taken out."""

import json
from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple

from ...errors import CaseError, Problem
from ...words import count, listing, percent
from ..catalogue import TABLES, Tables
from ..edits import editing
from ..edits.derived import follow_sales
from ..edits.differences import differences, what_if_differences
from ..edits.references import references_to
from ..edits.scaling import INPUTS, scale
from ..marks import without_ended
from ..rows import names
from .patches import cells_of, patch_between, patched, rename_in

_MOST_SAID = 4  # differences in the text of one step


class Step(NamedTuple):
    """A percentage, a rename and a removal are done again as such. Any other change is a patch of cells.

    Drafts store steps as they are, so the kinds and the order of their arguments must stay:

        patch    the patch, a label, and the patch back if it only sets cells
        levels   the same, for a patch that blanks the goal levels
        scale    the input, the percentage, and the names that it is kept to, by key column
        rename   the table, the old name and the new one
        remove   the table and the name
    """

    kind: str
    arguments: str  # a JSON list
    text: str = ""  # blank until it has been taken
    replaces: str = ""  # a table that came whole from a file
    warnings: tuple[str, ...] = ()  # from reading that file


def _as_json(*arguments: Any) -> str:
    return json.dumps(arguments, ensure_ascii=False)


def edit(old: Tables, new: Tables, label: str = "", kind: str = "patch") -> Step:
    """With no label, the step is described by what it changes."""
    patch = patch_between(old, new)
    way_back = patch_between(new, old) if cells_of(patch) else None
    return Step(kind, _as_json(patch, label, way_back))


def scaling(name: str, change: float, only: Mapping[str, Collection[str]]) -> Step:
    return Step("scale", _as_json(name, change, {key: list(chosen) for key, chosen in only.items() if chosen}))


def renaming(table: str, old: str, new: str) -> Step:
    return Step("rename", _as_json(table, old, new))


def removal(table: str, name: str) -> Step:
    return Step("remove", _as_json(table, name))


def _described(old: Tables, new: Tables) -> str:
    found = [difference.text for difference in differences(old, new) or what_if_differences(old, new)]
    if len(found) > _MOST_SAID:
        return "; ".join([*found[:_MOST_SAID], f"and {len(found) - _MOST_SAID} more"])
    if found:
        return "; ".join(found)
    confirmed = len(old["assumed"]) - len(new["assumed"])
    if confirmed > 0:
        return f"Confirmed {count(confirmed, 'value')}"
    edited_tables = (spec.label for name, spec in TABLES.items() if old[name] != new[name])
    return f"Edited {listing(edited_tables)}, to no effect"


def with_what_follows(before: Tables, edited: Tables, text: str = "") -> tuple[Tables, str, list[Problem]]:
    """`follow_sales`, with the text for its step. Where nothing follows, `text` stays as it is."""
    followed, notes = follow_sales(before, edited)
    if followed != edited:
        text = f"{text or _described(before, edited)}, and the assumed values that come from sales followed"
    return followed, text, notes


def _scaled(tables: Tables, name: str, change: float, only: dict[str, list[str]]) -> tuple[Tables, str]:
    text = f"{INPUTS[name].label} {percent(change / 100, signed=True)}"
    if only:
        text += f" for {'; '.join(listing(chosen, 4) for chosen in only.values())}"
    scaled, text, _ = with_what_follows(tables, scale(tables, INPUTS[name], change, only), text)
    return scaled, text


def _require(tables: Tables, table: str, name: str) -> None:
    if name not in names(tables, table):
        raise CaseError(f"There is no {editing.noun_of(table)} '{name}'")


def _removed(tables: Tables, table: str, name: str) -> tuple[Tables, str]:
    _require(tables, table, name)
    after = editing.remove(tables, table, name)
    text = f"Removed the {editing.noun_of(table)} {name}"
    other_sites = len(tables["facilities"]) - len(after["facilities"])
    if table == "facilities":
        other_sites -= 1
    if other_sites > 0:
        text += f", with {count(other_sites, 'site')}"
    return after, text


def take(tables: Tables, step: Step) -> tuple[Tables, Step]:
    """The tables after a step, and the step with its text. Raises `CaseError` if it cannot be taken."""
    arguments = json.loads(step.arguments)
    if step.kind == "scale":
        after, text = _scaled(tables, *arguments)
        return without_ended(after), step._replace(text=text)
    if step.kind == "remove":
        after, text = _removed(tables, *arguments)
        return after, step._replace(text=text)
    if step.kind == "rename":
        table, old, new = arguments
        _require(tables, table, old)
        after = without_ended(editing.rename(tables, table, old, new))
        as_spelled = _as_json(table, old, _name_now(tables, after, table, old))
        return after, Step("rename", as_spelled, _described(tables, after))
    patch, label, *_ = arguments
    after = without_ended(patched(tables, patch))
    as_taken = record(tables, after, label, step.kind)  # a part of the patch may have fallen away
    return after, step._replace(arguments=as_taken.arguments, text=as_taken.text)


def record(old: Tables, new: Tables, label: str = "", kind: str = "patch") -> Step:
    """The step that an edit already made amounts to."""
    return edit(old, new, label, kind)._replace(text=label or _described(old, new))


def sets_same_cells(first: Step, second: Step) -> bool:
    """As when one cell is typed twice."""
    if (first.kind, second.kind) != ("patch", "patch") or first.replaces:
        return False
    first_cells, second_cells = (cells_of(json.loads(step.arguments)[0]) for step in (first, second))
    return first_cells is not None and first_cells == second_cells


def undone(tables: Tables, step: Step) -> Tables:
    """The tables before their last step, which only set cells."""
    _, _, way_back = json.loads(step.arguments)
    return patched(tables, way_back)


def _under_old_name(step: Step, table: str, name: str, old: str) -> Step:
    arguments = json.loads(step.arguments)
    if step.kind == "scale":
        input_name, _, only = arguments
        scaled_table = INPUTS[input_name].columns[0][0]
        for reference in references_to(table):
            if reference.table == scaled_table and reference.field.name in only:
                only[reference.field.name] = [old if one == name else one for one in only[reference.field.name]]
    elif step.kind in ("rename", "remove"):
        if arguments[:2] == [table, name]:
            arguments[1] = old
    else:
        rename_in(arguments[0], table, name, old)
    return step._replace(arguments=_as_json(*arguments), text="")


def _name_now(before: Tables, after: Tables, table: str, old: str) -> str:
    return names(after, table)[names(before, table).index(old)]


def new_name(step: Step, before: Tables, after: Tables) -> tuple[str, str, str] | None:
    """The table, old name and new name of a rename, as it was spelled in the end."""
    if step.kind != "rename":
        return None
    table, old, _ = json.loads(step.arguments)
    return table, old, _name_now(before, after, table, old)


def without(steps: Iterable[Step], number: int) -> list[Step]:
    """The other steps, to be taken again. Levels that were worked out again because of this one go with it."""
    steps = list(steps)
    earlier, gone, later = steps[:number], steps[number], steps[number + 1 :]
    if later and later[0].kind == "levels":
        later = later[1:]
    if gone.kind == "rename":
        table, old, new = json.loads(gone.arguments)
        later = [_under_old_name(step, table, new, old) for step in later]
    return earlier + later


def file_warnings(loaded: Iterable[Problem], steps: Iterable[Step]) -> list[Problem]:
    """The warnings from the files whose tables are still in the case."""
    found: list[tuple[str | None, Problem]] = [(warning.table, warning) for warning in loaded]
    for step in steps:
        if step.replaces:
            found = [(table, warning) for table, warning in found if table != step.replaces]
            found += [(step.replaces, Problem(text)) for text in step.warnings]
    return [warning for _, warning in found]
