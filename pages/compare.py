"""Plans side by side, and the list of saved plans."""

from tiresc_ui import shell, status
from tiresc_ui.compare import parts as compare
from tiresc_ui.compare import saved_plans
from tiresc_ui.widgets import lazy_tabs


def comparison() -> None:
    if plans := compare.chosen_plans(entries):
        compare.figures(plans)
        compare.what_differs(plans)
        compare.maps(plans)
        compare.against_baseline(plans)


shell.enter()
status.banners()
entries = saved_plans.stored_entries()
lazy_tabs("compare_tab", {"Comparison": comparison, "Saved plans": lambda: saved_plans.saved_list(entries)})
