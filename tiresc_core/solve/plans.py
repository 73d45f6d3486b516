"""Solving a case as a whole: its levels first where they are blank, then its plan."""

import math
from collections.abc import Collection
from dataclasses import replace

from ..case.case import Case, inputs_of, known_name, tables_of
from ..case.goals import has_blank_levels
from ..errors import CaseError
from ..plan.plan import Plan
from ..plan.solved import result_of
from ..terms import DEFAULT_GAP, OBJECTIVES, Aim
from .control import Control
from .dispatch import optimise
from .payoff import Payoff, payoff
from .sizes import BONUS, sizes

ROUGH_LEVELS = "The goal levels are estimates: there was no time to prove the payoff table that they come from."
_PAYOFF_SHARE = 0.5


def levels_for(case: Case, control: Control) -> Payoff:
    """The payoff table within a solve. A loose gap on the score must not loosen the levels that define the score."""
    return payoff(case, replace(control, gap=DEFAULT_GAP), _PAYOFF_SHARE)


def cheapest(case: Case, min_satisfaction: float | None, max_distance: float | None) -> Aim:
    """The augmented ε-constraint problem: the most profit within limits, and of such plans an efficient one."""
    limits = {"satisfaction": min_satisfaction, "distance": max_distance}
    if not all(limit is None or math.isfinite(limit) for limit in limits.values()):
        raise CaseError("a limit on satisfaction or distance must be a finite number")
    money, spans = sizes(inputs_of(case))
    return Aim(
        "profit",
        limits=tuple((goal, float(limit)) for goal, limit in limits.items() if limit is not None),
        bonus=tuple((goal, BONUS * (money or 1) / (span or 1)) for goal, span in spans.items()),
    )


def solve_case(
    case: Case,
    control: Control,
    objective: str = "goals",
    min_satisfaction: float | None = None,
    max_distance: float | None = None,
) -> Plan:
    objective = known_name(objective, OBJECTIVES, "objective")
    if min_satisfaction is not None or max_distance is not None:
        if objective != "profit":
            raise CaseError("a limit on satisfaction or distance goes with the objective 'profit'")
        return optimise(case, cheapest(case, min_satisfaction, max_distance), control)
    if objective == "profit" or not has_blank_levels(tables_of(case)):
        return optimise(case, Aim(objective), control)
    return solve_with_payoff(case, levels_for(case, control), control)


def solve_with_payoff(case: Case, table: Payoff, control: Control) -> Plan:
    if table.is_proven:
        return optimise(table.fill(case), Aim(), control)
    plan = optimise(table.fill(case), Aim(), control, start=result_of(table.rows["profit"]))
    return Plan(plan.case, replace(result_of(plan), notes=(*result_of(plan).notes, ROUGH_LEVELS)))


def existing_sites(case: Case) -> tuple[str, ...]:
    d = inputs_of(case)
    return tuple(name for name in d.candidates if d.facilities[name].status == "open")


def solve_today(case: Case, control: Control, existing: Collection[str] | None = None) -> Plan:
    """Every optional site closed and every option off. Give the `existing` sites where statuses are only what-ifs.

    Today pays its fines, but is not held to the rules that have none.
    """
    inputs = inputs_of(case)
    existing = existing_sites(case) if existing is None else set(existing) & set(inputs.candidates)
    sites = {name: "open" if name in existing else "closed" for name in inputs.candidates}
    today = case.with_status(sites, dict.fromkeys(inputs.options, "off"))
    # With no site open nothing is collected. Profit is then the only goal in play, and new weights need no new solve.
    if existing and has_blank_levels(tables_of(today)):
        today = payoff(today, replace(control, gap=DEFAULT_GAP), _PAYOFF_SHARE, lenient=True).fill(today)
    return optimise(today, replace(Aim() if existing else cheapest(today, None, None), lenient=True), control)
