"""The whole network, subject by subject. To add a subject, write its module and list it here."""

from collections.abc import Iterator
from dataclasses import replace

from ..case.inputs import Inputs
from ..terms import ALL
from .algebra import Part, Subject
from .declarations import Assumption
from .parts import Design, Operations
from .subjects import carbon, crm, cuts, forward, logistics, obligations, reverse, routes, sites, zones

DESIGN = (sites.DESIGN, crm.DESIGN, zones.DESIGN, cuts.DESIGN)
OPERATIONS = (
    forward.OPERATIONS,
    reverse.OPERATIONS,
    routes.OPERATIONS,
    logistics.OPERATIONS,
    obligations.OPERATIONS,
    carbon.OPERATIONS,
    crm.OPERATIONS,
    zones.OPERATIONS,
    cuts.OPERATIONS,
)
RULES = tuple(rule for subject in (*DESIGN, *OPERATIONS) for rule in subject.rules)

# `FlowBounds` rests on every other rule, whatever is assumed.
_REPLACEABLE = frozenset({"factory_balance", "forward_balance", "return_balance"})


def _shared_assumptions(subjects: tuple[Subject, ...]) -> Assumption:
    shared = Assumption.ALL
    for subject in subjects:
        shared &= subject.keeps
    return shared


def _in_force(subjects: tuple[Subject, ...], assumptions: Assumption) -> tuple[Subject, ...]:
    """The subjects without the rules that another one replaces, or that assume too much."""
    replaced = {name for subject in subjects for name in subject.replaces}
    if not replaced <= _REPLACEABLE:
        raise ValueError(f"a subject can replace only {sorted(_REPLACEABLE)}, not {sorted(replaced - _REPLACEABLE)}")
    kept = []
    for subject in subjects:
        taken_over = replaced.difference(subject.replaces)
        rules = [rule for rule in subject.rules if rule.name not in taken_over and rule.assumes in assumptions]
        kept.append(replace(subject, rules=tuple(rules)))
    return tuple(kept)


def parts(inputs: Inputs, *, endless: bool) -> Iterator[tuple[Part, tuple[Subject, ...]]]:
    """The design and then each set of operations, with their variables. One at a time, since each can be large."""
    assumptions = _shared_assumptions((*DESIGN, *OPERATIONS))

    def with_variables(part: Part, subjects: tuple[Subject, ...]) -> tuple[Part, tuple[Subject, ...]]:
        for subject in subjects:
            subject.variables(part, inputs)
        return part, _in_force(subjects, assumptions)

    design = Design(inputs, assumptions)
    yield with_variables(design, DESIGN)
    runs = inputs.probability if inputs.is_adaptive else (ALL,)
    for run in runs:
        yield with_variables(Operations(inputs, design, run, endless=endless), OPERATIONS)


def solve_time_settings(inputs: Inputs) -> tuple[str, ...]:
    """The settings that are not built into the model, so that a slider for them needs no new one."""
    names = ("risk_aversion", "discount_rate", "carbon_price", "carbon_credit", "max_co2")
    influence_depends_on_beta = inputs.beta_response and not crm.chooses_beta(inputs)
    if influence_depends_on_beta:
        return names
    return (*names, "beta")
