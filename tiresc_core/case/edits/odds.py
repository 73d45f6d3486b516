"""Changing scenarios' probabilities so that they still sum to 1."""

from collections.abc import Collection, Sequence

from ..catalogue import Tables
from ..rows import column_by_name, with_column


def sharing(tables: Tables, total: float, but: Collection[str] = ()) -> Tables:
    """Scales the probabilities to this total, keeping their proportion. The scenarios in `but` are left out."""
    typed = column_by_name(tables, "scenarios", "probability")
    odds = {scenario: value or 0.0 for scenario, value in typed.items() if scenario not in but}
    whole = sum(odds.values())
    shares = {}
    for scenario, value in odds.items():
        share = value / whole if whole else 1 / len(odds)
        shares[scenario] = float(f"{total * share:.10g}")
    return with_column(tables, "scenarios", "probability", shares)


def others_rescaled(tables: Tables, kept: Collection[str]) -> Tables:
    """The other scenarios share what those in `kept` leave. If they leave nothing, the checks will say so."""
    typed = column_by_name(tables, "scenarios", "probability")
    rest = 1 - sum(typed[scenario] or 0.0 for scenario in kept)
    if not 0 < rest < 1:
        return tables
    return sharing(tables, rest, but=kept)


def after_edit(before: Tables, after: Tables, typed_earlier: Sequence[str] = ()) -> tuple[Tables, list[str]]:
    """Rescales the probabilities that an edit left alone. Also returns the scenarios whose typed values stand.

    Those in `typed_earlier` stand too, so that 0.2, 0.5 and 0.3 can be typed in turn. They give way, the oldest first,
    where nothing would be left to rescale.
    """
    old, new = (column_by_name(tables, "scenarios", "probability") for tables in (before, after))
    edited = [scenario for scenario, value in new.items() if value != old.get(scenario)]
    earlier = [scenario for scenario in typed_earlier if scenario in new and scenario not in edited]
    if not edited or None in new.values() or abs(sum(new.values()) - 1) < 1e-9:
        return after, earlier + edited
    while earlier:
        kept = earlier + edited
        if len(kept) < len(new) and sum(new[scenario] for scenario in kept) < 1:
            break
        earlier.pop(0)
    return others_rescaled(after, earlier + edited), earlier + edited
