"""Reading one cell as its field wants it."""

import math
from collections.abc import Callable
from numbers import Real
from typing import Any

from ...words import exact, listing
from ..catalogue import RECOVERY, Field
from ..files.cells import as_text
from ..files.numbers import angle, bare, is_dash, not_a_number, read_number, readings, without_currency
from ..files.separators import in_range
from ..spelling import YES_NO, fold, match, suggestion

LONGEST_TEXT = 1000
_NEVER_ZERO = ("life", "max_return_km", "half_return_km", "latitude", "longitude", "beta", "road_factor")


def within_range(value: float, spec: Field) -> float:
    if spec.low <= value <= spec.high:
        return value + 0.0  # turns -0.0 into 0.0
    if not math.isfinite(value):
        raise ValueError(f"{value} is not a finite number; enter an amount")
    if value < spec.low:
        raise ValueError(f"{exact(value)} is too low; enter {exact(float(spec.low))} or more")
    highest = float(f"{spec.high:.2g}")  # a probability may be 1.001, but is asked for as 1
    raise ValueError(f"{exact(value)} is too high; enter {exact(highest)} or less")


def _dash(text: str, spec: Field) -> float | None:
    """An accountant's dash is 0. Where a blank means something else, it could be either."""
    is_amount = bool(without_currency(text)[1])
    if spec.required or spec.default == 0 or is_amount or spec.name in ("forward_max", "best", "worst"):
        return 0.0
    if spec.name in _NEVER_ZERO:
        return None
    blank = "enter 'no' for no lane" if spec.name == "km" else f"leave it blank for: {spec.blank_means}"
    raise ValueError(f"'{text}' could mean 0 or nothing; enter a number, or {blank}")


def cell_number(cell: Any, spec: Field, choose: Callable[[str, dict[str, float]], float]) -> float | None:
    """`choose` decides between the two readings of a text such as 1,200."""
    if isinstance(cell, Real) and not isinstance(cell, bool):
        return float(cell)
    text = as_text(cell)
    found = in_range(readings(bare(text, spec)), spec)
    if len(set(found.values())) > 1:
        return choose(text, found)
    if found:
        return next(iter(found.values()))
    if is_dash(text):
        return _dash(text, spec)
    if spec.unit == "degrees" and (degrees := angle(text, spec)) is not None:
        return degrees
    raise not_a_number(text)


def _counted(text: str) -> str:
    """What an obligation counts, in its one spelling."""
    known, kinds = ("collected", *RECOVERY), []
    allowed = f"use collected, or any of {listing(RECOVERY)} joined by +"
    for part in map(str.strip, text.split("+")):
        kind = match(part, known)
        if kind is None:
            raise ValueError(f"'{part or text}' is not allowed; {suggestion(part, known, allowed)}")
        kinds.append(kind)
    if "collected" in kinds and len(set(kinds)) > 1:
        raise ValueError(f"'{text}' counts some tires twice; {allowed}")
    return "+".join(dict.fromkeys(kinds))


def _choice(text: str, spec: Field) -> str:
    meant = YES_NO.get(fold(text), text) if "yes" in spec.choices else text
    choice = match(meant, spec.choices)
    if choice is None:
        allowed = f"use {listing(spec.choices, last='or')}"
        raise ValueError(f"'{text}' is not allowed; {suggestion(text, spec.choices, allowed)}")
    return choice


def _blank(spec: Field) -> Any:
    """A key takes its default at once, so that rows can be told apart. Any other default is filled in later."""
    if spec.required:
        wanted = "number" if spec.kind == "number" else spec.name
        raise ValueError(f"it is blank; enter a {wanted}")
    return spec.default if spec.key else None


def read_cell(cell: Any, spec: Field, marks: set[str], point_by_default: bool = True) -> Any:
    """One typed cell, or None for a blank. `marks` are the decimal marks in use.

    Raises ValueError with the cause and the mend.
    """
    if cell is None or (isinstance(cell, str) and not as_text(cell)):
        return _blank(spec)
    if spec.kind == "number":

        def by_the_marks(text: str, _: dict[str, float]) -> float:
            return read_number(bare(text, spec), marks, point_by_default=point_by_default)

        value = cell_number(cell, spec, by_the_marks)
        return None if value is None else within_range(value, spec)
    text = as_text(cell)
    if spec.kind == "choice" and not spec.required and is_dash(text):
        return None
    if len(text) > LONGEST_TEXT:
        raise ValueError(f"'{text[:30]}…' is too long; keep it under {LONGEST_TEXT:,} characters")
    if spec.name == "counts":
        return _counted(text)
    if spec.kind == "choice":
        return _choice(text, spec)
    return " ".join(text.split()) if spec.kind == "name" else text
