"""What is wrong with a plan, as a manager should hear it: the gravest first."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import StrEnum
from typing import NamedTuple

from ...words import count, listing, money, percent, period_name, period_names, plural, short
from ..solved import Solved, per_plan, plan_inputs
from .capacity import Use, capacity_use
from .carbon import has_co2
from .flows import total, totals
from .obligations import Standing, standings
from .routes import unsold_output
from .rules import Breach, Rule, broken_rules

_WORTH_SAYING = 5e-4  # of the amount that it is part of
_MOST_OVERLOADS = 3  # more are summed up


class Trouble(StrEnum):
    BROKEN_RULE = "broken rule"
    MISSED_TARGET = "missed target"
    UNDELIVERED = "undelivered"
    LATE = "late"
    OVERLOAD = "overload"
    UNSOLD_OUTPUT = "unsold output"
    UNSOLD_TIRES = "unsold tires"


class Alert(NamedTuple):
    kind: Trouble
    subject: str  # the obligation, rule or site; empty where it concerns the whole plan
    amount: float  # in `unit`: the worst excess over a limit, or else the expected amount
    unit: str
    brief: str  # a few words, for a table or a chip
    text: str  # a sentence
    fine: float = 0.0  # expected, and not discounted


def _when(plan: Solved, period: str | None, scenario: str | None = None) -> str:
    """Such as " in 2030 (scenario low)". What the case has only one of goes without saying."""
    inputs = plan_inputs(plan)
    when = ""
    if period and len(inputs.periods) > 1:
        when += f" in {period_name(period)}"
    if scenario and len(inputs.probability) > 1:
        when += f" (scenario {scenario})"
    return when


def _distinct(names: Iterable[str | None]) -> list[str]:
    return [name for name in dict.fromkeys(names) if name is not None]


def _where_missed(plan: Solved, misses: list[Standing]) -> str:
    """Such as " in East and West, in every period (scenario high)"."""
    inputs = plan_inputs(plan)
    parts = []
    if regions := _distinct(miss.region for miss in misses):
        parts.append(f" in {listing(regions, 5)}")
    periods = _distinct(miss.period for miss in misses)
    if len(periods) < len(inputs.periods):
        parts.append(f" in {period_names(sorted(periods, key=inputs.periods.index))}")
    elif len(periods) > 1:
        parts.append(" in every period")
    where = ",".join(parts)
    scenarios = _distinct(miss.scenario for miss in misses)
    if len(scenarios) < len(inputs.probability):
        where += f" ({plural(len(scenarios), 'scenario')} {listing(scenarios, 3)})"
    return where


def _missed_target(plan: Solved, name: str, misses: list[Standing]) -> Alert:
    probability = plan_inputs(plan).probability
    worst = max(miss.missed for miss in misses)
    fine = sum(probability[miss.scenario] * miss.fine for miss in misses)
    is_broken = any(miss.is_broken for miss in misses)
    outcome = "broken" if is_broken else "missed"

    brief = f"{name} {outcome}"
    regions = _distinct(miss.region for miss in misses)
    if len(regions) > 2:
        brief += f" in {len(regions)} regions"
    elif regions:
        brief += f" in {listing(regions)}"
    by = "by up to" if len(misses) > 1 else "by"
    text = f"{name} is {outcome}{_where_missed(plan, misses)}, {by} {short(worst)} tonnes"
    if fine:
        paid = money(fine, plan.case.currency)
        fines = "expected fines" if len(probability) > 1 else "fines"
        text += f": {fines} of {paid}"
        if not is_broken:
            brief += f", fines {paid}"
    kind = Trouble.BROKEN_RULE if is_broken else Trouble.MISSED_TARGET
    return Alert(kind, name, worst, "tonnes", brief, f"{text}.", fine)


def _breach_in_words(plan: Solved, breach: Breach) -> tuple[str, str]:
    """In a few words, and in a sentence."""
    name, amount, limit = breach.name, breach.amount, breach.limit
    when = _when(plan, breach.period, breach.scenario)
    if breach.rule is Rule.BUDGET:
        spent, budget = money(amount, plan.case.currency), money(limit, plan.case.currency)
        return "Over budget", f"Opening sites takes {spent} of a budget of {budget}{when}."
    if breach.rule is Rule.SITE_LIMIT:
        side = "most" if amount > limit else "least"
        text = f"The site limit of {name} is broken{when}: {amount:g} open, where at {side} {limit:g} must be."
        return f"Site limit of {name} broken", text
    if breach.rule is Rule.MINIMUM:
        text = f"{name} handles {short(amount)} {breach.unit}{when}, below its minimum of {short(limit)}."
        return f"{name} below its minimum", text
    if breach.rule is Rule.NEEDS:
        needed = plan_inputs(plan).facilities[name].needs
        return f"{name} lacks {needed}", f"{name} is open{when} without {needed}, which it needs."
    return "CO₂ above its cap", f"Net CO₂ is {short(amount)} tonnes, above the cap of {short(limit)}."


def _law(plan: Solved) -> list[Alert]:
    """One alert for each obligation and each other rule, however often it is missed."""
    misses: dict[str, list[Standing]] = defaultdict(list)
    for standing in standings(plan):
        if standing.missed:
            misses[standing.obligation].append(standing)
    found = [_missed_target(plan, name, group) for name, group in misses.items()]

    breaches: dict[tuple[Rule, str], list[Breach]] = defaultdict(list)
    for breach in broken_rules(plan):
        if breach.rule is not Rule.OBLIGATION:
            breaches[breach.rule, breach.name].append(breach)
    for group in breaches.values():
        worst = max(group, key=lambda breach: breach.excess)
        brief, text = _breach_in_words(plan, worst)
        found.append(Alert(Trouble.BROKEN_RULE, worst.name or worst.rule, worst.excess, worst.unit, brief, text))
    return sorted(found, key=lambda alert: (alert.kind is not Trouble.BROKEN_RULE, -alert.fine))


def _undelivered(plan: Solved, tires: float) -> Alert:
    inputs = plan_inputs(plan)
    demand = tires + total(plan, "delivery") - total(plan, "surplus")
    text = f"{short(tires)} ordered tires are never delivered, {percent(tires / demand)} of demand"
    backlog = totals(plan, "backlog", "scenario", "period")
    at_end = {scenario: backlog[scenario, inputs.periods[-1]] for scenario in inputs.probability}
    worst = max(at_end, key=at_end.__getitem__)
    if at_end[worst] > 1.01 * tires:
        text += f", and {short(at_end[worst])} in the scenario {worst}"
    return Alert(Trouble.UNDELIVERED, "", tires, "tires", f"{short(tires)} tires undelivered", f"{text}.")


def _deliveries(plan: Solved) -> Iterator[Alert]:
    """What is still owed at the end is never delivered. What was owed beyond that at some time came late."""
    threshold = _WORTH_SAYING * total(plan, "delivery")
    owed = totals(plan, "backlog", "period")
    never = owed[plan_inputs(plan).periods[-1],]
    late = max(owed.values()) - never
    if never > threshold:
        yield _undelivered(plan, never)
    if late > threshold:
        text = f"At least {short(late)} tires are delivered late."
        yield Alert(Trouble.LATE, "", late, "tires", f"{short(late)} tires late", text)


def overloads(plan: Solved) -> list[Use]:
    """Every use above a capacity that is worth a word, the worst first."""
    found = []
    for use in capacity_use(plan):
        size = use.capacity or use.ceiling  # a plant can have no capacity in one scenario, and still stretch
        if size and use.amount - use.capacity > _WORTH_SAYING * size:
            found.append(use)
    return sorted(found, key=lambda use: use.capacity / use.amount)


def _overloaded_sites(plan: Solved) -> Iterator[Alert]:
    worst_of_site: dict[str, Use] = {}
    for use in overloads(plan):
        worst_of_site.setdefault(use.site, use)
    uses = list(worst_of_site.values())
    named = _MOST_OVERLOADS - 1 if len(uses) > _MOST_OVERLOADS else len(uses)
    for use in uses[:named]:
        what = use.unit
        if what == "tires":  # of the sites that count tires, only factories stretch
            what = f"{use.duty.removeprefix('makes ')} tires"
        load = f"{short(use.amount)} of {short(use.capacity)} {what}"
        text = f"{use.site} runs above its capacity, at {load}{_when(plan, use.period, use.scenario)}."
        yield Alert(Trouble.OVERLOAD, use.site, use.amount - use.capacity, use.unit, f"{use.site} at {load}", text)
    if others := [use.site for use in uses[named:]]:
        brief = f"{count(len(others), 'more site')} overloaded"
        yield Alert(Trouble.OVERLOAD, "", len(others), "sites", brief, f"{listing(others, 4)} also run above capacity.")


def _unsold_output(plan: Solved) -> Iterator[Alert]:
    unsold, made = unsold_output(plan), total(plan, "sales")
    tonnes = sum(unsold.values())
    if tonnes <= _WORTH_SAYING * made:
        return
    text = f"{short(tonnes)} tonnes of {listing(unsold, 3)} find no buyer, {percent(tonnes / made)} of output."
    counted_in = []
    if standings(plan):
        counted_in.append("obligations")
    if has_co2(plan) and plan.co2_avoided > 0:
        counted_in.append("avoided CO₂")
    if counted_in:
        text += f" They still count towards {listing(counted_in)}."
    yield Alert(Trouble.UNSOLD_OUTPUT, "", tonnes, "tonnes", f"{short(tonnes)} tonnes unsold", text)


def _unsold_tires(plan: Solved) -> Iterator[Alert]:
    tires = total(plan, "surplus")
    if tires > _WORTH_SAYING * total(plan, "delivery"):
        text = f"{short(tires)} new tires are shipped that nobody ordered."
        yield Alert(Trouble.UNSOLD_TIRES, "", tires, "tires", f"{short(tires)} tires unsold", text)


@per_plan
def alerts(plan: Solved) -> tuple[Alert, ...]:
    return (*_law(plan), *_deliveries(plan), *_overloaded_sites(plan), *_unsold_output(plan), *_unsold_tires(plan))
