"""The p-median problem: the places that most cut the weighted distance to the nearest site.

Places are added greedily and then exchanged one at a time while that helps (vertex substitution). The result is a local
optimum, which is enough for proposing candidates: the solver makes the choice.
"""

from typing import NamedTuple

import numpy as np

from ..case.lanes import Floats

_LEAST_GAIN = 1e-9  # relative; a smaller one is rounding, and could make the exchanges go round for ever


class _Addition(NamedTuple):
    place: int
    total: float
    total_without: float


def best_places(km: Floats, weights: Floats, nearest: Floats, count: int) -> list[int]:
    """Up to `count` columns of `km`, of which each cuts the total.

    `km` has a row for each weight, and `nearest` is each row's distance to the sites that are there already.
    """

    def best_addition(others: list[int]) -> _Addition:
        to_nearest = np.minimum(nearest, km[:, others].min(axis=1, initial=np.inf))
        totals = weights @ np.minimum(km, to_nearest[:, None])
        return _Addition(int(totals.argmin()), float(totals.min()), float(weights @ to_nearest))

    chosen: list[int] = []
    total = 0.0
    while len(chosen) < min(count, km.shape[1]):
        addition = best_addition(chosen)
        if addition.total >= addition.total_without * (1 - _LEAST_GAIN):
            break
        chosen.append(addition.place)
        total = addition.total

    has_improved = len(chosen) > 1
    while has_improved:
        has_improved = False
        for index in range(len(chosen)):
            exchange = best_addition(chosen[:index] + chosen[index + 1 :])
            if exchange.total < total * (1 - _LEAST_GAIN):
                chosen[index] = exchange.place
                total = exchange.total
                has_improved = True
    return chosen
