import os
import re

import pytest
from playwright.sync_api import expect, sync_playwright

from scripts.browser import Server, find_chromium, launch

expect.set_options(timeout=40_000)


@pytest.fixture(scope="module")
def browser():
    if not find_chromium():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("No Chromium: install it, or set TIRESC_CHROMIUM")
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def server(browser, tmp_path):
    """A cold server of its own for each test."""
    running = Server(tmp_path)
    running.start()
    yield running
    running.stop()
    assert "Traceback" not in running.log.read_text("utf-8")


@pytest.fixture
def context(browser):
    """Blocks every outside request, and fails the test if one was made or a script broke."""
    faults, opened = [], browser.new_context(viewport={"width": 1280, "height": 720})
    opened.route(
        re.compile(r"^https?://(?!127\.0\.0\.1:)"), lambda route: (faults.append(route.request.url), route.abort())
    )
    opened.on("weberror", lambda error: faults.append(error.error))
    yield opened
    opened.close()
    assert faults == []


@pytest.fixture
def visit(server, context):
    def open_tab(path=""):
        tab = Tab(context.new_page())
        tab.page.goto(f"{server.url}/{path}")
        tab.settle()
        return tab

    return open_tab


class Tab:
    """A browser tab, driven as a planner would."""

    def __init__(self, page):
        self.page = page

    def settle(self):
        """Waits until the page has been idle for a moment."""
        expect(self.button("Save plan")).to_be_visible()
        self.page.evaluate("window.busyAt = Date.now()")
        self.page.wait_for_function(
            """() => {
              const working = [...document.querySelectorAll("button")].some((b) => /^(Stop|Cancel)$/.test(b.innerText));
              if (working || !document.querySelector("[data-test-script-state=notRunning]")) window.busyAt = Date.now();
              return Date.now() - window.busyAt > 500;
            }""",
            polling=50,
            timeout=90_000,
        )
        expect(self.page.get_by_test_id("stException")).to_have_count(0, timeout=100)

    def button(self, name):
        return self.page.get_by_role("button", name=re.compile(rf"(^|\s){re.escape(name)}$")).filter(visible=True).first

    def press(self, name):
        self.button(name).click()
        self.page.mouse.move(900, 5)  # or its tooltip would cover the next button
        self.settle()

    def go(self, name):
        self.page.get_by_role("link", name=name, exact=True).click()
        self.settle()

    def section(self, name):
        self.page.get_by_role("tab", name=name).click()
        self.settle()

    def fill(self, label, text):
        field = self.page.get_by_label(label, exact=True).and_(self.page.locator("input")).filter(visible=True)
        field.fill(str(text))
        field.press("Tab")

    def slide(self, label, steps):
        slider = self.page.get_by_role("slider", name=label)
        for _ in range(abs(steps)):
            slider.press("ArrowRight" if steps > 0 else "ArrowLeft")
        self.settle()

    def type_in_grid(self, number, row, column, *values):
        """Types down a column of the page's nth editor without waiting for the server."""
        grid = self.page.get_by_test_id("stDataFrame").nth(number)
        grid.scroll_into_view_if_needed()
        grid.hover(position={"x": 50, "y": 50})
        self.page.wait_for_timeout(300)
        grid.click(position={"x": 60, "y": 50}, delay=50)
        expect(grid.locator("td:focus")).to_be_attached()
        for key in ["Home", *["ArrowRight"] * column, *["ArrowDown"] * row]:
            self.page.keyboard.press(key, delay=40)
        for value in values:
            self.page.keyboard.press("Enter")
            cell = self.page.locator("#portal textarea")
            cell.fill(str(value))
            cell.press("Enter", delay=40)
            expect(cell).to_have_count(0)

    def upload(self, path):
        self.page.locator("input[type=file]").first.set_input_files(path)
        self.settle()

    def download(self, name):
        with self.page.expect_download() as started:
            self.button(name).click()
        return started.value

    def map(self, number=0):
        return self.page.locator(".map-holder").nth(number).locator("iframe").last.content_frame

    def shows_site(self, name, state):
        expect(self.map().locator(f'[data-name="{name}"]')).to_have_attribute("data-state", state)

    def shows(self, text):
        expect(self.page.get_by_text(text).filter(visible=True).first).to_be_visible()

    def lacks(self, text):
        expect(self.page.get_by_text(text).filter(visible=True)).to_have_count(0)
