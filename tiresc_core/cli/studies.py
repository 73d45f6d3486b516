"""The commands that take several solves: `frontier`, `sweep`, `whatifs` and `scheme`."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Protocol

import pandas as pd

from ..analysis.cluster import executor_at
from ..analysis.futures.what_ifs import Outcome, WhatIfStudy, run_what_ifs
from ..analysis.scheme import join_or_build
from ..analysis.sensitivity import sweeps
from ..analysis.study import Point, SolveOptions, Study
from ..analysis.tradeoffs import frontier as frontiers
from ..case.case import tables_of
from ..errors import NoPlanError, SolverError
from ..files import write_whole
from ..plan.export import check_target, to_csv, write_tables
from ..statuses import SolveStatus
from ..views import futures
from ..views.join_or_build import fee_table, scheme_notes, scheme_sentence
from ..views.summary import study_summary
from ..words import count
from . import arguments as shared
from .given_case import case_from
from .solving import controlled
from .terminal import print_json, watched


class _Counted(Protocol):
    @property
    def done(self) -> int: ...
    @property
    def total(self) -> int: ...


def _is_one_file(out: str) -> bool:
    return Path(out).suffix.lower() == ".csv"


@contextmanager
def _running(arguments: Namespace) -> Iterator[tuple[SolveOptions, Callable[[_Counted], None]]]:
    """The options of a study, and the function that shows its progress."""
    if arguments.out and not _is_one_file(arguments.out):
        check_target(arguments.out)  # before the work, not after it
    with executor_at(arguments.scheduler) as executor, watched() as (line, stop):

        def progress(study: _Counted) -> None:
            line.show(f"Solved {study.done} of {study.total}", always=study.done == study.total)

        options = SolveOptions(time_limit=arguments.time_limit, gap=arguments.gap, executor=executor, stop=stop)
        if getattr(arguments, "prove", False):
            options["prove"] = True
        yield options, progress
        if stop.is_set():
            print("Stopped: these are the points found so far.", file=sys.stderr)


def _write(table: pd.DataFrame, arguments: Namespace) -> None:
    if _is_one_file(arguments.out):
        write_whole(Path(arguments.out), to_csv(table))
    else:
        write_tables({arguments.command: table}, arguments.out)


def _raise_failures(points: Iterable[Point | Outcome]) -> None:
    """Gives the exit code, once all that was found is printed and written."""
    points = list(points)
    failed = [point.problem for point in points if point.status == SolveStatus.FAILED]
    if failed:
        raise SolverError(f"{count(len(failed), 'point')} failed. {failed[0]}")
    if not any(point.plan for point in points):
        raise NoPlanError("No point has a plan.", SolveStatus.INFEASIBLE)


def _hand_in(study: Study, arguments: Namespace) -> None:
    if arguments.json:
        print_json([point.to_dict() for point in study.points])
    else:
        print(study_summary(study))
    if arguments.out:
        _write(study.table(), arguments)
    _raise_failures(study.points)


def _add_study(parser: ArgumentParser) -> None:
    shared.add_case(parser)
    shared.add_solving(parser)
    shared.add_tables_out(parser, f"a .csv, {shared.OUT_FORMS}")
    shared.add_json(parser)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")


def _add_prove(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--prove", action="store_true", help="on a large case, go on after each good plan until its gap is closed"
    )


def add_frontier_arguments(parser: ArgumentParser) -> None:
    _add_study(parser)
    _add_prove(parser)


def frontier(arguments: Namespace) -> None:
    case = case_from(arguments.case, arguments)
    with _running(arguments) as (options, progress):
        study = frontiers.frontier(case, progress=progress, **options)
    _hand_in(study, arguments)


def add_sweep_arguments(parser: ArgumentParser) -> None:
    _add_study(parser)
    shared.add_objective(parser)
    parser.add_argument(
        "name", metavar="NAME", help="a setting such as beta, or an input such as freight or tires.price"
    )
    parser.add_argument("values", metavar="V1,V2,...", help="the setting's values, or the input's percentage changes")


def sweep(arguments: Namespace) -> None:
    case = case_from(arguments.case, arguments)
    values = arguments.values.split(",")
    with _running(arguments) as (options, progress):
        study = sweeps.sweep(case, arguments.name, values, objective=arguments.objective, progress=progress, **options)
    _hand_in(study, arguments)


def _what_ifs_text(study: WhatIfStudy) -> str:
    answer = "\n".join([futures.insurance_sentence(study), *futures.futures_cautions(study)])
    if not study.networks:
        return answer
    blocks = [answer, futures.futures_table(study).to_string(), futures.futures_key(study)]
    for network in study.networks:
        if difference := futures.difference_from_base(study, network):
            blocks[-1] += f"\n{network.name}: {difference}."
    return "\n\n".join(blocks)


def add_whatifs_arguments(parser: ArgumentParser) -> None:
    _add_study(parser)
    _add_prove(parser)


def whatifs(arguments: Namespace) -> None:
    case = case_from(arguments.case, arguments)  # its warnings name the what-ifs that cannot be run
    if not tables_of(case)["what_ifs"]:
        print(f"note: {case.name} has no what-ifs, so only Base is solved.", file=sys.stderr)
    with _running(arguments) as (options, progress):
        study = run_what_ifs(case, progress=progress, **options)
    if arguments.json:
        print_json(study.to_dict())
    else:
        print(_what_ifs_text(study))
    if arguments.out:
        _write(study.table(), arguments)
    outcomes = [outcome for network in study.networks for outcome in network.outcomes.values()]
    _raise_failures([*study.plans.values(), *outcomes])


def add_scheme_arguments(parser: ArgumentParser) -> None:
    shared.add_case(parser)
    shared.add_settings(parser)
    shared.add_limits(parser)
    shared.add_json(parser)


def scheme(arguments: Namespace) -> None:
    case = case_from(arguments.case, arguments)
    with controlled(arguments) as control:
        answer = join_or_build(case, control)
    if arguments.json:
        print_json(answer.to_dict())
    else:
        print(scheme_sentence(answer), fee_table(answer).to_string(), "\n".join(scheme_notes(answer)), sep="\n\n")
