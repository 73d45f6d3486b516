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
from .duties import apart, unmet_duties
from .limits import limited_by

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
        return f"period {name} would be {money(amount, d.settings.currency or '')} over its budget"
    if kind == "site_limit":
        side = "few" if key["side"] == "at_least" else "many"
        return f"{name} would have {count(max(round(amount), 1), 'site')} too {side} in period {key['period']}"
    least, cap = apart(d.settings.max_co2 + amount, d.settings.max_co2)
    return f"net CO₂ would be at least {least} tonnes, against a cap of {cap}"


def _separate(conflicts: Conflicts) -> Iterator[list[Member]]:
    """A few conflicts that share no rule."""
    members = [*conflicts.rules, *conflicts.pins]
    for _ in range(_MOST_CONFLICTS):
        yield (guilty := conflicts.least(members))
        rules = conflicts.rules.keys() & guilty
        members = [member for member in members if member not in rules]
        if not rules or conflicts.can_hold(members):
            return


def _in_words(conflicts: Conflicts, guilty: list[Member]) -> Iterator[str]:
    """For each rule in a conflict: how far it must give way if the others hold."""
    names, rules = listing((_name(conflicts, m) for m in guilty), 12), [m for m in guilty if m in conflicts.rules]
    yield sentence(f"{names} {'cannot be met' if len(guilty) == 1 else 'cannot hold together'}")
    found = {rule: conflicts.shortfall(conflicts.holding(guilty), conflicts.rules[rule]) for rule in rules}
    if amounts := [_by_how_much(conflicts, rule, missed) for rule, missed in found.items() if missed]:
        yield f"At best, {'; or '.join(amounts)}."
    if len(guilty) == 1 and (missed := found.get(guilty[0])):
        yield from limited_by(conflicts, missed)


def _advice(groups: list[list[Member]]) -> str:
    which = "something in each of these conflicts" if groups[1:] else "one of these" if groups[0][1:] else "that rule"
    fines = sum(kind == "obligation" for group in groups for kind, _ in group)
    return f"Relax {which}" + f", or give {'an' if fines > 1 else 'the'} obligation a fine" * bool(fines) + "."


def explain(compiled: Compiled, inputs: Inputs, aim: Aim, should_halt: Callable[[], bool]) -> str:
    """For a solve that is proven to have no plan. With too little time, it says what it has found so far."""
    conflicts, found, groups = Conflicts(compiled, inputs, aim, should_halt), list[str](), list[list[Member]]()
    members = [*conflicts.rules, *conflicts.pins]
    with suppress(Halted, Unsettled):
        if aim.limits and (not members or conflicts.can_hold(members)):
            return _unreachable(aim)
        if not (conflicts.rules and conflicts.can_hold(conflicts.pins)):
            found = unmet_duties(conflicts)
        for guilty in () if found else _separate(conflicts):
            groups.append(guilty)
            for text in _in_words(conflicts, guilty):
                found.append(text)
    if not found:
        if not members:
            raise Unsettled
        suspects = [_name(conflicts, member) for member in members] + ["the limit on a goal"] * bool(aim.limits)
        found, groups = [sentence(f"the conflict is among {listing(suspects, 12)}")], [members]
    advice = _advice(groups) if groups else "Leave a forced decision to the solver, or change these amounts."
    return " ".join(["No plan is possible.", *found, advice])
