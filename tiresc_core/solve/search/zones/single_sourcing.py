"""The search under single sourcing: sites from the split relaxation, and then zones for those sites.

In: a matrix with zone binaries. Out: plans and a bound, in its incumbent.

One thread searches the split relaxation as it would any case. That gives good sites, and its bound holds for the case
with zones too. The other thread turns each split solution into zones, and goes on improving them. The two usually meet
closely, since a split solution divides few towns. To close what is left of the gap, a matrix that is small enough then
gets an exact search, zones and all.
"""

import threading
from collections.abc import Callable, Sequence

from ...job import Effort
from ...program.halting import ShouldHalt
from ...program.highs import Vertex
from ...program.linear import Array
from ..exact import exact_search, hand_over_to_highs
from ..incumbent import Incumbent
from ..side_by_side import SideBySide
from .assignment import Assigner, is_mostly_assignment
from .relaxation import SplitRelaxation

_MOST_COLUMNS_TO_PROVE = 40_000
_FEW_COLUMNS = 1500  # such a matrix is proven sooner than neighbourhoods could improve its plan
_PATIENCE = 12  # turns with nothing better, after which the exact search starts from the best plan
_WAIT = 0.02  # seconds between looks at the other thread


def search_zones(
    incumbent: Incumbent,
    relaxation: SplitRelaxation,
    search_relaxation: Callable[[Incumbent, ShouldHalt], None],
    should_halt: ShouldHalt,
    starts: Sequence[Array],
    effort: Effort,
) -> None:
    search = _SingleSourcing(incumbent, relaxation, search_relaxation, should_halt, effort)
    search.threads.run(lambda: search.value_starts(starts))  # first and alone, since someone may wait for that plan
    if effort is Effort.PROOF and len(incumbent.matrix.cost) > _FEW_COLUMNS:
        search.threads.run(search.find_zones, search.find_bound)
    else:
        search.threads.run(search.in_turn)


class _SingleSourcing:
    def __init__(
        self,
        incumbent: Incumbent,
        relaxation: SplitRelaxation,
        search_relaxation: Callable[[Incumbent, ShouldHalt], None],
        should_halt: ShouldHalt,
        effort: Effort,
    ) -> None:
        self._effort = effort
        self._incumbent, self._relaxation, self._search_relaxation = incumbent, relaxation, search_relaxation
        self._whole_search_has_ended = threading.Event()
        self._relaxation_has_ended = threading.Event()
        self._zones_have_settled = threading.Event()
        self.threads = SideBySide(lambda: incumbent.is_proven or self._whole_search_has_ended.is_set() or should_halt())
        self._split = Incumbent(relaxation.matrix, incumbent.tolerance, on_bound=incumbent.raise_bound)
        self._assigner = Assigner(incumbent, relaxation, self.threads.should_halt, effort)
        self._rounded: Vertex | None = None  # the last split solution that was
        self._repaired: Vertex | None = None

    def value_starts(self, starts: Sequence[Array]) -> None:
        for design in starts:
            self._assigner.value(design)

    def in_turn(self) -> None:
        """All on one thread, with no neighbourhoods."""
        self._search_relaxation(self._split, self.threads.should_halt)
        self._relaxation_has_ended.set()
        self._follow_relaxation()
        if not self._incumbent.is_proven and (self._effort is Effort.PROOF or self._incumbent.best is None):
            self._search_whole_matrix()

    def find_bound(self) -> None:
        self._search_relaxation(self._split, self.threads.should_halt)
        self._relaxation_has_ended.set()
        while not self._zones_have_settled.wait(_WAIT):
            if self.threads.should_halt():
                return
        is_small = len(self._incumbent.matrix.cost) <= _MOST_COLUMNS_TO_PROVE
        if is_small or self._incumbent.best is None:
            self._search_whole_matrix()
            self._whole_search_has_ended.set()

    def find_zones(self) -> None:
        idle_turns = 0
        while not self.threads.should_halt():
            has_ended = self._relaxation_has_ended.is_set()
            self._follow_relaxation()
            if self._incumbent.is_searched:
                idle_turns = 0 if self._assigner.search_neighbourhood() else idle_turns + 1
            elif has_ended:  # no zones were found for the relaxation's sites, so only the exact search can go on
                self._zones_have_settled.set()
                return
            else:
                self._relaxation_has_ended.wait(_WAIT)
            if idle_turns > _PATIENCE:
                self._zones_have_settled.set()

    def _search_whole_matrix(self) -> None:
        if is_mostly_assignment(self._incumbent.matrix):
            hand_over_to_highs(self._incumbent, self.threads.should_halt)
        else:
            exact_search(self._incumbent, self.threads.should_halt)

    def _follow_relaxation(self) -> None:
        """Rounds the relaxation's best solution if it is new, and repairs it if a search picked its sites."""
        is_searched = self._relaxation_has_ended.is_set() or self._split.is_searched
        best = self._split.best
        if best is None:
            return
        x = self._relaxation.on_whole_case(best.x)
        if best is not self._rounded:
            self._rounded = best
            self._assigner.round(x)
        if is_searched and best is not self._repaired:
            self._repaired = best
            self._incumbent.is_searched = self._incumbent.best is not None
            if best.value < self._incumbent.cutoff - self._assigner.tolerance:
                self._assigner.repair(x)
            self._incumbent.is_searched = self._incumbent.best is not None
