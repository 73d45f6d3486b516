"""What surrounds every page: the navigation, the sidebar, saving the case, and keeping its plan up to date."""

import threading
from pathlib import Path

import streamlit as st

from tiresc_core import logs
from tiresc_core.resources import ROOT
from tiresc_core.solve.pool import give_way_to_the_screen, warm_up

_PAGES = {
    "results": "Results",
    "data": "Data",
    "tradeoffs": "Trade-offs",
    "sensitivity": "Sensitivity",
    "compare": "Compare",
    "study": "The study",
}
_SIDEBAR_PAGES = {"new": "New case", "cases": "My cases"}  # the sidebar links to these, and they show no plan
_SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {} 28">{}</svg>'
_TIRE = '<circle cx="14" cy="14" r="9" fill="none" stroke="#009E73" stroke-width="6"/>'
_NAME = '<text x="32" y="21" font-family="sans-serif" font-size="20" font-weight="700" fill="#2B8FD0">TireSC</text>'
_EDIT_GUARD = Path(__file__).with_name("edit_guard.js").read_text(encoding="utf-8")
_WAIT_FOR_PLAN = 3.0  # seconds before a page is drawn with the plan from before the change
_SHORT_WAIT = 0.3  # where the planner is not waiting for a slow plan
_running = threading.local()


@st.cache_resource(show_spinner=False)
def _start_workers() -> None:
    if not logs.level():  # `streamlit run app.py` does not pass through the command line
        logs.start()
    give_way_to_the_screen()
    warm_up(2)  # one for the plan and one for today


def _pages() -> list[st.Page]:
    folder = ROOT / "pages"
    home = st.Page(folder / "network.py", title="Network", url_path="home", default=True)
    # The first page lives at /, and Streamlit would call /network not found.
    alias = st.Page(lambda: st.switch_page(home), title="Network", url_path="network", visibility="hidden")
    hidden = [
        st.Page(folder / f"{name}.py", title=title, visibility="hidden") for name, title in _SIDEBAR_PAGES.items()
    ]
    listed = [st.Page(folder / f"{name}.py", title=title) for name, title in _PAGES.items()]
    return [home, alias, *hidden, *listed]


def run() -> None:
    _start_workers()  # before the imports below, so that the workers' imports run beside them
    from . import faults, jobs, last_case, leaving, sidebar, status
    from .data.confirm import leave_ranking
    from .session import session
    from .widgets import guard_grids, new_view

    faults.explain_faults()
    st.set_page_config("TireSC", _SVG.format(28, _TIRE), layout="wide", initial_sidebar_state=236)
    st.html(Path(__file__).with_name("assets") / "style.css")
    st.logo(_SVG.format(112, _TIRE + _NAME))
    page = st.navigation(_pages(), position="top")
    if st.session_state.get("page") != page.title:
        st.session_state.page = page.title
        new_view()

    last_case.start_session()
    last_case.hear_from_tab()
    own, shows_plan = session(), page.title not in _SIDEBAR_PAGES.values()
    own.save()
    if page.title != "Data":
        leave_ranking()
    own.live.refresh(patience=0)  # the search starts before the sidebar is drawn
    timer = st.sidebar.container(key="timer")
    with st.sidebar:
        last_case.tell_tab()
        st.components.v2.component("edit_guard", js=_EDIT_GUARD)(key="edit_guard", height=0)
        guard_grids()
        sidebar.controls(with_sliders=shows_plan)
        is_awaited = page.title == "Network" and own.outcome is not None
        if not leaving.is_leaving():
            own.live.refresh(_WAIT_FOR_PLAN if is_awaited or not own.is_slow else _SHORT_WAIT)
        sidebar.actions(with_sliders=shows_plan)
    leaving.switch_when_quiet()
    status.storage()

    _running.page = True
    try:
        page.run()
    finally:
        _running.page = False
        own.save()  # a page can edit too, as when road distances arrive
    with timer:
        jobs.watch_awaited()


def enter() -> None:
    """The first line of each page. A deep link to a cold server skips app.py, so the page then starts the shell."""
    if not getattr(_running, "page", False):
        run()
        st.stop()
