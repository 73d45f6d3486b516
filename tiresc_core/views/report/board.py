"""The report's first page, for a board: decision, money, targets, risks and assumptions. Every part is kept short."""

from collections.abc import Iterator
from itertools import groupby

from ...analysis.comparison import Plans
from ...case.case import tables_of
from ...case.marks import assumed
from ...plan.measures import Standing, alerts, appraisal, has_co2, is_yardstick, net_cost, standings, unsold_output
from ...plan.plan import Plan
from ...plan.solved import case_warnings, plan_inputs, result_of, solver_notes
from ...words import count, listing, money, percent, period_name, short
from ..networks import decisions
from ..summary import NO_GOOD_PLAN, horizon, solver_status

MOST_TARGETS = 5
_MOST_DECISIONS = 6  # lines
_MOST_ALERTS = 5
_MOST_WARNINGS = 2
_BASES = {"arising": "all used tires", "collected": "tires collected", "sold": "tires sold"}


def taken_decisions(plan: Plan) -> dict[str, list[str]]:
    """Such as "Open in 2030" with its sites."""
    taken: dict[str, list[str]] = {}
    for decision in decisions(plan):
        if decision.is_taken:
            taken.setdefault(decision.heading, []).append(decision.label)
    return taken


def decision_lines(plan: Plan) -> list[tuple[str, str]]:
    taken = taken_decisions(plan)
    lines = [(heading, _some(labels, 14)) for heading, labels in taken.items() if heading != "Run"]
    if len(lines) > _MOST_DECISIONS:
        later = sum(len(taken[heading]) for heading, _ in lines[_MOST_DECISIONS - 1 :])
        lines[_MOST_DECISIONS - 1 :] = [("After that", f"{count(later, 'more site')}, listed inside")]
    return [*lines, ("Run", _some(taken["Run"], 5))] if "Run" in taken else lines


def _some(labels: list[str], most: int) -> str:
    """Names can hold commas, so semicolons part them."""
    return "; ".join(labels if len(labels) <= most else [*labels[: most - 1], f"and {len(labels) - most + 1} more"])


def money_lines(plan: Plan, today: Plan | None) -> Iterator[str]:
    d, currency = plan_inputs(plan), plan.case.currency
    if today and is_yardstick(today, plan):
        found = appraisal(plan, today)
        if found.investment > 0:
            when = (
                f"pays back in {period_name(found.payback)}"
                if found.payback
                else f"does not pay back within {horizon(plan)}"
            )
            yield f"It invests {money(found.investment, currency)} and {when}."
        if d.settings.discount_rate:
            yield f"Its net present value against today is {money(found.net_present_value, currency, signed=True)}."
    elif invested := sum(d.facilities[name].fixed_cost for name in plan.open_facilities):
        yield f"It invests {money(invested, currency)}. There is no working network today to compare it with."
    if cost := net_cost(plan):
        each, unit = (cost.per_tire, "tire") if cost.per_tonne is None else (cost.per_tonne, "tonne")
        yield f"Collecting and treating {'costs' if each > 0 else 'earns'} a net {money(abs(each), currency)} a {unit}."


def _span(shares: list[float | None]) -> str:
    known = [round(share, 6) for share in shares if share is not None]
    return " to ".join(dict.fromkeys(percent(end(known)) for end in (min, max))) if known else "–"


def _target(plan: Plan, name: str, found: list[Standing]) -> list[str]:
    limits = {"at least": [s.at_least for s in found], "at most": [s.at_most for s in found]}
    required = ", ".join(f"{side} {_span(shares)}" for side, shares in limits.items() if set(shares) != {None})
    rules = (plan_inputs(plan).obligations[name, s.period] for s in found)
    bases = {_BASES[rule.of] if rule.tonnes is None else "a stated base" for rule in rules}
    required += f" of {bases.pop()}" if len(bases) == 1 else ""
    missed = list(dict.fromkeys(period_name(s.period) for s in found if s.missed))
    when = "every period" if len(missed) == len(plan_inputs(plan).periods) > 1 else listing(missed, 3)
    outcome = f"{'Broken' if any(s.is_broken for s in found) else 'Missed'} in {when}" if missed else "Met"
    fine = sum(plan_inputs(plan).probability[s.scenario] * s.fine for s in found)
    return [name, required, _span([s.share for s in found]), outcome, money(fine, plan.case.currency) if fine else "–"]


def target_rows(plan: Plan) -> list[list[str]]:
    """For each obligation, those that are missed first: required, reached, outcome and expected fines."""
    rows = [_target(plan, name, list(found)) for name, found in groupby(standings(plan), lambda s: s.obligation)]
    return sorted(rows, key=lambda row: row[3] == "Met")


def target_lines(plan: Plan, today: Plan | None) -> Iterator[str]:
    more, cap = len(target_rows(plan)) - MOST_TARGETS, plan_inputs(plan).settings.max_co2
    if more > 0:
        yield "The other obligations are listed inside."
    if not standings(plan):
        yield "The case sets no legal target for collection or recovery."
    if missed := [a.brief for a in (alerts(today) if today else ()) if a.kind in ("broken rule", "missed target")]:
        yield f"Today: {_some(missed, 3)}."
    if has_co2(plan):
        capped = "" if cap is None else f", under a net cap of {short(cap)}"
        yield f"CO₂: {short(plan.co2_emitted)} tonnes emitted and {short(plan.co2_avoided)} avoided{capped}."
    if (standings(plan) or plan.co2_avoided) and (unsold := sum(unsold_output(plan).values())):
        yield f"These figures count {short(unsold)} tonnes of output that no buyer wants."


def cautions(plan: Plan) -> list[str]:
    """What to know before anything else."""
    return [solver_status(plan)] * (plan.status != "optimal" and not result_of(plan).is_fallback) + [
        *solver_notes(plan)
    ]


def risk_lines(plan: Plan) -> Iterator[str]:
    found, profits, currency = alerts(plan), plan.profit_by_scenario, plan.case.currency
    yield from (alert.text for alert in found[:_MOST_ALERTS])
    if rest := found[_MOST_ALERTS:]:
        yield f"Also: {_some([alert.brief for alert in rest], 4)}."
    if not found:
        yield "No site is overloaded, every order is delivered, and all output is sold."
    if len(profits) > 1:
        worst, best = (end(profits, key=profits.__getitem__) for end in (min, max))
        ends = (f"{money(profits[scenario], currency)} ({scenario})" for scenario in (worst, best))
        yield f"Profit runs from {' to '.join(ends)}."


def other_risks(plans: Plans, lead: str) -> Iterator[str]:
    """What is wrong with each other plan of a comparison, beyond what is wrong with the one that leads."""
    said = {alert.brief for alert in alerts(plans[lead])}
    for name, plan in plans.items():
        briefs = [NO_GOOD_PLAN.lower()] if result_of(plan).is_fallback else []
        if name != lead and (briefs := briefs + [alert.brief for alert in alerts(plan) if alert.brief not in said]):
            yield f"{name}: {_some(briefs, 3)}."


def assumption_lines(plan: Plan) -> Iterator[str]:
    d, warnings = plan_inputs(plan), case_warnings(plan)
    rate, scenarios = d.settings.discount_rate, [f"{name} ({percent(p)})" for name, p in d.probability.items()]
    money_is = f"discounted at {percent(rate)}" if rate else "not discounted"
    futures = f" Figures are averages over the scenarios {listing(scenarios, 4)}." if len(scenarios) > 1 else ""
    yield f"The plan covers {horizon(plan)}, and money is {money_is}.{futures}"
    if guesses := len(assumed(tables_of(plan.case))):
        yield f"{count(guesses, 'value')} that TireSC assumed {'is' if guesses == 1 else 'are'} still to be confirmed."
    yield from (f"Warning on the data: {warning}" for warning in warnings[:_MOST_WARNINGS])
    if len(warnings) > _MOST_WARNINGS:
        yield f"All {len(warnings)} warnings on the data are listed inside."
