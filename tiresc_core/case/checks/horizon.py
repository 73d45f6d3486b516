"""Warnings about periods and scenarios: their order, and those that a table leaves out."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, product

from ...errors import Problem
from ...words import listing
from ..catalogue import TABLES
from ..rows import names, resolved
from ..spelling import fold
from .parse import Parsed

_YEAR = re.compile(r"(?<!\d)(?:1[349]|2[015])\d\d(?!\d)")  # Gregorian, Iranian and Thai


def _times(periods: Sequence[str]) -> list[tuple[int, ...]]:
    """A sortable time for each period, if their names give one."""
    texts = [fold(period) for period in periods]
    numbers = [tuple(map(int, re.findall(r"\d{1,9}", text))) for text in texts]
    is_series = len({re.sub(r"\d+", "", text) for text in texts}) == 1
    years = [int(found[0]) for text in texts if (found := _YEAR.search(text))]
    if len(years) == len(texts):
        is_clear = is_series and all(len(own) == 2 or own[0] == year for own, year in zip(numbers, years, strict=True))
        return [(year, *(own if is_clear else ())) for own, year in zip(numbers, years, strict=True)]
    if not is_series or any(len(own) != 1 for own in numbers):
        return []
    goes_round = all(b == a + 1 or (b == 1 and a in (4, 12, 52, 53)) for (a,), (b,) in pairwise(numbers))  # Q4, Q1
    return [] if goes_round else numbers


def order_warnings(parsed: Parsed) -> Iterator[Problem]:
    periods = names(parsed.tables, "periods")
    late = [index for index, (before, after) in enumerate(pairwise(_times(periods)), 1) if after < before]
    for index in late[:1]:
        message = (
            f"'{periods[index]}' comes after '{periods[index - 1]}', and the plan runs through the periods in the "
            "order of their rows; put them in time order"
        )
        yield parsed.problem("periods", index, "period", periods[index], message)


def _quoted(kind: str, missing: Sequence[str]) -> str:
    return f"{kind} {listing(f'{name!r}' for name in missing)}"


def _gaps(parsed: Parsed, table: str) -> Iterator[str]:
    periods, scenarios = names(parsed.tables, "periods"), names(parsed.tables, "scenarios")
    rows = parsed.tables[table]
    if "scenario" not in TABLES[table].keys:
        given = {(*cell[1:], scenarios[0]): 1 for cell, row in resolved(parsed.tables, table).items() if row[-1]}
        scenarios = scenarios[:1]
    elif all(row[2] and row[3] for row in rows):
        given = {row[1:4]: 1 for row in rows if row[-1]}
    else:
        given = {cell[1:]: 1 for cell, row in resolved(parsed.tables, table).items() if row[-1]}
    if not given:
        return
    pairs = {cell[1:] for cell in given}
    in_periods, in_scenarios = ({pair[side] for pair in pairs} for side in (0, 1))
    for kind, every, present in (("period", periods, in_periods), ("scenario", scenarios, in_scenarios)):
        if missing := [name for name in every if name not in present]:
            yield f"in {_quoted(kind, missing)}"
    for period, scenario in product(periods, scenarios):
        if period in in_periods and scenario in in_scenarios and (period, scenario) not in pairs:
            yield f"in period '{period}' of scenario '{scenario}'"
    listed = {(row[1], row[3]) for row in rows} if len(scenarios) > 1 else set()
    for item in dict.fromkeys(cell[0] for cell in given) if listed else ():
        missing = [s for s in scenarios if s in in_scenarios and not {(item, s), (item, None)} & listed]
        if missing:
            yield f"for '{item}' in {_quoted('scenario', missing)}"


def gap_warnings(parsed: Parsed) -> Iterator[Problem]:
    subjects = {
        "tire_demand": "is no tire demand",
        "material_demand": "is no material demand",
        "used_tires": "are no used tires",
    }
    for table, subject in subjects.items():
        if gaps := list(_gaps(parsed, table)):
            message = f"there {subject} {listing(gaps, 4, 'or')}; add rows, or leave a row's period or scenario blank"
            yield Problem(f"{message} to mean all", table)
