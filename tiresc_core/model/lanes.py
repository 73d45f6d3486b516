"""The lanes that exist, with their km. Only these get variables."""

import math
from itertools import product

from ..case.inputs import Inputs

Km = dict[tuple[str, str], float]
_HALVINGS = 7  # beyond this many times half_return_km, nobody comes


class Lanes:
    def __init__(self, d: Inputs) -> None:
        def between(starts: dict[str, str], ends: dict[str, str], longest: float = math.inf) -> Km:
            pairs = product(starts.items(), ends.items())
            lanes = {(a, b): d.km(here, there) for (a, here), (b, there) in pairs if d.has_lane(here, there)}
            return {pair: km for pair, km in lanes.items() if km <= longest}

        def sites(*roles: str) -> dict[str, str]:
            return {name: d.facilities[name].place for name in d.sites(*roles)}

        def towns(names: tuple[str, ...]) -> dict[str, str]:
            return {name: name for name in names}

        shippers, plants = sites("distribution", "hybrid"), sites("recycling")
        takers = {name: site.place for name, site in d.facilities.items() if site.return_max}
        half = d.settings["half_return_km"] or math.inf
        longest = min(d.settings["max_return_km"] or math.inf, _HALVINGS * half)
        self.shippers, self.takers, self.plants = tuple(shippers), tuple(takers), tuple(plants)
        self.supply = between(sites("factory"), shippers)
        self.delivery = between(shippers, towns(d.customers))
        self.collection = between(towns(d.sources), takers, longest)
        self.haul = between(takers, plants)
        self.sales = between(plants, towns(d.buyers))
        # How many of a town's willing customers it takes for one to come this far.
        self.effort = {lane: 2 ** (km / half) for lane, km in self.collection.items()}
