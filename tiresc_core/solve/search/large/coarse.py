"""A coarse model: the matrix with like rows summed, and like columns moving together in fixed proportions.

It knows no rule by name, so it serves any case. Its designs are only suggestions, and its optimum is no bound.
"""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...program.compiled import DESIGN, Array, Family
from ...program.matrix import Matrix
from .grain import TOWNS, Axes, Grain


def _grouped(families: list[Family], axes: Axes, grain: Grain, size: int) -> tuple[Array, Array, Array]:
    """For each of `size` columns or rows: its group, the size of its town and tire, and its scenario's probability."""
    compiled, groups, sizes, odds = axes.compiled, np.zeros(size, dtype=np.int64), np.ones(size), np.ones(size)
    alike: dict[str, list[Family]] = defaultdict(list)
    for family in families:
        alike[family.name].append(family)
    count = 0
    for members in alike.values():
        at = np.concatenate([np.arange(family.span.start, family.span.stop) for family in members])
        first, codes = members[0], list(np.concatenate([family.codes for family in members]).T)
        names = list(first.axes)
        if len(members) > 1 and "scenario" not in names:
            runs = [compiled.codes.get(compiled.runs[family.part], 0) for family in members]
            names, codes = [*names, "scenario"], [*codes, np.repeat(runs, [len(family.codes) for family in members])]
        key = np.zeros(len(at), dtype=np.int64)
        for axis, code in zip(names, codes, strict=True):
            most = grain.on(axis)
            merged = axes.groups(axis, most)[code] if most else code
            used = np.cumsum(np.bincount(merged, minlength=1) > 0)
            key = key * (used[-1] + 1) + used[merged]
            if axis in TOWNS or axis == "tire":
                sizes[at] *= axes.sizes[axis if axis in TOWNS else "new" if first.kind == "new" else "used"][code]
            elif axis == "scenario":
                odds[at] = axes.sizes[axis][code]
        found, labels = np.unique(key, return_inverse=True)
        groups[at], count = count + labels, count + len(found)
    rest = families[-1].span.stop
    groups[rest:] = count + np.arange(size - rest)
    return groups, sizes, odds


class Groups(NamedTuple):
    columns: Array
    sizes: Array  # of the columns
    rows: Array
    odds: Array  # of the rows

    @classmethod
    def of(cls, matrix: Matrix, axes: Axes, grain: Grain) -> "Groups":
        columns, sizes, _ = _grouped(axes.compiled.columns, axes, grain, len(matrix.cost))
        rows, _, odds = _grouped(axes.compiled.rules, axes, grain, len(matrix.row_upper))
        return cls(columns, sizes, rows, odds)

    def part(self, rows: Array, columns: Array) -> "Groups":
        return Groups(self.columns[columns], self.sizes[columns], self.rows[rows], self.odds[rows])


def merger(groups: Array, weights: Array, kept: Array | None = None) -> Any:
    """A row for each group that has members kept, with their weights."""
    at = np.arange(len(groups)) if kept is None else np.flatnonzero(kept)
    found, labels = np.unique(groups[at], return_inverse=True)
    return sparse.csr_array((weights[at], (labels, at)), shape=(len(found), len(groups)))


def _reduced(groups: Any, values: Array, how: Any) -> Array:
    return how.reduceat(values[groups.indices], groups.indptr[:-1]) if groups.nnz else values[:0]


class Coarse:
    def __init__(self, fine: Matrix, axes: Axes, grain: Grain, alive: Array, rows_needed: Array) -> None:
        compiled, (height, width) = axes.compiled, fine.rows.shape
        is_design = np.arange(width) < max(family.span.stop for family in compiled.columns if family.part == DESIGN)
        groups, sizes, row_groups, odds = Groups.of(fine, axes, grain)
        # Flows share their group's amount. A decision on a site holds for each of its periods.
        totals = np.bincount(groups, sizes * alive)
        shares = np.where(is_design, 1, sizes / np.maximum(totals[groups], 1e-300))
        self.spread = merger(groups, shares, alive | is_design)
        rows = fine.rows @ self.spread.T

        weights = odds * np.r_[compiled.row_unit, np.ones(fine.aim_rows)]
        weights *= (np.bincount(row_groups) / np.bincount(row_groups, weights))[row_groups]
        is_needed = rows_needed & (np.isfinite(fine.row_lower) | np.isfinite(fine.row_upper))
        is_needed &= np.diff(rows.indptr) > 0
        is_needed[height - fine.aim_rows :] = True
        self.summed = merger(row_groups, weights, is_needed)
        rows = (self.summed @ rows).tocsr()
        rows.data[np.abs(rows.data) < 1e-11] = 0
        rows.eliminate_zeros()
        firsts = self.spread.indices[self.spread.indptr[:-1]]
        upper = _reduced(self.spread, fine.upper, np.maximum)
        self.matrix = Matrix(
            lower=np.minimum(_reduced(self.spread, fine.lower, np.maximum), upper),
            upper=upper,
            cost=self.spread @ fine.cost,
            binaries=int((firsts < fine.binaries).sum()),
            integers=int((firsts < fine.integers).sum()),
            rows=rows,
            row_lower=self.summed @ fine.row_lower,
            row_upper=self.summed @ fine.row_upper,
            is_cut=_reduced(self.summed, fine.is_cut, np.logical_and),
            aim_rows=fine.aim_rows,
            limits=fine.limits,
        )
        self.design_columns = int(is_design[firsts].sum())
        self._decisions = self.spread[: self.matrix.integers, : fine.integers]

    def lift(self, integers: Array) -> Array:
        """The fine model's integers, from the first of this one's columns."""
        return integers[: self.matrix.integers] @ self._decisions

    def lower_to(self, integers: Array) -> Array:
        """This model's integers, from the first of the fine one's columns: the largest of each group."""
        return _reduced(self._decisions, integers, np.maximum)
