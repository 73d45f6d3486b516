"""The sentence that leads a page or a report: what the plan does, and what that earns."""

from collections import Counter
from collections.abc import Collection

from ...plan.measures import Fate, Opening, closings, fate, has_existing, has_timing, headline, openings
from ...plan.plan import Plan
from ...plan.solved import plan_inputs, result_of
from ...words import count, listing, money, percent, period_name
from .phrases import existing_sites
from .solving import NO_GOOD_PLAN
from .today import today_phrase, working_today

_MOST_NAMED = 3  # sites, towns or periods


def _changes_compliance(plan: Plan) -> str:
    inputs = plan_inputs(plan)
    if inputs.settings.compliance == inputs.compliance_today:
        return ""
    return "joins the scheme" if inputs.settings.compliance == "scheme" else "leaves the scheme"


def _closes(plan: Plan) -> str:
    """Sites that close are few, and theirs is the decision that a meeting looks for, so they are named."""
    closed = closings(plan)
    if not closed:
        return ""
    if len(closed) > _MOST_NAMED:
        return f"closes {count(len(closed), 'site')}"
    names = []
    for closing in closed:
        is_at_once = closing.period == plan_inputs(plan).periods[0]
        names.append(closing.site if is_at_once else f"{closing.site} in {period_name(closing.period)}")
    return f"closes {listing(names)}"


def _keeps(plan: Plan, kept: list[str]) -> str:
    if not kept:
        return ""
    if has_existing(plan) and not plan.closes_in and len(kept) > 2:
        return f"keeps all {existing_sites(plan, kept)}"
    return f"keeps {existing_sites(plan, kept)}"


def _opens(plan: Plan, opened: list[Opening]) -> str:
    if not opened:
        return ""
    by_period = Counter(opening.period for opening in opened)
    if has_timing(plan) and len(by_period) <= _MOST_NAMED:
        (first_period, first_sites), *later = by_period.items()
        steps = [f"{count(first_sites, 'site')} in {period_name(first_period)}"]
        steps += [f"{sites} more in {period_name(period)}" for period, sites in later]
        return f"opens {listing(steps)}"
    towns = sorted({opening.town for opening in opened})
    if len(towns) <= _MOST_NAMED:
        return f"opens {count(len(opened), 'site')} in {listing(towns)}"
    return f"opens {count(len(opened), 'site')}"


def _counted(verb: str, number: int, noun: str) -> str:
    return f"{verb} {count(number, noun)}" if number else ""


def what_it_does(plan: Plan, existing: Collection[str] = ()) -> str:
    """Such as "closes Kassel, keeps 2 warehouses and opens 3 sites to collect 60% of used tires"."""
    inputs = plan_inputs(plan)
    kept = [site for site in inputs.candidates if fate(plan, site, existing) is Fate.KEPT]
    new = [opening for opening in openings(plan) if opening.site not in kept]
    opened = [opening for opening in new if opening.role != "distribution"]
    steps = [
        _changes_compliance(plan),
        _closes(plan),
        _keeps(plan, kept),
        _opens(plan, opened),
        _counted("converts", len(new) - len(opened), "distribution centre"),
        _counted("runs", len(plan.active_options), "CRM option"),
    ]
    does = listing(step for step in steps if step)
    if not does:
        does = "opens no site and runs no CRM option" if inputs.options else "opens no site"
    if share := headline(plan).share_collected:
        return f"{does} to collect {percent(share)} of used tires"
    return does


def _against_today(plan: Plan, today: Plan) -> str:
    named_today = f"today ({today_phrase(today)})"
    change = plan.expected_profit - today.expected_profit
    if abs(change) <= 1e-6 * abs(today.expected_profit):
        return f"the same as {named_today}"
    size = money(abs(change), plan.case.currency)
    if abs(change) < today.expected_profit:  # a share of a loss, or of next to nothing, would mislead
        size += f", or {percent(abs(change) / today.expected_profit)},"
    side = "more" if change > 0 else "less"
    return f"{size} {side} than {named_today}"


def recommendation(plan: Plan, today: Plan | None, subject: str = "This plan") -> str:
    """One sentence on what the plan does, and what that costs or earns against today."""
    if result_of(plan).is_fallback:
        return f"{NO_GOOD_PLAN}: opening nothing is only a fallback, and no advice. Allow more time."
    existing = today.open_facilities if today else ()
    does = f"{subject} {what_it_does(plan, existing)}"
    if yardstick := working_today(plan, today):
        return f"{does}; it earns {_against_today(plan, yardstick)}."
    outcome = "a loss" if plan.expected_profit < 0 else "a profit"
    return f"{does}, for {outcome} of {money(abs(plan.expected_profit), plan.case.currency)}."
