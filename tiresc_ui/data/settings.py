"""The editor of a case's settings."""

from functools import partial
from typing import Any

import streamlit as st

from tiresc_core.case.catalogue import SETTINGS, Field
from tiresc_core.case.rows import settings_in, with_column

from ..session import session
from ..widgets import bound, md
from .columns import badge, in_view, origin_note, tag
from .live import currency, refuse, shown, typed


def _set(name: str, value: object) -> None:
    session().workspace.edit(with_column(session().tables, "settings", "value", {name: None if value == "" else value}))


def _input(column: Any, field: Field, value: Any) -> None:
    origin, unit = origin_note("settings", field.name), field.unit_in(currency())
    label = md(field.label + (f" ({unit})" if unit and field.name != "beta" else "")) + badge(
        tag("settings", field.name)
    )
    options: dict[str, Any] = {"help": md(field.help + origin)}
    if field.kind == "choice":
        widget, options["options"] = column.selectbox, field.choices
    elif field.kind == "text":
        widget, value = column.text_input, value or ""
    elif field.default is None:
        _clearable(column, label, field, value, options)
        return
    else:
        widget = column.number_input
        options |= {"min_value": float(field.low), "format": "%.10g", "step": 0.05 if field.high <= 1 else 1.0}
        options |= {"max_value": float(field.high)} if field.high <= 1 else {}
    bound(widget, label, f"setting_{field.name}", value, partial(_set, field.name), **options)


def _clearable(column: Any, label: str, field: Field, value: float | None, options: dict[str, Any]) -> None:
    """A number input that starts with a value cannot be emptied again, so a limit is typed as text."""

    def apply(text: str) -> None:
        try:
            _set(field.name, typed(text, field))
        except ValueError as error:
            refuse(field.label, error)

    key = f"setting_{field.name}"
    bound(column.text_input, label, key, shown(value) or "", apply, placeholder=field.blank_means, **options)


def settings_editor() -> None:
    values, offered = (
        settings_in(session().tables).by_name(),
        [f for name, f in SETTINGS.items() if name != "format_version"],
    )
    help = "Also show what this case does not use, such as discounting, staged investment and the price of CO₂."
    fields = in_view("settings", offered, st.toggle("More settings", key="more_settings", help=help))
    for first in range(0, len(fields), 2):
        for column, field in zip(st.columns(2, gap="large"), fields[first:], strict=False):
            _input(column, field, values[field.name])
