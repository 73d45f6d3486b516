"""The zone binaries of a matrix as a table of towns and centres, and the rounding of split flows to zones."""

import numpy as np
from scipy import sparse

from ....model.declarations import Axis, Role
from ...program.compiled import Compiled
from ...program.linear import Array
from ...program.matrix import Matrix


class ZoneTable:
    """Each array has an entry for each zone binary. A town counts once for its deliveries, and once for its returns.

    Centres and sites are given by their codes in the compiled network.
    """

    def __init__(self, compiled: Compiled, matrix: Matrix) -> None:
        self._matrix = matrix
        period_of_code = np.zeros(len(compiled.names), dtype=int)
        for number, period in enumerate(compiled.inputs.periods):
            if period in compiled.codes:
                period_of_code[compiled.codes[period]] = number
        self._period_count = len(compiled.inputs.periods)

        towns, centres, periods = [], [], []
        for number, family in enumerate(family for family in compiled.columns if family.role is Role.ZONE):
            town_axis = Axis.CUSTOMER if Axis.CUSTOMER in family.axes else Axis.SOURCE
            (centre_axis,) = set(family.axes) - {town_axis, Axis.PERIOD}
            towns.append(number * len(compiled.names) + family.on(town_axis))
            centres.append(family.on(centre_axis))
            periods.append(period_of_code[family.on(Axis.PERIOD)])
        self.columns = np.flatnonzero(compiled.columns_in_role(Role.ZONE))
        self.town = np.unique(np.concatenate(towns), return_inverse=True)[1]
        self.centre = np.concatenate(centres)
        self.period = np.concatenate(periods)
        self.town_count = int(self.town.max()) + 1

        (sites,) = (family for family in compiled.columns if family.role is Role.SITE)
        self.site_columns = np.arange(sites.span.start, sites.span.stop)
        self.site_of_column = sites.codes[:, 0]
        self._period_of_site_column = period_of_code[sites.on(Axis.PERIOD)]

        # A zone's lanes are the flows that its firm rows hold down.
        rows = compiled.rows[compiled.design_height :][~matrix.is_cut[compiled.design_height : matrix.network_height]]
        lanes = sparse.csr_array((rows[:, self.columns] < 0).T @ (rows > 0), dtype=float)
        self._tires_on_lanes = lanes @ sparse.diags_array(compiled.unit)
        lane_costs = lanes @ matrix.cost[: len(compiled.unit)]
        tires = self._tires_on_lanes.sum(axis=1)
        self.cost_per_tire = np.divide(lane_costs, tires, out=np.full(len(tires), np.inf), where=tires > 0)

    def flows(self, x: Array) -> Array:
        """The tires that a solution moves on each zone's lanes."""
        return self._tires_on_lanes @ x[: self._tires_on_lanes.shape[1]]

    def can_serve(self, upper: Array) -> Array:
        """Whether each zone is allowed, and its centre could serve it, given these upper bounds on the binaries."""
        closed = np.setdiff1d(self.site_of_column, self.site_of_column[upper[self.site_columns] > 0.5])
        return (self._matrix.upper[self.columns] > 0) & ~np.isin(self.centre, closed) & np.isfinite(self.cost_per_tire)

    def cheapest(self, is_allowed: Array, count: int) -> Array:
        """Marks the `count` allowed zones of each town and period that cost least for a tire."""
        allowed = np.flatnonzero(is_allowed)
        cells = self.town[allowed] * self._period_count + self.period[allowed]
        order = np.lexsort((self.cost_per_tire[allowed], cells))
        place_in_cell = np.arange(len(order)) - np.searchsorted(cells[order], cells[order])
        is_marked = np.zeros(len(is_allowed), dtype=bool)
        is_marked[allowed[order[place_in_cell < count]]] = True
        return is_marked

    def _spells(self, design: Array) -> Array:
        """For each period, how often the network has changed up to it. Zones may change only when it does."""
        is_open = design[self.site_columns] > 0.5
        # A site's columns are together, in the order of time.
        is_same_site = np.r_[False, self.site_of_column[1:] == self.site_of_column[:-1]]
        was_open = is_same_site & np.r_[False, is_open[:-1]]
        changes = np.zeros(self._period_count, dtype=int)
        changes[self._period_of_site_column[is_open != was_open]] = 1
        return np.cumsum(changes)

    def rounded(self, x: Array) -> Array:
        """The design of a solution with split towns. Between changes, each town gets the centre that serves it most."""
        design = np.round(x[: self._matrix.binaries])
        cell = self.town * (self._period_count + 1) + self._spells(design)[self.period]
        pairs, pair_of_zone = np.unique(cell * (self.centre.max() + 1) + self.centre, return_inverse=True)
        cell_of_pair = pairs // (self.centre.max() + 1)
        served = np.bincount(pair_of_zone, self.flows(x))
        by_cell_then_served = np.lexsort((-served, cell_of_pair))
        _, firsts = np.unique(cell_of_pair[by_cell_then_served], return_index=True)
        winners = by_cell_then_served[firsts]
        design[self.columns] = np.isin(pair_of_zone, winners[served[winners] > 0])
        return design
