"""A network in words: its decisions, and the change from one network to another."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

from ..case.case import settings_of
from ..case.settings import Settings
from ..plan.measures import has_timing
from ..plan.plan import Plan
from ..plan.solved import open_periods, plan_inputs
from ..words import exact, listing, option_label, period_name

KEEP = "Keep"
RUN = "Run"


class Decision(NamedTuple):
    table: str  # facilities or crm_options
    name: str
    label: str
    is_taken: bool  # False for a candidate or an option that the plan leaves alone
    heading: str  # such as "Open in 2030", "Close" or "Leave off"
    role: str | None = None
    place: str | None = None


class Design(NamedTuple):
    """What is decided once. Two plans with the same design differ only in who ships what to whom."""

    sites: tuple[tuple[str, tuple[str, ...]], ...]  # each site that is ever open, with the periods in which it is
    options: tuple[str, ...]
    chosen_beta: float | None  # None where β is the planner's and not the plan's choice


def design(plan: Plan) -> Design:
    schedules = [(site, open_periods(plan, site)) for site in sorted(plan_inputs(plan).candidates)]
    sites = tuple((site, periods) for site, periods in schedules if periods)
    chosen_beta = plan.beta if settings_of(plan.case).choose_beta == "yes" else None
    return Design(sites, plan.active_options, chosen_beta)


def option_name(plan: Plan, name: str) -> str:
    """Its description, with the plan's β filled in."""
    inputs = plan_inputs(plan)
    label = option_label(name, inputs.options[name].description)
    if name != inputs.free_tire_option or plan.beta is None:
        return label
    beta = exact(float(plan.beta))
    return label.replace("β", beta) if "β" in label else f"{label} (β = {beta})"


def options_on(plan: Plan) -> list[str]:
    return [option_name(plan, name) for name in plan_inputs(plan).options if name in plan.active_options]


def in_period(plan: Plan, period: str) -> str:
    """Such as " in 2030", or nothing where all of a case's decisions fall at its start."""
    return f" in {period_name(period)}" if has_timing(plan) else ""


def _site_heading(plan: Plan, name: str, existing: Collection[str]) -> str:
    site = plan_inputs(plan).facilities[name]
    is_conversion = site.role == "distribution"
    if name in plan.closes_in:
        return "Close" + in_period(plan, plan.closes_in[name])
    if name not in plan.opens_in:
        return "Do not convert" if is_conversion else "Leave closed"
    if site.existing or name in existing:
        return KEEP
    verb = "Convert to take returns" if is_conversion else "Open"
    return verb + in_period(plan, plan.opens_in[name])


def decisions(plan: Plan, existing: Collection[str] = ()) -> list[Decision]:
    """What the plan closes and opens, in time order; what it keeps; its options; and then what it leaves alone.

    `existing` names the sites that count as today's because they were forced open as the case was loaded.
    """
    inputs = plan_inputs(plan)
    changes_in = plan.opens_in | plan.closes_in
    sites = []
    for name in inputs.candidates:
        site = inputs.facilities[name]
        heading = _site_heading(plan, name, existing)
        sites.append(Decision("facilities", name, name, name in changes_in, heading, site.role, site.place))

    def turn(decision: Decision) -> tuple[int, bool]:
        if decision.heading == KEEP or not decision.is_taken:
            return len(inputs.periods), True
        is_opening = decision.name not in plan.closes_in
        return inputs.periods.index(changes_in[decision.name]), is_opening

    found = sorted(sites, key=turn)
    for name in inputs.options:
        is_on = name in plan.active_options
        found.append(Decision("crm_options", name, option_name(plan, name), is_on, RUN if is_on else "Leave off"))
    return sorted(found, key=lambda decision: not decision.is_taken)


def taken_decisions(plan: Plan, existing: Collection[str] = ()) -> dict[str, list[str]]:
    """Each heading, such as "Open in 2030", with its sites or options."""
    taken: dict[str, list[str]] = defaultdict(list)
    for decision in decisions(plan, existing):
        if decision.is_taken:
            taken[decision.heading].append(decision.label)
    return dict(taken)


Change = tuple[str, str]  # a verb and its object


def _gains(before: Plan, after: Plan, but: str | None) -> Iterator[Change]:
    """The sites that stand at the end of `after`, and not of `before`."""
    for name in sorted({*after.open_facilities} - {*before.open_facilities, but}):
        site = plan_inputs(after).facilities[name]
        if site.existing:
            yield "keeps", name
        else:
            verb = "converts" if site.role == "distribution" else "opens"
            yield verb, name + in_period(after, after.opens_in[name])


def _losses(before: Plan, after: Plan, but: str | None, dropping: str) -> Iterator[Change]:
    for name in sorted({*before.open_facilities} - {*after.open_facilities, but}):
        if name in after.closes_in:
            yield "closes", name + in_period(after, after.closes_in[name])
        elif plan_inputs(before).facilities[name].role == "distribution":
            yield "does not convert", name
        else:
            yield dropping, name


def _moves(before: Plan, after: Plan, but: str | None) -> Iterator[Change]:
    """The openings and closings that both have, at different times."""
    if plan_inputs(before).periods != plan_inputs(after).periods:
        return
    for verb, old, new in (
        ("moves", before.opens_in, after.opens_in),
        ("moves the closing of", before.closes_in, after.closes_in),
    ):
        for name, period in new.items():
            if name != but and name in old and old[name] != period:
                yield verb, f"{name} from {period_name(old[name])} to {period}"


def _switches(verb: str, having: Plan, lacking: Plan, but: str | None) -> Iterator[Change]:
    for name in sorted({*having.active_options} - {*lacking.active_options, but}):
        yield verb, f"“{option_name(having, name)}”"


def network_change(
    before: Plan, after: Plan, *, options: bool = True, but: str | None = None, rivals: bool = False
) -> str:
    """Such as "opens Mashhad hybrid; turns on “Reminders”". Empty for the same design, `but` for one name.

    Only an existing site closes. A candidate that drops out is no longer opened or, between `rivals` of which neither
    came first, just not.
    """
    dropping = "does not open" if rivals else "no longer opens"
    changes = list(_gains(before, after, but))
    if options:
        changes += _switches("turns on", after, before, but)
    changes += _losses(before, after, but, dropping)
    if options:
        changes += _switches("turns off", before, after, but)
    changes += _moves(before, after, but)
    if options and design(after).chosen_beta and before.beta not in (None, after.beta):
        changes.append(("chooses", f"β = {after.beta:g} instead of {before.beta:g}"))

    by_verb: dict[str, list[str]] = defaultdict(list)
    for verb, what in changes:
        by_verb[verb].append(what)
    return "; ".join(f"{verb} {listing(objects, 4)}" for verb, objects in by_verb.items())


def satisfaction_label(settings: Settings) -> str:
    return "Tires collected" if settings.satisfaction == "collected" else "Satisfaction"


def goal_label(goal: str, settings: Settings) -> str:
    """A goal as the weights see it."""
    labels = {"profit": "Robust profit", "satisfaction": satisfaction_label(settings), "distance": "Return distance"}
    return labels[goal]
