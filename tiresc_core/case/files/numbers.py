"""Numbers as people write them: separators, percent and currency signs, other digits, degrees and minutes."""

import re
from decimal import Decimal
from functools import lru_cache

from ..catalogue import Field
from ..spelling import DIGITS, INVISIBLE
from .cells import Fault, Percent, as_text
from .currencies import CURRENCY

SIMPLE = re.compile(r"-?\d+(\.(?:\d{1,2}|\d{4,}))?", re.ASCII)  # reads one way only, as `float` reads it

_FULL_WIDTH = {0xFF00 + offset: chr(0x20 + offset) for offset in range(1, 0x20)}  # digits and signs in East Asian text
_SIGNS = str.maketrans({"−": "-", "–": "-", "٪": "%", "،": ",", "\u00a0": " ", "\u202f": " ", "\u2009": " "})
_TO_ASCII = INVISIBLE | DIGITS | _FULL_WIDTH | _SIGNS
_PERSIAN_SLASH = re.compile(r"(?<=[۰-۹٠-٩])/(?=[۰-۹٠-٩])")
_DASH = re.compile(r"[-‐‑‒—―]{1,3}")
_CURRENCY_FIRST = re.compile(rf"(?P<sign>[-+(]?) ?(?P<currency>{CURRENCY}) ?(?P<amount>.+)")
_CURRENCY_LAST = re.compile(rf"(?P<amount>.+?) ?(?P<currency>{CURRENCY})(?P<bracket>\)?)")
_LONGEST_AMOUNT = 100
_OWN_UNITS = {"km": r" ?km$", "kg": r" ?kg$", "tonnes": r" ?(t|tonnes?)$", "tires": r" ?(pcs|t[iy]res)$"}
_PART = r"\d{1,3}(?:[.,٫]\d+)?"
_ANGLE = re.compile(
    rf"""
    (?P<before>[NSEW+-]?) [ ]? (?P<degrees>{_PART})
    (?: [ ]?[°º˚d: ][ ]?
        (?: (?P<minutes>{_PART})
            (?: [ ]?['′’´m: ][ ]?
                (?: (?P<seconds>{_PART}) [ ]? (?:["″”s]|['′’´]{{2}})? )?
            )?
        )?
    )?
    [ ]? (?P<after>[NSEWnsew]?)
    """,
    re.VERBOSE,
)


def _number_pattern(decimal_mark: str, thousands_mark: str) -> re.Pattern[str]:
    gap = f"[{thousands_mark} '’٬]"
    in_threes = rf"[1-9]\d{{0,2}}(?:{gap}\d{{3}})+"
    in_lakhs = rf"[1-9]\d?(?:{gap}\d\d)+{gap}\d{{3}}"  # 12,34,567
    whole = rf"(?P<sign>[+-]?)(?P<whole>{in_threes}|{in_lakhs}|\d*)"
    return re.compile(rf"{whole}(?:[{decimal_mark}٫](?P<decimals>\d*))?(?P<exponent>[eE][+-]?\d{{1,3}})?", re.ASCII)


_PATTERNS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


def plain(text: str) -> str:
    """In ASCII digits and signs. Between Persian digits, a slash is the decimal mark."""
    if not text.isascii():
        text = _PERSIAN_SLASH.sub("٫", text).translate(_TO_ASCII)
    return text.strip()


def is_percent(cell: object) -> bool:
    return isinstance(cell, Percent) or (isinstance(cell, str) and "%" in plain(cell))


def readings(text: str) -> dict[str, float]:
    """What the text means under each decimal mark that can read it: 1.200 is {".": 1.2, ",": 1200}."""
    if simple := SIMPLE.fullmatch(text):
        has_point = simple[1]
        return {".": float(text)} if has_point else dict.fromkeys(_PATTERNS, float(text))
    text = plain(text)
    divisor = 1
    if text.endswith("%"):
        text, divisor = text[:-1].strip(), 100
    elif text.startswith("%"):  # as in Turkish
        text, divisor = text[1:].strip(), 100
    if text.startswith("(") and text.endswith(")"):  # as accountants write a negative amount
        text = f"-{text[1:-1].strip()}"
    elif re.fullmatch(r"\d.*\d-|\d-", text):  # and as SAP does
        text = f"-{text[:-1]}"
    found = {}
    for mark, pattern in _PATTERNS.items():
        parts = pattern.fullmatch(text)
        if parts and (parts["whole"] or parts["decimals"]):
            whole = re.sub(r"\D", "", parts["whole"]) or "0"
            number = Decimal(f"{parts['sign']}{whole}.{parts['decimals'] or 0}{parts['exponent'] or ''}")
            found[mark] = float(number if divisor == 1 else number / divisor)  # in decimals, so that 7% is 0.07
    return found


@lru_cache(maxsize=4096)
def without_currency(text: str) -> tuple[str, str]:
    """The amount, and the currency sign or code that stood before or after it."""
    if len(text) > _LONGEST_AMOUNT:
        return text, ""
    text = " ".join(plain(text).split())
    if parts := _CURRENCY_FIRST.fullmatch(text):
        return parts["sign"] + parts["amount"], parts["currency"]
    if parts := _CURRENCY_LAST.fullmatch(text):
        amount = re.sub(r"(?<=\d)[.,]-$", "", parts["amount"])  # 215,- €
        return amount + parts["bracket"], parts["currency"]
    return text, ""


def bare(text: str, field: Field) -> str:
    """Without the currency or the unit that the field has anyway."""
    if "money" in field.unit:
        return without_currency(text)[0]
    if not field.unit:
        amount, currency = without_currency(text)
        return text if currency else amount
    own_unit = _OWN_UNITS.get(field.unit.split()[0])
    return re.sub(own_unit, "", plain(text), flags=re.IGNORECASE) if own_unit else plain(text)


def is_dash(text: str) -> bool:
    return bool(_DASH.fullmatch(without_currency(text)[0]))


def rough_value(cell: object, mark: str = ".") -> float | None:
    """A cell's number before its file's separators are known, to tell numbers from text and to try sums."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    if not isinstance(cell, str) or isinstance(cell, Fault) or not any(map(str.isdigit, cell[:20])):
        return None
    found = readings(cell) or readings(without_currency(as_text(cell))[0])
    if mark in found:
        return found[mark]
    return next(iter(found.values()), None)


def angle(text: str, field: Field) -> float | None:
    """Such as 35°41'21"N, N 35° 41.35' or 3.7 W. Raises ValueError where it cannot be this coordinate."""
    parts = _ANGLE.fullmatch(" ".join(plain(text).split()))
    if not parts:
        return None
    side = (parts["before"] + parts["after"]).upper()
    texts = parts.group("degrees", "minutes", "seconds")
    degrees, minutes, seconds = (float(re.sub("[,٫]", ".", part or "0")) for part in texts)
    has_inner_decimals = (degrees % 1 and minutes) or (minutes % 1 and seconds)
    if len(side) > 1 or minutes >= 60 or seconds > 60 or has_inner_decimals:
        raise ValueError(f"'{text}' is not a coordinate; write it as 35.689, or as 35°41'21\"N")
    other_sides = ("E", "W") if field.name == "latitude" else ("N", "S")
    if side in other_sides:
        raise ValueError(f"'{text}' is not a {field.name}; swap latitude and longitude")
    size = round(degrees + minutes / 60 + seconds / 3600, 9)
    return -size if side in ("S", "W", "-") else size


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
