"""Where the decision flips, and how the plan stands up."""

from tiresc_ui import shell, status
from tiresc_ui.analyses import sensitivity
from tiresc_ui.widgets import lazy_tabs

shell.enter()
status.banners()
lazy_tabs(
    "sensitivity_tab",
    {
        "Why not?": sensitivity.why_not_tab,
        "Free tire (β)": sensitivity.beta_tab,
        "Vary any input": sensitivity.sweep_tab,
        "Risk aversion": sensitivity.risk_tab,
        "What matters most": sensitivity.tornado_tab,
        "Regret": sensitivity.regret_tab,
        "Stress test": sensitivity.stress_tab,
    },
)
