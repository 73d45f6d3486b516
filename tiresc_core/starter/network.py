"""The sites of a new case: where they stand, and how large they are."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from ..case.catalogue import SETTINGS
from ..case.lanes import Floats
from ..case.rows import Record
from ..case.towns.gazetteer import Town
from ..case.towns.labels import label
from . import typical
from .brief import Brief
from .markets import km_between
from .siting import best_places

HEADROOM = 1.25  # capacity for each tire of the middle scenario
_ROAD_FACTOR = float(SETTINGS["road_factor"].default or 1)
_SUPPLY_COST = 0.35  # of a tire-km of delivery
_MOST_WAREHOUSES = 3
_NEW_CENTRES = 4
_HUB_KM = 500  # a new centre this far from the nearest warehouse may ship new tires too
_MOST_LOCAL_KM = 40
_MOST_KILN_SHARE = 0.3
_PYROLYSIS_SHARE = 0.5
_NOWHERE = 1e6  # km to a site while there is none


def place_names(towns: Sequence[Town]) -> dict[Town, str]:
    namesakes = Counter(town.name.casefold() for town in towns)
    return {town: town.name if namesakes[town.name.casefold()] == 1 else label(town, town.country) for town in towns}


class Network:
    """Sites stand in the towns that have customers. Arrays are by those towns, in the order of `towns`."""

    def __init__(self, brief: Brief) -> None:
        self.towns = [market.town for market in brief.markets]
        self.years = brief.years
        self.factories = list(dict.fromkeys(brief.factories))
        self.names = place_names(list(dict.fromkeys((*self.towns, *self.factories))))
        self.tires = np.array([market.tires for market in brief.markets], dtype=float)
        self.km = km_between(self.towns, self.towns) * _ROAD_FACTOR
        neighbour = np.sort(self.km, axis=1)[:, 1] if self.towns[1:] else np.array([20.0])
        self.local_km = float(np.clip(np.median(neighbour) // 2, 1, _MOST_LOCAL_KM))
        self._from_factory = km_between(self.towns, self.factories).min(axis=1) * _ROAD_FACTOR
        count = min(len(self.factories), _MOST_WAREHOUSES)
        self.warehouses = self._spread(count, km=self.km + _SUPPLY_COST * self._from_factory)
        self.centres = self._spread(_NEW_CENTRES, beside=self.warehouses)

    def _spread(self, count: int, beside: Sequence[int] = (), km: Floats | None = None) -> list[int]:
        nearest = self.km[:, list(beside)].min(axis=1, initial=_NOWHERE)
        return best_places(self.km if km is None else km, self.tires, nearest, count)

    def _shares(self, sites: Sequence[int]) -> Floats:
        """The share of the tires that is nearest to each of these sites."""
        return np.bincount(self.km[:, list(sites)].argmin(axis=1), self.tires, len(sites)) / self.tires.sum()

    @property
    def legs(self) -> tuple[Floats, Floats]:
        """For each town, the km from a factory to its warehouse and from there to the town."""
        warehouse = np.array(self.warehouses)[self.km[:, self.warehouses].argmin(axis=1)]
        return self._from_factory[warehouse], self.km[range(len(self.towns)), warehouse] + self.local_km

    def _site(self, town: Town, kind: str, role: str, **values: object) -> Record:
        return {"facility": f"{self.names[town]} {kind}", "role": role, "place": self.names[town], **values}

    def factory_rows(self) -> list[Record]:
        return [self._site(town, "factory", "factory") for town in self.factories]

    def centre_rows(self) -> list[Record]:
        """The warehouses alone can ship all the demand, and take all the returns."""
        most, rows = HEADROOM * self.tires.sum(), []
        for index, share in zip(self.warehouses, self._shares(self.warehouses), strict=True):
            size = most * min(1, share + 0.1)
            values = typical.WAREHOUSE.at(size, self.years) | {"forward_max": size, "return_max": size}
            rows.append(self._site(self.towns[index], typical.WAREHOUSE.name, "distribution", **values))
        shares = self._shares([*self.centres, *self.warehouses])
        for index, share in zip(self.centres or self.warehouses[:1], shares, strict=False):
            size, is_far = most * min(1, 1.2 * share), self.km[index, self.warehouses].min() > _HUB_KM
            kind, role = (typical.HUB, "hybrid") if is_far else (typical.YARD, "collection")
            values = kind.at(size, self.years) | {"forward_max": size if is_far else None, "return_max": size}
            rows.append(self._site(self.towns[index], kind.name, role, **values))
        return rows

    def plant_rows(self, fit: Mapping[str, float]) -> list[Record]:
        """`fit` has the tonnes a year that are fit for each route. The recycling contracts alone can take them all."""
        stops = [*self.warehouses, *self.centres]  # a plant beside a centre saves the haul
        one, two = ([stops[pick] for pick in self._spread(n, km=self.km[:, stops])] for n in (1, 2))
        regions = dict(zip(two, self._shares(two), strict=True))
        contracts = regions if self.km[two[0], two[-1]] > _HUB_KM else {one[0]: 1.0}  # near twins are slow to prove
        sizes = {
            "granulation": {index: 0.65 * share for index, share in regions.items()},
            "pyrolysis": {two[-1]: _PYROLYSIS_SHARE},
            "retreading": {one[0]: 0.9},
            "resale": {one[0]: 0.9},
            "contract recycling": {index: HEADROOM * share for index, share in contracts.items()},
            "cement kiln": {one[0]: _MOST_KILN_SHARE},
        }
        rows = []
        for route, tonnes in fit.items():
            for index, share in sizes[route].items():
                kind, size = typical.PLANTS[route], share * tonnes
                values = kind.at(size, self.years) | {"route": route, "intake_max": size}
                rows.append(self._site(self.towns[index], kind.name, "recycling", **values))
        return rows

    @property
    def buyers(self) -> list[str]:
        stops = [*self.warehouses, *self.centres]
        return [self.names[self.towns[stops[pick]]] for pick in self._spread(2, km=self.km[:, stops])]
