"""Numbers as people write them: decimal commas, thousands separators, percent signs, Persian and Arabic digits."""

import re
from collections.abc import Iterable
from decimal import Decimal

from ..catalogue import Field
from ..spelling import DIGITS, INVISIBLE

_PLAIN = INVISIBLE | DIGITS | str.maketrans({"−": "-", "٪": "%", "،": ",", "\u00a0": " ", "\u202f": " ", "\u2009": " "})
_GROUPERS = " '’٬"


def _pattern(decimal: str, groupers: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{groupers}]\d{{3}})+|[1-9]\d?(?:[{groupers}]\d\d)+[{groupers}]\d{{3}}"
    return re.compile(rf"([+-]?)({grouped}|\d*)(?:[{decimal}٫](\d*))?([eE][+-]?\d{{1,3}})?", re.ASCII)


_PATTERNS = {".": _pattern(".", "," + _GROUPERS), ",": _pattern(",", "." + _GROUPERS)}


def readings(text: str) -> dict[str, float]:
    """What the text means under each decimal mark that can read it."""
    if text.isascii() and text.isdigit():
        return dict.fromkeys(_PATTERNS, float(text))
    text = text.translate(_PLAIN).strip()
    is_percent = text.endswith("%") or text.startswith("%")
    text = text.removesuffix("%").strip() if text.endswith("%") else text.removeprefix("%").strip()
    found = {}
    for mark, pattern in _PATTERNS.items():
        parts = pattern.fullmatch(text)
        if parts and (parts[2] or parts[3]):
            whole = re.sub(r"\D", "", parts[2])
            number = Decimal(f"{parts[1]}{whole or 0}.{parts[3] or 0}{parts[4] or ''}")
            found[mark] = float(number / 100 if is_percent else number)
    return found


def marks_shown(cells: Iterable[tuple[str, Field]]) -> set[str]:
    """The decimal marks that some cell proves: it reads one way only, or only one way is in its column's range."""
    shown: set[str] = set()
    for text, field in cells:
        found = readings(text)
        if len(set(found.values())) > 1:
            found = {mark: value for mark, value in found.items() if field.low <= value <= field.high}
        if len(found) == 1:
            shown |= set(found)
    return shown


def read_number(text: str, marks: set[str], *, point_by_default: bool) -> float:
    """Reads one cell, given the marks that its file shows. Raises ValueError with the cause and the mend."""
    found = readings(text)
    if not found:
        raise ValueError(f"'{text}' is not a number; enter a finite number with no unit, such as 1250.5")
    if len(set(found.values())) == 1:
        return next(iter(found.values()))
    if len(marks) == 1:
        return found[next(iter(marks))]
    if point_by_default and not marks and "," not in text.translate(_PLAIN):
        return found["."]
    low, high = sorted(found.values())
    raise ValueError(
        f"'{text}' is ambiguous: it could be {high:.15g} or {low:.15g}; write {high:.15g} or {low:.4f} instead"
    )
