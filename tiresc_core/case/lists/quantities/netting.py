"""Adding up the rows of a town, with its credit notes, and the total in words."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from ....words import count, listing
from ...edits.by_mass import tidy
from ...towns.name_forms import plain
from ...towns.search import likely_towns
from ..records import Entry, Location, Target


def _key(entry: Entry) -> Entry:
    return entry._replace(quantity=0.0, row=0)


def _town_of(location: Location, country: str | None) -> Location:
    """A town's customers have postcodes and spellings of their own, and one's credit counts against the others."""
    towns = likely_towns(location.town, country, location.region, location.postcode)
    if len(towns) == 1 and not location.country:
        return Location(towns[0].name, latitude=towns[0].latitude, longitude=towns[0].longitude)
    return Location(plain(location.label))


def _in_towns_below_zero(sums: Mapping[Entry, float], country: str | None) -> set[Entry]:
    if min(sums.values()) >= 0:
        return set()
    by_town: dict[Entry, list[Entry]] = defaultdict(list)
    for key in sums:
        by_town[key._replace(location=_town_of(key.location, country))].append(key)
    return {key for keys in by_town.values() if sum(sums[key] for key in keys) < -1e-9 for key in keys}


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

    below_zero = _in_towns_below_zero(sums, target.country)
    if below_zero:
        towns = listing(sorted({key.location.town for key in below_zero}))
        notes.append(f"Taken as 0, since more was credited than sold: {towns}.")
    return tuple(
        entry._replace(quantity=0.0 if key in below_zero else tidy(sums[key])) for key, entry in first_entries.items()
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
