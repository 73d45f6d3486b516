"""The rows of a list that add up others. Their wording helps, and their sums give them away in any language."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from ....words import listing
from ...files.shapes.totals import has_total_word, says_total
from ...towns.recognition import is_region, is_town, lies_in
from ..quantities.amounts import amount_in
from ..records import Answers, Role, Target
from ..vocabulary import Words
from .columns import Columns
from .grid import Grid, Line
from .outline import ask_about_subtotals, is_sum

_SUMMARY = Words("all, overall, average, avg, mean, nationwide, alle, mittelwert, durchschnitt, todos, tous, tutti")
_DETAILS = (Role.PRODUCT, Role.DATE, Role.REGION)


class _Row(NamedTuple):
    line: Line
    town: str
    details: list[str]  # its product, date and region
    value: float


@lru_cache(maxsize=4096)  # an export repeats its names in thousands of rows
def _sounds_like_a_total(text: str) -> bool:
    return has_total_word(text) or _SUMMARY.make_up(text)


_says_total = lru_cache(maxsize=4096)(says_total)


def _is_worded_total(row: _Row, country: str | None) -> bool:
    """Soma is a town in Turkey, and Somme a part of France, so a place's name is left to its sum."""
    if _sounds_like_a_total(row.town):
        return not is_town(row.town, country) or row.town.casefold() in ("total", "sum", "summe")
    if not row.town:
        return any(map(_sounds_like_a_total, row.line.texts))
    return any(_says_total(text) and not is_region(text, country) for text in row.details)


def _heads_its_towns(rows: Sequence[_Row], index: int, country: str | None) -> bool:
    """Whether a region's row is the sum of the rows that follow, each for another of its towns."""
    head, total = rows[index], 0.0
    towns: set[str] = set()
    for position in range(index + 1, len(rows)):
        member = rows[position]
        total += member.value
        if member.town in towns or member.details != head.details or not lies_in(member.town, head.town, country):
            return False
        towns.add(member.town)
        if is_sum(head.value, total):
            return len(towns) > 1 or not is_town(head.town, country)
    return False


def _region_rows(rows: Sequence[_Row], country: str | None, answers: Answers) -> set[int]:
    """Washington and Madrid are towns too, and may add up by chance, unless a mere region shows that it is the rule."""
    regions = {town for town in {row.town for row in rows} if town and is_region(town, country)}
    heads = {at for at, row in enumerate(rows) if row.town in regions and _heads_its_towns(rows, at, country)}
    names = dict.fromkeys(rows[index].town for index in sorted(heads))
    if names and not answers.subtotals and all(is_town(name, country) for name in names):
        raise ask_about_subtotals(names)
    return heads


def _summed(rows: Sequence[_Row], known: set[int], country: str | None) -> set[int]:
    """The rows that name no town, and equal the sum of those since the last total, or of all the others."""
    found = set()
    run, run_length, whole = 0.0, 0, 0.0
    for index, row in enumerate(rows):
        is_long_enough = run_length > 1 or (run_length == 1 and not row.town)
        adds_up = (is_long_enough and is_sum(row.value, run)) or (index > 1 and is_sum(row.value, whole))
        if (
            index not in known
            and row.value
            and adds_up
            and (has_total_word(row.town) or not is_town(row.town, country))
        ):
            found.add(index)
        if index in known or index in found:
            run, run_length = 0.0, 0
        else:
            run, run_length, whole = run + row.value, run_length + 1, whole + row.value
    if len(found) == 1:
        (index,) = found
        is_last = known.issuperset(range(index + 1, len(rows)))
        if rows[index].town and not is_last and not has_total_word(rows[index].town):
            return set()  # a lone sum in the middle is rather a misspelt town, which will be asked about
    return found


def _town_totals(rows: Sequence[_Row], known: set[int]) -> set[int]:
    """Rows with "Total" in any column, such as the dealer's. Total is a brand too, so they must add up."""
    worded = {at for at, row in enumerate(rows) if at not in known and any(map(_says_total, row.line.texts))}
    found = set()
    for _, group in groupby(range(len(rows)), key=lambda index: rows[index].town):
        indices = [index for index in group if index not in known]
        parts = sum(rows[index].value for index in indices if index not in worded)
        found |= {index for index in worded.intersection(indices) if is_sum(rows[index].value, parts)}
    return found


def _first_row_is_sum(rows: Sequence[_Row], known: set[int], country: str | None) -> bool:
    others = [row.value for index, row in enumerate(rows) if index and index not in known]
    return len(others) > 1 and is_sum(rows[0].value, sum(others)) and not is_town(rows[0].town, country)


def without_totals(grid: Grid, columns: Columns, target: Target, answers: Answers, notes: list[str]) -> list[Line]:
    country, town = target.country, columns.position(Role.TOWN)
    details = [position for role in _DETAILS for position in columns.positions(role)]
    quantities = columns.positions(Role.QUANTITY)
    rows = []
    for line in grid.lines:
        amounts = filter(None, (amount_in(line.cells[position]) for position in quantities))
        value = sum(amount.value(None) for amount in amounts)
        rows.append(_Row(line, line.text(town), [line.text(position) for position in details], value))

    totals = {index for index, row in enumerate(rows) if _is_worded_total(row, country)}
    if town is not None and answers.subtotals != "no":
        totals |= _town_totals(rows, totals)
        totals |= _region_rows(rows, country, answers)
        totals |= _summed(rows, totals, country)
        if _first_row_is_sum(rows, totals, country):
            totals.add(0)
    if totals:
        left_out = (rows[index] for index in sorted(totals))
        labels = (f"'{row.town or row.line.texts[0]}' (row {row.line.number})" for row in left_out)
        notes.append(f"Left out as totals: {listing(labels)}.")
    return [row.line for index, row in enumerate(rows) if index not in totals]
