"""Plans side by side. The first of a comparison is its baseline."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import NamedTuple

import pandas as pd

from ..case.case import Case, settings_of, tables_of
from ..case.edits.differences import differences
from ..errors import CaseError, NoPlanError
from ..plan.measures import has_co2, headline, net_co2, openings, standings
from ..plan.plan import Plan
from ..plan.solved import plan_inputs, result_of
from ..plan.tables import RESULT_TABLES
from ..solve.control import Control
from ..solve.dispatch import optimise
from ..solve.payoff import held
from ..solve.plans import cheapest
from ..terms import Aim
from ..words import listing, percent, short
from .circumstances import same_circumstances

Plans = Mapping[str, Plan]
MOST_PLANS = 6


class Figure(NamedTuple):
    label: str
    kind: str  # money, share, km, tonnes or score
    direction: int  # 1 where more is better, and 0 where neither is
    read: Callable[[Plan], float | None]
    margin: float = 2e-6  # values that differ by less than this share count as equal


def _worst_profit(plan: Plan) -> float | None:
    return min(plan.profit_by_scenario.values()) if len(plan.profit_by_scenario) > 1 else None


def _fines(plan: Plan) -> float | None:
    odds = plan_inputs(plan).probability
    return sum(odds[standing.scenario] * standing.fine for standing in standings(plan)) if standings(plan) else None


PROFIT = Figure("Profit", "money", 1, lambda plan: plan.expected_profit)
GOAL_SCORE = Figure("Goal score (lower is better)", "score", -1, lambda plan: plan.goal_score)
FIGURES = (
    PROFIT,
    Figure("Profit in the worst scenario", "money", 1, _worst_profit),
    Figure("Invested in sites", "money", 0, lambda plan: sum(opening.cost for opening in openings(plan))),
    Figure("Fines, not discounted", "money", -1, _fines),
    Figure("Used tires collected", "share", 1, lambda plan: headline(plan).share_collected, 6e-4),
    Figure("Trip per returned tire", "km", -1, lambda plan: headline(plan).km_per_tire, 2e-3),
    Figure("Material recycled", "tonnes", 1, lambda plan: headline(plan).tonnes),
    Figure("Net CO₂", "tonnes", -1, lambda plan: net_co2(plan) if has_co2(plan) else None),
    GOAL_SCORE,
)


def _differ(plans: Plans, read: Callable[[Plan], object]) -> list[str]:
    """The plans that are unlike the first. One for which `read` gives None is like any."""
    values = {name: value for name, plan in plans.items() if (value := read(plan)) is not None}
    return [name for name, value in values.items() if value != next(iter(values.values()))]


def _yardstick(plan: Plan) -> object:
    settings = settings_of(plan.case).satisfaction, settings_of(plan.case).risk_aversion
    return None if plan.goal_score is None else (tables_of(plan.case)["goals"], settings)


def same_currency(plans: Plans) -> bool:
    return not _differ(plans, lambda plan: plan.case.currency)


def cautions(plans: Plans) -> list[str]:
    """Why some of the figures cannot be compared."""
    checks: tuple[tuple[str, Callable[[Plan], object]], ...] = (
        ("another currency, so its money figures", lambda plan: plan.case.currency),
        ("another horizon, so its totals", lambda plan: plan_inputs(plan).periods),
        ("another discount rate, so its profits", lambda plan: settings_of(plan.case).discount_rate),
        ("other goal levels, so its goal score", lambda plan: None if plan.goal_score is None else plan.levels),
        ("another measure of satisfaction, so its goal score", lambda plan: settings_of(plan.case).satisfaction),
    )
    return [f"{name} has {what} cannot be compared." for what, read in checks for name in _differ(plans, read)]


def best_plans(plans: Plans, figure: Figure) -> list[str]:
    """The plans that lead in a figure. None leads where all tie, or where the figure is not comparable."""
    if figure.kind == "money" and not same_currency(plans):
        return []
    if figure.kind == "score":
        first, *others = (plan.case for plan in plans.values())
        if _differ(plans, _yardstick) or not all(same_circumstances(first, other) for other in others):
            return []
    values = {name: figure.direction * value for name, p in plans.items() if (value := figure.read(p)) is not None}
    top = max(values.values(), default=0)
    leaders = [name for name, value in values.items() if value >= top - figure.margin * abs(top)]
    return leaders if len(leaders) < len(values) else []


def aim_in_words(aim: Aim, satisfaction: str = "collected") -> str:
    """`satisfaction` is the case's setting."""
    least = "at least {} of tires collected" if satisfaction == "collected" else "satisfaction of at least {}"
    wishes = [
        least.format(percent(limit)) if goal == "satisfaction" else f"at most {short(limit)} tire-km"
        for goal, limit in aim.limits
        if goal == "distance" or (limit and goal == "satisfaction")
    ]
    wishes += [f"{site} opening in {period}" for site, period in aim.opens]
    best = {
        "goals": "the best balance of the three goals",
        "profit": "the most profit",
        "satisfaction": "the most tires collected" if satisfaction == "collected" else "the most satisfaction",
        "distance": "the least return distance",
        "co2": "the least net CO₂",
    }[aim.objective]
    return f"{best} with {listing(wishes)}" if wishes else best


def input_differences(baseline: Plan, plan: Plan) -> list[str]:
    found = [difference.text for difference in differences(tables_of(baseline.case), tables_of(plan.case))]
    aims = [aim_in_words(result_of(one).aim, settings_of(one.case).satisfaction) for one in (plan, baseline)]
    return [f"Solved for {aims[0]}, not for {aims[1]}"] * (aims[0] != aims[1]) + found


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

    by_collection = settings_of(case).satisfaction == "collected"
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
