"""Rows of totals. Their wording helps, but their sums give them away in any language."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ...catalogue import Field, Table
from ...spelling import fold, misspelt
from ..cells import Cells, cell_at, text_at
from ..numbers import rough_value
from .names import Known

_TOTALS = frozenset(
    fold(
        "total totals subtotal subtotals sum sums totale totali totaal totalt totales totaux totais summe gesamt "
        "gesamtsumme gesamtergebnis zwischensumme insgesamt suma soma somma somme summa sumă razem ogółem celkem spolu "
        "összesen yhteensä kokku ukupno skupaj toplam jumlah tổng итого всего итог сумма разом всього усього общо "
        "σύνολο جمع مجموع المجموع الإجمالي الاجمالي إجمالي סה״כ कुल योग รวม "
        "合计 总计 小计 合計 總計 総計 小計 합계 총계 소계 σ"
    ).split()
)
_BESIDE = frozenset(fold("grand sub sous general général geral generale overall all genel cộng общий کل").split())
_AVERAGES = frozenset(("average", "mean", "avg"))
_SURE, _LIKELY = 3, 2  # points of evidence
_EXACT, _ROUNDED = 1e-6, 0.005  # how far a sum may be off, as a share


def _words(label: str) -> set[str]:
    return set(re.split(r"[\s:.,;()*=/-]+", fold(label))) - {""}


def has_total_word(label: str) -> bool:
    return not _TOTALS.isdisjoint(_words(label))


def says_total(label: str) -> bool:
    """Whether it says nothing else: Total Madrid may be a filling station."""
    return has_total_word(label) and _words(label) <= _TOTALS | _BESIDE


@dataclass
class _Sum:
    values: list[float]
    count: int = 0

    def add(self, row: Sequence[float | None]) -> None:
        self.values = [total + (value or 0) for total, value in zip(self.values, row, strict=True)]
        self.count += 1

    def matches(self, row: Sequence[float | None], tolerance: float) -> tuple[int, int]:
        """How many of a row's numbers are these sums, and how many are neither the sum nor the mean."""
        sums = others = 0
        for total, value in zip(self.values, row, strict=True):
            if value and abs(value - total) <= tolerance * abs(total):
                sums += 1
            elif value and abs(value * self.count - total) > _ROUNDED * abs(total):
                others += 1
        return sums, others


class Totals:
    """Finds the totals among the rows of one table. Each row is compared with a fixed number of running sums."""

    def __init__(
        self, spec: Table, fields: Mapping[int, Field], rows: Sequence[Cells], known: Known, mark: str
    ) -> None:
        self.spec, self.rows, self.known = spec, rows, known
        self.numbers = [p for p, f in fields.items() if f.kind == "number" and not f.key]
        self.names = {p: f for p, f in fields.items() if f.kind != "number"}
        self.values = [[rough_value(cell_at(row, p), mark) for p in self.numbers] for row in rows]
        self.usual = [p for p in self.names if 2 * sum(bool(text_at(row, p)) for row in rows) > len(rows)]
        self.label_at = next((p for p, f in self.names.items() if f is spec.fields[0]), 0)
        self.stems: dict[str, int] = {}
        for name in {text_at(row, self.label_at) for row in rows}:
            self.stems[self._stem(name)] = self.stems.get(self._stem(name), 0) + 1
        self.sure: set[int] = set()
        self.likely: set[int] = set()
        self._groups: dict[tuple[int, ...], dict[tuple[str, ...], _Sum]] = {}

    @staticmethod
    def _stem(name: str) -> str:
        """What the names of a series share: A, B and C, or Option 1 and Option 2."""
        return re.sub(r"\d+|\b[A-Za-z]\b", "#", name)

    def _sum(self, indices: Iterable[int] = ()) -> _Sum:
        total = _Sum([0.0] * len(self.numbers))
        for index in indices:
            total.add(self.values[index])
        return total

    def _labels(self, index: int) -> list[str]:
        """The texts of a row that are no names or keywords of the case."""
        texts = ((text_at(self.rows[index], p), f) for p, f in self.names.items() if f.kind != "text")
        return [
            text
            for text, f in texts
            if text and ((f is self.spec.fields[0] and self.spec.defines) or not self.known.fits(text, f))
        ]

    def _group(self, index: int, summands: Sequence[int]) -> _Sum | None:
        """The sum of the rows that share the names which this row gives."""
        row = self.rows[index]
        shared = tuple(
            p
            for p, f in self.names.items()
            if (f.refers or f.choices) and text_at(row, p) and self.known.fits(row[p], f)
        )
        if shared and shared not in self._groups:
            groups = self._groups[shared] = {}
            for other in summands:
                key = tuple(fold(text_at(self.rows[other], p)) for p in shared)
                groups.setdefault(key, self._sum()).add(self.values[other])
        return self._groups[shared].get(tuple(fold(text_at(row, p)) for p in shared), self._sum()) if shared else None

    def _evidence(self, index: int, total: _Sum) -> int:
        """For a row that could well be data."""
        if not total.matches(self.values[index], _ROUNDED)[0]:
            return 0
        row, labels = self.rows[index], self._labels(index)
        if any(map(says_total, labels)) or (self.spec.name == "scenarios" and total.count > 1):
            return _SURE
        sums, others = total.matches(self.values[index], _EXACT)
        if not self.spec.defines:
            strange = ((text_at(row, p), self.known.allowed(f) or {}) for p, f in self.names.items())
            is_sum = sums and not others and total.count > 1 and total.count + sums > 3
            return (
                _SURE if is_sum and not any(misspelt(t, known.values()) for t, known in strange if t in labels) else 0
            )
        name, has_word = text_at(row, self.label_at), any(map(has_total_word, labels))
        blanks = [not text_at(row, p) for p in self.usual if p != self.label_at]
        if not sums or self.known.is_mentioned(self.spec.name, name):
            return 0
        if has_word and (any(blanks) or not others) and (total.count > 1 or sums > 1 or any(blanks)):
            return _SURE
        is_of_a_series = self.stems[self._stem(name)] > 1 and "#" in self._stem(name)
        if others or total.count < 2 or is_of_a_series:
            return 0
        stands_out = self.spec.name == "periods" and len(self.stems) == 2
        points = sums + (total.count > 2) + (total.count > 4) + (any(blanks) and all(blanks)) + stands_out
        is_described = any(self.names[p].kind != "name" for p in self.usual) and not any(blanks)
        return min(points, _LIKELY) if is_described else points

    def _scan(self, order: Sequence[int], suspects: set[int], marked: set[int]) -> None:
        """Tries each suspect as the sum of the rows since the last total, and of all rows so far."""
        run, whole = self._sum(), self._sum()
        for index in order:
            points = max(self._evidence(index, run), self._evidence(index, whole)) if index in suspects else 0
            if points >= _SURE:
                self.sure.add(index)
            elif points == _LIKELY and index == order[-1]:
                self.likely.add(index)
            if index in self.sure or index in marked:
                run = self._sum()
            else:
                run.add(self.values[index])
                whole.add(self.values[index])

    def _is_total(self, index: int, sums: Iterable[_Sum], group: _Sum | None) -> bool:
        """For a row that is no valid data as it stands."""
        labels = self._labels(index) or [text_at(self.rows[index], p) for p in self.names]
        if any(says_total(label) or fold(label) in _AVERAGES for label in labels):
            return True
        has_word = any(map(has_total_word, labels))
        for total in (*(sums if has_word or group is None else ()), *filter(None, [group])):
            matched, others = total.matches(self.values[index], _ROUNDED if has_word else _EXACT)
            if matched and (has_word or (total.count > 1 and not others)):
                return True
        return False

    def _suspects(self, unknown: set[int]) -> set[int]:
        """A total has no role and no tire, so a valid site or route is never one."""
        if not self.spec.defines or any(f.required and f.kind != "number" for f in self.spec.fields[1:]):
            return unknown
        if self.spec.name == "places":  # coordinates that add up mean nothing
            return {index for index, row in enumerate(self.rows) if says_total(text_at(row, self.label_at))}
        if self.spec.name != "scenarios":
            return set(range(len(self.rows)))

        def is_whole(odds: Sequence[float | None]) -> bool:
            return any(abs((value or 0) / whole - 1) < 0.01 for value in odds[:1] for whole in (1, 100))

        if is_whole(self._sum(range(len(self.rows))).values):  # 0.25, 0.25 and 0.5 are honest
            return set()
        return {index for index, values in enumerate(self.values) if is_whole(values)}

    def find(self, incomplete: set[int], unknown: set[int]) -> None:
        """`incomplete` rows lack a required cell, and `unknown` ones hold a name that the case lacks."""
        everyone = range(len(self.rows))
        marked = incomplete | {index for index in unknown if any(map(has_total_word, self._labels(index)))}
        suspects = self._suspects(unknown) - marked
        if self.numbers and self.spec.name != "distances":
            self._scan(everyone, suspects, marked)
            self._scan(everyone[::-1], suspects, marked)
        self.sure |= {index for index in suspects if self._is_bare_total(index)}
        valid = [index for index in everyone if index not in marked and index not in unknown and index not in self.sure]
        for index in unknown - marked - self.sure:
            if (group := self._group(index, valid)) and self._evidence(index, group) >= _SURE:
                self.sure.add(index)
        runs, above = [self._sum()], {}
        for index in everyone:
            if index in marked or index in self.sure:
                above[index] = len(runs) - 1
                runs.append(self._sum())
            else:
                runs[-1].add(self.values[index])
        whole = self._sum(index for index in everyone if index not in above)
        for index in marked:
            if self._is_total(index, (runs[above[index]], runs[above[index] + 1], whole), self._group(index, valid)):
                self.sure.add(index)
        self.likely -= self.sure

    def _is_bare_total(self, index: int) -> bool:
        """It says Total, no other table uses it, and it lacks what the other rows have."""
        row, name = self.rows[index], text_at(self.rows[index], self.label_at)
        is_bare = not any(self.values[index]) or any(not text_at(row, p) for p in self.usual)
        return len(self.rows) > 1 and says_total(name) and is_bare and not self.known.is_mentioned(self.spec.name, name)
