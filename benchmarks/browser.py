"""The first page load, and a slider move to the redrawn map, in Chromium."""

import tempfile
from pathlib import Path
from statistics import median
from typing import Any

from playwright.sync_api import sync_playwright

import tiresc
from scripts.browser import Server, launch

from . import baseline
from .side_by_side import timed

# The strip names each move, and the frame holds the scene that it has drawn.
_NEW_MAP = """() => {
  const frame = document.querySelector(".map-holder iframe");
  const said = document.querySelector(".change b")?.textContent ?? "";
  const isDrawn = frame?.contentDocument?.querySelector("[data-name]") && frame.scene === frame.parentElement.scene;
  const isIdle = document.querySelector("[data-test-script-state=notRunning]");
  return isDrawn && isIdle && said !== window.said && ((window.said = said), true);
}"""


def _until_redrawn(page: Any, action: Any) -> float:
    seconds, _ = timed(lambda: (action(), page.wait_for_function(_NEW_MAP, polling=10)))
    page.wait_for_timeout(1500)
    return seconds


def run() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server, chromium = Server(Path(folder)), launch(playwright)
        server.start()
        try:
            loads = []
            for _ in range(2):
                page = chromium.new_page(viewport={"width": 1280, "height": 720})
                loads.append(_until_redrawn(page, lambda page=page: page.goto(server.url)))
            slider = page.get_by_role("slider", name="Weight of profit")
            moves = [_until_redrawn(page, lambda: slider.press("ArrowRight")) for _ in range(10)]
        finally:
            server.stop()
    solve = median(timed(baseline.solve, tiresc.load_case("iran"))[0] for _ in range(5))
    print(f"first page load: {loads[0]:.2f} s on a cold server, {loads[1]:.2f} s on a warm one")
    print(f"slider to redrawn map: median {median(moves):.2f} s, slowest {max(moves):.2f} s")
    print(f"that is {median(moves) / solve:.2f} times the baseline's solve alone, {solve:.2f} s")
