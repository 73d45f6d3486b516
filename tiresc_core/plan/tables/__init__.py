"""A plan's result tables, with units in their headers.

Programs read these by name and by position, so a new table or column goes at the end. A table whose subject the case
does not use is empty, and such a column is blank.
"""

from collections.abc import Callable

import pandas as pd

from ..solved import Solved
from . import design, law, money, operations, overview
from .design import ALWAYS_RUNS
from .headers import goal_unit, money_unit
from .overview import GOAL_LABELS, summary_end, summary_row

__all__ = ["ALWAYS_RUNS", "GOAL_LABELS", "RESULT_TABLES", "goal_unit", "money_unit", "summary_end", "summary_row"]

RESULT_TABLES: dict[str, Callable[[Solved], pd.DataFrame]] = {
    "summary": overview.summary,
    "facilities": design.facilities,
    "options": design.options,
    "flows": operations.flows,
    "production": operations.production,
    "recycling": operations.recycling,
    "backlog": operations.backlog,
    "material_surplus": operations.material_surplus,
    "capacity": operations.capacity,
    "profit_lines": money.profit_lines,
    "scenarios": money.scenarios,
    "goals": overview.goals,
    "openings": design.openings,
    "routes": law.routes,
    "obligations": law.obligations,
    "cash_flow": money.cash_flow,
    "co2": law.co2,
    "notes": overview.notes,
    "closings": design.closings,
    "zones": design.zones,
    "freight": money.freight,
    "cost_to_serve": money.cost_to_serve,
}
