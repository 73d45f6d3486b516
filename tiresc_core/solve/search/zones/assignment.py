"""Good zones: rounding, and then large-neighbourhood search with small MIPs.

In: solutions of the split relaxation. Out: plans in which each town has one centre, in the incumbent.

A split solution divides few towns: about one for each capacity that binds. So it is first rounded, and then repaired by
a MIP in which each town chooses between the centres that served it and its few cheapest. After that each turn takes a
few neighbouring centres, frees their towns, and on some turns lets closed sites take their place.

This is a heuristic, and proves nothing. Every design that it finds is valued again on the whole case.
"""

import time
from contextlib import suppress

import numpy as np

from ...job import Effort
from ...program.halting import Halted, ShouldHalt, Unsettled
from ...program.highs import Lp
from ...program.linear import Array
from ...program.matrix import Matrix
from ...program.mip import branch_and_cut
from ..incumbent import Incumbent, design_key
from ..tree import Box, Tree
from .relaxation import SplitRelaxation
from .table import ZoneTable

_CHOICES = 3  # centres for a freed town, beside its own
_FEWEST_CENTRES, _MOST_CENTRES = 2, 5  # of a neighbourhood
_STAND_INS = 2  # closed sites that may take the place of each of those
_NODES = 300  # of each MIP
_SECONDS = 4  # of processor time for each, once there is a plan
_COLUMNS_PER_BINARY = 6
_NOISE = 0.1  # of a stand-in's extra cost, so that not always the same ones are tried
_GOOD_ENOUGH, _GOOD_ENOUGH_FOR_A_PROOF = 0.1, 0.01  # of the gap


class Assigner:
    def __init__(
        self, incumbent: Incumbent, relaxation: SplitRelaxation, should_halt: ShouldHalt, effort: Effort
    ) -> None:
        self._incumbent, self._matrix = incumbent, incumbent.matrix
        self._pruning, self._should_halt = relaxation.pruning, should_halt
        self._zones = ZoneTable(relaxation.whole, self._matrix)
        self._random = np.random.default_rng(0)
        self._valued: set[bytes] = set()
        self._good_enough = _GOOD_ENOUGH_FOR_A_PROOF if effort is Effort.PROOF else _GOOD_ENOUGH

    @property
    def tolerance(self) -> float:
        """A gain of less than this is not worth a MIP's time."""
        gap = self._incumbent.value - self._incumbent.bound
        return self._good_enough * gap if 0 < gap < np.inf else 0.0

    def value(self, x: Array) -> bool:
        """Offers the incumbent the design nearest to x, unless it did before. Says whether that is now the best."""
        design = self._incumbent.nearest(x)
        if design_key(design) not in self._valued:
            self._valued.add(design_key(design))
            with suppress(Unsettled):
                return self._incumbent.offer(self._pruning.operate(design, self._should_halt, self._incumbent.value))
        return False

    def round(self, split: Array) -> None:
        self.value(self._zones.rounded(split))

    def repair(self, split: Array) -> None:
        """With the split solution's sites and options."""
        zones, design = self._zones, self._zones.rounded(split)
        is_choice = (zones.flows(split) > 0) | zones.cheapest(zones.can_serve(design), _CHOICES)
        box = Box(*self._matrix.bounds_at(design))
        box.lower[zones.columns] = 0
        box.upper[zones.columns] = is_choice | (design[zones.columns] > 0)
        self._solve_within(box, start=None)

    def search_neighbourhood(self) -> bool:
        """One turn around the best plan. Says whether it found a better one."""
        zones, best = self._zones, self._incumbent.best
        if best is None:
            return False
        design = self._incumbent.nearest(best.x)
        flows, is_chosen = zones.flows(best.x), design[zones.columns] > 0
        centres = self._neighbouring_centres(zones.can_serve(design))
        is_served_elsewhere = (flows > 0) & ~np.isin(zones.centre, centres)
        is_freed_town = np.isin(zones.town, zones.town[(flows > 0) & ~is_served_elsewhere])
        is_freed_town |= ~np.isin(zones.town, zones.town[flows > 0])

        box = Box(*self._matrix.bounds_at(design))
        choices = _CHOICES
        if self._random.random() < 2 / 3:
            stand_ins = [self._stand_ins(centre, flows, design) for centre in centres]
            freed = zones.site_columns[np.isin(zones.site_of_column, np.concatenate([centres, *stand_ins]))]
            box.lower[freed], box.upper[freed] = 0, 1
            choices *= 1 + _STAND_INS  # most of a town's nearest sites will stay closed
        is_choice = is_chosen | zones.cheapest(zones.can_serve(box.upper), choices)
        box.lower[zones.columns[is_freed_town]] = 0
        box.upper[zones.columns[is_freed_town]] = is_choice[is_freed_town]
        return self._solve_within(box, start=best.x)

    def _neighbouring_centres(self, is_open: Array) -> Array:
        """The few open centres that are cheapest for one town, picked at random."""
        zones = self._zones
        of_town = np.flatnonzero(is_open & (zones.town == self._random.integers(zones.town_count)))
        by_cost = zones.centre[of_town[np.argsort(zones.cost_per_tire[of_town])]]
        count = self._random.integers(_FEWEST_CENTRES, _MOST_CENTRES + 1)
        return np.array(list(dict.fromkeys(by_cost))[:count], dtype=int)

    def _stand_ins(self, centre: int, flows: Array, design: Array) -> Array:
        """The closed sites that could serve a centre's towns at the least cost."""
        zones = self._zones
        is_own = (zones.centre == centre) & (flows > 0)
        tires = np.bincount(zones.town[is_own], flows[is_own], zones.town_count)[zones.town]
        is_closed = zones.can_serve(self._matrix.upper) & ~zones.can_serve(design)
        options = np.flatnonzero(is_closed & (tires > 0))
        if not len(options):
            return np.zeros(0, dtype=int)
        own_cost = np.zeros(zones.town_count)
        own_cost[zones.town[is_own]] = zones.cost_per_tire[is_own]
        extra_cost = tires[options] * (zones.cost_per_tire[options] - own_cost[zones.town[options]])
        sites, site_of_option = np.unique(zones.centre[options], return_inverse=True)
        mean_extra = np.bincount(site_of_option, extra_cost) / np.bincount(site_of_option, tires[options])
        mean_extra += _NOISE * mean_extra.std() * self._random.standard_normal(len(sites))
        return sites[np.argsort(mean_extra)[:_STAND_INS]]

    def _solve_within(self, box: Box, start: Array | None) -> bool:
        """Says whether the box held a better plan."""
        forced = Box(*self._matrix.integer_bounds())
        left = self._pruning.submatrix(np.clip(box.lower, *forced), np.clip(box.upper, *forced))
        tolerance = self.tolerance
        deadline = time.thread_time() + _SECONDS

        def should_halt() -> bool:
            is_late = self._incumbent.best is not None and time.thread_time() > deadline
            return is_late or self._should_halt()

        best_design = _by_highs if is_mostly_assignment(left.matrix) else _by_own_tree
        try:
            design = best_design(left.matrix, should_halt, None if start is None else start[left.is_kept], tolerance)
        except Unsettled:
            return False
        if self._should_halt():
            raise Halted
        return design is not None and self.value(left.expanded(design))


def is_mostly_assignment(matrix: Matrix) -> bool:
    """With few flows to a zone, the matrix is a set of knapsacks, for which HiGHS has strong cuts.

    With many tires, periods and scenarios it is mostly an LP, on which those cuts take long and gain little.
    """
    return len(matrix.cost) < _COLUMNS_PER_BINARY * matrix.binaries


def _by_highs(matrix: Matrix, should_halt: ShouldHalt, start: Array | None, tolerance: float) -> Array | None:
    return branch_and_cut(matrix, should_halt, start=start, tolerance=tolerance, node_limit=_NODES).design


def _by_own_tree(matrix: Matrix, should_halt: ShouldHalt, start: Array | None, tolerance: float) -> Array | None:
    found, lp = Incumbent(matrix, lambda value: tolerance), Lp(matrix, should_halt)
    with suppress(Halted):
        if start is not None:
            found.attempt(lp, start)
        tree = Tree(lp, found)
        if not tree.search(_NODES) and found.best is None:
            tree.dive()
    return None if found.best is None else found.nearest(found.best.x)
