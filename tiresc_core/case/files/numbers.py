"""Numbers as people write them: separators, percent and currency signs, other digits, degrees and minutes."""

import re
from decimal import Decimal
from functools import lru_cache

from ..catalogue import Field
from ..spelling import DIGITS, INVISIBLE
from .cells import Fault, Percent, as_text
from .currencies import CURRENCY

_WIDE = {0xFF00 + offset: chr(0x20 + offset) for offset in range(1, 0x20)}  # ０ to ９ and the signs, in East Asian text
_SIGNS = str.maketrans({"−": "-", "–": "-", "٪": "%", "،": ",", "\u00a0": " ", "\u202f": " ", "\u2009": " "})
_PLAIN = INVISIBLE | DIGITS | _WIDE | _SIGNS
_GROUPERS = " '’٬"
_PERSIAN_SLASH = re.compile(r"(?<=[۰-۹٠-٩])/(?=[۰-۹٠-٩])")
_DASH = re.compile(r"[-‐‑‒—―]{1,3}")
_CURRENCY_FIRST = re.compile(rf"([-+(]?) ?({CURRENCY}) ?(.+)")
_CURRENCY_LAST = re.compile(rf"(.+?) ?({CURRENCY})(\)?)")
_OWN_UNITS = {"km": r" ?km$", "kg": r" ?kg$", "tonnes": r" ?(t|tonnes?)$", "tires": r" ?(pcs|t[iy]res)$"}
_PART = r"\d{1,3}(?:[.,٫]\d+)?"
_ANGLE = re.compile(
    rf"""([NSEW+-]?) ?({_PART})(?: ?[°º˚d: ] ?(?:({_PART})"""
    rf"""(?: ?['′’´m: ] ?(?:({_PART}) ?(?:["″”s]|['′’´]{{2}})?)?)?)?)?"""
    r" ?([NSEWnsew]?)"
)
SIMPLE = re.compile(r"-?\d+(\.(?:\d{1,2}|\d{4,}))?", re.ASCII)  # reads one way only, as `float` reads it


def _pattern(decimal: str, groupers: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{groupers}]\d{{3}})+|[1-9]\d?(?:[{groupers}]\d\d)+[{groupers}]\d{{3}}"
    return re.compile(rf"([+-]?)({grouped}|\d*)(?:[{decimal}٫](\d*))?([eE][+-]?\d{{1,3}})?", re.ASCII)


_PATTERNS = {".": _pattern(".", "," + _GROUPERS), ",": _pattern(",", "." + _GROUPERS)}


def plain(text: str) -> str:
    """In ASCII digits and signs. Between Persian digits, a slash is the decimal mark."""
    return (text if text.isascii() else _PERSIAN_SLASH.sub("٫", text).translate(_PLAIN)).strip()


def is_percent(cell: object) -> bool:
    return isinstance(cell, Percent) or (isinstance(cell, str) and "%" in plain(cell))


def readings(text: str) -> dict[str, float]:
    """What the text means under each decimal mark that can read it."""
    if simple := SIMPLE.fullmatch(text):
        return {".": float(text)} if simple[1] else dict.fromkeys(_PATTERNS, float(text))
    text = plain(text)
    in_percent = text.endswith("%") or text.startswith("%")
    text = text.removesuffix("%").strip() if text.endswith("%") else text.removeprefix("%").strip()
    if text.startswith("(") and text.endswith(")"):  # as accountants write a negative amount
        text = f"-{text[1:-1].strip()}"
    found = {}
    for mark, pattern in _PATTERNS.items():
        parts = pattern.fullmatch(text)
        if parts and (parts[2] or parts[3]):
            whole = re.sub(r"\D", "", parts[2])
            number = Decimal(f"{parts[1]}{whole or 0}.{parts[3] or 0}{parts[4] or ''}")
            found[mark] = float(number / 100 if in_percent else number)
    return found


@lru_cache(maxsize=4096)
def without_currency(text: str) -> tuple[str, str]:
    """The amount, and the currency sign or code that stood before or after it."""
    text = " ".join(plain(text[:100]).split()) if len(text) <= 100 else text
    if len(text) <= 100 and (parts := _CURRENCY_FIRST.fullmatch(text)):
        return parts[1] + parts[3], parts[2]
    if len(text) <= 100 and (parts := _CURRENCY_LAST.fullmatch(text)):
        return re.sub(r"(?<=\d)[.,]-$", "", parts[1]) + parts[3], parts[2]
    return text, ""


def bare(text: str, field: Field) -> str:
    """Without the currency or the unit that the field has anyway."""
    if "money" in field.unit or not field.unit:
        amount, sign = without_currency(text)
        return amount if field.unit or not sign else text
    own = _OWN_UNITS.get(field.unit.split()[0])
    return re.sub(own, "", plain(text), flags=re.IGNORECASE) if own else plain(text)


def is_dash(text: str) -> bool:
    return bool(_DASH.fullmatch(without_currency(text)[0]))


def rough_value(cell: object, mark: str = ".") -> float | None:
    """A cell's number before its file's separators are known, to tell numbers from text and to try sums."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    if not isinstance(cell, str) or isinstance(cell, Fault) or not any(map(str.isdigit, cell[:20])):
        return None
    found = readings(cell) or readings(without_currency(as_text(cell))[0])
    return found.get(mark, next(iter(found.values()), None))


def angle(text: str, field: Field) -> float | None:
    """Such as 35°41'21"N, N 35° 41.35' or 3.7 W. Raises ValueError where it cannot be this coordinate."""
    parts = _ANGLE.fullmatch(" ".join(plain(text).split()))
    if not parts:
        return None
    sides = (parts[1] + parts[5]).upper()
    degrees, minutes, seconds = (float(re.sub("[,٫]", ".", part or "0")) for part in parts.group(2, 3, 4))
    if len(sides) > 1 or minutes >= 60 or seconds > 60 or (degrees % 1 and minutes) or (minutes % 1 and seconds):
        raise ValueError(f"'{text}' is not a coordinate; write it as 35.689, or as 35°41'21\"N")
    if sides and sides in ("EW" if field.name == "latitude" else "NS"):
        raise ValueError(f"'{text}' is not a {field.name}; swap latitude and longitude")
    return round(degrees + minutes / 60 + seconds / 3600, 9) * (-1 if sides in ("S", "W", "-") else 1)


def not_a_number(text: str) -> ValueError:
    return ValueError(f"'{text[:60]}' is not a number; enter a finite number with no unit, such as 1250.5")


def ambiguous(text: str, found: dict[str, float]) -> ValueError:
    low, high = sorted(found.values(), key=abs)
    return ValueError(
        f"'{text}' is ambiguous: it could be {high:.15g} or {low:.15g}; write {high:.15g} or {low:.4f} instead"
    )


def read_number(text: str, marks: set[str], *, point_by_default: bool) -> float:
    """Reads one text, given the decimal marks in use. Raises ValueError with the cause and the mend."""
    found = readings(text)
    if not found:
        raise not_a_number(text)
    if len(set(found.values())) == 1:
        return next(iter(found.values()))
    if len(marks) == 1:
        return found[next(iter(marks))]
    if point_by_default and not marks and "," not in plain(text):
        return found["."]
    raise ambiguous(text, found)
