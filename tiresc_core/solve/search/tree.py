"""LP-based branch and bound, best bound first.

In: a matrix's LP relaxation, and an incumbent. Out: better designs and a rising bound, both in the incumbent.

A node is a box of bounds on the integers, and its LP starts from its parent's basis. The column to branch on is chosen
by pseudo-costs, with strong branching on a few columns that have none yet. Reduced costs fix what cannot pay. A design
has few binaries and the cuts keep the LP tight, so this plain tree beats HiGHS's general search, which spends most of
its time on root cuts and heuristics.

Why the bound holds: every design lies in an open node or in a box that was dropped. A box is dropped only when HiGHS
proves that it cannot beat the cutoff, or when its one design is valued. So the least of the open nodes' bounds and of
those cutoffs bounds every design. An LP that HiGHS cannot settle drops nothing: it keeps its parent's bound.
"""

import heapq
import math
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..program.halting import Unsettled
from ..program.highs import INTEGRALITY_TOLERANCE, Lp, Vertex
from ..program.linear import Array
from .incumbent import Incumbent

_ROUND_EVERY = 4  # nodes
_NEARLY_OPEN = 0.4  # a dive opens a site that is this far open without trying it closed
_PROBES = 2  # how many untried columns a node tests, beside the most promising one
_TINY_GAIN = 1e-9  # in place of none, so that a product of two gains still ranks by the other


class Box(NamedTuple):
    """Bounds on the integer columns."""

    lower: Array
    upper: Array

    def split(self, column: int, at: float) -> tuple["Box", "Box"]:
        """The designs in which a column is at most `at`, and those in which it is more."""
        upper, lower = self.upper.copy(), self.lower.copy()
        upper[column], lower[column] = at, at + 1
        return Box(self.lower, upper), Box(lower, self.upper)


@dataclass(order=True)
class _Node:
    bound: float
    order: int  # among equal bounds the newest goes first, so that a flat tree is searched in depth
    box: Box = field(compare=False)
    x: Array = field(compare=False)  # the integers, as the LP has them
    basis: Any = field(compare=False)


class _Branch(NamedTuple):
    score: float  # the product of what its two sides add to the bound
    children: list[_Node]  # the sides that may still hold a better design


def fractional_columns(x: Array) -> Array:
    return np.flatnonzero(np.abs(x - np.round(x)) > INTEGRALITY_TOLERANCE)


def _fixed_by_reduced_cost(box: Box, vertex: Vertex, cutoff: float) -> Box:
    """Moving a column by one from its bound adds at least its reduced cost. If that passes the cutoff, it stays."""
    room, x = cutoff - vertex.value, vertex.x[: len(box.lower)]
    stays_up = (-vertex.reduced_cost > room) & (x >= box.upper)
    stays_down = (vertex.reduced_cost > room) & (x <= box.lower)
    return Box(np.where(stays_up, box.upper, box.lower), np.where(stays_down, box.lower, box.upper))


class _PseudoCosts:
    """For each column, the mean rise of the bound for each unit by which branching has moved it down, and up."""

    def __init__(self, fixed_costs: Array) -> None:
        sizes = np.abs(fixed_costs)
        self._prior = np.where(sizes > 0, sizes, sizes.max(initial=0) or 1)
        self._gains = np.zeros((2, len(sizes)))
        self._trials = np.zeros((2, len(sizes)))

    def record(self, column: int, side: int, gain: float, moved: float) -> None:
        self._gains[side, column] += gain / max(moved, 0.01)
        self._trials[side, column] += 1

    def is_untried(self, column: int) -> bool:
        return not self._trials[:, column].any()

    def ranked(self, columns: Array, x: Array) -> Array:
        """The most promising first. An untried column is taken to gain in proportion to its fixed cost."""
        is_known = self._trials > 0
        rates = self._gains / np.maximum(self._trials, 1)
        per_cost = np.median((rates / self._prior)[is_known]) if is_known.any() else 1
        down, up = np.where(is_known, rates, per_cost * self._prior)[:, columns]
        fraction = x[columns] % 1
        scores = np.maximum(down * fraction, _TINY_GAIN) * np.maximum(up * (1 - fraction), _TINY_GAIN)
        return columns[np.argsort(-scores, kind="stable")]


class Tree:
    def __init__(self, lp: Lp, incumbent: Incumbent, *, rounds: bool = True, helper: Executor | None = None) -> None:
        """`rounds` tries the nearest design at some nodes. A `helper` thread solves one side of each branch."""
        self.lp, self.incumbent = lp, incumbent
        self.lps_solved = 0
        self.helper = helper  # it can be given at any time, once a core is free
        self._rounds = rounds
        self._root: _Node | None = None
        self._open: list[_Node] = []
        self._least_dropped = math.inf  # the least bound of any box that was dropped
        self._fractional_nodes = 0
        self._pseudo_costs = _PseudoCosts(lp.matrix.cost[: lp.matrix.integers])

    def search(self, lp_limit: float = math.inf) -> bool:
        """Says whether the tree came to its end within `lp_limit` LPs in all. If not, it can be called again."""
        self._solve_root()
        while self._open and self._open[0].bound < self.incumbent.cutoff:
            self._report_bound()
            if self.lps_solved > lp_limit:
                return False
            children = self._expand(self._open[0])
            heapq.heappop(self._open)  # only now, so that a halt loses no node
            for child in children:
                heapq.heappush(self._open, child)
        self._report_bound()
        return True

    def dive(self) -> None:
        """Finds a good design in few LPs: it settles the counts, then the site that is nearest to open, and so on."""
        self._solve_root()
        node, binaries = self._root, self.lp.matrix.binaries
        while node and node.bound < self.incumbent.cutoff:
            columns = fractional_columns(node.x)
            if not (columns < binaries).any():
                self.incumbent.attempt(self.lp, node.x)
                return
            has_fractional_count = columns[-1] >= binaries
            column = int(columns[-1] if has_fractional_count else columns[node.x[columns].argmax()])
            opened = None
            if not has_fractional_count and node.x[column] >= _NEARLY_OPEN:
                (opened,) = self._solve_boxes(node, node.box.split(column, 0)[1])
            node = opened or min(self._branch(node, column).children, default=None)

    def _report_bound(self) -> None:
        least_open = self._open[0].bound if self._open else math.inf
        self.incumbent.raise_bound(min(least_open, self._least_dropped))

    def _solve_root(self) -> None:
        if not self.lps_solved:
            (self._root,) = self._solve_boxes(None, Box(*self.lp.matrix.integer_bounds()))
            self._open = [self._root] if self._root else []

    def _expand(self, node: _Node) -> list[_Node]:
        """The nodes that take this one's place."""
        if self.lp.is_design(node.x):
            return self._expand_design(node)
        self._fractional_nodes += 1
        if self._rounds and (self.incumbent.best is None or self._fractional_nodes % _ROUND_EVERY == 1):
            self.incumbent.attempt(self.lp, node.x)
        if node.bound >= self.incumbent.cutoff:
            return [node]
        first, *others = self._pseudo_costs.ranked(fractional_columns(node.x), node.x).tolist()
        probes = [column for column in others[:_PROBES] if self._pseudo_costs.is_untried(column)]
        branches = []
        for column in (first, *probes):
            branch = self._branch(node, column)
            if len(branch.children) < 2:
                return branch.children
            branches.append(branch)
        return max(branches, key=lambda branch: branch.score).children

    def _expand_design(self, node: _Node) -> list[_Node]:
        """For a node whose LP gives a whole design. Its value usually equals the node's bound, and ends the node."""
        binaries = self.lp.matrix.binaries
        is_valued = self.incumbent.attempt(self.lp, node.x)
        is_free = (node.box.lower < node.box.upper)[:binaries]
        if node.bound < self.incumbent.cutoff and is_free.any():
            # A site that is open by a millionth can carry real flow. Then the design falls short of the bound.
            leak = np.abs(node.x - np.round(node.x))[:binaries]
            return self._branch(node, int((is_free + leak).argmax())).children
        bound = max(node.bound, self.incumbent.cutoff) if is_valued else node.bound
        self._least_dropped = min(self._least_dropped, bound)
        return []

    def _branch(self, node: _Node, column: int) -> _Branch:
        at = min(math.floor(node.x[column]), node.box.upper[column] - 1)
        children = self._solve_boxes(node, *node.box.split(column, at))
        score = 1.0
        for side, child in enumerate(children):
            reached = self.incumbent.cutoff if child is None else child.bound
            gain = _TINY_GAIN
            if reached > node.bound:
                gain = max(reached - node.bound, _TINY_GAIN)
            if math.isfinite(gain):
                self._pseudo_costs.record(column, side, gain, moved=abs(at + side - node.x[column]))
            score *= gain
        return _Branch(score, [child for child in children if child])

    @cached_property
    def _helper_lp(self) -> Lp:
        return self.lp.twin()

    def _solve_boxes(self, parent: _Node | None, *boxes: Box) -> list[_Node | None]:
        """A node for each box, or None for one that cannot beat the cutoff."""
        cutoff = self.incumbent.cutoff
        if self.helper and len(boxes) == 2:
            second = self.helper.submit(_solve_box, self._helper_lp, boxes[1], parent, cutoff)
            nodes = [_solve_box(self.lp, boxes[0], parent, cutoff), second.result()]
        else:
            nodes = [_solve_box(self.lp, box, parent, cutoff) for box in boxes]
        self._least_dropped = min(self._least_dropped, cutoff)  # reduced costs drop parts of boxes too
        for node in nodes:
            self.lps_solved += 1
            if node:
                node.order = -self.lps_solved
        return nodes


def _solve_box(lp: Lp, box: Box, parent: _Node | None, cutoff: float) -> _Node | None:
    try:
        vertex = lp.solve(box.lower, box.upper, cutoff, parent.basis if parent else None)
    except Unsettled:
        # Every free binary is marked as fractional, so that the node is split, and its parts may be easier.
        is_free_binary = (box.lower < box.upper) & (np.arange(len(box.lower)) < lp.matrix.binaries)
        bound = parent.bound if parent else -math.inf
        return _Node(bound, 0, box, np.where(is_free_binary, 0.5, box.lower), None)
    if vertex is None:
        return None
    x = np.clip(vertex.x[: len(box.lower)], box.lower, box.upper)
    return _Node(vertex.value, 0, _fixed_by_reduced_cost(box, vertex, cutoff), x, lp.basis())
