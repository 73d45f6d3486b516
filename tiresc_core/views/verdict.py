"""What a comparison comes to. Cheap fuel is no better plan than dear fuel, so only choices are ever recommended."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ..analysis.circumstances import same_circumstances
from ..analysis.comparison import GOAL_SCORE, PROFIT, Plans, best_plans
from ..analysis.proof import is_finding, open_gap
from ..case.case import settings_of
from ..plan.measures import broken_rules, has_timing
from ..plan.plan import Plan
from ..plan.solved import plan_inputs, result_of
from ..words import count, listing, period_name
from .comparison_table import decision_grid
from .networks import decisions, option_name, satisfaction_label


class Verdict(NamedTuple):
    lead: str  # the plan to show first: the one recommended, or else the baseline
    is_recommended: bool
    sentences: list[str]


class _Recommendation(NamedTuple):
    name: str
    reason: str


def _groups(plans: Plans) -> list[Plans]:
    """The plans that share their circumstances: the largest group first, and of equal ones the baseline's."""
    groups: list[dict[str, Plan]] = []
    for name, plan in plans.items():
        for group in groups:
            if all(same_circumstances(plan.case, member.case) for member in group.values()):
                group[name] = plan
                break
        else:
            groups.append({name: plan})
    return sorted(groups, key=len, reverse=True)


def _is_sound(plan: Plan) -> bool:
    return not broken_rules(plan) and not result_of(plan).is_fallback


def _leaders(plans: Plans) -> tuple[list[str], str]:
    """The best plans by a measure that all of them share, and that measure in words."""
    if all(plan.goal_score is not None for plan in plans.values()):
        first, *others = plans.values()
        if leaders := best_plans(plans, GOAL_SCORE):
            middle_goal = satisfaction_label(settings_of(first.case)).lower()
            return leaders, f"at your weights, it best balances profit, {middle_goal} and distance"
        if not all(is_finding(first, other) for other in others):
            return [], ""  # profit must not settle what the goals leave open
    return best_plans(plans, PROFIT), "it earns the most"


def _recommended(rivals: Plans) -> _Recommendation | None:
    sound = {name: plan for name, plan in rivals.items() if _is_sound(plan)}
    if len(rivals) < 2 or not sound:
        return None
    if len(sound) == 1:
        return _Recommendation(next(iter(sound)), "it is the only one that is fully solved and keeps every rule")
    leaders, reason = _leaders(sound)
    if not leaders:
        return None
    best, *level = leaders
    if len(sound) < len(rivals):
        reason += " of those that are fully solved and keep every rule"
    if level and not any(open_gap(sound[name]) for name in leaders):
        reason += f" (level with {listing(level)})"
    elif level:
        reason += f" (level with {listing(level)}, within their gaps)"
    return _Recommendation(best, reason)


def _shared_site_changes(plans: list[Plan]) -> dict[tuple[str, str], list[str]]:
    """The sites that every plan opens, or that every plan closes, by when and by that verb."""
    first = plans[0]
    is_timed = any(map(has_timing, plans))
    shared: dict[tuple[str, str], list[str]] = defaultdict(list)
    for decision in decisions(first):
        name = decision.name
        if decision.table != "facilities":
            continue
        if all(name in plan.closes_in for plan in plans):
            verb, periods = "close", {plan.closes_in[name] for plan in plans}
        elif not all(name in plan.opens_in for plan in plans):
            continue
        elif plan_inputs(first).facilities[name].existing:
            verb, periods = "keep", set()
        else:
            verb, periods = "open", {plan.opens_in[name] for plan in plans}
        if not (is_timed and periods):
            when = ""
        elif len(periods) == 1:
            when = f"in {period_name(*periods)}, "
        else:
            when = "at differing times, "
        shared[when, verb].append(name)
    return shared


def _shared_options(plans: list[Plan]) -> Iterator[str]:
    first = plans[0]
    betas = {plan.beta for plan in plans}
    for name in first.active_options:
        if not all(name in plan.active_options for plan in plans):
            continue
        if name == plan_inputs(first).free_tire_option and len(betas) > 1:
            yield "the free-tire offer"  # its own label would state one plan's β
        else:
            yield f"“{option_name(first, name)}”"


def held_in_all(plans: Plans) -> str:
    """The decisions that every plan takes."""
    every = list(plans.values())
    convertible = set(plan_inputs(every[0]).sites("distribution"))
    changes = _shared_site_changes(every)
    most_named = 8 if len(changes) == 1 else 5
    parts = []
    for (when, verb), sites in changes.items():
        verbs = "open or convert" if convertible.intersection(sites) else verb
        parts.append(f"{when}{verbs} {listing(sites, most_named)}")
    options = list(_shared_options(every))
    if len(options) > 2:
        parts.append(f"run {count(len(options), 'CRM option')}")
    elif options:
        parts.append(f"run {listing(options)}")
    who = "both" if len(plans) == 2 else "all of them"
    return f"What holds in {who}: {'; '.join(parts)}." if parts else f"No site is open and no option on in {who}."


def _set_off(label: str) -> str:
    """A long label is quoted, or it would run into the next one of a list."""
    return f"“{label}”" if "," in label or label.count(" ") > 2 else label


def _why_none_leads(plans: Plans, *, same_inputs: bool, same_decisions: bool) -> str:
    if not same_inputs and same_decisions:
        return "These plans rest on different inputs, yet they all take the same decisions."
    if not same_inputs:
        return (
            "These plans rest on different inputs, so their profits do not rank them. "
            "For that, “Which network?” tries each what-if's network in every future."
        )
    first, *others = plans.values()
    if not all(is_finding(first, other) for other in others):
        return "These plans differ by less than their gaps, so it is not known which is best. More time would tell."
    return "No plan leads on a measure that all of them share."


def verdict(plans: Plans) -> Verdict:
    groups = _groups(plans)
    varying = [_set_off(label) for label in decision_grid(plans).index]
    about_decisions = [held_in_all(plans)]
    if varying:
        about_decisions.append(f"What varies: {listing(varying, 4)}.")

    for rivals in groups:
        if not (recommended := _recommended(rivals)):
            continue
        name, reason = recommended
        if len(groups) == 1:
            return Verdict(name, True, [f"Of these {len(plans)} plans, {name} is recommended: {reason}."])
        rest = [other for other in plans if other not in rivals]
        verb = "rests" if len(rest) == 1 else "rest"
        sentences = [
            f"Of {listing(rivals)}, {name} is recommended: {reason}.",
            f"{listing(rest)} {verb} on other inputs, and cannot simply be chosen.",
        ]
        return Verdict(name, True, sentences + about_decisions)

    why = _why_none_leads(plans, same_inputs=len(groups) == 1, same_decisions=not varying)
    return Verdict(next(iter(plans)), False, [why, *about_decisions])
