"""A small model that behaves like a large one: row and column aggregation.

In: a matrix, and a clustering of its towns, tires, periods and scenarios. Out: a far smaller matrix with the same
decisions, and the maps between the two.

Columns that differ only within clusters become one column, whose flow they share in fixed proportions. Rows that differ
only within clusters become their weighted sum. This knows no rule by name, so it serves any subject of the model.

Fixed proportions restrict the model, and summed rows relax it. So its optimum is no bound, and its plan may not be
feasible. It only suggests: designs, which are then valued on the whole case, and duals, from which `lagrangian.py`
works out a true bound.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ....model.declarations import Axis, Role
from ...program.compiled import Family
from ...program.linear import Array, Sparse, has_entries
from ...program.matrix import Matrix
from .clustering import Clustering, Resolution

_CANCELLED = 1e-11  # what is left of entries that cancel in a sum, such as stock in and stock out


def _codes_by_axis(alike: list[Family], clustering: Clustering) -> dict[str, Array]:
    """For the members of one quantity or rule in all parts. Where each scenario has a part, that is one more axis."""
    compiled = clustering.compiled
    codes = dict(zip(alike[0].axes, np.concatenate([family.codes for family in alike]).T, strict=True))
    if len(alike) > 1 and Axis.SCENARIO not in codes:
        scenarios = [compiled.codes.get(compiled.runs[family.part], 0) for family in alike]
        codes[Axis.SCENARIO] = np.repeat(scenarios, [len(family.codes) for family in alike])
    return codes


def _is_merged(family: Family, axis: str) -> bool:
    if family.rule is not None:
        return axis not in family.rule.never_merged
    return family.role is not Role.ZONE


def _grouped(families: list[Family], count: int, clustering: Clustering, resolution: Resolution) -> tuple[Array, Array]:
    """The group of each of `count` columns or rows, and its weight there: a column's size, or a row's importance."""
    by_name: dict[str, list[Family]] = defaultdict(list)
    for family in families:
        by_name[family.name].append(family)
    groups, weights = np.zeros(count, dtype=np.int64), np.ones(count)
    group_count = 0
    for alike in by_name.values():
        first = alike[0]
        members = np.concatenate([np.arange(family.span.start, family.span.stop) for family in alike])
        key = np.zeros(len(members), dtype=np.int64)  # one digit for each axis
        for axis, codes in _codes_by_axis(alike, clustering).items():
            cluster_count = resolution.on(axis)
            merged = codes
            if cluster_count is not None and _is_merged(first, axis):
                merged = clustering.leaders(axis, cluster_count)[codes]
            digit_of_code = np.cumsum(np.bincount(merged, minlength=1) > 0)
            key = key * (digit_of_code[-1] + 1) + digit_of_code[merged]
            factors = clustering.importance.get(axis) if first.rule else clustering.sizes(axis, first)
            if factors is not None:
                weights[members] *= factors[codes]
        distinct, labels = np.unique(key, return_inverse=True)
        groups[members] = group_count + labels
        group_count += len(distinct)
    first_of_aim = families[-1].span.stop  # the aim's columns and rows stay as they are
    groups[first_of_aim:] = group_count + np.arange(count - first_of_aim)
    return groups, weights


class Groups(NamedTuple):
    """The group of each column and row of a matrix. Groups are numbered in the matrix's own order of families."""

    columns: Array
    column_sizes: Array
    rows: Array
    row_importance: Array

    @classmethod
    def of(cls, matrix: Matrix, clustering: Clustering, resolution: Resolution) -> "Groups":
        height, width = matrix.rows.shape
        columns, sizes = _grouped(clustering.compiled.columns, width, clustering, resolution)
        rows, importance = _grouped(clustering.compiled.rules, height, clustering, resolution)
        return cls(columns, sizes, rows, importance)

    def part(self, rows: Array, columns: Array) -> "Groups":
        return Groups(self.columns[columns], self.column_sizes[columns], self.rows[rows], self.row_importance[rows])


def group_matrix(groups: Array, weights: Array, is_kept: Array | None = None) -> Sparse:
    """A row for each group that has members kept, with their weights as its entries."""
    members = np.arange(len(groups)) if is_kept is None else np.flatnonzero(is_kept)
    distinct, labels = np.unique(groups[members], return_inverse=True)
    return sparse.csr_array((weights[members], (labels, members)), shape=(len(distinct), len(groups)))


def _over_members(groups: Sparse, values: Array, combine: np.ufunc) -> Array:
    """For each row of a group matrix, its members' values combined into one."""
    if not groups.nnz:
        return values[:0]
    return combine.reduceat(values[groups.indices], groups.indptr[:-1])


class AggregatedModel:
    """`matrix.rows` is row_sums · whole.rows · column_sharesᵀ."""

    def __init__(
        self, whole: Matrix, clustering: Clustering, resolution: Resolution, is_alive: Array, is_needed: Array
    ) -> None:
        """Only the columns that are alive, and the rows that are needed, go into it."""
        compiled = clustering.compiled
        groups = Groups.of(whole, clustering, resolution)

        # Flows share their group's amount. A decision on a site holds in full for each of its periods.
        is_design = np.arange(len(whole.cost)) < compiled.design_width
        group_sizes = np.bincount(groups.columns, groups.column_sizes * is_alive)[groups.columns]
        shares = np.divide(groups.column_sizes, group_sizes, out=np.ones(len(is_alive)), where=is_alive & ~is_design)
        self._column_shares = group_matrix(groups.columns, shares, is_alive | is_design)
        rows = whole.rows @ self._column_shares.T

        # Rows are summed in their natural units. The weights of a group have a mean of 1, which keeps the scaling.
        weights = groups.row_importance * np.r_[compiled.row_unit, np.ones(whole.aim_rows)]
        weights *= (np.bincount(groups.rows) / np.bincount(groups.rows, weights))[groups.rows]
        is_summed = is_needed & has_entries(rows) & (np.isfinite(whole.row_lower) | np.isfinite(whole.row_upper))
        is_summed[whole.network_height :] = True
        self._row_sums = group_matrix(groups.rows, weights, is_summed)
        rows = (self._row_sums @ rows).tocsr()
        rows.data[np.abs(rows.data) < _CANCELLED] = 0
        rows.eliminate_zeros()

        first_members = self._column_shares.indices[self._column_shares.indptr[:-1]]
        self.matrix = Matrix(
            lower=_over_members(self._column_shares, whole.lower, np.maximum),
            upper=_over_members(self._column_shares, whole.upper, np.maximum),
            cost=self._column_shares @ whole.cost,
            binaries=int((first_members < whole.binaries).sum()),
            integers=int((first_members < whole.integers).sum()),
            rows=rows,
            row_lower=self._row_sums @ whole.row_lower,
            row_upper=self._row_sums @ whole.row_upper,
            is_cut=_over_members(self._row_sums, whole.is_cut, np.logical_and),
            aim_rows=whole.aim_rows,
            limits=whole.limits,
        )
        self.design_width = int(is_design[first_members].sum())
        self._decisions = self._column_shares[: self.matrix.integers, : whole.integers]

    def aggregate_integers(self, x: Array) -> Array:
        """This model's integers, from the whole one's: the largest of each group."""
        return _over_members(self._decisions, x, np.maximum)

    def disaggregate_integers(self, x: Array) -> Array:
        return x[: self.matrix.integers] @ self._decisions

    def disaggregate_columns(self, x: Array) -> Array:
        return x[: len(self.matrix.cost)] @ self._column_shares

    def disaggregate_duals(self, duals: Array) -> Array:
        return duals @ self._row_sums
