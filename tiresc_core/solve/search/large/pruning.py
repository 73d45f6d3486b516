"""What is left of a matrix once some sites are closed."""

import numpy as np

from ...program.compiled import Array
from ...program.matrix import Matrix


class Pruning:
    def __init__(self, matrix: Matrix) -> None:
        self.matrix = matrix
        firm = np.flatnonzero(~matrix.is_cut[: len(matrix.is_cut) - matrix.aim_rows])
        rows = matrix.rows[firm]
        self._plus, self._minus = (rows > 0).astype(np.float32), (rows < 0).astype(np.float32)
        self._at_most_0, self._at_least_0 = matrix.row_upper[firm] == 0, matrix.row_lower[firm] == 0

    def alive(self, upper: Array) -> Array:
        """The columns that can be above 0, given these upper bounds on the first ones.

        A row that is at most 0 and has lost its negative entries holds all the others at 0. So a closed centre takes no
        supply, then makes no deliveries, and its lanes need not be in the program at all.
        """
        alive = np.r_[upper, self.matrix.upper[len(upper) :]] > 0
        while True:
            flags = alive.astype(np.float32)
            capped = (self._at_most_0 & (self._minus @ flags == 0)).astype(np.float32)
            floored = (self._at_least_0 & (self._plus @ flags == 0)).astype(np.float32)
            dead = alive & (capped @ self._plus + floored @ self._minus > 0)
            dead[: len(upper)] = False
            if not dead.any():
                return alive
            alive &= ~dead
