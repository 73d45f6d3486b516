"""Where the decision flips, and how the plan stands up."""

from tiresc_core.case.rows import records
from tiresc_ui import shell, status
from tiresc_ui.analyses import sensitivity
from tiresc_ui.session import session
from tiresc_ui.widgets import lazy_tabs

shell.enter()
status.banners()
tabs = {
    "Why not?": sensitivity.why_not_tab,
    "What matters most": sensitivity.tornado_tab,
    "Vary any input": sensitivity.sweep_tab,
}
if any(option["free_tire"] == "yes" for option in records(session().tables, "crm_options")):
    tabs["Free tire (β)"] = sensitivity.beta_tab
tabs["Risk"] = sensitivity.risk_tab
lazy_tabs("sensitivity_tab", tabs)
