"""Where a plan ends outside the goal levels that a planner typed."""

from collections.abc import Iterator

from ...case.case import Case, tables_of
from ...case.rows import column_by_name
from ...plan.plan import Plan
from ...plan.solved import goal_values, plan_inputs, result_of, targets_of
from ...words import sentence
from ..networks import goal_label
from .phrases import goal_text

_LEVEL_MARGIN = 0.001  # of the range: levels are often typed rounded


def outside_levels(plan: Plan, as_given: Case | None = None) -> Iterator[str]:
    """A sentence for each level that is passed by more than its rounding.

    A plan's own case has all levels filled in. Pass the case `as_given` to leave out those that TireSC worked out:
    a planner can do nothing about them.
    """
    result = result_of(plan)
    if result.aim.objective != "goals" or result.is_fallback:
        return
    for goal, target in targets_of(plan).items():
        value = goal_values(plan)[goal]
        if target.gap(value) < -_LEVEL_MARGIN:
            verb, side, level = "beats", "best", target.best
        elif target.gap(value) > 1 + _LEVEL_MARGIN:
            verb, side, level = "misses", "worst", target.worst
        else:
            continue
        is_typed = column_by_name(tables_of(as_given or plan.case), "goals", side).get(goal) is not None
        value_text = goal_text(goal, value, plan.case.currency)
        level_text = goal_text(goal, level, plan.case.currency)
        if is_typed and value_text != level_text:
            label = goal_label(goal, plan_inputs(plan).settings).replace("Tires", "the share")
            yield sentence(f"{label} ({value_text}) {verb} its {side} level ({level_text})")
