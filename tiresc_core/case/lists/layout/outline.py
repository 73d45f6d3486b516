"""Lists in groups, as pivot tables and printed reports have them, laid flat: each row gets its group in a column.

    Colorado    30                                  Denver   10   Colorado
      Denver    10              becomes             Pueblo   20   Colorado
      Pueblo    20

So the subtotals no longer count, and the group can be read as what it is: a region, a tire, a year or a town.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ....words import listing
from ...files.shapes.totals import has_total_word, says_total
from ...towns.recognition import is_town, lies_in
from ..quantities.amounts import amount_in
from ..records import Answers, Option, Target, ask
from .grid import Grid, Line, is_number

GROUP = "Group"  # the title of a column that was made here
_DEEPEST = 3  # levels of groups
_JUDGED = 20  # groups


def is_sum(total: float, parts: float) -> bool:
    """Within what rounding each part for display can lose."""
    return abs(total - parts) <= min(0.001 * abs(total), 3)


class _Group(NamedTuple):
    head: int
    members: list[int]


def _groups(values: Sequence[float], depth: int) -> list[list[_Group]] | None:
    """The groups of each level, if the whole list is groups of this depth, each headed by the sum of its members."""
    levels: list[list[_Group]] = [[] for _ in range(depth)]

    def end_of_group(head: int, level: int) -> int | None:
        if level == depth:
            return head + 1
        group, total = _Group(head, []), 0.0
        index: int | None = head + 1
        while index is not None and index < len(values):
            if group.members and is_sum(values[head], total) and values[index]:
                break
            group.members.append(index)
            total += values[index]
            index = end_of_group(index, level + 1)
        if index is None or not group.members or not is_sum(values[head], total):
            return None
        levels[level].append(group)
        return index

    start: int | None = 0
    while start is not None and start < len(values):
        start = end_of_group(start, 0)
    return levels if start is not None else None


def _are_subtotals(groups: Sequence[_Group], labels: Sequence[str], target: Target, answers: Answers) -> bool:
    """Round numbers add up by chance, so the names must agree: heads and members are not all plain towns."""
    if answers.subtotals:
        return answers.subtotals == "yes"
    country = target.country
    pairs = [(labels[group.head], labels[group.members[0]]) for group in groups[:_JUDGED]]
    with_several = sum(len(group.members) > 1 for group in groups)
    regions = sum(lies_in(member, head, country) for head, member in pairs)
    unlike = sum(is_town(head, country) != is_town(member, country) for head, member in pairs)
    if 2 * regions > len(pairs) and (len(groups) > 1 or unlike):
        return True
    if with_several and 2 * unlike > len(pairs):
        return True
    if with_several < 2 and not (with_several and regions):
        return False
    raise ask_about_subtotals(head for head, _ in pairs)


def ask_about_subtotals(heads: Iterable[str]) -> Exception:
    return ask(
        f"The rows beside {listing(map(repr, heads))} add up to the same quantity. Are these subtotals?",
        Option("Yes, leave them out", "subtotals", "yes"),
        Option("No, they are towns", "subtotals", "no"),
    )


def _flattened(grid: Grid, lines: Sequence[Line], levels: list[list[_Group]], labels: Sequence[str]) -> Grid:
    parent = {member: group.head for level in levels for group in level for member in group.members}
    leaves = [member for group in levels[-1] for member in group.members]
    leaves.sort(key=lambda index: lines[index].number)
    grid = replace(grid, lines=[lines[index] for index in leaves])
    ancestors = leaves
    for level in range(len(levels)):
        ancestors = [parent[index] for index in ancestors]
        title = GROUP if level == 0 else f"{GROUP} {level + 1}"
        grid = grid.with_column(title, [labels[index] for index in ancestors])
    return grid


def _without_subtotal_rows(grid: Grid, target: Target, answers: Answers, notes: list[str]) -> Grid:
    """A compact pivot table: one column of names, in which each group's row holds its subtotal."""
    filled = [position for position in range(len(grid.titles)) if grid.sample(position)]
    if len(filled) < 2 or not all(is_number(cell) for position in filled[1:] for cell in grid.sample(position)):
        return grid
    rows = [line for line in grid.lines if not says_total(line.text(filled[0]))]
    for lines in (rows, rows[::-1]):  # subtotals stand above their members, or below
        labels = [line.text(filled[0]) for line in lines]
        if not all(labels) or any(map(has_total_word, labels[:1])):
            continue
        for position in dict.fromkeys((filled[-1], filled[1])):
            amounts = [amount_in(line.cells[position]) for line in lines]
            values = [amount.value(None) if amount else 0.0 for amount in amounts]
            for depth in range(_DEEPEST, 0, -1):
                levels = _groups(values, depth) if any(values) else None
                if levels and all(_are_subtotals(level, labels, target, answers) for level in levels[-1:]):
                    heads = listing(f"'{labels[group.head]}'" for level in levels for group in level)
                    notes.append(f"Left out as subtotals: {heads}.")
                    return _flattened(grid, lines, levels, labels)
    return grid


def _without_heading_rows(grid: Grid, notes: list[str]) -> Grid:
    """A cell alone in its row heads the rows below it, or else it is a title or a footnote."""
    lines = list(grid.lines)
    if all(len(line.texts) == 1 for line in lines):
        return grid
    is_lone = [len(line.texts) == 1 and not _is_bare_quantity(line) for line in lines]
    first = is_lone.index(False)
    last = len(lines) - is_lone[::-1].index(False)
    has_headings = first > 0 and (any(is_lone[first:last]) or any(grid.titles))
    titles = lines[: first - 1] if has_headings else lines[:first]
    captions = [line.texts[0] for line in (*titles, *lines[last:])]
    if captions:
        notes.append(f"Left out, since they have no quantity: {listing(repr(text[:60]) for text in captions)}.")
    grid = replace(grid, captions=[*grid.captions, *captions], lines=lines[first:last])
    if not has_headings:
        return grid

    kept, headings = [], []
    heading = ""
    for line, is_heading in zip(lines[first - 1 : last], is_lone[first - 1 : last], strict=True):
        if is_heading:
            heading = line.texts[0].rstrip(":").rpartition(": ")[2]  # "State: Texas"
        else:
            kept.append(line)
            headings.append(heading)
    notes.append(f"Taken for headings, since they have no quantity: {listing(map(repr, dict.fromkeys(headings)))}.")
    grid = replace(grid, lines=kept, captions=[*grid.captions, lines[first - 1].texts[0]])
    return grid.with_column(GROUP, headings)


def _is_bare_quantity(line: Line) -> bool:
    """A total without a label. A year may head a group."""
    return is_number(line.texts[0]) and not (line.text(0) and re.fullmatch(r"\d{4}", line.texts[0]))


def _filled_down(grid: Grid) -> Grid:
    """A tabular pivot table writes each group's name once, in its first row, to the left of the members' names."""
    lines = [Line(line.number, list(line.cells)) for line in grid.lines]
    named = [position for position in range(len(grid.titles)) if _holds_labels(grid.sample(position))]
    for position, inner in pairwise(named):
        members = [
            line for line in lines if line.text(inner) or any(line.text(later) for later in named if later > inner)
        ]
        names = [line.text(position) for line in members]
        repeats = any(name and name == following for name, following in pairwise(names))
        if not names or not names[0] or repeats or 4 * names.count("") < len(names):
            break
        above = members[0].cells[position]
        for line in members:
            above = line.cells[position] if line.text(position) else above
            line.cells[position] = above  # type: ignore[index]
    return replace(grid, lines=lines)


def _holds_labels(cells: Sequence[object]) -> bool:
    """Names, or years."""
    labels = [cell for cell in cells if not is_number(cell) or re.fullmatch(r"(19|20)\d\d(\.0)?", str(cell))]
    return 2 * len(labels) > len(cells)


def laid_flat(grid: Grid, target: Target, answers: Answers, notes: list[str]) -> Grid:
    grid = _filled_down(grid)
    grid = _without_heading_rows(grid, notes)
    return _without_subtotal_rows(grid, target, answers, notes)
