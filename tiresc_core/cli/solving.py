"""The command `solve`."""

import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from ..analysis.study import Point
from ..case.case import Case, tables_of
from ..case.goals import has_blank_levels
from ..errors import CaseError, NoPlanError
from ..plan.export import check_target
from ..plan.plan import Plan
from ..solve.control import Control
from ..solve.payoff import levels_for
from ..solve.plans import solve_case, solve_with_payoff
from ..terms import Aim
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
    parser.add_argument(
        "--write-model",
        type=Path,
        metavar="FILE",
        help="also write the whole model, as .lp or .mps, for another solver",
    )


def _with_model_written(case: Case, objective: str, path: Path, control: Control) -> Plan:
    """The model is written before the search, so that a case with no plan gets one too."""
    from ..solve.program.model_file import SUFFIXES, write_model  # Pyomo and HiGHS are slow to import

    if path.suffix.lower() not in SUFFIXES:
        raise CaseError(f"--write-model {path}: end its name in .lp or .mps")
    table = None
    if objective == "goals" and has_blank_levels(tables_of(case)):
        table = levels_for(case, control)
    began = time.monotonic()
    write_model(table.fill(case) if table else case, Aim(objective), path)
    print(f"Wrote {path}", file=sys.stderr)
    control = replace(control, started=control.started + time.monotonic() - began)  # writing is no part of the solve
    if table:
        return solve_with_payoff(case, table, control)
    return solve_case(case, control, objective)


def _solved(case: Case, arguments: Namespace) -> Plan:
    with controlled(arguments) as control:
        if control.time_limit > _SHORT_LIMIT:
            control = replace(control, started=arguments.started)
        if arguments.write_model:
            return _with_model_written(case, arguments.objective, arguments.write_model, control)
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
