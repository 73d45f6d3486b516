"""Good designs of a large case: large-neighbourhood search on aggregated models.

In: the search's context. Out: better and better designs, each with its operations, in the incumbent.

Each turn runs a short branch and bound on an aggregated model, and then values that model's best design on the whole
case. The first model frees every decision. Later ones free only some sites around the best design, so they have fewer
lanes and can afford more detail.

This is a heuristic, and proves nothing. But every value that it reports is that of a true plan of the whole case.
"""

import logging
import math
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...program.halting import Halted, ShouldHalt, Unsettled
from ...program.highs import Lp, Vertex
from ...program.linear import Array
from ...program.matrix import Matrix
from ..incumbent import Incumbent, design_key
from ..root_bases import is_new_root, solve_from_last_basis
from ..tree import Box, Tree
from .aggregation import AggregatedModel
from .clustering import Resolution
from .context import SearchContext

log = logging.getLogger(__name__)

_FIRST_COLUMNS, _LATER_COLUMNS = 4000, 30_000  # of an aggregated model
_OVER_TRUNK = 2.5  # the first model has at least this many times the columns that it would with hardly any towns
_UNDECIDED_LANE = 5  # how many columns such a lane counts as, since it needs a cut
_LPS = 120  # for each model's tree, after its dive
_SECONDS = 6  # of processor time for each model, once it has a design
_FREED_SITES = 14
_SOON_PROVEN = 30_000  # columns: the tree on the whole LP finds the best design itself, and can use this core
_MODEL_ERROR = 5e-3  # of a typical site's cost: an aggregated model is no more exact than that
_SHUFFLE = 0.02  # of promise, more with each turn, so that the same closed sites are not freed every time


def _model_error(matrix: Matrix) -> float:
    costs = np.abs(matrix.cost[: matrix.binaries])
    if not costs.any():
        return 0.0
    return _MODEL_ERROR * float(np.median(costs[costs > 0]))


class _ModelSearch:
    """A short branch and bound on one aggregated model. Designs come and go in the whole case's integers."""

    def __init__(self, model: AggregatedModel, should_halt: ShouldHalt) -> None:
        error, deadline = _model_error(model.matrix), time.thread_time() + _SECONDS
        found = Incumbent(model.matrix, lambda value: max(error, 1e-9 * abs(value)))

        def has_had_its_time() -> bool:
            return should_halt() or (found.best is not None and time.thread_time() > deadline)

        self.model, self._found = model, found
        self.lp = Lp(model.matrix, has_had_its_time)
        self._tree = Tree(self.lp, found)

    def solve_root(self, *, from_last_basis: bool = False) -> Vertex | None:
        box = Box(*self.model.matrix.integer_bounds())
        try:
            return solve_from_last_basis(self.lp, box) if from_last_basis else self.lp.solve(*box)
        except Unsettled:
            return None

    def dive(self, start: Array | None = None) -> Array | None:
        """Returns the best design so far."""
        with suppress(Halted, Unsettled):
            if start is not None:
                self._found.attempt(self.lp, self.model.aggregate_integers(start))
            self._tree.dive()
        return self._best_design()

    def branch(self) -> Array | None:
        """The same, after some more LPs."""
        with suppress(Halted, Unsettled):
            self._tree.search(self._tree.lps_solved + _LPS)
        return self._best_design()

    def _best_design(self) -> Array | None:
        best = self._found.best
        return None if best is None else self.model.disaggregate_integers(best.x)


class Improver:
    def __init__(self, context: SearchContext, seed: int = 0) -> None:
        self.context, self.incumbent = context, context.incumbent
        self._decomposition = context.decomposition()
        self._random = np.random.default_rng(seed)
        self._sites = context.undecided_sites(context.box)
        self._valued: set[bytes] = set()
        self._promise = np.zeros(context.matrix.integers)  # how near the first model's LP came to opening each site

    def run(self) -> None:
        """Ends when several turns in a row bring nothing better."""
        self.find_first_design()
        patience = 5 + math.ceil(len(self._sites) / 4)
        if len(self.context.matrix.cost) < _SOON_PROVEN:
            patience //= 2
        turn = idle_turns = 0
        while idle_turns <= patience and not self.incumbent.is_proven:
            idle_turns = 0 if self._search_neighbourhood(turn) else idle_turns + 1
            turn += 1
        log.debug("The search for designs ended after %d turns", turn)
        if best := self.incumbent.best:  # so far it was valued only to within the models' error
            with suppress(Unsettled):
                self._decomposition.operate(self.incumbent.nearest(best.x), best.value, self.incumbent.offer)

    def find_first_design(self) -> None:
        """With every decision free. If the design breaks a rule of the whole case, finer models follow."""
        context, clustering = self.context, self.context.clustering
        search = self._model_search(self._first_model())
        self._learn_from(search, search.solve_root())
        # The dive takes a third of the time, and its design is nearly as good. It serves if time runs out.
        dived = search.dive()
        if dived is not None:
            self.value(dived)
        self._offer(search.branch())
        for doublings in range(1, 6):
            if self.incumbent.is_searched:
                return
            finer = clustering.fitted(clustering.only_towns_merged(), context.is_alive, _FIRST_COLUMNS * 2**doublings)
            search = self._model_search(context.aggregated(finer, context.box))
            search.dive()
            self._offer(search.branch())

    def challenge(self, designs: Sequence[Array]) -> None:
        """For a point of an analysis: the designs of its neighbours, and one dive if the root LP has moved."""
        search = self._model_search(self._first_model())
        root = search.solve_root(from_last_basis=True)
        self._learn_from(search, root)  # first, since a design is valued in fewer rounds from the root's duals
        for design in designs:
            self.value(design)
        best = self.incumbent.best
        if best is None:
            self.find_first_design()
            return
        if root and is_new_root(search.lp, root):
            dived = search.dive(start=np.round(best.x[: self.context.matrix.integers]))
            self._offer(search.branch() if dived is None else dived)
        self.incumbent.is_searched = True

    def value(self, x: Array) -> bool:
        """Offers the incumbent the design nearest to x, unless it did before. Says whether that is now the best."""
        design, matrix = self.incumbent.nearest(x), self.context.matrix
        if design_key(design) in self._valued:
            return False
        self._valued.add(design_key(design))
        is_only_design = not matrix.is_undecided.any()
        good_enough = 0.0 if is_only_design else _model_error(matrix)
        try:
            outcome = self._decomposition.operate(design, self.incumbent.value, self.incumbent.offer, good_enough)
        except Unsettled:
            return False
        if is_only_design:
            self.incumbent.raise_bound(outcome.bound)
        return outcome.kept is not None and outcome.kept is self.incumbent.best

    def _first_model(self) -> AggregatedModel:
        """All periods are merged, and so are either the tires or the scenarios. The other columns go to towns.

        Under adaptive operations each scenario costs a whole set of flows. Those columns tell designs apart better if
        they are spent on unlike tires.
        """
        context, clustering = self.context, self.context.clustering
        resolution = Resolution()
        if context.inputs.is_adaptive:
            resolution = Resolution(tires=clustering.tire_kinds, scenarios=1)
        width = max(_FIRST_COLUMNS, _OVER_TRUNK * clustering.width(resolution, context.is_alive))
        return context.aggregated(clustering.fitted(resolution, context.is_alive, width), context.box)

    def _model_search(self, model: AggregatedModel) -> _ModelSearch:
        return _ModelSearch(model, self.context.should_halt)

    def _offer(self, design: Array | None) -> bool:
        """For a design that a model picked. Says whether it is the best so far of the whole case too."""
        if self.context.should_halt():
            raise Halted
        if design is None:
            return False
        is_best = self.value(design)
        self.incumbent.is_searched = self.incumbent.best is not None
        return is_best

    def _learn_from(self, search: _ModelSearch, root: Vertex | None) -> None:
        """The root LP gives a first guess at the aim's duals, and shows which closed sites nearly pay."""
        if root is None:
            return
        matrix = search.model.matrix
        self._decomposition.aim_duals = search.lp.row_duals()[matrix.network_height :]
        dearest = np.abs(matrix.cost[: matrix.binaries]).max(initial=0) or 1
        self._promise = search.model.disaggregate_integers(root.x[: matrix.integers] - root.reduced_cost / dearest)

    def _search_neighbourhood(self, turn: int) -> bool:
        context, best = self.context, self.incumbent.best
        if best is None:
            return False
        design = np.round(best.x[: context.matrix.integers])
        is_fixed = context.is_site & ~np.isin(context.site_of, self._freed_sites(design, turn))
        box = Box(np.where(is_fixed, design, context.box.lower), np.where(is_fixed, design, context.box.upper))
        is_alive = context.pruning.alive(box.upper)
        is_sure = context.pruning.alive(np.where(context.is_site, box.lower, box.upper))
        counts = np.where(is_sure, 1, _UNDECIDED_LANE * is_alive)
        resolution = context.clustering.fitted(self._resolution(turn), counts, _LATER_COLUMNS)
        search = self._model_search(context.aggregated(resolution, box))
        search.dive(start=design)
        return self._offer(search.branch())

    def _resolution(self, turn: int) -> Resolution:
        """Most turns spend their columns on towns. Some spend them on tires and periods, and some on scenarios."""
        coarsest, finest = self.context.coarsest, self.context.clustering.only_towns_merged()
        if turn % 5 == 1:
            return replace(finest, scenarios=coarsest.scenarios)
        if turn % 5 == 3:
            return replace(coarsest, scenarios=finest.scenarios)
        return coarsest

    def _freed_sites(self, design: Array, turn: int) -> Array:
        context = self.context
        if len(self._sites) <= _FREED_SITES:
            return self._sites
        is_open = np.isin(self._sites, context.site_of[design > 0.5])
        if turn % 4 == 0:
            freed = np.r_[self._sites[is_open], self._most_promising(self._sites[~is_open], turn)]
        else:
            around_open_site = turn % 2 == 1 and is_open.any()
            middle = self._random.choice(self._sites[is_open] if around_open_site else self._sites)
            freed = self._nearest_sites(middle, is_open)
        return self._with_needed_sites(freed)

    def _most_promising(self, sites: Array, turn: int) -> Array:
        promise = np.array([self._promise[self.context.site_of == site].max() for site in sites])
        promise += turn * _SHUFFLE * self._random.random(len(sites))
        return sites[np.argsort(-promise)[:_FREED_SITES]]

    def _nearest_sites(self, middle: int, is_open: Array) -> Array:
        """Half of them are open ones. Where few sites are open, the nearest would otherwise leave nothing to swap."""
        inputs, names = self.context.inputs, self.context.compiled.names
        start = inputs.facilities[names[middle]].place
        km = [inputs.km(start, inputs.facilities[name].place) for name in names[self._sites]]
        by_distance = np.argsort(km, kind="stable")
        opened = by_distance[is_open[by_distance]][: _FREED_SITES // 2]
        others = by_distance[~np.isin(by_distance, opened)][: _FREED_SITES - len(opened)]
        return self._sites[np.r_[opened, others]]

    def _with_needed_sites(self, sites: Array) -> Array:
        """A site can open only with the one that it needs, and close only with those that need it."""
        compiled, facilities = self.context.compiled, self.context.inputs.facilities
        names = set(compiled.names[sites])
        names |= {facilities[name].needs for name in names}
        names |= {name for name, site in facilities.items() if site.needs and site.needs in names}
        return np.array([compiled.codes[name] for name in names if name in compiled.codes], dtype=int)
