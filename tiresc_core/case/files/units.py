"""The unit that a header of a case's table gives, and how its numbers become the case's.

The header's unit and the field's are each split at "per" into a numerator and a denominator. Each side's lengths,
masses and scales give a factor. Where one unit has tires and the other tonnes, each tire's mass converts them later.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..catalogue import Field
from ..spelling import fold
from .currencies import family, money_unit, scale_of, unit_words


def _by_word(sizes: Mapping[float, str]) -> dict[str, float]:
    return {word: size for size, words in sizes.items() for word in words.split()}


_TONNES = _by_word(
    {
        1e3: "kt",
        1: "t ton tons tonne tonnes mt т تن 吨",
        1e-3: "kg kgs kilo kilos kilogram kilograms кг",
        1e-6: "g gram grams",
        0.00045359237: "lb lbs",
        0.90718474: "shortton",
    }
)
_KM = _by_word(
    {
        1.609344: "mi mile miles meilen milles millas milhas miglia mijl mijlen мили миль милях 英里 マイル",
        1: "km kms kilometre kilometres kilometer kilometers км",
        1e-3: "m metre metres meter meters metern mètres metros metri метры метрах",
    }
)
_TIRES = _by_word({1: "tire tires tyre tyres unit units piece pieces pc pcs each ea"})
_PERCENT = ("%", "percent", "percentage", "pct")
_FILLERS = frozenset(
    unit_words(
        "in of x the a us per period periods year years yr annum annual p pa y share fraction ratio money currency deg "
        "degree degrees decimal dd wgs 84 n e co 2 co2 eq mass weight by road metric sites no yes 0 1 optional required"
    )
)
_SHORTER_TIMES = ("month", "months", "monthly", "week", "weekly", "day", "daily", "quarter", "hour", "h")
_UNIT_WORDS = {*_TONNES, *_KM, *_TIRES, *_PERCENT, *_FILLERS, *_SHORTER_TIMES, "/"}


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
    words: list[str] = []
    for word in unit_words(text):
        if word == "tkm":
            words += ["t", "km"]
        elif word in ("ton", "tons") and words[-1:] == ["short"]:
            words[-1] = "shortton"
        else:
            words.append("/" if word == "per" else word)
    return words


def is_unit(text: str) -> bool:
    """Whether every word could be part of a unit."""
    return all(word in _UNIT_WORDS or family(word) or scale_of(word) for word in _words(text))


def _fraction(text: str) -> tuple[list[str], list[str]]:
    """The words of the numerator and of the denominator."""
    words = _words(text)
    cut = words.index("/") if "/" in words else len(words)
    return words[:cut], [word for word in words[cut:] if word != "/"]


def _take_size(words: list[str], sizes: Mapping[str, float]) -> float | None:
    """Takes the first word of this kind out of the list."""
    word = next((word for word in words if word in sizes), None)
    if word is None:
        return None
    words.remove(word)
    return sizes[word]


def _take_scale(words: list[str]) -> float:
    scale = 1.0
    for word in list(words):
        if found := scale_of(word):
            scale *= found
            words.remove(word)
    return scale


class _Side(NamedTuple):
    factor: float  # how many of the wanted unit the given one is
    is_mass_for_tires: bool = False
    is_tires_for_mass: bool = False


def _take_physical(given: list[str], wanted: list[str]) -> _Side:
    factor = 1.0
    if _take_size(wanted, _KM):
        factor = _take_size(given, _KM) or 1
    wanted_tonnes, wants_tires = _take_size(wanted, _TONNES), _take_size(wanted, _TIRES)
    if not (wanted_tonnes or wants_tires):
        return _Side(factor)
    given_tonnes, gives_tires = _take_size(given, _TONNES), _take_size(given, _TIRES)
    if given_tonnes:
        return _Side(factor * given_tonnes / (wanted_tonnes or 1), is_mass_for_tires=not wanted_tonnes)
    return _Side(factor, is_tires_for_mass=bool(gives_tires and not wants_tires))


def _take_money(words: list[str], scale: float, currency: str) -> Unit:
    """No currency is converted, but a scale is: the case may count in 10,000 rials."""
    own_scale, own = money_unit(currency)
    named = next(filter(None, map(family, words)), None)
    words[:] = [word for word in words if not family(word) and word not in unit_words(currency)]
    if named and own and named != own:
        if scale not in (1, own_scale):
            raise ValueError(f"the case's currency is {currency}; convert the column to it")
        return Unit(doubt=f"the case's currency is {currency}, and nothing was converted")
    if scale == own_scale:
        return Unit()
    if scale == 1:
        return Unit(doubt=f"its numbers were taken to be in {currency}" if named else "")
    return Unit(scale / own_scale)


def _share(numerator: list[str], denominator: list[str], field: Field) -> Unit | None:
    """A percentage, or a yield as a share of the tire's mass. None for any other unit."""
    is_yield = field.unit == "tonnes per tire"
    if any(word in _PERCENT for word in numerator):
        if field.unit == "percent":
            return Unit()
        if is_yield:
            return Unit(is_percent=True, by_mass=1)
        if field.unit and "share" not in field.unit:
            raise ValueError(f"it holds {field.unit}, not a percentage; enter amounts")
        return Unit(is_percent=True)
    if is_yield and {"share", "fraction"} & set(numerator):
        return Unit(by_mass=1)
    if is_yield and (tonnes_of_tires := _take_size(denominator, _TONNES)):  # such as kg from each tonne
        return Unit((_take_size(numerator, _TONNES) or 1) / tonnes_of_tires, by_mass=1)
    return None


def _doubt(left_over: list[str], field: Field, currency: str) -> str:
    unknown = [word for word in left_over if word not in _FILLERS and word not in _TIRES]
    if not unknown:
        return ""
    if any(word in _SHORTER_TIMES for word in unknown):
        return "its numbers were taken to be per period, however long that is"
    return f"its numbers were taken to be in {field.unit_in(currency) or 'its usual unit'}"


def unit_of(text: str, field: Field, currency: str) -> Unit:
    """Raises ValueError with the mend if the unit cannot be this field's."""
    if field.kind != "number" or not text.strip() or fold(text) == fold(field.unit_in(currency)):
        return Unit()
    numerator, denominator = _fraction(text)
    if share := _share(numerator, denominator, field):
        return share
    if field.name == "capacity" and _take_size(numerator, _TONNES) not in (None, 1):
        raise ValueError("a factory's capacity is in tires and a recycler's in tonnes; convert the column")
    is_money = "money" in field.unit
    if is_money and not denominator and not any(family(word) or scale_of(word) for word in numerator):
        numerator, denominator = [], numerator  # "freight (t-km)" can only mean per tonne-km

    # A shipment's quantity is in tires, but for materials, whose tonnes the parser leaves as they are.
    wanted_numerator, wanted_denominator = _fraction("tires" if field.unit == "tires or tonnes" else field.unit)
    above = _take_physical(numerator, wanted_numerator)
    below = _take_physical(denominator, wanted_denominator)
    if above.is_tires_for_mass or below.is_tires_for_mass:
        raise ValueError(f"it holds {field.unit_in(currency)}; convert the column")
    scale = _take_scale(numerator)
    unit = _take_money(numerator, scale, currency) if is_money else Unit(scale)
    factor = unit.factor * above.factor / below.factor / _take_scale(denominator)
    return replace(
        unit,
        factor=float(f"{factor:.15g}"),
        by_mass=int(below.is_mass_for_tires) - int(above.is_mass_for_tires),
        doubt=unit.doubt or _doubt([*numerator, *denominator], field, currency),
    )
