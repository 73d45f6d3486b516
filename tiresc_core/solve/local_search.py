"""Finds good designs of a large network early, while the tree search is still proving bounds."""

import contextlib
import math
import time
from collections import deque
from collections.abc import Callable, Iterator

import numpy as np

from .highs import Halted, Lp, Vertex
from .incumbent import Incumbent
from .matrix import Array


class LocalSearch:
    """Rounds the designs that the tree suggests, and tries flips and swaps around the best."""

    def __init__(self, incumbent: Incumbent, should_halt: Callable[[], bool]) -> None:
        self.incumbent, self._should_halt = incumbent, should_halt
        self._suggested: deque[Array] = deque()

    def suggest(self, x: Array) -> None:
        self._suggested.append(x)

    def _neighbours(self, best: Vertex) -> Iterator[Array]:
        """Reduced costs bound what a change can gain. They order the moves, and rule the hopeless ones out."""
        matrix = self.incumbent.matrix
        design = np.round(best.x[: matrix.binaries])
        free = np.flatnonzero(matrix.lower[: matrix.binaries] < matrix.upper[: matrix.binaries])
        change = best.reduced_cost[: matrix.binaries] * (1 - 2 * design)
        flips = [(column,) for column in free]
        swaps = [(drop, add) for drop in free if design[drop] for add in free if not design[add]]
        for moves in (flips, swaps):
            for move in sorted(moves, key=lambda move: change[list(move)].sum()):
                if change[list(move)].sum() < 0:
                    neighbour = design.copy()
                    neighbour[list(move)] = 1 - design[list(move)]
                    yield neighbour

    def run(self) -> None:
        lp = Lp(self.incumbent.matrix, self._should_halt, cuts=False)
        centre: Vertex | None = None
        neighbours: Iterator[Array] = iter(())
        with contextlib.suppress(Halted):
            while not self._should_halt():
                # Before the tree's first bound there is only the first guess, whose neighbours are not worth a core.
                best = self.incumbent.best if math.isfinite(self.incumbent.bound) else None
                if best is not centre and (centre := best):
                    neighbours = self._neighbours(centre)
                waiting = [self._suggested.popleft()] if self._suggested else []
                waiting += [design for design in [next(neighbours, None)] if design is not None]
                for design in waiting:
                    self.incumbent.attempt(lp, design)
                if not waiting:
                    time.sleep(0.02)
