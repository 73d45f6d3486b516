"""How finely a coarse model sees a case: which towns, tires, periods and scenarios count as one."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache
from math import prod

import numpy as np

from ....case.inputs import Inputs
from ...program.compiled import Array, Compiled

TOWNS = ("customer", "source", "buyer")
_LANES = {"customer": "delivery", "source": "collection", "buyer": "sales"}
_FEWEST_TOWNS = 12
_PASSES = 8


@dataclass(frozen=True)
class Grain:
    """The most groups on each axis."""

    towns: int
    tire: int = 1
    period: int = 1
    scenario: int = 3

    def on(self, axis: str) -> int | None:
        return (self.towns // (3 if axis == "buyer" else 1)) if axis in TOWNS else getattr(self, axis, None)


def clusters(points: Array, weights: Array, count: int) -> Array:
    """Weighted k-means. Each first centre is the point that the others so far serve worst."""
    squares, chosen = (points**2).sum(axis=1), [int(weights.argmax())]
    nearest = np.full(len(points), np.inf)
    while len(chosen) < count:
        nearest = np.minimum(nearest, squares + squares[chosen[-1]] - 2 * points @ points[chosen[-1]])
        chosen.append(int((weights * np.sqrt(np.maximum(nearest, 0))).argmax()))
    centres = points[chosen]
    for _ in range(_PASSES):
        labels = ((centres**2).sum(axis=1) - 2 * points @ centres.T).argmin(axis=1)
        sums = np.zeros_like(centres)
        np.add.at(sums, labels, points * weights[:, None])
        totals = np.bincount(labels, weights, count)[:, None]
        centres = np.where(totals > 0, sums / np.maximum(totals, 1e-300), centres)
    return labels


class Axes:
    """The members of each axis of a network, with their sizes and their likeness."""

    def __init__(self, compiled: Compiled, d: Inputs) -> None:
        self.compiled = compiled
        sizes: dict[str, dict[str, float]] = {axis: defaultdict(float) for axis in (*TOWNS, "new", "used", "busy")}
        for town_axis, product_axis, table in (
            ("customer", "new", d.tire_demand),
            ("source", "used", d.used_tires),
            ("buyer", None, d.material_demand),
        ):
            typical = np.quantile(list(table.values()) or [0], 0.99, method="lower")  # "unlimited" is only large
            for (town, product, _, *scenario), quantity in table.items():
                quantity = min(quantity, 10 * typical or quantity)
                sizes[town_axis][town] += quantity
                if product_axis:
                    sizes[product_axis][product] += quantity
                if product_axis == "new":
                    sizes["busy"][scenario[0]] += quantity
        by_volume = sorted(d.probability, key=lambda s: (sizes["busy"][s], d.factors[s].used_tires, d.factors[s]))
        members = {"customer": d.customers, "source": d.sources, "buyer": d.buyers}
        members |= {"tire": d.tires, "period": d.periods, "scenario": tuple(by_volume)}
        self.members = {axis: self._codes(names) for axis, names in members.items()}
        self.sizes = {axis: self._by_code(found) for axis, found in sizes.items()}
        self.sizes["scenario"] = self._by_code(d.probability)
        self._km = {axis: self._distances(axis) for axis in TOWNS}
        self.groups = cache(self._groups)

    def _codes(self, names: tuple[str, ...]) -> Array:
        return np.array([self.compiled.codes[name] for name in names if name in self.compiled.codes], dtype=int)

    def _by_code(self, amounts: dict[str, float]) -> Array:
        """Never 0, so that each member of a group has a share."""
        found = np.array([amounts.get(name, 0.0) for name in self.compiled.names], dtype=float)
        return np.maximum(found / (found.max(initial=0) or 1), 1e-6)

    def _distances(self, axis: str) -> Array:
        """From each town to each site. A missing lane is somewhat longer than any other."""
        towns = {self.compiled.names[code]: row for row, code in enumerate(self.members[axis])}
        lanes, sites = getattr(self.compiled.lanes, _LANES[axis]), dict[str, int]()
        ends = [(lane if axis == "source" else lane[::-1], km) for lane, km in lanes.items()]
        cells = [(towns[town], sites.setdefault(site, len(sites)), km) for (town, site), km in ends if town in towns]
        if not cells:
            return np.zeros((len(towns), 1))
        rows, columns, km = map(np.array, zip(*cells, strict=True))
        far = 1.5 * np.quantile(km, 0.95, method="lower")
        table = np.full((len(towns), len(sites)), far)
        table[rows, columns] = np.minimum(km, far)
        return table

    def _groups(self, axis: str, count: int) -> Array:
        """For each code, the code that stands for its group."""
        members, groups = self.members[axis], np.arange(len(self.compiled.names))
        if count < len(members):
            if axis in TOWNS:
                labels = clusters(self._km[axis], self.sizes[axis][members], count)
            else:
                labels = np.arange(len(members)) * count // len(members)
            _, firsts, labels = np.unique(labels, return_index=True, return_inverse=True)
            groups[members] = members[firsts][labels]
        return groups

    def columns(self, grain: Grain, alive: Array) -> float:
        """About how many columns a coarse model has."""

        def kept(axis: str) -> float:
            most = grain.on(axis)
            return min(1, most / max(len(self.members[axis]), 1)) if most else 1

        by_run = kept("scenario") if len(self.compiled.runs) > 1 else 1
        return sum(
            alive[family.span].sum() * prod(map(kept, family.axes)) * (1 if "scenario" in family.axes else by_run)
            for family in self.compiled.columns
        )

    def fitted(self, grain: Grain, alive: Array, columns: float) -> Grain:
        """With as many towns as fit into so many columns."""
        towns = 3 * max(len(self.members[axis]) for axis in TOWNS)
        while towns > _FEWEST_TOWNS and self.columns(replace(grain, towns=towns), alive) > columns:
            towns = int(0.85 * towns)
        return replace(grain, towns=max(towns, _FEWEST_TOWNS))

    def whole(self, towns: int) -> Grain:
        """Merges nothing but towns."""
        return Grain(towns, *(len(self.members[axis]) for axis in ("tire", "period", "scenario")))

    def keeps(self, grain: Grain, *axes: str) -> bool:
        return all((grain.on(axis) or 0) >= len(self.members[axis]) for axis in axes)
