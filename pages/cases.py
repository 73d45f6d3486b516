"""The planner's cases: open, rename, duplicate and delete them."""

from tiresc_ui import shell
from tiresc_ui.sidebar.cases import case_list

shell.enter()
case_list()
