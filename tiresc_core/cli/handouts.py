"""The commands that solve cases and write something to hand out: `report` and `slides`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from .. import api
from ..analysis.comparison import MOST_PLANS
from ..analysis.futures.what_ifs import WhatIfStudy, run_what_ifs
from ..case.case import tables_of
from ..errors import CaseError
from ..plan.plan import Plan
from ..solve.plans import solve_case
from .arguments import add_case, add_objective, add_solving
from .given_case import case_from
from .solving import controlled
from .terminal import watched


def _add_arguments(parser: ArgumentParser, what: str, example: str) -> None:
    add_case(parser, "+")
    parser.add_argument("--out", required=True, metavar="FILE", help=f"the {what}, such as {example}")
    parser.add_argument("--title", metavar="TEXT", help=f"the {what}'s title")
    add_objective(parser)
    add_solving(parser)


def _named_plans(arguments: Namespace) -> dict[str, Plan]:
    """A plan for each case. Cases of one name are told apart by their files, or else by a number."""
    if len(arguments.case) > MOST_PLANS:
        raise CaseError(f"a report compares up to {MOST_PLANS} cases, not {len(arguments.case)}")
    cases = [case_from(source, arguments) for source in arguments.case]
    names = [case.name for case in cases]
    plans: dict[str, Plan] = {}
    for number, (source, case) in enumerate(zip(arguments.case, cases, strict=True), 1):
        name = case.name
        if names.count(name) > 1:
            name = f"{name} ({Path(source).stem})"
        if name in plans:
            name = f"{name} {number}"
        with controlled(arguments) as control:
            plans[name] = solve_case(case, control, arguments.objective)
    return plans


def _what_ifs(plan: Plan, arguments: Namespace) -> WhatIfStudy | None:
    """None if the case has none, or if Ctrl+C skips them."""
    if not tables_of(plan.case)["what_ifs"]:
        return None
    with watched() as (line, stop):
        study = run_what_ifs(
            plan,
            time_limit=arguments.time_limit,
            gap=arguments.gap,
            stop=stop,
            progress=lambda so_far: line.show(f"What-ifs: solved {so_far.done} of {so_far.total}"),
        )
    return study if study.complete else None


def _contents(arguments: Namespace) -> dict[str, Any]:
    """The arguments that `write_report` and `write_slides` share. The what-ifs are those of the first case."""
    plans = _named_plans(arguments)
    return {
        "plans": plans,
        "path": arguments.out,
        "title": arguments.title,
        "what_ifs": _what_ifs(next(iter(plans.values())), arguments),
        "time_limit": arguments.time_limit,
    }


def add_report_arguments(parser: ArgumentParser) -> None:
    _add_arguments(parser, "report", "report.html")
    parser.add_argument("--appendix", action="store_true", help="add the detailed charts and tables")


def report(arguments: Namespace) -> None:
    if Path(arguments.out).suffix.lower() not in (".html", ".htm"):
        raise CaseError(f"--out {arguments.out}: the report is a web page; end its name in .html")
    api.write_report(**_contents(arguments), appendix=arguments.appendix)
    print(f"Wrote {arguments.out}")


def add_slides_arguments(parser: ArgumentParser) -> None:
    _add_arguments(parser, "deck", "plan.pptx")


def slides(arguments: Namespace) -> None:
    if Path(arguments.out).suffix.lower() != ".pptx":
        raise CaseError(f"--out {arguments.out}: the slides are a PowerPoint file; end its name in .pptx")
    api.write_slides(**_contents(arguments))
    print(f"Wrote {arguments.out}")
