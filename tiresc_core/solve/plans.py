"""Solving a case as a whole: its levels first where they are blank, then its plan. And today, to compare it with."""

import math
from collections.abc import Collection
from dataclasses import replace

from ..case.case import Case, inputs_of, known_name, tables_of
from ..case.goals import TIE_BREAK, has_blank_levels, targets
from ..errors import CaseError, NoPlanError
from ..plan.plan import Plan
from ..plan.solved import goal_values, result_of
from ..statuses import OptionStatus, SiteStatus, SolveStatus
from ..terms import OBJECTIVES, Aim, Result
from .control import Control
from .dispatch import optimise
from .job import Effort
from .payoff import Payoff, levels_for
from .sizes import goal_sizes
from .watch import audited

ROUGH_LEVELS = "The goal levels are estimates: there was no time to prove the payoff table that they come from."


def cheapest(case: Case, min_satisfaction: float | None, max_distance: float | None) -> Aim:
    """The augmented ε-constraint problem: the most profit within limits, and of such plans an efficient one."""
    given = {"satisfaction": min_satisfaction, "distance": max_distance}
    limits = {goal: float(limit) for goal, limit in given.items() if limit is not None}
    if not all(map(math.isfinite, limits.values())):
        raise CaseError("a limit on satisfaction or distance must be a finite number")
    bonus = goal_sizes(inputs_of(case)).tie_break()
    return Aim("profit", tuple(limits.items()), tuple(bonus.items()))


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


def _scored(row: Plan, case: Case) -> Result:
    """A row of the payoff table as an unproven plan for the goals of the case, whose levels are filled in."""
    values = goal_values(row)
    objective = 0.0
    for goal, target in targets(tables_of(case)).items():
        objective += target.score(values[goal]) + TIE_BREAK * target.gap(values[goal])
    aim = Aim(lenient=result_of(row).aim.lenient)
    return replace(result_of(row), aim=aim, status=SolveStatus.TIME_LIMIT, gap=None, objective=objective)


def _from_rows(case: Case, table: Payoff, control: Control, effort: Effort) -> Plan:
    """The plan for the goals. The rows are plans too, so the best of them serves if the search finds none as good."""
    rows = sorted((_scored(row, case) for row in table.rows.values()), key=lambda result: result.objective)
    best_row = rows[0]
    # An exact search needs no head start, and without one its answer is the same as with the levels typed.
    known = () if table.is_proven else rows
    try:
        plan = optimise(case, best_row.aim, control, known=known, effort=effort)
    except NoPlanError as error:
        if error.status == SolveStatus.INFEASIBLE:
            raise
        return audited(case, replace(best_row, status=error.status))
    found = result_of(plan)
    if plan.status == SolveStatus.OPTIMAL or found.objective <= best_row.objective:
        return plan
    gap = None if found.gap is None else max(found.gap - (found.objective - best_row.objective), 0.0)
    return audited(case, replace(best_row, status=plan.status, gap=gap))


def with_rough_levels(plan: Plan) -> Plan:
    """With the note that says so."""
    result = result_of(plan)
    if ROUGH_LEVELS in result.notes:
        return plan
    return Plan(plan.case, replace(result, notes=(*result.notes, ROUGH_LEVELS)))


def solve_with_payoff(case: Case, table: Payoff, control: Control, effort: Effort = Effort.PROOF) -> Plan:
    plan = _from_rows(table.fill(case), table, control, effort)
    return plan if table.is_proven else with_rough_levels(plan)


def existing_sites(case: Case) -> tuple[str, ...]:
    """The sites whose status is open. Before a case could mark a site as `existing`, that was the way to say so."""
    inputs = inputs_of(case)
    return tuple(name for name in inputs.candidates if inputs.facilities[name].status == SiteStatus.OPEN)


def _as_today(case: Case, existing: Collection[str]) -> Case:
    inputs = inputs_of(case)
    sites = {name: SiteStatus.OPEN if name in existing else SiteStatus.CLOSED for name in inputs.candidates}
    today = case.with_status(sites, dict.fromkeys(inputs.options, OptionStatus.OFF))
    if inputs.compliance_today == inputs.settings.compliance:
        return today
    return today.with_settings(compliance=inputs.compliance_today)


def solve_today(case: Case, control: Control, existing: Collection[str] | None = None) -> Plan:
    """The business as it runs: existing sites stay open throughout, and nothing optional opens.

    Sites whose status is open count as existing too. Where statuses are only what-ifs, name those that do in
    `existing`. Today follows `compliance_today` and pays its fines, but is not held to the rules that have none.
    """
    inputs = inputs_of(case)
    forced = existing_sites(case) if existing is None else existing
    kept = {name for name in inputs.candidates if name in forced or inputs.facilities[name].existing}
    today = _as_today(case, kept)
    if all(inputs.facilities[name].role == "warehouse" for name in kept):
        # Nothing is collected. Profit is then the only goal in play, and new weights need no new solve.
        return optimise(today, replace(cheapest(today, None, None), lenient=True), control)
    if has_blank_levels(tables_of(today)):
        table = levels_for(today, control, lenient=True)
        return _from_rows(table.fill(today), table, control, Effort.PROOF)
    return optimise(today, Aim(lenient=True), control)
