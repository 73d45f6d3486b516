"""The best solution so far and the best bound, shared by all the threads of a search."""

import math
import threading
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from ..program.halting import Unsettled
from ..program.highs import Lp, Vertex
from ..program.linear import Array
from ..program.matrix import Matrix

_LEAK = 1e-11  # a closed site that is open by more than this can carry a visible flow


def design_key(design: Array) -> bytes:
    return design.astype(bool).tobytes()


class Incumbent:
    """The search minimises, so `bound` ≤ the optimum ≤ `value`. Both are in the matrix's scaled units."""

    def __init__(
        self,
        matrix: Matrix,
        tolerance: Callable[[float], float],
        on_bound: Callable[[float], None] = lambda bound: None,
    ) -> None:
        """`tolerance` gives the gap that is good enough at a value. `on_bound` hears of each bound that is proven."""
        self.matrix, self.tolerance = matrix, tolerance
        self.best: Vertex | None = None
        self.bound = -math.inf
        self.is_searched = False  # whether the best design is, or has beaten, one that a search picked
        self.margin = 0.0  # by which a design must beat the best, where values are inexact
        self._on_bound = on_bound
        self._tried: set[bytes] = set()
        self._lock = threading.Lock()

    @property
    def value(self) -> float:
        return math.inf if self.best is None else self.best.value

    @property
    def cutoff(self) -> float:
        """A branch is worth searching only if its bound is below this."""
        value = self.value
        if math.isinf(value):
            return value
        return value - max(self.tolerance(value), self.margin)

    @property
    def is_proven(self) -> bool:
        """Whether the best design is good enough or, with none, whether there can be none."""
        return self.bound >= self.cutoff

    def raise_bound(self, bound: float) -> None:
        """`bound` must hold for the whole matrix."""
        with self._lock:
            self.bound = max(self.bound, bound)
        self._on_bound(bound)

    def offer(self, solution: Vertex | None) -> bool:
        """Keeps a whole design with its operations if it is the best so far, and says whether it did."""
        with self._lock:
            if solution is None or solution.value >= self.value - self.margin:
                return False
            self.best = solution
            return True

    def nearest(self, x: Array) -> Array:
        """The first columns of x, rounded to a design that keeps the forced decisions."""
        count = self.matrix.binaries
        design = np.clip(np.round(x[:count]), self.matrix.lower[:count], self.matrix.upper[:count])
        return design + 0.0  # turns -0.0 into 0.0

    def operate(self, lp: Lp, design: Array, cutoff: float) -> Vertex | None:
        """The best operations for a design, or None if they cannot beat `cutoff`."""
        lower, upper = self.matrix.bounds_at(design)
        vertex = lp.solve(lower, upper, cutoff)
        if vertex and np.abs(vertex.x[: len(design)] - design).max(initial=0) > _LEAK:
            lp.forget_basis()  # a fixed binary may stray within HiGHS's tolerance; from cold, presolve takes it out
            vertex = lp.solve(lower, upper, cutoff)
        return vertex

    def attempt(self, lp: Lp, x: Array) -> bool:
        """Values the design nearest to x, unless that was done before. Says whether its value is now known."""
        design = self.nearest(x)
        key = design_key(design)
        if key not in self._tried:
            with suppress(Unsettled):
                self.offer(self.operate(lp, design, self.value))
                self._tried.add(key)
        return key in self._tried
