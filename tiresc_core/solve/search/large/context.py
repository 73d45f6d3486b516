"""What the search for designs and the search for a bound share."""

from dataclasses import replace

import numpy as np

from ....case.inputs import Inputs
from ....model.declarations import Role
from ...program.compiled import Compiled
from ...program.halting import ShouldHalt
from ..incumbent import Incumbent
from ..pruning import Pruning
from ..tree import Box
from .aggregation import AggregatedModel, Groups
from .clustering import Clustering, Resolution
from .decomposition import Decomposition
from .sifting import Starts

NO_SITE = -1
# Towns are merged for the first duals of a block: so many to a cluster, within these limits on the clusters.
_TOWNS_PER_CLUSTER, _FEWEST_CLUSTERS, _MOST_CLUSTERS = 6, 16, 80


class SearchContext:
    """Only the incumbent changes. Whatever holds an LP is made anew for each thread that asks."""

    def __init__(self, incumbent: Incumbent, compiled: Compiled, inputs: Inputs, should_halt: ShouldHalt) -> None:
        self.incumbent, self.matrix = incumbent, incumbent.matrix
        self.compiled, self.inputs, self.should_halt = compiled, inputs, should_halt
        self.clustering = Clustering(compiled, inputs)
        self.pruning = Pruning(self.matrix)
        self.box = Box(*self.matrix.integer_bounds())
        self.block_starts: Starts | None = None  # for all decompositions; without it, each has its own
        self.is_alive = self.pruning.alive(self.box.upper)

        # The least detail that still tells all designs apart. Merged periods would tie a site's decisions together.
        self.coarsest = Resolution(tires=self.clustering.tire_kinds)
        if inputs.settings.investment == "staged":
            self.coarsest = replace(self.coarsest, periods=len(inputs.periods))

        self.site_of = np.full(self.matrix.integers, NO_SITE)  # for each integer, the code of the site that it opens
        for family in compiled.columns:
            if family.role is Role.SITE:
                self.site_of[family.span] = family.codes[:, 0]
        self.is_site = self.site_of != NO_SITE
        self._site_of_cut = np.full(len(self.matrix.row_upper), NO_SITE)
        for family in compiled.rules:
            if family.rule and family.rule.tightens:
                self._site_of_cut[family.span] = family.on(family.rule.tightens)

        clusters = np.clip(self.clustering.most_towns // _TOWNS_PER_CLUSTER, _FEWEST_CLUSTERS, _MOST_CLUSTERS)
        self._town_groups = Groups.of(self.matrix, self.clustering, self.clustering.only_towns_merged(int(clusters)))

    def decomposition(self) -> Decomposition:
        starts = self.block_starts or Starts()
        return Decomposition(self.matrix, self.compiled, self._town_groups, self.pruning, starts, self.should_halt)

    def undecided_sites(self, box: Box) -> np.ndarray:
        return np.unique(self.site_of[(box.lower < box.upper) & self.is_site])

    def aggregated(self, resolution: Resolution, box: Box) -> AggregatedModel:
        """For the designs in a box. A site that the box has decided needs no cuts."""
        is_needed = (self._site_of_cut == NO_SITE) | np.isin(self._site_of_cut, self.undecided_sites(box))
        is_alive = self.pruning.alive(box.upper)
        return AggregatedModel(self.matrix.within(*box), self.clustering, resolution, is_alive, is_needed)
