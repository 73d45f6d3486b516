"""Which value of a case is to blame when the solver's digits run out: one far from the median of its kind."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from statistics import median_low
from typing import NamedTuple

from ...case.case import Case, tables_of
from ...case.catalogue import SETTINGS, TABLES
from ...case.rows import records
from ...words import exact, listing

_ODD = 1e4  # times the usual value of its kind
_MOST_NAMED = 4
_NOT_IN_THE_MODEL = ("places", "goals", "assumed", "shipments", "what_ifs")


class _Number(NamedTuple):
    size: float
    measures: str  # the first word of its unit, such as money or km
    column: tuple[str, str]  # its table and column, or its setting
    place: str  # in words


def _numbers(case: Case) -> Iterator[_Number]:
    """Each number of the case that has a unit and is not 0."""
    tables = tables_of(case)
    for setting, value in tables["settings"]:
        if isinstance(value, float) and value and (unit := SETTINGS[setting].unit):
            yield _Number(abs(value), unit.split()[0], ("settings", setting), f"the setting {setting}")
    for table, spec in TABLES.items():
        if table in _NOT_IN_THE_MODEL:
            continue
        for row in records(tables, table):
            names = ", ".join(str(row[key]) for key in spec.keys if row[key])
            for field in spec.fields:
                value = row[field.name]
                if isinstance(value, float) and value and field.unit:
                    place = f"{field.name} of {names} in {table}"
                    yield _Number(abs(value), field.unit.split()[0], (table, field.name), place)


def _odd_values(case: Case, measures: Collection[str] | None = None) -> list[tuple[float, str]]:
    """The largest odd value of each column: the logarithm of its ratio to the usual one, and its place. Rising."""
    by_measure = defaultdict(list)
    for number in _numbers(case):
        if measures is None or number.measures in measures:
            by_measure[number.measures].append(number)
    by_column = defaultdict(list)
    for numbers in by_measure.values():
        usual = median_low({number.size for number in numbers})
        for number in numbers:
            log_ratio = math.log(number.size / usual)
            if abs(log_ratio) > math.log(_ODD):
                by_column[number.column].append((log_ratio, f"{number.place} ({exact(number.size)})"))
    return sorted(max(found) for found in by_column.values())


def _too_large(odd_values: list[tuple[float, str]]) -> list[str]:
    return [place for log_ratio, place in reversed(odd_values) if log_ratio > 0]


def advice(case: Case) -> str:
    odd_values = _odd_values(case)
    # Freight rates are small by nature, so a small value is blamed only where there is no large one.
    suspects = _too_large(odd_values) or [place for _, place in odd_values]
    if not suspects:
        return "Look for a value many digits too large or too small."
    cause = listing(suspects, _MOST_NAMED, "or")
    return f"The likely cause is {cause}: many digits away from the other values. Bring it nearer."


def swamped(case: Case) -> tuple[str, ...]:
    """A note for a plan that has to bear a prohibitive amount, if one can be named."""
    suspects = _too_large(_odd_values(case, ("money", "km", "kg")))
    if not suspects:
        return ()
    cause = listing(suspects, _MOST_NAMED, "or")
    return (f"This plan cannot avoid {cause}. Beside that, the other amounts hardly show in its totals.",)
