"""Makes identical periods show identical flows.

In: a solution. Out: one that is as good, in which like periods have the same flows.

Where two lanes cost the same, an LP may use one in this period and the other in the next. A planner would read that as
a change. So within each chain of flows, a period joins a group of earlier ones if it can take their flows. Failing
that, all of them take their mean. Stock and backlog, which carry from one period to the next, are then worked out anew.

Why it is safe: nothing is assumed about which periods are alike. A change is kept only if it meets every row, does
not raise the objective, and adds no stock or backlog, even where those cost nothing.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from ...model.declarations import Axis, RuleKind
from ..program.compiled import DESIGN, Compiled, Family
from ..program.halting import Unsettled, never
from ..program.highs import Lp
from ..program.linear import Array, Sparse, connected_columns, first_columns, has_entries
from ..program.matrix import Matrix

_ABSENT = -1  # in place of a column or a period
_SAME_FLOW = 1e-7  # in scaled units, and HiGHS's own tolerance on a row
_SAME_COST = 1e-11  # of the sum of all costs and revenues


@dataclass(frozen=True)
class _Chain:
    """Flows that share rows, such as the forward chain of one scenario."""

    columns: Array  # a line for each flow, with its column in each period
    carried: Array  # the columns that are in rows of more than one period
    rows: Array


_chains: "WeakKeyDictionary[Compiled, list[_Chain]]" = WeakKeyDictionary()


def _periods(families: list[Family], period_of_code: Array) -> Array:
    """The period of each column or row of the operations that has one."""
    periods = np.full(families[-1].span.stop, _ABSENT)
    for family in families:
        if family.part != DESIGN and Axis.PERIOD in family.axes:
            periods[family.span] = period_of_code[family.on(Axis.PERIOD)]
    return periods


def _columns_by_period(compiled: Compiled, column_periods: Array) -> Array:
    """A line for each flow of the operations, with its column in each period."""
    tables = [np.zeros((0, len(compiled.inputs.periods)), dtype=int)]
    for family in compiled.columns:
        if family.part != DESIGN and Axis.PERIOD in family.axes and len(family.codes):
            key = np.zeros(len(family.codes), dtype=np.int64)
            for axis in set(family.axes) - {Axis.PERIOD}:
                key = np.unique(key * len(compiled.names) + family.on(axis), return_inverse=True)[1]
            table = np.full((key.max() + 1, len(compiled.inputs.periods)), _ABSENT)
            table[key, column_periods[family.span]] = np.arange(family.span.start, family.span.stop)
            tables.append(table)
    return np.vstack(tables)


def _spans_periods(rows: Sparse, row_periods: Array) -> Array:
    """For each column, whether it is in rows of more than one period."""
    entries = rows[row_periods != _ABSENT].tocoo()
    periods = row_periods[row_periods != _ABSENT][entries.row]
    any_period = np.zeros(rows.shape[1], dtype=int)
    any_period[entries.col] = periods
    return np.bincount(entries.col, periods != any_period[entries.col], rows.shape[1]) > 0


def _chains_of(compiled: Compiled) -> list[_Chain]:
    numbers = {period: number for number, period in enumerate(compiled.inputs.periods)}
    period_of_code = np.array([numbers.get(name, _ABSENT) for name in compiled.names])
    table = _columns_by_period(compiled, _periods(compiled.columns, period_of_code))

    is_flow_row = ~compiled.rows_of_kind(RuleKind.CUT)
    is_flow_row[: compiled.design_height] = False
    flow_rows, first_flow = np.flatnonzero(is_flow_row), compiled.design_width
    rows = compiled.rows[flow_rows][:, first_flow:]
    is_carried = _spans_periods(rows, _periods(compiled.rules, period_of_code)[flow_rows])

    # A flow's columns in all periods belong to one chain, also where no row ties those periods together.
    is_present = table != _ABSENT
    starts = np.r_[0, np.cumsum(is_present.sum(axis=1))]
    entries = np.ones(starts[-1]), table[is_present] - first_flow, starts
    flows = sparse.csr_array(entries, shape=(len(table), rows.shape[1]))
    labels = connected_columns(sparse.vstack([rows, flows], format="csr"))
    flow_labels, row_labels = labels[first_columns(flows)], labels[first_columns(rows)]
    is_carried_flow = flows @ is_carried > 0

    chains = []
    for label in np.unique(flow_labels):
        carried = table[(flow_labels == label) & is_carried_flow]
        own_rows = flow_rows[(row_labels == label) & has_entries(rows)]
        chains.append(_Chain(table[(flow_labels == label) & ~is_carried_flow], carried[carried != _ABSENT], own_rows))
    return chains


def even_out(x: Array, compiled: Compiled, matrix: Matrix) -> Array:
    """For a solution of the matrix."""
    if len(compiled.inputs.periods) == 1 or len(compiled.unit) == compiled.design_width:
        return x
    if compiled not in _chains:
        _chains[compiled] = _chains_of(compiled)
    evener = _Evener(x, matrix, len(compiled.unit))
    periods = list(range(len(compiled.inputs.periods)))
    for chain in _chains[compiled]:
        if evener.equalise(chain, periods):
            continue
        groups: list[list[int]] = []
        for period in periods:
            group = next((group for group in groups if evener.equalise(chain, [*group, period])), None)
            if group is None:
                groups.append([period])
            else:
                group.append(period)
    return evener.x


class _Evener:
    def __init__(self, x: Array, matrix: Matrix, network_width: int) -> None:
        self.x = x
        self._matrix, self._network_width = matrix, network_width
        self._same_cost = _SAME_COST * max(float(np.abs(matrix.cost) @ np.abs(x)), 1)
        self._highest_cost = matrix.cost @ x + self._same_cost

    def equalise(self, chain: _Chain, periods: list[int]) -> bool:
        """Gives these periods the same flows if that loses nothing. Says whether they now have them."""
        columns = chain.columns[:, periods]
        amounts = np.where(columns == _ABSENT, 0, self.x[columns])
        differs = np.ptp(amounts, axis=1) > _SAME_FLOW
        if not differs.any():
            return True
        columns, amounts = columns[differs], amounts[differs]
        if (columns == _ABSENT).any():
            return False
        for common in _common_flows(amounts):
            # Only a true tie is evened out. This also turns down most unlike periods before any row is read.
            if abs((self._matrix.cost[columns] * (common - amounts)).sum()) <= self._same_cost:
                trial = self.x.copy()
                trial[columns] = common
                if self._accept(trial, chain) or self._accept(self._with_carried_anew(trial, chain), chain):
                    return True
        return False

    def _violations(self, x: Array, rows: Array) -> Array:
        activity = (self._matrix.rows @ x)[rows]
        return np.maximum(self._matrix.row_lower[rows] - activity, activity - self._matrix.row_upper[rows]).clip(0)

    def _accept(self, trial: Array | None, chain: _Chain) -> bool:
        if trial is None or (trial > self._matrix.upper + _SAME_FLOW).any():
            return False
        if (self._violations(trial, chain.rows) > self._violations(self.x, chain.rows) + _SAME_FLOW).any():
            return False
        completed = self._matrix.completed(trial[: self._network_width])
        if completed is None or self._matrix.cost @ completed > self._highest_cost:
            return False
        self.x = completed
        return True

    def _with_carried_anew(self, trial: Array, chain: _Chain) -> Array | None:
        """The least stock and backlog that go with the other flows. None if that is more than before."""
        if not self.x[chain.carried].any():
            return None
        matrix, trial = self._matrix, trial.copy()
        trial[chain.carried] = 0
        rows = chain.rows[has_entries(matrix.rows[chain.rows][:, chain.carried])]
        taken = matrix.rows[rows] @ trial
        lower, upper = matrix.row_lower[rows] - taken, matrix.row_upper[rows] - taken
        carried = Matrix.of_flows(matrix.rows[rows][:, chain.carried], lower, upper)
        carried = replace(carried, cost=np.ones(len(chain.carried)))
        with ThreadPoolExecutor(1) as thread:  # HiGHS needs a thread of its own
            try:
                vertex = thread.submit(lambda: Lp(carried, never).solve_with_costs(None)).result()
            except Unsettled:
                return None
        if vertex is None or vertex.value > self.x[chain.carried].sum() + _SAME_FLOW:
            return None
        trial[chain.carried] = vertex.x
        return trial


def _common_flows(amounts: Array) -> Iterator[Array]:
    """The first period's flows are tried before the mean, which would show every tied lane in use."""
    yield amounts[:, :1]
    yield amounts.mean(axis=1, keepdims=True)
