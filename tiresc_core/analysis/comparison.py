"""Plans side by side. The first of a comparison is its baseline."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import NamedTuple

import pandas as pd

from ..case.case import Case, tables_of
from ..case.differences import differences
from ..errors import CaseError, NoPlanError
from ..plan.measures import decision, headline
from ..plan.plan import Plan
from ..plan.solved import inputs_for, result_of
from ..plan.tables import RESULT_TABLES
from ..solve.control import Control
from ..solve.dispatch import optimise
from ..solve.payoff import held
from ..solve.plans import cheapest
from ..terms import Aim
from ..words import listing, percent, short

Plans = Mapping[str, Plan]
MOST_PLANS = 6


class Figure(NamedTuple):
    label: str
    kind: str  # money, share, km, tonnes or score
    direction: int  # 1 where more is better
    read: Callable[[Plan], float | None]


FIGURES = (
    Figure("Expected profit", "money", 1, lambda plan: plan.expected_profit),
    Figure("Robust profit", "money", 1, lambda plan: plan.robust_profit),
    Figure("Profit in the worst scenario", "money", 1, lambda plan: min(plan.profit_by_scenario.values())),
    Figure("Used tires collected", "share", 1, lambda plan: headline(plan).share_collected),
    Figure("Distance per returned tire", "km", -1, lambda plan: headline(plan).km_per_tire),
    Figure("Material recycled", "tonnes", 1, lambda plan: headline(plan).tonnes),
    Figure("Goal score (lower is better)", "score", -1, lambda plan: plan.goal_score),
)


def _differ(plans: Plans, read: Callable[[Plan], object]) -> list[str]:
    """The plans that are unlike the first. One for which `read` gives None is like any."""
    values = {name: value for name, plan in plans.items() if (value := read(plan)) is not None}
    return [name for name, value in values.items() if value != next(iter(values.values()))]


def _yardstick(plan: Plan) -> object:
    return None if plan.goal_score is None else (tables_of(plan.case)["goals"], plan.case.settings["satisfaction"])


def same_currency(plans: Plans) -> bool:
    return not _differ(plans, lambda plan: plan.case.currency)


def cautions(plans: Plans) -> list[str]:
    """Why some of the figures cannot be compared."""
    checks: tuple[tuple[str, Callable[[Plan], object]], ...] = (
        ("another currency, so its money figures", lambda plan: plan.case.currency),
        ("another horizon, so its totals", lambda plan: inputs_for(plan).periods),
        ("other goal levels, so its goal score", lambda plan: None if plan.goal_score is None else plan.levels),
        ("another measure of satisfaction, so its goal score", lambda plan: plan.case.settings["satisfaction"]),
    )
    return [f"{name} has {what} cannot be compared." for what, read in checks for name in _differ(plans, read)]


def best_plans(plans: Plans, figure: Figure) -> list[str]:
    """The plans that lead in a figure. None leads where all tie, or where the figure is not comparable."""
    if (figure.kind == "money" and not same_currency(plans)) or (figure.kind == "score" and _differ(plans, _yardstick)):
        return []
    values = {name: figure.direction * value for name, p in plans.items() if (value := figure.read(p)) is not None}
    top = max(values.values(), default=0)
    leaders = [name for name, value in values.items() if value >= top - 2e-6 * abs(top)]
    return leaders if len(leaders) < len(values) else []


def aim_in_words(aim: Aim) -> str:
    wishes = [
        f"satisfaction of at least {percent(limit)}" if goal == "satisfaction" else f"at most {short(limit)} tire-km"
        for goal, limit in aim.limits
        if limit or goal == "distance"
    ]
    if aim.objective == "goals":
        return "the best balance of the three goals"
    return f"the most profit with {listing(wishes)}" if wishes else "the most profit"


def input_differences(baseline: Plan, plan: Plan) -> list[str]:
    found = [difference.text for difference in differences(tables_of(baseline.case), tables_of(plan.case))]
    aims = [aim_in_words(result_of(one).aim) for one in (plan, baseline)]
    return [f"Solved for {aims[0]}, not for {aims[1]}"] * (aims[0] != aims[1]) + found


def decision_grid(plans: Plans) -> pd.DataFrame:
    """A row for each site and option, and a column for each plan."""
    cells = {}
    for name, plan in plans.items():
        d = inputs_for(plan)
        cells[name] = {("site", site): decision(plan, site) for site in d.candidates}
        cells[name] |= {("option", option): "on" if option in plan.active_options else "off" for option in d.options}
    keys = sorted(dict.fromkeys(key for found in cells.values() for key in found), key=lambda key: key[0] == "option")
    index = [f"Option {name}" if kind == "option" else name for kind, name in keys]
    return pd.DataFrame({name: [found.get(key, "–") for key in keys] for name, found in cells.items()}, index=index)


def compare(plans: Plans) -> dict[str, pd.DataFrame]:
    """Every result table of several named plans, stacked, with a `Plan` column first."""
    if not plans:
        raise CaseError("there is no plan to compare; give at least one")
    return {
        table: pd.concat({name: build(plan) for name, plan in plans.items()}, names=["Plan", None], sort=False)
        .reset_index(level=0)
        .reset_index(drop=True)
        for table, build in RESULT_TABLES.items()
    }


def extreme_plans(case: Case, control: Control) -> dict[str, Plan]:
    """The most profitable plan, and the cheapest of those that collect most."""

    def greenest() -> Plan:
        most = optimise(case, Aim("satisfaction"), control, enough_at=0.4).satisfaction
        return optimise(case, cheapest(case, held("satisfaction", most)[1], None), control)

    by_collection = case.settings["satisfaction"] == "collected"
    with ThreadPoolExecutor(2) as threads:
        futures = {
            "Most profitable": threads.submit(optimise, case, cheapest(case, None, None), control),
            "Collects most" if by_collection else "Most satisfying": threads.submit(greenest),
        }
    found = {}
    for name, future in futures.items():
        with suppress(NoPlanError):
            found[name] = future.result()
    return found
