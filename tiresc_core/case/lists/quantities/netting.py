"""Adding up the rows of a town, with its credit notes, and the total in words."""

from collections import defaultdict
from collections.abc import Sequence

from ....words import count, listing
from ...edits.by_mass import tidy
from ...towns.name_forms import plain
from ..records import Entry, Location, Target


def _key(entry: Entry) -> Entry:
    return entry._replace(quantity=0.0, row=0)


def _town_key(entry: Entry) -> Entry:
    """A town's customers have postcodes and spellings of their own, and one's credit counts against the others."""
    return _key(entry)._replace(location=Location(plain(entry.location.label)))


def netted(entries: Sequence[Entry], target: Target, notes: list[str]) -> tuple[Entry, ...]:
    """One entry for each location, product, period and scenario. No town's sum is below 0."""
    sums: dict[Entry, float] = defaultdict(float)
    first_entries: dict[Entry, Entry] = {}
    for entry in entries:
        key = _key(entry)
        sums[key] += entry.quantity
        first_entries.setdefault(key, entry)
    if credits := [entry.quantity for entry in entries if entry.quantity < 0]:
        notes.append(f"Netted: {count(len(credits), 'credit note')}, of {-sum(credits):,.0f} {target.unit}.")

    by_town: dict[Entry, float] = defaultdict(float)
    for key, quantity in sums.items():
        by_town[_town_key(key)] += quantity
    below_zero = {key for key, quantity in by_town.items() if quantity < -1e-9}
    if below_zero:
        towns = listing(sorted({key.location.town for key in sums if _town_key(key) in below_zero}))
        notes.append(f"Taken as 0, since more was credited than sold: {towns}.")
    return tuple(
        entry._replace(quantity=0.0 if _town_key(key) in below_zero else tidy(sums[key]))
        for key, entry in first_entries.items()
    )


def total_in_words(entries: Sequence[Entry], target: Target, period_word: str) -> str:
    """Of the first period and scenario, where the list has several."""
    first = entries[0]
    by_product: dict[str, float] = defaultdict(float)
    for entry in entries:
        if entry.period in (first.period, None) and entry.scenario in (first.scenario, None):
            by_product[entry.product] += entry.quantity
    sentence = f"Total: {sum(by_product.values()):,.0f} {target.unit} "
    sentence += f"in {first.period}" if first.period else f"a {period_word}"
    if first.scenario:
        sentence += f", in the scenario {first.scenario}"
    if any(by_product):
        parts = (f"{total:,.0f} {product or 'other'}" for product, total in by_product.items())
        sentence += f" ({listing(parts)})"
    return f"{sentence}."
