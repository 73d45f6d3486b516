"""What each `tiresc` command does."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from .. import api
from ..analysis import frontier as frontiers
from ..analysis import sweeps
from ..analysis.cluster import executor_at
from ..analysis.comparison import MOST_PLANS
from ..analysis.study import Point, Study, StudyOptions
from ..case.case import Case, tables_of
from ..case.files.reading import load_case
from ..case.files.writing import write_case
from ..errors import CaseError, NoPlanError, SolverError
from ..files import write_whole
from ..plan.export import check_target, to_csv, write_tables
from ..plan.plan import Plan
from ..solve.control import Control
from ..solve.plans import solve_case
from ..views.summary import progress_text, study_summary, terminal_summary
from ..words import count
from . import arguments as shared
from .terminal import contents, warn, watched

_SHORT_LIMIT = 3  # seconds; a longer time limit includes starting up and reading the case


def _case(source: str, arguments: Namespace) -> Case:
    loaded = case = load_case(source)
    if bad := [text for text in arguments.set if "=" not in text or not text.partition("=")[2].strip()]:
        raise CaseError(f"--set {bad[0]}: write NAME=VALUE, such as beta=20")
    if arguments.set:
        case = case.with_settings(**dict(text.split("=", 1) for text in arguments.set))
    if arguments.weights is not None:
        weights = arguments.weights.split(",")
        if len(weights) != 3 or not all(weight.strip() for weight in weights):
            raise CaseError(f"--weights {arguments.weights.strip()}: give three numbers, such as 0.3,0.5,0.2")
        case = case.with_weights(*weights)
    warn(loaded, case)
    return case


def _plan(case: Case, arguments: Namespace) -> Plan:
    with watched() as (line, stop):
        control = Control(arguments.time_limit, arguments.gap, None, stop, lambda at: line.show(progress_text(at)))
        if arguments.command == "solve" and control.time_limit > _SHORT_LIMIT:
            control = replace(control, started=arguments.started)
        return solve_case(case, control, arguments.objective)


def _print_json(value: object) -> None:
    print(json.dumps(value, indent=2))


def check(arguments: Namespace) -> None:
    case = load_case(arguments.case)
    warn(case)
    print(f"{case.name} is valid: {contents(case)}.")


def convert(arguments: Namespace) -> None:
    case = load_case(arguments.case)
    warn(case)
    if Path(arguments.out).resolve() == Path(arguments.case).resolve():
        raise CaseError(
            f"{arguments.out} is the case itself, and what it holds beyond the case would be lost; give another OUT"
        )
    write_case(tables_of(case), arguments.out, complete=arguments.all_columns)
    print(f"Wrote {arguments.out}")


def solve(arguments: Namespace) -> None:
    case = _case(arguments.case, arguments)
    if arguments.out:
        check_target(arguments.out)
    try:
        plan = _plan(case, arguments)
    except NoPlanError as error:
        if arguments.json:
            _print_json(Point({}, None, error.status, str(error)).to_dict())
        raise
    _print_json(plan.to_dict()) if arguments.json else print(terminal_summary(plan))
    if arguments.out:
        plan.export(arguments.out)


def _study(arguments: Namespace, analysis: Callable[[StudyOptions], Study]) -> None:
    is_one_file = Path(arguments.out or "").suffix.lower() == ".csv"
    if arguments.out and not is_one_file:
        check_target(arguments.out)
    with executor_at(arguments.scheduler) as executor, watched() as (line, stop):

        def progress(study: Study) -> None:
            line.show(f"Solved {study.done} of {study.total}", always=study.done == study.total)

        study = analysis(
            StudyOptions(
                time_limit=arguments.time_limit, gap=arguments.gap, executor=executor, stop=stop, progress=progress
            )
        )
    if not study.complete:
        print("Stopped: these are the points found so far.", file=sys.stderr)
    _print_json([point.to_dict() for point in study.points]) if arguments.json else print(study_summary(study))
    if is_one_file:
        write_whole(Path(arguments.out), to_csv(study.table()))
    elif arguments.out:
        write_tables({arguments.command: study.table()}, arguments.out)
    if failed := [point.problem for point in study.points if point.status == "failed"]:
        raise SolverError(f"{count(len(failed), 'point')} failed. {failed[0]}")
    if not study.plans:
        raise NoPlanError("No point has a plan.", "infeasible")


def frontier(arguments: Namespace) -> None:
    case = _case(arguments.case, arguments)
    _study(arguments, lambda options: frontiers.frontier(case, **options))


def sweep(arguments: Namespace) -> None:
    case, values = _case(arguments.case, arguments), arguments.values.split(",")
    _study(
        arguments, lambda options: sweeps.sweep(case, arguments.name, values, objective=arguments.objective, **options)
    )


def report(arguments: Namespace) -> None:
    if len(arguments.case) > MOST_PLANS:
        raise CaseError(f"a report compares up to {MOST_PLANS} cases, not {len(arguments.case)}")
    if Path(arguments.out).suffix.lower() not in (".html", ".htm"):
        raise CaseError(f"--out {arguments.out}: the report is a web page; end its name in .html")
    cases = [_case(source, arguments) for source in arguments.case]
    names = [case.name for case in cases]
    plans: dict[str, Plan] = {}
    for number, (source, case) in enumerate(zip(arguments.case, cases, strict=True), 1):
        name = case.name if names.count(case.name) == 1 else f"{case.name} ({Path(source).stem})"
        plans[f"{name} {number}" if name in plans else name] = _plan(case, arguments)
    api.write_report(plans, arguments.out, title=arguments.title)
    print(f"Wrote {arguments.out}")


def add_check_arguments(parser: ArgumentParser) -> None:
    shared.add_case(parser)


def add_convert_arguments(parser: ArgumentParser) -> None:
    shared.add_case(parser)
    shared.add_out(parser)
    parser.add_argument("--all-columns", action="store_true", help="also write the tables and columns that it lacks")


def _add_solving(parser: ArgumentParser) -> None:
    shared.add_settings(parser)
    shared.add_weights(parser)
    shared.add_limits(parser)


def add_solve_arguments(parser: ArgumentParser) -> None:
    shared.add_case(parser)
    shared.add_objective(parser)
    _add_solving(parser)
    shared.add_tables_out(parser)
    shared.add_json(parser)


def add_frontier_arguments(parser: ArgumentParser) -> None:
    shared.add_case(parser)
    _add_solving(parser)
    shared.add_tables_out(parser, f"a .csv, {shared.OUT_FORMS}")
    shared.add_json(parser)
    shared.add_scheduler(parser)


def add_sweep_arguments(parser: ArgumentParser) -> None:
    add_frontier_arguments(parser)
    shared.add_objective(parser)
    parser.add_argument(
        "name", metavar="NAME", help="a setting such as beta, or an input such as freight or tires.price"
    )
    parser.add_argument("values", metavar="V1,V2,...", help="the setting's values, or the input's percentage changes")


def add_report_arguments(parser: ArgumentParser) -> None:
    shared.add_case(parser, "+")
    parser.add_argument("--out", required=True, metavar="FILE", help="the report, such as report.html")
    parser.add_argument("--title", metavar="TEXT", help="the report's title")
    shared.add_objective(parser)
    _add_solving(parser)
