"""The commands that find one plan for a case: `solve` and `report`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from .. import api
from ..analysis.comparison import MOST_PLANS
from ..analysis.study import Point
from ..case.case import Case
from ..errors import CaseError, NoPlanError
from ..plan.export import check_target
from ..plan.plan import Plan
from ..solve.control import Control
from ..solve.plans import solve_case
from ..views.summary import progress_text, terminal_summary
from .arguments import add_case, add_json, add_objective, add_solving, add_tables_out
from .given_case import case_from
from .terminal import print_json, watched

_SHORT_LIMIT = 3  # seconds; a longer time limit of `solve` includes starting up and reading the case


@contextmanager
def controlled(arguments: Namespace) -> Iterator[Control]:
    """The limits that were asked for, with progress on the terminal and Ctrl+C as Stop."""
    with watched() as (line, stop):
        yield Control(
            arguments.time_limit, arguments.gap, stop=stop, progress=lambda state: line.show(progress_text(state))
        )


def add_solve_arguments(parser: ArgumentParser) -> None:
    add_case(parser)
    add_objective(parser)
    add_solving(parser)
    add_tables_out(parser)
    add_json(parser)


def _solved(case: Case, arguments: Namespace) -> Plan:
    with controlled(arguments) as control:
        if control.time_limit > _SHORT_LIMIT:
            control = replace(control, started=arguments.started)
        return solve_case(case, control, arguments.objective)


def solve(arguments: Namespace) -> None:
    case = case_from(arguments.case, arguments)
    if arguments.out:
        check_target(arguments.out)
    try:
        plan = _solved(case, arguments)
    except NoPlanError as error:
        if arguments.json:
            print_json(Point({}, None, error.status, str(error)).to_dict())
        raise
    if arguments.json:
        print_json(plan.to_dict())
    else:
        print(terminal_summary(plan, as_given=case))
    if arguments.out:
        plan.export(arguments.out)


def add_report_arguments(parser: ArgumentParser) -> None:
    add_case(parser, "+")
    parser.add_argument("--out", required=True, metavar="FILE", help="the report, such as report.html")
    parser.add_argument("--title", metavar="TEXT", help="the report's title")
    add_objective(parser)
    add_solving(parser)


def _named_plans(arguments: Namespace) -> dict[str, Plan]:
    """A plan for each case. Cases of one name are told apart by their files, or else by a number."""
    if len(arguments.case) > MOST_PLANS:
        raise CaseError(f"a report compares up to {MOST_PLANS} cases, not {len(arguments.case)}")
    cases = [case_from(source, arguments) for source in arguments.case]
    names = [case.name for case in cases]
    plans: dict[str, Plan] = {}
    for number, (source, case) in enumerate(zip(arguments.case, cases, strict=True), 1):
        name = case.name
        if names.count(name) > 1:
            name = f"{name} ({Path(source).stem})"
        if name in plans:
            name = f"{name} {number}"
        with controlled(arguments) as control:
            plans[name] = solve_case(case, control, arguments.objective)
    return plans


def report(arguments: Namespace) -> None:
    if Path(arguments.out).suffix.lower() not in (".html", ".htm"):
        raise CaseError(f"--out {arguments.out}: the report is a web page; end its name in .html")
    api.write_report(_named_plans(arguments), arguments.out, title=arguments.title)
    print(f"Wrote {arguments.out}")
