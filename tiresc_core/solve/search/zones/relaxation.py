"""A single-sourcing case as if its towns could be split between centres, and the way back.

Why it bounds the case: it only leaves out the zone binaries and every row that has one. So each plan with zones is a
plan of the relaxation too, at the same cost.
"""

import numpy as np

from ....model.declarations import Role
from ...program.compiled import Compiled
from ...program.linear import Array, has_entries
from ...program.matrix import Matrix
from ..pruning import Pruning


class SplitRelaxation:
    """Zones are the last of the binaries, so every other binary keeps its column."""

    def __init__(self, compiled: Compiled, matrix: Matrix) -> None:
        self.whole = compiled
        self.pruning = Pruning(matrix)
        is_zone = compiled.columns_in_role(Role.ZONE)
        has_zone = has_entries(compiled.rows[:, is_zone])
        self.compiled = compiled.restricted(~has_zone, ~is_zone)

        aim_columns = np.arange(len(is_zone), len(matrix.cost))
        aim_rows = np.arange(matrix.network_height, len(matrix.row_upper))
        self._columns = np.r_[np.flatnonzero(~is_zone), aim_columns]
        self._width = len(matrix.cost)
        self.matrix = matrix.part(np.r_[np.flatnonzero(~has_zone), aim_rows], self._columns)
        # Where the aim has fixed some zones, the lanes that they shut stay shut.
        is_alive = self.pruning.alive(matrix.upper[: matrix.integers])
        self.matrix.upper[~is_alive[self._columns]] = 0

    def without_zones(self, design: Array) -> Array:
        return design[: self.matrix.binaries]

    def on_whole_case(self, x: Array) -> Array:
        """A solution of the relaxation in the columns of the whole case, with no zone chosen."""
        whole = np.zeros(self._width)
        whole[self._columns] = x
        return whole
