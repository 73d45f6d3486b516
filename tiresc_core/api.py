"""The functions of the public API that have no better home. `tiresc` re-exports them."""

import os
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from .analysis import scheme
from .analysis.futures.what_ifs import WhatIfStudy
from .case.case import Case
from .errors import CaseError, NoPlanError
from .files import write_whole
from .plan.measures.finance.books import compare_books
from .plan.plan import Plan
from .solve.control import Control, Progress
from .solve.payoff import payoff
from .solve.plans import solve_case, solve_today
from .terms import DEFAULT_GAP, DEFAULT_TIME_LIMIT


def solve(
    case: Case,
    *,
    objective: str = "goals",
    min_satisfaction: float | None = None,
    max_distance: float | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    gap: float = DEFAULT_GAP,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Plan:
    """The best plan for a case, audited. Raises `NoPlanError` if there is none, or none was found in time.

    `objective` is `goals` or `profit`; the two limits go with `profit`. `gap` is absolute on the goal score and
    relative on profit. Setting `stop` ends the solve with the best plan so far.
    """
    control = Control(time_limit, gap, stop=stop or threading.Event(), progress=progress)
    return solve_case(case, control, objective, min_satisfaction, max_distance)


def today(case: Case, *, time_limit: float = DEFAULT_TIME_LIMIT) -> Plan:
    """The business as it runs: existing sites stay open, nothing optional opens, and `compliance_today` applies."""
    return solve_today(case, Control(time_limit))


def join_or_build(
    case: Case,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    gap: float = DEFAULT_GAP,
    stop: threading.Event | None = None,
) -> scheme.JoinOrBuild:
    """The most profit on our own and in a collective scheme, and the fee of each tire at which they are equal.

    Raises `CaseError` for a case with no obligation or no fee.
    """
    return scheme.join_or_build(case, Control(time_limit, gap, stop=stop or threading.Event()))


def books(case: Case) -> pd.DataFrame:
    """For each lane with paid `shipments`, the freight that the case's rates give and what was paid.

    The lanes that differ most come first.
    """
    return pd.DataFrame(compare_books(case).lanes, columns=["Flow", "From", "To", "Modelled", "Paid"])


def payoff_table(case: Case, *, time_limit: float = DEFAULT_TIME_LIMIT) -> dict[str, Plan]:
    """For each goal, the plan that is best for it and then for the other two. Blank goal levels come from these."""
    return dict(payoff(case, Control(time_limit)).rows)


class _Findings(NamedTuple):
    """What a report or a deck shows beside the plans themselves."""

    plans: Mapping[str, Plan]
    todays: dict[str, Plan]  # by the name of the plan, where today has a feasible plan
    join_or_build: scheme.JoinOrBuild | None  # for the first plan's case, if it has fees and obligations


def _findings(plans: Plan | Mapping[str, Plan], time_limit: float) -> _Findings:
    named = {plans.case.name: plans} if isinstance(plans, Plan) else plans
    if not named:
        raise CaseError("there is no plan to report on; give at least one")
    todays = {}
    for name, plan in named.items():
        with suppress(NoPlanError):
            todays[name] = today(plan.case, time_limit=time_limit)
    first = next(iter(named.values())).case
    answer = None
    if scheme.refusal(first) is None:
        with suppress(NoPlanError):
            answer = join_or_build(first, time_limit=time_limit)
    return _Findings(named, todays, answer)


def _whole(what_ifs: WhatIfStudy | None) -> WhatIfStudy | None:
    if what_ifs and not what_ifs.complete:
        raise CaseError("the what-ifs were stopped before their end; run them again, or leave them out")
    return what_ifs


def write_report(
    plans: Plan | Mapping[str, Plan],
    path: str | os.PathLike[str],
    *,
    title: str | None = None,
    appendix: bool = False,
    what_ifs: WhatIfStudy | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> None:
    """Writes one self-contained HTML report, on a plan or on several named plans with the first as the baseline.

    `what_ifs` comes from `run_what_ifs`. `time_limit` is for each solve of today and of join or build.
    """
    from .views.report.render import render_report  # Plotly and Folium are slow to import

    what_ifs = _whole(what_ifs)
    named, todays, answer = _findings(plans, time_limit)
    page = render_report(named, todays, title, appendix=appendix, scheme=answer, what_ifs=what_ifs)
    write_whole(Path(path), page.encode())


def write_slides(
    plans: Plan | Mapping[str, Plan],
    path: str | os.PathLike[str],
    *,
    title: str | None = None,
    what_ifs: WhatIfStudy | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> None:
    """Writes a PowerPoint deck with editable charts. It takes the arguments of `write_report`, but for the appendix."""
    from .views.slides import render_slides  # python-pptx is slow to import

    what_ifs = _whole(what_ifs)
    named, todays, answer = _findings(plans, time_limit)
    write_whole(Path(path), render_slides(named, todays, title, scheme=answer, what_ifs=what_ifs))
