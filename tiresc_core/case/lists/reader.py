"""Reading a list of towns and quantities right, or asking.

In: a file or pasted text, what it is read for (`Target`), and what the planner has settled (`Answers`).
Out: the net quantity of each product in each town per period, and sentences that say how the list was read.

`survey` finds the header and what each column holds. `read_survey` then leaves out totals, picks the year of a history,
converts units and adds the rows up. Wherever two readings are likely, a step raises `OpenQuestions`; the caller adds
the answer to `Answers` and reads again, so the reader keeps no state.
"""

import logging
import os
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ...errors import CaseError
from ...words import count, listing
from ..checks.limits import check_size
from ..edits.by_mass import tidy
from ..files.cells import Sheet, text_of
from ..files.encodings import decode_one
from ..files.workbooks import chosen_sheet, open_workbook
from ..spelling import match, suggestion
from ..towns.countries import country_named
from . import vocabulary
from .layout.columns import POINT, Columns, find_columns
from .layout.grid import Grid, find_grid
from .layout.outline import laid_flat
from .layout.text import sheet_of_text
from .layout.totals import without_totals
from .products import Products, answer_for, match_products
from .quantities import conversion
from .quantities.dates import Calendar
from .quantities.figures import Figure, figures_of
from .quantities.history import ALL_ROWS, Window, ask_for_length, window_of
from .records import (
    LEAVE_OUT,
    Answers,
    ColumnMatch,
    Entry,
    Location,
    OpenQuestions,
    Option,
    Question,
    Reading,
    Role,
    Target,
    Upload,
    ask,
)

log = logging.getLogger(__name__)

Source = str | Upload | Sheet
EVERY_SCENARIO = "all"
_ROLE_LABELS: dict[str, str] = {
    Role.COORDINATES: "Latitude, longitude",
    Role.CREDITED: "Quantity to subtract",
    Role.DATE: "Date, year or period",
    Role.DOCUMENT: "Invoice or credit note",
    Role.IGNORED: "(leave out)",
}


@dataclass(frozen=True)
class Survey:
    """How a list is laid out."""

    sheet: Sheet
    grid: Grid
    columns: Columns
    target: Target
    notes: tuple[str, ...]


def upload_at(file: str | os.PathLike[str]) -> Upload:
    path = Path(file)
    try:
        check_size(path.name, path.stat().st_size)
        return Upload(path.name, path.read_bytes())
    except OSError as error:
        raise CaseError(f"{file} cannot be read: {error.strerror}") from None


def _sheet_of(source: Source, target: Target, answers: Answers, notes: list[str]) -> Sheet:
    if isinstance(source, Sheet):
        return source
    if isinstance(source, str):
        return sheet_of_text(source, target, answers)
    check_size(source.name, len(source.data))
    sheets = open_workbook(source.data, source.name)
    if not sheets:
        text, warnings = decode_one(source.name, source.data)
        sheet = sheet_of_text(text, target, answers)
        sheet.warnings.extend(warnings)
        return sheet
    candidates = chosen_sheet(sheets, answers.sheet, target.table)
    if len(candidates) > 1:
        raise ask("Which sheet holds the list?", *(Option(title, "sheet", title) for title in candidates))
    if len(sheets) > 1:
        notes.append(f"Only the sheet '{candidates[0]}' was read.")
    return sheets[candidates[0]]()


def survey(source: Source, target: Target, answers: Answers) -> Survey:
    country = country_named(target.country) if target.country else None
    target = replace(target, country=country.code if country else None)
    if answers.tire and not match(answers.tire, target.products):
        mend = suggestion(answers.tire, target.products, f"give {listing(target.products, last='or')}")
        raise CaseError(f"the case has no {target.product_noun} '{answers.tire}'; {mend}")
    notes: list[str] = []
    sheet = _sheet_of(source, target, answers, notes)
    notes += [f"Check the names: {warning.message}." for warning in sheet.warnings]
    grid = laid_flat(find_grid(sheet, target), target, answers, notes)
    if hidden := [str(line.number) for line in grid.lines if line.number - 1 in sheet.hidden_rows]:
        notes.append(f"Hidden, but read like the others: {count(len(hidden), 'row')} ({listing(hidden)}).")
    return Survey(sheet, grid, find_columns(grid, target, answers), target, tuple(notes))


def column_matches(found: Survey) -> list[ColumnMatch]:
    grid = found.grid
    labels = {role.value: role.capitalize() for role in Role} | _ROLE_LABELS
    labels[Role.PRODUCT] = found.target.product_noun.capitalize()
    matches = []
    for position in range(len(grid.titles)):
        if cells := grid.sample(position):
            role = found.columns.roles.get(position, Role.IGNORED)
            matches.append(ColumnMatch.of(grid.name(position), map(text_of, cells), role.value, labels))
    return matches


def _check_columns(found: Survey) -> None:
    grid, columns, target = found.grid, found.columns, found.target
    roles = set(columns.roles.values())
    lacks = []
    if not roles & {Role.TOWN, Role.LATITUDE, Role.COORDINATES} and not columns.questions:
        if Role.POSTCODE in roles:
            raise CaseError("the list has postcodes, but no towns; add each town's name, or its latitude and longitude")
        lacks.append("no column of towns; add their names, or their latitude and longitude")
    if Role.QUANTITY not in roles and not columns.questions:
        unused = [position for position in range(len(grid.titles)) if position not in columns.roles]
        others = [grid.name(position) for position in unused if grid.holds_numbers(position)]
        if others and not lacks:
            text = f"No column seems to hold {target.unit}. Is it {listing(map(repr, others), last='or')}?"
            raise ask(text, *(Option(name, "column", Role.QUANTITY, (name,)) for name in others))
        lacks.append(f"no column of quantities; give each town its {target.unit} per year")
    if lacks:
        raise CaseError(f"the list has {', and '.join(lacks)}")
    if columns.questions:
        raise OpenQuestions(columns.questions)


def _columns_in_words(found: Survey) -> str:
    grid, roles = found.grid, found.columns.roles
    parts = []
    for role in Role:
        names = [f"'{grid.name(position)}'" for position in found.columns.positions(role)]
        if names and role is not Role.IGNORED:
            parts.append(f"{role} from {listing(names, most=13)}")
    sentence = f"Columns: {'; '.join(parts)}."
    unused = [at for at in range(len(grid.titles)) if roles.get(at, Role.IGNORED) is Role.IGNORED and grid.sample(at)]
    if unused:
        sentence += f" Not used: {listing((repr(grid.name(position)) for position in unused), most=12)}."
    return sentence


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


def _months(figure: Figure, per: str | None, window: Window | None) -> float | None:
    """For how long the figures of a town stand together. Dated months add up whatever their header says."""
    when = figure.label.when
    if per and (window is None or window.months is None or (when and when.months == 12)):
        is_shorter_than_its_row = not when or not window or not window.periods.get(when) or when.months == 12
        return conversion.months_of(per) if is_shorter_than_its_row else None
    return window.months if window else None


def _scenarios(figures: Sequence[Figure], target: Target, answers: Answers) -> dict[str, str | None]:
    """By the list's name; None stands for all. Rows of Actual and of Budget must not be added up unasked."""
    rows = {figure.label.scenario: figure.row for figure in reversed(figures)}
    meant: dict[str, str | None] = {}
    questions = []
    for text, row in rows.items():
        answer = answer_for(text, answers.map) if text else EVERY_SCENARIO
        scenario = match(answer or text, target.scenarios)
        if scenario or answer == EVERY_SCENARIO or (len(rows) == 1 and not answer):
            meant[text] = scenario
        elif answer != LEAVE_OUT:
            options = [Option("Count them", "map", EVERY_SCENARIO, (text,))]
            options += [Option(f"They are for {name}", "map", name, (text,)) for name in target.scenarios]
            options.append(Option("Leave them out", "map", LEAVE_OUT, (text,)))
            questions.append(Question(f"Do the rows marked '{text}' count?", tuple(options), row))
    if questions:
        raise OpenQuestions(reversed(questions))
    return meant


def answered_location(location: Location, answers: Answers) -> Location | None:
    """As the planner has corrected it. None if they left it out."""
    answer = answer_for(location.label, answers.town) if answers.town else None
    if answer is None:
        return location
    if point := POINT.fullmatch(answer.strip()):
        return location._replace(latitude=float(point[1]), longitude=float(point[2]))
    return None if answer == LEAVE_OUT else Location(answer)


def _locations(figures: Sequence[Figure], answers: Answers, notes: list[str]) -> dict[Location, Location]:
    meant, left_out = {}, []
    for location in dict.fromkeys(figure.location for figure in figures):
        if answered := answered_location(location, answers):
            meant[location] = answered
        else:
            left_out.append(f"'{location.label}'")
    if left_out:
        notes.append(f"Left out, as you chose: {listing(dict.fromkeys(left_out))}.")
    return meant


def _products(figures: Sequence[Figure], target: Target, answers: Answers, notes: list[str]) -> Products:
    rows_by_name = defaultdict(list)
    for figure in figures:
        rows_by_name[figure.label.product].append(figure.row)
    return match_products(rows_by_name, target, answers, notes)


def _netted(entries: Sequence[Entry], target: Target, notes: list[str]) -> tuple[Entry, ...]:
    """One entry for each town, product, period and scenario."""
    sums: dict[Entry, Entry] = {}
    for entry in entries:
        key = entry._replace(quantity=0.0, row=0)
        first = sums.get(key)
        sums[key] = first._replace(quantity=first.quantity + entry.quantity) if first else entry
    if credits := [entry.quantity for entry in entries if entry.quantity < 0]:
        notes.append(f"Netted: {count(len(credits), 'credit note')}, of {-sum(credits):,.0f} {target.unit}.")
    by_town: dict[Entry, float] = defaultdict(float)
    for key, entry in sums.items():  # a town's customers have postcodes and coordinates of their own
        by_town[key._replace(location=Location(key.location.label))] += entry.quantity
    below_zero = {key for key, quantity in by_town.items() if quantity < -1e-9}
    if below_zero:
        towns = listing(sorted({key.location.town for key in below_zero}))
        notes.append(f"Taken as 0, since more was credited than sold: {towns}.")
    netted = []
    for key, entry in sums.items():
        town_key = key._replace(location=Location(key.location.label))
        quantity = 0.0 if town_key in below_zero else tidy(entry.quantity)
        netted.append(entry._replace(quantity=quantity))
    return tuple(netted)


def _total_in_words(entries: Sequence[Entry], target: Target, period_word: str) -> str:
    """Of the first period and scenario, where the list has several."""
    first = entries[0]
    by_product: dict[str, float] = defaultdict(float)
    for entry in entries:
        if entry.period in (first.period, None) and entry.scenario in (first.scenario, None):
            by_product[entry.product] += entry.quantity
    sentence = f"Total: {sum(by_product.values()):,.0f} {target.unit} "
    sentence += f"in {first.period}" if first.period else f"a {period_word}"
    if first.scenario:
        sentence += f", in the scenario {first.scenario}"
    if any(by_product):
        parts = (f"{total:,.0f} {product or 'other'}" for product, total in by_product.items())
        sentence += f" ({listing(parts)})"
    return f"{sentence}."


def read_survey(found: Survey, answers: Answers) -> Reading:
    _check_columns(found)
    target = found.target
    notes = [_columns_in_words(found), *found.notes]
    lines = without_totals(found.grid, found.columns, target, answers, notes)
    figures = figures_of(found.grid, lines, found.columns, target, answers, notes)

    window = _window(figures, found, answers)
    if window:
        counts_undated = answers.year == ALL_ROWS or any(window.periods.values())
        figures = [
            each for each in figures if each.label.when in window.periods or (counts_undated and not each.label.when)
        ]
        if window.sentence:
            notes.append(window.sentence)
    units = {unit: conversion.settled_unit(unit, target, answers) for unit in {figure.unit for figure in figures}}
    says_per = any(unit.per for unit in units.values())
    titled_months = None if says_per or (window and window.months) else _months_in_titles(found, answers)
    scenarios = _scenarios(figures, target, answers)
    packs = conversion.pack_sizes(figures, target, answers)
    products = _products(figures, target, answers, notes)
    locations = _locations(figures, answers, notes)

    entries = []
    factors: dict[tuple[object, ...], float] = {}
    unit_words: dict[str, None] = {}
    for figure in figures:
        label, unit = figure.label, units[figure.unit]
        is_left_out = label.product not in products.meant or label.scenario not in scenarios or not packs[figure.pack]
        if is_left_out or figure.location not in locations:
            continue
        product = products.meant[label.product]
        period = window.periods.get(label.when) if window and label.when else label.period or None
        months = _months(figure, unit.per, window) or (None if period else titled_months)
        if (unit, product, months) not in factors:
            size = conversion.in_target_unit(unit, product, target)
            factors[unit, product, months] = size * conversion.times_in_a_period(months, target, answers)
            unit_words[conversion.unit_in_words(unit, product, months, target, answers)] = None
        quantity = figure.value * packs[figure.pack] * factors[unit, product, months]
        entries.append(
            Entry(locations[figure.location], product, quantity, figure.row, period, scenarios[label.scenario])
        )
    if not entries:
        raise CaseError(f"the list has no row with a town and its {target.unit}")

    notes.append(f"Unit: {'; '.join(unit_words)}.")
    netted = _netted(entries, target, notes)
    notes.append(_total_in_words(netted, target, conversion.period_word(target, answers)))
    log.info("Read a list of %d rows: %s", len(lines), notes[-1])
    return Reading(netted, tuple(notes), tuple(products.added))


def read_list(source: Source, target: Target, answers: Answers | None = None) -> Reading:
    """Raises `OpenQuestions` where the list reads several ways, and any other `CaseError` where it cannot be read."""
    answers = answers or Answers()
    return read_survey(survey(source, target, answers), answers)
