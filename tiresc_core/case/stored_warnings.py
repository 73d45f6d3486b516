"""A case's warnings as plain JSON values, for saved plans and drafts."""

from collections.abc import Iterable, Sequence
from typing import Any

from ..errors import Problem, ProblemCode

# Releases before case format 3 stored no code. Their text can no longer change, so here alone it may be read.
_RELEASED_STALE_LEVELS = "leave the levels blank to have them worked out again"


def warnings_to_json(warnings: Iterable[Problem]) -> list[list[Any]]:
    return [[warning.message, warning.table, warning.row, warning.column, warning.code] for warning in warnings]


def _code_of(message: str, stored_code: str | None = None) -> ProblemCode:
    if stored_code is None and message.endswith(_RELEASED_STALE_LEVELS):
        return ProblemCode.STALE_LEVELS
    if stored_code in tuple(ProblemCode):
        return ProblemCode(stored_code)
    return ProblemCode.OTHER


def warnings_from_json(stored: Iterable[Sequence[Any]]) -> list[Problem]:
    """Reads what `warnings_to_json` wrote, and what any release stored."""
    return [
        Problem(str(message), table, row, column, code=_code_of(str(message), *code))
        for message, table, row, column, *code in stored
    ]
