"""Volumes, tire groups and fees, as a planner types them."""

import re

from ..case.files.numbers import read_number, readings
from ..case.towns.recognition import is_country, is_town, lies_in
from ..errors import CaseError

_MULTIPLES = {"k": 1e3, "thousand": 1e3, "m": 1e6, "million": 1e6, "mio": 1e6, "bn": 1e9}
_WITH_MULTIPLE = re.compile(rf"(.*\d)\s*({'|'.join(_MULTIPLES)})\.?", re.IGNORECASE)
_BETWEEN_ITEMS = re.compile(r"[;؛；\n]|,(?!\d)|(?<=%),")  # a comma before a digit is a decimal one
_NAME_AND_NUMBER = re.compile(r"(.*?\S)[\s:=]+(-?\d[\d.,]*)\s*(%?)")
_BETWEEN_TOWNS = re.compile(r"[;؛；\n]")


def tires_in(text: str) -> float | None:
    """Tires are counted whole, so 120.000 and 120,000 are the same number. 2.5 M and 300k are read too."""
    text = text.strip()
    if "%" in text:
        return None
    scaled = _WITH_MULTIPLE.fullmatch(text)
    if scaled is None:
        return max(readings(text).values(), default=None)
    number = min(readings(scaled[1]).values(), default=None)
    return None if number is None else float(round(number * _MULTIPLES[scaled[2].lower()], 3))


def number_in(text: str) -> float:
    try:
        return read_number(text.strip(), set(), point_by_default=True)
    except ValueError as error:
        raise CaseError(str(error)) from None


def towns_in(text: str) -> list[str]:
    """They are parted by semicolons, since a comma may lead on to a region."""
    return list(dict.fromkeys(filter(None, map(str.strip, _BETWEEN_TOWNS.split(text)))))


def warehouse_towns_in(text: str, country: str) -> list[str]:
    """Several are usual here, so commas part them too: three in "Kassel, Ulm, Bremen", but one in "Salem, Oregon"."""
    names = towns_in(text)
    if len(names) != 1 or "(" in text:
        return names
    parts = [part.strip() for part in names[0].split(",") if part.strip()]
    is_placed = len(parts) == 2 and (lies_in(parts[0], parts[1], country) or is_country(parts[1]))
    has_several = sum(is_town(part, country) for part in parts) > 1
    return parts if has_several and not is_placed else names


def _numbers_by_name(text: str, example: str) -> dict[str, float]:
    numbers = {}
    for item in filter(None, map(str.strip, _BETWEEN_ITEMS.split(text))):
        found = _NAME_AND_NUMBER.fullmatch(item)
        if found is None:
            raise CaseError(f"'{item[:60]}' is not a name and a number; write it like {example}")
        if found[1] in numbers:
            raise CaseError(f"'{found[1]}' is there twice; give each tire group once")
        numbers[found[1]] = number_in(found[2] + found[3])
    return numbers


def shares_in(text: str) -> dict[str, float]:
    """From "summer 55%, winter 37%, truck 8%". Bare numbers that add up to about 100 are percentages too."""
    shares = _numbers_by_name(text, "summer 55%, winter 37%, truck 8%")
    if "%" not in text and sum(shares.values()) > 2:
        return {name: share / 100 for name, share in shares.items()}
    return shares


def fees_in(text: str) -> float | dict[str, float]:
    """One number for every tire, or one for each group: "car 1.64, truck 5.88"."""
    if "%" in text:
        raise CaseError("the scheme fee is money for each tire sold, not a percentage; write it like 1.64")
    if any(map(str.isalpha, text)):
        return _numbers_by_name(text, "1.64, or car 1.64, truck 5.88")
    return number_in(text)
