"""The arguments of the `tiresc` command."""

import argparse

from ..solve.job import DEFAULT_GAP, DEFAULT_TIME_LIMIT

_CASE = "a folder or .zip of CSV files, an .xlsx workbook, or a bundled case: iran, iran-paper"


def build_parser() -> argparse.ArgumentParser:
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
