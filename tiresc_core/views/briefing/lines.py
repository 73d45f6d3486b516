"""The short statements of a briefing: decisions, money, risks and assumptions. Each list is held to a length."""

from collections.abc import Iterator

from ...case.case import tables_of
from ...case.marks import assumed
from ...plan.measures import alerts, appraisal, cost_to_serve, expected_lines, net_cost, openings
from ...plan.plan import Plan
from ...plan.solved import case_warnings, plan_inputs, result_of, solver_notes
from ...statuses import SolveStatus
from ...words import count, listing, money, percent, period_name
from ..networks import KEEP, RUN, taken_decisions
from ..summary import NO_GOOD_PLAN, horizon, proof, today_sentence
from .briefing import Briefing

_MOST_DECISION_LINES = 6
_MOST_SITES_IN_LINE = 14
_MOST_OPTIONS = 5
_MOST_ALERTS = 5


def some(labels: list[str], most: int) -> str:
    """Names can hold commas, so semicolons part them."""
    if len(labels) > most:
        labels = [*labels[: most - 1], f"and {len(labels) - most + 1} more"]
    return "; ".join(labels)


def decision_lines(briefing: Briefing) -> list[tuple[str, str]]:
    """Headings such as "Open in 2030", each with its sites."""
    changes = taken_decisions(briefing.plan, briefing.existing)
    kept, options = changes.pop(KEEP, []), changes.pop(RUN, [])
    headings = list(changes)
    if len(headings) > _MOST_DECISION_LINES:
        headings = headings[: _MOST_DECISION_LINES - 1]
    lines = [(heading, some(changes.pop(heading), _MOST_SITES_IN_LINE)) for heading in headings]
    if later := sum(map(len, changes.values())):
        lines.append(("After that", count(later, "more change")))
    if kept:
        lines.append((KEEP, some(kept, _MOST_SITES_IN_LINE)))
    if options:
        lines.append((RUN, some(options, _MOST_OPTIONS)))
    return lines


def _against_today(plan: Plan, today: Plan) -> Iterator[str]:
    found, currency = appraisal(plan, today), plan.case.currency
    if found.investment > 0:
        if found.payback:
            payback = f"pays back in {period_name(found.payback)}"
        else:
            payback = f"does not pay back within {horizon(plan)}"
        yield f"It invests {money(found.investment, currency)} and {payback}."
    if found.closing_cost:
        verb = "costs" if found.closing_cost > 0 else "brings in"
        yield f"Closing sites {verb} {money(abs(found.closing_cost), currency)}."
    if plan_inputs(plan).settings.discount_rate:
        yield f"Its net present value against today is {money(found.net_present_value, currency, signed=True)}."
    residual = expected_lines(plan).get("residual_value", 0) - expected_lines(today).get("residual_value", 0)
    if residual > found.net_present_value > 0:
        yield f"The gain rests on {money(residual, currency)} of residual value, which is not cash."


def money_lines(briefing: Briefing) -> Iterator[str]:
    plan, currency = briefing.plan, briefing.plan.case.currency
    if briefing.today:
        yield from _against_today(plan, briefing.today)
    elif invested := sum(opening.cost for opening in openings(plan)):
        yield f"It invests {money(invested, currency)}. There is no working network today to compare it with."
    if cost := net_cost(plan):
        each, unit = (cost.per_tire, "tire") if cost.per_tonne is None else (cost.per_tonne, "tonne")
        verb = "costs" if each > 0 else "earns"
        yield f"Collecting and treating {verb} a net {money(abs(each), currency)} a {unit}."
    if losing := [account.town for account in cost_to_serve(plan).towns if account.loses_on_new_tires]:
        yield f"New tires lose money in {listing(losing, 4)}."


def cautions(plan: Plan) -> list[str]:
    """What to know before anything else. A fallback has a note of its own."""
    is_cut_short = plan.status != SolveStatus.OPTIMAL and not result_of(plan).is_fallback
    return [proof(plan), *solver_notes(plan)] if is_cut_short else list(solver_notes(plan))


def _profit_range(plan: Plan) -> str:
    profits, currency = plan.profit_by_scenario, plan.case.currency
    ranked = sorted(profits, key=lambda scenario: profits[scenario])
    low, high = (f"{money(profits[scenario], currency)} ({scenario})" for scenario in (ranked[0], ranked[-1]))
    return f"Profit runs from {low} to {high}."


def risk_lines(plan: Plan) -> Iterator[str]:
    found = alerts(plan)
    for alert in found[:_MOST_ALERTS]:
        yield alert.text
    if rest := found[_MOST_ALERTS:]:
        yield f"Also: {some([alert.brief for alert in rest], 4)}."
    if not found:
        yield "No site is overloaded, every order is delivered, and all output is sold."
    if len(plan.profit_by_scenario) > 1:
        yield _profit_range(plan)


def other_plans_risks(briefing: Briefing) -> Iterator[str]:
    """What is wrong with each other plan of a comparison, beyond what is wrong with the one that leads."""
    said = {alert.brief for alert in alerts(briefing.plan)}
    for name, plan in briefing.plans.items():
        briefs = [alert.brief for alert in alerts(plan) if alert.brief not in said]
        if result_of(plan).is_fallback:
            briefs.insert(0, NO_GOOD_PLAN.lower())
        if briefs and name != briefing.name:
            yield f"{name}: {some(briefs, 3)}."


def _scope(plan: Plan) -> str:
    inputs = plan_inputs(plan)
    rate = inputs.settings.discount_rate
    discounted = f"discounted at {percent(rate)}" if rate else "not discounted"
    words = f"The plan covers {horizon(plan)}, and money is {discounted}."
    if len(inputs.probability) == 1:
        return words
    scenarios = [f"{name} ({percent(odds)})" for name, odds in inputs.probability.items()]
    return f"{words} Figures are averages over the scenarios {listing(scenarios, 4)}."


def unconfirmed(plan: Plan) -> str:
    """Empty where the planner has given or confirmed every value."""
    guesses = len(assumed(tables_of(plan.case)))
    if not guesses:
        return ""
    verb = "is" if guesses == 1 else "are"
    return f"{count(guesses, 'value')} that TireSC assumed {verb} still to be confirmed."


def assumption_lines(briefing: Briefing, most_warnings: int = 2) -> Iterator[str]:
    plan = briefing.plan
    yield _scope(plan)
    if briefing.today:
        yield today_sentence(briefing.today)
    if guesses := unconfirmed(plan):
        yield guesses
    warnings = case_warnings(plan)
    for warning in warnings[:most_warnings]:
        yield f"Warning on the data: {warning}"
    if len(warnings) > most_warnings:
        yield f"The data has {count(len(warnings), 'warning')} in all, which the report's appendix lists."
    yield f"The plan is audited against every rule. {proof(plan)}"
