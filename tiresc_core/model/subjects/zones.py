"""Single sourcing: one centre delivers all of a town's new tires, and one takes all of its used tires.

A zone is a binary of the design that ties a town to a centre. Under split sourcing there are none, and no rows.
No row ties a zone to `open`: a closed centre moves nothing anyway.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cache
from itertools import pairwise

from pyomo.core import Binary

from ...case.inputs import Inputs
from ..algebra import Rows, Subject, Variable, rule, total, weighted
from ..declarations import Assumption, Axis, Role, RuleKind
from ..parts import Design, Operations, Stages, periods_by_stage
from .cuts import DeliveryCut
from .forward import orders, shipping_periods
from .reverse import arising
from .sites import new_sites, opening_terms


def is_single_sourced(inputs: Inputs) -> bool:
    return inputs.settings.sourcing == "single"


def last_changes(changes: Collection[str], inputs: Inputs) -> Stages:
    """For each period, the last one up to it that is among the `changes`, or else the first period."""
    stages = {}
    stage = inputs.periods[0]
    for period in inputs.periods:
        if period in changes:
            stage = period
        stages[period] = stage
    return stages


def zone_stages(model: Design, inputs: Inputs) -> Stages:
    """Zones get new variables only in the periods in which some site can open or close."""
    site_stages = {stage for stages in model.stages.values() for stage in stages.values()}
    return last_changes(site_stages, inputs)


def _variables(model: Design, inputs: Inputs) -> None:
    stages = []
    delivery, collection = [], []
    if is_single_sourced(inputs):
        stages = list(periods_by_stage(zone_stages(model, inputs)))
        for centre, customer in model.lanes.delivery:
            periods = shipping_periods(model, inputs, centre)
            delivery += [(centre, customer, stage) for stage in stages if stage in periods]
        for source, centre in model.lanes.collection:
            collection += [(source, centre, stage) for stage in stages if stage in model.stages[centre]]
    model.add("delivery_zone", "centre customer period", delivery, domain=Binary, role=Role.ZONE)
    model.add("collection_zone", "source centre period", collection, domain=Binary, role=Role.ZONE)
    model.add("network_changes", "period", stages[1:])


def _zones(model: Design) -> Iterator[tuple[str, str, str, str, Variable]]:
    """The flow, the town, the centre, the stage and the binary of each zone."""
    for (centre, customer, stage), zone in model.delivery_zone.items():
        yield "delivery", customer, centre, stage, zone
    for (source, centre, stage), zone in model.collection_zone.items():
        yield "collection", source, centre, stage, zone


@rule("flow", "town", "period", never_merged=(Axis.PERIOD,))
def one_centre(model: Design, inputs: Inputs) -> Rows:
    """A town has at most one centre for each flow. It may go unserved."""
    zones = defaultdict(list)
    for flow, town, _, stage, zone in _zones(model):
        zones[flow, town, stage].append(zone)
    for key, candidates in zones.items():
        yield key, total(candidates) <= 1


@rule("period", "side", never_merged=(Axis.PERIOD,))
def network_change(model: Design, inputs: Inputs) -> Rows:
    """`network_changes` can be above 0 only in a period in which some site opens or closes."""
    for period, changes in model.network_changes.items():
        events = [(1.0, closes) for (_, when), closes in model.closes.items() if when == period]
        for site in new_sites(inputs):
            events += [(sign, is_open) for when, sign, is_open in opening_terms(model, site) if when == period]
        yield (period, "sites"), changes - weighted(events) <= 0
        yield (period, "one"), total([changes]) <= 1


@rule("flow", "town", "centre", "period", never_merged=(Axis.PERIOD,))
def zones_last(model: Design, inputs: Inputs) -> Rows:
    """A town gets a new centre only when the network changes. To lose one needs no rule: it may go unserved anyway."""
    stages = periods_by_stage(zone_stages(model, inputs))
    stage_before = {stage: before for before, stage in pairwise(stages)}
    zones = {(flow, town, centre, stage): zone for flow, town, centre, stage, zone in _zones(model)}
    for (flow, town, centre, stage), zone in zones.items():
        if stage in stage_before:
            earlier = zones.get((flow, town, centre, stage_before[stage]), 0)
            yield (flow, town, centre, stage), zone - earlier - model.network_changes[stage] <= 0


@rule("centre", "customer", "period")
def delivery_in_zone(model: Operations, inputs: Inputs) -> Rows:
    """Only a town's own centre delivers to it.

    Unless surplus pays, no best plan sends a town more than it has ordered so far, and what a minimum forces out.
    """
    if not is_single_sourced(inputs):
        return

    @cache
    def ordered_so_far(customer: str, period: str) -> float:
        now = sum(
            max(orders(model, inputs, scenario, customer, tire, period) for scenario in model.scenarios)
            for tire in inputs.tires
        )
        if period in model.previous:
            return now + ordered_so_far(customer, model.previous[period])
        return now

    stages = zone_stages(model.design, inputs)
    for (centre, customer, period), delivered in model.by("delivery", "centre", "customer", "period").items():
        site = inputs.facilities[centre]
        most = min(site.forward_max, model.bounds.shippable)
        if not model.bounds.surplus_can_pay:
            most = min(most, ordered_so_far(customer, period) + site.forward_min)
        zone = model.design.delivery_zone[centre, customer, stages[period]]
        yield (centre, customer, period), total(delivered) - most * zone <= 0


@rule("centre", "customer", "period", kind=RuleKind.CUT, assumes=Assumption.ALL)
def delivery_zone_lane(model: Operations, inputs: Inputs) -> Rows:
    """The cut `delivery_lane`, with the town's zone in place of the centre's `open`."""
    spans = periods_by_stage(zone_stages(model.design, inputs))
    cut = DeliveryCut(model, inputs)
    for (centre, customer, stage), zone in model.design.delivery_zone.items():
        yield (centre, customer, stage), cut.row(centre, customer, spans[stage], zone)


@rule("source", "centre", "period")
def collection_in_zone(model: Operations, inputs: Inputs) -> Rows:
    """Only a town's own centre takes its used tires. By `willingness`, that is at most all of them ÷ the effort."""
    if not is_single_sourced(inputs):
        return
    tires = arising(model, inputs)
    stages = zone_stages(model.design, inputs)
    for (source, centre, period), collected in model.by("collection", "source", "centre", "period").items():
        in_town = sum(tires.get((source, tire, period), 0) for tire in inputs.tires)
        most = min(in_town / model.lanes.effort[source, centre], inputs.facilities[centre].return_max)
        zone = model.design.collection_zone[source, centre, stages[period]]
        yield (source, centre, period), total(collected) - most * zone <= 0


DESIGN = Subject(
    variables=_variables,
    rules=(one_centre, network_change, zones_last),
    keeps=Assumption.ALL,
)
OPERATIONS = Subject(rules=(delivery_in_zone, delivery_zone_lane, collection_in_zone), keeps=Assumption.ALL)
