"""What each goal costs in terms of the others, and how safe the present weights are."""

from tiresc_ui import shell, status
from tiresc_ui.analyses import tradeoffs
from tiresc_ui.widgets import lazy_tabs

shell.enter()
status.banners()
lazy_tabs(
    "tradeoffs_tab",
    {
        "What collecting costs": tradeoffs.frontier_tab,
        "One weight at a time": tradeoffs.weights_tab,
        "All weightings": tradeoffs.triangle_tab,
    },
)
