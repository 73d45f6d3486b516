"""Which value of a case is to blame when the solver's digits run out."""

import math
from collections import defaultdict
from statistics import median_low

from ...case.case import Case, tables_of
from ...case.catalogue import SETTINGS, TABLES
from ...case.rows import records
from ...words import exact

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


def suspect(case: Case, *kinds: str) -> str | None:
    """The value that is the most digits away from others of its kind, if one is odd. `kinds` are those too large."""
    worst = (math.log(_ODD), "")
    for kind, values in _values(case).items():
        usual = median_low({value for value, _ in values})
        for value, place in [max(values)] * (kind in kinds) if kinds else (max(values), min(values)):
            worst = max(worst, (abs(math.log(value / usual)), f"{place} ({exact(value)})"))
    return worst[1] or None


def advice(case: Case) -> str:
    if value := suspect(case):
        return f"The likely cause is {value}, which is many digits away from the other values; bring it nearer to them."
    return "Look for a value many digits too large or too small."


def swamped(case: Case) -> tuple[str, ...]:
    """A note for a plan that has to bear a prohibitive amount."""
    value = suspect(case, "money", "km", "kg")
    return (f"This plan cannot avoid {value}. Beside that, the other amounts hardly show in its totals.",) * bool(value)
