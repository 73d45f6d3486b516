"""HiGHS on a scaled matrix: linear programs that re-solve warm, and its own branch and cut.

Use it on a thread of your own. HiGHS keeps a scheduler for each thread, and refuses another number of threads there.
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from ...errors import SolverError
from .compiled import Array
from .matrix import Matrix

WHOLE = 1e-6  # this near a whole number counts as one
SLOW = 20_000  # columns: from here one linear program takes seconds
_Status = highspy.HighsModelStatus
_NO_BETTER = (_Status.kInfeasible, _Status.kObjectiveBound)
_HALTED = (_Status.kTimeLimit, _Status.kInterrupt)
_DECIDED = (_Status.kOptimal, *_NO_BETTER, *_HALTED)
_DUAL, _PRIMAL = 1, 4
# The matrix is scaled already. Exact edge weights save steps, but are slow to restore with a basis: hence Devex.
_USUAL = {
    "solver": "simplex",
    "simplex_strategy": _DUAL,
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,
}
_FROM_COLD: dict[str, Any] = {"simplex_dual_edge_weight_strategy": -1}
_RETRIES: tuple[dict[str, Any], ...] = ({"simplex_strategy": _PRIMAL}, {"simplex_scale_strategy": 2}, {"solver": "ipx"})
_EXCESS_COST = 1e5
_VIOLATION = 1e-7
_CHECK_EVERY = 0.05  # seconds


class Unsettled(Exception):
    """HiGHS could neither solve a program nor prove that it has no solution."""


class Halted(Exception):
    """Time is up, or the planner pressed Stop."""


@dataclass(frozen=True)
class Vertex:
    """The optimum of one linear program."""

    value: float
    x: Array
    reduced_cost: Array  # of the integer columns


class _Interrupter:
    """Apart from its `Lp`: a circle of references would keep a large program in memory long after its use."""

    def __init__(self, should_halt: Callable[[], bool]) -> None:
        self._should_halt, self._checked = should_halt, 0.0

    def __call__(self, event: Any) -> None:
        if time.monotonic() > self._checked + _CHECK_EVERY:
            self._checked = time.monotonic()
            event.interrupt(self._should_halt())


class Lp:
    """The matrix with its integers relaxed. Cuts only slow a program whose design is fixed, so they can be left out."""

    def __init__(self, matrix: Matrix, should_halt: Callable[[], bool], *, cuts: bool = True) -> None:
        self.matrix, self.should_halt, self._interrupt = matrix, should_halt, _Interrupter(should_halt)
        self._cuts = cuts
        self._rows = np.ones_like(matrix.is_cut) if cuts else ~matrix.is_cut
        is_slow = len(matrix.cost) > SLOW
        # With its cuts, a large program is solved from cold 3 times faster by the interior-point method. A warm solve
        # can stall for a minute; past this many iterations, a cold start is quicker.
        self._is_dense = is_slow and bool(cuts and matrix.is_cut.any())
        self._patience = max(len(matrix.row_lower) // 3, 5000) if self._is_dense else highspy.kHighsIInf
        self.highs = highspy.Highs()
        self._set(output_flag=False, threads=1, small_matrix_value=1e-12, **_USUAL)
        rows, nothing = matrix.rows if cuts else matrix.rows[self._rows], np.zeros(0, dtype=np.int32)
        bounds = matrix.row_lower[self._rows], matrix.row_upper[self._rows]
        loaded = (
            self.highs.addCols(len(matrix.cost), matrix.cost, matrix.lower, matrix.upper, 0, nothing, nothing, []),
            self.highs.addRows(rows.shape[0], *bounds, rows.nnz, rows.indptr[:-1], rows.indices, rows.data),
        )
        if highspy.HighsStatus.kError in loaded:
            raise Unsettled
        # HiGHS takes long to prove that a dense limit cannot be met, and often fails to. So a limit may be exceeded at
        # a high price, which mostly lifts the value past the cutoff, and is enforced only where it does not.
        self._excess = np.arange(len(matrix.cost), len(matrix.cost) + matrix.limits, dtype=np.int32)
        for row in range(rows.shape[0] - matrix.limits, rows.shape[0]):
            self.highs.addCol(_EXCESS_COST, 0, np.inf, 1, np.array([row], dtype=np.int32), np.array([-1.0]))
        self._integers = np.arange(matrix.integers, dtype=np.int32)
        if is_slow:
            self.highs.cbSimplexInterrupt.subscribe(self._interrupt)
            self.highs.cbIpmInterrupt.subscribe(self._interrupt)

    def _set(self, **options: Any) -> None:
        for name, value in options.items():
            if self.highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise SolverError(f"This HiGHS has no option {name}={value}: install the versions in requirements.txt.")

    def _attempt(self, **options: Any) -> Any:
        self._set(**options)
        self.highs.run()
        self._set(simplex_iteration_limit=highspy.kHighsIInf, **_USUAL)
        status = self.highs.getModelStatus()
        # The simplex method checks its proof of infeasibility. The interior-point method only suspects it.
        return _Status.kUnknown if status == _Status.kInfeasible and options.get("solver") == "ipx" else status

    def _cannot_be_met(self) -> bool:
        """Whether the least violation of the rows is above 0. Costs have no part in it, however large they are."""
        model = self.highs.getLp()
        entries, shape = model.a_matrix_, (model.num_row_, model.num_col_)
        kind = sparse.csc_array if entries.format_ == highspy.MatrixFormat.kColwise else sparse.csr_array
        rows = kind((entries.value_, entries.index_, entries.start_), shape=shape)
        now = Matrix.of_flows(rows, np.array(model.row_lower_), np.array(model.row_upper_))
        now, signs = (
            now.within(np.array(model.col_lower_), np.array(model.col_upper_)),
            np.repeat([-1.0, 1.0], shape[0]),
        )
        lp = Lp(now.with_slack(np.tile(np.arange(shape[0]), 2), signs, np.abs(signs)), self.should_halt)
        return lp._attempt() == _Status.kOptimal and lp.highs.getObjectiveValue() > _VIOLATION

    def _run(self, cutoff: float, **options: Any) -> Any:
        status = self._attempt(objective_bound=cutoff, simplex_iteration_limit=self._patience, **options)
        if status == _Status.kIterationLimit:
            self.forget()
            status = self._attempt(solver="ipx")
        if status == _Status.kUnbounded and not self.matrix.integers:  # only a block at rough prices can really be
            return status
        if status not in _DECIDED and self._cannot_be_met():
            return _Status.kInfeasible
        for retry in _RETRIES:
            if status not in _DECIDED and not self.should_halt():
                self.forget()
                status = self._attempt(objective_bound=math.inf, **retry)
        return status

    def _optimum(self, cutoff: float, **options: Any) -> Vertex | None:
        if self.should_halt():
            raise Halted
        status = self._run(cutoff, **options)
        if status in _NO_BETTER:
            return None
        if status not in (_Status.kOptimal, _Status.kModelEmpty):
            raise Halted if status in _HALTED or self.should_halt() else Unsettled
        value = self.highs.getObjectiveValue()
        if value >= cutoff:
            return None
        solution = self.highs.getSolution()
        return Vertex(value, np.array(solution.col_value), np.array(solution.col_dual[: len(self._integers)]))

    def solve(self, lower: Array, upper: Array, cutoff: float = math.inf, basis: Any = None) -> Vertex | None:
        """The optimum within these bounds on the integers, or None if nothing there can beat `cutoff`."""
        if basis is not None:
            self.highs.setBasis(basis)
        self.highs.changeColsBounds(len(self._integers), self._integers, lower, upper)
        self._allow_excess(np.inf)
        start = {} if self.basis().valid else {"solver": "ipx"} if self._is_dense else _FROM_COLD
        vertex = self._optimum(cutoff, **start)
        if vertex and vertex.x[self._excess].any() and (math.isinf(cutoff) or self.is_design(vertex.x)):
            self._allow_excess(0)
            vertex = self._optimum(cutoff)
        return vertex and replace(vertex, x=vertex.x[: len(self.matrix.cost)])

    def is_design(self, x: Array) -> bool:
        design = x[: self.matrix.binaries]
        return bool((np.abs(design - np.round(design)) <= WHOLE).all())

    def _allow_excess(self, most: float) -> None:
        if count := len(self._excess):
            self.highs.changeColsBounds(count, self._excess, np.zeros(count), np.full(count, most))

    def reprice(self, cost: Array | None) -> Vertex | None:
        """The optimum under other costs, or under the last."""
        if cost is not None:
            self.highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
        return self._optimum(math.inf)

    def bound_rows(self, rows: Array, lower: Array, upper: Array) -> None:
        self.highs.changeRowsBounds(len(rows), rows.astype(np.int32), lower, upper)

    def add_columns(self, columns: Any) -> None:
        """Sparse, column by column. They are at least 0, and cost nothing yet."""
        zeros, starts = np.zeros(columns.shape[1]), columns.indptr[:-1]
        self.highs.addCols(len(zeros), zeros, zeros, zeros + np.inf, columns.nnz, starts, columns.indices, columns.data)

    def twin(self) -> "Lp":
        return Lp(self.matrix, self.should_halt, cuts=self._cuts)

    def forget(self) -> None:
        self.highs.clearSolver()

    def basis(self) -> Any:
        return self.highs.getBasis()

    def row_duals(self) -> Array:
        duals = np.zeros(len(self._rows))
        duals[self._rows] = self.highs.getSolution().row_dual
        return duals

    def branch_and_cut(
        self, start: Vertex | None, tolerance: float, on_bound: Callable[[float], None]
    ) -> tuple[Array | None, bool]:
        """Runs HiGHS's own integer search. Returns its best design, and whether it finished."""
        count = len(self._integers)
        self._allow_excess(0)
        self.highs.changeColsIntegrality(count, self._integers, np.ones(count, dtype=np.uint8))
        self._set(mip_rel_gap=0.0, mip_abs_gap=tolerance, mip_feasibility_tolerance=1e-7)
        if start is not None:
            self.highs.setSolution(count, self._integers, np.round(start.x[:count]))

        def watch(event: Any) -> None:
            on_bound(event.data_out.mip_dual_bound)
            self._interrupt(event)

        self.highs.cbMipInterrupt.subscribe(watch)
        self.highs.run()
        status, info = self.highs.getModelStatus(), self.highs.getInfo()
        if status == _Status.kOptimal:
            on_bound(info.mip_dual_bound)
        design = np.round(self.highs.getSolution().col_value[: self.matrix.binaries])
        found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        is_impossible = status == _Status.kInfeasible and start is None
        return design if found else None, status == _Status.kOptimal or is_impossible
