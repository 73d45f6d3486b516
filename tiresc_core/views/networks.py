"""A network in words: its decisions, and the change from one network to another."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any, NamedTuple

from ..case.case import settings_of
from ..case.settings import Settings
from ..plan.measures import has_timing
from ..plan.plan import Plan
from ..plan.solved import plan_inputs
from ..words import exact, listing, option_label, period_name


class Decision(NamedTuple):
    table: str  # facilities or crm_options
    name: str
    label: str
    is_taken: bool  # open, converted or on
    heading: str  # such as "Open in 2030" or "Leave off"
    role: str | None = None
    place: str | None = None


def option_name(plan: Plan, name: str) -> str:
    """Its description, with the plan's β filled in."""
    d = plan_inputs(plan)
    label = option_label(name, d.options[name].description)
    if name != d.free_tire_option or plan.beta is None:
        return label
    return label.replace("β", exact(float(plan.beta))) if "β" in label else f"{label} (β = {exact(float(plan.beta))})"


def options_on(plan: Plan) -> list[str]:
    return [option_name(plan, name) for name in plan_inputs(plan).options if name in plan.active_options]


def decisions(plan: Plan, existing: Collection[str] = ()) -> list[Decision]:
    """What the plan does, in time order, and then what it leaves alone."""
    d, opens_in, found = plan_inputs(plan), plan.opens_in, []
    for name in sorted(d.candidates, key=lambda name: (*d.periods, None).index(opens_in.get(name))):
        site = d.facilities[name]
        when = f" in {period_name(opens_in[name])}" if name in opens_in and has_timing(plan) else ""
        verbs = (
            ("Do not convert", "Convert to take returns") if site.role == "distribution" else ("Leave closed", "Open")
        )
        heading = "Keep" if name in existing and name in opens_in else verbs[name in opens_in] + when
        found.append(Decision("facilities", name, name, name in opens_in, heading, site.role, site.place))
    for name in d.options:
        is_on = name in plan.active_options
        found.append(Decision("crm_options", name, option_name(plan, name), is_on, "Run" if is_on else "Leave off"))
    return sorted(found, key=lambda decision: not decision.is_taken)


def design(plan: Plan) -> tuple[Any, ...]:
    """All that is decided once: two plans with the same design differ only in their flows."""
    chosen_beta = plan.beta if settings_of(plan.case).choose_beta == "yes" else None
    return tuple(plan.opens_in.items()), plan.active_options, chosen_beta


def network_change(before: Plan, after: Plan, *, options: bool = True, but: str | None = None) -> str:
    """Such as "opens Mashhad hybrid; turns on “Reminders”". Empty for the same design, `but` for one name."""
    sites = plan_inputs(before).facilities | plan_inputs(after).facilities
    changed: dict[str, list[str]] = defaultdict(list)
    for side, (these, those) in enumerate(((after, before), (before, after))):
        for name in sorted({*these.open_facilities} - {*those.open_facilities, but}):
            verbs = ("converts", "does not convert") if sites[name].role == "distribution" else ("opens", "closes")
            when = f" in {period_name(after.opens_in[name])}" if not side and has_timing(after) else ""
            changed[verbs[side]].append(name + when)
        for name in sorted({*these.active_options} - {*those.active_options, but}) if options else ():
            changed[f"turns {('on', 'off')[side]}"].append(f"“{option_name(these, name)}”")
    if plan_inputs(before).periods == plan_inputs(after).periods:
        for name, period in after.opens_in.items():
            if name != but and before.opens_in.get(name, period) != period:
                changed["moves"].append(f"{name} from {period_name(before.opens_in[name])} to {period}")
    if options and design(after)[2] and before.beta not in (None, after.beta):
        changed["chooses"].append(f"β = {after.beta:g} instead of {before.beta:g}")
    return "; ".join(f"{verb} {listing(names, 4)}" for verb, names in changed.items())


def satisfaction_label(settings: Settings) -> str:
    return "Tires collected" if settings.satisfaction == "collected" else "Satisfaction"


def goal_label(goal: str, settings: Settings) -> str:
    """A goal as the weights see it."""
    labels = {"profit": "Robust profit", "satisfaction": satisfaction_label(settings), "distance": "Return distance"}
    return labels[goal]
