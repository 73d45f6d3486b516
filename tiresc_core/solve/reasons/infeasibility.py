"""Why a case has no plan, in the planner's terms.

With nothing forced and no rule to meet, doing nothing is a plan. So the trouble lies among the forced decisions, the
obligations without a fine, the budgets, the site limits and the cap on CO₂.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress

from ...case.inputs import Inputs
from ...terms import Aim
from ...words import count, listing, money, percent, sentence, short
from ..program.compiled import Compiled
from ..program.highs import Halted, Unsettled
from .conflict import Conflicts, Member, Shortfall
from .duties import apart, limited_by, unmet_duties

_MOST_CONFLICTS = 3


def _unreachable(aim: Aim) -> str:
    wishes = {
        "profit": lambda limit: f"a robust profit of {short(limit)}",
        "satisfaction": lambda limit: f"a satisfaction of {percent(limit)}",
        "distance": lambda limit: f"a return distance of no more than {short(limit)} tire-km",
        "co2": lambda limit: f"net CO₂ of no more than {short(limit)} tonnes",
    }
    return f"No plan reaches {' with '.join(wishes[goal](limit) for goal, limit in aim.limits)}. Ask for less."


def _name(conflicts: Conflicts, member: Member) -> str:
    (kind, name), d = member, conflicts.inputs
    if kind == "site":
        when = dict(conflicts.aim.opens).get(name)
        return f"{name} opening in {when}" if when else f"{name} being forced {d.facilities[name].status}"
    if kind == "option":
        return f"option {name} being forced {d.options[name].status}"
    nouns = {"obligation": "the obligation", "budget": "the budget of period", "site_limit": "the site limit on"}
    return f"{nouns[kind]} {name}" if name or kind != "max_co2" else "the cap on net CO₂ (max_co2)"


def _by_how_much(conflicts: Conflicts, member: Member, found: Shortfall) -> str:
    (kind, name), d = member, conflicts.inputs
    row = max(found.amounts, key=lambda row: found.amounts[row])
    amount, key = found.amounts[row], conflicts.describe(row).key
    if kind == "obligation":
        scenario = f" of the scenario {key['scenario']}" * (len(d.probability) > 1)
        side = "short" if key["side"] == "at_least" else "over"
        return f"{name} would be {short(amount)} tonnes {side} in period {key['period']}{scenario}"
    if kind == "budget":
        costs = [site.fixed_cost for site in d.facilities.values() if site.fixed_cost > d.budgets[name]]
        if costs and min(costs) > d.budgets[name] + amount:  # the model cuts down a cost that is beyond all reach
            amount = min(costs) - d.budgets[name]
        return f"period {name} would be {money(amount, d.settings['currency'] or '')} over its budget"
    if kind == "site_limit":
        side = "few" if key["side"] == "at_least" else "many"
        return f"{name} would have {count(max(round(amount), 1), 'site')} too {side} in period {key['year']}"
    least, cap = apart(d.settings["max_co2"] + amount, d.settings["max_co2"])
    return f"net CO₂ would be at least {least} tonnes, against a cap of {cap}"


def _rules_in_conflict(conflicts: Conflicts) -> Iterator[str]:
    """A few separate conflicts. For each rule in one: how far it must give way if the others hold."""
    members = [*conflicts.rules, *conflicts.pins]
    for _ in range(_MOST_CONFLICTS):
        guilty = conflicts.least(members)
        names, rules = listing((_name(conflicts, m) for m in guilty), 12), [m for m in guilty if m in conflicts.rules]
        yield sentence(f"{names} {'cannot be met' if len(guilty) == 1 else 'cannot hold together'}")
        found = {rule: conflicts.shortfall(conflicts.holding(guilty), conflicts.rules[rule]) for rule in rules}
        if amounts := [_by_how_much(conflicts, rule, missed) for rule, missed in found.items() if missed]:
            yield f"At best, {'; or '.join(amounts)}."
        if len(guilty) == 1 and (missed := found.get(guilty[0])):
            yield from limited_by(conflicts, missed)
        members = [member for member in members if member not in rules]
        if not rules or conflicts.can_hold(members):
            return


def explain(compiled: Compiled, inputs: Inputs, aim: Aim, should_halt: Callable[[], bool]) -> str:
    """For a solve that is proven to have no plan. With too little time, it says what it has found so far."""
    conflicts, found = Conflicts(compiled, inputs, aim, should_halt), list[str]()
    members = [*conflicts.rules, *conflicts.pins]
    advice = "Relax one of these, or give an obligation a fine."
    with suppress(Halted, Unsettled):
        if aim.limits and (not members or conflicts.can_hold(members)):
            return _unreachable(aim)
        if not (conflicts.rules and conflicts.can_hold(conflicts.pins)):
            found, advice = unmet_duties(conflicts), "Leave a forced decision to the solver, or change these amounts."
        for text in () if found else _rules_in_conflict(conflicts):
            found.append(text)
    if not found:
        suspects = [_name(conflicts, member) for member in members]
        if not suspects:
            raise Unsettled
        found = [
            sentence(f"the conflict is among {listing(suspects + ['the limit on a goal'] * bool(aim.limits), 12)}")
        ]
    return " ".join(["No plan is possible.", *found, advice])
