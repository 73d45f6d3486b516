"""The accounts of a compiled network, summed into the linear functions that an objective is made of."""

import numpy as np
from scipy import sparse

from ...case.inputs import Inputs
from ...terms import PROFIT_LINES
from .compiled import Compiled, Postings
from .linear import Array, row_of_entries

# The first rows of `Vectors`. The last of them is the profit that all scenarios have alike.
_PENALTIES, _SATISFACTION, _DISTANCE, _CO2, _SHARED_PROFIT = range(5)
_ROW_AND_SIGN = {  # of each account that is not a line of profit
    "penalties": (_PENALTIES, 1),
    "satisfaction": (_SATISFACTION, 1),
    "distance": (_DISTANCE, 1),
    "co2_emitted": (_CO2, 1),
    "co2_avoided": (_CO2, -1),
}
_PROHIBITIVE = 1e4  # times an ordinary amount of money for one unit
_FAR = 1e6  # times a short distance, or a small amount of CO₂


def discounts(inputs: Inputs) -> Array:
    """The discount factor of each period, and last that of the end of the horizon."""
    return (1 + inputs.settings.discount_rate) ** -np.arange(len(inputs.periods) + 1.0)


def factors(postings: Postings, inputs: Inputs) -> Array:
    """What multiplies an account's terms in each scenario."""
    return np.array([postings.account.factor(inputs, scenario) for scenario in inputs.probability])


class Vectors:
    """Each total is rows[n] · x + certain[n].

    The first four are the expected penalties, satisfaction, distance and net CO₂. The rest are parts of discounted
    profit, and scenario s has `shares[s, part]` of each. So flows that all scenarios share are written once, and not
    once for each scenario, which keeps the rows on risk short.
    """

    def __init__(self, compiled: Compiled, inputs: Inputs) -> None:
        self.compiled = compiled
        self.probabilities = np.array(list(inputs.probability.values()))
        count, width = len(self.probabilities), len(compiled.unit)
        self._profit_rows: dict[tuple[float, ...], int] = {}  # by each scenario's share of the row
        self._profit_row(np.ones(count))
        self._scenario_rows = np.array([self._profit_row(shares) for shares in np.eye(count)])

        amounts, rows, columns = [np.zeros(0)], [np.zeros(0, dtype=int)], [np.zeros(0, dtype=int)]
        for postings in compiled.postings:
            if len(postings.amount):
                is_profit = postings.account.name in PROFIT_LINES
                amount, row = self._as_profit(postings, inputs) if is_profit else self._as_expected(postings, inputs)
                amounts.append(amount)
                rows.append(row)
                columns.append(postings.column % (width + 1))  # CERTAIN becomes one more column, after the last
        entries = np.concatenate(amounts), (np.concatenate(rows), np.concatenate(columns))
        summed = sparse.csr_array(entries, shape=(_SHARED_PROFIT + len(self._profit_rows), width + 1))
        summed.eliminate_zeros()
        self.rows = summed[:, :width]
        self.certain = summed[:, [width]].toarray().ravel()
        self.shares = np.array(list(self._profit_rows)).T
        self.capped = np.zeros(width, dtype=bool)  # the columns whose cost `cap` has cut

    def _profit_row(self, shares: Array) -> int:
        return self._profit_rows.setdefault(tuple(shares), _SHARED_PROFIT + len(self._profit_rows))

    def _as_profit(self, postings: Postings, inputs: Inputs) -> tuple[Array, Array]:
        """The amount and the row of each term of a line of profit."""
        factor = factors(postings, inputs)
        if (factor == factor[0]).all():
            row_for_all, factor_for_all = _SHARED_PROFIT, factor[0]
        else:
            row_for_all, factor_for_all = self._profit_row(factor), 1.0
        scale = np.r_[factor, factor_for_all][postings.scenario]
        row = np.r_[self._scenario_rows, row_for_all][postings.scenario]
        return postings.amount * scale * discounts(inputs)[postings.period], row

    def _as_expected(self, postings: Postings, inputs: Inputs) -> tuple[Array, Array]:
        """The same for any other account. Only its expected value counts."""
        row, sign = _ROW_AND_SIGN[postings.account.name]
        weights = factors(postings, inputs) * self.probabilities
        scale = np.r_[weights, weights.sum()][postings.scenario]
        return postings.amount * scale * sign, np.full(len(scale), row)

    def cap(self) -> None:
        """Cuts down each cost that was typed to mean "never": beside it, the solver could not see the ordinary ones.

        That can only underestimate a plan's cost. So every bound holds, and a plan that avoids such costs is valued
        exactly.
        """
        rows, is_quantity = self.rows, self.compiled.is_quantity
        row_of = row_of_entries(rows)
        is_profit, is_per_unit = row_of >= _SHARED_PROFIT, is_quantity[rows.indices]
        harm = np.where(is_profit, -rows.data, rows.data)
        # A fixed cost is rightly far larger than a cost per unit, since it buys the room for many units.
        units_bought = np.where(is_per_unit, 1, max(is_quantity.sum() / 10, 10))
        is_money = is_profit | (row_of == _PENALTIES)
        for is_chosen, times in ((is_money, _PROHIBITIVE), (row_of == _DISTANCE, _FAR), (row_of == _CO2, _FAR)):
            per_unit = harm[is_chosen & is_per_unit]
            if not len(per_unit):
                continue
            largest_gain, small_amount = -per_unit.min(), np.quantile(np.abs(per_unit), 0.1, method="lower")
            limit = times * max(largest_gain, small_amount) * units_bought
            is_over = is_chosen & (harm > limit)
            rows.data[is_over] = np.copysign(limit[is_over], rows.data[is_over])
            self.capped[rows.indices[is_over]] = True

    def expected(self) -> dict[str, Array]:
        """Each goal's expected value, as a weight on each total. Profit is net of the penalties."""
        only = np.eye(len(self.certain))
        profit = -only[_PENALTIES]
        profit[_SHARED_PROFIT:] = self.probabilities @ self.shares
        return {"profit": profit, "satisfaction": only[_SATISFACTION], "distance": only[_DISTANCE], "co2": only[_CO2]}

    def own_parts(self) -> Array:
        """The rows of the parts of profit that differ between scenarios."""
        return np.arange(_SHARED_PROFIT + 1, len(self.certain))
