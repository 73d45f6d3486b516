"""The accounts of a compiled network, summed into the vectors that an objective is made of."""

from typing import Any

import numpy as np
from scipy import sparse

from ...case.inputs import Inputs
from ...terms import PROFIT_LINES
from .compiled import Array, Compiled, Postings, row_of_entries

# What is not profit, with the row that it goes to and its sign there.
_OTHERS = {
    "penalties": (0, 1),
    "satisfaction": (1, 1),
    "distance": (2, 1),
    "co2_emitted": (3, 1),
    "co2_avoided": (3, -1),
}
_SHARED = 4  # the row of the profit that all scenarios have alike. The parts that differ follow it
_PROHIBITIVE = 1e4  # times an ordinary amount of money for one unit
_FAR = 1e6  # times a short distance, or a small amount of CO₂


def discounts(d: Inputs) -> Array:
    """For each period, and for the end of the horizon."""
    return (1 + d.settings.discount_rate) ** -np.arange(len(d.periods) + 1.0)


def factors(postings: Postings, d: Inputs) -> Array:
    return np.array([postings.account.factor(d, scenario) for scenario in d.probability])


class Vectors:
    """`rows` has a column for each of the network's, and `certain` is the amount that needs none."""

    def __init__(self, compiled: Compiled, d: Inputs) -> None:
        self.compiled, self.odds = compiled, np.array(list(d.probability.values()))
        count, width, worth = len(self.odds), len(compiled.unit), discounts(d)
        # How much each scenario has of each part of profit.
        shares = {
            tuple(share): _SHARED + n for n, share in enumerate((np.ones(count), *np.eye(count)[: count * (count > 1)]))
        }
        own = np.array([shares[tuple(share)] for share in np.eye(count)])
        entries = []
        for postings in (postings for postings in compiled.postings if len(postings.amount)):
            factor, name = factors(postings, d), postings.account.name
            if name in PROFIT_LINES:
                is_even = (factor == factor[0]).all()
                shared = _SHARED if is_even else shares.setdefault(tuple(factor), _SHARED + len(shares))
                row, scale = np.r_[own, shared], np.r_[factor, factor[0] if is_even else 1.0]
                amount = postings.amount * scale[postings.scenario] * worth[postings.period]
            else:
                row, scale = np.full(count + 1, _OTHERS[name][0]), np.r_[factor * self.odds, factor @ self.odds]
                amount = postings.amount * scale[postings.scenario] * _OTHERS[name][1]
            entries.append((amount, row[postings.scenario], postings.column % (width + 1)))
        amount, row, column = map(np.concatenate, zip(*entries, (np.zeros(0), own[:0], own[:0]), strict=True))
        summed = sparse.csr_array((amount, (row, column)), shape=(_SHARED + len(shares), width + 1))
        summed.eliminate_zeros()
        self.rows, self.certain = summed[:, :width], summed[:, [width]].toarray().ravel()
        self.shares = np.array(list(shares)).T
        self.capped = np.zeros(width, dtype=bool)

    def cap(self) -> None:
        """Cuts down each cost that was typed to mean "never": beside it, the solver could not see the ordinary ones.

        That only flatters the plans that incur it. So every bound holds, and a plan that avoids it is valued rightly.
        """
        rows, is_quantity = self.rows, self.compiled.is_quantity
        row_of, by_unit = row_of_entries(rows), is_quantity[rows.indices]
        harm = np.where(row_of >= _SHARED, -rows.data, rows.data)
        for chosen, times in (
            ((row_of >= _SHARED) | (row_of == 0), _PROHIBITIVE),
            (row_of == 2, _FAR),
            (row_of == 3, _FAR),
        ):
            if len(amounts := harm[chosen & by_unit]):
                ordinary = max(-amounts.min(), np.quantile(np.abs(amounts), 0.1, method="lower"))
                most = times * ordinary * np.where(by_unit, 1, max(is_quantity.sum() / 10, 10))
                over = chosen & (harm > most)
                rows.data[over] = np.copysign(most[over], rows.data[over])
                self.capped[rows.indices[over]] = True

    def expected(self) -> dict[str, Array]:
        """Each goal, as a weight for each row."""
        weights = np.eye(len(self.certain))
        weights[0] = np.r_[-weights[0, :_SHARED], self.odds @ self.shares]
        return dict(zip(("profit", "satisfaction", "distance", "co2"), weights, strict=False))

    def own_parts(self) -> Any:
        """The rows of the parts of profit that differ between scenarios."""
        return np.arange(_SHARED + 1, len(self.certain))
