"""HiGHS's own branch and cut, for the matrices whose knapsacks or symmetry defeat a plain tree."""

from collections.abc import Callable
from typing import Any, NamedTuple

import highspy
import numpy as np

from .halting import ShouldHalt
from .highs import Interrupter, Status, loaded, set_options
from .linear import Array
from .matrix import Matrix


class MipOutcome(NamedTuple):
    design: Array | None  # the binaries of the best solution
    is_finished: bool  # whether that is proven best or, with none, whether there can be none


def _integers_of(matrix: Matrix, x: Array) -> Array:
    """x's binaries with the counts that they settle. An LP without cuts leaves those at 0, which HiGHS would refuse."""
    integers = np.round(x[: matrix.integers])
    integers[matrix.binaries :] = 0
    counts = matrix.rows[:, matrix.binaries : matrix.integers].tocoo()
    is_definition = matrix.row_lower[counts.row] == matrix.row_upper[counts.row]
    rows, columns, entries = (values[is_definition] for values in (counts.row, counts.col, counts.data))
    of_binaries = matrix.rows[rows][:, : matrix.integers] @ integers
    integers[matrix.binaries + columns] = np.round((matrix.row_upper[rows] - of_binaries) / entries)
    return integers


def branch_and_cut(
    matrix: Matrix,
    should_halt: ShouldHalt,
    *,
    start: Array | None,
    tolerance: float,
    node_limit: int = highspy.kHighsIInf,
    on_bound: Callable[[float], None] = lambda bound: None,
) -> MipOutcome:
    """`start` is a solution to begin from, and `tolerance` the absolute gap that is good enough."""
    highs = loaded(matrix)
    integers = np.arange(matrix.integers, dtype=np.int32)
    highs.changeColsIntegrality(len(integers), integers, np.ones(len(integers), dtype=np.uint8))
    set_options(highs, mip_rel_gap=0.0, mip_abs_gap=tolerance, mip_feasibility_tolerance=1e-7, mip_max_nodes=node_limit)
    if start is not None:
        highs.setSolution(len(integers), integers, _integers_of(matrix, start))
    interrupter = Interrupter(should_halt)

    def watch(event: Any) -> None:
        on_bound(event.data_out.mip_dual_bound)
        interrupter(event)

    highs.cbMipInterrupt.subscribe(watch)
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    if status == Status.kOptimal:
        on_bound(info.mip_dual_bound)
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return MipOutcome(None, is_finished=status == Status.kInfeasible and start is None)
    design = np.round(highs.getSolution().col_value[: matrix.binaries])
    return MipOutcome(design, is_finished=status == Status.kOptimal)
