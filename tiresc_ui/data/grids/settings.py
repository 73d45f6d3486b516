"""The editor of a case's settings."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from tiresc_core.case.catalogue import SETTINGS, Field
from tiresc_core.case.rows import settings_in, with_settings

from ...session import session
from ...widgets import bound, md
from .columns import badge, in_view, origin_note, tag
from .live import currency, refuse, shown, typed


def _set(name: str, value: object) -> None:
    session().workspace.edit(with_settings(session().tables, {name: None if value == "" else value}))


def _set_from_text(field: Field, text: str) -> None:
    try:
        _set(field.name, typed(text, field))
    except ValueError as error:
        refuse(field.label, error)


def _label(field: Field) -> str:
    label = field.label
    if field.unit and field.name != "beta":  # its label says the unit
        label += f" ({field.unit_in(currency())})"
    return md(label) + badge(tag("settings", field.name))


def _input(field: Field, value: Any) -> None:
    options: dict[str, Any] = {"help": md(field.help + origin_note("settings", field.name))}
    widget: Any = st.text_input
    apply = partial(_set, field.name)
    if field.kind == "choice":
        widget, options["options"] = st.selectbox, field.choices
        if field.default is None:
            value = value or ""
            options |= {"options": ("", *field.choices), "format_func": lambda choice: choice or field.blank_means}
    elif field.kind == "text":
        value = value or ""
    elif field.default is None:  # a number input that starts with a value cannot be emptied again, so a limit is text
        value, apply = shown(value) or "", partial(_set_from_text, field)
        options["placeholder"] = field.blank_means
    else:
        widget = st.number_input
        options |= {"min_value": float(field.low), "format": "%.10g", "step": 1.0}
        if field.high <= 1:
            options |= {"max_value": float(field.high), "step": 0.05}
    bound(widget, _label(field), f"setting_{field.name}", value, apply, **options)


def setting_inputs(fields: Sequence[Field]) -> None:
    """Two to a row."""
    values = settings_in(session().tables).by_name()
    for first in range(0, len(fields), 2):
        for column, field in zip(st.columns(2, gap="large"), fields[first:], strict=False):
            with column:
                _input(field, values[field.name])


def settings_editor() -> None:
    offered = [field for name, field in SETTINGS.items() if name != "format_version"]
    help = "Also show what this case does not use, such as discounting, staged investment and the price of CO₂."
    setting_inputs(in_view("settings", offered, st.toggle("More settings", key="more_settings", help=help)))
