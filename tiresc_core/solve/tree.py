"""Branch and bound on warm linear programs.

A design has few binaries, and the cuts keep the relaxation tight. So a plain tree beats HiGHS's general search, which
spends most of its time on root cuts and heuristics. Every bound comes from the full model.
"""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .highs import Lp, Vertex
from .incumbent import Incumbent
from .matrix import Array

_WHOLE = 1e-6
_PROBES = 2  # how many untried columns a node tests before it branches


@dataclass(order=True)
class _Node:
    bound: float
    order: int  # among equal bounds the newest goes first, so that a flat tree is searched in depth
    lower: Array = field(compare=False)
    upper: Array = field(compare=False)
    x: Array = field(compare=False)
    basis: Any = field(compare=False)


class Tree:
    def __init__(self, lp: Lp, incumbent: Incumbent, suggest: Callable[[Array], object]) -> None:
        """`suggest` receives the fractional design of each node, to round it."""
        self.lp, self.incumbent, self.suggest = lp, incumbent, suggest
        self.solved = 0
        self._open: list[_Node] = []
        self._pruned_at = math.inf  # the least bound of any branch that was dropped
        count = lp.matrix.integers
        self._gains, self._trials = np.zeros((2, count)), np.zeros((2, count))  # pseudo-costs, down and up

    def _node(self, lower: Array, upper: Array, basis: Any) -> _Node | None:
        cutoff = self.incumbent.cutoff
        vertex = self.lp.solve(lower, upper, cutoff, basis)
        self.solved += 1
        self._pruned_at = min(self._pruned_at, cutoff)
        if vertex is None:
            return None
        x = np.clip(vertex.x[: len(lower)], lower, upper)
        return _Node(vertex.value, -self.solved, *self._fixed(vertex, lower, upper, cutoff), x, self.lp.basis())

    def _fixed(self, vertex: Vertex, lower: Array, upper: Array, cutoff: float) -> tuple[Array, Array]:
        """Fixes each column whose reduced cost shows that moving it by one cannot pay."""
        room, x = cutoff - vertex.value, vertex.x[: len(lower)]
        stays_up = (-vertex.reduced_cost > room) & (x >= upper)
        stays_down = (vertex.reduced_cost > room) & (x <= lower)
        return np.where(stays_up, upper, lower), np.where(stays_down, lower, upper)

    def _children(self, node: _Node, column: int) -> tuple[float, list[_Node]]:
        """Both sides of a branch, and how much the branch is worth."""
        split = min(math.floor(node.x[column]), node.upper[column] - 1)
        below, above = node.upper.copy(), node.lower.copy()
        below[column], above[column] = split, split + 1
        children, worth = [], 1.0
        for side, (lower, upper) in enumerate(((node.lower, below), (above, node.upper))):
            child = self._node(lower, upper, node.basis)
            gain = max((self.incumbent.cutoff if child is None else child.bound) - node.bound, 1e-9)
            if math.isfinite(gain):
                self._gains[side, column] += gain / max(abs(split + side - node.x[column]), 0.01)
                self._trials[side, column] += 1
            children += [child] if child else []
            worth *= gain
        return worth, children

    def _ranked(self, node: _Node, columns: Array) -> Array:
        """Columns by the gain that branching promises. An untried one is judged by its fixed cost."""
        part = node.x[columns] % 1
        cost = np.abs(self.lp.matrix.cost[: len(node.x)])
        prior = np.where(cost > 0, cost, cost.max(initial=0) or 1)
        known = self._trials > 0
        rates = self._gains / np.maximum(self._trials, 1)
        scale = np.median((rates / prior)[known]) if known.any() else 1
        down, up = np.where(known, rates, scale * prior)[:, columns]
        promise = np.maximum(down * part, 1e-9) * np.maximum(up * (1 - part), 1e-9)
        return columns[np.argsort(-promise, kind="stable")]

    def _branch(self, node: _Node) -> list[_Node]:
        binaries = self.lp.matrix.binaries
        is_free = node.lower < node.upper
        distance = np.abs(node.x - np.round(node.x))
        if (distance[:binaries] > _WHOLE).any():
            self.suggest(node.x)
        else:
            self.incumbent.attempt(self.lp, node.x)
            # A site that is open by a millionth can carry real flow. Then the bound is not met, and it is branched on.
            leak = distance[:binaries] * is_free[:binaries]
            if node.bound >= self.incumbent.cutoff or not leak.any():
                self._pruned_at = min(self._pruned_at, node.bound)
                return []
            return self._children(node, int(leak.argmax()))[1]
        if node.bound >= self.incumbent.cutoff:
            return [node]
        columns = self._ranked(node, np.flatnonzero(distance > _WHOLE))
        untried = [c for c in columns[1 : 1 + _PROBES] if not self._trials[:, c].any()]
        best: tuple[float, list[_Node]] = (-1.0, [])
        for column in (columns[0], *untried):
            worth, children = self._children(node, int(column))
            if len(children) < 2:
                return children
            best = max(best, (worth, children), key=lambda branch: branch[0])
        return best[1]

    def search(self, most_programs: float = math.inf) -> bool:
        """Searches until the incumbent is proven, and says whether that took no more than `most_programs`."""
        matrix = self.lp.matrix
        root = self._node(matrix.lower[: matrix.integers], matrix.upper[: matrix.integers], None)
        self._open = [root] if root else []
        while self._open and self._open[0].bound < self.incumbent.cutoff:
            self.incumbent.raise_bound(min(self._open[0].bound, self._pruned_at))
            if self.solved > most_programs:
                return False
            for child in self._branch(heapq.heappop(self._open)):
                heapq.heappush(self._open, child)
        self.incumbent.raise_bound(min([self._pruned_at, *(node.bound for node in self._open[:1])]))
        return True
