"""The search for the best design of one matrix, by the method that suits it.

| The matrix                  | Method                                                              |
|-----------------------------|---------------------------------------------------------------------|
| has zones to choose         | `zones/`, which calls back here for the same case without them      |
| has up to LARGE columns     | `exact.py`: branch and bound on the whole of it                     |
| is larger                   | `large/`: designs from aggregated models, and a Lagrangian bound    |
"""

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np

from ...case.inputs import Inputs
from ...model.declarations import Role
from ..job import LARGE, Effort
from ..program.compiled import Compiled
from ..program.decisions import status_quo
from ..program.halting import Halted, ShouldHalt
from ..program.highs import Lp
from ..program.linear import Array
from .exact import exact_search, needs_cuts, undo_idle_decisions
from .incumbent import Incumbent
from .large.context import SearchContext
from .large.improve import Improver
from .large.nodes import OpenNodes
from .large.prove import Prover
from .large.sifting import LAST_BLOCKS
from .side_by_side import SideBySide
from .tree import Tree
from .zones.relaxation import SplitRelaxation
from .zones.single_sourcing import search_zones

MOST_ROWS, _MOST_COLUMNS = 40_000, 100_000  # of a matrix whose whole LP HiGHS can still solve in seconds
_COLUMNS_OF_A_ONE_SECOND_LP = 12_000  # from cold; the time of a whole LP grows about with the square of its columns
_ONE_PROVER_FROM = 1_000_000  # columns: a second one would take too much memory
_MOST_STARTS = 4  # known designs that a large search values; each takes about as long as a turn of its own


def search(
    incumbent: Incumbent,
    compiled: Compiled,
    inputs: Inputs,
    should_halt: ShouldHalt,
    starts: Sequence[Array] = (),
    costless: Iterable[int] = (),
    effort: Effort = Effort.PROOF,
) -> None:
    """Improves the incumbent and its bound, until it is proven, the effort is spent, or time or precision runs out.

    `starts` are designs worth a try, with the best guess first. `costless` are the binaries that cost no money, which
    are left as they are today unless the plan gains by them.
    """
    matrix = incumbent.matrix
    is_zone = compiled.columns_in_role(Role.ZONE)[: matrix.binaries]
    today = incumbent.nearest(status_quo(compiled, inputs))
    idle = {column: today[column] for column in costless if matrix.is_undecided[column] and not is_zone[column]}
    is_small = len(matrix.cost) <= LARGE

    if (is_zone & matrix.is_undecided).any():
        relaxation = SplitRelaxation(compiled, matrix)
        if is_small:
            effort = Effort.PROOF

        def search_relaxation(relaxed: Incumbent, should_halt: ShouldHalt) -> None:
            site_starts = [relaxation.without_zones(design) for design in starts]
            search(relaxed, relaxation.compiled, inputs, should_halt, site_starts, idle, effort)

        search_zones(incumbent, relaxation, search_relaxation, should_halt, starts[:_MOST_STARTS], effort)
    elif is_small:
        exact_search(incumbent, should_halt, starts, idle, from_last_basis=effort is Effort.GOOD)
        return
    else:
        _LargeSearch(incumbent, compiled, inputs, should_halt, starts[:_MOST_STARTS], effort).run()
    _undo_idle_decisions(incumbent, should_halt, idle)


def _undo_idle_decisions(incumbent: Incumbent, should_halt: ShouldHalt, idle: Mapping[int, float]) -> None:
    if idle and incumbent.best and incumbent.is_proven and len(incumbent.matrix.row_upper) <= MOST_ROWS:
        with suppress(Halted):
            undo_idle_decisions(Lp(incumbent.matrix, should_halt, cuts=False), incumbent, idle)


def _after_processor_time(seconds: float) -> Callable[[], bool]:
    """Says yes once the calling thread has worked that long, so a busy machine makes the same choices."""
    deadline = time.thread_time() + seconds
    return lambda: time.thread_time() > deadline


class _LargeSearch:
    def __init__(
        self,
        incumbent: Incumbent,
        compiled: Compiled,
        inputs: Inputs,
        should_halt: ShouldHalt,
        starts: Sequence[Array],
        effort: Effort,
    ) -> None:
        self._effort = effort
        self._incumbent, self._matrix = incumbent, incumbent.matrix
        self._has_known_designs = bool(starts)
        self._starts = starts or [status_quo(compiled, inputs)]  # usually a plan, in case time runs out
        self._threads = SideBySide(lambda: incumbent.is_proven or should_halt())
        self._context = SearchContext(incumbent, compiled, inputs, self._threads.should_halt)
        if effort is Effort.GOOD:
            self._context.block_starts = LAST_BLOCKS
        self._nodes = OpenNodes(incumbent, self._context.box)
        self._start_valuer = self._improver()
        self._is_lagrangian = True  # until the tree on the whole LP takes the bound over
        self._has_free_core = False  # until the search for designs has ended
        self._has_choice = self._matrix.is_undecided.any()
        self._is_whole_lp_solvable = (
            len(self._matrix.row_upper) <= MOST_ROWS and len(self._matrix.cost) <= _MOST_COLUMNS
        )

    def run(self) -> None:
        if self._effort is not Effort.PROOF:
            self._threads.run(self._search_briefly)
        elif self._has_choice:
            if self._has_known_designs:  # someone waits for its plan, and a second thread would only slow that down
                self._threads.run(lambda: self._value_starts(1))
            self._threads.run(self._improve_and_help_to_prove, self._value_starts_and_prove)
        else:
            self._threads.run(self._value_starts_and_prove)

    def _improver(self) -> Improver:
        # A solve that goes on from an earlier one's design should not repeat its random choices.
        open_columns = np.flatnonzero(self._starts[0][: self._matrix.binaries] > 0.5)
        return Improver(self._context, seed=int(open_columns.sum()))

    def _value_starts(self, count: int = _MOST_STARTS) -> None:
        for design in self._starts[:count]:
            self._start_valuer.value(design)

    def _search_briefly(self) -> None:
        improver = self._start_valuer
        if self._has_choice and self._effort is Effort.GOOD and self._has_known_designs:
            improver.challenge(self._starts)
        else:
            self._value_starts()
            if self._has_choice:
                improver.find_first_design()
        if self._incumbent.best is None:  # that is no answer, so it is settled whether there is any plan
            self._prove()
        elif self._effort is Effort.GOOD and not self._incumbent.is_proven:
            Prover(self._context).bound_root()

    def _improve_and_help_to_prove(self) -> None:
        self._improver().run()
        if self._is_lagrangian and not self._incumbent.is_proven and len(self._matrix.cost) <= _ONE_PROVER_FROM:
            Prover(self._context, self._nodes).run(until=lambda: not self._is_lagrangian)
        self._has_free_core = True

    def _value_starts_and_prove(self) -> None:
        self._value_starts()
        self._prove()

    def _prove(self) -> None:
        """The Lagrangian tree narrows the gap soon. Where the whole LP can be solved, its own tree then closes it."""
        incumbent = self._incumbent
        if incumbent.is_proven:
            return
        prover = Prover(self._context, self._nodes)
        if not self._is_whole_lp_solvable:
            prover.run()
            return
        prover.run(step_limit=1)
        self._prove_while_it_pays(prover)
        self._is_lagrangian = False
        if not incumbent.is_proven:
            self._search_whole_lp()

    def _prove_while_it_pays(self, prover: Prover) -> None:
        """It pays while it halves the gap in the time that the other tree would spend on its root alone."""
        incumbent = self._incumbent
        root_seconds = (len(self._matrix.cost) / _COLUMNS_OF_A_ONE_SECOND_LP) ** 2
        while not incumbent.is_proven:
            before = incumbent.bound
            prover.run(until=_after_processor_time(root_seconds))
            has_halved = incumbent.bound - before >= incumbent.value - incumbent.bound
            if not has_halved:
                return

    def _search_whole_lp(self) -> None:
        lp = Lp(self._matrix, self._context.should_halt, cuts=needs_cuts(self._matrix))
        tree = Tree(lp, self._incumbent, rounds=False)
        with ThreadPoolExecutor(1) as helper:
            while not tree.search(tree.lps_solved + 1):
                if self._has_free_core:
                    tree.helper = helper
