"""The plan at a glance: what to do, what is wrong with it, and the map."""

from tiresc_ui import shell, status
from tiresc_ui.network import screen
from tiresc_ui.session import session

shell.enter()
if outcome := status.banners(live=True):
    screen.plan_screen(outcome)
elif session().task:
    screen.waiting_screen()
else:
    screen.forced_decisions()
