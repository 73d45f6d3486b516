"""Last year's shipments, priced by the case's rates and tariffs, against what was paid for them. It needs no solve."""

import math
from collections import defaultdict
from typing import NamedTuple

from ...case.case import Case, inputs_of
from ...case.inputs import Inputs
from ...case.lanes import Lanes
from ...terms import FLOWS
from .freight import unit_freight


class Match(NamedTuple):
    modelled: float
    paid: float


class LaneMatch(NamedTuple):
    """All products together, from one town to another."""

    flow: str
    start: str
    end: str
    modelled: float
    paid: float


class BooksCheck(NamedTuple):
    flows: dict[str, Match]  # for each flow that has a paid shipment
    lanes: list[LaneMatch]  # the largest difference first


def has_books(case: Case) -> bool:
    return any(shipment.paid is not None for shipment in inputs_of(case).shipments)


def _lanes_of_flow(inputs: Inputs, flow: str) -> list[LaneMatch]:
    shipments = [row for row in inputs.shipments if row.flow == flow and row.paid is not None]
    if not shipments:
        return []
    starts = list(dict.fromkeys(row.start for row in shipments))
    ends = list(dict.fromkeys(row.end for row in shipments))
    distances = Lanes.of(inputs).km(starts, ends, collecting=flow == "collection")
    row_of = {town: number for number, town in enumerate(starts)}
    column_of = {town: number for number, town in enumerate(ends)}

    modelled: dict[tuple[str, str], float] = defaultdict(float)
    paid: dict[tuple[str, str], float] = defaultdict(float)
    for shipment in shipments:
        towns = shipment.start, shipment.end
        km = float(distances[row_of[shipment.start], column_of[shipment.end]])
        if math.isinf(km):  # the lane does not exist, which the case's checks warn of
            continue
        modelled[towns] += shipment.quantity * unit_freight(
            inputs, flow, towns, km, shipment.product, inputs.periods[0]
        )
        paid[towns] += shipment.paid or 0.0
    return [LaneMatch(flow, *towns, modelled[towns], paid[towns]) for towns in modelled]


def compare_books(case: Case) -> BooksCheck:
    """Only shipments with a `paid` count. They are priced as in the first period, with no scenario factor."""
    flows = {}
    lanes: list[LaneMatch] = []
    for flow in FLOWS:
        if found := _lanes_of_flow(inputs_of(case), flow):
            flows[flow] = Match(sum(lane.modelled for lane in found), sum(lane.paid for lane in found))
            lanes += found
    lanes.sort(key=lambda lane: abs(lane.modelled - lane.paid), reverse=True)
    return BooksCheck(flows, lanes)
