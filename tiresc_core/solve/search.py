"""The search for the best design of one matrix."""

import contextlib
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from .highs import Halted, Lp
from .incumbent import Incumbent
from .local_search import LocalSearch
from .matrix import Array
from .tree import Tree

# A tree this big is fighting symmetry or knapsacks, which HiGHS's own cuts handle better.
HAND_OVER_AFTER = 3000


def _search_small(lp: Lp, incumbent: Incumbent, should_halt: Callable[[], bool], start: Array | None) -> bool:
    if start is not None:
        incumbent.attempt(lp, start)
    if Tree(lp, incumbent, lambda x: incumbent.attempt(lp, x)).search(HAND_OVER_AFTER):
        return True
    tolerance = incumbent.tolerance(incumbent.value if incumbent.best else incumbent.bound)
    design, finished = Lp(lp.matrix, should_halt).branch_and_cut(incumbent.best, tolerance, incumbent.raise_bound)
    if design is not None:
        incumbent.attempt(Lp(lp.matrix, lambda: False), design)
    return finished


def _search_large(lp: Lp, incumbent: Incumbent, should_halt: Callable[[], bool], start: Array | None) -> bool:
    """HiGHS releases the interpreter while it solves, so the local search gets a core of its own."""
    tree_ended = threading.Event()
    local = LocalSearch(incumbent, lambda: tree_ended.is_set() or should_halt())
    local.suggest(np.zeros(lp.matrix.binaries) if start is None else start)  # all closed is the quickest to solve
    with ThreadPoolExecutor(1) as thread:
        helper = thread.submit(local.run)
        try:
            return Tree(lp, incumbent, local.suggest).search()
        finally:
            tree_ended.set()
            helper.result()


def _close_idle(lp: Lp, incumbent: Incumbent, columns: Iterable[int]) -> None:
    """A site or option that costs nothing may be on for no reason. This turns it off."""
    for column in columns:
        if (best := incumbent.best) and best.x[column] > 0.5 and lp.matrix.lower[column] == 0:
            design = np.round(best.x[: lp.matrix.binaries])
            design[column] = 0
            incumbent.best = incumbent.operate(lp, design, best.value + 1e-12 * max(abs(best.value), 1)) or best


def search(
    incumbent: Incumbent, should_halt: Callable[[], bool], start: Array | None = None, costless: Iterable[int] = ()
) -> bool:
    """Improves the incumbent and its bound. Says whether the search finished, with or without a design."""
    matrix, finished = incumbent.matrix, False
    is_pinned = (matrix.lower == matrix.upper)[: matrix.binaries].all()
    # The cuts stop a site from paying only part of its cost. Where nothing is paid, they are dead weight.
    lp = Lp(matrix, should_halt, cuts=not is_pinned and bool(matrix.cost[: matrix.binaries].any()))
    with contextlib.suppress(Halted):
        if is_pinned:
            incumbent.attempt(lp, matrix.lower)
            incumbent.raise_bound(incumbent.value)
            return True
        finished = (_search_large if lp.is_large else _search_small)(lp, incumbent, should_halt, start)
        _close_idle(lp, incumbent, costless)
    return finished


exact_search = search
