"""The search for the best design of a matrix whose linear programs are quick."""

import contextlib
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ..program.compiled import Array
from ..program.highs import Halted, Lp, Unsettled
from .incumbent import Incumbent
from .tree import Tree

# A tree this big is fighting symmetry or knapsacks, which HiGHS's own cuts handle better.
HAND_OVER_AFTER = 3000
_WORTH_A_THREAD = 2000  # columns
_DIVE_AFTER = 150  # programs; a tree that ends sooner needs no head start


def needs_cuts(incumbent: Incumbent) -> bool:
    """The cuts stop a site from paying only part of its cost. Where nothing is paid, they are dead weight."""
    matrix = incumbent.matrix
    is_free = (matrix.lower < matrix.upper)[: matrix.binaries]
    return bool(matrix.cost[: matrix.binaries][is_free].any())


def _hand_over(lp: Lp, incumbent: Incumbent) -> None:
    tolerance = incumbent.tolerance(incumbent.value if incumbent.best else incumbent.bound)
    design, finished = Lp(lp.matrix, lp.should_halt).branch_and_cut(incumbent.best, tolerance, incumbent.raise_bound)
    is_known = design is None or incumbent.attempt(Lp(lp.matrix, lambda: False), design)
    # HiGHS's own tolerances can leave its bound a hair below the design that it has proven.
    if finished and is_known and (design is None or incumbent.value - incumbent.bound < 1e-6 * abs(incumbent.value)):
        incumbent.raise_bound(incumbent.cutoff)


def close_idle(lp: Lp, incumbent: Incumbent, columns: Iterable[int]) -> None:
    """A site or option that costs nothing may be on for no reason. This turns it off."""
    for column in columns:
        if (best := incumbent.best) and best.x[column] > 0.5 and lp.matrix.lower[column] == 0:
            design = np.round(best.x[: lp.matrix.binaries])
            design[column] = 0
            was_proven = incumbent.is_proven
            with contextlib.suppress(Unsettled):
                incumbent.best = incumbent.operate(lp, design, best.value + 1e-12 * max(abs(best.value), 1)) or best
            if was_proven:
                incumbent.raise_bound(incumbent.cutoff)


def exact_search(
    incumbent: Incumbent, should_halt: Callable[[], bool], start: Array | None = None, costless: Iterable[int] = ()
) -> None:
    """Improves the incumbent and its bound, until it is proven or there is no more time or precision."""
    lp = Lp(incumbent.matrix, should_halt, cuts=needs_cuts(incumbent))
    with contextlib.suppress(Halted), ThreadPoolExecutor(1) as helper:
        if start is not None:
            incumbent.attempt(lp, start)
        tree = Tree(lp, incumbent, helper=helper if len(lp.matrix.cost) > _WORTH_A_THREAD else None)
        if not tree.search(min(_DIVE_AFTER, HAND_OVER_AFTER)):
            tree.dive()
            incumbent.is_searched = incumbent.best is not None
            if not tree.search(HAND_OVER_AFTER):
                _hand_over(lp, incumbent)
        close_idle(lp, incumbent, costless)
