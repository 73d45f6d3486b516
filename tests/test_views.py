from dataclasses import replace

import pytest
from builders import DEPOT, FACTORY, altered, forward, reverse

import tiresc
from tiresc_core.analysis.sensitivity.tipping import tipping_point
from tiresc_core.solve.control import Control, Progress
from tiresc_core.views.summary import (
    outside_levels,
    progress_text,
    recommendation,
    solver_status,
    terminal_summary,
    tiles,
)


def test_a_today_with_no_network_is_not_compared_with():
    plan = tiresc.solve(reverse())
    today = tiresc.today(plan.case)
    assert "today" not in recommendation(plan, today) and {tile.change for tile in tiles(plan, today)} == {None}


def test_a_fallback_is_not_called_a_plan():
    plan = altered(tiresc.solve(forward()), is_fallback=True, status="time_limit", gap=None, seconds=220)
    assert terminal_summary(plan).splitlines()[1].startswith("No good plan found yet")
    assert "in 3 min 40 s" in solver_status(plan)
    running = Progress("Solving", "profit", 12.2, 5.0, 0.0123, 47.8)
    assert progress_text(running).endswith("48 s left. A plan is found; profit could improve by at most 1.2%")
    assert progress_text(replace(running, plan=plan)).endswith("No good plan found yet")


@pytest.mark.parametrize(("betas", "first"), [([58, 59, 60, 61], 60), ([58, 59], None), ([], None)])
def test_the_tipping_point(iran, iran_plan, betas, first):
    found = tipping_point(
        iran_plan, lambda beta: iran.with_settings(beta=beta), betas, lambda p: bool(p.beta), Control()
    )
    assert found == first


def test_only_a_typed_level_that_is_visibly_passed_is_mentioned():
    sites = [FACTORY, DEPOT | {"forward_max": 1e6}]
    blank = forward(
        tire_demand=[("B", "car", None, None, 100_000)], facilities=sites, capacities=[("F", "car", None, 1e6)]
    )

    def notes(best, as_given=None):
        levels = {"profit": (best, best - 1000), "satisfaction": (1, 0), "distance": (0, 1)}
        return list(outside_levels(tiresc.solve(blank.with_levels(levels)), as_given))

    assert notes(500_000) == ["Robust profit (600,000) beats its best level (500,000)."]
    assert notes(599_900) == notes(500_000, blank) == []
