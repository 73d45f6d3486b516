"""From Pyomo to the scaled matrix that HiGHS solves.

In natural units money reaches 1e9 and goal coefficients 1e-11, and HiGHS then calls wrong plans optimal. So columns,
rows and the objective are all brought near 1 here.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyomo.core import Constraint, Var
from pyomo.repn.standard_repn import generate_standard_repn

from ..model.network import Network

Array = np.ndarray[Any, Any]
_TYPICAL_COST = 10.0
_LARGEST_COST = 1e9


@dataclass(frozen=True)
class Matrix:
    """Minimise (cost · x) × cost_unit + offset, where x × unit are the model's variables.

    The first `binaries` columns are the design. With the counts that follow them, they are the `integers`.
    """

    lower: Array
    upper: Array
    unit: Array
    binaries: int
    integers: int
    row_of: Array  # the row, column and value of each entry, row by row
    column_of: Array
    value: Array
    row_lower: Array
    row_upper: Array
    row_unit: Array
    is_cut: Array
    cost: Array
    cost_unit: float = 1.0
    offset: float = 0.0


def _linear(expression: Any, position: Mapping[int, int]) -> tuple[list[int], Iterable[float], float]:
    form = generate_standard_repn(expression, quadratic=False)
    return [position[id(variable)] for variable in form.linear_vars], form.linear_coefs, form.constant


def _geometric_means(groups: Array, sizes: Array, count: int) -> Array:
    """For each group; 0 for one with no member."""
    members = np.bincount(groups, minlength=count)
    logs = np.bincount(groups, np.log(np.abs(sizes)), minlength=count)
    return np.where(members > 0, np.exp(logs / np.maximum(members, 1)), 0.0)


class _Rows:
    """Constraints as entries in natural units."""

    def __init__(self, constraints: list[Any], position: Mapping[int, int]) -> None:
        columns: list[int] = []
        values: list[float] = []
        lengths, lower, upper = [], [], []
        for constraint in constraints:
            low, body, high = constraint.to_bounded_expression(evaluate_bounds=True)
            indices, coefficients, constant = _linear(body, position)
            columns += indices
            values += coefficients
            lengths.append(len(indices))
            lower.append(-np.inf if low is None else low - constant)
            upper.append(np.inf if high is None else high - constant)
        entries = np.array(values, dtype=float)
        self.value = entries[entries != 0]
        self.column_of = np.array(columns, dtype=np.int32)[entries != 0]
        self.row_of = np.repeat(np.arange(len(lengths)), lengths)[entries != 0]
        self.lower, self.upper = np.array(lower, dtype=float), np.array(upper, dtype=float)

    def units(self, unit: Array, is_quantity: Array) -> Array:
        """Each row's typical entry. A capacity times a binary would mislead, so quantities count first."""
        sizes, count = self.value * unit[self.column_of], len(self.lower)
        counted = is_quantity[self.column_of] & (sizes != 0)
        typical = _geometric_means(self.row_of[counted], sizes[counted], count)
        fallback = _geometric_means(self.row_of[sizes != 0], sizes[sizes != 0], count)
        return np.where(typical > 0, typical, fallback)


class Compiled:
    """A network's constraints, compiled once. `matrix` adds the objective of one solve."""

    def __init__(self, network: Network) -> None:
        self.network, model = network, network.model
        self.variables: list[Any] = []
        self.slices: dict[str, slice] = {}
        for component in model.component_objects(Var):
            self.slices[component.name] = slice(len(self.variables), len(self.variables) + len(component))
            self.variables += component.values()
        self.binaries = len(model.open) + len(model.on)
        self.unit = np.ones(len(self.variables))
        self._is_quantity = np.zeros(len(self.variables), dtype=bool)
        for name, unit in network.units().items():
            self.unit[self.slices[name]], self._is_quantity[self.slices[name]] = unit, True
        self._position = {id(variable): index for index, variable in enumerate(self.variables)}
        self.constraints = list(model.component_data_objects(Constraint))
        self.rules = [constraint.parent_component().local_name for constraint in self.constraints]
        self._is_cut = np.isin(self.rules, list(network.cut_names))
        self._rows = _Rows(self.constraints, self._position)
        self._row_unit = self._rows.units(self.unit, self._is_quantity)

    def matrix(self, block: Any, pinned: Mapping[int, float]) -> Matrix:
        """The network with the variables, rows and objective of `block`, and some binaries fixed."""
        extra = list(block.component_data_objects(Var))
        first, count = len(self.variables), len(self.variables) + len(extra)
        position = self._position | {id(variable): first + index for index, variable in enumerate(extra)}
        own, added = self._rows, _Rows(list(block.component_data_objects(Constraint)), position)

        # An added variable takes the unit that gives it an entry of about 1 in the rows that define it.
        unit = np.r_[self.unit, np.zeros(len(extra))]
        is_quantity = np.r_[self._is_quantity, np.ones(len(extra), dtype=bool)]
        for _ in range(2):  # a variable may be defined by other added ones
            sizes = added.units(unit, is_quantity)[added.row_of] / added.value
            new = (unit[added.column_of] == 0) & (sizes != 0)
            unit += _geometric_means(added.column_of[new], sizes[new], count)
        unit[unit == 0] = 1
        row_unit = np.r_[self._row_unit, added.units(unit, is_quantity)]
        row_unit[row_unit == 0] = 1

        columns, coefficients, offset = _linear(block.objective.expr, position)
        cost = np.zeros(count)
        cost[columns] = np.array(coefficients, dtype=float) * unit[columns]
        sizes = np.abs(cost[cost != 0])
        cost_unit = max(np.median(sizes) / _TYPICAL_COST, sizes.max() / _LARGEST_COST) if len(sizes) else 1.0

        lower = np.r_[np.zeros(first), [-np.inf if variable.lb is None else 0.0 for variable in extra]]
        upper = np.r_[np.ones(self.binaries), np.full(count - self.binaries, np.inf)]
        for index, value in pinned.items():
            lower[index] = upper[index] = value
        row_of = np.r_[own.row_of, added.row_of + len(own.lower)].astype(np.int32)
        column_of = np.r_[own.column_of, added.column_of].astype(np.int32)
        return Matrix(
            lower=lower,
            upper=upper,
            unit=unit,
            binaries=self.binaries,
            integers=self.slices["open_count"].stop,
            row_of=row_of,
            column_of=column_of,
            value=np.r_[own.value, added.value] * unit[column_of] / row_unit[row_of],
            row_lower=np.r_[own.lower, added.lower] / row_unit,
            row_upper=np.r_[own.upper, added.upper] / row_unit,
            row_unit=row_unit,
            is_cut=np.r_[self._is_cut, np.zeros(len(added.lower), dtype=bool)],
            cost=cost / cost_unit,
            cost_unit=float(cost_unit),
            offset=float(offset),
        )
