"""Which rows of a dated list count, and for how long a time they stand.

A list dated in the case's own periods is a forecast, and each row goes to its period. Any other is a history. It gives
its last full year, or else its last 12 months, and that holds for every period.
"""

import datetime
import re
import statistics
from collections.abc import Collection, Mapping
from itertools import pairwise
from typing import NamedTuple

from ....errors import CaseError
from ....words import count, listing
from .. import vocabulary
from ..records import Answers, Option, Target, ask
from .dates import Calendar, When
from .units import MONTHS_IN

LAST_12_MONTHS, ALL_ROWS = "last-12-months", "all"
_QUIET_SPELL = 0.6  # months with no order, as over Christmas, that do not make a year incomplete
_ROUNDING = 0.02  # months


class Window(NamedTuple):
    periods: Mapping[When, str | None]  # for each time that counts, its period; None stands for all
    months: float | None  # that those of one period add up to; None if the dates do not tell
    sentence: str = ""


def months_in(answer: str) -> float:
    """Of a word such as quarter, or of "7-months"."""
    if (found := re.fullmatch(r"(\d{1,4}(?:\.\d+)?)[- ]?months?", answer)) and float(found[1]):
        return float(found[1])
    if answer not in MONTHS_IN:
        raise CaseError(f"'{answer}' is no length of time; give {', '.join(MONTHS_IN)}, or such as 7-months")
    return MONTHS_IN[answer]


def period_months(target: Target) -> float | None:
    """How long the case's periods are, if their names tell."""
    calendar = Calendar(target.country)
    times = [calendar.read(period) for period in target.periods]
    if not times or all(
        vocabulary.YEAR.occur_in(period) or re.fullmatch(r"Y ?\d+", period) for period in target.periods
    ):
        return 12.0
    dated = [when for when in times if when]
    lengths = {when.months for when in dated}
    if len(dated) < len(times) or len(lengths) > 1:
        return None
    steps = {round(later.start - earlier.start) for earlier, later in pairwise(dated)}
    (length,) = lengths
    if length == 12:
        return 12.0 if steps <= {12} else None  # 2030, 2035 and 2040 may stand for a year each, or for five
    return length or (float(steps.pop()) if len(steps) == 1 and steps != {0} else None)


def _this_year() -> int:
    return datetime.date.today().year


class _Span:
    """The time that some dates cover. Days are samples: they reach as far beyond the ends as they usually lie apart."""

    def __init__(self, times: Collection[When]) -> None:
        self.times = times
        self.start = min(when.start for when in times)
        self.end = max(when.end for when in times)
        self.slack = 0.0
        if not any(when.months for when in times):
            gaps = [later - earlier for earlier, later in pairwise(sorted(when.start for when in times))]
            self.slack = max(_QUIET_SPELL, statistics.median(gaps) if gaps else 0)

    @property
    def months(self) -> float:
        return self.end - self.start + self.slack

    def covers(self, year: int) -> bool:
        reaches_back = self.start - max(0, self.slack - 2 * _ROUNDING) <= 12 * year + _ROUNDING
        reaches_on = self.end + self.slack >= 12 * (year + 1) - _ROUNDING
        return reaches_back and reaches_on


def _forecast(span: _Span, target: Target) -> Window | None:
    """Years gone by may be periods of the case too, but they count as a forecast only if the list has no others."""
    calendar = Calendar(target.country)
    named = {when: period for period in target.periods if (when := calendar.read(period))}
    periods: dict[When, str | None] = {}
    for when in span.times:
        year = When(when.year, 0, 12)
        if when in named:
            periods[when] = named[when]
        elif when.year and when.year > _this_year() and year in named and span.covers(when.year):
            periods[when] = named[year]
    is_ahead = any((when.year or 0) > _this_year() for when in periods)
    if not periods or not (is_ahead or len(periods) == len(span.times)):
        return None
    sentence = f"It is a forecast for {listing(period for period in target.periods if period in periods.values())}."
    if others := sorted({str(when.year) for when in span.times if when not in periods}):
        sentence += f" Left out, since the case has no such period: {listing(others)}."
    adds_up_months = any(when not in named for when in periods)
    return Window(periods, 12.0 if adds_up_months else None, sentence)


def _year(span: _Span, year: int, why: str) -> Window:
    others = sorted({str(when.year) for when in span.times if when.year != year})
    sentence = f"Only {year} counts, {why}; {listing(others)} left out." if others else f"It covers {year}."
    return Window(dict.fromkeys(when for when in span.times if when.year == year), 12.0, sentence)


def _month_name(position: float) -> str:
    year, month = divmod(int(position + _ROUNDING), 12)
    return f"{year}-{month + 1:02}"


def _last_12_months(span: _Span) -> Window:
    last = max(when.start for when in span.times)
    counted = [when for when in span.times if when.start > last - 12 + _ROUNDING]
    first = min(when.start for when in counted)
    sentence = f"Its last 12 months count, {_month_name(first)} to {_month_name(last)}."
    return Window(dict.fromkeys(counted), 12.0, sentence)


def ask_for_length(months: float, what: str) -> Exception:
    length = count(round(months), "month")
    return ask(
        f"{what} {length}. For how long a time do its quantities stand?",
        Option(f"For {length}", "per", f"{round(months)}-months"),
        Option("For a year", "per", "year"),
    )


def _chosen(span: _Span, answer: str) -> Window:
    years = sorted({when.year for when in span.times if when.year})
    if answer == ALL_ROWS:
        return Window(dict.fromkeys(span.times), None, "All its rows count, whatever their date.")
    if answer == LAST_12_MONTHS:
        return _last_12_months(span)
    if not answer.isdigit() or int(answer) not in years:
        choices = listing([*map(str, years), LAST_12_MONTHS, ALL_ROWS], most=20, last="or")
        raise CaseError(f"the list has no year '{answer}'; give {choices}")
    return _year(span, int(answer), "as you chose")


def window_of(times: Collection[When], target: Target, answers: Answers) -> Window:
    span = _Span(times)
    if answers.year:
        return _chosen(span, answers.year)
    if forecast := _forecast(span, target):
        return forecast
    if (longest := max(when.months for when in times)) > 12:  # one figure for several years
        if not answers.per:
            raise ask_for_length(longest, "A column covers")
        latest = max(times, key=lambda when: when.end)
        return Window({latest: None}, None)
    years = sorted({when.year for when in times if when.year})
    if not years:  # months or quarters alone
        months = sum(when.months for when in times)
    else:
        months = span.months
        full = [year for year in years if span.covers(year)]
        past = [year for year in full if year < _this_year()]
        are_whole_years = all(when.months == 12 for when in times)
        if full and not are_whole_years:
            return _year(span, full[-1], "the last full year")
        if past:
            return _year(span, past[-1], "the last full year")
        if full:
            return _year(span, full[0], "the first year")
        if months >= 12 - _ROUNDING:
            return _last_12_months(span)
    if answers.per or (len(times) == 1 and not next(iter(times)).months):  # one day is when the list was made
        return Window(dict.fromkeys(times), None)
    if months < 11.5:
        raise ask_for_length(max(months, 1), "The list covers only about")
    return Window(dict.fromkeys(times), 12.0, "Its months add up to a year.")
