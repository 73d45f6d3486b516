"""In words: what sites that are forced open must do and cannot."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ...words import listing, short
from .conflict import Conflicts, Shortfall
from .limits import limited_by

_DUTIES = {  # the rule, with its words for one site, for several, and for what is possible
    "return_minimum": ("needs {} tires", "need {} tires", "can be collected"),
    "intake_minimum": ("needs {} tonnes of tires", "need {} tonnes of tires", "can be brought there"),
    "forward_minimum": ("must ship {} new tires", "must ship {} new tires", "can be made and shipped"),
    "recycling": (
        "must recycle {} tonnes from its stockpile",
        "must recycle {} tonnes from their stockpiles",
        "can be recycled and sold",
    ),
}


def apart(first: float, second: float) -> tuple[str, str]:
    """Two amounts in few digits, but enough to tell them apart."""
    return (short(first), short(second)) if short(first) != short(second) else (f"{first:,.10g}", f"{second:,.10g}")


def _shortfalls(conflicts: Conflicts, duties: dict[int, float], found: Shortfall) -> Iterator[str]:
    """For each kind of duty, who needs how much in the worst period, and how much is possible."""
    rows = {row: conflicts.describe(row) for row in duties if row in found.priced or found.amounts[row]}
    for rule, (one, several, possible) in _DUTIES.items():
        groups = defaultdict(list)
        for row, described in rows.items():
            if described.rule == rule:
                groups[described.run, described.key["period"]].append(row)
        lacks = {key: sum(found.amounts[row] for row in members) for key, members in groups.items()}
        if not any(lacks.values()):
            continue
        worst = max(lacks, key=lambda key: lacks[key])
        sites = list(dict.fromkeys(rows[row].site for row in groups[worst]))
        need = sum(duties[row] * conflicts.row_unit[row] for row in groups[worst])
        alike = {period for (_, period), lack in lacks.items() if np.isclose(lack, lacks[worst])}
        when = "a period" if len(alike) == len(conflicts.inputs.periods) else f"in period {worst[1]}"
        needed, most = apart(need, round(1 - lacks[worst] / need, 9) * need)
        who = f"is forced open and {one}" if len(sites) == 1 else f"are forced open and together {several}"
        yield f"{listing(sites, 12)} {who.format(needed)} {when}; at most {most} {possible}."


def unmet_duties(conflicts: Conflicts) -> list[str]:
    """Lets the duties fall short, as little as possible. The dual prices then name every rule that takes part."""
    matrix = conflicts.holding(conflicts.pins)
    # A duty is the coefficient of `open` in its row, where that is forced to 1.
    duty = matrix.rows[:, : matrix.binaries] @ matrix.lower[: matrix.binaries]
    duties = {row: duty[row] for row in conflicts.rows_of(*_DUTIES) if duty[row] > 0}
    freed = conflicts.rows_of("free_tires")
    matrix.row_upper[freed] = np.inf
    found = conflicts.shortfall(matrix, list(duties), np.array(list(duties.values()))) if duties else None
    if found is None or not any(found.amounts.values()):
        return []
    return [*_shortfalls(conflicts, duties, found), *limited_by(conflicts, found)]
