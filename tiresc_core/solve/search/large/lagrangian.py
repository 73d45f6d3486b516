"""A bound on a large case, by Lagrangian relaxation of the rows that link flows to the design.

In: a box of designs, and a multiplier for each linking row. Out: a lower bound on every design in the box.

A linking row has both a design column and flows, as in "a centre ships at most its capacity × open". Each is priced and
no longer enforced: its multiplier times its slack is taken off the cost. The blocks keep only its loosest form, with
every site open that can be, and no cut at all. What is left is the design's small LP and the blocks of flows, tied
together only by the objective's few rows. `decomposition.py` solves that.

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

# Surplus is what a town gets beyond its orders. A delivery cut reads "delivered ≤ orders × open + surplus", so a
# multiplier on it rewards surplus. If the rewards of a town's cuts pass the cost of surplus, a block is unbounded.
# These shares of that cost are tried in turn as a limit on the rewards.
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

        Duals `are_rough` if they are from merged scenarios or from PDHG. Those usually reward surplus too much, and it
        takes seconds to find that a block is unbounded. So they get a limit on rewards at once.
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
            except Unsettled:  # usually an unbounded block; whatever the cause, no bound is claimed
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
        """Whether the first limit leaves at least half of the cuts' multipliers.

        It does not where tires have no price, since surplus then costs nothing of its own. It is still held down there,
        by what it costs to supply, so the multipliers are tried as they are.
        """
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
