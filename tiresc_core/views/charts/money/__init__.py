"""Where a plan's profit comes from, when it comes, how it varies, and how it differs from another's."""

from .cash import cash_flow_chart
from .scenarios import scenario_comparison, scenario_profits
from .waterfalls import profit_bridge, profit_waterfall

__all__ = ["cash_flow_chart", "profit_bridge", "profit_waterfall", "scenario_comparison", "scenario_profits"]
