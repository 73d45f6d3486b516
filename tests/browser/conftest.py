"""One Chromium, one tab and one server serve all these tests, so scripts stay compiled and solves stay cached."""

import os
import re
import shutil

import psutil
import pytest
from playwright.sync_api import expect, sync_playwright

from scripts.browser import Server, find_chromium, launch

expect.set_options(timeout=40_000)

# A page lives for seconds here, too short for V8's best compiler or its frequent collections to pay.
_SHORT_VISITS = "--js-flags=--max-opt=2 --min-semi-space-size=32"

# Streamlit's fades and spinners would be drawn 60 times a second, without a graphics card.
_STILL = """const still = new CSSStyleSheet();
still.replaceSync("*, ::before, ::after { animation: none !important; transition: none !important }");
document.adoptedStyleSheets.push(still);"""

# Idle for several looks in a row. Counted in looks and not by the clock, so a busy machine waits for longer.
_IS_IDLE = """() => {
  const buttons = [...document.querySelectorAll("button")].map((button) => button.textContent);
  const working = buttons.some((text) => /^(Stop|Cancel)$/.test(text)) || !buttons.includes("Save plan");
  window.calm = working || !document.querySelector("[data-test-script-state=notRunning]") ? 0 : (window.calm ?? 0) + 1;
  return window.calm > 7;
}"""


@pytest.fixture(scope="package")  # no longer, since Playwright occupies the thread's event loop
def shared_page():
    if not find_chromium():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("No Chromium: install it, or set TIRESC_CHROMIUM")
    with sync_playwright() as playwright:
        browser = launch(playwright, _SHORT_VISITS)
        context = browser.new_context(viewport={"width": 1280, "height": 720}, reduced_motion="reduce")
        context.add_init_script(_STILL)
        yield context.new_page()
        browser.close()


@pytest.fixture(scope="package")
def shared_server(shared_page, tmp_path_factory):
    running = Server(tmp_path_factory.mktemp("server"))
    running.start()
    running.has_served = False
    yield running
    running.stop()


@pytest.fixture
def server(shared_server):
    """It starts each test with no saved plan and no case of the planner's own."""
    shutil.rmtree(shared_server.folder / "data", ignore_errors=True)
    logged = shared_server.log.stat().st_size
    if shared_server.process.poll() is not None:
        shared_server.start()
    yield shared_server
    assert b"Traceback" not in shared_server.log.read_bytes()[logged:]


@pytest.fixture
def context(shared_page):
    """Fails the test if a script broke, or an outside request was tried: no host resolves, so each one fails."""
    faults, opened = [], shared_page.context

    def note_request(request):
        if re.match(r"https?://(?!127\.0\.0\.1:)", request.url):
            faults.append(request.url)

    def note_error(error):
        faults.append(error.error)

    opened.on("requestfailed", note_request)
    opened.on("weberror", note_error)
    yield opened
    opened.remove_listener("requestfailed", note_request)
    opened.remove_listener("weberror", note_error)
    if opened.pages and opened.pages[0].url.startswith("http"):
        opened.pages[0].evaluate("sessionStorage.clear(), localStorage.clear()")
        opened.pages[0].emulate_media(color_scheme="light")
        opened.pages[0].goto("about:blank")
    opened.clear_cookies()
    for page in opened.pages[1:]:
        page.close()
    assert faults == []


@pytest.fixture
def visit(server, context):
    """Opens a page of the dashboard on the Iran case. A second visit is a second tab."""

    def open_tab(path=""):
        tab = Tab(next((page for page in context.pages if page.url == "about:blank"), None) or context.new_page())
        server.has_served = True
        tab.page.goto(f"{server.url}/{path}")
        tab.settle()
        return tab

    return open_tab


@pytest.fixture
def deep_link(server, visit):
    """Opens a page as the very first request to a new server, which then skips app.py."""

    def open_tab(path):
        if server.has_served:
            server.stop()
            server.start()
        tab = visit(path)
        tab.lacks("Page not found")
        expect(tab.page.get_by_role("link", name="Trade-offs")).to_be_visible()
        process = psutil.Process(server.process.pid)
        assert [c.laddr.ip for c in process.net_connections() if c.status == "LISTEN"] == ["127.0.0.1"]
        workers = [child for child in process.children() if "popen_loky" in " ".join(child.cmdline())]
        assert workers and all(worker.nice() != process.nice() for worker in workers)  # they give way to the screen
        return tab

    return open_tab


class Tab:
    """A browser tab, driven as a planner would."""

    def __init__(self, page):
        self.page = page

    def settle(self):
        """Waits until the page has been idle for a moment."""
        self.page.evaluate("window.calm = 0")
        self.page.wait_for_function(_IS_IDLE, polling=40, timeout=120_000)
        assert self.page.get_by_test_id("stException").all_inner_texts() == []

    def reload(self):
        """The tab notes the new visit once the server has brought its case back."""
        noted = self.page.wait_for_function("sessionStorage.getItem('tiresc_case')").json_value()
        self.page.reload()
        self.page.wait_for_function("(old) => sessionStorage.getItem('tiresc_case') !== old", arg=noted, polling=40)
        self.settle()

    def button(self, name):
        return self.page.get_by_role("button", name=re.compile(rf"(^|\s){re.escape(name)}$")).filter(visible=True).first

    def press(self, name):
        self.button(name).click()
        self.page.mouse.move(900, 5)  # or its tooltip would cover the next button
        self.settle()

    def press_if_slow(self, name):
        """On a busy machine a case can count as slow, and then its analyses wait to be asked for."""
        self.settle()
        if self.button(name).is_visible():
            self.press(name)

    def go(self, name):
        self.page.get_by_role("link", name=name, exact=True).click()
        self.settle()

    def choose(self, label, option):
        self.page.get_by_role("combobox", name=label).click()
        self.page.get_by_role("option", name=option, exact=True).click()
        self.settle()

    def section(self, name):
        self.page.get_by_role("tab", name=name).click()
        self.settle()

    def fill(self, label, text):
        field = self.page.get_by_label(label, exact=True).and_(self.page.locator("input")).filter(visible=True)
        field.fill(str(text))
        field.press("Tab")

    def slider(self, label):
        """Opens the group of sliders that has it."""
        slider = self.page.get_by_role("slider", name=label)
        for group in ("Goals", "Inputs", "Odds"):
            switch = self.page.locator(".st-key-sliders [data-testid=stButtonGroup]").get_by_text(group)
            if not slider.count() and switch.count():
                switch.click()
                self.settle()
        return slider

    def slide(self, label, steps):
        """A key that is pressed while the slider is redrawn can be lost, so it goes on until it is there."""
        slider = self.slider(label)
        step = float(slider.get_attribute("step"))
        target = float(slider.input_value()) + steps * step
        for _ in range(3):
            for _ in range(abs(steps)):
                slider.press("ArrowRight" if steps > 0 else "ArrowLeft")
            self.settle()
            if not (steps := round((target - float(slider.input_value())) / step)):
                return
        pytest.fail(f"{label} does not reach {target}")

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

    def pick_point(self, which):
        """Clicks the first or the last plan of a trade-off curve."""
        points = self.page.locator(".js-plotly-plot").first.locator(".scatterlayer .trace").nth(1).locator("path.point")
        getattr(points, which).click(force=True)
        self.settle()

    def shows_site(self, name, state):
        expect(self.map().locator(f'[data-name="{name}"]')).to_have_attribute("data-state", state)

    def shows(self, text):
        expect(self.page.get_by_text(text).filter(visible=True).first).to_be_visible()

    def lacks(self, text):
        expect(self.page.get_by_text(text).filter(visible=True)).to_have_count(0)
