"""The operations of a large case, solved block by block: Dantzig–Wolfe decomposition.

In: a matrix, and a design or a box of designs. Out: the best operations, and a bound on their cost.

Once the design is settled the flows fall apart into blocks, usually the forward and the reverse chain of each scenario.
The blocks are found as the connected parts of the matrix, so a subject that ties two chains together just makes one
block of them. Only the aim's few rows span blocks. The aim is what the solve optimises, and its rows measure risk, mark
where a goal's score changes slope, and hold limits on goals. A master LP gives those rows duals, each block proposes
its best flows at those duals, and the master combines the proposals. The duals seldom change from one design to the
next, so one round is usual. Where the binaries do not settle the limits on the flows, a design is valued in one LP.

Why the bound holds: at any duals, no block can gain more than its best proposal does. So the master's value, less
those gains, is at most the optimum. Each block's rows have the loosest limits that any design in the box gives them, so
the bound holds for all those designs. A box is called infeasible if a block is, or if the blocks have nothing more to
propose and the aim's rows stay broken at the highest penalty. Like any LP's verdict, that is to within a tolerance.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ....model.declarations import Axis
from ...program.compiled import Compiled, marked
from ...program.halting import ShouldHalt, never
from ...program.highs import Lp, Vertex
from ...program.linear import Array, connected_columns, first_columns, has_entries
from ...program.matrix import Matrix
from ..pruning import Pruning
from ..tree import Box
from .aggregation import Groups
from .master import Combination, Master
from .sifting import BlockSolution, SiftedLp, Starts

_SMALLEST_BLOCK = 2000  # columns; smaller ones are solved together
_MOST_ROUNDS = 40
_EXACT = 1e-12  # of the value
_ROUGH = 1e-2  # of the gap that is left
_MET = 1e-8

Offer = Callable[[Vertex], object]  # is shown each solution on the way, and says whether it keeps it


@dataclass
class Block:
    columns: Array  # of the whole matrix
    rows: Array
    lp: SiftedLp
    last_cost: Array | None = None
    last_solution: BlockSolution | None = None

    def optimum(self, cost: Array) -> BlockSolution | None:
        if self.last_cost is None or not np.allclose(self.last_cost, cost, rtol=1e-11, atol=1e-11):
            self.last_solution = self.lp.optimum(cost)
            self.last_cost = cost
        return self.last_solution


class Outcome(NamedTuple):
    bound: float
    kept: Vertex | None = None  # the last solution that the caller kept


_INFEASIBLE = Outcome(math.inf)


class Decomposition:
    """Keeps its last blocks with their bases, since a new design leaves many of them unchanged."""

    def __init__(
        self,
        matrix: Matrix,
        compiled: Compiled,
        town_groups: Groups,
        pruning: Pruning,
        starts: Starts,
        should_halt: ShouldHalt,
    ) -> None:
        self.matrix = matrix
        self._town_groups, self._pruning, self._should_halt = town_groups, pruning, should_halt
        self.aim_rows = np.arange(matrix.network_height, len(matrix.row_upper))
        self.aim_duals = np.zeros(len(self.aim_rows))  # the last that were right, as the next first guess
        self._aim_by_column = matrix.rows[self.aim_rows].tocsc()
        self._blocks: dict[bytes, Block] = {}
        self._starts = starts

        design_columns, design_rows = np.arange(compiled.design_width), np.arange(compiled.design_height)
        self._master_columns = np.r_[design_columns, np.arange(len(compiled.unit), len(matrix.cost))]
        self._master = matrix.part(np.r_[design_rows, self.aim_rows], self._master_columns)
        self._design_lp = Lp(matrix.part(design_rows, design_columns), never)
        self._is_flow = np.ones(len(matrix.cost), dtype=bool)
        self._is_flow[self._master_columns] = False

        # The blocks need no cuts: a fixed design breaks none, and a Lagrangian bound has them in its costs.
        self._flow_rows = len(design_rows) + np.flatnonzero(~matrix.is_cut[len(design_rows) : matrix.network_height])
        self._design_in_flow_rows = matrix.rows[:, : len(design_columns)][self._flow_rows]
        self._is_town_row = marked(compiled.rules, lambda rule: Axis.CUSTOMER in rule.axes or Axis.SOURCE in rule.axes)
        linked = np.unique(self._design_in_flow_rows.indices)
        # A level is a continuous column of the design that limits flows. The bundled model has one: the return rate.
        self._levels = linked[linked >= matrix.integers]
        self._is_separable = self._has_free_level()

    def _has_free_level(self) -> bool:
        """Whether fixing the binaries also fixes the limits on the flows.

        It does if at most one continuous design column limits flows, more of it only loosens rows, and nothing is paid
        to raise it. Then its highest value is best. Otherwise, as for a capacity bought by the unit, the design must
        be valued in one LP.
        """
        if len(self._levels) != 1:
            return not len(self._levels)
        matrix, design = self.matrix, self._design_lp.matrix
        (level,) = self._levels
        entries = self._design_in_flow_rows[:, [level]].toarray().ravel()
        tightens_upper = (entries > 0) & np.isfinite(matrix.row_upper[self._flow_rows])
        tightens_lower = (entries < 0) & np.isfinite(matrix.row_lower[self._flow_rows])
        labels = connected_columns(design.rows[:, matrix.integers :])
        moving_with_it = matrix.integers + np.flatnonzero(labels == labels[level - matrix.integers])
        is_paid_for = matrix.cost[moving_with_it].any() or self._aim_by_column[:, moving_with_it].nnz
        return not (tightens_upper.any() or tightens_lower.any() or is_paid_for)

    def operate(self, design: Array, cutoff: float, offer: Offer, good_enough: float = 0.0) -> Outcome:
        """The best operations for one design. It may stop once there is less than `good_enough` left to gain."""
        if not self._is_separable:
            solution = self._pruning.operate(design, self._should_halt, cutoff)
            if solution is None:
                return Outcome(cutoff)
            return Outcome(solution.value, solution if offer(solution) else None)
        box = Box(*self.matrix.bounds_at(design))
        widest = self._widest_design(box)
        blocks = None if widest is None else self._blocks_within(box, widest)
        if widest is None or blocks is None:
            return _INFEASIBLE

        def solution_of(master: Master, combination: Combination) -> Vertex | None:
            x = np.zeros(len(self.matrix.cost))
            x[self._master_columns] = combination.own
            # The flows used the highest level. Its helper columns cost nothing, and no plan reads them.
            x[self._levels] = widest.upper[self._levels]
            for block, flows in zip(blocks, master.flows(combination), strict=True):
                x[block.columns] = flows
            solution = Vertex(float(self.matrix.cost @ x), x, np.zeros(self.matrix.integers))
            return solution if offer(solution) else None

        return self._generate_columns(box, blocks, self.matrix.cost, cutoff, lambda bound: good_enough, solution_of)

    def blocks(self, box: Box) -> list[Block] | None:
        """With the loosest limits that any design in the box gives them. None if no such design can be operated."""
        widest = self._widest_design(box)
        return None if widest is None else self._blocks_within(box, widest)

    def bound(self, box: Box, blocks: list[Block], cost: Array, cutoff: float) -> float:
        """A close lower bound on `cost` over the blocks, the aim's rows and the design's LP within the box."""

        def good_enough(bound: float) -> float:
            return _ROUGH * min(cutoff - bound, abs(bound))

        return self._generate_columns(box, blocks, cost, cutoff, good_enough, lambda master, combination: None).bound

    def _widest_design(self, box: Box) -> Box | None:
        """Bounds on all the design's columns, and not only its integers. None if the box has no design."""
        lp, width = self._design_lp, len(self._design_lp.matrix.cost)
        lp.highs.changeColsCost(width, np.arange(width, dtype=np.int32), np.zeros(width))
        if lp.solve(*box) is None:
            return None
        continuous = width - len(box.lower)
        upper = np.r_[box.upper, np.full(continuous, np.inf)]
        for level in self._levels if self._is_separable else ():
            if highest := lp.solve_with_costs(-np.eye(1, width, level)[0]):
                upper[level] = highest.x[level]
        return Box(np.r_[box.lower, np.zeros(continuous)], upper)

    def _blocks_within(self, box: Box, widest: Box) -> list[Block] | None:
        matrix, flow_rows = self.matrix, self._flow_rows
        positive, negative = self._design_in_flow_rows.maximum(0), self._design_in_flow_rows.minimum(0)
        row_lower = matrix.row_lower[flow_rows] - (positive @ widest.upper + negative @ widest.lower)
        row_upper = matrix.row_upper[flow_rows] - (positive @ widest.lower + negative @ widest.upper)
        columns = np.flatnonzero(self._pruning.alive(box.upper) & self._is_flow)
        rows = matrix.rows[flow_rows][:, columns]
        is_empty = ~has_entries(rows)
        if (row_lower[is_empty] > _MET).any() or (row_upper[is_empty] < -_MET).any():
            return None
        if not len(columns):
            return []

        labels = connected_columns(rows)
        labels[np.bincount(labels)[labels] < _SMALLEST_BLOCK] = -1
        row_labels = labels[first_columns(rows)]
        earlier, self._blocks = self._blocks, {}
        for label in np.unique(labels):
            own_columns = np.flatnonzero(labels == label)
            own_rows = np.flatnonzero((row_labels == label) & ~is_empty)
            lower, upper = row_lower[own_rows], row_upper[own_rows]
            key = columns[own_columns].tobytes() + lower.tobytes() + upper.tobytes()
            self._blocks[key] = earlier.get(key) or self._new_block(
                Matrix.of_flows(rows[own_rows][:, own_columns], lower, upper), flow_rows[own_rows], columns[own_columns]
            )
        return list(self._blocks.values())

    def _new_block(self, own: Matrix, rows: Array, columns: Array) -> Block:
        town_groups = self._town_groups.part(rows, columns)
        lp = SiftedLp(own, town_groups, self._is_town_row[rows], self._starts, self._should_halt)
        return Block(columns, rows, lp)

    def _propose(self, master: Master, blocks: list[Block], cost: Array, duals: Array) -> float | None:
        """Gives the master each block's best flows at these duals. Returns their gain, or None if a block has none."""
        reduced_cost, gain = cost - duals @ self._aim_by_column, 0.0
        for number, block in enumerate(blocks):
            solution = block.optimum(reduced_cost[block.columns])
            if solution is None:
                return None
            effect = self._aim_by_column[:, block.columns] @ solution.flows
            gain += master.propose(number, solution.flows, float(cost[block.columns] @ solution.flows), effect)
        return gain

    def _generate_columns(
        self,
        box: Box,
        blocks: list[Block],
        cost: Array,
        cutoff: float,
        good_enough: Callable[[float], float],
        on_feasible: Callable[[Master, Combination], Vertex | None],
    ) -> Outcome:
        """Alternates between the blocks and the master, until they have no more than `good_enough(bound)` to gain."""
        master = Master(replace(self._master, cost=cost[self._master_columns]), self.aim_duals)
        duals, bound = self.aim_duals, -math.inf
        combination, kept = None, None
        for _ in range(_MOST_ROUNDS):
            gain = self._propose(master, blocks, cost, duals)
            if gain is None:
                return _INFEASIBLE
            if combination is not None:
                bound = max(bound, combination.value - gain)
                has_converged = gain <= _EXACT * max(abs(bound), 1)
                if bound >= cutoff or (combination.is_feasible and (has_converged or gain <= good_enough(bound))):
                    break
                if has_converged and not master.raise_penalty():
                    return _INFEASIBLE
            combination = master.solve(*box)
            if combination is None:
                return _INFEASIBLE
            duals = combination.duals
            if combination.is_feasible:
                self.aim_duals = duals
                kept = on_feasible(master, combination) or kept
        return Outcome(bound, kept)
