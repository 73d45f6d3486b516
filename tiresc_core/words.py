"""Numbers and lists as a manager reads them."""

import re
from collections.abc import Iterable

_END_OF_PERSIAN = re.compile(r"(?<=[\u0590-\u08ff])(?=[:,;]| [→(\d])")


def ltr(text: str) -> str:
    """Marks where a Persian name ends. Unmarked, it swaps with the next name or number, and reverses an arrow."""
    return _END_OF_PERSIAN.sub("\u200e", text)


def short(value: float, *, signed: bool = False) -> str:
    """Three significant digits: 1.15 bn, 16.0 M, 207."""
    size = float(f"{abs(value):.3g}")
    if size < 1e-6:
        return "0"
    sign = "−" if value < 0 else "+" if signed else ""
    for limit, suffix in ((1e12, " tn"), (1e9, " bn"), (1e6, " M")):
        if size >= limit:
            scaled = size / limit
            return f"{sign}{scaled:,.{2 if scaled < 10 else 1 if scaled < 100 else 0}f}{suffix}"
    return f"{sign}{size:,.0f}" if size >= 100 else f"{sign}{size:g}"


def exact(value: object) -> str:
    """A cell of a case, in full."""
    if value is None:
        return "blank"
    return f"{value:,.12g}" if isinstance(value, float) else str(value)


def percent(share: float, *, signed: bool = False) -> str:
    """80%, 5.3%, +20%."""
    rounded = round(share * 100, 1)
    sign = "−" if rounded < 0 else "+" if signed and rounded > 0 else ""
    return f"{sign}{abs(rounded):g}%"


def money(value: float, currency: str, *, signed: bool = False) -> str:
    """An amount with its unit. A unit that starts with a digit is set off, so the two numbers do not run together."""
    amount = short(value, signed=signed)
    return f"{amount} (× {currency})" if currency[:1].isdigit() else f"{amount} {currency}".strip()


def count(number: int, noun: str) -> str:
    """1 site, 3 sites."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listing(names: Iterable[str], most: int = 6, last: str = "and") -> str:
    """A, B and C; a long list ends in "and 4 more"."""
    items = list(names)
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return f" {last} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def sentence(text: str) -> str:
    """Starts with a capital and ends with a full stop."""
    return f"{text[:1].upper()}{text[1:]}."
