"""Runs the searches in this process, where patches hold."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import tiresc
from tiresc_core.case.case import inputs_of, tables_of
from tiresc_core.case.goals import targets
from tiresc_core.solve.cache import CACHE
from tiresc_core.solve.control import Control
from tiresc_core.solve.plans import solve_case
from tiresc_core.solve.program.compiled import Compiled
from tiresc_core.solve.program.halting import never
from tiresc_core.solve.program.matrix import build_matrix
from tiresc_core.solve.program.totals import Vectors
from tiresc_core.solve.search import method
from tiresc_core.solve.search.incumbent import Incumbent
from tiresc_core.solve.search.large import decomposition, improve, prove, sifting
from tiresc_core.solve.search.large.context import SearchContext
from tiresc_core.solve.search.zones import single_sourcing


def pretend_large(monkeypatch):
    """A small case then takes every path of a large one."""
    monkeypatch.setattr(method, "LARGE", 0)
    monkeypatch.setattr(decomposition, "_SMALLEST_BLOCK", 10)
    monkeypatch.setattr(sifting, "_FIRST_LANES", 1)
    monkeypatch.setattr(improve, "_FIRST_COLUMNS", 300)
    monkeypatch.setattr(prove, "_COLUMNS_OTHERWISE", 300)
    monkeypatch.setattr(prove, "_COLUMNS_WITH_EVERY_TOWN", 300)
    monkeypatch.setattr(prove, "_PDHG_STEPS", 120)
    monkeypatch.setattr(single_sourcing, "_FEW_COLUMNS", 0)


def solved_here(case, *aim, **limits):
    """The audited plan, or None if there is none."""
    CACHE.clear()
    with ThreadPoolExecutor(1) as here, suppress(tiresc.NoPlanError):
        try:
            return solve_case(case, Control(executor=here, **limits), *aim)
        finally:
            CACHE.clear()


def on_a_thread(work):
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(work).result()


class Problem:
    """A case's matrix for one aim."""

    def __init__(self, case, aim):
        self.inputs = inputs_of(case)
        self.compiled = Compiled(self.inputs)
        goals = targets(tables_of(case)) if aim.objective == "goals" else {}
        self.matrix, _ = build_matrix(Vectors(self.compiled, self.inputs), aim, self.inputs, goals)

    def incumbent(self, **options):
        return Incumbent(self.matrix, lambda value: 1e-9 * abs(value), **options)

    def searched(self, incumbent=None, should_halt=never, **options):
        incumbent = incumbent or self.incumbent()
        on_a_thread(lambda: method.search(incumbent, self.compiled, self.inputs, should_halt, **options))
        return incumbent

    def context(self):
        return SearchContext(self.incumbent(), self.compiled, self.inputs, never)

    def natural(self, scaled):
        return scaled * self.matrix.cost_unit + self.matrix.offset
