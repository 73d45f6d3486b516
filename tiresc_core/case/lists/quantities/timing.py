"""For how long a time a list's numbers stand, by their dates, their header or the list's title."""

from collections.abc import Sequence
from dataclasses import dataclass

from ....words import count
from .. import vocabulary
from ..layout.survey import Survey
from ..records import Answers, OpenQuestions, Option, Question, ask
from .conversion import months_of
from .dates import Calendar
from .figures import Figure
from .history import ALL_ROWS, Window, ask_for_length, window_of


@dataclass(frozen=True)
class Timing:
    window: Window | None  # None for a list without dates
    counts_undated_rows: bool = True
    months_in_title: float | None = None

    def counts(self, figure: Figure) -> bool:
        if self.window is None or figure.label.when is None:
            return self.counts_undated_rows
        return figure.label.when in self.window.periods

    def period_of(self, figure: Figure) -> str | None:
        """None stands for every period."""
        if self.window and figure.label.when:
            return self.window.periods[figure.label.when]
        return figure.label.period or None

    def months_for(self, figure: Figure, per: str | None) -> float | None:
        """The time for which all such figures of a town stand together. None is one period, however long that is."""
        when = figure.label.when
        is_dated = self.window and when and (self.window.months or self.period_of(figure))
        if not (self.window and when and is_dated):
            if per:
                return months_of(per)
            return None if figure.label.period else self.months_in_title
        # Dated rows add up whatever their header says, unless each gives a rate: a monthly average for its quarter.
        if per and when.months >= 3 and months_of(per) < when.months:
            return (self.window.months or when.months) * months_of(per) / when.months
        return self.window.months


def _window(figures: Sequence[Figure], found: Survey, answers: Answers) -> Window | None:
    """None for a list without dates. Dates that would drop most towns may be when each was opened, say."""
    times = {figure.label.when for figure in figures if figure.label.when}
    if not times:
        return None
    window = window_of(times, found.target, answers)
    if answers.year:
        return window
    undated = [figure.row for figure in figures if not figure.label.when and not figure.label.period]
    towns = {figure.location for figure in figures}
    counted = {figure.location for figure in figures if figure.label.when in window.periods}
    is_forecast = any(window.periods.values())
    if (undated and not is_forecast) or (2 * len(counted) < len(towns) and len(figures) < 1.5 * len(towns)):
        years = sorted({str(when.year) for when in times if when.year}, reverse=True)
        why = f"Row {undated[0]} has no date." if undated else "Most towns have one row, and their years differ."
        options = (Option(f"Only those of {year}", "year", year) for year in years[:3])
        raise ask(f"{why} Which rows count?", Option("All of them", "year", ALL_ROWS), *options)
    return window


def _months_in_titles(found: Survey, answers: Answers) -> float | None:
    """For a list without dates, a title such as "Sales January to June" says that it is not a year's."""
    grid, calendar = found.grid, Calendar(found.target.country)
    headers = [grid.titles[position] for position in found.columns.labels]
    if answers.per:
        return None
    if len(headers) == 1 and vocabulary.TO_DATE.occur_in(headers[0]):
        options = (Option(count(months, "month"), "per", f"{months}-months") for months in (3, 6, 9, 12))
        text = f"'{headers[0]}' is for the year to date. How many months is that?"
        raise OpenQuestions([Question(text, tuple(options), typed=Option("Another", "per", "N-months"))])
    for caption in grid.captions:
        months = None if vocabulary.OTHER_DATE.occur_in(caption) else calendar.months_covered(caption)
        if months == 12:
            return months
        if months:
            raise ask_for_length(months, f"'{caption[:80]}' suggests that the list covers")
    return None


def timing_of(figures: Sequence[Figure], found: Survey, answers: Answers, notes: list[str]) -> Timing:
    window = _window(figures, found, answers)
    if window and window.sentence:
        notes.append(window.sentence)
    is_forecast = bool(window and any(window.periods.values()))
    is_told = is_forecast or (window and window.months) or any(figure.unit.per for figure in figures)
    return Timing(
        window,
        counts_undated_rows=window is None or is_forecast or answers.year == ALL_ROWS,
        months_in_title=None if is_told else _months_in_titles(found, answers),
    )
