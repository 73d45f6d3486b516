"""Which of a list's columns of numbers are its quantities: one, or one for each tire, year, month or scenario."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ....words import listing
from ...files.numbers import without_currency
from ...files.shapes.totals import has_total_word
from ...towns.recognition import is_postcode
from .. import vocabulary
from ..products import named_in, names_a_product
from ..quantities.amounts import amount_in
from ..quantities.dates import Calendar, When
from ..quantities.units import names_money, unit_in_header
from ..records import LEAVE_OUT, Option, Question, Role, Target
from .grid import Grid
from .outline import is_sum

# How plainly a header says that its column is the quantity.
_OTHER_FLOW, _UNKNOWN, _OTHER_UNIT, _SALES, _COUNT, _THIS_FLOW = range(6)


class Label(NamedTuple):
    """What a header says that its quantities are for."""

    product: str = ""
    when: When | None = None
    period: str = ""
    scenario: str = ""

    @property
    def has_time(self) -> bool:
        return bool(self.when or self.period)


class Choice(NamedTuple):
    labels: dict[int, Label]  # of the quantity columns, by position
    question: Question | None = None


def label_of(title: str, target: Target) -> Label:
    dated = Calendar(target.country).find(title)
    period = named_in(title, target.periods) or ""
    if dated and dated.when.months < 12 and len(period) == 4:
        period = ""  # Jan 2027 is not the period 2027
    if len(period) < 3 and re.sub(r"(?i)period|year|\W", "", title) != period:
        period = ""  # nor is "Shop 1" the period 1
    product = title if names_a_product(title, target) else ""
    return Label(product, dated.when if dated else None, period, named_in(title, target.scenarios) or "")


def names_a_quantity(title: str) -> bool:
    return any(words.occur_in(title) for words in (vocabulary.QUANTITY, vocabulary.PIECES, vocabulary.TIRES))


def _is_other_figure(grid: Grid, position: int, target: Target) -> bool:
    """Money, a share, a population or an id. "Number of tires" and "Sales No." have an id's word, and are none."""
    title = grid.titles[position]
    texts = [cell for cell in grid.sample(position) if isinstance(cell, str)]
    if names_money(title) or any(without_currency(text)[1] or "%" in text for text in texts[:5]):
        return True
    if vocabulary.OTHER_NUMBER.occur_in(title) or vocabulary.REGION.make_up(title):
        return True
    is_id = vocabulary.IDENTIFIER.occur_in(title) or vocabulary.CUSTOMER.make_up(title)
    if is_id and re.fullmatch(r"(?i)(number|no\.?|#)( of)?", title):
        return _counts_the_rows(grid, position)
    if is_id:
        says_how_many = re.search(r"(?i)\b(number|no\.?|#|n[uú]mero|n[º°]) ?(of|de|di)\b", title)
        is_of_tires = names_a_quantity(title) or names_a_product(title, target) or vocabulary.SALES.occur_in(title)
        return not (vocabulary.QUANTITY.occur_in(title) or (says_how_many and is_of_tires) or _sold(title))
    return _rank(title, target) == _UNKNOWN and _counts_the_rows(grid, position)


def _sold(title: str) -> bool:
    return bool(re.fullmatch(r"(?i)(number|no\.?|#) ?(sold|shipped|collected|t[iy]res)", title))


def _counts_the_rows(grid: Grid, position: int) -> bool:
    numbers = [line.text(position).rstrip(".") for line in grid.lines[:20] if line.text(position)]
    is_enough = len(numbers) > 2 or position == 0
    return is_enough and numbers == [str(number) for number in range(1, len(numbers) + 1)]


def _rank(title: str, target: Target) -> int:
    is_used = vocabulary.USED.occur_in(title)
    is_sales = vocabulary.SALES.occur_in(title)
    if target.table == "used_tires" and is_used:
        return _THIS_FLOW
    if target.table == "tire_demand" and (is_used or vocabulary.CREDIT.occur_in(title)):
        return _OTHER_FLOW
    measure = unit_in_header(title).measure
    is_mass = measure not in (None, "tires") or vocabulary.WEIGHT.occur_in(title)
    if is_mass:
        return _COUNT if target.unit == "tonnes" else _OTHER_UNIT
    if names_a_quantity(title):
        return _COUNT
    return _SALES if is_sales else _UNKNOWN


def _is_sum_of_others(grid: Grid, position: int, others: Sequence[int]) -> bool:
    def value(cells: Sequence[object], at: int) -> float:
        amount = amount_in(cells[at])
        return amount.value(None) if amount else 0.0

    rows = [line.cells for line in grid.lines[:50] if value(line.cells, position)]
    if len(others) < 2 or len(rows) < (1 if has_total_word(grid.titles[position]) else 2):
        return False
    return all(is_sum(value(cells, position), sum(value(cells, at) for at in others)) for cells in rows)


def _looks_like_codes(grid: Grid, position: int, target: Target) -> bool:
    """Postcodes and customer numbers have one length, and unlike planned volumes they are seldom round."""
    texts = [line.text(position) for line in grid.lines[:50] if line.text(position)]
    if not all(text.isdigit() for text in texts) or len({len(text) for text in texts}) > 1:
        return False
    are_round = 2 * sum(text.endswith("00") for text in texts) > len(texts)
    has_code_length = len(texts[0]) >= 5 or all(is_postcode(text, target.country) for text in texts)
    return has_code_length and len(texts[0]) > 3 and not are_round


def _which(grid: Grid, positions: Sequence[int], target: Target) -> Choice:
    names = tuple(grid.name(position) for position in positions)
    options = [Option(name, "column", Role.QUANTITY, (name,)) for name in names]
    if len(names) > 1:
        options.append(Option("Add them up", "column", Role.QUANTITY, names))
    text = f"Which column holds the {target.unit}: {listing(map(repr, names), most=12, last='or')}?"
    return Choice({}, Question(text, tuple(options)))


def _only_one(grid: Grid, position: int, target: Target) -> Choice:
    title, name = grid.titles[position], grid.name(position)
    label = label_of(title, target)
    if label == Label() and _rank(title, target) == _UNKNOWN and _looks_like_codes(grid, position, target):
        text = f"The numbers in '{name}' look like postcodes or ids. Are they {target.unit}?"
        options = (
            Option(f"Yes, they are {target.unit}", "column", Role.QUANTITY, (name,)),
            Option("No", "column", LEAVE_OUT, (name,)),
        )
        return Choice({}, Question(text, options))
    return Choice({position: label})


def _wide(grid: Grid, labels: dict[int, Label], target: Target) -> Choice:
    """Columns for several tires, times or scenarios. A year beside its own months is their sum."""
    ranks = {position: _rank(grid.titles[position], target) for position in labels}
    if max(ranks.values()) > _OTHER_FLOW:
        labels = {position: label for position, label in labels.items() if ranks[position] > _OTHER_FLOW}
    if any(label.product for label in labels.values()):  # beside Car 2025 and Truck 2025, Total 2025 is their sum
        labels = {position: label for position, label in labels.items() if not has_total_word(grid.titles[position])}
    full = {
        position: label for position, label in labels.items() if not vocabulary.TO_DATE.occur_in(grid.titles[position])
    }
    times = [label.when for label in full.values() if label.when]
    rivals: dict[Label, list[int]] = {}
    for position, label in (full or labels).items():
        if not (label.when and sum(map(label.when.contains, times)) > 1):
            rivals.setdefault(label._replace(product=_without_unit(label.product)), []).append(position)
    chosen = {}
    for positions in rivals.values():
        best = [position for position in positions if ranks[position] == max(ranks[at] for at in positions)]
        if len(best) > 1:
            return _which(grid, best, target)
        chosen[best[0]] = labels[best[0]]
    return Choice(dict(sorted(chosen.items())))


def _without_unit(title: str) -> str:
    """So that "Car (pcs)" and "Car (t)" are rivals, and are not added up."""
    text = re.sub(r"[(\[].*|\b(t|kg|tonnes?|tons?|lbs?)\b", "", vocabulary.simplified(title))
    for words in (vocabulary.PIECES, vocabulary.QUANTITY, vocabulary.WEIGHT, vocabulary.TIRES):
        text = words.removed_from(text)
    return " ".join(re.findall(r"\w+", text))


def choose_quantities(grid: Grid, numeric: Sequence[int], target: Target) -> Choice:
    """Among the columns of numbers that have no other role."""
    candidates = [position for position in numeric if not _is_other_figure(grid, position, target)]
    if not candidates:
        return Choice({})
    labels = {position: label_of(grid.titles[position], target) for position in candidates}
    for position in dict.fromkeys((candidates[-1], candidates[0])):
        others = [other for other in candidates if other != position]
        if not labels[position].product and _is_sum_of_others(grid, position, others):
            if any(labels[other] != Label() for other in others):
                candidates = others
            elif has_total_word(grid.titles[position]):
                return Choice({position: labels[position]})
            break

    labelled = {position: labels[position] for position in candidates if labels[position] != Label()}
    plain = [position for position in candidates if position not in labelled]
    ranks = {position: _rank(grid.titles[position], target) for position in candidates}
    by_product = any(label.product for label in labelled.values())
    if by_product and (len(labelled) > 1 or all(ranks[position] <= _UNKNOWN for position in plain)):
        for position in plain:  # beside Car and Truck, Retreads is one more product
            title = grid.titles[position]
            is_sibling = ranks[position] in (_UNKNOWN, *(ranks[other] for other in labelled))
            if title and is_sibling and not has_total_word(title):
                labelled[position] = Label(title)
        return _wide(grid, labelled, target)
    if len(labelled) > 1:
        return _wide(grid, labelled, target)

    for position in labelled:
        if ranks[position] == _UNKNOWN:
            ranks[position] = _COUNT if by_product else _SALES
    best = [position for position in candidates if ranks[position] == max(ranks.values())]
    return _only_one(grid, best[0], target) if len(best) == 1 else _which(grid, best, target)
