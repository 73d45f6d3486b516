"""Runs TireSC and the baseline side by side: `python -m benchmarks slider iran`, `python -m benchmarks own DE:60`."""

import argparse
import tempfile
from functools import partial

import tiresc
from tiresc import Case
from tiresc_core.case.catalogue import GOALS

from . import browser, growth, own_size, side_by_side
from .generate import SHAPES

_CASES = "paths, bundled names, SIZE:SEED such as regional:3, or COUNTRY:TOWNS such as DE:60 for a planner's new case"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("what", choices=["slider", "sweep", "process", "own", "growth", "browser"])
    parser.add_argument("cases", nargs="*", help=f"{_CASES} (default: iran)")
    parser.add_argument("--gap", type=float, default=0.001, help="for process")
    parser.add_argument("--time-limit", type=float, default=600, help="for process, and the baseline of own")
    parser.add_argument("--objective", choices=["goals", "profit"], default="goals", help="for process")
    parser.add_argument("--alone", action="store_true", help="for slider, process and own: without the baseline")
    parser.add_argument("--row", action="append", default=[], choices=own_size.ROWS, help="for own; repeatable")
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="change a setting")
    parser.add_argument("--blank-levels", action="store_true", help="leave the goal levels to the payoff table")
    return parser


def _case(source: str, arguments: argparse.Namespace, years: int = 3) -> Case:
    """Only a planner's new case can be had over other `years`."""
    kind, _, number = source.partition(":")
    if not number.isdigit():
        case = tiresc.load_case(source)
    elif kind in SHAPES:
        case = SHAPES[kind](int(number))
    else:
        case = own_size.planners_case(kind, int(number), years)
    case = case.with_settings(**dict(text.split("=", 1) for text in arguments.set))
    if arguments.blank_levels:
        case = case.with_levels(dict.fromkeys(GOALS, (None, None)))
    return case


def _run(source: str, arguments: argparse.Namespace) -> None:
    if arguments.what == "own":
        plain_limit = None if arguments.alone else arguments.time_limit
        own_size.run(partial(_case, source, arguments), arguments.row, plain_limit)
        return
    case = _case(source, arguments)
    if arguments.what == "process":
        side_by_side.process(case, arguments.gap, arguments.time_limit, arguments.objective, alone=arguments.alone)
    elif arguments.what == "slider":
        side_by_side.slider(case, alone=arguments.alone)
    elif arguments.what == "sweep":
        side_by_side.sweep(case)
    else:
        with tempfile.TemporaryDirectory() as folder:
            case.save(folder)
            browser.run(folder)


def main() -> None:
    arguments = _parser().parse_args()
    if arguments.what == "growth":
        growth.run()
    elif arguments.what == "browser" and not arguments.cases:
        browser.run()
    else:
        for source in arguments.cases or ["iran"]:
            _run(source, arguments)


if __name__ == "__main__":
    main()
