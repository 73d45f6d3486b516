"""Better duals for an LP that is too large to solve: restarted Halpern PDHG (Lu and Yang, 2024).

In: a matrix, and a guess at its LP's solution and duals. Out: a better guess, after a fixed number of steps.

The primal–dual hybrid gradient method takes a projected gradient step in the columns, and then one in the duals. Each
costs one product with the matrix. Halpern's variant reflects each step and pulls it toward an anchor, and a restart
moves the anchor up whenever the steps have shrunk enough.

Nothing here needs to be exact, since `lagrangian.py` works out a true bound from whatever duals it is given. So this
works in single precision, and leaves out the lanes that are far from paying.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...program.halting import Halted, ShouldHalt
from ...program.linear import Array
from ...program.matrix import Matrix

_STEP = 0.99  # the method converges below 1, once the matrix is scaled to a norm of at most 1
_CHECK_EVERY = 40  # steps
# A restart is due when the step has shrunk to the first share of its size at the last restart, or to the second share
# and grows again, or when the third share of all steps so far has passed without one.
_SUFFICIENT, _NECESSARY, _OVERDUE = 0.2, 0.6, 0.3
_LEAST_WEIGHT, _MOST_WEIGHT = 0.02, 2.0  # left to itself, the weight can run off and take the iterates with it
_LEAST_LANES = 1 / 3


class PrimalDual(NamedTuple):
    x: Array
    duals: Array
    weight: float = 0.2  # the primal weight: the duals' step is this times _STEP, and the columns' is _STEP over it


def refined(matrix: Matrix, guess: PrimalDual, is_lane: Array, steps: int, should_halt: ShouldHalt) -> PrimalDual:
    """The guess itself comes back if the method diverges."""
    rows, columns = _promising_part(matrix, guess, is_lane)
    start = PrimalDual(guess.x[columns], guess.duals[rows], guess.weight)
    # Huge values in a case can overflow single precision. That shows as a result that is not finite.
    with np.errstate(over="ignore", invalid="ignore"):
        found = _ScaledLp(matrix.part(rows, columns)).iterate(start, steps, should_halt)
    if not (np.isfinite(found.x).all() and np.isfinite(found.duals).all()):
        return guess
    x, duals = np.zeros_like(guess.x), np.zeros_like(guess.duals)
    x[columns], duals[rows] = found.x, found.duals
    return PrimalDual(x, duals, found.weight)


def _promising_part(matrix: Matrix, guess: PrimalDual, is_lane: Array) -> tuple[Array, Array]:
    """The rows and columns to work on. Of the lanes it keeps twice as many as would pay but for their cuts."""
    is_kept = np.ones(len(is_lane), dtype=bool)
    if is_lane.any():
        reduced_cost = matrix.cost - np.where(matrix.is_cut, 0, guess.duals) @ matrix.rows
        share = np.clip(2 * (reduced_cost[is_lane] < 0).mean(), _LEAST_LANES, 1)
        is_kept = ~is_lane | (guess.x > 0) | (reduced_cost <= np.quantile(reduced_cost[is_lane], share))
    is_idle_cut = matrix.is_cut & (matrix.rows.maximum(0) @ is_kept == 0)
    return np.flatnonzero(~is_idle_cut), np.flatnonzero(is_kept)


def _single(values: Array) -> Array:
    return values.astype(np.float32)


def _inverse_root(sums: Array) -> Array:
    return 1 / np.sqrt(np.where(sums > 0, sums, 1))


class _ScaledLp:
    """Each row and column is divided by the root of its absolute sum (Pock and Chambolle), for a norm of at most 1."""

    def __init__(self, matrix: Matrix) -> None:
        sizes = abs(matrix.rows)
        self.row_scale, self.column_scale = _inverse_root(sizes.sum(axis=1)), _inverse_root(sizes.sum(axis=0))
        scaled = sparse.diags_array(self.row_scale) @ matrix.rows @ sparse.diags_array(self.column_scale)
        self.rows = scaled.tocsr().astype(np.float32)
        self.transposed = self.rows.T  # stored by column: few long lines are quicker than many short ones
        self.cost = _single(matrix.cost * self.column_scale)
        self.lower = _single(matrix.lower / self.column_scale)
        self.upper = _single(matrix.upper / self.column_scale)
        self.row_lower = _single(matrix.row_lower * self.row_scale)
        self.row_upper = _single(matrix.row_upper * self.row_scale)

    def step(self, x: Array, duals: Array, weight: float) -> tuple[Array, Array, Array]:
        """The next columns, the columns reflected through those, and the next duals."""
        primal_step, dual_step = _STEP / weight, _STEP * weight
        next_x = x + primal_step * (self.transposed @ duals - self.cost)
        np.minimum(np.maximum(next_x, self.lower, out=next_x), self.upper, out=next_x)
        reflected_x = 2 * next_x - x
        activity = self.rows @ reflected_x - duals / dual_step
        next_duals = dual_step * (np.minimum(np.maximum(activity, self.row_lower), self.row_upper) - activity)
        return next_x, reflected_x, next_duals

    def step_size(self, x_move: Array, dual_move: Array, weight: float) -> float:
        """In the method's own norm. It is 0 at an optimum."""
        squared = (weight * x_move @ x_move + dual_move @ dual_move / weight) / _STEP
        squared += 2 * dual_move @ (self.rows @ x_move)
        return max(float(squared), 0.0) ** 0.5

    def iterate(self, start: PrimalDual, steps: int, should_halt: ShouldHalt) -> PrimalDual:
        x, duals, weight = _single(start.x / self.column_scale), _single(start.duals / self.row_scale), start.weight
        anchor_x, anchor_duals = x, duals
        since_restart, size_at_restart, last_size = 0, 0.0, np.inf
        for step in range(steps):
            next_x, reflected_x, next_duals = self.step(x, duals, weight)
            if since_restart % _CHECK_EVERY == 0:
                if should_halt():
                    raise Halted
                size = self.step_size(next_x - x, next_duals - duals, weight)
                if since_restart == 0:
                    size_at_restart = size
                elif _is_restart_due(size, size_at_restart, last_size, since_restart / step):
                    weight = _rebalanced(weight, next_x - anchor_x, next_duals - anchor_duals)
                    x, duals = anchor_x, anchor_duals = next_x, next_duals
                    since_restart = 0
                    continue
                last_size = size
            since_restart += 1
            pull = 1 / (since_restart + 1)
            x = (1 - pull) * reflected_x + pull * anchor_x
            duals = (1 - pull) * (2 * next_duals - duals) + pull * anchor_duals
        return PrimalDual(next_x * self.column_scale, next_duals * self.row_scale, weight)


def _is_restart_due(size: float, size_at_restart: float, last_size: float, share_of_steps: float) -> bool:
    has_shrunk = size < _SUFFICIENT * size_at_restart
    has_stalled = last_size < size < _NECESSARY * size_at_restart
    return has_shrunk or has_stalled or share_of_steps > _OVERDUE


def _rebalanced(weight: float, x_move: Array, dual_move: Array) -> float:
    """Halfway, on a log scale, to the weight at which the columns and the duals would have moved equally far."""
    x_distance, dual_distance = float(np.linalg.norm(x_move)), float(np.linalg.norm(dual_move))
    if not (0 < x_distance < np.inf and 0 < dual_distance < np.inf):
        return weight
    return min(max((weight * dual_distance / x_distance) ** 0.5, _LEAST_WEIGHT), _MOST_WEIGHT)
