"""The command `solve`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ..analysis.study import Point
from ..case.case import Case
from ..errors import NoPlanError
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
