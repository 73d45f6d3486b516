"""Changing an input by a percentage."""

import streamlit as st

from tiresc_core.case.catalogue import TABLES
from tiresc_core.case.edits.scaling import INPUTS, choices_for, inputs_in_use, selectable_keys
from tiresc_core.case.history import steps

from ..session import session
from .forms import number, popover, refusal, submit


def scale_tool() -> None:
    tables, form = session().tables, "scale"
    with popover("Change by a percentage", form, "Such as freight +20%, for all of an input or a part.", "percent"):
        offered = inputs_in_use(tables) or ["freight"]
        index, help = offered.index("freight") if "freight" in offered else 0, "A group of columns, or a single one."
        name = st.selectbox("Input", offered, index, lambda name: INPUTS[name].label, "scaled input", help=help)
        target = INPUTS[name]
        keys = {key: f"{name} {key}" for key in selectable_keys(tables, target)}
        with st.form(form, border=False):
            number("Change (%)", f"{form}_percent", "20 is a fifth more; −20 a fifth less.", 20.0, -100.0, step=5.0)
            for key, widget in keys.items():
                label, choices = TABLES[target.columns[0][0]].field(key).label, choices_for(tables, target, key)
                st.multiselect(label, choices, key=f"{form}_{widget}", placeholder="All", help="Change only these.")
            submit("Apply", form, lambda _, v: steps.scaling(name, v["percent"], {k: v[w] for k, w in keys.items()}))
        refusal(form)
