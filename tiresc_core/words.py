"""Numbers and lists as a manager reads them."""

import re
from collections.abc import Iterable
from decimal import Decimal

_END_OF_PERSIAN = re.compile(r"(?<=[\u0590-\u08ff])(?=[:,;]| [→(\d])")
_MULTIPLES = {
    **dict.fromkeys(("thousand", "k", "'000", "000"), 1e3),
    **dict.fromkeys(("million", "mio", "mn", "m"), 1e6),
    **dict.fromkeys(("billion", "bn"), 1e9),
    "lakh": 1e5,
    "crore": 1e7,
}
# Only a power of ten counts: "2024 USD" means the dollars of that year.
_LEADING_NUMBER = re.compile(r"[×x]? ?(1e\d\d?|[1۱١][0۰٠]*(?:[,.'٬\s][0۰٠]{3})*)(?![.,]?\d)(?:([kKM])\b)?\s*")
_MULTIPLE_WORD = re.compile(
    r"\(?(?:in )?(?i:\b((?:thousand|million|billion|lakh|crore)s?|mio|mn|bn)\b|('000s?|\b000s)\b)\.?(?: of\b)?\)?"
    r"|^([kM]) ?(?=[A-Z]{3}$|[€$£¥]$)"
)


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


def multiplied_out(currency: str) -> tuple[float, str]:
    """A currency as a multiple of a plain one: "10,000 rials" is 10000 rials, and "EUR million" 1e6 EUR."""
    factor, name = 1.0, currency.strip()
    if found := _LEADING_NUMBER.match(name):
        factor, name = float(re.sub(r"\D", "", found[1]) if "e" not in found[1] else found[1]), name[found.end() :]
        if found[2]:
            factor *= _MULTIPLES[found[2].lower()]
    if found := _MULTIPLE_WORD.search(name):
        word = next(filter(None, found.groups())).lower().removesuffix("s")
        factor, name = factor * _MULTIPLES[word], name[: found.start()] + name[found.end() :]
    return (factor, name.strip()) if name.strip() else (1.0, currency.strip())


def amount(value: float, currency: str, *, signed: bool = False) -> str:
    """Money without the currency's name, for where a title or the same sentence has given it."""
    return short(value * multiplied_out(currency)[0], signed=signed)


def money(value: float, currency: str, *, signed: bool = False) -> str:
    """11.5 tn rials, for 1.15e9 in the currency "10,000 rials"."""
    return f"{amount(value, currency, signed=signed)} {multiplied_out(currency)[1]}".strip()


def decimal(value: float, digits: int = 2) -> str:
    """So many significant digits, and never an exponent: 0.00042, 220."""
    return f"{Decimal(f'{value:.{digits}g}'):,f}".replace("-", "−")


def duration(seconds: float) -> str:
    """0.4 s, 12 s, 3 min 40 s, 2 h 5 min."""
    if seconds < 9.95:
        return f"{max(seconds, 0):.1f} s".replace(".0 ", " ") if seconds >= 0.05 else "under 0.1 s"
    whole = round(seconds)
    if whole < 100:
        return f"{whole} s"
    large, small, units = (*divmod(whole, 60), "min s") if whole < 3600 else (*divmod(round(whole / 60), 60), "h min")
    return " ".join(f"{number:,} {unit}" for number, unit in zip((large, small), units.split(), strict=True) if number)


def option_label(name: str, description: str | None) -> str:
    """What a CRM option is called on screen: its description, where it has one."""
    if description:
        return re.sub(r"\bbeta\b", "β", description)
    return f"Option {name}" if len(name) < 3 else name


def period_word(periods: Iterable[str]) -> str:
    """Year where every period is named like one, and otherwise Period."""
    return "Year" if all(re.fullmatch(r"\d{4}", period) for period in periods) else "Period"


def period_name(period: str) -> str:
    """2030 or Q1 as it is, but "period 2" for a bare 2."""
    return f"period {period}" if period.isdigit() and len(period) < 4 else period


def count(number: int, noun: str) -> str:
    """1 site, 3 sites."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listing(names: Iterable[str], most: int = 6, last: str = "and") -> str:
    """A, B and C; a long list ends in "and 4 more"."""
    items = list(names)
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return f" {last} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def uncapitalised(label: str) -> str:
    """A label within a sentence. One that starts with an abbreviation stays as it is."""
    return label if label[:2].isupper() else label[:1].lower() + label[1:]


def sentence(text: str) -> str:
    """Starts with a capital and ends with a full stop."""
    return f"{text[:1].upper()}{text[1:]}."
