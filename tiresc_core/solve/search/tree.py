"""Branch and bound on warm linear programs.

A design has few binaries, and the cuts keep the relaxation tight. So a plain tree beats HiGHS's general search, which
spends most of its time on root cuts and heuristics. Only a proven verdict drops a branch.
"""

import heapq
import math
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..program.compiled import Array
from ..program.highs import WHOLE, Lp, Unsettled, Vertex
from .incumbent import Incumbent

_ROUND_EVERY = 4  # nodes
_CLEAR = 0.4  # a dive opens a site that is this far open without trying it closed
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
    def __init__(self, lp: Lp, incumbent: Incumbent, *, rounds: bool = True, helper: Executor | None = None) -> None:
        """`rounds` tries the nearest design at some nodes. A `helper` solves one side of each branch."""
        self.lp, self.incumbent, self._rounds, self._helper = lp, incumbent, rounds, helper
        self.solved = self._branched = 0
        self.root: _Node | None = None
        self._open: list[_Node] = []
        self._pruned_at = math.inf  # the least bound of any branch that was dropped
        count = lp.matrix.integers
        self._gains, self._trials = np.zeros((2, count)), np.zeros((2, count))  # pseudo-costs, down and up

    @cached_property
    def _twin(self) -> Lp:
        return self.lp.twin()

    def _solve(self, lp: Lp, lower: Array, upper: Array, parent: _Node | None, cutoff: float) -> _Node | None:
        try:
            vertex = lp.solve(lower, upper, cutoff, parent and parent.basis)
        except Unsettled:  # it keeps its parent's bound, and its own branches may do better
            x = np.where((lower < upper) & (np.arange(len(lower)) < lp.matrix.binaries), 0.5, lower)
            return _Node(parent.bound if parent else -math.inf, 0, lower, upper, x, None)
        if vertex is None:
            return None
        x = np.clip(vertex.x[: len(lower)], lower, upper)
        return _Node(vertex.value, 0, *self._fixed(vertex, lower, upper, cutoff), x, lp.basis())

    def _nodes(self, parent: _Node | None, *sides: tuple[Array, Array]) -> list[_Node | None]:
        """None for a side that cannot beat the cutoff."""
        cutoff = self.incumbent.cutoff
        if self._helper and len(sides) == 2:
            second = self._helper.submit(self._solve, self._twin, *sides[1], parent, cutoff)
            nodes = [self._solve(self.lp, *sides[0], parent, cutoff), second.result()]
        else:
            nodes = [self._solve(self.lp, *side, parent, cutoff) for side in sides]
        self._pruned_at = min(self._pruned_at, cutoff)
        for node in nodes:
            self.solved += 1
            if node:
                node.order = -self.solved
        return nodes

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
        for side, child in enumerate(self._nodes(node, (node.lower, below), (above, node.upper))):
            reached = self.incumbent.cutoff if child is None else child.bound
            gain = max(reached - node.bound, 1e-9) if reached > node.bound else 1e-9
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
        distance = np.abs(node.x - np.round(node.x))
        if not self.lp.is_design(node.x):
            self._branched += 1
            if self._rounds and (self.incumbent.best is None or self._branched % _ROUND_EVERY == 1):
                self.incumbent.attempt(self.lp, node.x)
        else:
            is_known = self.incumbent.attempt(self.lp, node.x)
            is_free = (node.lower < node.upper)[:binaries]
            if node.bound < self.incumbent.cutoff and is_free.any():
                # A site that is open by a millionth can carry real flow. Then the bound is not met.
                return self._children(node, int((is_free + distance[:binaries]).argmax()))[1]
            self._pruned_at = min(self._pruned_at, max(node.bound, self.incumbent.cutoff) if is_known else node.bound)
            return []
        if node.bound >= self.incumbent.cutoff:
            return [node]
        columns = self._ranked(node, np.flatnonzero(distance > WHOLE))
        untried = [c for c in columns[1 : 1 + _PROBES] if not self._trials[:, c].any()]
        branches = []
        for column in (columns[0], *untried):
            worth, children = self._children(node, int(column))
            if len(children) < 2:
                return children
            branches.append((worth, children))
        return max(branches, key=lambda branch: branch[0])[1]

    def _begin(self) -> None:
        if not self.solved:
            matrix = self.lp.matrix
            (self.root,) = self._nodes(None, (matrix.lower[: matrix.integers], matrix.upper[: matrix.integers]))
            self._open = [self.root] if self.root else []

    def dive(self) -> None:
        """Finds a good design in few programs: settles the counts, then the site that is nearest to open, and so on."""
        self._begin()
        node, binaries = self.root, self.lp.matrix.binaries
        while node and node.bound < self.incumbent.cutoff:
            columns = np.flatnonzero(np.abs(node.x - np.round(node.x)) > WHOLE)
            if not len(columns) or columns[0] >= binaries:
                self.incumbent.attempt(self.lp, node.x)
                return
            column, sides = int(columns[node.x[columns].argmax() if columns[-1] < binaries else -1]), []
            if column < binaries and node.x[column] >= _CLEAR:
                lower = node.lower.copy()
                lower[column] = 1
                sides = [child for child in self._nodes(node, (lower, node.upper)) if child]
            node = min(sides or self._children(node, column)[1], default=None)

    def search(self, most_programs: float = math.inf) -> bool:
        """Says whether it came to its end within `most_programs`. It can be called again."""
        self._begin()
        while self._open and self._open[0].bound < self.incumbent.cutoff:
            self.incumbent.raise_bound(min(self._open[0].bound, self._pruned_at))
            if self.solved > most_programs:
                return False
            children = self._branch(self._open[0])
            heapq.heappop(self._open)
            for child in children:
                heapq.heappush(self._open, child)
        bound = min([self._pruned_at, *(node.bound for node in self._open[:1])])
        self.incumbent.raise_bound(bound)
        return True
