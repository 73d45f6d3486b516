"""Rechecks a plan against its case: every rule, every line of profit and every goal.

It shares no code with the model, on purpose. It starts again from the case and the plan's quantities. Each subject is
a module with two functions: `check` tests its rules, and `post` books its lines of profit.
"""

from ...errors import AuditError
from ...words import listing
from ..solved import Solved
from . import figures
from .accounts import Accounts
from .references import bad_references
from .subjects import carbon, crm, forward, logistics, obligations, reverse, routes, sites, zones

SUBJECTS = (sites, forward, crm, reverse, routes, logistics, obligations, carbon, zones)
_MOST_FAULTS_NAMED = 8


def _refuse(faults: list[str]) -> None:
    if faults:
        raise AuditError(f"The plan failed its audit and is not shown: {listing(faults, _MOST_FAULTS_NAMED)}.")


def _posted(plan: Solved) -> Accounts:
    _refuse(bad_references(plan))
    accounts = Accounts(plan)
    for subject in SUBJECTS:
        subject.post(accounts)
    return accounts


def cash_of(plan: Solved) -> dict[str, dict[str, tuple[float, ...]]]:
    """The cash that follows from a plan's quantities, in the form of `Result.cash`."""
    cash = {}
    for line, by_scenario in _posted(plan).cash.items():
        cash[line] = {scenario: tuple(amounts) for scenario, amounts in by_scenario.items()}
    return cash


def audit(plan: Solved) -> None:
    """Raises `AuditError` unless the plan is feasible and all its figures follow from its quantities."""
    accounts = _posted(plan)
    for subject in SUBJECTS:
        subject.check(accounts)
    figures.check(accounts)
    _refuse(accounts.ledger.faults)
