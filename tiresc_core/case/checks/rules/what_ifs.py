"""Errors and warnings about what-ifs. A row that can never work is an error; one that stopped working is a warning."""

from collections.abc import Iterator

from ....errors import CaseError, Problem, ProblemCode
from ....words import listing
from ...catalogue import TABLES
from ...edits.changes import BASE, change_in, kinds_named, names_by_kind
from ...rows import records
from ...spelling import fold
from ..parse import Parsed


def what_ifs_are_well_formed(parsed: Parsed) -> None:
    for index, row in parsed.whole_rows("what_ifs"):
        if fold(row["what_if"]) == fold(BASE):
            message = f"'{row['what_if']}' is the name of the case without changes; give the what-if another name"
            parsed.error("what_ifs", index, "what_if", row["what_if"], message)
        if row["percent"] is not None and row["value"] is not None:
            parsed.error("what_ifs", index, "value", row["value"], "the row has a percent too; keep one of the two")
        elif parsed.is_blank("what_ifs", index, "percent") and parsed.is_blank("what_ifs", index, "value"):
            parsed.error("what_ifs", index, "percent", None, "the row changes nothing; enter a percent or a value")


def ambiguity_warnings(parsed: Parsed) -> Iterator[Problem]:
    for index, row in enumerate(records(parsed.tables, "what_ifs")):
        change = change_in(row)
        known = names_by_kind(parsed.tables, change.target) if change.only else {}
        for name in change.only:
            kinds = sorted(kinds_named(name, known))
            if len(kinds) > 1:
                nouns = listing(f"a {TABLES[kind].defines if kind in TABLES else kind}" for kind in kinds)
                message = f"'{name}' is {nouns}, so the rows of either change; rename one of them to pick it alone"
                yield parsed.problem("what_ifs", index, "only", name, message, ProblemCode.NOT_IN_THE_PLAN)


def not_run(name: str, error: CaseError) -> Problem:
    """The warning for a what-if whose changes raised this error."""
    message = f"the what-if '{name}' is not run: {error.problems[0]}"
    return Problem(message, "what_ifs", value=name, code=ProblemCode.WHAT_IF_NOT_RUN)
