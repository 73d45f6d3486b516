"""Numbers and lists as a manager reads them."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

# The place after a Hebrew or Arabic letter where punctuation, an arrow, a bracket or a number follows.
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
# A word for a multiple anywhere in the name ("in thousands of", "'000"), or a k or M just before a code or a sign.
_MULTIPLE_WORD = re.compile(
    r"\(?(?:in )?(?i:\b((?:thousand|million|billion|lakh|crore)s?|mio|mn|bn)\b|('000s?|\b000s)\b)\.?(?: of\b)?\)?"
    r"|^([kM]) ?(?=[A-Z]{3}$|[€$£¥]$)"
)
_LARGE_STEPS = ((1e12, " tn"), (1e9, " bn"), (1e6, " M"))


def ltr(text: str) -> str:
    """Marks where a Persian name ends. Unmarked, it swaps with the next name or number, and reverses an arrow."""
    return _END_OF_PERSIAN.sub("\u200e", text)


def _sign(value: float, *, signed: bool) -> str:
    if value < 0:
        return "−"
    return "+" if signed and value > 0 else ""


def large_step(size: float) -> tuple[float, str]:
    """The step in which a number of this size is written, and its suffix: (1e6, " M"). Below a million, (1, "")."""
    for step, suffix in _LARGE_STEPS:
        if size >= step:
            return step, suffix
    return 1.0, ""


def short(value: float, *, signed: bool = False) -> str:
    """Three significant digits: 1.15 bn, 16.0 M, 207."""
    size = float(f"{abs(value):.3g}")
    if size < 1e-6:
        return "0"
    sign = _sign(value, signed=signed)
    step, suffix = large_step(size)
    if suffix:
        scaled = size / step
        whole_digits = len(f"{scaled:.2f}") - len(".00")
        return f"{sign}{scaled:,.{max(3 - whole_digits, 0)}f}{suffix}"
    if size >= 100:
        return f"{sign}{size:,.0f}"
    return f"{sign}{size:g}"


def exact(value: object) -> str:
    """A cell of a case, in full."""
    if value is None:
        return "blank"
    return f"{value:,.12g}" if isinstance(value, float) else str(value)


def percent(share: float, *, signed: bool = False) -> str:
    """80%, 5.3%, +20%."""
    rounded = round(share * 100, 1)
    return f"{_sign(rounded, signed=signed)}{abs(rounded):g}%"


def _leading_multiple(currency: str) -> tuple[float, str]:
    """Takes "10,000", "1e4" or "10k" off the front."""
    found = _LEADING_NUMBER.match(currency)
    if not found:
        return 1.0, currency
    number, letter = found.groups()
    if "e" not in number:
        number = re.sub(r"\D", "", number)
    factor = float(number)
    if letter:
        factor *= _MULTIPLES[letter.lower()]
    return factor, currency[found.end() :]


def _worded_multiple(currency: str) -> tuple[float, str]:
    """Takes "thousands of" or "(million)" out."""
    found = _MULTIPLE_WORD.search(currency)
    if not found:
        return 1.0, currency
    word = next(group for group in found.groups() if group)
    factor = _MULTIPLES[word.lower().removesuffix("s")]
    return factor, currency[: found.start()] + currency[found.end() :]


def multiplied_out(currency: str) -> tuple[float, str]:
    """A currency as a multiple of a plain one: "10,000 rials" is 10000 rials, and "EUR million" 1e6 EUR."""
    by_number, rest = _leading_multiple(currency.strip())
    by_word, name = _worded_multiple(rest)
    if not name.strip():  # "thousands" alone: there is no plainer name to give
        return 1.0, currency.strip()
    return by_number * by_word, name.strip()


def amount(value: float, currency: str, *, signed: bool = False) -> str:
    """Money without the currency's name, for where a title or the same sentence has given it."""
    factor, _ = multiplied_out(currency)
    return short(value * factor, signed=signed)


def money(value: float, currency: str, *, signed: bool = False) -> str:
    """11.5 tn rials, for 1.15e9 in the currency "10,000 rials"."""
    _, name = multiplied_out(currency)
    return f"{amount(value, currency, signed=signed)} {name}".strip()


def more_or_less(change: float, currency: str) -> str:
    """2.5 M EUR more, or 2.5 M EUR less."""
    side = "more" if change > 0 else "less"
    return f"{money(abs(change), currency)} {side}"


def decimal(value: float, digits: int = 2) -> str:
    """So many significant digits, and never an exponent: 0.00042, 220."""
    rounded = Decimal(f"{value:.{digits}g}")
    return f"{rounded:,f}".replace("-", "−")


def _in_two_units(number: int, large_unit: str, small_unit: str) -> str:
    large, small = divmod(number, 60)
    if small == 0:
        return f"{large:,} {large_unit}"
    return f"{large:,} {large_unit} {small} {small_unit}"


def duration(seconds: float) -> str:
    """0.4 s, 12 s, 3 min 40 s, 2 h 5 min."""
    if seconds < 0.05:
        return "under 0.1 s"
    if seconds < 9.95:
        return f"{round(seconds, 1):g} s"
    whole = round(seconds)
    if whole < 100:
        return f"{whole} s"
    if whole < 3600:
        return _in_two_units(whole, "min", "s")
    return _in_two_units(round(whole / 60), "h", "min")


def option_label(name: str, description: str | None) -> str:
    """What a CRM option is called on screen: its description, where it has one."""
    if description:
        return re.sub(r"\bbeta\b", "β", description)
    return f"Option {name}" if len(name) < 3 else name


def period_word(periods: Iterable[str]) -> str:
    """Year where every period is named like one, and otherwise Period."""
    are_years = all(re.fullmatch(r"\d{4}", period) for period in periods)
    return "Year" if are_years else "Period"


def _is_bare_number(period: str) -> bool:
    return period.isdigit() and len(period) < 4


def period_name(period: str) -> str:
    """2030 or Q1 as it is, but "period 2" for a bare 2."""
    return f"period {period}" if _is_bare_number(period) else period


def period_names(periods: Sequence[str]) -> str:
    """2028 and 2029, or periods 1 and 2."""
    names = listing(periods, 4)
    if all(map(_is_bare_number, periods)):
        return f"{plural(len(periods), 'period')} {names}"
    return names


def plural(number: float, noun: str) -> str:
    """The noun alone, in the form that goes with this number."""
    return noun if number == 1 else f"{noun}s"


def count(number: int, noun: str) -> str:
    """1 site, 3 sites."""
    return f"{number:,} {plural(number, noun)}"


def listing(names: Iterable[str], most: int = 6, last: str = "and") -> str:
    """A, B and C; a long list ends in "and 4 more"."""
    items = list(names)
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {last} {items[-1]}"


def uncapitalised(label: str) -> str:
    """A label within a sentence. One that starts with an abbreviation stays as it is."""
    if label[:2].isupper():
        return label
    return label[:1].lower() + label[1:]


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the other letters as they are."""
    return text[:1].upper() + text[1:]


def sentence(text: str) -> str:
    """Starts with a capital and ends with a full stop."""
    return f"{capitalised(text)}."
