"""What is wrong with a plan, as a manager should hear it: the gravest first."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from ...words import count, listing, money, percent, short
from ..solved import Solved, per_plan, plan_inputs
from .carbon import has_co2
from .flows import total, totals
from .obligations import Standing, standings
from .routes import unsold_output
from .rules import Breach, broken_rules
from .sites import Use, capacity_use

_WORTH_SAYING = 5e-4  # of the amount that it is part of
_MOST_OVERLOADS = 3  # more are summed up


class Alert(NamedTuple):
    kind: str  # broken rule, missed target, undelivered, late, overload, unsold output or unsold tires
    subject: str  # the obligation, rule or site; empty where it concerns the whole plan
    amount: float  # in `unit`: the worst excess over a limit, or else the expected amount
    unit: str
    brief: str  # a few words, for a table or a chip
    text: str  # a sentence
    fine: float = 0.0  # expected, and not discounted


def _when(plan: Solved, period: str | None, scenario: str | None = None) -> str:
    d = plan_inputs(plan)
    when = f" in {_periods([period])}" if period and len(d.periods) > 1 else ""
    return when + (f" (scenario {scenario})" if scenario and len(d.probability) > 1 else "")


def _periods(periods: list[str]) -> str:
    """2028 and 2029, or periods 1 and 2."""
    is_bare = all(period.isdigit() and len(period) < 4 for period in periods)
    return f"period{'s' * (len(periods) > 1)} " * is_bare + listing(periods, 4)


def _throughout(plan: Solved, periods: list[str]) -> str:
    every, periods = plan_inputs(plan).periods, list(dict.fromkeys(periods))
    return "" if len(every) == 1 else " in every period" if len(periods) == len(every) else f" in {_periods(periods)}"


def _missed(plan: Solved, name: str, misses: list[Standing]) -> Alert:
    odds, worst = plan_inputs(plan).probability, max(misses, key=lambda standing: standing.missed)
    fine = sum(odds[standing.scenario] * standing.fine for standing in misses)
    is_broken = any(standing.is_broken for standing in misses)
    scenarios = list(dict.fromkeys(standing.scenario for standing in misses))
    where = f" (scenario{'s' * (len(scenarios) > 1)} {listing(scenarios, 3)})" * (len(scenarios) < len(odds))
    text = f"{name} is {'broken' if is_broken else 'missed'}{_throughout(plan, [s.period for s in misses])}{where}"
    text += f", by {'up to ' * (len(misses) > 1)}{short(worst.missed)} tonnes"
    paid = money(fine, plan.case.currency)
    text += f": {'expected ' * (len(odds) > 1)}fines of {paid}." if fine else "."
    brief = f"{name} broken" if is_broken else f"{name} missed" + f", fines {paid}" * bool(fine)
    return Alert("broken rule" if is_broken else "missed target", name, worst.missed, "tonnes", brief, text, fine)


def _broken(plan: Solved, breaches: list[Breach]) -> Alert:
    rule, name, period, _, amount, limit, unit = max(breaches, key=lambda breach: abs(breach.amount - breach.limit))
    when, currency = _when(plan, period), plan.case.currency
    if rule == "budget":
        brief, text = (
            "Over budget",
            f"Opening sites takes {money(amount, currency)} of a budget of {money(limit, currency)}{when}.",
        )
    elif rule == "site limit":
        brief = f"Site limit of {name} broken"
        side = "most" if amount > limit else "least"
        text = f"The site limit of {name} is broken{when}: {amount:g} open, where at {side} {limit:g} must be."
    else:
        brief, text = "CO₂ above its cap", f"Net CO₂ is {short(amount)} tonnes, above the cap of {short(limit)}."
    return Alert("broken rule", name or rule, abs(amount - limit), unit, brief, text)


def _law(plan: Solved) -> list[Alert]:
    misses = groupby((standing for standing in standings(plan) if standing.missed), lambda s: s.obligation)
    breaches = groupby((b for b in broken_rules(plan) if b.rule != "obligation"), lambda breach: breach[:2])
    found = [_missed(plan, name, list(group)) for name, group in misses]
    found += [_broken(plan, list(group)) for _, group in breaches]
    return sorted(found, key=lambda alert: (alert.kind != "broken rule", -alert.fine))


def _deliveries(plan: Solved) -> Iterator[Alert]:
    d, delivered = plan_inputs(plan), total(plan, "delivery")
    owed = totals(plan, "backlog", "period")
    never, peak = owed[d.periods[-1],], max(owed.values())
    if never > _WORTH_SAYING * delivered:
        by_scenario = totals(plan, "backlog", "scenario", "period")
        worst = max(d.probability, key=lambda scenario: by_scenario[scenario, d.periods[-1]])
        most, share = by_scenario[worst, d.periods[-1]], never / (never + delivered - total(plan, "surplus"))
        text = f"{short(never)} ordered tires are never delivered, {percent(share)} of demand"
        text += f", and {short(most)} in the scenario {worst}." if most > 1.01 * never else "."
        yield Alert("undelivered", "", never, "tires", f"{short(never)} tires undelivered", text)
    if peak - never > _WORTH_SAYING * delivered:
        text = f"At least {short(peak - never)} tires are delivered late."
        yield Alert("late", "", peak - never, "tires", f"{short(peak - never)} tires late", text)


def _overloads(plan: Solved) -> Iterator[Alert]:
    worst: dict[str, Use] = {}
    for use in capacity_use(plan):
        if use.amount - use.capacity > _WORTH_SAYING * (use.capacity or use.ceiling or float("inf")):
            worst[use.site] = max(use, worst.get(use.site, use), key=lambda one: -one.capacity / one.amount)
    uses = sorted(worst.values(), key=lambda use: use.capacity / use.amount)
    named = len(uses) if len(uses) <= _MOST_OVERLOADS else _MOST_OVERLOADS - 1
    for use in uses[:named]:
        what = use.duty.removeprefix("makes ") + " tires" if use.unit == "tires" else use.unit
        load = f"{short(use.amount)} of {short(use.capacity)} {what}"
        text = f"{use.site} runs above its capacity, at {load}{_when(plan, use.period, use.scenario)}."
        yield Alert("overload", use.site, use.amount - use.capacity, use.unit, f"{use.site} at {load}", text)
    if others := [use.site for use in uses[named:]]:
        brief = f"{count(len(others), 'more site')} overloaded"
        yield Alert("overload", "", len(others), "sites", brief, f"{listing(others, 4)} also run above capacity.")


def _unsold(plan: Solved) -> Iterator[Alert]:
    unsold, made = unsold_output(plan), total(plan, "sales")
    if (tonnes := sum(unsold.values())) > _WORTH_SAYING * made:
        text = f"{short(tonnes)} tonnes of {listing(unsold, 3)} find no buyer, {percent(tonnes / made)} of output."
        counted = ["obligations"] * bool(standings(plan)) + ["avoided CO₂"] * (has_co2(plan) and plan.co2_avoided > 0)
        text += f" They still count towards {listing(counted)}." if counted else ""
        yield Alert("unsold output", "", tonnes, "tonnes", f"{short(tonnes)} tonnes unsold", text)
    if (tires := total(plan, "surplus")) > _WORTH_SAYING * total(plan, "delivery"):
        text = f"{short(tires)} new tires are shipped that nobody ordered."
        yield Alert("unsold tires", "", tires, "tires", f"{short(tires)} tires unsold", text)


@per_plan
def alerts(plan: Solved) -> tuple[Alert, ...]:
    return (*_law(plan), *_deliveries(plan), *_overloads(plan), *_unsold(plan))
