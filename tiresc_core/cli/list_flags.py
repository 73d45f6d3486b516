"""The flags that answer the list reader's questions, for `new` and `import`."""

from argparse import ArgumentParser, Namespace
from dataclasses import fields
from typing import Any

from ..case.lists.quantities.conversion import MEASURES
from ..case.lists.quantities.units import MONTHS_IN
from ..case.lists.records import Answers, Role
from ..errors import CaseError

_PAIRS = ("column", "map", "town")


def add_list_flags(parser: ArgumentParser) -> None:
    group = parser.add_argument_group(
        "how to read the list", "A list that reads two ways names the flag that it needs."
    )
    times = f"{', '.join(MONTHS_IN)}, or such as 7-months"

    def add(flag: str, **options: Any) -> None:
        # Apart from the command's own arguments, of which `new` has --years and --towns.
        group.add_argument(f"--{flag}", dest=f"list_{flag.replace('-', '_')}", **options)

    add("sheet", metavar="TITLE", help="the workbook's sheet")
    add("column", action="append", metavar="HEADER=WHAT", help=f"what a column holds: {', '.join(Role)}; repeatable")
    add("map", action="append", metavar="NAME=OURS", help="a name that the case lacks: ours, add or leave-out")
    add("town", action="append", metavar="NAME=TOWN", help="the town that is meant, or LAT,LON, or leave-out")
    add("unit", choices=MEASURES, help="of the quantities")
    add("scale", metavar="N", help="1000 for quantities in thousands")
    add("per", metavar="TIME", help=f"the time that the quantities stand for: {times}")
    add("year", metavar="YEAR", help="of a history, the year that counts, or last-12-months, or all")
    add("decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: a point or a comma")
    add("dates", choices=("dmy", "mdy"), help="whether 01/02/2025 begins with the day or the month")
    add("commas", choices=("columns", "thousands"), help="what the last comma of Omaha,640,110 parts")
    add("subtotals", choices=("yes", "no"), help="whether rows that add up their neighbours are subtotals")


def _pairs(flag: str, texts: list[str]) -> dict[str, str]:
    pairs = {}
    for text in texts:
        name, sign, value = text.rpartition("=")
        if not sign or not value.strip():
            raise CaseError(f"--{flag} '{text}' needs a name, an = and a value")
        pairs[name.strip()] = value.strip()
    return pairs


def answers_from(arguments: Namespace) -> Answers:
    given: dict[str, Any] = {}
    for field in fields(Answers):
        if value := getattr(arguments, f"list_{field.name}", None):
            given[field.name] = _pairs(field.name, value) if field.name in _PAIRS else value
    return Answers(**given)
