"""Taking apart what people write for a town: its name, a postcode, coordinates, and a hint such as a region."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from .countries import countries

_NUMBER = r"-?\d+(?:\.\d+)?"
_WITH_COORDINATES = re.compile(rf"(.*?)[\s,]*\(?\s*(?<![\d.-])({_NUMBER})\s*[,; ]\s*({_NUMBER})\s*\)?")
_NUMERIC_POSTCODE = r"\d{4,8}(?:-\d{3,4})?|\d{3}[ -]\d{2,4}|\d{2}-\d{3}|\d{2}\.?\d{3}-\d{3}|\d{2} \d{3}"
_CANADIAN_POSTCODE = r"[A-Z]\d[A-Z] ?\d[A-Z]\d"
_BRITISH_POSTCODE = r"[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2}"
_LOCAL_POSTCODES = {
    "AR": r"[A-Z]\d{4}(?:[A-Z]{3})?",
    "GB": r"[A-Z]{1,2}\d[A-Z\d]?",  # the first half alone
    "IE": r"[A-Z]\d[\dW] ?[A-Z\d]{4}",
    "IS": r"\d{3}",
    "NL": r"\d{4} ?[A-Z]{2}",
    "US": r"\d{3}",  # of five, once a spreadsheet has dropped the zeros
}
_VEHICLE_CODES = {"A": "AT", "B": "BE", "D": "DE", "E": "ES", "F": "FR", "H": "HU", "I": "IT", "L": "LU", "S": "SE"}
_SEPARATORS = " ,;/-–—،，"
_POSTAL_WORDS = re.compile(r"\b(?:cedex(?: \d\d?)?$|(?:cep|c\.?p\.?|plz|zip|pin):?(?= ?\d))|〒", re.IGNORECASE)
_IN_BRACKETS = re.compile(r"(.+?)[\s,]*[(\[（]([^()\[\]（）]+)[)\]）]")
_AFTER_A_MARK = re.compile(r"(.+)(?:[,;/|،，]|\s[-–—]|[-–—]\s|[–—])\s*([^()]+)")
_REGION_FIRST = re.compile(r"(\w{2,3}?[省県府都]|北海道|\w+自治区) ?(\w{2,})")  # as in Chinese and Japanese
_SPACE_OR_DASH = re.compile(r"[\s-]+")
_LONGEST_HINT = 5  # words


class Split(NamedTuple):
    name: str
    hint: str


class WithoutPostcode(NamedTuple):
    text: str
    postcode: str = ""
    country: str = ""  # the ISO code, where the postcode has a prefix as in A-6020


def split_coordinates(text: str) -> tuple[str, tuple[float, float] | None]:
    """The name and the point of "Depot (30.5, 52)"."""
    found = _WITH_COORDINATES.fullmatch(text)
    if not found:
        return text, None
    latitude, longitude = float(found[2]), float(found[3])
    is_meant = text.endswith(")") or ("." in found[2] and "." in found[3])  # unlike the postcode 111 22
    if is_meant and abs(latitude) <= 90 and abs(longitude) <= 180:
        return found[1], (latitude, longitude)
    return text, None


def split_postcode(text: str, country: str | None) -> WithoutPostcode:
    """Takes the postcode out, wherever it stands."""
    shapes = [_CANADIAN_POSTCODE, _BRITISH_POSTCODE, _NUMERIC_POSTCODE]
    if country in _LOCAL_POSTCODES:
        shapes.insert(2, _LOCAL_POSTCODES[country])
    pattern = rf"(?:(?:^|(?<=, ))([A-Z]{{1,2}})-)?(?<![^\W_])({'|'.join(shapes)})(?![^\W_])"
    text = _POSTAL_WORDS.sub("", text).strip()
    found = max(re.finditer(pattern, text), key=lambda match: len(match[2]), default=None)
    if not found:
        return WithoutPostcode(text)
    prefix = _VEHICLE_CODES.get(found[1], found[1]) or ""
    before = text[: found.start()].rstrip(_SEPARATORS)
    after = text[found.end() :]
    if before.endswith("(") and after.startswith(")"):
        before, after = before[:-1], after[1:]
    rest = f"{before} {after}".strip(_SEPARATORS).replace(" ,", ",")
    return WithoutPostcode(" ".join(rest.split()), found[2], prefix if prefix in countries() else "")


def marked_split(text: str) -> Split | None:
    """The last hint that brackets, a comma, a slash or a spaced dash set off."""
    found = _IN_BRACKETS.fullmatch(text) or _AFTER_A_MARK.fullmatch(text)
    if found and (name := found[1].strip(_SEPARATORS)):
        return Split(name, found[2].strip())
    if found := _REGION_FIRST.fullmatch(text):
        return Split(found[2], found[1])
    return None


def unmarked_splits(text: str) -> Iterator[Split]:
    """Each way to take the last words for a hint. The longest comes first: West Virginia before Virginia."""
    gaps = list(_SPACE_OR_DASH.finditer(text))
    for gap in gaps[-_LONGEST_HINT:]:
        if gap.start() > 0 and gap.end() < len(text):
            yield Split(text[: gap.start()], text[gap.end() :])
