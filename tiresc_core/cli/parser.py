"""The arguments of the `tiresc` command."""

import argparse

from ..resources import BUNDLED_CASES
from ..terms import DEFAULT_GAP, DEFAULT_TIME_LIMIT

_CASE = f"a folder or .zip of CSV files, a workbook, or a bundled case: {', '.join(BUNDLED_CASES)}"
_OUT = "an .xlsx, a .zip or a folder"


def _add_new(new: argparse.ArgumentParser) -> None:
    """Numbers stay text here, so that 2,000,000 and 20% can be read."""
    new.add_argument("out", metavar="OUT", help=_OUT)
    new.add_argument("--country", metavar="C", help="its name or ISO code")
    new.add_argument(
        "--factory", action="append", metavar="TOWN", help="a factory's town, or an importer's port; repeatable"
    )
    new.add_argument("--tires-per-year", metavar="N", help="the new tires that you sell in a year")
    new.add_argument("--years", metavar="N", help="how many years to plan (default: 3)")
    new.add_argument("--towns", metavar="N", help="how many of the country's main towns (default: 12)")
    new.add_argument("--customers", metavar="FILE", help="instead of those, a CSV file of towns and tires per year")
    new.add_argument("--truck-share", metavar="SHARE", help="the share of truck tires, such as 0.2 (default: 0.08)")
    new.add_argument("--currency", metavar="NAME", help="the unit of money (default: EUR)")
    new.add_argument("--euro-rate", "--rate", metavar="R", help="how many of that currency make one euro")
    new.add_argument(
        "--collection-target",
        metavar="SHARE",
        help="the share of used tires that must be collected (default: 0.75, with a fine for falling short)",
    )
    new.add_argument("--name", help="the case's name (default: the country's)")
    new.add_argument("--empty", action="store_true", help="write an empty template instead")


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

    summary = "build a whole case from a country, a factory's town and the tires sold in a year"
    _add_new(commands.add_parser("new", help=summary, description=summary, allow_abbrev=False))
    suggest = command("suggest", "add candidate sites, at the towns that most cut tire-km")
    suggest.add_argument("--like", required=True, metavar="SITE", help="the centre or recycler whose values they take")
    suggest.add_argument("--count", type=int, default=5, metavar="N", help="how many (default: 5)")
    roads = command("roads", "fill the distances from an OSRM server")
    roads.add_argument("--server", required=True, metavar="ADDRESS", help="it is sent the towns' coordinates")
    roads.add_argument("--replace", action="store_true", help="also replace the distances that the case has")
    roads.add_argument("--timeout", type=float, default=30, metavar="S", help="seconds for each request (default: 30)")
    command("check", "list all that is wrong with a case")
    convert = command("convert", "write a case in another form")
    convert.add_argument("--all-columns", action="store_true", help="also write the tables and columns that it lacks")
    for sub in (suggest, roads, convert):
        sub.add_argument("out", metavar="OUT", help=_OUT)
    solve = command("solve", "find the best plan")
    frontier = command("frontier", "find the efficient plans between profit, satisfaction and return distance")
    sweep = command("sweep", "solve for each value of a setting, or each percentage change of an input")
    sweep.add_argument(
        "name", metavar="NAME", help="a setting such as beta, or an input such as freight or tires.price"
    )
    sweep.add_argument("values", metavar="V1,V2,...", help="the setting's values, or the input's percentage changes")
    report = command("report", "write an HTML report on one case, or a comparison of up to six", "+")
    report.add_argument("--out", required=True, metavar="FILE", help="the report, such as report.html")
    report.add_argument("--title", metavar="TEXT", help="the report's title")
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
        forms = _OUT if sub is solve else f"a .csv, {_OUT}"
        sub.add_argument("--out", metavar="PATH", help=f"write the result tables to {forms}")
        sub.add_argument("--json", action="store_true", help="print JSON instead of a summary")
    for sub in (frontier, sweep):
        sub.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")
    return parser
