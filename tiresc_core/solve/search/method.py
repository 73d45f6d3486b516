"""The search for the best design of one matrix, by the method that suits its size."""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np

from ...case.inputs import Inputs
from ..job import LARGE
from ..program.compiled import Array, Compiled
from ..program.highs import SLOW, Halted, Lp
from .exact import close_idle, exact_search, needs_cuts
from .incumbent import Incumbent
from .large.improve import Improver
from .large.prove import Prover
from .large.setting import Setting
from .tree import Tree

_FIRST_STEPS = 4  # of the Lagrangian bound, where an exact one follows: the root, one branch and its two sides
MOST_ROWS = 40_000  # of a matrix whose whole relaxation HiGHS can still solve in seconds


def _prove(setting: Setting, first_guess: Array) -> None:
    incumbent, matrix = setting.incumbent, setting.matrix
    Improver(setting, 0).value(first_guess)
    is_solvable = len(matrix.row_upper) <= MOST_ROWS
    if not incumbent.is_proven and (len(matrix.cost) > SLOW or not is_solvable):
        Prover(setting).run(_FIRST_STEPS if is_solvable else np.inf)
    if not incumbent.is_proven and is_solvable:
        Tree(Lp(matrix, setting.should_halt, cuts=needs_cuts(incumbent)), incumbent, rounds=False).search()


def _search_large(
    incumbent: Incumbent, compiled: Compiled, d: Inputs, should_halt: Callable[[], bool], start: Array | None
) -> None:
    """HiGHS releases the interpreter while it solves, so the designs and the bound each get a core."""
    has_failed = threading.Event()
    setting = Setting(incumbent, compiled, d, lambda: has_failed.is_set() or incumbent.is_proven or should_halt())
    first_guess = np.zeros(incumbent.matrix.binaries) if start is None else start

    def side(work: Callable[[], None]) -> None:
        try:
            with suppress(Halted):
                work()
        except BaseException:
            has_failed.set()
            raise

    with ThreadPoolExecutor(1) as thread:
        proving = thread.submit(side, lambda: _prove(setting, first_guess))
        if (setting.lower < setting.upper)[: incumbent.matrix.binaries].any():
            side(Improver(setting, seed=int(first_guess @ np.arange(len(first_guess)))).run)
        proving.result()


def search(
    incumbent: Incumbent,
    compiled: Compiled,
    d: Inputs,
    should_halt: Callable[[], bool],
    start: Array | None = None,
    costless: Iterable[int] = (),
) -> None:
    """Improves the incumbent and its bound, until it is proven or there is no more time or precision."""
    if len(incumbent.matrix.cost) <= LARGE:
        exact_search(incumbent, should_halt, start, costless)
        return
    _search_large(incumbent, compiled, d, should_halt, start)
    if incumbent.is_proven and len(incumbent.matrix.row_upper) <= MOST_ROWS:
        with suppress(Halted):
            close_idle(Lp(incumbent.matrix, should_halt, cuts=False), incumbent, costless)
