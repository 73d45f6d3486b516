"""The mixed-integer program of one solve, scaled: a compiled network with an aim and the forced decisions."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ...case.goals import Target
from ...case.inputs import Inputs
from ...model.declarations import RuleKind
from ...model.goals import limits_of
from ...terms import Aim
from .aim_rows import aim_rows
from .decisions import forced_decisions
from .linear import Array, Sparse
from .totals import Vectors

_TYPICAL_COST = 10.0
_LARGEST_COST = 1e8
_BOUNDLESS = 1e13  # scaled: no flow comes near it
_MET = 1e-7  # HiGHS's own tolerance on a row


@dataclass(frozen=True)
class Matrix:
    """Minimise cost · x, where row_lower ≤ rows · x ≤ row_upper and lower ≤ x ≤ upper.

    The first `binaries` columns are the design. With the counts that follow them, they are the `integers`. The aim's
    own columns and rows come last. In natural units, the objective is (cost · x) × cost_unit + offset.
    """

    lower: Array
    upper: Array
    cost: Array
    binaries: int
    integers: int
    rows: Sparse
    row_lower: Array
    row_upper: Array
    is_cut: Array  # for each row: no whole design breaks it, so it only tightens the LP relaxation
    cost_unit: float = 1.0
    offset: float = 0.0
    aim_rows: int = 0  # how many of the last rows are the aim's
    limits: int = 0  # how many of the last of those are limits on a goal

    @classmethod
    def of_flows(cls, rows: Sparse, row_lower: Array, row_upper: Array) -> "Matrix":
        """An LP whose columns are at least 0, with no costs yet."""
        height, width = rows.shape
        return cls(
            lower=np.zeros(width),
            upper=np.full(width, np.inf),
            cost=np.zeros(width),
            binaries=0,
            integers=0,
            rows=rows.tocsr(),
            row_lower=row_lower,
            row_upper=row_upper,
            is_cut=np.zeros(height, dtype=bool),
        )

    @property
    def network_height(self) -> int:
        """How many rows come before the aim's."""
        return len(self.row_upper) - self.aim_rows

    @property
    def is_undecided(self) -> Array:
        """For each binary, whether the search is free to set it."""
        return self.lower[: self.binaries] < self.upper[: self.binaries]

    def integer_bounds(self) -> tuple[Array, Array]:
        return self.lower[: self.integers], self.upper[: self.integers]

    def bounds_at(self, design: Array) -> tuple[Array, Array]:
        """The bounds on the integers that fix a design. The counts follow from it."""
        counts = slice(self.binaries, self.integers)
        return np.r_[design, self.lower[counts]], np.r_[design, self.upper[counts]]

    def within(self, lower: Array, upper: Array) -> "Matrix":
        """With other bounds on its first columns."""
        rest = slice(len(lower), None)
        return replace(self, lower=np.r_[lower, self.lower[rest]], upper=np.r_[upper, self.upper[rest]])

    def part(self, rows: Array, columns: Array) -> "Matrix":
        """Some rows and columns, each given by their numbers in rising order."""
        return replace(
            self,
            lower=self.lower[columns],
            upper=self.upper[columns],
            cost=self.cost[columns],
            binaries=int((columns < self.binaries).sum()),
            integers=int((columns < self.integers).sum()),
            rows=self.rows[rows][:, columns],
            row_lower=self.row_lower[rows],
            row_upper=self.row_upper[rows],
            is_cut=self.is_cut[rows],
            aim_rows=int((rows >= self.network_height).sum()),
            limits=int((rows >= len(self.row_upper) - self.limits).sum()),
        )

    def completed(self, network: Array) -> Array | None:
        """The network's columns, followed by the best values for the aim's own. None if they break a limit on a goal.

        Each of the aim's first rows defines the next of its variables, and the rows that are left are the limits.
        """
        x = np.r_[network, np.zeros(len(self.cost) - len(network))]
        column = len(network)
        for row in range(self.network_height, len(self.row_upper)):
            span = slice(self.rows.indptr[row], self.rows.indptr[row + 1])
            columns, entries = self.rows.indices[span], self.rows.data[span]
            terms = entries * x[columns]
            excess = terms.sum() - self.row_upper[row]
            if column < len(x):
                x[column] = max(-excess / entries[columns == column][0], self.lower[column])
                column += 1
            elif excess > _MET * (1 + np.abs(terms).sum() / 100):
                return None
        return x

    def with_slack(self, rows: Array, signs: Array, costs: Array, most: Array | float = np.inf) -> "Matrix":
        """With one more column in each of these rows, and nothing to minimise but those columns' costs."""
        count = len(rows)
        slack = sparse.csr_array((signs, (rows, np.arange(count))), shape=(len(self.row_lower), count))
        return replace(
            self,
            lower=np.r_[self.lower, np.zeros(count)],
            upper=np.r_[self.upper, np.broadcast_to(most, count)],
            cost=np.r_[np.zeros(len(self.cost)), costs],
            rows=sparse.hstack([self.rows, slack], format="csr"),
        )


def _as_lower_bounds(bounds: Array) -> Array:
    return np.where(bounds < -_BOUNDLESS, -np.inf, bounds)


def _as_upper_bounds(bounds: Array) -> Array:
    return np.where(bounds > _BOUNDLESS, np.inf, bounds)


def _cost_unit(cost: Array, is_capped: Array) -> float:
    """Brings the median cost to a size that suits HiGHS's tolerances, unless the largest would then be too large."""
    is_ordinary = cost != 0
    is_ordinary[np.flatnonzero(is_capped)] = False
    median = np.median(np.abs(cost[is_ordinary])) if is_ordinary.any() else 0.0
    return float(max(median / _TYPICAL_COST, np.abs(cost).max() / _LARGEST_COST)) or 1.0


def build_matrix(vectors: Vectors, aim: Aim, inputs: Inputs, goals: Mapping[str, Target]) -> tuple[Matrix, Array]:
    """The matrix, and the natural unit of each of its rows."""
    compiled = vectors.compiled
    added = aim_rows(vectors, aim, inputs, goals)
    row_unit, own_unit = added.units(compiled.is_quantity)
    added_rows = sparse.hstack([added.network, sparse.csr_array(added.own * own_unit)], format="csr")
    added_rows = sparse.diags_array(1 / row_unit) @ added_rows
    entries = compiled.rows.data, compiled.rows.indices, compiled.rows.indptr
    network_rows = sparse.csr_array(entries, shape=(compiled.rows.shape[0], added_rows.shape[1]))

    cost = np.r_[added.network_cost, added.own_cost * own_unit]
    cost_unit = _cost_unit(cost, vectors.capped)
    lower = np.r_[np.zeros(len(compiled.unit)), _as_lower_bounds(added.own_lower / own_unit)]
    upper = np.r_[np.ones(compiled.binaries), np.full(len(cost) - compiled.binaries, np.inf)]
    for values in forced_decisions(compiled, inputs, aim).values():
        lower[list(values)] = upper[list(values)] = list(values.values())
    is_waived = compiled.rows_of_kind(RuleKind.WAIVABLE) & aim.lenient
    matrix = Matrix(
        lower=lower,
        upper=upper,
        cost=cost / cost_unit,
        binaries=compiled.binaries,
        integers=compiled.integers,
        rows=sparse.vstack([network_rows, added_rows], format="csr"),
        row_lower=np.r_[compiled.row_lower, _as_lower_bounds(added.row_lower / row_unit)],
        row_upper=np.r_[np.where(is_waived, np.inf, compiled.row_upper), _as_upper_bounds(added.row_upper / row_unit)],
        is_cut=np.r_[compiled.rows_of_kind(RuleKind.CUT), np.zeros(len(row_unit), dtype=bool)],
        cost_unit=cost_unit,
        offset=added.constant,
        aim_rows=len(row_unit),
        limits=len(limits_of(aim, inputs)),
    )
    return matrix, np.r_[compiled.row_unit, row_unit]
