"""Each number of a list, with the town, product, time and unit that its row and its column give it."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ....errors import CaseError, Problem
from ....words import count, listing
from ...catalogue import TABLES
from ...files.cells import Fault
from ...files.numbers import angle
from ...spelling import match
from .. import vocabulary
from ..layout.columns import POINT, Columns, town_in
from ..layout.grid import Grid, Line
from ..layout.outline import GROUP
from ..layout.quantity_columns import Label
from ..products import answer_for
from ..records import Answers, Location, Role, Target
from ..vocabulary import has_letters
from .amounts import amount_in, decimal_mark, is_blank, proven_marks
from .dates import WEEK, Calendar, When, is_day_first
from .units import PACKS, SOME_MASS, Unit, names_money, unit_alone, unit_in_captions, unit_in_header
from .unknown_words import ask_for_unit, local_unit_in, unknown_unit, unknown_words

_MOST_ERRORS = 20
_FEW_TIRES = 100  # a forecast may have fractions of a tire, but hardly of so few
_NUMBERED = ((vocabulary.QUARTER, 3.0), (vocabulary.WEEK, WEEK), (vocabulary.MONTH, 1.0))  # each with its months


class Figure(NamedTuple):
    row: int
    location: Location
    label: Label
    value: float  # negative for a credit note
    unit: Unit
    pack: str = ""  # a unit that is not known, such as PAL


def degrees(text: str, column: str) -> float | None:
    if not text:
        return None
    spec = TABLES["places"].field(column)
    decimal = text.replace(",", ".").replace("−", "-")
    value = float(decimal) if re.fullmatch(r"[-+]?\d+(\.\d+)?", decimal) else angle(text, spec)
    if value is None or not spec.low <= value <= spec.high:
        raise ValueError(f"'{text}' is not a {column}; give degrees from {spec.low:g} to {spec.high:g}")
    return value


class _Extractor:
    def __init__(self, grid: Grid, lines: Sequence[Line], columns: Columns, target: Target, answers: Answers) -> None:
        self.grid, self.lines, self.columns, self.target = grid, lines, columns, target
        self.at = {role: columns.position(role) for role in Role}
        self.town_title = "".join(grid.titles[position] for position in columns.positions(Role.TOWN))
        self.date_positions = columns.positions(Role.DATE)
        self.document_positions = columns.positions(Role.DOCUMENT)
        self.labels = columns.labels | dict.fromkeys(
            columns.positions(Role.CREDITED), next(iter(columns.labels.values()))
        )

        dates = {line.text(position) for position in self.date_positions for line in lines}
        self.calendar = Calendar(target.country, is_day_first(sorted(dates), answers.dates))
        self.unknown_rows: list[int] = []  # those with a cell such as n/a
        self.times: dict[tuple[str, ...], tuple[When | None, str]] = {}

        around = unit_in_captions(grid.captions)
        for caption in grid.captions:
            if not names_money(caption):
                around = around.filled_from(local_unit_in(caption, target, is_title=True))
        self.units = {position: self._column_unit(position, around) for position in self.labels}
        self.mark = answers.decimal or self._decimal_mark(answers)

    def _column_unit(self, position: int, in_captions: Unit) -> Unit:
        title = self.grid.titles[position]
        unit = unit_in_header(title)
        if dated := self.calendar.find(title):  # "Month 3" is a date, but "Monthly sales 2025" is a rate too
            unit = unit._replace(per=unit_in_header(dated.rest).per)
        unit = unit.filled_from(local_unit_in(title, self.target)).filled_from(in_captions)
        return unit.filled_from(Unit(SOME_MASS)) if vocabulary.WEIGHT.occur_in(title) else unit

    def _decimal_mark(self, answers: Answers) -> str | None:
        """Coordinates are pasted from maps and dates have points of their own, so neither says how numbers look."""
        cells = [line.cells[position] for line in self.lines for position in self.labels]
        unused = [position for position in range(len(self.grid.titles)) if position not in self.columns.roles]
        others = proven_marks(cell for position in unused for cell in self.grid.sample(position))
        row_units = (unit_alone(text) for text in {line.text(self.at[Role.UNIT]) for line in self.lines})
        cell_units = (amount.unit._replace(scale=None) for cell in cells[:200] if (amount := amount_in(cell)))
        units = [*self.units.values(), *filter(None, row_units), *cell_units]
        are_plain_tires = all(unit.measure in (None, "tires") and not unit.scale for unit in units)
        if answers.unit or answers.scale:
            are_plain_tires = answers.unit in (None, "tires") and answers.scale in (None, "1")
        are_whole = are_plain_tires and self.target.unit == "tires"
        return decimal_mark(cells, others, self.grid.delimiter, are_whole=are_whole)

    def location(self, line: Line) -> Location:
        latitude, longitude = line.text(self.at[Role.LATITUDE]), line.text(self.at[Role.LONGITUDE])
        if point := POINT.fullmatch(line.text(self.at[Role.COORDINATES])):
            latitude, longitude = point.groups()
        town = town_in(line.text(self.at[Role.TOWN]), self.town_title, self.target.country)
        region, postcode, country = (line.text(self.at[role]) for role in (Role.REGION, Role.POSTCODE, Role.COUNTRY))
        north, east = degrees(latitude, "latitude"), degrees(longitude, "longitude")
        if north is None or east is None or north == east == 0:  # 0, 0 is what a failed geocoding leaves
            return Location(town, region, postcode, country)
        return Location(town or f"{north:g}, {east:g}", region, postcode, country, north, east)

    def _when_in(self, text: str, title: str) -> When | None:
        if text.isdigit() and int(text) <= 99:
            for words, months in _NUMBERED:
                if words.occur_in(title):
                    return When(None, (int(text) - 1) * months, months)
            if vocabulary.YEAR.occur_in(title):
                return When(2000 + int(text), 0, 12)
            return None if re.search(r"(?i)day|tag|d[ií]a|jour", title) else When(None, int(text) - 1, 1)
        if title.startswith(GROUP) and (found := self.calendar.find(text)):
            return found.when
        when = self.calendar.read(text) or self.calendar.read_number(text)
        if when is None:
            raise ValueError(f"'{text}' under '{title}' is no date; write it as 2025-03-31")
        return when

    def time(self, line: Line) -> tuple[When | None, str]:
        """A row's date, from a year and a month if those are apart, and the case's period if it names one."""
        texts = tuple(line.text(position) for position in self.date_positions)
        if texts not in self.times:
            period = match(texts[0], self.target.periods) if len(texts) == 1 else None
            if period and not self.calendar.read(period):
                self.times[texts] = None, period
            else:
                titles = (self.grid.titles[position] for position in self.date_positions)
                parts = [self._when_in(text, title) for text, title in zip(texts, titles, strict=True) if text]
                self.times[texts] = _combined([part for part in parts if part]), ""
        return self.times[texts]

    def figures(self, line: Line) -> list[Figure]:
        location, (when, period) = self.location(line), self.time(line)
        is_credit = any(vocabulary.CREDIT.make_up(line.text(position)) for position in self.document_positions)
        unit_text = line.text(self.at[Role.UNIT])
        row_unit = unit_alone(unit_text) if unit_text else Unit()
        found = []
        for position, column in self.labels.items():
            cell = line.cells[position]
            amount = amount_in(cell)
            if isinstance(cell, Fault):
                raise ValueError(cell)
            if amount is None:
                if is_blank(cell):
                    if has_letters(line.text(position)):
                        self.unknown_rows.append(line.number)
                    continue
                raise ValueError(f"'{line.text(position)[:60]}' is not a number; give one such as 1250")
            value = amount.value(self.mark)
            if is_credit or self.columns.roles[position] is Role.CREDITED:
                value = -abs(value)
            label = Label(
                line.text(self.at[Role.PRODUCT]) or column.product,
                _combined([part for part in (when, column.when) if part]),
                period or ("" if column.when else column.period),
                line.text(self.at[Role.SCENARIO]) or column.scenario,
            )
            unit = amount.unit.filled_from(row_unit or Unit()).filled_from(self.units[position])
            found.append(Figure(line.number, location, label, value, unit, "" if row_unit else unit_text))
        return found

    def why_not_counted(self, line: Line) -> str | None:
        if any(vocabulary.CANCELLED.make_up(line.text(position)) for position in self.document_positions):
            return "cancelled"
        return "in money" if names_money(line.text(self.at[Role.UNIT])) else None


def _combined(parts: Sequence[When]) -> When | None:
    """The year of one part and the month of another."""
    if not parts:
        return None
    finest = min(parts, key=lambda part: part.months)
    return finest._replace(year=finest.year or next((part.year for part in parts if part.year), None))


def _check_unit(extractor: _Extractor, figures: Sequence[Figure], answers: Answers, notes: list[str]) -> None:
    """Asks where there are signs of a unit that was not understood."""
    target, titles = extractor.target, extractor.grid.titles
    if answers.unit or answers.scale or answers.per:
        return
    strange: list[str] = []
    for position, unit in extractor.units.items():
        title, product = titles[position], extractor.labels[position].product
        is_complete = unit.measure and unit.scale and unit.per
        if is_complete or unit.measure == PACKS or answer_for(product, answers.map):
            continue
        if text := unknown_unit(title, target):
            raise ask_for_unit(f"The header '{title}' says '{text}', which TireSC does not know.", unit, target)
        if not product:
            strange += unknown_words(title, target)

    values = [abs(figure.value) for figure in figures if figure.value]
    has_no_unit = all(figure.unit in (Unit(), Unit("tires")) and not figure.pack for figure in figures)
    are_fractions = 2 * sum(value % 1 > 0 for value in values) >= len(values) > 0
    if target.unit == "tires" and has_no_unit and are_fractions and max(values) < _FEW_TIRES:
        raise ask_for_unit("The numbers are small and have decimals, while tires come whole.", Unit(), target)
    if strange:
        words = listing(map(repr, dict.fromkeys(strange)))
        notes.append(f"Not understood in the header: {words}. If that names a unit, check the one below.")


def figures_of(
    grid: Grid, lines: Sequence[Line], columns: Columns, target: Target, answers: Answers, notes: list[str]
) -> list[Figure]:
    extractor = _Extractor(grid, lines, columns, target, answers)
    figures: list[Figure] = []
    problems = []
    skipped: dict[str, list[str]] = {}
    for line in lines:
        reason = extractor.why_not_counted(line)
        try:
            found = [] if reason else extractor.figures(line)
        except ValueError as error:
            problems.append(Problem(str(error), "the list", line.number))
            continue
        figures += found
        if not found:
            skipped.setdefault(reason or "without a quantity", []).append(str(line.number))
    if len(problems) > _MOST_ERRORS:
        problems[_MOST_ERRORS:] = [Problem(f"{len(problems) - _MOST_ERRORS:,} more rows cannot be read", "the list")]
    if problems:
        raise CaseError(problems)
    _check_unit(extractor, figures, answers, notes)
    for reason, rows in skipped.items():
        notes.append(f"Left out as {reason}: {count(len(rows), 'row')} ({listing(rows)}).")
    if unknown := dict.fromkeys(map(str, extractor.unknown_rows)):
        notes.append(
            f"A quantity is not known, so the total may be too low: {count(len(unknown), 'row')} ({listing(unknown)})."
        )
    return figures
