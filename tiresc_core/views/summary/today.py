"""What "today" is, wherever a figure is set against it."""

from ...plan.measures import broken_rules, expected_lines, headline, is_yardstick
from ...plan.plan import Plan
from ...plan.solved import plan_inputs
from ...words import count, percent
from .phrases import existing_sites


def working_today(plan: Plan, today: Plan | None) -> Plan | None:
    """Today, unless it has no network that could be compared with."""
    return today if is_yardstick(today, plan) else None


def today_phrase(today: Plan) -> str:
    """Such as "3 warehouses, no collection, paying the scheme". It fits in brackets after "today"."""
    inputs = plan_inputs(today)
    parts = []
    if today.open_facilities:
        parts.append(existing_sites(today, today.open_facilities))
    share = headline(today).share_collected
    parts.append(f"{percent(share)} collected" if share else "no collection")
    if inputs.settings.compliance == "scheme":
        parts.append("paying the scheme")
    if "fines" in expected_lines(today):
        parts.append("paying fines")
    if broken := {(breach.rule, breach.name) for breach in broken_rules(today)}:
        parts.append(f"breaking {count(len(broken), 'rule')}")
    return ", ".join(parts)


def today_sentence(today: Plan) -> str:
    return f"Today is the business as it runs, with nothing new opened: {today_phrase(today)}."
