"""Words of a header that the vocabulary lacks. One of them may be the unit, so none is passed over in silence.

Unicode's CLDR, through Babel, has the words for masses, times and large numbers in the country's own languages. A word
that it lacks too gets a question if it stands where units do, and a remark if it stands elsewhere.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from ...files.shapes.totals import has_total_word
from .. import vocabulary
from ..products import named_in
from ..records import OpenQuestions, Option, Question, Target
from ..vocabulary import Words, simplified
from .dates import Calendar
from .units import DAILY, Unit, without_unit_words

_CLDR_UNITS = {
    "mass-tonne": Unit(measure="tonnes"),
    "mass-kilogram": Unit(measure="kg"),
    "duration-year": Unit(per="year"),
    "duration-month": Unit(per="month"),
    "duration-week": Unit(per="week"),
    "duration-day": Unit(per=DAILY),
}
_PLURAL_FORMS = (1, 2, 5)  # counts that bring out a language's forms of a noun
_SHORTEST_STEM = 5  # letters of a word that is known with any ending
_SHORTEST_IN_A_TITLE = 4  # letters; in running text, shorter words agree by chance
_WORD = re.compile(r"[^\s\d!-/:-@\[-`{-~\u2010-\u2027°º×、。【】]{2,}")  # \w would split at Indic vowel signs
_UNIT_PLACE = re.compile(r"[(\[]([^)\]]*)|(?:/|\b(?:per|pr|pro|par|por)\b\.?)\s*(\S+)|, (\S+(?: \S+)?)$")
_REMARKS = Words(
    "net, netto, nett, neto, líquid*, gross, brut*, est, estim*, approx*, ca, circa, about, geschätzt, new, neu*, "
    "nuev*, nov*, neuf*, nuov*, all, alle, only, incl*, excl*, inkl*, ohne, without, with, and, und, et, or, the, for, "
    "on, at, to, by, del, du, des, di, da, do, la, le, sum, summe, somme, suma, soma, amount, number, no, nr, nb, "
    "nombre, número, avg, average, mean, planned, projected, expected, fcst, fc, prev*, prior, last, this, next, "
    "current, replacement, oe, oem, retail, wholesale, brand*, sizes, types, rounded, billed, invoiced, required, "
    "base, vendid*, vendu*, vendut*, recogid*, collect*, coletad*, raccolt*, generated, orders, period*"
)
_KNOWN = (
    _REMARKS,
    vocabulary.QUANTITY,
    vocabulary.TIRES,
    vocabulary.SALES,
    vocabulary.USED,
    vocabulary.WEIGHT,
    vocabulary.VERSION,
    vocabulary.TO_DATE,
    vocabulary.YEAR,
    vocabulary.TOWN,
    vocabulary.DESTINATION,
    vocabulary.CUSTOMER,
    vocabulary.PRODUCT,
    *vocabulary.TIRE_KINDS.values(),
)


def _phrases(locale: str) -> Iterator[tuple[str, Unit]]:
    from babel.numbers import format_compact_decimal
    from babel.units import format_unit

    for length in ("long", "short"):
        for number in _PLURAL_FORMS:
            for name, unit in _CLDR_UNITS.items():
                yield format_unit(number, name, length, locale=locale), unit
            for power in range(3, 10):
                phrase = format_compact_decimal(number * 10**power, format_type=length, locale=locale)
                if re.findall(r"\d+", phrase) == [str(number)]:  # "5 thousand", and not "50 thousand"
                    yield phrase, Unit(scale=10.0**power)


@cache
def _local_words(country: str | None) -> dict[str, Unit]:
    """Those with one meaning in all the country's official languages."""
    from babel import localedata
    from babel.languages import get_official_languages

    meanings = defaultdict(set)
    for language in get_official_languages(country, de_facto=True) if country else ():
        locale = next(filter(localedata.exists, (f"{language}_{country}", language)), None)
        for phrase, unit in _phrases(locale) if locale else ():
            words = _WORD.findall(simplified(phrase))
            if len(words) == 1:
                meanings[words[0]].add(unit)
    return {word: units.pop() for word, units in meanings.items() if len(units) == 1}


def _local_unit(word: str, country: str | None) -> Unit | None:
    known = _local_words(country)
    stems = (word[:length] for length in range(len(word) - 1, _SHORTEST_STEM - 1, -1))
    return next((known[form] for form in (word, *stems) if form in known), None)


def _other_words(text: str, target: Target) -> list[str]:
    """Without units, dates, the case's own names, and the usual words of a header."""
    dated = Calendar(target.country).find(text)
    rest = without_unit_words(dated.rest if dated else text)
    for words in _KNOWN:
        rest = words.removed_from(rest)
    names = simplified(" ".join([*target.products, *target.periods, *target.scenarios])).split()
    return [word for word in _WORD.findall(rest) if not has_total_word(word) and not named_in(word, names)]


def local_unit_in(text: str, target: Target, *, is_title: bool = False) -> Unit:
    """What the words that the vocabulary lacks say in the country's languages."""
    unit = Unit()
    for word in _other_words(text, target):
        if not is_title or len(word) >= _SHORTEST_IN_A_TITLE:
            unit = unit.filled_from(_local_unit(word, target.country) or Unit())
    return unit._replace(per=None) if is_title else unit  # a title's "month" is as often part of a date


def unknown_words(text: str, target: Target) -> list[str]:
    return [word for word in _other_words(text, target) if not _local_unit(word, target.country)]


def unknown_unit(header: str, target: Target) -> str | None:
    """What stands in brackets, or after a slash or a comma, if it is as short as a unit and is not understood."""
    unknown = set(unknown_words(header, target))
    for found in _UNIT_PLACE.finditer(header.replace("（", "(").replace("）", ")")):
        text = found[1] or found[2] or found[3] or ""
        words = _WORD.findall(simplified(text))
        if len(words) <= 3 and any(strange in word for word in words for strange in unknown):
            return text
    return None


def ask_for_unit(why: str, known: Unit, target: Target) -> OpenQuestions:
    options = [Option("Take them as they stand", "scale", f"{known.scale or 1:.0f}")]
    if not known.scale:
        options += [Option("In thousands", "scale", "1000"), Option("In millions", "scale", "1000000")]
    if not known.measure:
        options += [Option(f"In {mass}", "unit", mass) for mass in ("tonnes", "kg") if mass != target.unit]
    if not known.per:
        options += [Option(f"Per {time}", "per", time) for time in ("month", "week")]
    typed = Option("Times another number", "scale", "NUMBER")
    return OpenQuestions([Question(f"{why} In what unit are the quantities?", tuple(options), typed=typed)])
