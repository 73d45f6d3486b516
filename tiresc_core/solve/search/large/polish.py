"""Improves the prices of a linear program that is too large to solve: restarted Halpern PDHG (Lu and Yang, 2024).

Each step costs two products with the matrix. The prices need not be exact, since a bound is worked out from them apart.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from ...program.compiled import Array
from ...program.highs import Halted
from ...program.matrix import Matrix

_FIRST_WEIGHT = 0.2  # of a step in the prices against one in the values
_LOOK_EVERY = 40  # steps


def polished(
    matrix: Matrix, x: Array, prices: Array, steps: int, should_halt: Callable[[], bool]
) -> tuple[Array, Array]:
    sizes = abs(matrix.rows)
    down, across = (1 / np.sqrt(np.where(sums > 0, sums, 1)) for sums in (sizes.sum(axis=1), sizes.sum(axis=0)))
    rows = (sparse.diags_array(down) @ matrix.rows @ sparse.diags_array(across)).tocsr()
    columns, cost = rows.T.tocsr(), matrix.cost * across
    lower, upper, row_lower, row_upper = (
        matrix.lower / across,
        matrix.upper / across,
        matrix.row_lower * down,
        matrix.row_upper * down,
    )
    x, y, weight = x / across, prices / down, _FIRST_WEIGHT
    anchor, since, first, last = (x, y), 0, 0.0, np.inf
    for step in range(steps):
        next_x = np.clip(x - 0.99 / weight * (cost - columns @ y), lower, upper)
        mirrored = 2 * next_x - x
        pushed = rows @ mirrored - y / (0.99 * weight)
        next_y = 0.99 * weight * (np.clip(pushed, row_lower, row_upper) - pushed)
        if since % _LOOK_EVERY == 0:
            if should_halt():
                raise Halted
            dx, dy = next_x - x, next_y - y
            moved = np.sqrt(max((weight * dx @ dx + dy @ dy / weight) / 0.99 + 2 * dy @ (rows @ dx), 0))
            if since and (moved < 0.2 * first or last < moved < 0.6 * first or since > 0.3 * step):
                far_x, far_y = np.linalg.norm(next_x - anchor[0]), np.linalg.norm(next_y - anchor[1])
                weight = np.sqrt(weight * far_y / far_x) if far_x and far_y else weight
                x, y = anchor = next_x, next_y
                since, last = 0, np.inf
                continue
            first, last = first if since else moved, moved
        since += 1
        x, y = (since * mirrored + anchor[0]) / (since + 1), (since * (2 * next_y - y) + anchor[1]) / (since + 1)
    return next_x * across, next_y * down
