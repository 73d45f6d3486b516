"""A plan's goals, capacity and periods, and the demand that it serves."""

from .capacity import capacity_chart
from .goals import goal_attainment
from .periods import demand_chart, period_chart

__all__ = ["capacity_chart", "demand_chart", "goal_attainment", "period_chart"]
