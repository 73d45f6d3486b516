"""What is left of a matrix once some binaries are 0: the presolve step known as forcing rows.

Every column is at least 0. So a row that must be at most 0, and whose negative entries are all on columns held at 0,
holds its other columns at 0 too. A closed centre thus takes no supply, then makes no deliveries, and its lanes need not
be in the LP at all. This reads only the signs in the matrix, so it is exact for any subject of the model.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..program.halting import ShouldHalt
from ..program.highs import Lp, Vertex
from ..program.linear import Array
from ..program.matrix import Matrix


@dataclass(frozen=True)
class Submatrix:
    """A matrix without its columns that are held at 0, and without the rows that then say nothing."""

    matrix: Matrix
    is_kept: Array  # for each column of the whole matrix

    def expanded(self, values: Array) -> Array:
        """The values of this matrix's first columns, each in its place among all the columns of the whole one."""
        x = np.zeros(len(self.is_kept))
        x[np.flatnonzero(self.is_kept)[: len(values)]] = values
        return x


class Pruning:
    def __init__(self, matrix: Matrix) -> None:
        self.matrix = matrix
        self._positive = (matrix.rows > 0).astype(np.float32)
        self._negative = (matrix.rows < 0).astype(np.float32)
        # The aim's own variables can be negative, so its rows force nothing.
        self._is_network_row = np.arange(len(matrix.is_cut)) < matrix.network_height
        can_force = self._is_network_row & ~matrix.is_cut
        self._is_at_most_0 = can_force & (matrix.row_upper == 0)
        self._is_at_least_0 = can_force & (matrix.row_lower == 0)

    def alive(self, upper: Array) -> Array:
        """For each column, whether it can be other than 0, given these upper bounds on the first ones."""
        is_alive = np.r_[upper, self.matrix.upper[len(upper) :]] > 0
        while True:
            has_positive, has_negative = self._live_signs(is_alive)
            forces_positives = (self._is_at_most_0 & ~has_negative).astype(np.float32)
            forces_negatives = (self._is_at_least_0 & ~has_positive).astype(np.float32)
            is_forced = is_alive & (forces_positives @ self._positive + forces_negatives @ self._negative > 0)
            is_forced[: len(upper)] = False
            if not is_forced.any():
                return is_alive
            is_alive &= ~is_forced

    def _live_signs(self, is_alive: Array) -> tuple[Array, Array]:
        """For each row, whether it has a positive entry on a column that is alive, and whether a negative one."""
        flags = is_alive.astype(np.float32)
        return self._positive @ flags > 0, self._negative @ flags > 0

    def submatrix(self, lower: Array, upper: Array) -> Submatrix:
        """For the designs within these bounds on the integers."""
        matrix, is_alive = self.matrix, self.alive(upper)
        has_positive, has_negative = self._live_signs(is_alive)
        can_pass_upper = np.isfinite(matrix.row_upper) & (has_positive | (matrix.row_upper < 0))
        can_pass_lower = np.isfinite(matrix.row_lower) & (has_negative | (matrix.row_lower > 0))
        rows = np.flatnonzero(can_pass_upper | can_pass_lower | ~self._is_network_row)
        return Submatrix(matrix.within(lower, upper).part(rows, np.flatnonzero(is_alive)), is_alive)

    def operate(self, design: Array, should_halt: ShouldHalt, cutoff: float = math.inf) -> Vertex | None:
        """The best operations for a design, from one LP. None if they cannot beat `cutoff`."""
        left = self.submatrix(*self.matrix.bounds_at(design))
        vertex = Lp(left.matrix, should_halt, cuts=False).solve(*left.matrix.integer_bounds(), cutoff)
        if vertex is None:
            return None
        return Vertex(vertex.value, left.expanded(vertex.x), np.zeros(self.matrix.integers))
