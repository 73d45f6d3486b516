"""The lanes of each kind of flow, with their km. Only these get variables."""

import math
from itertools import product

from ..case import lanes
from ..case.inputs import Inputs

Km = dict[tuple[str, str], float]


class Lanes:
    def __init__(self, d: Inputs) -> None:
        roads = lanes.Lanes.of(d)

        def between(starts: dict[str, str], ends: dict[str, str], *, collecting: bool = False) -> Km:
            lengths = roads.km(list(starts.values()), list(ends.values()), collecting=collecting).ravel().tolist()
            return {pair: km for pair, km in zip(product(starts, ends), lengths, strict=True) if km < math.inf}

        def sites(*roles: str) -> dict[str, str]:
            return {name: d.facilities[name].place for name in d.sites(*roles)}

        def towns(names: tuple[str, ...]) -> dict[str, str]:
            return {name: name for name in names}

        shippers, plants = sites("distribution", "hybrid"), sites("recycling")
        takers = {name: site.place for name, site in d.facilities.items() if site.return_max}
        half = d.settings.half_return_km or math.inf
        self.shippers, self.takers, self.plants = tuple(shippers), tuple(takers), tuple(plants)
        self.supply = between(sites("factory"), shippers)
        self.delivery = between(shippers, towns(d.customers))
        self.collection = between(towns(d.sources), takers, collecting=True)
        self.haul = between(takers, plants)
        self.sales = between(plants, towns(d.buyers))
        # How many of a town's willing customers it takes for one to come this far.
        self.effort = {lane: 2 ** (km / half) for lane, km in self.collection.items()}
