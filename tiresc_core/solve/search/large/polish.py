"""Improves the prices of a linear program that is too large to solve: restarted Halpern PDHG (Lu and Yang, 2024).

Each step costs two products with the matrix. The prices need not be exact, since a bound is worked out from them apart.
So it works in single precision, and leaves out the lanes that are far from paying.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...program.compiled import Array
from ...program.highs import Halted
from ...program.matrix import Matrix

_LOOK_EVERY = 40  # steps
_STEP = 0.99


class Guess(NamedTuple):
    x: Array
    prices: Array
    weight: float = 0.2  # of a step in the prices against one in the values


def _promising(matrix: Matrix, guess: Guess, is_lane: Array) -> tuple[Array, Array]:
    """The rows and columns to work on: of the lanes, twice as many as would pay but for their cuts, or a third."""
    net = matrix.cost - (guess.prices * ~matrix.is_cut) @ matrix.rows
    share = min(max(2 * (net[is_lane] < 0).mean(), 1 / 3), 1) if is_lane.any() else 1
    is_kept = ~is_lane | (guess.x > 0) | (net <= np.quantile(net[is_lane] if is_lane.any() else net, share))
    is_idle = matrix.is_cut & (matrix.rows.maximum(0) @ is_kept == 0)
    return np.flatnonzero(~is_idle), np.flatnonzero(is_kept)


def _iterate(matrix: Matrix, guess: Guess, steps: int, should_halt: Callable[[], bool]) -> Guess:
    sizes = abs(matrix.rows)
    down, across = (1 / np.sqrt(np.where(sums > 0, sums, 1)) for sums in (sizes.sum(axis=1), sizes.sum(axis=0)))
    rows = (sparse.diags_array(down) @ matrix.rows @ sparse.diags_array(across)).tocsr().astype(np.float32)
    columns, weight = rows.T.tocsr(), guess.weight
    by_column = matrix.cost * across, matrix.lower / across, matrix.upper / across, guess.x / across
    cost, lower, upper, x = (values.astype(np.float32) for values in by_column)
    by_row = matrix.row_lower * down, matrix.row_upper * down, guess.prices / down
    row_lower, row_upper, y = (values.astype(np.float32) for values in by_row)
    anchor, since, first, last = (x, y), 0, 0.0, np.inf
    for step in range(steps):
        next_x = np.minimum(np.maximum(x + _STEP / weight * (columns @ y - cost), lower), upper)
        mirrored = 2 * next_x - x
        pushed = rows @ mirrored - y / (_STEP * weight)
        next_y = _STEP * weight * (np.minimum(np.maximum(pushed, row_lower), row_upper) - pushed)
        if since % _LOOK_EVERY == 0:
            if should_halt():
                raise Halted
            dx, dy = next_x - x, next_y - y
            moved = float(max((weight * dx @ dx + dy @ dy / weight) / _STEP + 2 * dy @ (rows @ dx), 0)) ** 0.5
            if since and (moved < 0.2 * first or last < moved < 0.6 * first or since > 0.3 * step):
                far_x, far_y = (float(np.linalg.norm(way)) for way in (next_x - anchor[0], next_y - anchor[1]))
                weight = (weight * far_y / far_x) ** 0.5 if far_x and far_y else weight
                x, y = anchor = next_x, next_y
                since, last = 0, np.inf
                continue
            first, last = first if since else moved, moved
        since += 1
        pull = 1 / (since + 1)
        x, y = (1 - pull) * mirrored + pull * anchor[0], (1 - pull) * (2 * next_y - y) + pull * anchor[1]
    return Guess(next_x * across, next_y * down, weight)


def polished(matrix: Matrix, guess: Guess, is_lane: Array, steps: int, should_halt: Callable[[], bool]) -> Guess:
    rows, columns = _promising(matrix, guess, is_lane)
    found = _iterate(
        matrix.part(rows, columns), Guess(guess.x[columns], guess.prices[rows], guess.weight), steps, should_halt
    )
    x, prices = np.zeros_like(guess.x), np.zeros_like(guess.prices)
    x[columns], prices[rows] = found.x, found.prices
    return Guess(x, prices, found.weight) if np.isfinite(prices).all() and np.isfinite(x).all() else guess
