"""The rows of a list that add up others. Their wording helps, and their sums give them away in any language."""

from collections.abc import Sequence
from typing import NamedTuple

from ....words import listing
from ...files.shapes.totals import has_total_word, says_total
from ...towns.recognition import is_region, is_town, lies_in
from ..quantities.amounts import amount_in
from ..records import Answers, Role, Target
from ..vocabulary import Words
from .columns import Columns
from .grid import Grid, Line
from .outline import is_sum

_SUMMARY = Words("all, overall, average, avg, mean, nationwide, alle, mittelwert, durchschnitt, todos, tous, tutti")
_DETAILS = (Role.PRODUCT, Role.DATE, Role.REGION)


class _Row(NamedTuple):
    line: Line
    town: str
    details: list[str]  # its product, date and region
    value: float


def _is_worded_total(row: _Row, country: str | None) -> bool:
    """Soma is a town in Turkey, and Somme a part of France, so a place's name is left to its sum."""
    if has_total_word(row.town) or _SUMMARY.make_up(row.town):
        return not is_town(row.town, country) or row.town.casefold() in ("total", "sum", "summe")
    if not row.town:
        return any(has_total_word(text) or _SUMMARY.make_up(text) for text in row.line.texts)
    return any(says_total(text) and not is_region(text, country) for text in row.details)


def _heads_its_towns(rows: Sequence[_Row], index: int, country: str | None) -> bool:
    """Whether a region's row is the sum of the towns that follow, as Washington's may be."""
    head, total = rows[index], 0.0
    for position in range(index + 1, len(rows)):
        total += rows[position].value
        if total > 1.01 * head.value or not lies_in(rows[position].town, head.town, country):
            return False
        if is_sum(head.value, total):
            return position > index + 1 or not is_town(head.town, country)
    return False


def _summed(rows: Sequence[_Row], worded: set[int], country: str | None) -> set[int]:
    """The rows that name no town, and equal the sum of those since the last total, or of all the others."""
    found = set()
    run, whole = [], 0.0
    for index, row in enumerate(rows):
        adds_up = (len(run) > 1 and is_sum(row.value, sum(run))) or (index > 1 and is_sum(row.value, whole))
        if not row.town and run:
            adds_up = adds_up or is_sum(row.value, sum(run))
        if index in worded:
            run = []
        elif row.value and adds_up and (has_total_word(row.town) or not is_town(row.town, country)):
            found.add(index)
            run = []
        else:
            run = [sum(run), row.value] if len(run) > 1 else [*run, row.value]  # only its sum matters, and if several
            whole += row.value
    return found


def without_totals(grid: Grid, columns: Columns, target: Target, answers: Answers, notes: list[str]) -> list[Line]:
    country = target.country
    details = [position for role in _DETAILS for position in columns.positions(role)]
    rows = []
    for line in grid.lines:
        amounts = (amount_in(line.cells[position]) for position in columns.positions(Role.QUANTITY))
        value = sum(amount.value(None) for amount in amounts if amount)
        rows.append(_Row(line, line.text(columns.position(Role.TOWN)), [line.text(at) for at in details], value))

    totals = {index for index, row in enumerate(rows) if _is_worded_total(row, country)}
    if columns.position(Role.TOWN) is not None and answers.subtotals != "no":
        regions = {town for town in {row.town for row in rows} if town and is_region(town, country)}
        heads = (index for index, row in enumerate(rows) if row.town in regions)
        totals |= {index for index in heads if _heads_its_towns(rows, index, country)}
        totals |= _summed(rows, totals, country)
        others = [row for index, row in enumerate(rows) if index and index not in totals]
        is_first_a_sum = len(others) > 1 and is_sum(rows[0].value, sum(row.value for row in others))
        if is_first_a_sum and not is_town(rows[0].town, country):
            totals.add(0)
    if totals:
        labels = (f"'{rows[index].line.texts[0]}' (row {rows[index].line.number})" for index in sorted(totals))
        notes.append(f"Left out as totals: {listing(labels)}.")
    return [row.line for index, row in enumerate(rows) if index not in totals]
