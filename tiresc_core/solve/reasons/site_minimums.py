"""In words: what the sites that are forced open must handle, and cannot."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...words import listing, short
from .binding_limits import limited_by
from .conflict import ConflictFinder, Shortfall


class _Wording(NamedTuple):
    one_site: str
    several_sites: str
    possible: str


# The rules that ask something of a site just for being open. A stockpile is a minimum too: it must be recycled.
_MINIMUMS = {
    "return_minimum": _Wording("needs {} tires", "need {} tires", "can be collected"),
    "intake_minimum": _Wording("needs {} tonnes of tires", "need {} tonnes of tires", "can be brought there"),
    "forward_minimum": _Wording("must ship {} new tires", "must ship {} new tires", "can be made and shipped"),
    "recycling": _Wording(
        "must recycle {} tonnes from its stockpile",
        "must recycle {} tonnes from their stockpiles",
        "can be recycled and sold",
    ),
}


def told_apart(first: float, second: float) -> tuple[str, str]:
    """Two amounts in few digits, but in enough to differ."""
    if short(first) != short(second):
        return short(first), short(second)
    return f"{first:,.10g}", f"{second:,.10g}"


def _worst_period(finder: ConflictFinder, rule: str, asked: dict[int, float], shortfall: Shortfall) -> Iterator[str]:
    """Who needs how much under this rule in the period that falls shortest, and how much is possible."""
    # Sites that compete for the same tires all have a dual, though only one of them may be left short.
    competing = defaultdict(list)
    for row in finder.rows_of(rule):
        if row in asked and (row in shortfall.binding or shortfall.amounts[row]):
            described = finder.describe(row)
            competing[described.run, described.key["period"]].append(row)
    missing = {when: sum(shortfall.amounts[row] for row in rows) for when, rows in competing.items()}
    if not any(missing.values()):
        return

    worst = max(missing, key=missing.__getitem__)
    need = sum(asked[row] * finder.row_unit[row] for row in competing[worst])
    share_possible = round(1 - missing[worst] / need, 9)  # so that the solver's noise does not show as a remainder
    needed, possible = told_apart(need, share_possible * need)

    as_bad = {period for (_, period), amount in missing.items() if np.isclose(amount, missing[worst])}
    _, worst_period = worst
    when = "a period" if len(as_bad) == len(finder.inputs.periods) else f"in period {worst_period}"

    wording = _MINIMUMS[rule]
    sites = list(dict.fromkeys(finder.describe(row).site for row in competing[worst]))
    if len(sites) == 1:
        demand = f"is forced open and {wording.one_site.format(needed)}"
    else:
        demand = f"are forced open and together {wording.several_sites.format(needed)}"
    yield f"{listing(sites, 12)} {demand} {when}; at most {possible} {wording.possible}."


def unmet_minimums(finder: ConflictFinder) -> list[str]:
    """For a case whose forced decisions conflict by themselves. Empty if minimums are not the reason."""
    matrix = finder.holding(finder.forced)
    # Each of these rows reads "minimum × open − flow ≤ 0". So with `open` at its lower bound, this is what is asked.
    binaries = matrix.binaries
    asked_of_row = matrix.rows[:, :binaries] @ matrix.lower[:binaries]
    asked = {row: asked_of_row[row] for row in finder.rows_of(*_MINIMUMS) if asked_of_row[row] > 0}
    if not asked:
        return []
    # These rows only count free tires. They repeat the bound on the supply, and would take its dual from it.
    matrix.row_upper[finder.rows_of("free_tires")] = np.inf
    shortfall = finder.shortfall(matrix, list(asked), most=np.array(list(asked.values())))
    if shortfall is None or not any(shortfall.amounts.values()):
        return []
    sentences = [text for rule in _MINIMUMS for text in _worst_period(finder, rule, asked, shortfall)]
    return sentences + limited_by(finder, shortfall)
