"""The best design so far and the best bound, shared by all that search."""

import math
import threading
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from ..program.compiled import Array
from ..program.highs import Lp, Unsettled, Vertex
from ..program.matrix import Matrix

_LEAK = 1e-11


class Incumbent:
    """Values are in the matrix's scaled units. `tolerance` gives the gap that is good enough at a value."""

    def __init__(self, matrix: Matrix, tolerance: Callable[[float], float]) -> None:
        self.matrix, self.tolerance = matrix, tolerance
        self.best: Vertex | None = None
        self.bound = -math.inf  # proven for the whole matrix
        self.is_searched = False  # whether the best design has beaten, or is, one that a search picked
        self.margin = 0.0  # by which a design must beat the best, where values are inexact
        self._tried: set[bytes] = set()
        self._lock = threading.Lock()

    @property
    def value(self) -> float:
        return math.inf if self.best is None else self.best.value

    @property
    def cutoff(self) -> float:
        """A branch is worth searching only if its bound is below this."""
        value = self.value
        return value if math.isinf(value) else value - max(self.tolerance(value), self.margin)

    @property
    def is_proven(self) -> bool:
        """Whether the best design is good enough or, with none, whether there can be none."""
        return self.bound >= self.cutoff

    def raise_bound(self, bound: float) -> None:
        with self._lock:
            self.bound = max(self.bound, bound)

    def offer(self, vertex: Vertex | None) -> bool:
        """Keeps a whole design with its operations if it is the best so far, and says so."""
        with self._lock:
            if vertex is None or vertex.value >= self.value - self.margin:
                return False
            self.best = vertex
            return True

    def nearest(self, near: Array) -> Array:
        """The allowed design nearest to a fractional one."""
        count = self.matrix.binaries
        return np.clip(np.round(near[:count]), self.matrix.lower[:count], self.matrix.upper[:count]) + 0.0

    def operate(self, lp: Lp, design: Array, cutoff: float) -> Vertex | None:
        """The best operations for a design."""
        bounds = self.matrix.bounds_at(design)
        vertex = lp.solve(*bounds, cutoff)
        if vertex and np.abs(vertex.x[: len(design)] - design).max(initial=0) > _LEAK:
            lp.forget()  # a fixed binary may stray within HiGHS's tolerance; from cold, presolve takes it out
            vertex = lp.solve(*bounds, cutoff)
        return vertex

    def attempt(self, lp: Lp, near: Array) -> bool:
        """Tries the allowed design nearest to `near`, once. Says whether its worth is now known."""
        design = self.nearest(near)
        if (key := design.astype(bool).tobytes()) not in self._tried:
            with suppress(Unsettled):
                self.offer(self.operate(lp, design, self.value))
                self._tried.add(key)
        return key in self._tried
