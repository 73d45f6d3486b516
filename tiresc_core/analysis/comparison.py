"""Plans side by side. The first of a comparison is its baseline."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import NamedTuple, TypeVar

import pandas as pd

from ..case.case import Case, settings_of, tables_of
from ..case.edits.differences import differences
from ..errors import CaseError, NoPlanError
from ..plan.measures import has_co2, headline, net_co2, openings, standings
from ..plan.plan import Plan
from ..plan.solved import expected, plan_inputs, result_of
from ..plan.tables import RESULT_TABLES
from ..solve.control import Control
from ..solve.dispatch import optimise
from ..solve.job import Effort
from ..solve.payoff import held
from ..solve.plans import cheapest
from ..terms import Aim
from ..words import listing, percent, short
from . import proof
from .circumstances import same_circumstances

Plans = Mapping[str, Plan]
Reading = TypeVar("Reading")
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
    if not standings(plan):
        return None
    odds = plan_inputs(plan).probability
    return sum(odds[standing.scenario] * standing.fine for standing in standings(plan))


def _cost_of(line: str, plan: Plan) -> float | None:
    """None for a plan that has no such cost, so that the figure shows only where it matters."""
    amounts = result_of(plan).profit_lines.get(line)
    if not amounts or not any(amounts.values()):
        return None
    return -expected(plan, amounts)


PROFIT = Figure("Profit", "money", 1, lambda plan: plan.expected_profit)
GOAL_SCORE = Figure("Goal score (lower is better)", "score", -1, lambda plan: plan.goal_score)
FIGURES = (
    PROFIT,
    Figure("Profit in the worst scenario", "money", 1, _worst_profit),
    Figure("Invested in sites", "money", 0, lambda plan: sum(opening.cost for opening in openings(plan))),
    Figure("Closing sites", "money", 0, partial(_cost_of, "closing")),
    Figure("Scheme fees", "money", 0, partial(_cost_of, "scheme_fees")),
    Figure("Fines, not discounted", "money", -1, _fines),
    Figure("Used tires collected", "share", 1, lambda plan: headline(plan).share_collected, 6e-4),
    Figure("Trip per returned tire", "km", -1, lambda plan: headline(plan).km_per_tire, 2e-3),
    Figure("Material recycled", "tonnes", 1, lambda plan: headline(plan).tonnes),
    Figure("Net CO₂", "tonnes", -1, lambda plan: net_co2(plan) if has_co2(plan) else None),
    GOAL_SCORE,
)


def _readings(plans: Plans, read: Callable[[Plan], Reading | None]) -> dict[str, Reading]:
    """By name, for the plans that have a value."""
    values = {name: read(plan) for name, plan in plans.items()}
    return {name: value for name, value in values.items() if value is not None}


def _differ(plans: Plans, read: Callable[[Plan], object]) -> list[str]:
    """The plans that are unlike the first. One for which `read` gives None is like any."""
    values = _readings(plans, read)
    first = next(iter(values.values()), None)
    return [name for name, value in values.items() if value != first]


def _yardstick(plan: Plan) -> object:
    """All that defines the goal score."""
    if plan.goal_score is None:
        return None
    settings = settings_of(plan.case)
    return tables_of(plan.case)["goals"], settings.satisfaction, settings.risk_aversion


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


def _is_comparable(plans: Plans, figure: Figure) -> bool:
    if figure.kind == "money":
        return same_currency(plans)
    if figure.kind == "score":
        first, *others = (plan.case for plan in plans.values())
        return not _differ(plans, _yardstick) and all(same_circumstances(first, other) for other in others)
    return True


def _unproven_by(plan: Plan, figure: Figure) -> float:
    """How much of a lead in this figure could be the search's own doing."""
    if figure is PROFIT:
        return proof.doubt(plan)
    if figure is GOAL_SCORE and result_of(plan).aim.objective == "goals":
        return proof.open_gap(plan)
    return 0.0


def best_plans(plans: Plans, figure: Figure) -> list[str]:
    """The plans that lead in a figure, or are within their gaps of the leader.

    None leads where all tie, or where the figure is not comparable.
    """
    merits = {name: figure.direction * value for name, value in _readings(plans, figure.read).items()}
    if not merits or not _is_comparable(plans, figure):
        return []
    first = max(merits, key=lambda name: merits[name])
    margin = max(figure.margin * abs(merits[first]), _unproven_by(plans[first], figure))
    leaders = []
    for name, merit in merits.items():
        if merits[first] - merit <= max(margin, _unproven_by(plans[name], figure)):
            leaders.append(name)
    return leaders if len(leaders) < len(merits) else []


def aim_in_words(aim: Aim, satisfaction: str = "collected") -> str:
    """`satisfaction` is the case's setting."""
    if satisfaction == "collected":
        at_least, most_satisfying = "at least {} of tires collected", "the most tires collected"
    else:
        at_least, most_satisfying = "satisfaction of at least {}", "the most satisfaction"
    wishes = []
    for goal, limit in aim.limits:
        if goal == "satisfaction" and limit:
            wishes.append(at_least.format(percent(limit)))
        elif goal == "distance":
            wishes.append(f"at most {short(limit)} tire-km")
    wishes += [f"{site} opening in {period}" for site, period in aim.opens]
    wishes += [f"{site} closing in {period}" for site, period in aim.closes]
    if aim.zones:
        wishes.append("the zones held")
    best = {
        "goals": "the best balance of the three goals",
        "profit": "the most profit",
        "satisfaction": most_satisfying,
        "distance": "the least return distance",
        "co2": "the least net CO₂",
    }[aim.objective]
    return f"{best} with {listing(wishes)}" if wishes else best


def _aim_of(plan: Plan) -> str:
    return aim_in_words(result_of(plan).aim, settings_of(plan.case).satisfaction)


def input_differences(baseline: Plan, plan: Plan) -> list[str]:
    found = [difference.text for difference in differences(tables_of(baseline.case), tables_of(plan.case))]
    if _aim_of(plan) != _aim_of(baseline):
        found.insert(0, f"Solved for {_aim_of(plan)}, not for {_aim_of(baseline)}")
    return found


def _stacked(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    stacked = pd.concat(tables, names=["Plan", "row"], sort=False)
    return stacked.reset_index(level="Plan").reset_index(drop=True)


def compare(plans: Plans) -> dict[str, pd.DataFrame]:
    """Every result table of several named plans, stacked, with a `Plan` column first."""
    if not plans:
        raise CaseError("there is no plan to compare; give at least one")
    stacked = {}
    for table, build in RESULT_TABLES.items():
        stacked[table] = _stacked({name: build(plan) for name, plan in plans.items()})
    return stacked


def extreme_plans(case: Case, control: Control) -> dict[str, Plan]:
    """The most profitable plan, and the cheapest of those that collect most."""

    def greenest() -> Plan:
        # The other solve of this plan needs most of the time.
        most = optimise(case, Aim("satisfaction"), control, enough_at=0.4, effort=Effort.GOOD).satisfaction
        _, at_least = held("satisfaction", most)
        return optimise(case, cheapest(case, at_least, None), control)

    greenest_name = "Collects most" if settings_of(case).satisfaction == "collected" else "Most satisfying"
    with ThreadPoolExecutor(2) as threads:
        futures = {
            "Most profitable": threads.submit(optimise, case, cheapest(case, None, None), control),
            greenest_name: threads.submit(greenest),
        }
    found = {}
    for name, future in futures.items():
        with suppress(NoPlanError):
            found[name] = future.result()
    return found
