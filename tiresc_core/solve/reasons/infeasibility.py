"""Why a case has no plan, in the planner's terms.

In: a solve that is proven infeasible. Out: a few sentences on what conflicts, by how much, and what to relax.

With nothing forced and no rule to meet, doing nothing is a plan. So the trouble lies among the forced decisions and
the rules that a planner set. Three questions are asked in turn, each by solves in `conflict.py`:

1. Is there a plan without the aim's limits on the goals? Then those ask too much.
2. Do the forced decisions conflict by themselves? Then some site cannot reach its minimum (`site_minimums.py`).
3. Otherwise, which rules and decisions cannot hold together? Each rule among them is then relaxed in turn, to say
   how far it would have to give way.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress

from ...case.inputs import Inputs
from ...terms import Aim
from ...words import count, listing, money, percent, sentence, short
from ..program.compiled import Compiled
from ..program.halting import Halted, Unsettled
from .binding_limits import limited_by
from .conflict import ConflictFinder, Kind, Member, Shortfall
from .site_minimums import told_apart, unmet_minimums

_MOST_CONFLICTS = 3
_MOST_NAMED = 12
_MEASURABLE = (Kind.OBLIGATION, Kind.BUDGET, Kind.SITE_LIMIT, Kind.MAX_CO2)  # the others hold or they don't

Conflict = list[Member]


def _limit_in_words(goal: str, limit: float) -> str:
    if goal == "profit":
        return f"a robust profit of {short(limit)}"
    if goal == "satisfaction":
        return f"a satisfaction of {percent(limit)}"
    if goal == "distance":
        return f"a return distance of no more than {short(limit)} tire-km"
    return f"net CO₂ of no more than {short(limit)} tonnes"


def _forced_site_in_words(finder: ConflictFinder, site: str) -> str:
    if period := dict(finder.aim.opens).get(site):
        return f"{site} opening in {period}"
    if period := dict(finder.aim.closes).get(site):
        return f"{site} closing in {period}"
    return f"{site} being forced {finder.inputs.facilities[site].status}"


def _member_in_words(finder: ConflictFinder, member: Member) -> str:
    inputs, name = finder.inputs, member.name
    match member.kind:
        case Kind.OBLIGATION:
            return f"the obligation {name}"
        case Kind.BUDGET:
            return f"the budget of period {name}"
        case Kind.SITE_LIMIT:
            return f"the site limit on {name}"
        case Kind.NEEDS:
            return f"{name} needing {inputs.facilities[name].needs}"
        case Kind.MAX_CO2:
            return "the cap on net CO₂ (max_co2)"
        case Kind.SINGLE_SOURCING:
            return "one centre for each town (sourcing single)"
        case Kind.SITE:
            return _forced_site_in_words(finder, name)
        case Kind.OPTION:
            return f"option {name} being forced {inputs.options[name].status}"
        case Kind.ZONES:
            return "each town keeping its centre"


def _obligation_missed(inputs: Inputs, key: dict[str, str], tonnes: float) -> str:
    side = "short" if key["side"] == "at_least" else "over"
    text = f"{key['obligation']} would be {short(tonnes)} tonnes {side}"
    if key["region"]:
        text += f" in {key['region']}"
    text += f" in period {key['period']}"
    if len(inputs.probability) > 1:
        text += f" of the scenario {key['scenario']}"
    return text


def _budget_exceeded(inputs: Inputs, period: str, excess: float) -> str:
    # The rule `budget` cuts down a cost that is beyond all reach, so the excess in its row may be too small.
    budget = inputs.budgets[period]
    unaffordable = [site.fixed_cost for site in inputs.facilities.values() if site.fixed_cost > budget]
    if unaffordable:
        excess = max(excess, min(unaffordable) - budget)
    return f"period {period} would be {money(excess, inputs.settings.currency or '')} over its budget"


def _by_how_much(finder: ConflictFinder, member: Member, shortfall: Shortfall) -> str:
    """For the row of a rule that gives way the most."""
    inputs = finder.inputs
    worst = max(shortfall.amounts, key=shortfall.amounts.__getitem__)
    amount, key = shortfall.amounts[worst], finder.describe(worst).key
    if member.kind is Kind.OBLIGATION:
        return _obligation_missed(inputs, key, amount)
    if member.kind is Kind.BUDGET:
        return _budget_exceeded(inputs, member.name, amount)
    if member.kind is Kind.SITE_LIMIT:
        side = "few" if key["side"] == "at_least" else "many"
        return f"{member.name} would have {count(max(round(amount), 1), 'site')} too {side} in period {key['period']}"
    max_co2 = inputs.settings.max_co2 or 0.0
    least, cap = told_apart(max_co2 + amount, max_co2)
    return f"net CO₂ would be at least {least} tonnes, against a cap of {cap}"


def _separate_conflicts(finder: ConflictFinder) -> Iterator[Conflict]:
    """A few that share no rule, so that a planner need not mend one to learn of the next."""
    members = finder.members
    for _ in range(_MOST_CONFLICTS):
        conflict = finder.irreducible(members)
        yield conflict
        rules = finder.rules.keys() & conflict
        members = [member for member in members if member not in rules]
        if not rules or finder.can_hold(members):
            return


def _conflict_in_words(finder: ConflictFinder, conflict: Conflict) -> Iterator[str]:
    """What conflicts, and then for each rule in it how far that must give way if the others hold."""
    names = listing((_member_in_words(finder, member) for member in conflict), _MOST_NAMED)
    verdict = "cannot be met" if len(conflict) == 1 else "cannot hold together"
    yield sentence(f"{names} {verdict}")

    shortfalls = {}
    for member in conflict:
        if member.kind in _MEASURABLE:
            shortfall = finder.shortfall(finder.holding(conflict), finder.rules[member])
            if shortfall:
                shortfalls[member] = shortfall
    if not shortfalls:
        return
    amounts = [_by_how_much(finder, member, shortfall) for member, shortfall in shortfalls.items()]
    yield f"At best, {'; or '.join(amounts)}."
    if len(conflict) == 1:  # with several members, they are each other's limit
        yield from limited_by(finder, shortfalls[conflict[0]])


def _advice(conflicts: list[Conflict]) -> str:
    if not conflicts:
        return "Leave a forced decision to the solver, or change these amounts."
    if len(conflicts) > 1:
        advice = "Relax something in each of these conflicts"
    elif len(conflicts[0]) > 1:
        advice = "Relax one of these"
    else:
        advice = "Relax that rule"
    obligations = [member for conflict in conflicts for member in conflict if member.kind is Kind.OBLIGATION]
    if len(obligations) > 1:
        return f"{advice}, or give an obligation a fine."
    if obligations:
        return f"{advice}, or give the obligation a fine."
    return f"{advice}."


def explain(compiled: Compiled, inputs: Inputs, aim: Aim, should_halt: Callable[[], bool]) -> str:
    """For a solve that is proven to have no plan. With too little time, it says what it has found so far."""
    finder = ConflictFinder(compiled, inputs, aim, should_halt)
    sentences: list[str] = []
    conflicts: list[Conflict] = []
    with suppress(Halted, Unsettled):
        if aim.limits and (not finder.members or finder.can_hold(finder.members)):
            wishes = [_limit_in_words(goal, limit) for goal, limit in aim.limits]
            return f"No plan reaches {' with '.join(wishes)}. Ask for less."
        if not finder.rules or not finder.can_hold(finder.forced):
            sentences = unmet_minimums(finder)
        if not sentences:
            for conflict in _separate_conflicts(finder):
                conflicts.append(conflict)
                for text in _conflict_in_words(finder, conflict):  # one at a time, since time may run out
                    sentences.append(text)

    if not sentences:
        if not finder.members:  # then there is a plan, and the solver's verdict was a matter of digits
            raise Unsettled
        suspects = [_member_in_words(finder, member) for member in finder.members]
        if aim.limits:
            suspects.append("the limit on a goal")
        sentences = [sentence(f"the conflict is among {listing(suspects, _MOST_NAMED)}")]
        conflicts = [finder.members]
    return " ".join(["No plan is possible.", *sentences, _advice(conflicts)])
