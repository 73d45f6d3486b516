"""Which towns, tires, periods and scenarios an aggregated model takes as one.

In: a compiled network, and a resolution. Out: a cluster for each member of each axis, and each member's size.

Towns are alike if they are about as far from every site, and tires if they cost about as much to move; both are
clustered by k-means. Periods are merged with their neighbours, and scenarios with those of similar demand. No plan or
bound rests on these choices: a poor clustering only costs time.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from math import prod
from typing import Any

import numpy as np

from ....case.inputs import Inputs
from ....model.declarations import Axis
from ...program.compiled import Compiled, Family
from ...program.linear import Array
from ...program.totals import discounts

TOWN_AXES = (Axis.CUSTOMER, Axis.SOURCE, Axis.BUYER)
_FEWEST_TOWNS = 12
_TOWNS_PER_BUYER = 3  # buyers matter less, so they get fewer clusters
_KMEANS_PASSES = 8
_UNLIKE_FREIGHT = 2.0  # tires whose freight rates differ by this factor favour different sites
_MOST_TIRE_KINDS = 3
_LEAST_SIZE = 1e-6  # of the largest, so that each member of a cluster has a share of its flow


@dataclass(frozen=True)
class Resolution:
    """The most clusters on each axis."""

    towns: int = _FEWEST_TOWNS
    tires: int = 1
    periods: int = 1
    scenarios: int = 3

    def on(self, axis: str) -> int | None:
        """None for an axis that is never merged."""
        counts: dict[str, int] = {
            Axis.CUSTOMER: self.towns,
            Axis.SOURCE: self.towns,
            Axis.BUYER: self.towns // _TOWNS_PER_BUYER,
            Axis.TIRE: self.tires,
            Axis.PERIOD: self.periods,
            Axis.SCENARIO: self.scenarios,
        }
        return counts.get(axis)


def kmeans(points: Array, weights: Array, count: int) -> Array:
    """The cluster of each weighted point. Each first centre is the point that the centres so far serve worst."""
    squares = (points**2).sum(axis=1)
    chosen = [int(weights.argmax())]
    to_nearest = np.full(len(points), np.inf)  # squared distances
    while len(chosen) < count:
        last = chosen[-1]
        to_nearest = np.minimum(to_nearest, squares + squares[last] - 2 * points @ points[last])
        chosen.append(int((weights * np.sqrt(np.maximum(to_nearest, 0))).argmax()))
    centres = points[chosen]
    for _ in range(_KMEANS_PASSES):
        labels = ((centres**2).sum(axis=1) - 2 * points @ centres.T).argmin(axis=1)
        sums = np.zeros_like(centres)
        np.add.at(sums, labels, points * weights[:, None])
        totals = np.bincount(labels, weights, count)[:, None]
        centres = np.divide(sums, totals, out=centres.copy(), where=totals > 0)
    return labels


def _totals(table: Mapping[Any, float], position: int) -> dict[str, float]:
    """A table's quantities, summed by one part of its key. One that was typed for "unlimited" counts as just large."""
    large = 10 * np.quantile(list(table.values()) or [0], 0.99, method="lower") or np.inf
    totals: dict[str, float] = defaultdict(float)
    for key, quantity in table.items():
        totals[key[position]] += min(quantity, large)
    return totals


def _km_to_sites(towns: list[str], km: Mapping[tuple[str, str], float], *, town_first: bool) -> Array:
    """A line for each town. A missing lane counts as somewhat longer than the others."""
    row_of_town = {town: row for row, town in enumerate(towns)}
    column_of_site: dict[str, int] = {}
    cells = []
    for lane, length in km.items():
        town, site = lane if town_first else lane[::-1]
        if town in row_of_town:
            cells.append((row_of_town[town], column_of_site.setdefault(site, len(column_of_site)), length))
    if not cells:
        return np.zeros((len(towns), 1))
    rows, columns, lengths = map(np.array, zip(*cells, strict=True))
    far = 1.5 * np.quantile(lengths, 0.95, method="lower")
    table = np.full((len(towns), len(column_of_site)), far)
    table[rows, columns] = np.minimum(lengths, far)
    return table


def _log_freight(inputs: Inputs, tires: Iterable[str]) -> Array:
    terms = [inputs.tire_terms[tire, inputs.periods[0]] for tire in tires]
    rates = np.array([term.delivery_freight + term.pickup_freight + term.return_freight for term in terms])
    return np.log(np.maximum(rates, 1e-3 * rates.max(initial=0) or 1))


class Clustering:
    """Members are given by their codes in the compiled network."""

    def __init__(self, compiled: Compiled, inputs: Inputs) -> None:
        self.compiled = compiled
        demand_by_scenario = _totals(inputs.tire_demand, 3)

        def by_demand(scenario: str) -> tuple[Any, ...]:
            return demand_by_scenario[scenario], inputs.factors[scenario].used_tires, inputs.factors[scenario]

        every_name: dict[str, Iterable[str]] = {
            Axis.CUSTOMER: inputs.customers,
            Axis.SOURCE: inputs.sources,
            Axis.BUYER: inputs.buyers,
            Axis.TIRE: inputs.tires,
            Axis.PERIOD: inputs.periods,
            Axis.SCENARIO: sorted(inputs.probability, key=by_demand),
        }
        names = {axis: [name for name in found if name in compiled.codes] for axis, found in every_name.items()}
        self.members = {axis: np.array([compiled.codes[name] for name in names[axis]], dtype=int) for axis in names}

        self._used_tire_sizes = self._by_code(_totals(inputs.used_tires, 1))
        self._sizes: dict[str, Array] = {
            Axis.CUSTOMER: self._by_code(_totals(inputs.tire_demand, 0)),
            Axis.SOURCE: self._by_code(_totals(inputs.used_tires, 0)),
            Axis.BUYER: self._by_code(_totals(inputs.material_demand, 0)),
            Axis.TIRE: self._by_code(_totals(inputs.tire_demand, 1)),
        }
        # How much a row counts in the objective, and so about how large its dual is beside those of its like.
        self.importance: dict[str, Array] = {
            Axis.SCENARIO: self._by_code(inputs.probability),
            Axis.PERIOD: self._by_code(dict(zip(inputs.periods, discounts(inputs), strict=False))),
        }
        lanes, log_freight = compiled.lanes, _log_freight(inputs, names[Axis.TIRE])
        self._points: dict[str, Array] = {
            Axis.CUSTOMER: _km_to_sites(names[Axis.CUSTOMER], lanes.delivery, town_first=False),
            Axis.SOURCE: _km_to_sites(names[Axis.SOURCE], lanes.collection, town_first=True),
            Axis.BUYER: _km_to_sites(names[Axis.BUYER], lanes.sales, town_first=False),
            Axis.TIRE: log_freight[:, None],
        }
        steps = np.diff(np.sort(log_freight))
        self.tire_kinds = min(1 + int((steps >= np.log(_UNLIKE_FREIGHT)).sum()), _MOST_TIRE_KINDS)
        self.most_towns = max(len(self.members[axis]) for axis in TOWN_AXES)
        self._leaders: dict[tuple[str, int], Array] = {}

    def _by_code(self, amounts: Mapping[str, float]) -> Array:
        found = np.array([amounts.get(name, 0.0) for name in self.compiled.names], dtype=float)
        return np.maximum(found / (found.max(initial=0) or 1), _LEAST_SIZE)

    def sizes(self, axis: str, family: Family) -> Array | None:
        """By code: in what proportions a cluster's members share its flow. None where they share it evenly."""
        if axis == Axis.TIRE and family.kind != "new":
            return self._used_tire_sizes
        return self._sizes.get(axis)

    def leaders(self, axis: str, count: int) -> Array:
        """By code: the code of the member that stands for its cluster, with at most `count` clusters on this axis."""
        if (axis, count) not in self._leaders:
            members, leaders = self.members[axis], np.arange(len(self.compiled.names))
            if count < len(members):
                if axis in self._points:
                    labels = kmeans(self._points[axis], self._sizes[axis][members], count)
                else:
                    labels = np.arange(len(members)) * count // len(members)
                _, firsts, labels = np.unique(labels, return_index=True, return_inverse=True)
                leaders[members] = members[firsts][labels]
            self._leaders[axis, count] = leaders
        return self._leaders[axis, count]

    def only_towns_merged(self, towns: int = _FEWEST_TOWNS) -> Resolution:
        tires, periods, scenarios = (len(self.members[axis]) for axis in (Axis.TIRE, Axis.PERIOD, Axis.SCENARIO))
        return Resolution(towns, tires, periods, scenarios)

    def share_kept(self, resolution: Resolution, axis: str) -> float:
        """Clusters as a share of the axis's members: 1 where nothing is merged."""
        count = resolution.on(axis)
        if count is None:
            return 1.0
        return min(1.0, count / max(len(self.members[axis]), 1))

    def merges(self, resolution: Resolution, *axes: str) -> bool:
        return any(self.share_kept(resolution, axis) < 1 for axis in axes)

    def width(self, resolution: Resolution, counts: Array) -> float:
        """About how many columns an aggregated model has, if each of the network's columns counts so many times."""
        has_run_per_scenario = len(self.compiled.runs) > 1
        width = 0.0
        for family in self.compiled.columns:
            axes = {*family.axes, Axis.SCENARIO} if has_run_per_scenario else set(family.axes)
            width += counts[family.span].sum() * prod(self.share_kept(resolution, axis) for axis in axes)
        return width

    def fitted(self, resolution: Resolution, counts: Array, width: float) -> Resolution:
        """The resolution with as many towns as fit into so many columns."""
        towns = _TOWNS_PER_BUYER * self.most_towns
        while towns > _FEWEST_TOWNS and self.width(replace(resolution, towns=towns), counts) > width:
            towns = int(0.85 * towns)
        return replace(resolution, towns=max(towns, _FEWEST_TOWNS))
