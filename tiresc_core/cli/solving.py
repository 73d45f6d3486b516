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
from ..case.files.reading import load_case
from ..errors import CaseError, NoPlanError
from ..plan.export import check_target
from ..plan.plan import Plan
from ..solve.control import Control
from ..solve.plans import solve_case
from ..views.summary import progress_text, terminal_summary
from .arguments import add_case, add_json, add_objective, add_solving, add_tables_out
from .terminal import print_json, warn, watched

_SHORT_LIMIT = 3  # seconds; a longer time limit of `solve` includes starting up and reading the case


def _with_settings(case: Case, assignments: list[str]) -> Case:
    settings = {}
    for text in assignments:
        name, _, value = text.partition("=")
        if not value.strip():
            raise CaseError(f"--set {text}: write NAME=VALUE, such as beta=20")
        settings[name] = value
    return case.with_settings(**settings)


def _with_weights(case: Case, text: str) -> Case:
    weights = text.split(",")
    if len(weights) != 3 or not all(weight.strip() for weight in weights):
        raise CaseError(f"--weights {text.strip()}: give three numbers, such as 0.3,0.5,0.2")
    return case.with_weights(*weights)  # type: ignore[arg-type]  # the case reads and checks text as it does a cell


def case_from(source: str, arguments: Namespace) -> Case:
    """The case with `--set` and `--weights` applied. Prints its warnings."""
    loaded = case = load_case(source)
    if arguments.set:
        case = _with_settings(case, arguments.set)
    if getattr(arguments, "weights", None) is not None:
        case = _with_weights(case, arguments.weights)
    warn(loaded, case)
    return case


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
        print(terminal_summary(plan))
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
