"""Changing an input by a percentage."""

import streamlit as st

from tiresc_core.case.catalogue import TABLES, Tables
from tiresc_core.case.edits.scaling import INPUTS, choices_for, inputs_in_use, selectable_keys
from tiresc_core.case.history import steps

from ...session import session
from .forms import Values, number, popover, refusal, submit

_FORM = "scale"


def _chosen_input(tables: Tables) -> str:
    offered = inputs_in_use(tables) or ["freight"]
    first = offered.index("freight") if "freight" in offered else 0
    help = "A group of columns, or a single one."
    return st.selectbox("Input", offered, first, lambda name: INPUTS[name].label, "scaled input", help=help)


def scale_tool() -> None:
    tables = session().tables
    with popover("Change by a percentage", _FORM, "Such as freight +20%, for all of an input or a part.", "percent"):
        name = _chosen_input(tables)  # outside the form, whose fields depend on it
        target = INPUTS[name]
        keys = selectable_keys(tables, target)
        first_table, _ = target.columns[0]

        def step(_: Tables, values: Values) -> steps.Step:
            return steps.scaling(name, values["percent"], {key: values[f"{name} {key}"] for key in keys})

        with st.form(_FORM, border=False):
            number("Change (%)", f"{_FORM}_percent", "20 is a fifth more; −20 a fifth less.", 20.0, -100.0, step=5.0)
            for key in keys:
                label, choices = TABLES[first_table].field(key).label, choices_for(tables, target, key)
                st.multiselect(
                    label, choices, key=f"{_FORM}_{name} {key}", placeholder="All", help="Change only these."
                )
            submit("Apply", _FORM, step)
        refusal(_FORM)
