"""What surrounds every page: the navigation, the sidebar, and the solve that keeps the plan up to date."""

import threading
from pathlib import Path

import streamlit as st

from tiresc_core.resources import ROOT
from tiresc_core.solve.pool import warm_up

_PAGES = {
    "results": "Results",
    "data": "Data",
    "tradeoffs": "Trade-offs",
    "sensitivity": "Sensitivity",
    "compare": "Compare",
    "study": "The study",
}
_SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {} 28">{}</svg>'
_TIRE = '<circle cx="14" cy="14" r="9" fill="none" stroke="#009E73" stroke-width="6"/>'
_NAME = '<text x="32" y="21" font-family="sans-serif" font-size="20" font-weight="700" fill="#2B8FD0">TireSC</text>'
_EDIT_GUARD = Path(__file__).with_name("edit_guard.js").read_text(encoding="utf-8")
_running = threading.local()


@st.cache_resource(show_spinner=False)
def _start_workers() -> None:
    warm_up(2)  # one for the plan and one for today


def _pages() -> list[st.Page]:
    home = st.Page(ROOT / "pages" / "network.py", title="Network", url_path="home", default=True)
    # The first page lives at /, and Streamlit would call /network not found.
    alias = st.Page(lambda: st.switch_page(home), title="Network", url_path="network", visibility="hidden")
    new = st.Page(ROOT / "pages" / "new.py", title="New case", visibility="hidden")  # the sidebar links to it
    return [home, alias, new, *(st.Page(ROOT / "pages" / f"{name}.py", title=title) for name, title in _PAGES.items())]


def run() -> None:
    _start_workers()  # before the imports below, so that the workers' run beside them
    from . import drafts
    from .session import session
    from .sidebar import parts as sidebar
    from .widgets import guard_grids, new_view

    st.set_page_config("TireSC", _SVG.format(28, _TIRE), layout="wide", initial_sidebar_state=236)
    st.html(Path(__file__).with_name("assets") / "style.css")
    st.logo(_SVG.format(112, _TIRE + _NAME))
    page = st.navigation(_pages(), position="top")
    if st.session_state.get("page") != page.title:
        st.session_state.page = page.title
        new_view()
    with st.sidebar:
        drafts.keep()
        st.components.v2.component("edit_guard", js=_EDIT_GUARD)(key="edit_guard", height=0)
        guard_grids()
        sidebar.controls(with_sliders=page.title != "New case")
        session().refresh()
        sidebar.actions()
    _running.page = True
    try:
        page.run()
    finally:
        _running.page = False


def enter() -> None:
    """The first line of each page. A deep link to a cold server skips app.py, so the page then starts the shell."""
    if not getattr(_running, "page", False):
        run()
        st.stop()
