"""A plan's design, and how to hold it fixed in another case while the operations adapt."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from ..case.case import Case, inputs_of
from ..plan.plan import Plan
from ..plan.solved import result_of
from ..statuses import OptionStatus, SiteStatus
from ..terms import Aim


@dataclass(frozen=True)
class Design:
    """The decisions that are taken before the future is known. Equal designs compare equal."""

    opens: tuple[tuple[str, str], ...]  # each site that is open at the end, with its first period
    closes: tuple[tuple[str, str], ...]  # each existing site that closes, with its first closed period
    options: tuple[str, ...]
    beta: float | None  # None while the free-tire offer is off
    zones: tuple[tuple[str, str, str, str], ...]  # flow, town, period and centre, with single sourcing

    def without(self, sites: Collection[str]) -> "Design":
        """With these sites never open. The zones are drawn anew, since the old ones may rest on them."""
        opens = tuple((site, period) for site, period in self.opens if site not in sites)
        closes = tuple((site, period) for site, period in self.closes if site not in sites)
        return replace(self, opens=opens, closes=closes, zones=())


def design_in(plan: Plan) -> Design:
    opens = tuple((site, period) for site, period in plan.opens_in.items() if site not in plan.closes_in)
    zones = tuple(sorted(result_of(plan).zones))
    return Design(opens, tuple(plan.closes_in.items()), plan.active_options, plan.beta, zones)


def changed_decisions(one: Plan, other: Plan) -> tuple[str, ...]:
    """The sites and options on which two plans differ, in the decision or in its timing."""
    ours, theirs = design_in(one), design_in(other)
    timings = (set(ours.opens) ^ set(theirs.opens)) | (set(ours.closes) ^ set(theirs.closes))
    options = set(ours.options) ^ set(theirs.options)
    return tuple(sorted({site for site, _ in timings} | options))


def at_beta(case: Case, beta: float) -> Case:
    """The case with this β, even if it would choose its own."""
    return case.with_settings(beta=beta, choose_beta="no")


def with_design(case: Case, aim: Aim, design: Design) -> tuple[Case, Aim]:
    """The problem whose only free decisions are operations.

    A status fixes a site for the whole horizon, and the aim fixes what a status cannot say: a late opening, a late
    closing and the zones. A site that this case lets open only later than planned opens as soon as it can.
    """
    inputs = inputs_of(case)
    position = inputs.periods.index
    statuses = dict.fromkeys(inputs.candidates, SiteStatus.CLOSED)
    opens, closes = [], []
    for site, period in design.opens:
        statuses[site] = SiteStatus.OPEN
        if position(period) > position(inputs.facilities[site].earliest):
            opens.append((site, period))
    for site, period in design.closes:
        if position(period) > 0:
            statuses[site] = SiteStatus.OPEN
            closes.append((site, period))
    options = dict.fromkeys(inputs.options, OptionStatus.OFF) | dict.fromkeys(design.options, OptionStatus.ON)
    fixed = case.with_status(statuses, options)
    if design.beta:
        fixed = at_beta(fixed, design.beta)
    return fixed, replace(aim, opens=tuple(opens), closes=tuple(closes), zones=design.zones)
