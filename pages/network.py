"""The plan at a glance: what to do, what is wrong with it, and the map."""

from tiresc_ui import shell, status
from tiresc_ui.desk import desk
from tiresc_ui.network import screen

shell.enter()
if outcome := status.banners(live=True):
    screen.plan_screen(outcome)
elif not desk().task:
    screen.forced_decisions()
