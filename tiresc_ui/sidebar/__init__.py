"""The sidebar: the case, the sliders over it, and what can be done with them."""

import streamlit as st

from .buttons import plan_buttons, undo_buttons, what_if_buttons
from .cases import case_picker
from .sliders import draw_sliders


def controls(*, with_sliders: bool) -> None:
    """What is drawn before the plan is waited for."""
    case_picker()
    if with_sliders:
        with st.container(key="sliders"):
            draw_sliders()


def actions(*, with_sliders: bool) -> None:
    """What depends on the plan."""
    with st.container(key="actions"):
        if with_sliders:
            what_if_buttons()
        undo_buttons()
        plan_buttons()
