"""The best design so far, shared by the tree search and the local search."""

import math
import threading
from collections.abc import Callable

import numpy as np

from .highs import Lp, Vertex
from .matrix import Array, Matrix

_LEAK = 1e-11


class Incumbent:
    """Values are in the matrix's scaled units. `tolerance` gives the gap that is good enough at a value."""

    def __init__(self, matrix: Matrix, tolerance: Callable[[float], float]) -> None:
        self.matrix, self.tolerance = matrix, tolerance
        self.best: Vertex | None = None
        self.bound = -math.inf  # proven for the full model
        self._tried: set[bytes] = set()
        self._lock = threading.Lock()

    @property
    def value(self) -> float:
        return math.inf if self.best is None else self.best.value

    @property
    def cutoff(self) -> float:
        """A branch is worth searching only if its bound is below this."""
        value = self.value
        return value if math.isinf(value) else value - self.tolerance(value)

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)

    def has_tried(self, design: Array) -> bool:
        return design.astype(bool).tobytes() in self._tried

    def operate(self, lp: Lp, design: Array, cutoff: float) -> Vertex | None:
        """The best operations for a design."""
        counts = slice(self.matrix.binaries, self.matrix.integers)
        bounds = np.r_[design, self.matrix.lower[counts]], np.r_[design, self.matrix.upper[counts]]
        vertex = lp.solve(*bounds, cutoff)
        if vertex and np.abs(vertex.x[: len(design)] - design).max(initial=0) > _LEAK:
            lp.forget()  # a fixed binary may stray within HiGHS's tolerance; from cold, presolve takes it out
            vertex = lp.solve(*bounds, cutoff)
        return vertex

    def attempt(self, lp: Lp, near: Array) -> bool:
        """Tries the allowed design nearest to `near`, once. Says whether it is the best so far."""
        count = self.matrix.binaries
        design = np.clip(np.round(near[:count]), self.matrix.lower[:count], self.matrix.upper[:count]) + 0.0
        if self.has_tried(design):
            return False
        vertex = self.operate(lp, design, self.value)
        with self._lock:
            self._tried.add(design.astype(bool).tobytes())
            if vertex is None or vertex.value >= self.value:
                return False
            self.best = vertex
            return True
