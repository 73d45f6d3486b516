"""The whole network, subject by subject. To add a subject, write its module and list it here."""

from collections.abc import Iterator

from ..case.inputs import Inputs
from ..terms import ALL
from . import carbon, crm, cuts, forward, investment, obligations, reverse, routes
from .algebra import Part, Subject
from .parts import Design, Operations

DESIGN = (investment.DESIGN, crm.DESIGN, cuts.DESIGN)
OPERATIONS = tuple(module.OPERATIONS for module in (forward, reverse, routes, obligations, carbon, crm, cuts))
RULES = tuple(rule for subject in (*DESIGN, *OPERATIONS) for rule in subject.rules)


def parts(d: Inputs, *, endless: bool) -> Iterator[tuple[Part, tuple[Subject, ...]]]:
    """The design and then each set of operations, with their variables. One at a time, since each can be large."""

    def declared(part: Part, subjects: tuple[Subject, ...]) -> tuple[Part, tuple[Subject, ...]]:
        for subject in subjects:
            subject.variables(part, d)
        return part, subjects

    design = Design(d)
    yield declared(design, DESIGN)
    for run in d.probability if d.is_adaptive else (ALL,):
        yield declared(Operations(d, design, run, endless=endless), OPERATIONS)


def solve_time_settings(d: Inputs) -> tuple[str, ...]:
    """The settings that are not built into the model, so that a slider for them needs no new one."""
    is_beta_built_in = d.beta_response and not crm.chooses_beta(d)
    names = ("risk_aversion", "discount_rate", "carbon_price", "carbon_credit", "max_co2")
    return names if is_beta_built_in else (*names, "beta")
