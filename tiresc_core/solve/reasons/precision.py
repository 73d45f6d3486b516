"""Which value of a case is to blame when the solver's digits run out."""

import math
from collections import defaultdict
from statistics import median_low

from ...case.case import Case, tables_of
from ...case.catalogue import SETTINGS, TABLES
from ...case.rows import records
from ...words import exact, listing

_ODD = 1e4  # times the usual value of its kind


def _values(case: Case) -> dict[str, list[tuple[float, str]]]:
    """Each number above 0 with its place, by what it measures."""
    tables, found = tables_of(case), defaultdict(list)
    for name, spec in TABLES.items():
        for row in records(tables, name) if name not in ("places", "goals", "assumed") else ():
            where = ", ".join(str(row[key]) for key in spec.keys if row[key])
            for field in spec.fields:
                unit = SETTINGS[row["setting"]].unit if name == "settings" else field.unit
                if isinstance(value := row[field.name], float) and value and unit:
                    place = f"the setting {where}" if name == "settings" else f"{field.name} of {where} in {name}"
                    found[unit.split()[0]].append((abs(value), place))
    return found


def suspects(case: Case, *kinds: str) -> list[str]:
    """The values that are the most digits away from others of their kind. `kinds` asks only for large ones of those."""
    odd: dict[str, tuple[float, str]] = {}
    for kind, values in _values(case).items():
        usual = median_low({value for value, _ in values})
        for value, place in values if kind in kinds or not kinds else ():
            digits, column = math.log(value / usual), place.partition(" of ")[0] + place.rpartition(" in ")[2]
            if abs(digits) > math.log(_ODD):
                odd[column] = max(odd.get(column, (digits, "")), (digits, f"{place} ({exact(value)})"))
    ranked = sorted(odd.values(), reverse=True)
    # Freight rates are small by nature, so a small value is blamed only where there is no large one.
    return [place for digits, place in ranked if digits > 0] or [place for _, place in ranked[::-1] if not kinds]


def advice(case: Case) -> str:
    if values := suspects(case):
        return (
            f"The likely cause is {listing(values, 4, 'or')}: many digits away from the other values. Bring it nearer."
        )
    return "Look for a value many digits too large or too small."


def swamped(case: Case) -> tuple[str, ...]:
    """A note for a plan that has to bear a prohibitive amount."""
    values = listing(suspects(case, "money", "km", "kg"), 4, "or")
    return (f"This plan cannot avoid {values}. Beside that, the other amounts hardly show in its totals.",) * bool(
        values
    )
