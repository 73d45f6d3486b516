"""The errors that TireSC raises on purpose. Each has a message that a planner can act on."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum

from .statuses import SolveStatus


class TireSCError(Exception):
    """The base of every error that TireSC raises on purpose."""


class ProblemCode(StrEnum):
    """The kind of a problem, for code that treats some kinds apart. Messages may be reworded; these values stay."""

    OTHER = "other"
    MISSING_COLUMN = "missing_column"
    REPEATED_COLUMN = "repeated_column"
    TOWN_MATCH = "town_match"  # which town a name was taken for: news when a case is read, and no warning later
    STALE_LEVELS = "stale_levels"  # typed goal levels that belong to another network
    WHAT_IF_NOT_RUN = "what_if_not_run"  # its `value` is the what-if's name
    NOT_IN_THE_PLAN = "not_in_the_plan"  # about `shipments`, which change no plan


@dataclass(frozen=True)
class Problem:
    """One thing wrong with a case. `row` counts as a spreadsheet does, so the header is usually row 1."""

    message: str
    table: str | None = None
    row: int | None = None
    column: str | None = None
    value: object = None
    code: ProblemCode = field(default=ProblemCode.OTHER, compare=False, repr=False)

    def __str__(self) -> str:
        place = self.table or ""
        if self.row:
            place += f" row {self.row}"
        if self.column:
            place += f", column {self.column}"
        return f"{place}: {self.message}" if place else self.message


class CaseError(TireSCError):
    """Bad input. `problems` lists all that is wrong, and `warnings` what may explain it."""

    def __init__(self, problems: Iterable[Problem] | str, warnings: Iterable[Problem] = ()) -> None:
        self.problems = (Problem(problems),) if isinstance(problems, str) else tuple(problems)
        self.warnings = tuple(warnings)
        super().__init__(self.problems, self.warnings)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class NoPlanError(TireSCError):
    """A solve ended without a plan. `status` is infeasible, time_limit or stopped."""

    def __init__(self, message: str, status: SolveStatus) -> None:
        super().__init__(message, status)
        self.status = status

    def __str__(self) -> str:
        return str(self.args[0])


class SolverError(TireSCError):
    """The solver or its worker process failed."""


class AuditError(TireSCError):
    """A plan breaks a rule of the model, or its figures do not follow from its quantities."""


class StoreError(TireSCError):
    """Saved plans or a result file cannot be read or written."""
