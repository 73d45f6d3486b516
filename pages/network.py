"""The plan at a glance: one sentence, four tiles, the map, and each decision."""

from tiresc_core.views.summary import recommendation, solver_status
from tiresc_ui import shell, status
from tiresc_ui.network import parts as network
from tiresc_ui.widgets import say, tile_row

shell.enter()
outcome = status.banners()
if outcome:
    say(recommendation(outcome.plan, outcome.today), "lead")
    tile_row(outcome.plan, outcome.today)
    network.filtered_map(outcome.plan)
    say(solver_status(outcome.plan), "quiet")
    if outcome.today is None:
        say("There is no comparison with today: no plan was found with only the existing sites and no option.", "quiet")
network.decisions(outcome.plan if outcome else None)
