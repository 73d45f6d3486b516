"""In words: the lanes and sites that a rule needs and the case lacks.

What is missing has no row, so no dual can point to it. It is looked for in the case itself.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ...case.inputs import Inputs, Obligation, RouteTerms
from ...case.lanes import Roads
from ...model.algebra import Cause
from ...model.plants import total_yield
from ...model.subjects.obligations import obligation_of, share_counted
from ...words import listing
from .conflict import Row

_MOST_TOWNS_NAMED = 4


class _PeriodNetwork:
    """The sites that could be open in one period, and the towns that have used tires then.

    Each public method yields phrases that complete "This is limited by …".
    """

    def __init__(self, inputs: Inputs, lanes: Roads, period: str, *, is_supply_short: bool) -> None:
        self._inputs, self._lanes, self._period = inputs, lanes, period
        self._is_supply_short = is_supply_short
        self._when = f" in period {period}" if len(inputs.periods) > 1 else ""
        available = [name for name in inputs.candidates if period in inputs.periods_of(name)]
        self._centres = [name for name in available if inputs.facilities[name].return_max]
        self._plants = [name for name in inputs.sites("recycling") if name in available and self._tires_taken(name)]
        self._sources = [town for town in inputs.sources if self._has_used_tires(town)]

    def _has_used_tires(self, town: str) -> bool:
        return any(self._inputs.used_tires.get((town, tire, self._period)) for tire in self._inputs.tires)

    def _tires_taken(self, plant: str) -> list[RouteTerms]:
        """The terms of each tire that a plant's route takes."""
        route = self._inputs.facilities[plant].route
        keys = [(route, tire, self._period) for tire in self._inputs.tires]
        return [self._inputs.routes[key] for key in keys if key in self._inputs.routes]

    def _towns(self, sites: Sequence[str]) -> list[str]:
        return [self._inputs.facilities[name].place for name in sites]

    def _no_lane_to(self, site: str, noun: str, starts: Sequence[str], when: str = "") -> Iterator[str]:
        if not starts:
            yield f"there being no {noun}{when}"
        elif not self._lanes.between(starts, self._towns([site])).any():
            yield f"there being no lane from a {noun} to {site}{when}"

    def _no_lane_from(self, site: str, noun: str, ends: Sequence[str], when: str = "") -> Iterator[str]:
        if not ends:
            yield f"there being no {noun}{when}"
        elif not self._lanes.between(self._towns([site]), ends).any():
            yield f"there being no lane from {site} to a {noun}{when}"

    def _out_of_reach(self, sources: Sequence[str], centres: Sequence[str], noun: str) -> Iterator[str]:
        """The towns that cannot bring their tires. They matter only if the others have too few."""
        if not sources:
            yield f"there being no town with used tires{self._when}"
            return
        if not centres:
            yield f"there being no collection centre{self._when}"
            return
        is_linked = self._lanes.between(sources, self._towns(centres)).any(axis=1)
        is_near = self._lanes.between(sources, self._towns(centres), collecting=True).any(axis=1)
        if is_near.any() and not self._is_supply_short:
            return
        cut_off = [sources[number] for number in np.flatnonzero(~is_linked).tolist()]
        too_far = [sources[number] for number in np.flatnonzero(is_linked & ~is_near).tolist()]
        if cut_off:
            yield f"there being no lane from {listing(cut_off, _MOST_TOWNS_NAMED, 'or')} to {noun}"
        if too_far:
            yield f"{listing(too_far, _MOST_TOWNS_NAMED)} being beyond the longest return trip to {noun}"

    def lacking_for_site(self, rule: str, site: str) -> Iterator[str]:
        inputs = self._inputs
        if rule == "forward_minimum":
            yield from self._no_lane_to(site, "factory", self._towns(inputs.sites("factory")))
            yield from self._no_lane_from(site, "tire customer", inputs.customers)
        elif rule in ("recycling", "recycler_intake"):
            if any(total_yield(inputs, site, tire) for tire in inputs.tires):  # it must sell all that it recovers
                yield from self._no_lane_from(site, "material buyer", inputs.buyers)
        elif rule == "return_minimum":
            yield from self._out_of_reach(self._sources, [site], site)
            yield from self._no_lane_from(site, "recycler that takes tires", self._towns(self._plants), self._when)
        elif rule == "intake_minimum":
            if not self._tires_taken(site):
                yield f"the route of {site} taking no tires{self._when}"
            yield from self._out_of_reach(self._sources, self._centres, "any centre")
            yield from self._no_lane_to(site, "collection centre", self._towns(self._centres), self._when)

    def lacking_for_obligation(self, obligation: Obligation) -> Iterator[str]:
        sources = [town for town in self._sources if obligation.towns is None or town in obligation.towns]
        yield from self._out_of_reach(sources, self._centres, "any centre")

        def counts(plant: str) -> bool:
            return any(share_counted(obligation, terms) for terms in self._tires_taken(plant))

        plants = [plant for plant in self._plants if counts(plant)]
        if "collected" in obligation.counts:
            noun = "recycler that takes tires"
        else:
            noun = f"recycler for {' or '.join(obligation.counts)}"
        if not plants:
            yield f"there being no {noun}{self._when}"
        elif self._centres and not self._lanes.between(self._towns(self._centres), self._towns(plants)).any():
            yield f"there being no lane from a collection centre to a {noun}{self._when}"


def missing_lanes(inputs: Inputs, binding: Sequence[Row]) -> Iterator[str]:
    """For each site or obligation among the rows that hold a shortfall up, what it lacks in the first such period."""
    first_rows: dict[tuple[str | None, ...], Row] = {}
    for row in binding:
        needs_tires = row.key.get("side") == "at_least" if row.rule == "obligation" else bool(row.site)
        if needs_tires and "period" in row.key:
            first_rows.setdefault((row.rule, row.site, row.key.get("obligation"), row.key.get("region")), row)

    lanes = Roads.of(inputs)
    is_supply_short = any(row.rule == "willingness" or row.cause is Cause.USED_TIRES for row in binding)
    for row in first_rows.values():
        network = _PeriodNetwork(inputs, lanes, row.key["period"], is_supply_short=is_supply_short)
        if row.rule == "obligation":
            yield from network.lacking_for_obligation(obligation_of(inputs, row.key))
        else:
            yield from network.lacking_for_site(row.rule, row.site)
