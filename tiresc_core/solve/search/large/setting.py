"""What the search for designs and the search for a bound share."""

from collections.abc import Callable

import numpy as np

from ....case.inputs import Inputs
from ...program.compiled import DESIGN, Array, Compiled
from ..incumbent import Incumbent
from .blocks import Splitter
from .coarse import Coarse, Groups
from .grain import TOWNS, Axes, Grain
from .pruning import Pruning

_TOWNS_IN_A_GROUP = 6  # for the first prices of a block
_TOWN_GROUPS = (16, 80)


class Setting:
    def __init__(self, incumbent: Incumbent, compiled: Compiled, d: Inputs, should_halt: Callable[[], bool]) -> None:
        self.incumbent, self.matrix, self.compiled = incumbent, incumbent.matrix, compiled
        self.inputs, self.should_halt = d, should_halt
        self.axes, self.pruning = Axes(compiled, d), Pruning(self.matrix)
        count = self.matrix.integers
        self.lower, self.upper = self.matrix.lower[:count], self.matrix.upper[:count]
        self.alive = self.pruning.alive(self.upper)
        towns = max(len(self.axes.members[axis]) for axis in TOWNS)
        grain = self.axes.whole(int(np.clip(towns // _TOWNS_IN_A_GROUP, *_TOWN_GROUPS)))
        self._groups = Groups.of(self.matrix, self.axes, grain)
        # Merging periods would also tie a site's decisions in them together.
        self.coarsest = Grain(0, period=len(d.periods) if d.settings.investment == "staged" else 1)
        opens = next(family for family in compiled.columns if family.name == "open")
        self.site_of = np.full(count, -1)  # the code of each integer's site
        self.site_of[opens.span] = opens.codes[:, 0]
        self._cut_site = np.full(len(self.matrix.row_upper), -1)
        for family in compiled.rules:
            if family.kind == "cut" and family.part != DESIGN:
                self._cut_site[family.span] = family.codes[:, family.axes.index("centre")]

    def splitter(self) -> Splitter:
        return Splitter(self.matrix, self.compiled, self._groups, self.pruning, self.should_halt)

    def coarse(self, grain: Grain, lower: Array, upper: Array) -> Coarse:
        """For the designs within these bounds. A site whose decision is fixed needs no cuts."""
        undecided = self.site_of[(lower < upper) & (self.site_of >= 0)]
        is_needed = (self._cut_site < 0) | np.isin(self._cut_site, undecided)
        return Coarse(self.matrix.within(lower, upper), self.axes, grain, self.pruning.alive(upper), is_needed)
