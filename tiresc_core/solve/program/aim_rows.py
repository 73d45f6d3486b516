"""The objective of one solve, with the few rows and variables that it needs, written over a network's columns.

`model/goals.py` states them over totals, such as expected profit. Here each total is replaced by its linear function.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from pyomo.core import ConcreteModel, Var
from pyomo.repn.standard_repn import generate_standard_repn
from scipy import sparse

from ...case.goals import Target
from ...case.inputs import Inputs
from ...model.goals import Sum, Totals, aim_model
from ...terms import Aim
from .linear import Array, Sparse, linear_rows
from .totals import Vectors

_LARGEST_ENTRY = 1e8  # of a scaled row


class AimRows(NamedTuple):
    """Minimise network_cost · x + own_cost · v + constant, where row_lower ≤ network · x + own · v ≤ row_upper.

    x is the network's scaled columns, and v the aim's own variables. The rest is in natural units.
    """

    network_cost: Array
    own_cost: Array
    constant: float
    network: Sparse
    own: Array
    row_lower: Array
    row_upper: Array
    own_lower: Array

    def units(self, is_quantity: Array) -> tuple[Array, Array]:
        """Each row's typical entry, and for each own variable the unit that gives it 1 in the first row that has it."""
        row_unit, own_unit = np.ones(len(self.own)), np.zeros(len(self.own_cost))
        for row, own_entries in enumerate(self.own):
            span = slice(self.network.indptr[row], self.network.indptr[row + 1])
            of_network = np.abs(self.network.data[span])
            of_earlier_own = np.abs(own_entries * own_unit)
            typical = np.r_[of_network[is_quantity[self.network.indices[span]]], of_earlier_own[of_earlier_own > 0]]
            if not len(typical):
                typical = of_network
            if len(typical):
                largest = np.r_[of_network, of_earlier_own].max()
                row_unit[row] = max(np.exp(np.log(typical).mean()), largest / _LARGEST_ENTRY)
            is_new = (own_entries != 0) & (own_unit == 0)
            own_unit[is_new] = row_unit[row] / np.abs(own_entries[is_new])
        return row_unit, np.where(own_unit > 0, own_unit, 1.0)


def aim_rows(vectors: Vectors, aim: Aim, inputs: Inputs, goals: Mapping[str, Target]) -> AimRows:
    # One Pyomo variable stands in for each goal's expected value, and one for each part of profit that can differ.
    expected, own_parts = vectors.expected(), vectors.own_parts()
    weights = np.vstack([*expected.values(), np.eye(len(vectors.certain))[own_parts]])
    holder = ConcreteModel()
    holder.total = Var(range(len(weights)))
    stand_ins, certain = list(holder.total.values()), (weights @ vectors.certain).tolist()
    goal_sums = {goal: Sum(stand_ins[number], certain[number]) for number, goal in enumerate(expected)}
    own_profit = {}
    for scenario, shares in zip(inputs.probability, vectors.shares[:, 1:], strict=True):
        own_profit[scenario] = shares.tolist(), float(shares @ vectors.certain[own_parts])
    model = aim_model(Totals(goal_sums, stand_ins[len(expected) :], own_profit), aim, inputs, goals)

    own_variables = list(model.extra.values())
    positions = {id(variable): column for column, variable in enumerate(stand_ins + own_variables)}
    rows, row_lower, row_upper = linear_rows(model.rows.values(), positions, len(positions))
    objective = generate_standard_repn(model.objective.expr, quadratic=False)
    cost = np.zeros(len(positions))
    cost[[positions[id(variable)] for variable in objective.linear_vars]] = objective.linear_coefs

    on_totals, on_own = np.hsplit(rows.toarray(), [len(stand_ins)])
    network = sparse.csr_array(on_totals @ weights) @ vectors.rows
    network.eliminate_zeros()
    return AimRows(
        network_cost=cost[: len(stand_ins)] @ weights @ vectors.rows,
        own_cost=cost[len(stand_ins) :],
        constant=float(objective.constant),
        network=network,
        own=on_own,
        row_lower=row_lower,
        row_upper=row_upper,
        own_lower=np.array([-np.inf if variable.lb is None else variable.lb for variable in own_variables]),
    )
