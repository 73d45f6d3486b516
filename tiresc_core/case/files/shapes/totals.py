"""Rows of totals in a table of a case.

In: the table's rows, and which of them are faulty. Out: the rows that surely are totals, and those that likely are.

Wording helps, but sums give a total away in any language. A total sums the rows since the last total, or all rows, or
those that share its names, and may stand below them or above. Running sums find all of these in a few passes.

How much evidence is needed depends on what a mistake would cost. A faulty row would be refused anyway, so one matching
sum is enough. A valid row (an option called C that costs as much as A and B) would be lost, so it needs several signs.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...catalogue import Field, Table
from ...spelling import fold, misspelt
from ..cells import Cells, cell_at, text_at
from ..numbers import rough_value
from .known_names import KnownNames

_TOTAL_WORDS = frozenset(
    fold(
        "total totals subtotal subtotals sum sums totale totali totaal totalt totales totaux totais summe gesamt "
        "gesamtsumme gesamtergebnis zwischensumme insgesamt ergebnis teilergebnis endsumme suma soma somma somme summa "
        "sumă subtotale subtotaal eindtotaal delsumma totalsumma razem ogółem łącznie celkem součet spolu összesen "
        "végösszeg yhteensä kokku ukupno skupaj toplam jumlah tổng итого всего итог сумма разом всього усього общо "
        "σύνολο جمع مجموع المجموع الإجمالي الاجمالي إجمالي סה״כ कुल योग รวม "
        "合计 总计 小计 汇总 合計 總計 総計 小計 集計 합계 총계 소계 σ"
    ).split()
)
_BESIDE_A_TOTAL = frozenset(
    fold("grand sub sous general général geral generale overall all genel cộng общий کل").split()
)
_AVERAGES = frozenset(("average", "mean", "avg"))
_SURE, _LIKELY = 3, 2  # points of evidence
_EXACT, _ROUNDED = 1e-6, 0.005  # how far a sum may be off, as a share

Numbers = Sequence[float | None]


def _words(label: str) -> set[str]:
    return set(re.split(r"[\s:.,;()*=/-]+", fold(label))) - {""}


def has_total_word(label: str) -> bool:
    return not _TOTAL_WORDS.isdisjoint(_words(label))


def says_total(label: str) -> bool:
    """Whether it says nothing else: Total Madrid may be a filling station."""
    return has_total_word(label) and _words(label) <= _TOTAL_WORDS | _BESIDE_A_TOTAL


def _stem(name: str) -> str:
    """What the names of a series share: A, B and C are all #, and Option 1 and Option 2 are Option #."""
    return re.sub(r"\d+|\b[A-Za-z]\b", "#", name)


class _Agreement(NamedTuple):
    sums: int  # how many of a row's numbers are the sums
    strays: int  # how many are neither the sum nor the mean


@dataclass
class _Sum:
    """Of each column of numbers, over some rows."""

    values: list[float]
    rows: int = 0

    def add(self, numbers: Numbers) -> None:
        self.values = [total + (number or 0) for total, number in zip(self.values, numbers, strict=True)]
        self.rows += 1

    def compared_with(self, numbers: Numbers, tolerance: float) -> _Agreement:
        sums = strays = 0
        for total, number in zip(self.values, numbers, strict=True):
            if not number:
                continue
            if abs(number - total) <= tolerance * abs(total):
                sums += 1
            elif abs(number * self.rows - total) > _ROUNDED * abs(total):
                strays += 1
        return _Agreement(sums, strays)


class TotalFinder:
    """`find` fills `sure` and `likely` with the indices of rows."""

    def __init__(
        self, spec: Table, fields: Mapping[int, Field], rows: Sequence[Cells], known: KnownNames, decimal_mark: str
    ) -> None:
        self.spec, self.rows, self.known = spec, rows, known
        self.summed = [position for position, field in fields.items() if field.kind == "number" and not field.key]
        self.worded = {position: field for position, field in fields.items() if field.kind != "number"}
        self.numbers = [[rough_value(cell_at(row, at), decimal_mark) for at in self.summed] for row in rows]
        self.usually_filled = [at for at in self.worded if 2 * sum(bool(text_at(row, at)) for row in rows) > len(rows)]
        self.name_position = next((at for at, field in self.worded.items() if field is spec.fields[0]), 0)
        self.stems = Counter(map(_stem, {text_at(row, self.name_position) for row in rows}))
        self.sure: set[int] = set()
        self.likely: set[int] = set()
        self._group_sums: dict[tuple[int, ...], dict[tuple[str, ...], _Sum]] = {}

    def find(self, incomplete: set[int], unknown: set[int]) -> None:
        """`incomplete` rows lack a required cell, and `unknown` ones hold a name that the case lacks."""
        indices = range(len(self.rows))
        worded = {index for index in unknown if any(map(has_total_word, self._labels(index)))}
        invalid = incomplete | worded
        suspects = self._suspects(unknown) - invalid
        if self.summed and self.spec.name != "distances":
            self._scan(indices, suspects, invalid)
            self._scan(indices[::-1], suspects, invalid)
        self.sure |= {index for index in suspects if self._is_bare_total(index)}

        no_summands = invalid | unknown | self.sure
        summands = [index for index in indices if index not in no_summands]
        for index in unknown - invalid - self.sure:
            group = self._group_sum(index, summands)
            if group and self._evidence(index, group) >= _SURE:
                self.sure.add(index)
        self._judge_invalid(invalid, summands)
        self.likely -= self.sure

    def _sum_of(self, indices: Iterable[int] = ()) -> _Sum:
        total = _Sum([0.0] * len(self.summed))
        for index in indices:
            total.add(self.numbers[index])
        return total

    def _name(self, index: int) -> str:
        return text_at(self.rows[index], self.name_position)

    def _labels(self, index: int) -> list[str]:
        """The texts of a row that are no names or keywords of the case."""
        labels = []
        for position, field in self.worded.items():
            text = text_at(self.rows[index], position)
            is_new_name = bool(self.spec.defines) and field is self.spec.fields[0]
            if text and field.kind != "text" and (is_new_name or not self.known.fits(text, field)):
                labels.append(text)
        return labels

    def _suspects(self, unknown: set[int]) -> set[int]:
        """The rows that could be totals though they are complete. A total has no role, so a valid site is never one."""
        needs_more_words = any(field.required and field.kind != "number" for field in self.spec.fields[1:])
        indices = range(len(self.rows))
        if not self.spec.defines or needs_more_words:
            return unknown
        if self.spec.name == "places":  # coordinates that add up mean nothing
            return {index for index in indices if says_total(self._name(index))}
        if self.spec.name != "scenarios":
            return set(indices)

        def is_certain(numbers: Numbers) -> bool:
            probability = (numbers[0] or 0) if numbers else 0
            return abs(probability - 1) < 0.01 or abs(probability - 100) < 1

        if is_certain(self._sum_of(indices).values):  # 0.25, 0.25 and 0.5 are honest
            return set()
        return {index for index in indices if is_certain(self.numbers[index])}

    def _scan(self, order: Sequence[int], suspects: set[int], invalid: set[int]) -> None:
        """Tries each suspect as the sum of the rows since the last total, and of all rows so far."""
        run, whole = self._sum_of(), self._sum_of()
        for index in order:
            if index in suspects:
                points = max(self._evidence(index, run), self._evidence(index, whole))
                if points >= _SURE:
                    self.sure.add(index)
                elif points == _LIKELY and index == order[-1]:
                    self.likely.add(index)
            if index in self.sure or index in invalid:
                run = self._sum_of()
            else:
                run.add(self.numbers[index])
                whole.add(self.numbers[index])

    def _group_sum(self, index: int, summands: Sequence[int]) -> _Sum | None:
        """Of the rows that share the names which this row gives, as the rows of car do with "Total, car"."""
        row = self.rows[index]
        shared = tuple(
            position
            for position, field in self.worded.items()
            if (field.refers or field.choices) and text_at(row, position) and self.known.fits(row[position], field)
        )
        if not shared:
            return None

        def key(cells: Cells) -> tuple[str, ...]:
            return tuple(fold(text_at(cells, position)) for position in shared)

        if shared not in self._group_sums:
            sums = self._group_sums[shared] = {}
            for other in summands:
                sums.setdefault(key(self.rows[other]), self._sum_of()).add(self.numbers[other])
        return self._group_sums[shared].get(key(row), self._sum_of())

    def _evidence(self, index: int, total: _Sum) -> int:
        """The points for a complete row being this total."""
        if not total.compared_with(self.numbers[index], _ROUNDED).sums:
            return 0
        if any(map(says_total, self._labels(index))) or (self.spec.name == "scenarios" and total.rows > 1):
            return _SURE
        if self.spec.defines:
            return self._evidence_for_new_name(index, total)
        sums, strays = total.compared_with(self.numbers[index], _EXACT)
        is_sum = sums > 0 and not strays and total.rows > 1 and total.rows + sums > 3
        return _SURE if is_sum and not self._has_misspelt_name(index) else 0

    def _has_misspelt_name(self, index: int) -> bool:
        labels = self._labels(index)
        for position, field in self.worded.items():
            text = text_at(self.rows[index], position)
            if text in labels and misspelt(text, (self.known.allowed(field) or {}).values()):
                return True
        return False

    def _evidence_for_new_name(self, index: int, total: _Sum) -> int:
        """In a table that introduces names, where a total is as valid as any row."""
        name = self._name(index)
        sums, strays = total.compared_with(self.numbers[index], _EXACT)
        if not sums or self.known.is_mentioned(self.spec.name, name):
            return 0
        described_in = [position for position in self.usually_filled if position != self.name_position]
        blanks = sum(not text_at(self.rows[index], position) for position in described_in)
        has_word = any(map(has_total_word, self._labels(index)))
        if has_word and (blanks or (not strays and (total.rows > 1 or sums > 1))):
            return _SURE
        is_of_a_series = "#" in _stem(name) and self.stems[_stem(name)] > 1
        if strays or total.rows < 2 or is_of_a_series:
            return 0
        signs = (
            total.rows > 2,
            total.rows > 4,
            0 < blanks == len(described_in),
            self.spec.name == "periods" and len(self.stems) == 2,  # all the other periods are of one series
        )
        points = sums + sum(signs)
        has_description = not blanks and any(self.worded[position].kind != "name" for position in self.usually_filled)
        return min(points, _LIKELY) if has_description else points

    def _is_bare_total(self, index: int) -> bool:
        """It says Total, no other table uses it, and it lacks what the other rows have."""
        row, name = self.rows[index], self._name(index)
        is_bare = not any(self.numbers[index]) or not all(text_at(row, position) for position in self.usually_filled)
        return len(self.rows) > 1 and says_total(name) and is_bare and not self.known.is_mentioned(self.spec.name, name)

    def _judge_invalid(self, invalid: set[int], summands: Sequence[int]) -> None:
        """Compares each with the run of rows above it, the run below it, all rows, and its group."""
        runs = [self._sum_of()]
        run_above = {}
        for index in range(len(self.rows)):
            if index in invalid or index in self.sure:
                run_above[index] = len(runs) - 1
                runs.append(self._sum_of())
            else:
                runs[-1].add(self.numbers[index])
        whole = self._sum_of(index for index in range(len(self.rows)) if index not in run_above)
        for index in invalid:
            above = run_above[index]
            if self._is_total(index, [runs[above], runs[above + 1], whole], self._group_sum(index, summands)):
                self.sure.add(index)

    def _is_total(self, index: int, sums: list[_Sum], group: _Sum | None) -> bool:
        """For a row that is no valid data as it stands."""
        labels = self._labels(index) or [text_at(self.rows[index], position) for position in self.worded]
        if any(says_total(label) or fold(label) in _AVERAGES for label in labels):
            return True
        has_word = any(map(has_total_word, labels))
        if group:
            sums = [*sums, group] if has_word else [group]
        for total in sums:
            agreement = total.compared_with(self.numbers[index], _ROUNDED if has_word else _EXACT)
            if agreement.sums and (has_word or (total.rows > 1 and not agreement.strays)):
                return True
        return False
