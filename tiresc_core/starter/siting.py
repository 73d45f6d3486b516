"""Choosing the places that most cut the distance to the nearest site (the p-median problem)."""

import numpy as np

from ..case.lanes import Floats

_NOISE = 1e-9


def best_places(km: Floats, weights: Floats, nearest: Floats, count: int) -> list[int]:
    """Up to `count` columns of `km`: added one by one, then swapped while that helps. Each one cuts the total.

    `km` has a row for each weight, and `nearest` is each row's distance to the sites that are there already.
    """

    def best_beside(others: list[int]) -> tuple[int, float, float]:
        reach = np.minimum(nearest, km[:, others].min(axis=1, initial=np.inf))
        totals = weights @ np.minimum(km, reach[:, None])
        return int(totals.argmin()), float(totals.min()), float(weights @ reach)

    chosen: list[int] = []
    total = 0.0
    while len(chosen) < min(count, km.shape[1]):
        place, with_it, without = best_beside(chosen)
        if with_it >= without * (1 - _NOISE):
            break
        chosen.append(place)
        total = with_it
    is_better = len(chosen) > 1
    while is_better:
        is_better = False
        for index in range(len(chosen)):
            place, with_it, _ = best_beside(chosen[:index] + chosen[index + 1 :])
            if with_it < total * (1 - _NOISE):
                chosen[index], total, is_better = place, with_it, True
    return chosen
