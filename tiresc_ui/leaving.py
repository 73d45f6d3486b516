"""Going to another page from a button, while timers may be running.

A timer's tick names the page that the browser last heard of. If `st.switch_page` is called at once, a slow browser can
still send a tick for the old page, and Streamlit answers it by clearing the screen. So one run is drawn without any
timer, and the page is switched only when the browser says that it has seen that run.
"""

import streamlit as st

from tiresc_core.resources import ROOT

_ANSWER = 'export default ({ setTriggerValue }) => { setTriggerValue("seen", true); };'


def go_to(page: str) -> None:
    """`page` is the stem of a file in pages/."""
    st.session_state.leaving_for = page
    st.rerun()


def is_leaving() -> bool:
    return "leaving_for" in st.session_state


def switch_when_quiet() -> None:
    """Called before any timer is drawn. It ends the run if a page was asked for."""
    state = st.session_state
    if not is_leaving():
        return
    if state.pop("leaving_was_announced", False):
        st.switch_page(ROOT / "pages" / f"{state.pop('leaving_for')}.py")
    st.components.v2.component("leaving", js=_ANSWER)(key="leaving", on_seen_change=lambda: None, height=0)
    state.leaving_was_announced = True
    st.stop()
