"""The operations of a large case, solved block by block.

Once the design is settled, the forward and the reverse chain of each scenario are separate programs. Only the aim's few
rows tie them together: risk aversion, the bends of the goals, and limits. Those are priced, in a small master program
that mixes the blocks' proposals (Dantzig and Wolfe's decomposition). The prices seldom change, so one round is usual.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...program.compiled import DESIGN, Array, Compiled, row_of_entries
from ...program.highs import Lp, Vertex
from ...program.matrix import Matrix
from .coarse import Groups
from .grain import TOWNS
from .master import Master
from .pruning import Pruning
from .sifting import Sifted

_SMALLEST_BLOCK = 2000  # columns
_MOST_ROUNDS = 40
_EXACT = 1e-12  # of the value
_ROUGH = 1e-2  # of the gap that is left
_MET = 1e-8


@dataclass
class Block:
    columns: Array
    rows: Array
    program: Sifted
    cost: Array | None = None  # the last costs, with their optimum
    solved: tuple[Array, Array] | None = None

    def optimum(self, cost: Array) -> Array | None:
        if self.cost is None or not np.allclose(self.cost, cost, rtol=1e-11, atol=1e-11):
            self.cost, self.solved = cost, self.program.optimum(cost)
        return self.solved and self.solved[0]


class Outcome(NamedTuple):
    bound: float
    vertex: Vertex | None  # the last that `found` kept


class Splitter:
    """Divides a matrix into a master and blocks. It keeps the last blocks, since a new design leaves many unchanged."""

    def __init__(
        self, matrix: Matrix, compiled: Compiled, groups: Groups, pruning: Pruning, should_halt: Callable[[], bool]
    ) -> None:
        self.matrix, self.pruning, self.should_halt = matrix, pruning, should_halt
        self._groups = groups
        self._is_town = np.concatenate([np.full(len(f.codes), bool({*f.axes} & {*TOWNS[:2]})) for f in compiled.rules])
        self.design_columns = max(family.span.stop for family in compiled.columns if family.part == DESIGN)
        self.design_rows = max(family.span.stop for family in compiled.rules if family.part == DESIGN)
        height, width = compiled.rows.shape
        self.aim_rows = np.arange(height, len(matrix.row_upper))
        self.own = np.r_[np.arange(self.design_columns), np.arange(width, len(matrix.cost))]  # the master's columns
        self._is_flow = np.ones(len(matrix.cost), dtype=bool)
        self._is_flow[self.own] = False
        self._firm = self.design_rows + np.flatnonzero(~matrix.is_cut[self.design_rows : height])
        self._links = matrix.rows[:, : self.design_columns][self._firm]
        self._aim = matrix.rows[self.aim_rows].tocsc()
        rows = np.r_[np.arange(self.design_rows), self.aim_rows]
        self._master = matrix.part(rows, self.own)
        self._design = Lp(matrix.part(rows[: self.design_rows], self.own[: self.design_columns]), lambda: False)
        self._blocks: dict[bytes, Block] = {}
        self.prices = np.zeros(len(self.aim_rows))  # the last that were right

    def _extremes(self, lower: Array, upper: Array) -> tuple[Array, Array] | None:
        """Bounds on all the design's columns, such as the return rate. None if no design within these is allowed."""
        count, lp = self.design_columns, self._design
        least, most = np.r_[lower, np.zeros(count - len(lower))], np.r_[upper, np.ones(count - len(upper))]
        linked = np.unique(self._links.indices)
        if lp.solve(lower, upper) is None:
            return None
        for column in linked[linked >= len(lower)]:
            vertex = lp.reprice(-np.eye(1, count, column)[0])
            most[column] = vertex.x[column] if vertex else 1.0
        return least, most

    def blocks(self, lower: Array, upper: Array) -> list[Block] | None:
        """For the most that any design within these bounds on the integers allows. None if none can be operated."""
        if (extremes := self._extremes(lower, upper)) is None:
            return None
        (least, most), matrix, firm = extremes, self.matrix, self._firm
        plus, minus = self._links.maximum(0), self._links.minimum(0)
        row_lower = matrix.row_lower[firm] - plus @ most - minus @ least
        row_upper = matrix.row_upper[firm] - plus @ least - minus @ most
        columns = np.flatnonzero(self.pruning.alive(upper) & self._is_flow)
        rows = matrix.rows[firm][:, columns]
        is_empty = np.diff(rows.indptr) == 0
        if (row_lower[is_empty] > _MET).any() or (row_upper[is_empty] < -_MET).any():
            return None
        first = np.r_[rows.indices, 0][rows.indptr[:-1]]
        ties = np.ones(rows.nnz, dtype=bool), (first[row_of_entries(rows)], rows.indices)
        _, labels = sparse.csgraph.connected_components(
            sparse.csr_array(ties, shape=(len(columns),) * 2), directed=False
        )
        labels = np.where(np.bincount(labels)[labels] < _SMALLEST_BLOCK, -1, labels)
        found, earlier = {}, self._blocks
        for label in np.unique(labels):
            across, down = np.flatnonzero(labels == label), np.flatnonzero(~is_empty & (labels[first] == label))
            bounds = row_lower[down], row_upper[down]
            key = b"".join(part.tobytes() for part in (columns[across], *bounds))
            if key not in earlier:
                block, at = Matrix.of_flows(rows[down][:, across], *bounds), (firm[down], columns[across])
                program = Sifted(block, self._groups.part(*at), self._is_town[firm[down]], self.should_halt)
                earlier[key] = Block(columns[across], firm[down], program)
            found[key] = earlier[key]
        self._blocks = found
        return list(found.values())

    def solve(
        self,
        lower: Array,
        upper: Array,
        blocks: list[Block],
        cost: Array,
        cutoff: float,
        *,
        found: Callable[[Vertex], object] | None = None,
        enough: float = 0.0,
    ) -> Outcome:
        """Minimises `cost` over the blocks and the master.

        `found` gets each solution on the way; without it, a near bound will do.
        With less than `enough` left to gain, it need not go on.
        """
        master = Master(replace(self._master, cost=cost[self.own]), len(self.aim_rows), self.prices)
        prices, bound, best, mix = self.prices, -math.inf, None, None
        for _ in range(_MOST_ROUNDS):
            priced, to_gain = cost - prices @ self._aim, 0.0
            for number, block in enumerate(blocks):
                if (flows := block.optimum(priced[block.columns])) is None:
                    return Outcome(math.inf, None)
                to_gain += master.propose(
                    number, flows, float(cost[block.columns] @ flows), self._aim[:, block.columns] @ flows
                )
            if mix:
                bound = max(bound, mix.value - to_gain)
                is_settled = to_gain <= max(_EXACT * max(abs(bound), 1), enough * mix.is_feasible)
                is_near = mix.is_feasible and not found and to_gain <= _ROUGH * min(cutoff - bound, abs(bound))
                if bound >= cutoff or is_near or (is_settled and mix.is_feasible):
                    break
                if is_settled and not master.insist():
                    return Outcome(math.inf, None)
            if (mix := master.solve(lower, upper)) is None:
                return Outcome(math.inf, None)
            prices = mix.prices
            if mix.is_feasible:
                self.prices = prices
            if mix.is_feasible and found:
                x = np.zeros(len(cost))
                x[self.own] = mix.own
                for block, flows in zip(blocks, master.flows(mix), strict=True):
                    x[block.columns] = flows
                vertex = Vertex(float(cost @ x), x, np.zeros(len(lower)))
                best = vertex if found(vertex) else best
        return Outcome(bound, best)

    def operate(self, design: Array, cutoff: float, found: Callable[[Vertex], object], enough: float = 0.0) -> Outcome:
        """The best operations for one design."""
        bounds = self.matrix.bounds_at(design)
        if (blocks := self.blocks(*bounds)) is None:
            return Outcome(math.inf, None)
        return self.solve(*bounds, blocks, self.matrix.cost, cutoff, found=found, enough=enough)
