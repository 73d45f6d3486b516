"""In words: the lanes and sites that a rule needs and the case lacks. They have no rows, so no price points to them."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...case.inputs import Inputs, RouteTerms
from ...case.lanes import Lanes
from ...model.plants import total_yield as recovered
from ...model.subjects.obligations import share_counted as counted
from ...words import listing
from .conflict import Row


class _Network:
    """What a case has in one period."""

    def __init__(self, d: Inputs, lanes: Lanes, period: str) -> None:
        self.d, self.lanes, self.period = d, lanes, period
        self.when = f" in period {period}" * (len(d.periods) > 1)
        sites = {name: site for name, site in d.facilities.items() if period in d.periods_of(name)}
        self.centres = [site.place for site in sites.values() if site.return_max]
        self.plants = [name for name in d.sites("recycling") if name in sites and self.takes(name)]
        self.sources = [town for town in d.sources if any(d.used_tires.get((town, t, period)) for t in d.tires)]

    def takes(self, plant: str) -> list[RouteTerms]:
        """The terms of each tire that a plant takes."""
        cells = ((self.d.facilities[plant].route, tire, self.period) for tire in self.d.tires)
        return [self.d.routes[cell] for cell in cells if cell in self.d.routes]

    def places(self, sites: Sequence[str]) -> list[str]:
        return [self.d.facilities[name].place for name in sites]

    def lane_to(self, site: str, noun: str, starts: Sequence[str], when: str = "") -> Iterator[str]:
        if not starts:
            yield f"there being no {noun}{when}"
        elif not self.lanes.between(starts, self.places([site])).any():
            yield f"there being no lane from a {noun} to {site}{when}"

    def lane_from(self, site: str, noun: str, ends: Sequence[str], when: str = "") -> Iterator[str]:
        if not ends:
            yield f"there being no {noun}{when}"
        elif not self.lanes.between(self.places([site]), ends).any():
            yield f"there being no lane from {site} to a {noun}{when}"

    def out_of_reach(self, noun: str, centres: Sequence[str], is_supply_short: bool) -> Iterator[str]:
        """The towns that cannot bring their tires. They matter only if the others have too few."""
        if not self.sources or not centres:
            yield f"there being no {'collection centre' if self.sources else 'town with used tires'}{self.when}"
            return
        towns = np.array(self.sources, dtype=object)
        linked, near = (self.lanes.between(self.sources, centres, collecting=c).any(axis=1) for c in (False, True))
        if is_supply_short or not near.any():
            if cut := list(towns[~linked]):
                yield f"there being no lane from {listing(cut, 4, 'or')} to {noun}"
            if far := list(towns[linked & ~near]):
                yield f"{listing(far, 4)} being beyond the longest return trip to {noun}"

    def lacking_for(self, rule: str, name: str, is_supply_short: bool) -> Iterator[str]:
        d = self.d
        if rule == "forward_minimum":
            yield from self.lane_to(name, "factory", self.places(d.sites("factory")))
            yield from self.lane_from(name, "tire customer", d.customers)
        elif rule in ("recycling", "recycler_intake") and any(recovered(d, name, tire) for tire in d.tires):
            yield from self.lane_from(name, "material buyer", d.buyers)
        elif rule == "return_minimum":
            yield from self.out_of_reach(name, self.places([name]), is_supply_short)
            yield from self.lane_from(name, "recycler that takes tires", self.places(self.plants), self.when)
        elif rule == "intake_minimum":
            if not self.takes(name):
                yield f"the route of {name} taking no tires{self.when}"
            yield from self.out_of_reach("any centre", self.centres, is_supply_short)
            yield from self.lane_to(name, "collection centre", self.centres, self.when)
        elif rule == "obligation":
            duty = next(o for key, o in d.obligations.items() if key[:2] == (name, self.period))
            yield from self.out_of_reach("any centre", self.centres, is_supply_short)
            plants = [p for p in self.plants if any(counted(duty, terms) for terms in self.takes(p))]
            noun = "recycler " + (
                "that takes tires" if "collected" in duty.counts else f"for {' or '.join(duty.counts)}"
            )
            if not plants:
                yield f"there being no {noun}{self.when}"
            elif self.centres and not self.lanes.between(self.centres, self.places(plants)).any():
                yield f"there being no lane from a collection centre to a {noun}{self.when}"


def gaps(d: Inputs, priced: Sequence[Row]) -> Iterator[str]:
    """For each site or obligation among the rows that hold a shortfall up, what it lacks in the first such period."""
    first: dict[tuple[str, str], str] = {}
    for row in priced:
        if (name := row.site or row.key.get("obligation")) and "period" in row.key and row.key.get("side") != "at_most":
            first.setdefault((row.rule, name), row.key["period"])
    lanes, is_supply_short = Lanes.of(d), any(row.rule == "willingness" for row in priced)
    networks = {period: _Network(d, lanes, period) for period in set(first.values())}
    for (rule, name), period in first.items():
        yield from networks[period].lacking_for(rule, name, is_supply_short)
