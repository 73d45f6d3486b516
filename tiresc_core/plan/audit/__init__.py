"""Rechecks a plan against its case: every rule, every line of profit and every goal.

It shares no code with the model, on purpose. It starts again from the case and the plan's quantities. Each subject is
a module with two functions: `check` tests its rules, and `post` books its lines of profit.
"""

from ...errors import AuditError
from ...words import listing
from ..solved import Solved
from . import carbon, crm, figures, forward, investment, obligations, reverse, routes
from .books import Books
from .names import misplaced

SUBJECTS = (investment, forward, crm, reverse, routes, obligations, carbon)


def _refuse(faults: list[str]) -> None:
    if faults:
        raise AuditError(f"The plan failed its audit and is not shown: {listing(faults, 8)}.")


def _posted(plan: Solved) -> Books:
    _refuse(misplaced(plan))
    books = Books(plan)
    for subject in SUBJECTS:
        subject.post(books)
    return books


def cash_of(plan: Solved) -> dict[str, dict[str, tuple[float, ...]]]:
    """The cash that follows from a plan's quantities, in the form of `Result.cash`."""
    return {line: {s: tuple(cash) for s, cash in found.items()} for line, found in _posted(plan).cash.items()}


def audit(plan: Solved) -> None:
    """Raises `AuditError` unless the plan is feasible and all its figures follow from its quantities."""
    books = _posted(plan)
    for subject in SUBJECTS:
        subject.check(books)
    figures.check(books)
    _refuse(books.ledger.faults)
