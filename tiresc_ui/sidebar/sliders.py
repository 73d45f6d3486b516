"""The sliders, one group at a time, so that the sidebar fits a projector."""

from functools import partial

import streamlit as st

from tiresc_core.case.what_ifs import Change

from ..session import session
from ..widgets import bound, md
from .slider_list import Slider, goal_sliders, moved_percentages, odds_sliders, other_inputs, percent_sliders

_INPUTS, _ODDS, _GOALS = "Inputs", "Odds", "Goals"


def _move(slider: Slider, value: float) -> None:
    if slider.is_percent and slider.input not in _added():
        _added().append(slider.input)  # one that came with a what-if must not vanish when it is slid to 0
    session().move(slider.change(value))


def _number_format(slider: Slider) -> str:
    if slider.is_percent:
        return "%+g%%" if slider.value else "%g%%"
    if slider.top >= 1e4:
        return "localized"
    return "%g" + slider.unit.replace("%", "%%")


def _draw(slider: Slider) -> None:
    options = {"min_value": slider.low, "max_value": slider.top, "step": slider.step, "help": slider.help}
    key, move = f"slider {slider.key}", partial(_move, slider)
    bound(st.slider, md(slider.label), key, slider.value, move, format=_number_format(slider), **options)


def _added() -> list[str]:
    return st.session_state.setdefault("added_sliders", [])


def _choose_added(names: list[str]) -> None:
    """A slider that is taken away goes back to the case first."""
    own = session()
    for name in moved_percentages(own.draft):
        if name in other_inputs(own.draft) and name not in names:
            own.move(Change(name, percent=0.0))
    st.session_state.added_sliders = list(names)


def _more_sliders(shown: list[Slider]) -> None:
    labels = other_inputs(session().draft)
    chosen = [slider.input for slider in shown if slider.input in labels]
    key = f"added sliders {chosen}"

    def choose() -> None:
        if st.session_state[key] != chosen:  # on a slow machine, Streamlit reports a first value as a change
            _choose_added(st.session_state[key])

    with st.popover("Add a slider", type="tertiary", help="Any other input of the case can have one."):
        st.multiselect(
            "More sliders",
            list(labels),
            chosen,
            labels.__getitem__,
            key,
            on_change=choose,
            placeholder="Type to search",
            select_all=False,
            width=320,
            help="Each changes its input by a percentage.",
        )


def draw_sliders() -> None:
    draft = session().draft
    groups = {_INPUTS: percent_sliders(draft, _added()), _ODDS: odds_sliders(draft), _GOALS: goal_sliders(draft)}
    labels = {}
    for name, sliders in groups.items():
        if sliders:
            labels[name] = f"{name} •" if any(slider.is_moved(draft) for slider in sliders) else name
    chosen = st.session_state.get("slider_group", _INPUTS)
    if chosen not in labels:
        chosen = next(iter(labels))
    choose = partial(st.session_state.__setitem__, "slider_group")
    options = {"options": list(labels), "format_func": labels.get, "required": True, "width": "stretch"}
    bound(st.segmented_control, "Sliders", "slider groups", chosen, choose, label_visibility="collapsed", **options)
    for slider in groups[chosen]:
        _draw(slider)
    if chosen == _INPUTS:
        _more_sliders(groups[_INPUTS])
