"""The numbers in a list's cells, with their signs, their separators and any unit that stands beside them."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from ...files.cells import Fault, text_of
from ...files.numbers import is_dash, plain, readings
from ..records import Option, ask
from ..vocabulary import Words
from .units import Unit, unit_alone

_NUMBER_THEN_WORDS = re.compile(r"[~≈]? ?([-+(]? ?[\d.,][\d.,'’٬٫ ]*(?:[eE][-+]?\d+)?\)?)(.*)")
_NO_FIGURE = Words("n a, n d, k a, s d, nil, none, null, nan, tbd")
_CREDIT_SIGNS = ("-", "cr")  # after the number, as SAP and accountants write it


class Amount(NamedTuple):
    by_mark: dict[str, float]  # its value under each decimal mark that can read it
    unit: Unit

    @property
    def is_ambiguous(self) -> bool:
        return len(set(self.by_mark.values())) > 1

    def value(self, mark: str | None) -> float:
        """Without a decimal mark to go by, 1.200 and 1,200 are both twelve hundred. But 1.200 M is 1.2 million."""
        if mark in self.by_mark:
            return self.by_mark[mark]
        pick = min if self.unit.scale else max
        return pick(self.by_mark.values(), key=abs)


@lru_cache(maxsize=65536)
def _written_amount(text: str) -> Amount | None:
    parts = _NUMBER_THEN_WORDS.fullmatch(plain(text[:100]))
    if not parts:
        return None
    by_mark = readings(re.sub(r"^([-+]) ", r"\1", parts[1].strip()))
    words = parts[2].strip()
    if words.lower() in _CREDIT_SIGNS:
        by_mark = {mark: -value for mark, value in by_mark.items()}
        words = ""
    unit = unit_alone(words) if words else Unit()
    if not by_mark or unit is None or (words and not words[-1].isalnum() and words[-1] != "."):
        return None
    return Amount(by_mark, unit)


def amount_in(cell: object) -> Amount | None:
    """Such as 1.200, (40), 12-, 76 t or 2.5 M. None for anything else."""
    if isinstance(cell, bool | Fault) or cell is None:
        return None
    if isinstance(cell, int | float):
        return Amount({".": float(cell), ",": float(cell)}, Unit())
    return _written_amount(text_of(cell))


def is_blank(cell: object) -> bool:
    """Also a dash or "n/a"."""
    text = text_of(cell)
    if not text:
        return True
    return not text[-1].isdigit() and not isinstance(cell, Fault) and (is_dash(text) or _NO_FIGURE.make_up(text))


def proven_marks(cells: Iterable[object]) -> set[str]:
    """The decimal marks of the cells that read one way only, such as 0,5 or 1,000,000."""
    amounts = filter(None, map(amount_in, cells))
    return {mark for amount in amounts if len(amount.by_mark) == 1 for mark in amount.by_mark}


def decimal_mark(cells: list[object], others: set[str], delimiter: str, *, are_whole: bool) -> str | None:
    """Of the quantities, from their own evidence, or else from the marks that `others` of the list's columns prove.

    None means that a mark parts thousands. Tires come whole, so for them that is so unless 12,000 is known to be 12.
    """
    own = proven_marks(cells)
    if len(own) == 1:
        return own.pop()
    doubtful = {text_of(cell): amount for cell in cells if (amount := amount_in(cell)) and amount.is_ambiguous}
    if not doubtful:
        return None
    if len(others) == 1:
        (mark,) = others
        if not are_whole or all(amount.value(mark).is_integer() for amount in doubtful.values()):
            return mark
    if are_whole:
        return None
    if delimiter == ",":  # a spreadsheet with decimal commas would have saved it with semicolons
        return "."
    text, amount = next(iter(doubtful.items()))
    options = [Option(f"{value:.15g}", "decimal", mark) for mark, value in amount.by_mark.items()]
    raise ask(f"Is '{text}' {options[0].label} or {options[1].label}?", *options)
