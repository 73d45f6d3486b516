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
from ...files.cells import text_of
from ...files.shapes.totals import has_total_word, says_total
from ...towns.recognition import is_town, lies_in
from ..products import names_a_product
from ..quantities.amounts import amount_in
from ..quantities.dates import Calendar
from ..records import Answers, Option, Target, ask
from .grid import Grid, Line, is_number

GROUP = "Group"  # the title of a column that was made here
_YEAR = re.compile(r"(19|20)\d\d")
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
        """Takes members until they add up to the head, and any zeros after that. None if they never do."""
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
        if not all(labels) or not labels or has_total_word(labels[0]):
            continue
        for position in dict.fromkeys((filled[-1], filled[1])):
            amounts = [amount_in(line.cells[position]) for line in lines]
            values = [amount.value(None) if amount else 0.0 for amount in amounts]
            for depth in range(_DEEPEST, 0, -1):
                levels = _groups(values, depth) if any(values) else None
                if levels and _are_subtotals(levels[-1], labels, target, answers):
                    heads = listing(f"'{labels[group.head]}'" for level in levels for group in level)
                    notes.append(f"Left out as subtotals: {heads}.")
                    return _flattened(grid, lines, levels, labels)
    return grid


def _changes_the_subject(text: str, target: Target) -> bool:
    """Whether a lone cell names a year or a tire, and is no town that merely lacks its quantity."""
    names_one = Calendar(target.country).find(text) or names_a_product(text, target)
    return bool(names_one) and not is_town(text, target.country)


def _without_heading_rows(grid: Grid, target: Target, notes: list[str]) -> Grid:
    """A cell alone in its row heads the rows below it, or else it is a title or a footnote."""
    lone = {index: line.texts[0] for index, line in enumerate(grid.lines) if _is_lone_text(line)}
    data = [index for index in range(len(grid.lines)) if index not in lone]
    if not lone or not data:
        return grid
    above = [text for index, text in lone.items() if index < data[0]]
    between = [text for index, text in lone.items() if data[0] < index < data[-1]]
    below = [text for index, text in lone.items() if index > data[-1]]
    heading = None  # of the first rows, if the list has headings
    if above and (between or any(grid.titles)):
        heading = above.pop()
    elif any(_changes_the_subject(text, target) for text in between):
        heading = grid.captions[-1] if grid.captions else ""
    if above or below:
        notes.append(f"Left out, since they have no quantity: {listing(repr(text[:60]) for text in above + below)}.")
    captions = [*grid.captions, *above, *below]
    if heading is None:
        return replace(grid, captions=captions, lines=grid.lines[data[0] : data[-1] + 1])

    notes.append(f"Taken for headings: {listing(map(repr, dict.fromkeys(filter(None, [heading, *between]))))}.")
    captions.append(heading)
    headings = []
    for index in range(data[0], data[-1] + 1):
        if index in lone:
            heading = lone[index]
        else:
            headings.append(heading.rstrip(":").rpartition(": ")[2])  # "State: Texas"
    grid = replace(grid, captions=captions, lines=[grid.lines[index] for index in data])
    return grid.with_column(GROUP, headings)


def _is_lone_text(line: Line) -> bool:
    """A lone number is a total without a label, unless it is a year in the first column."""
    texts = line.texts
    return len(texts) == 1 and (not is_number(texts[0]) or bool(_YEAR.fullmatch(line.text(0))))


def _filled_down(grid: Grid, notes: list[str]) -> Grid:
    """A tabular pivot table writes each group's name once, in its first row, to the left of the members' names."""
    rows = [list(line.cells) for line in grid.lines]
    labelled = [position for position in range(len(grid.titles)) if _holds_labels(grid.sample(position))]
    for level, position in enumerate(labelled[:-1]):
        members = [row for row in rows if any(text_of(row[inner]) for inner in labelled[level + 1 :])]
        names = [text_of(row[position]) for row in members]
        is_repeated = any(name and name == following for name, following in pairwise(names))
        if not names or not names[0] or is_repeated or 4 * names.count("") < len(names):
            break
        for above, row in pairwise(members):
            if not text_of(row[position]):
                row[position] = above[position]
        notes.append(f"In '{grid.name(position)}', a blank was read as the name above it.")
    return replace(grid, lines=[Line(line.number, row) for line, row in zip(grid.lines, rows, strict=True)])


def _holds_labels(cells: Sequence[object]) -> bool:
    """Names, or years."""
    labels = [cell for cell in cells if not is_number(cell) or _YEAR.fullmatch(text_of(cell))]
    return 2 * len(labels) > len(cells)


def laid_flat(grid: Grid, target: Target, answers: Answers, notes: list[str]) -> Grid:
    grid = _filled_down(grid, notes)
    grid = _without_heading_rows(grid, target, notes)
    return _without_subtotal_rows(grid, target, answers, notes)
