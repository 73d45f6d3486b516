"""Good designs of a large case: each is the best of a coarse model, and is then valued on the whole case.

The first model frees every decision. Later ones free only some around the best design, and so can be finer.
"""

import math
import time
from contextlib import suppress
from dataclasses import replace
from itertools import count

import numpy as np

from ...program.compiled import Array
from ...program.highs import Halted, Lp, Unsettled
from ...program.matrix import Matrix
from ..incumbent import Incumbent
from ..tree import Tree
from .coarse import Coarse
from .grain import Grain
from .setting import Setting

_FIRST_COLUMNS, _LATER_COLUMNS = 4000, 30_000
_OVER_TRUNK = 2.5  # the first model has at least this many times the columns that it would with hardly any towns
_UNDECIDED_LANE = 5  # how many columns it counts as, since it needs a cut
_PROGRAMS = 120  # for each coarse model
_SECONDS = 6  # for each, once it has a design
_FREED_SITES = 14
_ENOUGH = 5e-3  # of a typical site's cost: a coarse model is no more exact than that


def _enough(matrix: Matrix) -> float:
    costs = np.abs(matrix.cost[: matrix.binaries])
    return _ENOUGH * float(np.median(costs[costs > 0])) if costs.any() else 0.0


class Improver:
    def __init__(self, setting: Setting, seed: int) -> None:
        self.setting, self.incumbent = setting, setting.incumbent
        self._splitter, self._random = setting.splitter(), np.random.default_rng(seed)
        self._valued: set[bytes] = set()
        self._promise = np.zeros(len(setting.lower))  # of each integer, from the first coarse model
        self._sites = np.unique(setting.site_of[(setting.lower < setting.upper) & (setting.site_of >= 0)])

    def value(self, design: Array) -> bool:
        """Finds good operations for a design, once, and the best if it is the only one. Says whether it is the best."""
        design, setting = self.incumbent.nearest(design), self.setting
        if (key := design.astype(bool).tobytes()) in self._valued:
            return False
        self._valued.add(key)
        is_only = (setting.lower == setting.upper)[: len(design)].all()
        with suppress(Unsettled):
            enough = 0.0 if is_only else _enough(setting.matrix)
            outcome = self._splitter.operate(design, self.incumbent.value, self.incumbent.offer, enough)
            if is_only:
                self.incumbent.raise_bound(outcome.bound)
            return outcome.vertex is not None and outcome.vertex is self.incumbent.best
        return False

    def _best_of(self, coarse: Coarse, is_first: bool) -> Array | None:
        matrix, started = coarse.matrix, time.monotonic()
        enough, dearest = _enough(matrix), np.abs(matrix.cost[: matrix.binaries]).max(initial=0)
        found = Incumbent(matrix, lambda value: max(enough, 1e-9 * abs(value)))
        is_late = lambda: bool(found.best) and time.monotonic() > started + _SECONDS  # noqa: E731
        lp = Lp(matrix, lambda: self.setting.should_halt() or is_late())
        tree = Tree(lp, found)
        with suppress(Halted, Unsettled):
            if not is_first and (best := self.incumbent.best):
                found.attempt(lp, coarse.lower_to(best.x))
            elif root := lp.solve(matrix.lower[: matrix.integers], matrix.upper[: matrix.integers]):
                self._splitter.prices = lp.row_duals()[len(matrix.row_upper) - matrix.aim_rows :]
                self._promise = coarse.lift(root.x[: matrix.integers] - root.reduced_cost / (dearest or 1))
            tree.dive()
            tree.search(tree.solved + _PROGRAMS)
        return coarse.lift(found.best.x) if found.best else None

    def _freed(self, design: Array, turn: int) -> Array:
        """In turn: the open sites with the most promising others, or the sites around one."""
        setting, sites, random = self.setting, self._sites, self._random
        if len(sites) <= _FREED_SITES:
            return sites
        is_open = np.isin(sites, setting.site_of[: len(design)][design > 0.5])
        promise = np.array([self._promise[setting.site_of == site].max() for site in sites])
        closed = sites[~is_open][np.argsort(-promise[~is_open] - turn * 0.02 * random.random((~is_open).sum()))]
        if turn % 4 == 0:
            return np.r_[sites[is_open], closed[:_FREED_SITES]]
        d = setting.inputs
        places = [d.facilities[name].place for name in setting.compiled.names[sites]]
        middle = places[random.choice(np.flatnonzero(is_open) if is_open.any() and turn % 2 else len(sites))]
        near = sites[np.argsort([d.km(middle, place) for place in places], kind="stable")]
        # Where few sites are open, the nearest would all be closed ones, and nothing could be swapped.
        opened = near[np.isin(near, sites[is_open])][: _FREED_SITES // 2]
        return np.r_[opened, near[~np.isin(near, opened)][: _FREED_SITES - len(opened)]]

    def _grain(self, turn: int) -> Grain:
        whole, coarsest = self.setting.axes.whole(0), self.setting.coarsest
        return (coarsest, replace(whole, scenario=3), coarsest, replace(coarsest, scenario=whole.scenario), coarsest)[
            turn % 5
        ]

    def _around_best(self, turn: int) -> Coarse:
        setting, best = self.setting, self.incumbent.best
        lower, upper = setting.lower.copy(), setting.upper.copy()
        if best is None:  # the coarse designs so far break a rule of the whole case
            grain = setting.axes.fitted(setting.axes.whole(0), setting.alive, _FIRST_COLUMNS * 2 ** min(turn + 1, 5))
            return setting.coarse(grain, lower, upper)
        design = np.round(best.x[: len(lower)])
        is_fixed = (setting.site_of >= 0) & ~np.isin(setting.site_of, self._freed(design, turn))
        lower[is_fixed] = upper[is_fixed] = design[is_fixed]
        alive, sure = setting.pruning.alive(upper), setting.pruning.alive(np.where(setting.site_of >= 0, lower, upper))
        weights = np.where(sure, 1, _UNDECIDED_LANE * alive)
        return setting.coarse(setting.axes.fitted(self._grain(turn), weights, _LATER_COLUMNS), lower, upper)

    def run(self) -> None:
        """Ends when several turns in a row bring nothing better."""
        setting, incumbent = self.setting, self.incumbent
        columns = max(
            _FIRST_COLUMNS,
            _OVER_TRUNK * setting.axes.columns(setting.axes.fitted(Grain(0), setting.alive, 0), setting.alive),
        )
        first = setting.axes.fitted(Grain(0), setting.alive, columns)
        idle, patience = 0, 5 + math.ceil(len(self._sites) / 4)
        for turn in count(-1):
            if idle > patience or incumbent.is_proven or setting.should_halt():
                break
            coarse = setting.coarse(first, setting.lower, setting.upper) if turn < 0 else self._around_best(turn)
            design = self._best_of(coarse, is_first=turn < 0)
            idle = 0 if design is not None and self.value(design) else idle + 1
            incumbent.is_searched |= design is not None and incumbent.best is not None
        if best := incumbent.best:
            with suppress(Unsettled):
                self._splitter.operate(incumbent.nearest(best.x), best.value, incumbent.offer)
