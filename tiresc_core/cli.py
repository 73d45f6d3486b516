"""The `tiresc` command: its arguments and exit codes. The commands themselves are in commands.py."""

import argparse
import io
import os
import re
import sys
import time
from collections.abc import Sequence
from importlib.metadata import version

from .errors import CaseError, NoPlanError, StoreError, TireSCError
from .resources import ROOT
from .solve.job import DEFAULT_GAP, DEFAULT_TIME_LIMIT

FAILED, BAD_INPUT, NO_PLAN, INTERRUPTED = 1, 2, 3, 130
_CASE = "a folder or .zip of CSV files, an .xlsx workbook, or a bundled case: iran, iran-paper"
_MOST_PROBLEMS = 200


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tiresc",
        description="Design a tire supply chain with collection and recycling. With no command, opens the dashboard.",
        epilog="Exit codes: 0 done, 1 the solver failed, 2 bad input, 3 no plan.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    parser.add_argument("--port", type=int, help="the dashboard's port (default: 8501, or the next free one)")
    parser.add_argument("--no-browser", action="store_true", help="start the dashboard without opening a browser")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, summary: str, cases: str | None = None) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.add_argument("case", metavar="CASE", nargs=cases, help=_CASE)
        return sub

    command("check", "list all that is wrong with a case")
    convert = command("convert", "write a case in another form")
    convert.add_argument("out", metavar="OUT", help="an .xlsx, a .zip or a folder")
    solve = command("solve", "find the best plan")
    frontier = command("frontier", "find the efficient plans between profit, satisfaction and return distance")
    sweep = command("sweep", "solve for each value of a setting, or each percentage change of an input")
    sweep.add_argument(
        "name", metavar="NAME", help="a setting such as beta, or an input such as freight or tires.price"
    )
    sweep.add_argument("values", metavar="V1,V2,...", help="the setting's values, or the input's percentage changes")
    report = command("report", "write an HTML report on one case, or a comparison of up to six", "+")
    report.add_argument("--out", required=True, metavar="FILE", help="the report, such as report.html")
    for sub in (solve, sweep, report):
        sub.add_argument("--objective", choices=("goals", "profit"), default="goals", help="default: goals")
    for sub in (solve, frontier, sweep, report):
        sub.add_argument(
            "--set", action="append", default=[], metavar="NAME=VALUE", help="change a setting; repeatable"
        )
        sub.add_argument("--weights", metavar="P,S,D", help="the weights of profit, satisfaction and distance")
        sub.add_argument(
            "--time-limit",
            type=float,
            default=DEFAULT_TIME_LIMIT,
            metavar="S",
            help="seconds for each solve (default: 60)",
        )
        sub.add_argument(
            "--gap",
            type=float,
            default=DEFAULT_GAP,
            metavar="G",
            help="stop this near the optimum: absolute on the goal score, relative on profit",
        )
    for sub in (solve, frontier, sweep):
        forms = "an .xlsx, a .zip or a folder" if sub is solve else "a .csv, an .xlsx, a .zip or a folder"
        sub.add_argument("--out", metavar="PATH", help=f"write the result tables to {forms}")
        sub.add_argument("--json", action="store_true", help="print JSON instead of a summary")
    for sub in (frontier, sweep):
        sub.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")
    return parser


def _dashboard(port: int | None, *, browser: bool) -> int:
    from streamlit.web import cli as streamlit  # only this launcher in the core knows of Streamlit

    flags = [f"--server.port={port}"] * (port is not None) + ["--server.headless=true"] * (not browser)
    streamlit.main(["run", str(ROOT / "app.py"), *flags], standalone_mode=False)
    return 0


def _run(arguments: argparse.Namespace) -> int:
    if arguments.version:
        print(f"tiresc {version('tiresc')}")
        return 0
    if arguments.command is None:
        return _dashboard(arguments.port, browser=not arguments.no_browser)
    if arguments.command not in ("check", "convert"):
        from .solve.pool import warm_up

        warm_up()  # before the imports below, so that the worker's run beside them
    from . import commands

    getattr(commands, arguments.command)(arguments)
    return 0


def _fail(error: TireSCError) -> int:
    lines = [f"error: {error}"]
    if isinstance(error, CaseError):
        lines = [f"warning: {w}" for w in error.warnings] + [f"error: {p}" for p in error.problems[:_MOST_PROBLEMS]]
        if len(error.problems) > _MOST_PROBLEMS:
            lines.append(f"… and {len(error.problems) - _MOST_PROBLEMS:,} more errors")
    print("\n".join(lines), file=sys.stderr)
    if isinstance(error, NoPlanError):
        return NO_PLAN
    return BAD_INPUT if isinstance(error, CaseError | StoreError) else FAILED


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # a Windows pipe would choke on β or a Persian name
    # argparse would take a list such as -20,0,20 for a flag; a leading space stops that.
    words = [
        f" {word}" if re.match(r"-[\d.].*[,%]", word) else word for word in (sys.argv[1:] if argv is None else argv)
    ]
    try:
        return _run(_parser().parse_args(words, argparse.Namespace(started=time.monotonic())))
    except TireSCError as error:
        return _fail(error)
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
