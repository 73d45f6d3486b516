"""The unit that a header gives, and how its numbers become the case's."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from ..catalogue import Field
from ..spelling import fold
from .currencies import family, money_unit, scale_of, unit_words


def _sizes(sizes: dict[float, str]) -> dict[str, float]:
    return {word: size for size, words in sizes.items() for word in words.split()}


_TONNES = _sizes({1: "t ton tons tonne tonnes mt т تن 吨", 1e3: "kt", 1e-3: "kg kgs kilo kilos kilogram kilograms кг"})
_TONNES |= _sizes({1e-6: "g gram grams", 0.00045359237: "lb lbs"})
_KM = _sizes({1: "km kms kilometre kilometres kilometer kilometers км", 1.609344: "mi mile miles"})
_KM |= _sizes({1e-3: "m metre metres meter meters"})
_TIRES = _sizes({1: "tire tires tyre tyres unit units piece pieces pc pcs each ea"})
_PERCENT = ("%", "percent", "percentage", "pct")
_FILLERS = frozenset(
    unit_words(
        "in of x the a us per period periods year years yr annum annual p pa y share fraction ratio money currency deg "
        "degree degrees decimal dd wgs 84 n e co 2 co2 eq mass weight by road metric sites no yes 0 1 optional required"
    )
)
_SHORTER_TIMES = ("month", "months", "monthly", "week", "weekly", "day", "daily", "quarter", "hour", "h")


@dataclass(frozen=True)
class Unit:
    factor: float = 1.0
    is_percent: bool = False  # a cell without a sign of its own is divided by 100
    by_mass: int = 0  # 1: multiply by the tire's tonnes; -1: divide by them
    doubt: str = ""  # why the planner should check the column

    @property
    def changes_numbers(self) -> bool:
        return self.factor != 1 or self.is_percent or bool(self.by_mass)


class Measured(NamedTuple):
    """A cell under a header whose unit is not the case's."""

    cell: object
    unit: Unit


def _words(text: str) -> list[str]:
    found = []
    for word in unit_words(text):
        found += ["t", "km"] if word == "tkm" else ["/"] if word == "per" else [word]
    return found


def is_unit(text: str) -> bool:
    """Whether every word could be part of a unit."""
    tables = _TONNES, _KM, _TIRES, _PERCENT, _FILLERS, _SHORTER_TIMES, ("/",)
    return all(any(word in table for table in tables) or family(word) or scale_of(word) for word in _words(text))


def _sides(words: list[str]) -> tuple[list[str], list[str]]:
    cut = words.index("/") if "/" in words else len(words)
    return words[:cut], [word for word in words[cut:] if word != "/"]


def _size(words: list[str], sizes: dict[str, float]) -> float | None:
    """Takes the first word of this kind out of the list."""
    word = next((word for word in words if word in sizes), None)
    if word is None:
        return None
    words.remove(word)
    return sizes[word]


def _physical(given: list[str], wanted: list[str]) -> tuple[float, int]:
    """How many of the wanted unit the given one is; and 1 for tonnes in the place of tires, or -1 for the reverse."""
    factor, swapped = 1.0, 0
    km, tonnes, tires = (_size(wanted, sizes) for sizes in (_KM, _TONNES, _TIRES))
    if km:
        factor *= _size(given, _KM) or 1
    if tonnes or tires:
        given_tonnes, given_tires = _size(given, _TONNES), _size(given, _TIRES)
        factor *= given_tonnes / (tonnes or 1) if given_tonnes else 1
        swapped = 1 if given_tonnes and not tonnes else -1 if given_tires and not (tires or given_tonnes) else 0
    return factor, swapped


def _scale(words: list[str]) -> float:
    """Takes the scale words out of the list."""
    scale = 1.0
    for word in list(words):
        if found := scale_of(word):
            scale *= found
            words.remove(word)
    return scale


def _money(words: list[str], scale: float, currency: str) -> Unit:
    own_scale, own = money_unit(currency)
    named = next(filter(None, map(family, words)), None)
    words[:] = [word for word in words if not family(word) and word not in unit_words(currency)]
    if named and own and named != own:
        if scale != 1 and scale != own_scale:
            raise ValueError(f"the case's currency is {currency}; convert the column to it")
        return Unit(doubt=f"the case's currency is {currency}, and nothing was converted")
    if scale == own_scale:
        return Unit()
    if scale == 1:
        return Unit(doubt=f"its numbers were taken to be in {currency}" if named else "")
    return Unit(scale / own_scale)


def unit_of(text: str, field: Field, currency: str) -> Unit:
    """Raises ValueError with the mend if the unit cannot be this field's."""
    if field.kind != "number" or not text.strip() or fold(text) == fold(field.unit_in(currency)):
        return Unit()
    (above, below), (wanted_above, wanted_below) = _sides(_words(text)), _sides(_words(field.unit))
    is_yield = field.unit == "tonnes per tire"
    if any(word in _PERCENT for word in above):
        if not (is_yield or field.unit == "" or "share" in field.unit):
            raise ValueError(f"it holds {field.unit}, not a percentage; enter amounts")
        return Unit(is_percent=True, by_mass=int(is_yield))
    if is_yield and {"share", "fraction"} & set(above):
        return Unit(by_mass=1)
    if is_yield and (per := _size(below, _TONNES)):  # tonnes or kg from each tonne of tires
        return Unit((_size(above, _TONNES) or 1) / per, by_mass=1)
    if field.name == "capacity" and _size(above, _TONNES) not in (None, 1):
        raise ValueError("a factory's capacity is in tires and a recycler's in tonnes; convert the column")
    if "money" in field.unit and not below and not any(map(family, above)) and not any(map(scale_of, above)):
        above, below = [], above  # "freight (t-km)" can only mean per tonne-km
    (up, swapped_up), (down, swapped_down) = _physical(above, wanted_above), _physical(below, wanted_below)
    if swapped_up < 0 or swapped_down < 0:
        raise ValueError(f"it holds {field.unit_in(currency)}; convert the column")
    scale = _scale(above)
    unit = _money(above, scale, currency) if "money" in field.unit else Unit(scale)
    factor = float(f"{unit.factor * up / down / _scale(below):.15g}")
    if left := [word for word in (*above, *below) if word not in _FILLERS and word not in _TIRES]:
        is_time = any(word in _SHORTER_TIMES for word in left)
        how = "per period, however long that is" if is_time else f"in {field.unit_in(currency) or 'its usual unit'}"
        unit = replace(unit, doubt=unit.doubt or f"its numbers were taken to be {how}")
    return replace(unit, factor=factor, by_mass=swapped_down - swapped_up)
