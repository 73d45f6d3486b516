"""The open nodes of the Lagrangian tree, which the threads of a proof share."""

import heapq
import itertools
import math
import threading
from dataclasses import dataclass
from typing import NamedTuple

from ...program.halting import Halted, ShouldHalt
from ..incumbent import Incumbent
from ..tree import Box
from .pdhg import PrimalDual

_LOOK_EVERY = 0.05  # seconds, while the only nodes are with other threads


class Branch(NamedTuple):
    score: float  # the product of what its two sides add to the guide's value
    least_gain: float  # the smaller of the two
    column: int
    at: float


@dataclass(eq=False)
class Node:
    bound: float  # the best of its own and its parent's
    box: Box
    guess: PrimalDual | None = None  # where PDHG would start; None if it cannot help
    is_refined: bool = False  # whether that guess came from PDHG
    has_only_inherited: bool = False  # whether that was for its parent's box
    own_bound: float | None = None  # from its own duals; None while it is new
    expected_gain: float = 0.0  # of more steps of PDHG
    branch: Branch | None = None  # the best, once it has been looked for


class OpenNodes:
    """Every design is in a node that waits, in one that a thread has taken, or in one that has ended.

    So the least of their bounds holds for the whole case, and is passed to the incumbent after each step.
    """

    def __init__(self, incumbent: Incumbent, root: Box) -> None:
        self._incumbent = incumbent
        self._waiting = [(-math.inf, 0, Node(-math.inf, root))]  # a heap; among equal bounds the newest goes first
        self._taken: dict[Node, float] = {}
        self._least_ended = math.inf
        self._ages = itertools.count(-1, -1)
        self._changed = threading.Condition()

    def take(self, should_halt: ShouldHalt) -> Node | None:
        """The waiting node with the least bound. None when no node is left that could hold a better design."""
        with self._changed:
            while not (self._waiting and self._waiting[0][0] < self._incumbent.cutoff):
                if not self._taken:
                    return None
                if should_halt():
                    raise Halted
                self._changed.wait(_LOOK_EVERY)
            bound, _, node = heapq.heappop(self._waiting)
            self._taken[node] = bound
            return node

    def replace(self, node: Node, successors: list[Node]) -> None:
        """They must hold all of the taken node's designs. With none, the node has ended at its bound."""
        with self._changed:
            del self._taken[node]
            if not successors:
                self._least_ended = min(self._least_ended, node.bound)
            for successor in successors:
                heapq.heappush(self._waiting, (successor.bound, next(self._ages), successor))
            least_waiting = self._waiting[0][0] if self._waiting else math.inf
            self._incumbent.raise_bound(min(least_waiting, self._least_ended, *self._taken.values()))
            self._changed.notify_all()
