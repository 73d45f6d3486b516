"""The lanes of each flow, between sites and towns, with their km. Only these get variables.

`case.lanes` decides which towns are linked. This only looks that up for the towns of the sites.
"""

import math
from itertools import product

from ..case.inputs import Inputs
from ..case.lanes import Roads

Lane = tuple[str, str]  # its start and its end: a site or a town


class FlowLanes:
    def __init__(self, inputs: Inputs) -> None:
        self._roads = Roads.of(inputs)
        self._tariffs, self._shortlist = inputs.tariffs, inputs.shortlist
        self.tariffs: dict[str, dict[Lane, float]] = {}  # per tonne, by flow and lane

        self.shippers = inputs.sites("distribution", "hybrid", "warehouse")
        self.takers = tuple(name for name, site in inputs.facilities.items() if site.return_max)
        self.plants = inputs.sites("recycling")

        def sites(names: tuple[str, ...]) -> dict[str, str]:
            return {name: inputs.facilities[name].place for name in names}

        def towns(names: tuple[str, ...]) -> dict[str, str]:
            return {name: name for name in names}

        self.supply = self._link("supply", sites(inputs.sites("factory")), sites(self.shippers))
        self.delivery = self._link("delivery", sites(self.shippers), towns(inputs.customers))
        self.collection = self._link("collection", towns(inputs.sources), sites(self.takers))
        self.haul = self._link("haul", sites(self.takers), sites(self.plants))
        self.sales = self._link("sales", sites(self.plants), towns(inputs.buyers))

        # How many of a town's willing customers it takes for one to come this far.
        half_return_km = inputs.settings.half_return_km or math.inf
        self.effort = {lane: 2 ** (km / half_return_km) for lane, km in self.collection.items()}

    def _link(self, flow: str, starts: dict[str, str], ends: dict[str, str]) -> dict[Lane, float]:
        """The km of each lane that exists, and notes its tariff. `starts` and `ends` give the town of each name."""
        table = self._roads.km(list(starts.values()), list(ends.values()), collecting=flow == "collection")
        lengths = zip(product(starts, ends), table.ravel().tolist(), strict=True)
        lanes = {lane: km for lane, km in lengths if km < math.inf}
        if flow in self._shortlist:
            lanes = {lane: km for lane, km in lanes.items() if lane in self._shortlist[flow]}
        self.tariffs[flow] = {}
        for start, end in lanes:
            tariff = self._tariffs.get((flow, starts[start], ends[end]))
            if tariff is not None:
                self.tariffs[flow][start, end] = tariff
        return lanes
