"""One block of flows, solved by sifting: the simplex method on a few columns, to which others are added as they pay.

In: a block's LP, and costs. Out: its exact optimum and duals, many times sooner than from a cold start.

A block has a row or more for each town, and a few that all towns share: its trunk. A lane is a column in both. The
start takes three steps:
1. The block with its towns merged gives nearly the right duals for the trunk.
2. At those duals each town keeps its few cheapest lanes, and is solved with the trunk's rows lifted, which is trivial.
3. The trunk's rows are put back. From that basis few iterations are left.

A block with the same rows and columns as one that is solved already, such as the same chain in another scenario, skips
those steps. It starts from the other's lanes and basis.

Why it is exact: the start only chooses a basis. The loop ends when no column that is left out has a negative reduced
cost, which is the simplex method's own test. A block is called infeasible only with all its columns in.
"""

import hashlib
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...program.halting import ShouldHalt, Unsettled
from ...program.highs import Lp
from ...program.linear import Array
from ...program.matrix import Matrix
from .aggregation import Groups, group_matrix

_FIRST_LANES = 4  # of each town, tire and period
_DUAL_TOLERANCE = 1e-7  # HiGHS's own
_MOST_STARTS = 12
_JITTER = 1e-4  # breaks ties between lanes, so that not every town starts with the same ones


class BlockSolution(NamedTuple):
    flows: Array
    duals: Array


class Start(NamedTuple):
    """The working LP of a block that was solved."""

    working: Array
    slack_rows: Array
    binds_above: Array  # for each of those rows
    basis: Any


class Starts:
    """Those of the blocks that were solved last, by their pattern."""

    def __init__(self) -> None:
        self._kept: dict[bytes, Start] = {}  # the newest comes last

    def get(self, pattern: bytes) -> Start | None:
        return self._kept.get(pattern)

    def put(self, pattern: bytes, start: Start) -> None:
        others = [entry for entry in self._kept.items() if entry[0] != pattern]
        self._kept = dict([*others[-_MOST_STARTS:], (pattern, start)])  # a new dictionary, as threads may read the old


LAST_BLOCKS = Starts()  # of this process, for the next point of an analysis; `root_bases.py` says why only for those


def _pattern(matrix: Matrix) -> bytes:
    """Equal for blocks whose entries and limits differ only in size."""
    lower, upper = matrix.row_lower, matrix.row_upper
    entries = np.array(matrix.rows.shape), matrix.rows.indptr, matrix.rows.indices
    limits = np.isfinite(lower), np.isfinite(upper), lower < upper
    return hashlib.sha256(b"".join(part.tobytes() for part in (*entries, *limits))).digest()


def _cheapest(columns: Array, owners: Array, costs: Array, count: int) -> Array:
    """Of these columns, the `count` cheapest of each owner."""
    ranked = columns[np.lexsort((costs[columns], owners[columns]))]
    ranked_owners = owners[ranked]
    place_within_owner = np.arange(len(ranked)) - np.searchsorted(ranked_owners, ranked_owners)
    return ranked[place_within_owner < count]


class SiftedLp:
    def __init__(
        self, matrix: Matrix, town_groups: Groups, is_town_row: Array, starts: Starts, should_halt: ShouldHalt
    ) -> None:
        """`starts` is shared with other blocks: this one may take a start from it, and leaves its own there."""
        self.matrix = matrix
        self._starts, self._pattern = starts, _pattern(matrix)
        self._town_groups, self._is_town_row, self._should_halt = town_groups, is_town_row, should_halt
        self._by_column = matrix.rows.tocsc()
        in_town_rows = self._by_column[np.flatnonzero(is_town_row)].tocsc()
        town_entries = np.diff(in_town_rows.indptr)
        self._is_trunk_column = town_entries == 0
        self._is_lane = (town_entries > 0) & (town_entries < np.diff(self._by_column.indptr))
        first_town_row = np.r_[in_town_rows.indices, 0][in_town_rows.indptr[:-1]]
        self._town_row_of_lane = np.where(self._is_lane, first_town_row, -1)
        # The working LP has some slacks first, and then these columns.
        self._lp: Lp | None = None
        self._slack_rows = np.arange(0)
        self._binds_above = np.zeros(0, dtype=bool)
        self._working = np.arange(0)

    def optimum(self, cost: Array) -> BlockSolution | None:
        """None if the block has no solution."""
        lp = self._lp = self._lp or self._started_like_another() or self._started(cost)
        slack_count = len(self._slack_rows)
        while True:
            vertex = lp.solve_with_costs(np.r_[np.zeros(slack_count), cost[self._working]])
            is_left_out = np.ones(len(cost), dtype=bool)
            is_left_out[self._working] = False
            entering = np.flatnonzero(is_left_out)
            if vertex:
                duals = lp.row_duals()
                entering = self._worth_adding(entering, cost - duals @ self.matrix.rows)
                if not len(entering):
                    flows = np.zeros(len(cost))
                    flows[self._working] = vertex.x[slack_count:]
                    start = Start(self._working, self._slack_rows, self._binds_above, lp.basis())
                    self._starts.put(self._pattern, start)
                    return BlockSolution(flows, duals)
            elif not len(entering):
                return None
            lp.add_columns(self._by_column[:, entering])
            self._working = np.r_[self._working, entering]

    def _worth_adding(self, left_out: Array, reduced_cost: Array) -> Array:
        """Each town's best lane, if that pays."""
        paying = left_out[reduced_cost[left_out] < -_DUAL_TOLERANCE]
        tie_break = _DUAL_TOLERANCE * np.random.default_rng(len(left_out)).random(len(reduced_cost))
        return _cheapest(paying, self._town_row_of_lane, reduced_cost + tie_break, 1)

    def _trunk_duals(self, cost: Array) -> Array:
        """From the block with its towns merged. They are 0 for the towns' rows, and for all if it has no optimum."""
        matrix, groups = self.matrix, self._town_groups
        group_sizes = np.bincount(groups.columns, groups.column_sizes)[groups.columns]
        shares = group_matrix(groups.columns, groups.column_sizes / group_sizes)
        sums = group_matrix(groups.rows, np.ones(len(groups.rows)))
        merged = Matrix.of_flows(sums @ matrix.rows @ shares.T, sums @ matrix.row_lower, sums @ matrix.row_upper)
        lp = Lp(merged, self._should_halt)
        with suppress(Unsettled):
            if lp.solve_with_costs(shares @ cost):
                return np.where(self._is_town_row, 0, lp.row_duals() @ sums)
        return np.zeros(len(self._is_town_row))

    def _with_slacks(self) -> Matrix:
        """The working columns, with some inequalities as equations. A slack can then carry a row's dual as a cost."""
        matrix, rows, binds_above = self.matrix, self._slack_rows, self._binds_above
        entries = np.where(binds_above, 1.0, -1.0), (rows, np.arange(len(rows)))
        slacks = sparse.csc_array(entries, shape=(len(matrix.row_lower), len(rows)))
        lower, upper = matrix.row_lower.copy(), matrix.row_upper.copy()
        lower[rows] = upper[rows] = np.where(binds_above, upper[rows], lower[rows])
        columns = sparse.hstack([slacks, self._by_column[:, self._working]], format="csr")
        working = Matrix.of_flows(columns, lower, upper)
        working.upper[: len(rows)] = (matrix.row_upper - matrix.row_lower)[rows]
        return working

    def _started_like_another(self) -> Lp | None:
        start = self._starts.get(self._pattern)
        if start is None:
            return None
        self._working, self._slack_rows, self._binds_above, basis = start
        lp = Lp(self._with_slacks(), self._should_halt)
        lp.highs.setBasis(basis)
        return lp

    def _started(self, cost: Array) -> Lp:
        matrix, duals = self.matrix, self._trunk_duals(cost)
        reduced_cost = cost - duals @ matrix.rows
        reduced_cost[self._is_lane] += _JITTER * np.random.default_rng(0).random(len(cost))[self._is_lane]
        first_lanes = _cheapest(np.flatnonzero(self._is_lane), self._town_row_of_lane, reduced_cost, _FIRST_LANES)
        self._working = np.r_[np.flatnonzero(~self._is_lane), first_lanes]
        binding = np.flatnonzero((matrix.row_lower < matrix.row_upper) & (np.abs(duals) > _DUAL_TOLERANCE))
        self._slack_rows, self._binds_above = binding, duals[binding] < 0
        working = self._with_slacks()
        lp, trunk = Lp(working, self._should_halt), np.flatnonzero(~self._is_town_row)

        # With the trunk's rows lifted nothing limits its own columns, so none of them may gain.
        lifted_cost = np.where(self._is_trunk_column, np.maximum(reduced_cost, 0), reduced_cost)
        lp.bound_rows(trunk, np.full(len(trunk), -np.inf), np.full(len(trunk), np.inf))
        with suppress(Unsettled):
            lp.solve_with_costs(np.r_[np.abs(duals[binding]), lifted_cost[self._working]])
        lp.bound_rows(trunk, working.row_lower[trunk], working.row_upper[trunk])
        with suppress(Unsettled):
            lp.solve_with_costs(None)
        return lp
