"""What each goal costs in terms of the others, and how safe the present weights are."""

from tiresc_core.plan.measures import has_co2
from tiresc_ui import shell, status
from tiresc_ui.analyses import tradeoffs
from tiresc_ui.widgets import lazy_tabs

shell.enter()
outcome = status.banners()
tabs = {"What collecting costs": tradeoffs.frontier_tab}
if outcome and has_co2(outcome.plan):
    tabs["What less CO₂ costs"] = tradeoffs.co2_tab
tabs["The weights"] = tradeoffs.weights_tab
lazy_tabs("tradeoffs_tab", tabs)
