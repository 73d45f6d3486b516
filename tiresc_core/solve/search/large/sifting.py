"""One block of flows, solved many times faster than the simplex method does from cold.

A block has a row or more for each town, and a few that all towns share: its trunk. Towns merged into a few give nearly
the right prices for the trunk. At those prices each town is solved on its own, with its few best lanes only, and from
there few steps are left. Any other lane comes in when it would pay, so the optimum is exact.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from scipy import sparse

from ...program.compiled import Array
from ...program.highs import Lp, Unsettled
from ...program.matrix import Matrix
from .coarse import Groups, merger

_FIRST_LANES = 4  # of each town, tire and period
_PAYS = 1e-7
_JITTER = 1e-4  # breaks ties between lanes, so that not every town starts with the same ones


def _best_few(columns: Array, owners: Array, costs: Array, count: int) -> Array:
    order = np.lexsort((costs[columns], owners[columns]))
    ranked = owners[columns][order]
    return columns[order[np.arange(len(order)) - np.searchsorted(ranked, ranked) < count]]


class Sifted:
    """`groups` merges the towns, and leaves the rest as it is."""

    def __init__(self, matrix: Matrix, groups: Groups, is_town: Array, should_halt: Callable[[], bool]) -> None:
        self.matrix, self._groups, self._is_town, self._should_halt = matrix, groups, is_town, should_halt
        self._by_column = matrix.rows.tocsc()
        self._lp: Lp | None = None
        in_towns = self._by_column[np.flatnonzero(is_town)].tocsc()
        counts = np.diff(in_towns.indptr)
        self._is_lane = (counts > 0) & (counts < np.diff(self._by_column.indptr))
        self._owner = np.where(self._is_lane, np.r_[in_towns.indices, 0][in_towns.indptr[:-1]], -1)
        self._columns = np.arange(0)  # those in the program, after the slacks
        self._slacks = 0

    def _trunk_prices(self, cost: Array) -> Array:
        matrix, groups = self.matrix, self._groups
        spread = merger(groups.columns, groups.sizes / np.bincount(groups.columns, groups.sizes)[groups.columns])
        summed = merger(groups.rows, np.ones(len(groups.rows)))
        coarse = Matrix.of_flows(summed @ matrix.rows @ spread.T, summed @ matrix.row_lower, summed @ matrix.row_upper)
        lp = Lp(coarse, self._should_halt)
        with suppress(Unsettled):
            if lp.reprice(spread @ cost):
                return np.where(self._is_town, 0, lp.row_duals() @ summed)
        return np.zeros(len(self._is_town))

    def _started(self, cost: Array) -> Lp:
        matrix, prices = self.matrix, self._trunk_prices(cost)
        net = cost - prices @ matrix.rows
        net = np.where(self._is_lane, net + _JITTER * np.random.default_rng(0).random(len(net)), net)
        first = _best_few(np.flatnonzero(self._is_lane), self._owner, net, _FIRST_LANES)
        self._columns = np.r_[np.flatnonzero(~self._is_lane), first]
        # A priced limit becomes an equation with a slack, which can carry that price as its cost.
        priced = np.flatnonzero((matrix.row_lower < matrix.row_upper) & (np.abs(prices) > _PAYS))
        self._slacks, is_upper = len(priced), prices[priced] < 0
        entries = np.where(is_upper, 1.0, -1.0), (priced, np.arange(len(priced)))
        slacks = sparse.csc_array(entries, shape=(len(prices), len(priced)))
        lower, upper = matrix.row_lower.copy(), matrix.row_upper.copy()
        lower[priced] = upper[priced] = np.where(is_upper, upper[priced], lower[priced])
        rows = sparse.hstack([slacks, self._by_column[:, self._columns]], format="csr")
        program = Matrix.of_flows(rows, lower, upper)
        program.upper[: len(priced)] = (matrix.row_upper - matrix.row_lower)[priced]
        lp, trunk = Lp(program, self._should_halt), np.flatnonzero(~self._is_town)
        is_trunk = self._by_column[np.flatnonzero(self._is_town)].count_nonzero(axis=0) == 0
        with suppress(Unsettled):
            lp.bound_rows(trunk, np.full(len(trunk), -np.inf), np.full(len(trunk), np.inf))
            lp.reprice(np.r_[np.abs(prices[priced]), np.where(is_trunk, np.maximum(net, 0), net)[self._columns]])
        lp.bound_rows(trunk, lower[trunk], upper[trunk])
        with suppress(Unsettled):
            lp.reprice(None)
        return lp

    def optimum(self, cost: Array) -> tuple[Array, Array] | None:
        """The columns' values and the rows' prices, or None if the block has no solution."""
        lp = self._lp = self._lp or self._started(cost)
        while True:
            vertex = lp.reprice(np.r_[np.zeros(self._slacks), cost[self._columns]])
            is_out = np.ones(len(cost), dtype=bool)
            is_out[self._columns] = False
            new = np.flatnonzero(is_out)
            if vertex:
                prices = lp.row_duals()
                net = cost - prices @ self.matrix.rows
                ties = _PAYS * np.random.default_rng(len(new)).random(len(net))
                new = _best_few(new[net[new] < -_PAYS], self._owner, net + ties, 1)
            if not len(new):
                break
            lp.add_columns(self._by_column[:, new])
            self._columns = np.r_[self._columns, new]
        if vertex is None:
            return None
        x = np.zeros(len(cost))
        x[self._columns] = vertex.x[self._slacks :]
        return x, prices
