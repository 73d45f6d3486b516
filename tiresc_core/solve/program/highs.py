"""A matrix's LP relaxation in HiGHS, kept between solves so that each starts from the last basis.

Use it on a thread of your own. HiGHS keeps a scheduler for each thread, and refuses another number of threads there.
"""

import logging
import math
import time
from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from ...errors import SolverError
from .halting import Halted, ShouldHalt, Unsettled
from .linear import Array, Sparse
from .matrix import Matrix

log = logging.getLogger(__name__)

INTEGRALITY_TOLERANCE = 1e-6
SLOW_COLUMNS = 20_000  # from here one LP takes seconds

Status = highspy.HighsModelStatus
_NO_BETTER = (Status.kInfeasible, Status.kObjectiveBound)
_HALTED = (Status.kTimeLimit, Status.kInterrupt)
_DECIDED = (Status.kOptimal, *_NO_BETTER, *_HALTED)

# The dual simplex method, with no scaling of its own, since the matrix is scaled already. Exact steepest-edge weights
# save iterations, but are slow to restore with a basis. So warm solves use Devex weights.
_WARM: dict[str, Any] = {
    "solver": "simplex",
    "simplex_strategy": 1,
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,
}
_STEEPEST_EDGE: dict[str, Any] = {"simplex_dual_edge_weight_strategy": -1}
_PRIMAL_SIMPLEX: dict[str, Any] = {"simplex_strategy": 4}
_OWN_SCALING: dict[str, Any] = {"simplex_scale_strategy": 2}
_INTERIOR_POINT: dict[str, Any] = {"solver": "ipx"}

_EXCESS_COST = 1e5  # for each scaled unit by which a limit on a goal is exceeded
_VAST = 3000  # times the median cost
_RETRY_PATIENCE = 5  # times the iterations of a first try
_VIOLATION = 1e-7
_CHECK_EVERY = 0.05  # seconds


@dataclass(frozen=True)
class Vertex:
    """A solution of an LP, usually its optimum."""

    value: float
    x: Array
    reduced_cost: Array  # of the integer columns


class Interrupter:
    """HiGHS's callback. It holds no reference to the solver, since a circle would keep a large LP in memory."""

    def __init__(self, should_halt: ShouldHalt) -> None:
        self._should_halt = should_halt
        self._checked_at = 0.0

    def __call__(self, event: Any) -> None:
        if time.monotonic() > self._checked_at + _CHECK_EVERY:
            self._checked_at = time.monotonic()
            event.interrupt(self._should_halt())


def set_options(highs: Any, **options: Any) -> None:
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise SolverError(f"This HiGHS has no option {name}={value}: install the versions in requirements.txt.")


def loaded(matrix: Matrix, *, cuts: bool = True) -> Any:
    """A quiet HiGHS on one thread, which holds the matrix with every column continuous."""
    highs = highspy.Highs()
    set_options(highs, output_flag=False, threads=1, small_matrix_value=1e-12, **_WARM)
    rows, row_lower, row_upper = matrix.rows, matrix.row_lower, matrix.row_upper
    if not cuts:
        rows, row_lower, row_upper = rows[~matrix.is_cut], row_lower[~matrix.is_cut], row_upper[~matrix.is_cut]
    none = np.zeros(0, dtype=np.int32)
    outcomes = (
        highs.addCols(len(matrix.cost), matrix.cost, matrix.lower, matrix.upper, 0, none, none, []),
        highs.addRows(rows.shape[0], row_lower, row_upper, rows.nnz, rows.indptr[:-1], rows.indices, rows.data),
    )
    if highspy.HighsStatus.kError in outcomes:
        raise Unsettled
    return highs


class Lp:
    """The matrix with its integers relaxed. Cuts only slow an LP whose design is fixed, so they can be left out.

    A solve gives the optimum, or None where HiGHS has proven that nothing beats the cutoff. Otherwise it raises
    `Unsettled` or `Halted`. So None is always safe to prune on.
    """

    def __init__(self, matrix: Matrix, should_halt: ShouldHalt, *, cuts: bool = True) -> None:
        self.matrix, self.should_halt = matrix, should_halt
        self.highs = loaded(matrix, cuts=cuts)
        self._has_cuts = cuts
        self._integers = np.arange(matrix.integers, dtype=np.int32)
        self._choose_perturbation(matrix.cost)

        # With its cuts, a large LP is solved from cold 3 times faster by the interior-point method. A warm solve of
        # it can stall for a minute; past the iteration limit, a cold start is quicker.
        is_slow = len(matrix.cost) > SLOW_COLUMNS
        self._cold_options, self._iteration_limit = _STEEPEST_EDGE, self._stalled_after()
        if is_slow and cuts and matrix.is_cut.any():
            self._cold_options, self._iteration_limit = _INTERIOR_POINT, max(len(matrix.row_lower) // 3, 5000)
        if is_slow:
            interrupter = Interrupter(should_halt)
            self.highs.cbSimplexInterrupt.subscribe(interrupter)
            self.highs.cbIpmInterrupt.subscribe(interrupter)

        # HiGHS takes long to prove that a dense limit cannot be met, and often fails to. So a limit may be exceeded at
        # a high cost, which mostly lifts the value past the cutoff. The limit is enforced only where it does not.
        self._excess = np.arange(len(matrix.cost), len(matrix.cost) + matrix.limits, dtype=np.int32)
        height = self.highs.getNumRow()
        for row in range(height - matrix.limits, height):
            self.highs.addCol(_EXCESS_COST, 0, np.inf, 1, np.array([row], dtype=np.int32), np.array([-1.0]))

    def solve(self, lower: Array, upper: Array, cutoff: float = math.inf, basis: Any = None) -> Vertex | None:
        """The optimum within these bounds on the integers, or None if nothing there can beat `cutoff`."""
        if basis is not None:
            self.highs.setBasis(basis)
        self.highs.changeColsBounds(len(self._integers), self._integers, lower, upper)
        self._allow_excess(np.inf)
        vertex = self._optimum(cutoff, {} if self.basis().valid else self._cold_options)
        # An optimum that exceeds a limit is still a bound, which is all that a fractional node with a cutoff needs.
        if vertex and vertex.x[self._excess].any() and (math.isinf(cutoff) or self.is_design(vertex.x)):
            self._allow_excess(0)
            vertex = self._optimum(cutoff, {})
        if vertex is None:
            return None
        return replace(vertex, x=vertex.x[: len(self.matrix.cost)])

    def solve_with_costs(self, cost: Array | None) -> Vertex | None:
        """The optimum under other costs, or under the last if there are none."""
        if cost is not None:
            self.highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
            self._choose_perturbation(cost)
        return self._optimum(math.inf, {})

    def is_design(self, x: Array) -> bool:
        """Whether every binary is whole."""
        design = x[: self.matrix.binaries]
        return bool((np.abs(design - np.round(design)) <= INTEGRALITY_TOLERANCE).all())

    def bound_rows(self, rows: Array, lower: Array, upper: Array) -> None:
        self.highs.changeRowsBounds(len(rows), rows.astype(np.int32), lower, upper)

    def add_columns(self, by_column: Sparse) -> None:
        """They are at least 0, and cost nothing yet."""
        count = by_column.shape[1]
        cost, lower, upper = np.zeros(count), np.zeros(count), np.full(count, np.inf)
        starts = by_column.indptr[:-1]
        self.highs.addCols(count, cost, lower, upper, by_column.nnz, starts, by_column.indices, by_column.data)

    def twin(self) -> "Lp":
        """The same LP in a solver of its own, for another thread."""
        return Lp(self.matrix, self.should_halt, cuts=self._has_cuts)

    def forget_basis(self) -> None:
        self.highs.clearSolver()

    def basis(self) -> Any:
        return self.highs.getBasis()

    def row_duals(self) -> Array:
        """For every row of the matrix: at most 0 where its upper bound binds, and 0 for a cut that was left out."""
        found = np.array(self.highs.getSolution().row_dual)
        if self._has_cuts:
            return found
        duals = np.zeros(len(self.matrix.is_cut))
        duals[~self.matrix.is_cut] = found
        return duals

    def _stalled_after(self) -> int:
        """Iterations that no healthy solve needs. A small LP has no interrupt, so only this limit can end a stall."""
        return 4 * len(self.matrix.row_lower) + len(self.matrix.cost) + 2000

    def _choose_perturbation(self, cost: Array) -> None:
        """HiGHS breaks ties by changing each cost by a small share of itself.

        Where many costs are vast, as under a great price on one goal, those changes swamp the ordinary costs. To undo
        them then takes ten times as long as the solve.
        """
        sizes = np.sort(np.abs(cost[cost != 0]))
        has_vast_costs = len(sizes) and sizes[int(0.95 * len(sizes))] > _VAST * sizes[len(sizes) // 2]
        set_options(self.highs, dual_simplex_cost_perturbation_multiplier=0.0 if has_vast_costs else 1.0)

    def _allow_excess(self, upper: float) -> None:
        if count := len(self._excess):
            self.highs.changeColsBounds(count, self._excess, np.zeros(count), np.full(count, upper))

    def _optimum(self, cutoff: float, options: dict[str, Any]) -> Vertex | None:
        if self.should_halt():
            raise Halted
        status = self._run_until_decided(cutoff, options)
        if status in _NO_BETTER:
            return None
        if status not in (Status.kOptimal, Status.kModelEmpty):
            if status in _HALTED or self.should_halt():
                raise Halted
            raise Unsettled
        value = self.highs.getObjectiveValue()
        if value >= cutoff:
            return None
        solution = self.highs.getSolution()
        reduced_cost = solution.col_dual[: len(self._integers)] if len(self._integers) else []
        return Vertex(value, np.array(solution.col_value), np.array(reduced_cost))

    def _run_until_decided(self, cutoff: float, options: dict[str, Any]) -> Any:
        """HiGHS's verdict. Where one method gives none, the others are tried from cold."""
        status = self._run(objective_bound=cutoff, simplex_iteration_limit=self._iteration_limit, **options)
        if status == Status.kIterationLimit:
            self.forget_basis()
            status = self._run(**_INTERIOR_POINT)
        if status == Status.kUnbounded and not self.matrix.integers:
            return status  # only a block of flows under rough multipliers can really be unbounded
        if status not in _DECIDED and self._is_infeasible():
            return Status.kInfeasible
        for method in (_PRIMAL_SIMPLEX, _OWN_SCALING, _INTERIOR_POINT):
            if status not in _DECIDED and not self.should_halt():
                log.debug("HiGHS ended with %s; trying %s", status, method)
                self.forget_basis()
                status = self._run(objective_bound=math.inf, **method)
        return status

    def _run(self, **options: Any) -> Any:
        set_options(self.highs, **{"simplex_iteration_limit": _RETRY_PATIENCE * self._stalled_after()} | options)
        self.highs.run()
        set_options(self.highs, **_WARM)
        status = self.highs.getModelStatus()
        # The simplex method checks its proof of infeasibility. The interior-point method only suspects it.
        if status == Status.kInfeasible and options.get("solver") == _INTERIOR_POINT["solver"]:
            return Status.kUnknown
        return status

    def _is_infeasible(self) -> bool:
        """Phase one: whether the least violation of the rows is above 0. Costs have no part in it, however large."""
        model = self.highs.getLp()
        entries, height = model.a_matrix_, model.num_row_
        layout = sparse.csc_array if entries.format_ == highspy.MatrixFormat.kColwise else sparse.csr_array
        rows = layout((entries.value_, entries.index_, entries.start_), shape=(height, model.num_col_))
        current = Matrix.of_flows(rows, np.array(model.row_lower_), np.array(model.row_upper_))
        current = current.within(np.array(model.col_lower_), np.array(model.col_upper_))
        each_row_twice, signs = np.tile(np.arange(height), 2), np.repeat([-1.0, 1.0], height)
        elastic = Lp(current.with_slack(each_row_twice, signs, np.ones(2 * height)), self.should_halt)
        return elastic._run() == Status.kOptimal and elastic.highs.getObjectiveValue() > _VIOLATION
