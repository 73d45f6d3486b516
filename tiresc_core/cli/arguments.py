"""Arguments that several commands share."""

from argparse import ArgumentParser

from ..resources import BUNDLED_CASES
from ..terms import DEFAULT_GAP, DEFAULT_TIME_LIMIT, OBJECTIVES

OUT_FORMS = "an .xlsx, a .zip or a folder"


def add_case(parser: ArgumentParser, nargs: str | None = None) -> None:
    forms = f"a folder or .zip of CSV files, a workbook, or a bundled case: {', '.join(BUNDLED_CASES)}"
    parser.add_argument("case", metavar="CASE", nargs=nargs, help=forms)


def add_out(parser: ArgumentParser) -> None:
    """Where a command writes the case that it makes."""
    parser.add_argument("out", metavar="OUT", help=OUT_FORMS)


def add_objective(parser: ArgumentParser) -> None:
    parser.add_argument("--objective", choices=OBJECTIVES, default="goals", help="default: goals")


def add_settings(parser: ArgumentParser) -> None:
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="change a setting; repeatable")


def add_limits(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit", type=float, default=DEFAULT_TIME_LIMIT, metavar="S", help="seconds for each solve (default: 60)"
    )
    parser.add_argument(
        "--gap",
        type=float,
        default=DEFAULT_GAP,
        metavar="G",
        help="stop this near the optimum: absolute on the goal score, relative on profit",
    )


def add_solving(parser: ArgumentParser) -> None:
    add_settings(parser)
    parser.add_argument("--weights", metavar="P,S,D", help="the weights of profit, satisfaction and distance")
    add_limits(parser)


def add_tables_out(parser: ArgumentParser, forms: str = OUT_FORMS) -> None:
    parser.add_argument("--out", metavar="PATH", help=f"write the result tables to {forms}")


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON instead of a summary")
