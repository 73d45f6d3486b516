"""Dates as lists write them: days, weeks, months, quarters and years, in any common form."""

import datetime
import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from ..records import Option, ask
from ..vocabulary import has_letters, simplified

WEEK = 12 / 52  # in months
_WIDELY_USED = ("en", "de", "fr", "es", "pt", "it")
_BUDDHIST_ERA = 543  # years ahead, in Thailand
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)

_YEAR = r"(?:19[89]\d|20\d\d|1[34]\d\d|25\d\d)"  # also of the Persian, Islamic and Buddhist calendars
_TIME_OF_DAY = re.compile(r"(?<=\d)[ t,]+\d{1,2}:\d\d.*")
_YEAR_FIRST = re.compile(rf"(?<!\d)({_YEAR}) ?[-/.年년] ?(\d\d?) ?[-/.月월] ?(\d\d?)(?!\d) ?[日일]?")
_YEAR_LAST = re.compile(rf"(?<![\d.])(\d\d?)([-/.]) ?(\d\d?)\2 ?({_YEAR}|\d\d)(?!\d)")
_FISCAL_YEAR = re.compile(rf"(?<!\d)(?:fy ?)?({_YEAR}) ?[-/–] ?({_YEAR}|1[3-9]|[2-9]\d)(?!\d)")
_YEAR_MONTH = re.compile(rf"(?<!\d)(?P<year>{_YEAR}) ?[-/.m年년] ?m?0?(?P<month>\d\d?)(?!\d) ?[月월]?")
_MONTH_YEAR = re.compile(rf"(?<![\w.])0?(?P<month>\d\d?)[-/.](?P<year>{_YEAR})(?!\d)")
_DIGITS_ONLY = re.compile(rf"({_YEAR})0?(0[1-9]|1[0-2])([0-3]\d)?")
_WHOLE_YEAR = re.compile(
    rf"(?<![\d.,])(?:(?:fy|cy|gj) ?)?({_YEAR})(?!\d) ?(?:年度|[年년])?|\b(?:fy|cy|gj) ?'?(\d\d)(?!\d)"
)
_SHORT_YEAR = re.compile(r"(?<!\d)\d\d(?!\d)")
_ORDINALS = (  # of halves and quarters, simplified
    "i|first|erste[sn]?|premier|primer|primeiro|primo",
    "ii|second|zweite[sn]?|deuxieme|segundo|secondo",
    "iii|third|dritte[sn]?|troisieme|tercer|terceiro|terzo",
    "iv|fourth|vierte[sn]?|quatrieme|cuarto|quarto",
)
_HALF = r"hal[fbv]\w*|hj|sem|semest\w+|полуг\w+|polrocz\w+"
_QUARTER = r"quart\w+|qtr|tri|trim\w*|kw|kwarta\w+|кв\w*|季度|분기"
_ORDINAL = re.compile(rf"\b(?:{'|'.join(f'({words})' for words in _ORDINALS)})(?=\W+(?:{_HALF}|{_QUARTER})\b)")
_EASTERN_HALF = re.compile("(上半?期|上半年|상반기)|(下半?期|下半年|하반기)")
_PARTS_OF_A_YEAR = (  # each with its length in months
    (3, re.compile(r"(?<![a-z])(?:q|qtr|quarter|quartal|t|trim\w*) ?([1-4])(?!\d)")),
    (3, re.compile(rf"(?<!\d)([1-4])(?:q|t|\W*(?:st|nd|rd|th|er|e|o|º)? ?(?:{_QUARTER}))(?![a-z])")),
    (6, re.compile(r"(?<![a-z])(?:h|hj ?|s|semest\w+ )([12])(?!\d)")),
    (6, re.compile(rf"(?<!\d)([12])(?:h|s|\W*(?:st|nd|er|e|o|º)? ?(?:{_HALF}))(?![a-z])")),
    (WEEK, re.compile(r"(?<![a-z])(?:w|kw|cw|wk|week) ?(\d\d?)(?!\d)")),
    (1, re.compile(r"(?<![a-z])(?:m|month|monat|mes) ?(\d\d?)(?!\d)")),
    (1, re.compile(r"(?<!\d)(\d\d?) ?[月월]")),
)
_RANGE = re.compile(r"\s(?:-|to|through|until|bis|a|al|au|ate|hasta)\s|[–—~]|(?<=[a-z])-(?=[a-z])|(?<=\d{4})-(?=\d{4})")


class When(NamedTuple):
    """A stretch of time. A day has the length 0."""

    year: int | None
    offset: float  # months from the start of the year
    months: float

    @property
    def start(self) -> float:
        """In months since the year 0."""
        return (self.year or 0) * 12 + self.offset

    @property
    def end(self) -> float:
        return self.start + self.months

    def contains(self, other: "When") -> bool:
        return self != other and self.start <= other.start and other.end <= self.end


class Found(NamedTuple):
    when: When
    rest: str  # the text's other words


@cache
def _month_names(country: str | None) -> tuple[dict[str, int], dict[str, int]]:
    """The full and the short names of months, in the country's languages and the widely used ones."""
    from babel import Locale, localedata
    from babel.languages import get_official_languages

    own = get_official_languages(country, de_facto=True) if country else ()
    full: dict[str, int] = {}
    short = {"sept": 9, "mrz": 3}
    for language in filter(localedata.exists, (*own, *_WIDELY_USED)):
        for forms in Locale.parse(language).months.values():
            for names, width in ((full, "wide"), (short, "abbreviated")):
                for month, name in forms[width].items():
                    names.setdefault(simplified(name).rstrip("."), month)
    for name, month in full.items():
        short.setdefault(name[:3], month)
    return full, short


def _year(digits: str) -> int:
    year = int(digits)
    if year < 100:
        return year + (1900 if year > 49 else 2000)
    return year - _BUDDHIST_ERA if year > 2500 else year


def _day(year: int, month: int, day: int) -> When | None:
    if not (1 <= month <= 12 and 1 <= day <= 31):
        return None
    return When(year, month - 1 + (day - 1) / 31, 0)


def _without(text: str, found: re.Match[str]) -> str:
    return f"{text[: found.start()]} {text[found.end() :]}"


def _take_year(text: str, *, may_be_short: bool) -> tuple[int | None, str]:
    if found := _WHOLE_YEAR.search(text):
        return _year(found[1] or found[2]), _without(text, found)
    short_years = list(_SHORT_YEAR.finditer(text))
    if may_be_short and short_years:
        return _year(short_years[-1][0]), _without(text, short_years[-1])
    return None, text


class Calendar(NamedTuple):
    """Reads dates. `is_day_first` says what 01/02/2025 means."""

    country: str | None = None  # its ISO code
    is_day_first: bool = True

    def find(self, text: str, *, expects_months: bool = False) -> Found | None:
        """The date in a text such as "Sales Q1 2025". Unless months are expected, "mar" among words is none."""
        text = _TIME_OF_DAY.sub("", simplified(text))
        text = _ORDINAL.sub(lambda found: str(found.lastindex), text)
        text = _EASTERN_HALF.sub(lambda found: f" h{found.lastindex} ", text)
        return (
            self._numeric(text)
            or self._part_of_year(text)
            or self._named_month(text, expects_months)
            or self._whole_year(text)
        )

    def read(self, text: str) -> When | None:
        """The date in a cell that holds nothing else."""
        found = self.find(text, expects_months=True)
        if not found:
            return None
        rest = re.sub(r"\b(de|of|st|nd|rd|th|г|(mon|tues?|wednes|thurs|fri|satur|sun)day)\b", "", found.rest)
        return None if has_letters(rest) or re.search(r"\d", rest) else found.when

    def read_number(self, text: str) -> When | None:
        """A date that looks like any number, so that only its header tells: 20250115, 202501 or a day's serial."""
        if found := _DIGITS_ONLY.fullmatch(text):
            year, month = _year(found[1]), int(found[2])
            return _day(year, month, int(found[3])) if found[3] else When(year, month - 1, 1)
        if re.fullmatch(r"[345]\d{4}(\.\d+)?", text):
            day = _SPREADSHEET_EPOCH + datetime.timedelta(days=int(float(text)))
            return _day(day.year, day.month, day.day)
        return None

    def months_covered(self, text: str) -> float | None:
        """By a title such as "January to June 2025" or "Sales Q3". A single day is when it was printed."""
        parts = _RANGE.split(simplified(text))
        found = [self.find(part, expects_months=len(parts) > 1) for part in parts]
        dates = [each.when for each in found if each]
        if not dates:
            return None
        first, last = dates[0], dates[-1]
        if first.months == last.months == 12 and last.start - first.start == 12:  # the fiscal year 2024-2025
            return 12
        if first.year is None or last.year is None:
            months = (last.offset - first.offset) % 12 + last.months
        else:
            months = last.end - first.start
        return round(months) if months >= 0.9 else None

    def _numeric(self, text: str) -> Found | None:
        when = None
        if found := _YEAR_FIRST.search(text):
            when = _day(_year(found[1]), int(found[2]), int(found[3]))
        elif found := _YEAR_LAST.search(text):
            day, month = int(found[1]), int(found[3])
            if month > 12 or (not self.is_day_first and day <= 12):
                day, month = month, day
            when = _day(_year(found[4]), month, day)
        elif found := _FISCAL_YEAR.search(text):
            if (int(found[1]) + 1) % 100 == int(found[2]) % 100:
                when = When(_year(found[1]), 0, 12)
        elif (found := _YEAR_MONTH.search(text) or _MONTH_YEAR.search(text)) and 1 <= int(found["month"]) <= 12:
            when = When(_year(found["year"]), int(found["month"]) - 1, 1)
        return Found(when, _without(text, found)) if when and found else None

    def _part_of_year(self, text: str) -> Found | None:
        for months, pattern in _PARTS_OF_A_YEAR:
            found = pattern.search(text)
            if found and 0 <= (offset := (int(found[1]) - 1) * months) <= 12:
                year, rest = _take_year(_without(text, found), may_be_short=True)
                return Found(When(year, offset, months), rest)
        return None

    def _named_month(self, text: str, expects_months: bool) -> Found | None:
        words = list(re.finditer(r"[^\W\d_]{3,}", text))
        if not words:
            return None
        full, short = _month_names(self.country)
        for word in words:
            is_beside_number = re.match(r"\W{0,2}\d", text[word.end() :])
            month = full.get(word[0])
            if not month and (expects_months or is_beside_number or len(words) == 1):
                month = short.get(word[0])
            if not month:
                continue
            year, rest = _take_year(_without(text, word), may_be_short=True)
            day = re.search(r"(?<!\d)\d\d?(?!\d)", rest)
            if year and day and (when := _day(year, month, int(day[0]))):
                return Found(when, _without(rest, day))
            return Found(When(year, month - 1, 1), rest)
        return None

    def _whole_year(self, text: str) -> Found | None:
        year, rest = _take_year(text, may_be_short=False)
        return Found(When(year, 0, 12), rest) if year else None


def is_day_first(texts: Iterable[str], answer: str | None) -> bool:
    """Whether a column's 01/02/2025 is in February. Any 13th or later settles it, and points always do."""
    if answer:
        return answer == "dmy"
    dates = [found for text in texts if (found := _YEAR_LAST.search(simplified(text)))]
    firsts = {int(found[1]) for found in dates}
    seconds = {int(found[3]) for found in dates}
    if max(seconds, default=0) > 12:
        return False
    if max(firsts, default=13) > 12 or dates[0][2] == ".":
        return True
    if firsts == {1} or seconds == {1}:  # monthly figures are dated the first of each month
        return firsts == {1}
    if min(len(firsts), len(seconds)) == 1 and max(len(firsts), len(seconds)) > 3:  # or all the same other day
        return len(firsts) == 1
    unclear = [found[0] for found in dates if int(found[1]) != int(found[3])]
    if not unclear:
        return True
    raise ask(
        f"Does the date {unclear[0]} begin with the day or with the month?",
        Option("With the day", "dates", "dmy"),
        Option("With the month", "dates", "mdy"),
    )
