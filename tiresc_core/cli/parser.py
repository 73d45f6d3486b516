"""The parser of the `tiresc` command, and the list of its commands.

A command's module is imported only when that command is asked for, so it may import what it likes. For a command whose
function is `solve`, the module has `add_solve_arguments(parser)` and `solve(arguments)`.
"""

import argparse
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from .run import add_dashboard_arguments, dashboard

VERBOSE = "--verbose"


@dataclass(frozen=True)
class Command:
    module: str
    function: str
    summary: str
    solves: bool = False


COMMANDS = {
    "new": Command(
        "starting", "new", "build a whole case from a country, a factory's town and the tires sold in a year"
    ),
    "suggest": Command("starting", "suggest", "add candidate sites, at the towns that most cut tire-km"),
    "roads": Command("starting", "roads", "fill the distances from an OSRM server"),
    "import": Command("importing", "import_table", "bring a table of your own into a case"),
    "check": Command("inspecting", "check", "list all that is wrong with a case"),
    "convert": Command("inspecting", "convert", "write a case in another form"),
    "books": Command("inspecting", "books", "set the freight that the case's rates give against what was paid"),
    "solve": Command("solving", "solve", "find the best plan", solves=True),
    "frontier": Command(
        "studies", "frontier", "find the efficient plans between profit, satisfaction and return distance", solves=True
    ),
    "sweep": Command(
        "studies", "sweep", "solve for each value of a setting, or each percentage change of an input", solves=True
    ),
    "whatifs": Command("studies", "whatifs", "run a case's what-ifs, and try each network in each future", solves=True),
    "scheme": Command("studies", "scheme", "set meeting the law on our own against a scheme's fees", solves=True),
    "report": Command(
        "handouts", "report", "write an HTML report on one case, or a comparison of up to six", solves=True
    ),
    "slides": Command("handouts", "slides", "write a PowerPoint deck on a case, with its what-ifs", solves=True),
}


def _add_verbose(parser: argparse.ArgumentParser) -> None:
    """Only for the help and to accept it: `main` acts on it before parsing, which already starts a worker."""
    parser.add_argument(VERBOSE, action="store_true", help="say on stderr what is being done, step by step")


class _CommandParser(argparse.ArgumentParser):
    """Gets its arguments from the command's module at the moment that argparse turns to it."""

    def __init__(self, command: Command, **options: Any) -> None:
        super().__init__(description=command.summary, allow_abbrev=False, **options)
        self._command = command

    def parse_known_args(self, args: Sequence[str] | None = None, namespace: Any = None) -> Any:  # type: ignore[override]
        command = self._command
        if command.solves and args and not {"-h", "--help"} & set(args):
            from ..solve.pool import warm_up

            warm_up()  # before the import below, so that the worker's imports run beside it
        module = import_module(f".{command.module}", __package__)
        add_arguments = getattr(module, f"add_{command.function}_arguments")
        add_arguments(self)
        _add_verbose(self)
        self.set_defaults(run=getattr(module, command.function))
        return super().parse_known_args(args, namespace)


def build_parser() -> argparse.ArgumentParser:
    """A parser for one command line."""
    parser = argparse.ArgumentParser(
        prog="tiresc",
        description="Design a tire supply chain with collection and recycling. With no command, opens the dashboard.",
        epilog="Exit codes: 0 done, 1 the solver failed, 2 bad input, 3 no plan.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    _add_verbose(parser)
    add_dashboard_arguments(parser)
    parser.set_defaults(run=dashboard)
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", parser_class=_CommandParser)
    for name, command in COMMANDS.items():
        commands.add_parser(name, help=command.summary, command=command)
    return parser
