"""The commands that read a case and solve nothing: `check`, `convert` and `books`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..case.case import tables_of
from ..case.files.reading import load_case
from ..case.files.writing import write_case
from ..errors import CaseError
from .arguments import add_case, add_json, add_out, add_settings
from .given_case import case_from
from .terminal import contents, print_json, warn


def add_check_arguments(parser: ArgumentParser) -> None:
    add_case(parser)


def check(arguments: Namespace) -> None:
    case = load_case(arguments.case)
    warn(case)
    print(f"{case.name} is valid: {contents(case)}.")


def add_convert_arguments(parser: ArgumentParser) -> None:
    add_case(parser)
    add_out(parser)
    parser.add_argument("--all-columns", action="store_true", help="also write the tables and columns that it lacks")


def convert(arguments: Namespace) -> None:
    case = load_case(arguments.case)
    warn(case)
    if Path(arguments.out).resolve() == Path(arguments.case).resolve():
        raise CaseError(
            f"{arguments.out} is the case itself, and what it holds beyond the case would be lost; give another OUT"
        )
    write_case(tables_of(case), arguments.out, complete=arguments.all_columns)
    print(f"Wrote {arguments.out}")


def add_books_arguments(parser: ArgumentParser) -> None:
    add_case(parser)
    add_settings(parser)
    add_json(parser)


def books(arguments: Namespace) -> None:
    from ..plan.measures.finance.books import compare_books  # slow to import, and of no use to the other commands here
    from ..views.summary import books_summary

    case = case_from(arguments.case, arguments)
    if arguments.json:
        print_json({flow: match._asdict() for flow, match in compare_books(case).flows.items()})
    else:
        print(books_summary(case))
