"""Last year's shipments, priced by the case's rates and tariffs, against what was paid for them. It needs no solve."""

from collections import defaultdict
from typing import NamedTuple

from ....case.case import Case, inputs_of
from ....case.inputs import Inputs
from ....case.lanes import Roads
from ....terms import FLOWS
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
    roads, first_period = Roads.of(inputs), inputs.periods[0]
    modelled: dict[tuple[str, str], float] = defaultdict(float)
    paid: dict[tuple[str, str], float] = defaultdict(float)
    for shipment in inputs.shipments:
        towns = shipment.start, shipment.end
        # The case's checks warn of a shipment on a lane that does not exist.
        if shipment.flow != flow or shipment.paid is None or not roads.has_lane(flow, *towns):
            continue
        rate = unit_freight(inputs, flow, towns, inputs.km(*towns), shipment.product, first_period)
        modelled[towns] += shipment.quantity * rate
        paid[towns] += shipment.paid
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
