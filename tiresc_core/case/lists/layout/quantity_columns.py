"""Which of a list's columns of numbers are its quantities: one, or one for each tire, year, month or scenario."""

import re
from collections.abc import Callable, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

from ....words import listing
from ...files.cells import text_of
from ...files.numbers import without_currency
from ...files.shapes.totals import has_total_word
from ...towns.recognition import is_postcode
from .. import vocabulary
from ..products import named_in, names_a_product
from ..quantities.amounts import amount_in
from ..quantities.dates import Calendar, When
from ..quantities.units import Unit, names_money, unit_in_captions, unit_in_header
from ..records import LEAVE_OUT, Option, Question, Role, Target
from .grid import Grid
from .outline import is_sum

_NUMBER_ALONE = re.compile(r"number|no\.?|#", re.IGNORECASE)
_NUMBER_OF = re.compile(r"(\bnumber|\bno\.?|#|\bn[uú]mero|\bn[º°]) ?(of|de|di|sold|shipped|collected|t[iy]res)\b", re.I)


class _Rank(IntEnum):
    """How plainly a header says that its column is the quantity."""

    OTHER_FLOW = 0  # used tires or credit notes, where sales are wanted
    UNKNOWN = 1
    OTHER_UNIT = 2  # a mass, where tires are wanted
    SALES = 3  # which may be money
    COUNT = 4
    THIS_FLOW = 5  # used tires, where those are wanted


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


def _time_in(title: str, calendar: Calendar) -> When | None:
    """All of a range such as "Jan-Jun 2025", and not only its start."""
    dated = calendar.find(title)
    if dated is None:
        return None
    return dated.when._replace(months=max(dated.when.months, calendar.months_covered(title) or 0))


def label_of(title: str, target: Target) -> Label:
    when = _time_in(title, Calendar(target.country))
    period = named_in(title, target.periods) or ""
    if when and when.months < 12 and len(period) == 4:
        period = ""  # Jan 2027 is not the period 2027
    if len(period) < 3 and re.sub(r"(?i)period|year|\W", "", title) != period:
        period = ""  # nor is "Shop 1" the period 1
    product = title if names_a_product(title, target) else ""
    return Label(product, when, period, named_in(title, target.scenarios) or "")


def names_a_quantity(title: str) -> bool:
    return any(words.occur_in(title) for words in (vocabulary.QUANTITY, vocabulary.PIECES, vocabulary.TIRES))


def _is_other_figure(grid: Grid, position: int, target: Target) -> bool:
    """Money, a share, a population or an id."""
    title = grid.titles[position]
    texts = [cell for cell in grid.sample(position) if isinstance(cell, str)]
    if names_money(title) or any(without_currency(text)[1] or "%" in text for text in texts[:5]):
        return True
    if vocabulary.OTHER_NUMBER.occur_in(title) or vocabulary.REGION.make_up(title):
        return True
    if vocabulary.OTHER_DATE.make_up(title):  # the year in which a store opened
        return True
    has_id_word = vocabulary.IDENTIFIER.occur_in(title) or vocabulary.CUSTOMER.make_up(title)
    if has_id_word and not _NUMBER_ALONE.fullmatch(title):  # "Customer number", but not "Number of tires"
        is_of_tires = names_a_quantity(title) or names_a_product(title, target) or vocabulary.SALES.occur_in(title)
        is_a_count = vocabulary.QUANTITY.occur_in(title) or (is_of_tires and _NUMBER_OF.search(title))
        return not is_a_count
    return _rank(title, target) == _Rank.UNKNOWN and _counts_the_rows(grid, position)


def _counts_the_rows(grid: Grid, position: int) -> bool:
    numbers = [line.text(position).rstrip(".") for line in grid.lines[:20] if line.text(position)]
    is_enough = len(numbers) > 2 or position == 0
    return is_enough and numbers == [str(number) for number in range(1, len(numbers) + 1)]


def _rank(title: str, target: Target) -> _Rank:
    is_used = vocabulary.USED.occur_in(title)
    is_sales = vocabulary.SALES.occur_in(title)
    if target.table == "used_tires" and is_used:
        return _Rank.THIS_FLOW
    if target.table == "tire_demand" and (is_used or vocabulary.CREDIT.occur_in(title)):
        return _Rank.OTHER_FLOW
    measure = unit_in_header(title).measure
    is_mass = measure not in (None, "tires") or vocabulary.WEIGHT.occur_in(title)
    if is_mass:
        return _Rank.COUNT if target.unit == "tonnes" else _Rank.OTHER_UNIT
    if names_a_quantity(title):
        return _Rank.COUNT
    return _Rank.SALES if is_sales else _Rank.UNKNOWN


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


def _looks_like_money(grid: Grid, position: int) -> bool:
    """Tires come whole, and money has cents."""
    texts = [text_of(cell) for cell in grid.sample(position)]
    with_cents = sum(bool(re.search(r"\d[.,]\d\d$", text)) and not text.endswith("00") for text in texts)
    unit = unit_in_header(grid.titles[position]).filled_from(unit_in_captions(grid.captions))
    return 2 * with_cents > len(texts) and unit == Unit()


def _only_one(grid: Grid, position: int, target: Target) -> Choice:
    """Even the only column of numbers may be none of quantities, unless its header says so."""
    title, name = grid.titles[position], grid.name(position)
    label, rank = label_of(title, target), _rank(title, target)
    if label == Label() and rank == _Rank.UNKNOWN and _looks_like_codes(grid, position, target):
        likeness = "postcodes, years or ids"
    elif rank in (_Rank.UNKNOWN, _Rank.SALES) and target.unit == "tires" and _looks_like_money(grid, position):
        likeness = "money"
    else:
        return Choice({position: label})
    options = (
        Option(f"Yes, they are {target.unit}", "column", Role.QUANTITY, (name,)),
        Option("No", "column", LEAVE_OUT, (name,)),
    )
    return Choice({}, Question(f"The numbers in '{name}' look like {likeness}. Are they {target.unit}?", options))


def _unless_all(positions: Sequence[int], is_unwanted: Callable[[int], object]) -> list[int]:
    """Without the unwanted ones, unless that leaves none."""
    return [position for position in positions if not is_unwanted(position)] or list(positions)


def _wide(grid: Grid, labels: dict[int, Label], target: Target) -> Choice:
    """Columns for several tires, times or scenarios. Of those for the same, the plainest header wins."""
    titles = grid.titles
    ranks = {position: _rank(titles[position], target) for position in labels}
    positions = _unless_all(sorted(labels), lambda position: ranks[position] == _Rank.OTHER_FLOW)
    positions = _unless_all(positions, lambda position: vocabulary.TO_DATE.occur_in(titles[position]))
    if any(label.product for label in labels.values()):  # beside Car 2025 and Truck 2025, Total 2025 is their sum
        positions = _unless_all(positions, lambda position: has_total_word(titles[position]))
    times = [when for position in positions if (when := labels[position].when)]

    rivals: dict[Label, list[int]] = {}
    for position in positions:
        label = labels[position]
        is_sum_of_its_months = label.when and sum(map(label.when.contains, times)) > 1
        if not is_sum_of_its_months:
            rivals.setdefault(label._replace(product=_without_unit(label.product)), []).append(position)
    chosen = []
    for alike in rivals.values():
        best = _best(alike, ranks)
        if len(best) > 1:
            return _which(grid, best, target)
        chosen += best
    return Choice({position: labels[position] for position in sorted(chosen)})


def _best(positions: Sequence[int], ranks: Mapping[int, _Rank]) -> list[int]:
    highest = max(ranks[position] for position in positions)
    return [position for position in positions if ranks[position] == highest]


def _without_unit(title: str) -> str:
    """So that "Car (pcs)" and "Car (t)" are rivals, and are not added up."""
    text = re.sub(r"[(\[].*|\b(t|kg|tonnes?|tons?|lbs?)\b", "", vocabulary.simplified(title))
    for words in (vocabulary.PIECES, vocabulary.QUANTITY, vocabulary.WEIGHT, vocabulary.TIRES):
        text = words.removed_from(text)
    return " ".join(re.findall(r"\w+", text))


def _without_parts_or_sum(grid: Grid, candidates: list[int], labels: Mapping[int, Label]) -> list[int]:
    """A first or last column may add up the others. Parts that name a tire or a time count, and else their total."""
    for position in (candidates[-1], candidates[0]):
        parts = [other for other in candidates if other != position]
        if labels[position].product or not _is_sum_of_others(grid, position, parts):
            continue
        when, times = labels[position].when, [labels[part].when for part in parts]
        is_apart = when and any(time and time.year and time != when and not when.contains(time) for time in times)
        if is_apart and not has_total_word(grid.titles[position]):
            continue  # 2024 is 2022 plus 2023 only by chance
        if any(labels[part] != Label() for part in parts):
            return parts
        if has_total_word(grid.titles[position]):
            return [position]
    return candidates


def _without_other_wastes(grid: Grid, candidates: list[int], target: Target) -> list[int]:
    """A table of wastes weighs tires beside paper, glass and the total of them all."""
    in_captions = unit_in_captions(grid.captions)

    def is_weighed(position: int) -> bool:
        return unit_in_header(grid.titles[position]).filled_from(in_captions).measure not in (None, "tires")

    tires = [position for position in candidates if vocabulary.TIRES.occur_in(grid.titles[position])]
    are_sold = any(vocabulary.SALES.occur_in(grid.titles[position]) for position in tires)
    are_by_kind = any(names_a_product(grid.titles[position], target) for position in candidates)
    if target.table != "used_tires" or not tires or are_sold or are_by_kind:
        return candidates
    if not (in_captions.measure or any(map(is_weighed, tires))):
        return candidates
    return tires


def _title_in_money(grid: Grid, positions: Sequence[int], target: Target) -> str | None:
    """A title such as "Sales in thousands of dollars", if no other column can be what it speaks of."""
    if any(map(names_money, grid.titles)) or unit_in_captions(grid.captions).measure:
        return None
    if any(_rank(grid.titles[position], target) not in (_Rank.UNKNOWN, _Rank.SALES) for position in positions):
        return None
    return next(filter(names_money, grid.captions), None)


def choose_quantities(grid: Grid, numeric: Sequence[int], target: Target) -> Choice:
    """Among the columns of numbers that have no other role."""
    choice = _choose(grid, numeric, target)
    if choice.labels and (title := _title_in_money(grid, list(choice.labels), target)):
        names = tuple(grid.name(position) for position in choice.labels)
        options = (
            Option(f"Yes, they are {target.unit}", "column", Role.QUANTITY, names),
            Option("No", "column", LEAVE_OUT, names),
        )
        return Choice({}, Question(f"'{title[:80]}' speaks of money. Are the numbers {target.unit}?", options))
    return choice


def _choose(grid: Grid, numeric: Sequence[int], target: Target) -> Choice:
    candidates = [position for position in numeric if not _is_other_figure(grid, position, target)]
    if not candidates:
        return Choice({})
    candidates = _without_other_wastes(grid, candidates, target)
    labels = {position: label_of(grid.titles[position], target) for position in candidates}
    ranks = {position: _rank(grid.titles[position], target) for position in candidates}
    candidates = _without_parts_or_sum(grid, candidates, labels)
    labelled = {position: labels[position] for position in candidates if labels[position] != Label()}
    others = [position for position in candidates if position not in labelled]

    is_by_product = any(label.product for label in labelled.values())
    has_no_rival = all(ranks[position] <= _Rank.UNKNOWN for position in others)
    if is_by_product and (len(labelled) > 1 or has_no_rival):
        sibling_ranks = {_Rank.UNKNOWN, *(ranks[position] for position in labelled)}
        for position in others:  # beside Car and Truck, Retreads is one more product
            title = grid.titles[position]
            if title and ranks[position] in sibling_ranks and not has_total_word(title):
                labelled[position] = Label(title)
        return _wide(grid, labelled, target)
    if len(labelled) > 1:
        return _wide(grid, labelled, target)

    for position in labelled:  # a header that is only "Car" or "2025" says more than an unknown one
        if ranks[position] == _Rank.UNKNOWN:
            ranks[position] = _Rank.COUNT if is_by_product else _Rank.SALES
    best = _best(candidates, ranks)
    return _only_one(grid, best[0], target) if len(best) == 1 else _which(grid, best, target)
