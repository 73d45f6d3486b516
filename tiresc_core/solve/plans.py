"""Solving a case as a whole: its levels first where they are blank, then its plan."""

import math
from dataclasses import replace

from ..case.case import Case, inputs_of, known_name, tables_of
from ..case.goals import DIRECTION, has_blank_levels, targets
from ..errors import CaseError
from ..plan.plan import Plan, result_of
from ..terms import Aim
from .control import Control
from .dispatch import optimise
from .job import DEFAULT_GAP
from .payoff import Payoff, payoff

ROUGH_LEVELS = "The payoff table ran out of time, so the goal levels that come from it are estimates."
_PAYOFF_SHARE = 0.5
_BONUS = 1e-4  # of the profit range, for a whole range of another goal


def levels_for(case: Case, control: Control) -> Payoff:
    """The payoff table within a solve. A loose gap on the score must not loosen the levels that define the score."""
    return payoff(case, replace(control, gap=DEFAULT_GAP), _PAYOFF_SHARE)


def cheapest(case: Case, min_satisfaction: float | None, max_distance: float | None) -> Aim:
    """The augmented ε-constraint problem: the most profit within limits, and of such plans an efficient one."""
    limits = {"satisfaction": min_satisfaction, "distance": max_distance}
    if not all(limit is None or math.isfinite(limit) for limit in limits.values()):
        raise CaseError("a limit on satisfaction or distance must be a finite number")
    spans = {goal: DIRECTION[goal] * (t.best - t.worst) for goal, t in targets(tables_of(case)).items()}
    return Aim(
        "profit",
        limits=tuple((goal, limit) for goal, limit in limits.items() if limit is not None),
        bonus=tuple((goal, _BONUS * spans["profit"] / spans[goal]) for goal in limits),
    )


def solve_case(
    case: Case,
    control: Control,
    objective: str = "goals",
    min_satisfaction: float | None = None,
    max_distance: float | None = None,
) -> Plan:
    objective = known_name(objective, ("goals", "profit"), "objective")
    is_limited = min_satisfaction is not None or max_distance is not None
    if is_limited and objective != "profit":
        raise CaseError("a limit on satisfaction or distance goes with the objective 'profit'")
    if objective == "profit" and not is_limited:
        return optimise(case, Aim("profit"), control)
    table = levels_for(case, control) if has_blank_levels(tables_of(case)) else None
    case = table.fill(case) if table else case
    aim = cheapest(case, min_satisfaction, max_distance) if is_limited else Aim()
    if table is None or table.is_proven:
        return optimise(case, aim, control)
    plan = optimise(case, aim, control, start=result_of(table.rows["profit"]))
    return Plan(case, replace(result_of(plan), notes=(ROUGH_LEVELS,)))


def today_case(case: Case, original: Case | None = None) -> Case:
    """Every optional site closed and every option off.

    A site that a what-if forces open does not exist yet. So it counts only if it is open in `original` too.
    """
    sites, before = inputs_of(case).facilities, inputs_of(original or case).facilities
    exists = {name for name, site in sites.items() if site.status == "open" == before.get(name, site).status}
    return case.with_status(
        {name: "open" if name in exists else "closed" for name in inputs_of(case).candidates},
        dict.fromkeys(inputs_of(case).options, "off"),
    )


def solve_today(case: Case, control: Control, original: Case | None = None) -> Plan:
    """With no site open nothing is collected. Then profit is the only goal in play, and weights need no new solve."""
    today = today_case(case, original)
    any_open = any(site.status == "open" for site in inputs_of(today).facilities.values() if site.role != "factory")
    return solve_case(today, control) if any_open else optimise(today, Aim("profit"), control)
