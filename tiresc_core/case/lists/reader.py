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
from pathlib import Path

from ...errors import CaseError
from ..checks.limits import check_size
from .answered import locations_meant, scenarios_meant
from .layout.survey import Survey, check_columns, columns_in_words, survey
from .layout.totals import without_totals
from .products import Products, match_products
from .quantities import conversion
from .quantities.figures import Figure, figures_of
from .quantities.netting import netted, total_in_words
from .quantities.timing import Timing, timing_of
from .quantities.units import Unit
from .records import Answers, Entry, Reading, Source, Target, Upload

log = logging.getLogger(__name__)


def upload_at(file: str | os.PathLike[str]) -> Upload:
    path = Path(file)
    try:
        check_size(path.name, path.stat().st_size)
        return Upload(path.name, path.read_bytes())
    except OSError as error:
        raise CaseError(f"{file} cannot be read: {error.strerror}") from None


def _products(figures: Sequence[Figure], target: Target, answers: Answers, notes: list[str]) -> Products:
    rows_by_name = defaultdict(list)
    for figure in figures:
        rows_by_name[figure.label.product].append(figure.row)
    return match_products(rows_by_name, target, answers, notes)


def _entries(
    figures: Sequence[Figure], timing: Timing, target: Target, answers: Answers, notes: list[str]
) -> tuple[list[Entry], Products]:
    """Each figure in the case's names and per period, but for those that the planner left out."""
    units = {unit: conversion.settled_unit(unit, target, answers) for unit in {figure.unit for figure in figures}}
    scenarios = scenarios_meant(figures, target, answers)
    packs = conversion.pack_sizes(figures, target, answers)
    products = _products(figures, target, answers, notes)
    locations = locations_meant(figures, answers, notes)

    entries = []
    factors: dict[tuple[Unit, str, float | None], float] = {}
    for figure in figures:
        label, unit = figure.label, units[figure.unit]
        is_wanted = label.product in products.meant and label.scenario in scenarios and figure.location in locations
        if not is_wanted or not packs[figure.pack]:
            continue
        product, months = products.meant[label.product], timing.months_for(figure, unit.per)
        if (unit, product, months) not in factors:
            size = conversion.in_target_unit(unit, product, target)
            factors[unit, product, months] = size * conversion.times_in_a_period(months, target, answers)
        quantity = figure.value * packs[figure.pack] * factors[unit, product, months]
        period, scenario = timing.period_of(figure), scenarios[label.scenario]
        entries.append(Entry(locations[figure.location], product, quantity, figure.row, period, scenario))
    in_words = dict.fromkeys(conversion.unit_in_words(*kind, target, answers) for kind in factors)
    notes.append(f"Unit: {'; '.join(in_words)}.")
    return entries, products


def read_survey(found: Survey, answers: Answers) -> Reading:
    check_columns(found)
    target = found.target
    notes = [columns_in_words(found), *found.notes]
    lines = without_totals(found.grid, found.columns, target, answers, notes)
    figures = figures_of(found.grid, lines, found.columns, target, answers, notes)
    timing = timing_of(figures, found, answers, notes)
    entries, products = _entries(list(filter(timing.counts, figures)), timing, target, answers, notes)
    if not entries:
        raise CaseError(f"the list has no row with a town and its {target.unit}")
    sums = netted(entries, target, notes)
    notes.append(total_in_words(sums, target, conversion.period_word(target, answers)))
    log.info("Read a list of %d rows. %s", len(lines), notes[-1])
    return Reading(sums, tuple(notes), tuple(products.added))


def read_list(source: Source, target: Target, answers: Answers | None = None) -> Reading:
    """Raises `OpenQuestions` where the list reads several ways, and any other `CaseError` where it cannot be read."""
    answers = answers or Answers()
    return read_survey(survey(source, target, answers), answers)
