"""The scaled matrix of one solve: a compiled network with an aim."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from pyomo.core import ConcreteModel, Var
from pyomo.repn.standard_repn import generate_standard_repn
from scipy import sparse

from ...case.goals import Target
from ...case.inputs import Inputs
from ...model.goals import Sum, Totals, aim_model, limits_of
from ...terms import Aim
from .compiled import Array, Compiled, linear_rows
from .totals import Vectors

_TYPICAL_COST = 10.0
_LARGEST_COST = 1e8
_LARGEST_ENTRY = 1e8
_BOUNDLESS = 1e13  # scaled: no flow comes near it
_PINS = {"open": 1.0, "on": 1.0, "closed": 0.0, "off": 0.0}


@dataclass(frozen=True)
class Matrix:
    """Minimise (cost · x) × cost_unit + offset.

    The first `binaries` columns are the design. With the counts that follow them, they are the `integers`.
    """

    lower: Array
    upper: Array
    cost: Array
    binaries: int
    integers: int
    rows: Any  # sparse, row by row
    row_lower: Array
    row_upper: Array
    is_cut: Array
    cost_unit: float = 1.0
    offset: float = 0.0
    aim_rows: int = 0  # how many of the last rows are the aim's
    limits: int = 0  # how many of the last of those are limits on a goal

    @classmethod
    def of_flows(cls, rows: Any, row_lower: Array, row_upper: Array) -> "Matrix":
        """Columns that are at least 0, with no costs yet."""
        (height, width), rows = rows.shape, rows.tocsr()
        bounds = np.zeros(width), np.full(width, np.inf)
        return cls(*bounds, np.zeros(width), 0, 0, rows, row_lower, row_upper, np.zeros(height, dtype=bool))

    def bounds_at(self, design: Array) -> tuple[Array, Array]:
        """The bounds on the integers that fix a design."""
        counts = slice(self.binaries, self.integers)
        return np.r_[design, self.lower[counts]], np.r_[design, self.upper[counts]]

    def within(self, lower: Array, upper: Array) -> "Matrix":
        """With other bounds on its first columns."""
        return replace(self, lower=np.r_[lower, self.lower[len(lower) :]], upper=np.r_[upper, self.upper[len(upper) :]])

    def part(self, rows: Array, columns: Array) -> "Matrix":
        """Some rows and columns, which start with all the integers."""
        by_column = {name: getattr(self, name)[columns] for name in ("lower", "upper", "cost")}
        by_row = {name: getattr(self, name)[rows] for name in ("row_lower", "row_upper", "is_cut")}
        return replace(self, rows=self.rows[rows][:, columns], limits=0, **by_column, **by_row)

    def completed(self, network: Array) -> Array | None:
        """The network's columns with the best values for the aim's own. None if they break one of its limits."""
        x = np.r_[network, np.zeros(len(self.cost) - len(network))]
        column = len(network)  # each of the aim's first rows brings in the next of its variables
        for row in range(len(self.row_upper) - self.aim_rows, len(self.row_upper)):
            entries = self.rows[[row]]
            excess = float((entries @ x)[0]) - self.row_upper[row]
            if column < len(x):
                x[column], column = max(-excess / entries[0, column], self.lower[column]), column + 1
            elif excess > 1e-7 * (1 + (abs(entries) @ np.abs(x))[0] / 100):
                return None
        return x

    def with_slack(self, rows: Array, signs: Array, costs: Array, most: Any = np.inf) -> "Matrix":
        """With a column more in each of these rows, and nothing else to minimise."""
        count = len(rows)
        slack = sparse.csr_array((signs, (rows, np.arange(count))), shape=(len(self.row_lower), count))
        return replace(
            self,
            lower=np.r_[self.lower, np.zeros(count)],
            upper=np.r_[self.upper, np.broadcast_to(most, count)],
            cost=np.r_[np.zeros(len(self.cost)), costs],
            rows=sparse.hstack([self.rows, slack], format="csr"),
        )


def pins(compiled: Compiled, d: Inputs, aim: Aim) -> dict[tuple[str, str], dict[int, float]]:
    """For each site and option whose decision is forced, the value of each of its binaries."""
    found: dict[tuple[str, str], dict[int, float]] = {}
    opens, order = dict(aim.opens), d.periods.index
    for (site, period), column in compiled.design_columns("open").items():
        if site in opens:
            found.setdefault(("site", site), {})[column] = float(order(period) >= order(opens[site]))
        elif d.facilities[site].status in _PINS:
            found.setdefault(("site", site), {})[column] = _PINS[d.facilities[site].status]
    for (option,), column in compiled.design_columns("on").items():
        if d.options[option].status in _PINS:
            is_offer_off = option == d.free_tire_option and d.options[option].status == "off"
            betas = compiled.design_columns("beta").values() if is_offer_off else ()
            found["option", option] = dict.fromkeys((column, *betas), _PINS[d.options[option].status])
    return found


def _aim_rows(vectors: Vectors, aim: Aim, d: Inputs, goals: Mapping[str, Target]) -> tuple[Any, ...]:
    """The aim's rows and last its objective, over the rows of `vectors` and then over the aim's own variables."""
    stand_ins = ConcreteModel()
    expected, own = vectors.expected(), vectors.own_parts()
    weights = np.vstack([*expected.values(), np.eye(len(vectors.certain))[own]])
    stand_ins.total = Var(range(len(weights)))
    totals, certain = list(stand_ins.total.values()), (weights @ vectors.certain).tolist()
    sums = {goal: Sum(totals[n], certain[n]) for n, goal in enumerate(expected)}
    shares = vectors.shares[:, 1:]
    by_scenario = {
        s: (row.tolist(), float(row @ vectors.certain[own])) for s, row in zip(d.probability, shares, strict=True)
    }
    model = aim_model(Totals(sums, totals[len(expected) :], by_scenario), aim, d, goals)
    extra = list(model.extra.values())
    position = {id(variable): index for index, variable in enumerate((*totals, *extra))}
    rows, lower, upper = linear_rows(model.rows.values(), position, len(position))
    objective = generate_standard_repn(model.objective.expr, quadratic=False)
    table = np.vstack([rows.toarray(), np.zeros(len(position))])
    table[-1, [position[id(variable)] for variable in objective.linear_vars]] = objective.linear_coefs
    least = np.array([-np.inf if variable.lb is None else variable.lb for variable in extra])
    return table[:, : len(totals)] @ weights, table[:, len(totals) :], lower, upper, least, float(objective.constant)


def _units(network: Any, own: Array, is_quantity: Array) -> tuple[Array, Array]:
    """Each row's typical entry, and for each of the aim's variables the unit that gives it 1 in its first row."""
    row_unit, unit = np.ones(len(own)), np.zeros(own.shape[1])
    for number, entries in enumerate(own):
        span = slice(*network.indptr[number : number + 2])
        sizes, known = np.abs(network.data[span]), np.abs(entries * unit)
        counted = np.r_[sizes[is_quantity[network.indices[span]]], known[known > 0]]
        if len(counted := counted if len(counted) else sizes):
            row_unit[number] = max(np.exp(np.log(counted).mean()), np.r_[sizes, known].max() / _LARGEST_ENTRY)
        new = (entries != 0) & (unit == 0)
        unit[new] = row_unit[number] / np.abs(entries[new])
    return row_unit, np.where(unit > 0, unit, 1.0)


def _finite(bounds: Array, side: int) -> Array:
    return np.where(side * bounds > _BOUNDLESS, side * np.inf, bounds)


def build_matrix(vectors: Vectors, aim: Aim, d: Inputs, goals: Mapping[str, Target]) -> tuple[Matrix, Array]:
    """The matrix, and the unit of each of its rows. The aim's columns and rows come after the network's."""
    compiled = vectors.compiled
    weights, own, lower, upper, least, offset = _aim_rows(vectors, aim, d, goals)
    network = sparse.csr_array(weights[:-1]) @ vectors.rows
    network.eliminate_zeros()
    row_unit, unit = _units(network, own[:-1], compiled.is_quantity)
    added = sparse.diags_array(1 / row_unit) @ sparse.hstack([network, sparse.csr_array(own[:-1] * unit)], format="csr")
    rows = compiled.rows
    rows = sparse.csr_array((rows.data, rows.indices, rows.indptr), shape=(rows.shape[0], added.shape[1]))

    cost = np.r_[weights[-1] @ vectors.rows, own[-1] * unit]
    ordinary = np.abs(cost[(cost != 0) & ~np.r_[vectors.capped, np.zeros(len(unit), dtype=bool)]])
    cost_unit = max(np.median(ordinary) / _TYPICAL_COST if len(ordinary) else 0, np.abs(cost).max() / _LARGEST_COST)
    column_lower = np.r_[np.zeros(len(compiled.unit)), _finite(least / unit, -1)]
    column_upper = np.r_[np.ones(compiled.binaries), np.full(len(cost) - compiled.binaries, np.inf)]
    for values in pins(compiled, d, aim).values():
        column_lower[list(values)] = column_upper[list(values)] = list(values.values())
    waived = compiled.rows_of_kind("waived") & aim.lenient
    matrix = Matrix(
        lower=column_lower,
        upper=column_upper,
        cost=cost / (cost_unit or 1.0),
        binaries=compiled.binaries,
        integers=compiled.integers,
        rows=sparse.vstack([rows, added], format="csr"),
        row_lower=np.r_[compiled.row_lower, _finite(lower / row_unit, -1)],
        row_upper=np.r_[np.where(waived, np.inf, compiled.row_upper), _finite(upper / row_unit, 1)],
        is_cut=np.r_[compiled.rows_of_kind("cut"), np.zeros(len(lower), dtype=bool)],
        cost_unit=float(cost_unit or 1.0),
        offset=offset,
        aim_rows=len(lower),
        limits=len(limits_of(aim, d)),
    )
    return matrix, np.r_[compiled.row_unit, row_unit]
