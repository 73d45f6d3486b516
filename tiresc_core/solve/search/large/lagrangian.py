"""A bound on a large case, by Lagrangian relaxation of the rows that link flows to the design.

In: a box of designs, and a multiplier for each linking row. Out: a lower bound on every design in the box.

A linking row has both a design column and flows, as in "a centre ships at most its capacity × open". Each is moved into
the objective: its multiplier times its slack is taken off the cost. What is left falls apart into the design's small LP
and the blocks of flows, and `decomposition.py` solves those.

Why it is a bound: a plan meets every linking row, cuts included, so what is taken off is never negative. Its relaxed
cost is thus at most its true cost, and the least relaxed cost is lower still. That holds for any multipliers of the
right sign. They may therefore come from an aggregated model, or from a method that has not converged: poor ones make
the bound weak, and never wrong. With the LP's own duals it equals the LP relaxation of the whole case.
"""

import math

import numpy as np

from ...program.halting import Unsettled
from ...program.linear import Array, has_entries
from ..tree import Box
from .context import SearchContext

# A cut lets a centre deliver beyond a town's orders by the town's surplus, so a multiplier on it rewards surplus. If
# the reward passes the cost of surplus, a block is unbounded. These shares of that cost are tried in turn as a limit.
_REWARD_LIMITS = [math.inf, 0.7, 0.3, 0.0]


class LagrangianRelaxation:
    def __init__(self, context: SearchContext) -> None:
        self._matrix = matrix = context.matrix
        self._design_height, design_width = context.compiled.design_height, context.compiled.design_width
        self._decomposition = context.decomposition()
        # One set of blocks serves every box, so that each solve starts warm. It has the room of the widest design.
        self._blocks = self._decomposition.blocks(context.box)

        self._is_link = has_entries(matrix.rows[:, :design_width])
        self._is_link[: self._design_height] = False
        self._is_link[matrix.network_height :] = False
        is_flow = np.arange(len(matrix.cost)) >= design_width
        is_linking_cut = self._is_link & matrix.is_cut
        self._rewarded = (matrix.rows.minimum(0) * is_linking_cut[:, None] * is_flow).tocsr()
        self._rewarded.eliminate_zeros()

    @property
    def is_infeasible(self) -> bool:
        """Whether it is already plain that no design can be operated."""
        return self._blocks is None

    def bound(self, box: Box, duals: Array, cutoff: float, *, are_rough: bool) -> float:
        """`duals` has one for each row of the matrix. Those of the linking rows are the multipliers.

        It takes seconds to find that a block is unbounded. So duals that `are_rough` get a limit on rewards at once.
        """
        matrix = self._matrix
        # A dual's sign says which side of its row binds. One on a side that has no bound is of the wrong sign.
        binding_side = np.where(duals < 0, matrix.row_upper, matrix.row_lower)
        is_relaxed = self._is_link & np.isfinite(binding_side)
        duals_of_links = np.where(is_relaxed, duals, 0)
        self._decomposition.aim_duals = duals[matrix.network_height :]

        limits = _REWARD_LIMITS
        if are_rough and self._survive_a_limit(duals_of_links):
            limits = _REWARD_LIMITS[1:]
        for limit in limits:
            multipliers = self._with_rewards_limited(duals_of_links, limit)
            constant = float(multipliers[is_relaxed] @ binding_side[is_relaxed])
            cost = matrix.cost - multipliers @ matrix.rows
            try:
                return constant + self._decomposition.bound(box, self._blocks or [], cost, cutoff - constant)
            except Unsettled:  # a block is unbounded
                continue
        return -math.inf

    def with_block_duals(self, duals: Array) -> Array:
        """These duals for the design and the links, and for the other rows those that the last bound found."""
        is_given = self._is_link | (np.arange(len(duals)) < self._design_height)
        completed = np.where(is_given, duals, 0)
        completed[self._decomposition.aim_rows] = self._decomposition.aim_duals
        for block in self._blocks or ():
            if block.last_solution is not None:
                completed[block.rows] += block.last_solution.duals
        return completed

    def _survive_a_limit(self, multipliers: Array) -> bool:
        """Where surplus is nearly free only its backlog holds it down, and a limit would leave the cuts nothing."""
        on_cuts = np.where(self._matrix.is_cut, multipliers, 0)
        limited = self._with_rewards_limited(on_cuts, _REWARD_LIMITS[1])
        return bool(np.abs(limited).sum() > np.abs(on_cuts).sum() / 2)

    def _with_rewards_limited(self, multipliers: Array, limit: float) -> Array:
        """Scales down the cuts' multipliers, until they reward no flow by more than `limit` times its cost."""
        if math.isinf(limit) or not self._rewarded.nnz:
            return multipliers
        matrix, decomposition = self._matrix, self._decomposition
        cost = matrix.cost - decomposition.aim_duals @ matrix.rows[decomposition.aim_rows]
        allowed, reward = limit * np.maximum(cost, 0), multipliers @ self._rewarded
        column_factors = np.divide(allowed, reward, out=np.ones(len(cost)), where=reward > allowed)
        cuts = np.flatnonzero(has_entries(self._rewarded))
        limited = multipliers.copy()
        limited[cuts] *= np.minimum.reduceat(column_factors[self._rewarded.indices], self._rewarded.indptr[cuts])
        return limited
