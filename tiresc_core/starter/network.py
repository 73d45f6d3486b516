"""The sites of a new case: where they stand, and how large they are."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..case.catalogue import SETTINGS
from ..case.lanes import Floats
from ..case.rows import Record
from ..case.towns.gazetteer import Town
from ..case.towns.placing import distinct_names
from . import typical
from .brief import Brief
from .markets import among, km_between
from .siting import best_places

HEADROOM = 1.25  # capacity for each tire of the middle scenario
_ROAD_FACTOR = float(SETTINGS["road_factor"].default or 1)
_SUPPLY_COST = 0.35  # of a tire-km of delivery
_MOST_ASSUMED_WAREHOUSES = 3
_NEW_CENTRES = 4
_FAR_KM = 500  # this far from the nearest warehouse, a town is a candidate for another
_MOST_LOCAL_KM = 40
_LONE_TOWN_KM = 20.0  # stands in for the distance to the next town
_KILN_SHARE = 0.3
_PYROLYSIS_SHARE = 0.5
_GRANULATION_SHARE = 0.65
_REUSE_SHARE = 0.9  # of the tires that are fit for it
_NOWHERE = 1e6  # km to a site while there is none


class ForwardLegs(NamedTuple):
    """For each town, in km."""

    supply: Floats  # from a factory to its warehouse
    delivery: Floats  # from there to the town


def place_names(towns: Iterable[Town], country: str) -> dict[Town, str]:
    return distinct_names({town: town.name for town in towns}, country)


class Network:
    """Sites stand in `towns`: those with customers or with a warehouse of the planner's. Arrays are in that order."""

    def __init__(self, brief: Brief) -> None:
        self._years = brief.years
        tires_by_town = {market.town: market.tires for market in brief.markets}
        own_warehouses = list(dict.fromkeys(among(town, brief.markets) for town in brief.warehouses))
        self.factories = list(dict.fromkeys(among(town, brief.markets) for town in brief.factories))
        self.towns = list(dict.fromkeys((*tires_by_town, *own_warehouses)))
        self.names = place_names((*self.towns, *self.factories), brief.country.code)
        self.tires = np.array([tires_by_town.get(town, 0) for town in self.towns], dtype=float)
        self._km = km_between(self.towns, self.towns) * _ROAD_FACTOR
        self._km_from_factory = km_between(self.towns, self.factories).min(axis=1) * _ROAD_FACTOR
        self.warehouses = [self.towns.index(town) for town in own_warehouses] or self._assumed_warehouses()
        self._centres = self._best_towns(_NEW_CENTRES, self._km, beside=self.warehouses)

    def _best_towns(self, count: int, km: Floats, beside: Sequence[int] = ()) -> list[int]:
        nearest = self._km[:, list(beside)].min(axis=1, initial=_NOWHERE)
        return best_places(km, self.tires, nearest, count)

    def _assumed_warehouses(self) -> list[int]:
        count = min(len(self.factories), _MOST_ASSUMED_WAREHOUSES)
        return self._best_towns(count, self._km + _SUPPLY_COST * self._km_from_factory)

    def _best_stops(self, count: int) -> list[int]:
        """The best of the towns that have a centre, since a plant beside one saves the haul."""
        stops = [*self.warehouses, *self._centres]
        return [stops[pick] for pick in self._best_towns(count, self._km[:, stops])]

    def _shares(self, sites: Sequence[int]) -> Floats:
        """The share of the tires that is nearest to each of these sites."""
        nearest_site = self._km[:, list(sites)].argmin(axis=1)
        return np.bincount(nearest_site, self.tires, len(sites)) / self.tires.sum()

    @property
    def local_km(self) -> float:
        """The way within a town's own area: half of the usual distance to the next town."""
        to_next_town = np.median(np.sort(self._km, axis=1)[:, 1]) if len(self.towns) > 1 else _LONE_TOWN_KM
        return float(np.clip(to_next_town // 2, 1, _MOST_LOCAL_KM))

    @property
    def legs(self) -> ForwardLegs:
        to_warehouses = self._km[:, self.warehouses]
        nearest = np.array(self.warehouses)[to_warehouses.argmin(axis=1)]
        return ForwardLegs(self._km_from_factory[nearest], to_warehouses.min(axis=1) + self.local_km)

    @property
    def buyers(self) -> list[str]:
        return [self.names[self.towns[index]] for index in self._best_stops(2)]

    def _site(self, town: Town, kind: str, role: str, values: Record) -> Record:
        return {"facility": f"{self.names[town]} {kind}", "role": role, "place": self.names[town], **values}

    def factory_rows(self) -> list[Record]:
        return [self._site(town, "factory", "factory", {}) for town in self.factories]

    def _size(self, share: float) -> float:
        return HEADROOM * float(self.tires.sum()) * min(1, share)

    def warehouse_rows(self) -> list[Record]:
        """Today's warehouses, each with a candidate bay for returns. The bays alone can take all the returns.

        Each warehouse has room to spare, so that the others can stand in for any one. Whether one closes then depends
        on its rent against the freight that it saves.
        """
        shares = self._shares(self.warehouses)
        spare = shares.max() / max(len(shares) - 1, 1)
        least_share = 0.5 / len(shares)  # one that no town is nearest to is still a building
        rows = []
        for index, share in zip(self.warehouses, np.maximum(shares, least_share), strict=True):
            rent = typical.warehouse_rent(share * self.tires.sum())
            values = {
                "existing": "yes",
                "running_cost": rent,
                "closing_cost": typical.CLOSING_COST_IN_YEARS_OF_RENT * rent,
                "forward_max": self._size(share + spare),
                "forward_handling": typical.FORWARD_HANDLING,
            }
            warehouse = self._site(self.towns[index], "warehouse", "warehouse", values)
            bay_size = self._size(share + 0.1)
            values = typical.BAY.at(bay_size, self._years) | {"return_max": bay_size, "needs": warehouse["facility"]}
            rows += [warehouse, self._site(self.towns[index], typical.BAY.name, "collection", values)]
        return rows

    def _new_warehouse(self, town: Town, size: float) -> Record:
        rent = typical.warehouse_rent(size / HEADROOM)
        values = {
            "fixed_cost": typical.OPENING_COST_IN_YEARS_OF_RENT * rent,
            "life": max(typical.WAREHOUSE_LIFE, self._years),
            "running_cost": rent,
            "forward_max": size,
            "forward_handling": typical.FORWARD_HANDLING,
        }
        return self._site(town, "warehouse", "warehouse", values)

    def centre_rows(self) -> list[Record]:
        """Candidate yards for returns, and far from today's warehouses a candidate warehouse too."""
        shares = self._shares([*self._centres, *self.warehouses])
        rows = []
        for index, share in zip(self._centres or self.warehouses[:1], shares, strict=False):
            town, size = self.towns[index], self._size(1.2 * share)
            values = typical.YARD.at(size, self._years) | {"return_max": size}
            rows.append(self._site(town, typical.YARD.name, "collection", values))
            if self._km[index, self.warehouses].min() > _FAR_KM:
                rows.append(self._new_warehouse(town, size))
        return rows

    def _plant_shares(self) -> dict[str, dict[int, float]]:
        """For each route, its plants' towns and the share of the fit tires that each can take."""
        (middle,), pair = self._best_stops(1), self._best_stops(2)
        halves = dict(zip(pair, self._shares(pair), strict=True))
        is_large_country = self._km[pair[0], pair[-1]] > _FAR_KM
        contracts = halves if is_large_country else {middle: 1.0}  # two near twins are slow to tell apart
        return {
            "granulation": {index: _GRANULATION_SHARE * share for index, share in halves.items()},
            "pyrolysis": {pair[-1]: _PYROLYSIS_SHARE},
            "retreading": {middle: _REUSE_SHARE},
            "resale": {middle: _REUSE_SHARE},
            "contract recycling": {index: HEADROOM * share for index, share in contracts.items()},
            "cement kiln": {middle: _KILN_SHARE},
        }

    def plant_rows(self, fit_tonnes: Mapping[str, float]) -> list[Record]:
        """From the tonnes a year that are fit for each route. The recycling contracts alone can take them all."""
        shares = self._plant_shares()
        rows = []
        for route, tonnes in fit_tonnes.items():
            kind = typical.PLANTS[route]
            for index, share in shares[route].items():
                values = kind.at(share * tonnes, self._years) | {"route": route, "intake_max": share * tonnes}
                rows.append(self._site(self.towns[index], kind.name, "recycling", values))
        return rows
