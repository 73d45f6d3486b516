"""The search for the best design of one matrix, by the method that suits it.

| The matrix                  | Method                                                              |
|-----------------------------|---------------------------------------------------------------------|
| has zones to choose         | `zones/`, which calls back here for the same case without them      |
| has up to LARGE columns     | `exact.py`: branch and bound on the whole of it                     |
| is larger                   | `large/`: designs from aggregated models, and a Lagrangian bound    |
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

import numpy as np

from ...case.inputs import Inputs
from ...model.declarations import Role
from ..job import LARGE, Effort
from ..program.compiled import Compiled
from ..program.decisions import status_quo
from ..program.halting import Halted, ShouldHalt
from ..program.highs import SLOW_COLUMNS, Lp
from ..program.linear import Array
from .exact import exact_search, needs_cuts, undo_idle_decisions
from .incumbent import Incumbent
from .large.context import SearchContext
from .large.improve import Improver
from .large.prove import Prover
from .side_by_side import SideBySide
from .tree import Tree
from .zones.relaxation import SplitRelaxation
from .zones.single_sourcing import search_zones

MOST_ROWS = 40_000  # of a matrix whose whole LP relaxation HiGHS can still solve in seconds
_FIRST_STEPS = 4  # of the Lagrangian tree, where an exact one follows: the root, one branch and its two sides
_MOST_STARTS = 4  # known designs that a large search values; each takes about as long as a turn of its own


def search(
    incumbent: Incumbent,
    compiled: Compiled,
    inputs: Inputs,
    should_halt: ShouldHalt,
    start: Array | None = None,
    costless: Iterable[int] = (),
    *,
    known: Sequence[Array] = (),
    effort: Effort = Effort.PROOF,
) -> None:
    """Improves the incumbent and its bound, until it is proven, the effort is spent, or time or precision runs out.

    `start` is the best guess at the design, and `known` are others worth a try. `costless` are the binaries that cost
    no money, which are left as they are today unless the plan gains by them.
    """
    matrix = incumbent.matrix
    starts = [*known] if start is None else [start, *known]
    is_zone = compiled.columns_in_role(Role.ZONE)[: matrix.binaries]
    today = incumbent.nearest(status_quo(compiled, inputs))
    idle = {column: today[column] for column in costless if matrix.is_undecided[column] and not is_zone[column]}
    if len(matrix.cost) <= LARGE:
        effort = Effort.PROOF

    if (is_zone & matrix.is_undecided).any():
        relaxation = SplitRelaxation(compiled, matrix)

        def search_relaxation(relaxed: Incumbent, should_halt: ShouldHalt) -> None:
            site_starts = [relaxation.without_zones(design) for design in starts]
            search(relaxed, relaxation.compiled, inputs, should_halt, None, idle, known=site_starts, effort=effort)

        search_zones(incumbent, relaxation, search_relaxation, should_halt, starts[:_MOST_STARTS], effort)
    elif len(matrix.cost) <= LARGE:
        exact_search(incumbent, should_halt, starts, idle)
        return
    else:
        _search_large(incumbent, compiled, inputs, should_halt, starts[:_MOST_STARTS] or [today], effort)
    _undo_idle_decisions(incumbent, should_halt, idle)


def _undo_idle_decisions(incumbent: Incumbent, should_halt: ShouldHalt, idle: Mapping[int, float]) -> None:
    if idle and incumbent.best and incumbent.is_proven and len(incumbent.matrix.row_upper) <= MOST_ROWS:
        with suppress(Halted):
            undo_idle_decisions(Lp(incumbent.matrix, should_halt, cuts=False), incumbent, idle)


def _search_large(
    incumbent: Incumbent,
    compiled: Compiled,
    inputs: Inputs,
    should_halt: ShouldHalt,
    starts: Sequence[Array],
    effort: Effort,
) -> None:
    threads = SideBySide(lambda: incumbent.is_proven or should_halt())
    context = SearchContext(incumbent, compiled, inputs, threads.should_halt)
    # A solve that goes on from an earlier one's design should not repeat its random choices.
    improver = Improver(context, seed=int(np.flatnonzero(starts[0][: compiled.binaries] > 0.5).sum()))
    has_choice = incumbent.matrix.is_undecided.any()

    def value_starts_and_prove() -> None:
        valuer = Improver(context)
        for design in starts:
            valuer.value(design)
        del valuer  # frees its blocks
        _prove(context)

    def search_briefly() -> None:
        for design in starts:
            improver.value(design)
        if has_choice:
            improver.find_first_design()
        if effort is Effort.GOOD and not incumbent.is_proven:
            Prover(context).run(step_limit=1)
        if incumbent.best is None:  # an estimate of nothing is no answer, so it is settled whether there is a plan
            _prove(context)

    if effort is not Effort.PROOF:
        threads.run(search_briefly)
    elif has_choice:
        threads.run(improver.run, value_starts_and_prove)
    else:
        threads.run(value_starts_and_prove)


def _prove(context: SearchContext) -> None:
    """The Lagrangian tree gives a bound soon. Where the whole LP can be solved, only its tree can close the gap."""
    incumbent, matrix = context.incumbent, context.matrix
    if incumbent.is_proven:
        return
    if len(matrix.row_upper) > MOST_ROWS:
        Prover(context).run()
        return
    if len(matrix.cost) > SLOW_COLUMNS:
        Prover(context).run(_FIRST_STEPS)
    if not incumbent.is_proven:
        Tree(Lp(matrix, context.should_halt, cuts=needs_cuts(matrix)), incumbent, rounds=False).search()
