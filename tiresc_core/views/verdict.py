"""What a comparison comes to. Cheap fuel is no better plan than dear fuel, so only choices are ever recommended."""

from typing import NamedTuple

from ..analysis.circumstances import same_circumstances
from ..analysis.comparison import GOAL_SCORE, PROFIT, Plans, best_plans
from ..case.case import settings_of
from ..plan.measures import broken_rules, has_timing, openings
from ..plan.solved import plan_inputs, result_of
from ..words import count, listing, period_name
from .comparison_table import decision_grid
from .networks import option_name, satisfaction_label


class Verdict(NamedTuple):
    lead: str  # the plan to show first: the one recommended, or else the baseline
    is_recommended: bool
    sentences: list[str]


def _groups(plans: Plans) -> list[Plans]:
    """The plans that share their circumstances: the largest group first, and of equal ones the baseline's."""
    groups: list[dict] = []
    for name, plan in plans.items():
        for group in groups:
            if all(same_circumstances(plan.case, member.case) for member in group.values()):
                group[name] = plan
                break
        else:
            groups.append({name: plan})
    return sorted(groups, key=len, reverse=True)


def _recommended(rivals: Plans) -> tuple[str, str] | None:
    """A plan and the reason. It leads only by a measure that all the rivals share."""
    sound = {name: p for name, p in rivals.items() if not broken_rules(p) and not result_of(p).is_fallback}
    if len(sound) == 1 and len(rivals) > 1:
        return next(iter(sound)), "it is the only one that is fully solved and keeps every rule"
    scored = {name: plan for name, plan in sound.items() if plan.goal_score is not None}
    but = " of those that are fully solved and keep every rule" * (len(sound) < len(rivals))
    if scored and len(scored) == len(sound) and (leaders := best_plans(scored, GOAL_SCORE)):
        middle = satisfaction_label(settings_of(scored[leaders[0]].case)).lower()
        reason = f"at your weights, it best balances profit, {middle} and distance{but}"
    elif leaders := best_plans(sound, PROFIT):
        reason = f"it earns the most{but}"
    else:
        return None
    return leaders[0], reason + f" (level with {listing(leaders[1:])})" * (len(leaders) > 1)


def held_in_all(plans: Plans) -> str:
    """The decisions that every plan takes."""
    first, *others = every = plans.values()
    by_time: dict[str, list[str]] = {}
    for name in (opening.site for opening in openings(first) if all(opening.site in p.opens_in for p in others)):
        periods = {plan.opens_in[name] for plan in every}
        when = f"in {period_name(*periods)}, " if len(periods) == 1 else "at differing times, "
        by_time.setdefault(when * any(map(has_timing, every)), []).append(name)
    options = [name for name in first.active_options if all(name in plan.active_options for plan in others)]
    same_beta = len({plan.beta for plan in every}) == 1
    offer = plan_inputs(first).free_tire_option
    labels = [f"“{option_name(first, o)}”" if same_beta or o != offer else "the free-tire offer" for o in options]
    convertible, parts = set(plan_inputs(first).sites("distribution")), []
    for when, sites in by_time.items():
        verb = "open or convert" if convertible.intersection(sites) else "open"
        parts.append(f"{when}{verb} {listing(sites, 8 if len(by_time) == 1 else 5)}")
    parts += [f"run {listing(labels) if len(labels) < 3 else count(len(labels), 'CRM option')}"] * bool(labels)
    who = "both" if len(plans) == 2 else "all of them"
    return f"What holds in {who}: {'; '.join(parts)}." if parts else f"No site is open and no option on in {who}."


def verdict(plans: Plans) -> Verdict:
    baseline, groups = next(iter(plans)), _groups(plans)
    varying = [f"“{label}”" if "," in label or label.count(" ") > 2 else label for label in decision_grid(plans).index]
    shared = [held_in_all(plans), *[f"What varies: {listing(varying, 4)}."] * bool(varying)]
    for rivals in groups:
        if found := _recommended(rivals):
            name, reason = found
            if len(groups) == 1:
                return Verdict(name, True, [f"Of these {len(plans)} plans, {name} is recommended: {reason}."])
            rest = [other for other in plans if other not in rivals]
            aside = f"{listing(rest)} rest{'s' * (len(rest) == 1)} on other inputs, and cannot simply be chosen."
            return Verdict(name, True, [f"Of {listing(rivals)}, {name} is recommended: {reason}.", aside, *shared])
    if len(groups) == 1:
        return Verdict(baseline, False, ["No plan leads on a measure that all of them share.", *shared])
    outcome = "so none is a better choice than another" if varying else "yet they all take the same decisions"
    return Verdict(baseline, False, [f"These plans rest on different inputs, {outcome}.", *shared])
