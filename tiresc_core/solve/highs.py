"""HiGHS on a scaled matrix: linear programs that re-solve warm, and its own branch and cut."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from ..errors import SolverError
from .matrix import Array, Matrix

LARGE = 20_000  # columns: from here one linear program takes seconds
_Status = highspy.HighsModelStatus
_NO_BETTER = (_Status.kInfeasible, _Status.kUnboundedOrInfeasible, _Status.kObjectiveBound)
_HALTED = (_Status.kTimeLimit, _Status.kInterrupt)
_DECIDED = (_Status.kOptimal, *_NO_BETTER, *_HALTED)
_USUAL = {"solver": "simplex", "simplex_strategy": 1, "simplex_scale_strategy": 0}  # dual simplex; the matrix is scaled
_RETRIES: tuple[dict[str, Any], ...] = ({"simplex_strategy": 4}, {"simplex_scale_strategy": 2}, {"solver": "ipx"})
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


class Lp:
    """The matrix with its integers relaxed. Cuts only slow a program whose design is fixed, so they can be left out."""

    def __init__(self, matrix: Matrix, should_halt: Callable[[], bool], *, cuts: bool = True) -> None:
        self.matrix, self._should_halt, self._checked = matrix, should_halt, 0.0
        self.is_large = len(matrix.cost) > LARGE
        # A warm solve of a large program can stall for a minute. Past this many iterations, a cold start is quicker.
        self._patience = max(len(matrix.row_lower) // 3, 5000) if self.is_large and cuts else highspy.kHighsIInf
        self.highs = highspy.Highs()
        self._set(output_flag=False, threads=1, small_matrix_value=1e-12, **_USUAL)
        rows = np.ones_like(matrix.is_cut) if cuts else ~matrix.is_cut
        kept, nothing = matrix.rows if cuts else matrix.rows[rows], np.zeros(0, dtype=np.int32)
        starts, columns, values = kept.indptr[:-1], kept.indices, kept.data
        loaded = (
            self.highs.addCols(len(matrix.cost), matrix.cost, matrix.lower, matrix.upper, 0, nothing, nothing, []),
            self.highs.addRows(
                len(starts), matrix.row_lower[rows], matrix.row_upper[rows], len(values), starts, columns, values
            ),
        )
        if highspy.HighsStatus.kError in loaded:
            raise SolverError("The solver refused the model: look for a value many digits too large or too small.")
        self._integers = np.arange(matrix.integers, dtype=np.int32)
        if self.is_large:
            self._set(simplex_dual_edge_weight_strategy=1)  # Devex: exact weights are slow to restore with a basis
            self.highs.cbSimplexInterrupt.subscribe(self._interrupt)
            self.highs.cbIpmInterrupt.subscribe(self._interrupt)

    def _set(self, **options: Any) -> None:
        for name, value in options.items():
            if self.highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise SolverError(f"This HiGHS has no option {name}={value}: install the versions in requirements.txt.")

    def _interrupt(self, event: Any) -> None:
        if time.monotonic() > self._checked + _CHECK_EVERY:
            self._checked = time.monotonic()
            event.interrupt(self._should_halt())

    def _run(self, cutoff: float) -> Any:
        self._set(simplex_iteration_limit=self._patience)
        self.highs.run()
        self._set(simplex_iteration_limit=highspy.kHighsIInf)
        if self.highs.getModelStatus() == _Status.kIterationLimit:
            self.forget()
            self._set(solver="ipx")
            self.highs.run()
        status = self.highs.getModelStatus()
        return status if status in _DECIDED else self._recover(cutoff)

    def _recover(self, cutoff: float) -> Any:
        """HiGHS often gives up on proving that a dense limit on a goal cannot be met. This settles it another way."""
        info = self.highs.getInfo()
        if info.num_dual_infeasibilities == 0 and info.objective_function_value >= cutoff:
            return _Status.kObjectiveBound
        self._set(objective_bound=math.inf, solver="simplex")
        relaxed = self.highs.feasibilityRelaxation(-1, -1, 1)  # bounds hold, and each row's violation costs 1
        if self._should_halt():
            return _Status.kInterrupt
        if relaxed == highspy.HighsStatus.kOk and self.highs.getObjectiveValue() > _VIOLATION:
            return _Status.kInfeasible
        for retry in _RETRIES:
            self.highs.clearSolver()
            self._set(**retry)
            self.highs.run()
            self._set(**_USUAL)
            if self.highs.getModelStatus() in _DECIDED:
                break
        return self.highs.getModelStatus()

    def solve(self, lower: Array, upper: Array, cutoff: float = math.inf, basis: Any = None) -> Vertex | None:
        """The optimum within these bounds on the integers, or None if nothing there is better than `cutoff`."""
        if self._should_halt():
            raise Halted
        if basis is not None:
            self.highs.setBasis(basis)
        self.highs.changeColsBounds(len(self._integers), self._integers, lower, upper)
        from_cold = self.is_large and not self.basis().valid  # where the interior-point method is 3 times faster
        self._set(objective_bound=cutoff, solver="ipx" if from_cold else "simplex")
        status = self._run(cutoff)
        if status in _HALTED:
            raise Halted
        if status in _NO_BETTER:
            return None
        if status != _Status.kOptimal:
            raise SolverError(
                f"The solver failed ({self.highs.modelStatusToString(status)}): "
                "look for a value many digits too large or too small."
            )
        value = self.highs.getObjectiveValue()
        if value >= cutoff:
            return None
        solution = self.highs.getSolution()
        return Vertex(value, np.array(solution.col_value), np.array(solution.col_dual[: len(self._integers)]))

    def forget(self) -> None:
        self.highs.clearSolver()

    def basis(self) -> Any:
        return self.highs.getBasis()

    def row_duals(self) -> Array:
        return np.array(self.highs.getSolution().row_dual)

    def branch_and_cut(
        self, start: Vertex | None, tolerance: float, on_bound: Callable[[float], None]
    ) -> tuple[Array | None, bool]:
        """Runs HiGHS's own integer search. Returns its best design, and whether it finished."""
        count = len(self._integers)
        self.highs.changeColsIntegrality(count, self._integers, np.ones(count, dtype=np.uint8))
        self._set(mip_rel_gap=0.0, mip_abs_gap=tolerance, mip_feasibility_tolerance=1e-7)
        if start is not None:
            self.highs.setSolution(len(start.x), np.arange(len(start.x), dtype=np.int32), start.x)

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
        return design if found else None, status in (_Status.kOptimal, _Status.kInfeasible)
