"""A case of one's own, from a country, a factory and a volume."""

from tiresc_ui import shell
from tiresc_ui.start.new_case import page

shell.enter()
page()
