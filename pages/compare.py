"""Which network to build, any plans side by side, and the list of saved plans."""

from tiresc_ui import shell, status
from tiresc_ui.compare.saved_plans import saved_list, stored_entries
from tiresc_ui.compare.side_by_side import side_by_side_tab
from tiresc_ui.compare.which_network import which_network_tab
from tiresc_ui.widgets import lazy_tabs

shell.enter()
status.banners()
tabs = {
    "Which network?": which_network_tab,
    "Plans side by side": lambda: side_by_side_tab(stored_entries()),
    "Saved plans": lambda: saved_list(stored_entries()),
}
lazy_tabs("compare_tab", tabs)
