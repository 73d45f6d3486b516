"""The search of a matrix whose LPs are quick: branch and bound on the whole of it.

Most such trees end within a hundred LPs. One that does not gets a dive for a good design, and one that grows very
large is handed to HiGHS's own branch and cut.
"""

import logging
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np

from ..program.halting import Halted, ShouldHalt, Unsettled, never
from ..program.highs import Lp
from ..program.linear import Array
from ..program.matrix import Matrix
from ..program.mip import branch_and_cut
from .incumbent import Incumbent
from .root_bases import solve_from_last_basis
from .tree import Box, Tree

log = logging.getLogger(__name__)

HAND_OVER_AFTER = 3000  # LPs: a tree this big is fighting symmetry or knapsacks, which HiGHS's cuts handle better
_DIVE_AFTER = 150  # LPs: a tree that ends sooner needs no head start
_SIZEABLE = 2000  # columns: from here an LP is worth a second thread, or a basis from an earlier solve
_HIGHS_PRECISION = 1e-6  # of a value
_SAME = 1e-12  # of a value


def needs_cuts(matrix: Matrix) -> bool:
    """The cuts stop a site from paying only part of its cost, or using part of a limit. Else they are dead weight."""
    if matrix.cost[: matrix.binaries][matrix.is_undecided].any():
        return True
    on_binaries = matrix.rows[:, : matrix.binaries]
    has_only_binaries = np.diff(on_binaries.indptr) == np.diff(matrix.rows.indptr)
    is_limit = has_only_binaries & ~matrix.is_cut & (matrix.row_upper > 0) & np.isfinite(matrix.row_upper)
    return bool(on_binaries[is_limit][:, matrix.is_undecided].nnz)


def hand_over_to_highs(incumbent: Incumbent, should_halt: ShouldHalt) -> None:
    """Its design is valued again here, since HiGHS lets a binary stray by its tolerance."""
    matrix, best = incumbent.matrix, incumbent.best
    log.debug("Handing %d binaries to HiGHS's branch and cut", matrix.binaries)
    tolerance = incumbent.tolerance(best.value) if best else 0.0
    design, is_finished = branch_and_cut(
        matrix, should_halt, start=best.x if best else None, tolerance=tolerance, on_bound=incumbent.raise_bound
    )
    if design is None:
        if is_finished and incumbent.best is None:
            incumbent.raise_bound(np.inf)
        return
    is_valued = incumbent.attempt(Lp(matrix, never, cuts=False), design)
    # HiGHS's tolerances can leave its bound a hair below the design that it has proven.
    is_close = incumbent.value - incumbent.bound < _HIGHS_PRECISION * max(abs(incumbent.value), 1)
    if is_finished and is_valued and is_close:
        incumbent.raise_bound(incumbent.cutoff)


def undo_idle_decisions(lp: Lp, incumbent: Incumbent, costless: Mapping[int, float]) -> None:
    """A decision that costs nothing may be taken for no reason. Each goes back to its default if that loses nothing.

    `costless` gives the default of each such binary.
    """
    for column, default in costless.items():
        best = incumbent.best
        if best is None or round(best.x[column]) == default:
            continue
        design = np.round(best.x[: lp.matrix.binaries])
        design[column] = default
        was_proven = incumbent.is_proven
        with suppress(Unsettled):
            no_worse = best.value + _SAME * max(abs(best.value), 1)
            incumbent.best = incumbent.operate(lp, design, no_worse) or best
        if was_proven:
            incumbent.raise_bound(incumbent.cutoff)


def exact_search(
    incumbent: Incumbent,
    should_halt: ShouldHalt,
    starts: Iterable[Array] = (),
    costless: Mapping[int, float] | None = None,
    *,
    from_last_basis: bool = False,
) -> None:
    """Improves the incumbent and its bound, until it is proven or there is no more time or precision."""
    matrix = incumbent.matrix
    lp = Lp(matrix, should_halt, cuts=needs_cuts(matrix))
    is_sizeable = len(matrix.cost) > _SIZEABLE
    with suppress(Halted), ThreadPoolExecutor(1) as helper:
        if from_last_basis and is_sizeable:
            with suppress(Unsettled):
                solve_from_last_basis(lp, Box(*matrix.integer_bounds()))
        for design in starts:
            incumbent.attempt(lp, design)
        tree = Tree(lp, incumbent, helper=helper if is_sizeable else None)
        if not tree.search(min(_DIVE_AFTER, HAND_OVER_AFTER)):
            tree.dive()
            incumbent.is_searched = incumbent.best is not None
            if not tree.search(HAND_OVER_AFTER):
                hand_over_to_highs(incumbent, should_halt)
        log.debug("Branch and bound solved %d LPs", tree.lps_solved)
        undo_idle_decisions(lp, incumbent, costless or {})
