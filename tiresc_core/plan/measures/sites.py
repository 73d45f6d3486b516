"""What a plan does with each site: whether it is kept, opened or closed, and when."""

from collections import Counter
from collections.abc import Collection
from enum import StrEnum
from typing import NamedTuple

from ...statuses import SiteStatus
from ..solved import Solved, plan_inputs, result_of
from .flows import amounts


class Fate(StrEnum):
    KEPT = "kept"  # there today, and open to the end
    OPENED = "opened"  # for a distribution centre: converted to take returns
    CLOSED = "closed"  # there today, and closed in some period
    UNUSED = "unused"  # a candidate that is never opened


class Opening(NamedTuple):
    period: str
    site: str
    role: str
    town: str
    route: str | None  # of a recycling plant
    cost: float  # not discounted
    running_cost: float  # per period
    is_forced: bool


class Closing(NamedTuple):
    period: str  # the first in which the site is closed
    site: str
    role: str
    town: str
    cost: float  # not discounted; negative where the site is sold
    running_cost: float  # per period, and saved from then on


class Zone(NamedTuple):
    """The centres that serve a town in a period. None where it gets, or returns, nothing."""

    town: str
    period: str
    delivered_by: str | None
    collected_by: str | None


def fate(plan: Solved, site: str, existing: Collection[str] = ()) -> Fate:
    """`existing` names sites that today has although the case does not mark them so: those loaded as `open`."""
    facility, result = plan_inputs(plan).facilities[site], result_of(plan)
    if facility.role == "factory":
        return Fate.KEPT
    is_open_at_end = site in result.opens_in and site not in result.closes_in
    if facility.existing:
        return Fate.KEPT if is_open_at_end else Fate.CLOSED
    if not is_open_at_end:
        return Fate.UNUSED
    return Fate.KEPT if site in existing else Fate.OPENED


def decision(plan: Solved, site: str) -> str:
    """As the result tables have it."""
    role, what = plan_inputs(plan).facilities[site].role, fate(plan, site)
    if role == "factory":
        return "runs"
    if role == "distribution":
        return "converted" if what is Fate.OPENED else "ships only"
    return {Fate.KEPT: "kept", Fate.OPENED: "open", Fate.CLOSED: "closes", Fate.UNUSED: "closed"}[what]


def network(plan: Solved) -> tuple[tuple[str, ...], tuple[str, ...]]:
    return plan.open_facilities, plan.active_options


def has_existing(plan: Solved) -> bool:
    """Whether the case has a site that may close."""
    return any(site.existing for site in plan_inputs(plan).facilities.values())


def has_timing(plan: Solved) -> bool:
    """Whether a site of the case can open, or close, after the first period."""
    inputs = plan_inputs(plan)
    if inputs.settings.investment == "staged" and len(inputs.periods) > 1:
        return True
    return any(site.earliest != inputs.periods[0] for site in inputs.facilities.values())


def openings(plan: Solved) -> list[Opening]:
    """In time order. An existing site does not open: it is kept."""
    inputs, opens_in = plan_inputs(plan), result_of(plan).opens_in
    found = []
    for name, site in inputs.facilities.items():
        if name in opens_in and not site.existing:
            opening = Opening(
                period=opens_in[name],
                site=name,
                role=site.role,
                town=site.place,
                route=site.route if site.role == "recycling" else None,
                cost=site.fixed_cost,
                running_cost=site.running_cost,
                is_forced=site.status is SiteStatus.OPEN,
            )
            found.append(opening)
    return sorted(found, key=lambda opening: inputs.periods.index(opening.period))


def closings(plan: Solved) -> list[Closing]:
    """In time order."""
    inputs, closes_in = plan_inputs(plan), result_of(plan).closes_in
    found = [
        Closing(closes_in[name], name, site.role, site.place, site.closing_cost, site.running_cost)
        for name, site in inputs.facilities.items()
        if name in closes_in
    ]
    return sorted(found, key=lambda closing: inputs.periods.index(closing.period))


def _main_centres(plan: Solved, kind: str, town_column: str) -> dict[tuple[str, str], str]:
    """By town and period. The largest flow comes last and wins, so a trace of noise from another centre cannot."""
    flows = amounts(plan, kind, town_column, "period", "centre")
    smallest_first = sorted(flows, key=flows.__getitem__)
    return {(town, period): centre for _run, town, period, centre in smallest_first}


def successors(plan: Solved, today: Solved, site: str) -> Counter[str | None]:
    """Of the towns that get most of their new tires from a site today: how many get them from each centre in the
    plan's last period. Those that get none count under None."""
    last = plan_inputs(plan).periods[-1]
    before, after = _main_centres(today, "delivery", "customer"), _main_centres(plan, "delivery", "customer")
    towns = [town for town in plan_inputs(plan).customers if before.get((town, last)) == site]
    return Counter(after.get((town, last)) for town in towns)


def zones(plan: Solved) -> list[Zone]:
    """Empty unless each town has one centre. Read from the flows, so an idle assignment is not shown as service."""
    inputs = plan_inputs(plan)
    if inputs.settings.sourcing != "single":
        return []
    delivering = _main_centres(plan, "delivery", "customer")
    collecting = _main_centres(plan, "collection", "source")
    return [
        Zone(town, period, delivering.get((town, period)), collecting.get((town, period)))
        for town in dict.fromkeys(inputs.customers + inputs.sources)
        for period in inputs.periods
    ]
