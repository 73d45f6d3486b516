"""Where the decision flips, and how the plan stands up."""

from tiresc_core.case.rows import records
from tiresc_ui import shell, status
from tiresc_ui.analyses import sensitivity
from tiresc_ui.session import session
from tiresc_ui.widgets import lazy_tabs

shell.enter()
status.banners()
has_offer = any(option["free_tire"] == "yes" for option in records(session().tables, "crm_options"))
lazy_tabs(
    "sensitivity_tab",
    {
        "Why not?": sensitivity.why_not_tab,
        "What matters most": sensitivity.tornado_tab,
        "Vary any input": sensitivity.sweep_tab,
        **({"Free tire (β)": sensitivity.beta_tab} if has_offer else {}),
        "Risk": sensitivity.risk_tab,
    },
)
