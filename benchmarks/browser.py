"""The first page load, and a slider move to the redrawn map, in Chromium.

python -m benchmarks.browser [CASE] [--moves N]
"""

import argparse
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from playwright.sync_api import sync_playwright

import tiresc
from scripts.browser import Server, launch
from tiresc_core.resources import BUNDLED_CASES

from . import baseline
from .side_by_side import timed

_LONGEST_WAIT = 300_000  # milliseconds
# By their group in the sidebar. They are moved in turn, each a step further. Only inputs need a new model.
_SLIDERS = {"Inputs": ("Freight", "Tire demand", "Material prices"), "Goals": ("Weight of profit",)}

# The strip names a move only once its plan is on show, and the frame holds the scene that it has drawn.
_NEW_MAP = """() => {
  const frame = document.querySelector(".map-holder iframe");
  const said = document.querySelector(".change b")?.textContent ?? "";
  const isDrawn = frame?.contentDocument?.querySelector("[data-name]") && frame.scene === frame.parentElement.scene;
  const isIdle = document.querySelector("[data-test-script-state=notRunning]");
  if (!isDrawn || !isIdle || said === window.said || said.startsWith("Over the case")) return false;
  window.said = said;
  return true;
}"""
_SEARCH_ENDED = """() => document.querySelector("[data-test-script-state=notRunning]")
  && ![...document.querySelectorAll("button")].some((button) => button.textContent === "Stop")"""
_FIRST_TILE = ".tile b"


class Wait(NamedTuple):
    until_map: float  # seconds
    until_checked: float
    first_profit: str  # as the first tile shows it
    last_profit: str


def _wait_after(page: Any, action: Callable[[], object]) -> Wait:
    until_map, _ = timed(lambda: (action(), page.wait_for_function(_NEW_MAP, polling=10, timeout=_LONGEST_WAIT)))
    first_profit = page.locator(_FIRST_TILE).first.inner_text()
    checking, _ = timed(lambda: page.wait_for_function(_SEARCH_ENDED, polling=50, timeout=_LONGEST_WAIT))
    page.wait_for_timeout(1500)
    return Wait(until_map, until_map + checking, first_profit, page.locator(_FIRST_TILE).first.inner_text())


def _move_sliders(page: Any, group: str, moves: int) -> list[Wait]:
    page.locator(".st-key-sliders [data-testid=stButtonGroup]").get_by_text(group).click()
    page.wait_for_timeout(1500)
    sliders = [page.get_by_role("slider", name=name) for name in _SLIDERS[group]]
    sliders = [slider for slider in sliders if slider.count()]
    return [_wait_after(page, partial(sliders[move % len(sliders)].press, "ArrowRight")) for move in range(moves)]


def _measure(case: str | Path, moves: int) -> tuple[list[Wait], dict[str, list[Wait]]]:
    """Two page loads, the first on a cold server, and the moves of each group of sliders."""
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server, chromium = Server(Path(folder)), launch(playwright)
        server.start(f"--case={case if case in BUNDLED_CASES else Path(case).resolve()}")
        try:
            loads = []
            for _ in range(2):
                page = chromium.new_page(viewport={"width": 1280, "height": 720})
                loads.append(_wait_after(page, partial(page.goto, server.url)))
            return loads, {group: _move_sliders(page, group, moves) for group in _SLIDERS}
        finally:
            server.stop()


def _report(waits: list[Wait], baseline_seconds: float | None) -> None:
    until_map = median(wait.until_map for wait in waits)
    print(f"  to the redrawn map: median {until_map:.2f} s, slowest {max(wait.until_map for wait in waits):.2f} s")
    if baseline_seconds:
        print(
            f"  that is {until_map / baseline_seconds:.2f} times the baseline's solve alone, {baseline_seconds:.2f} s"
        )
    print(f"  to the end of the search: median {median(wait.until_checked for wait in waits):.2f} s")
    print("  profit on the first map → on the last:", "; ".join(f"{w.first_profit} → {w.last_profit}" for w in waits))


def run(case: str | Path = "iran", moves: int = 10) -> None:
    (cold, warm), waits_by_group = _measure(case, moves)
    print(f"first map: {cold.until_map:.2f} s on a cold server, {warm.until_map:.2f} s on a warm one")
    baseline_seconds = None
    if case == "iran":  # on a planner's own size, the baseline takes minutes
        baseline_seconds = median(timed(baseline.solve, tiresc.load_case(case))[0] for _ in range(5))
    for group, waits in waits_by_group.items():
        print(f"a slider of the group {group}:")
        _report(waits, baseline_seconds)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", nargs="?", default="iran")
    parser.add_argument("--moves", type=int, default=10)
    run(**vars(parser.parse_args()))
