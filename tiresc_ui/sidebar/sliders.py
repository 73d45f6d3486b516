"""The sliders that a case calls for: the three weights, and the settings that it uses."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import streamlit as st

from tiresc_core.case.case import inputs_of, settings_of
from tiresc_core.case.catalogue import SETTINGS, Tables
from tiresc_core.case.rows import column_by_name, records, settings_in, with_column
from tiresc_core.views.networks import satisfaction_label
from tiresc_core.words import multiplied_out
from tiresc_core.workspace import Draft

from ..session import session
from ..widgets import bound, md

_WEIGHT_HELP = {
    "profit": "How much profit counts. The plan weighs robust profit: profit less a charge for risk and the penalties.",
    "satisfaction": "How much it counts that customers' used tires are taken back.",
    "distance": "How much it counts that customers return tires close to home.",
}


class Slider(NamedTuple):
    name: str  # a goal or a setting
    label: str
    help: str
    value: float
    top: float
    step: float
    low: float = 0.0
    factor: float = 1.0  # from the case's unit to the slider's
    unit: str = ""

    def set_in(self, tables: Tables, value: float) -> Tables:
        table, column = ("goals", "weight") if self.name in _WEIGHT_HELP else ("settings", "value")
        return with_column(tables, table, column, {self.name: float(f"{value / self.factor:.9g}")})

    @property
    def stops(self) -> list[float]:
        return [round(self.low + n * self.step, 9) for n in range(round((self.top - self.low) / self.step) + 1)]


def _top(name: str, usual: float, *values: float) -> float:
    """A slider's end. It grows to hold a typed value, and does not shrink under the planner's hand."""
    tops = st.session_state.setdefault("slider_ends", {})
    key = session().draft.title, name
    tops[key] = max(tops.get(key, usual), *(10.0 ** math.ceil(math.log10(v)) for v in values if v > usual), usual)
    return tops[key]


def _step(usual: float, value: float) -> float:
    """A finer step where a typed value lies between the usual ones, so that the slider shows it as it is."""
    steps = (usual, usual / 5, usual / 50)
    return next((step for step in steps if math.isclose(value / step, round(value / step))), steps[-1])


def _weights(tables: Tables) -> Iterator[Slider]:
    weights = {goal: 1.0 if w is None else max(w, 0.0) for goal, w in column_by_name(tables, "goals", "weight").items()}
    top = _top("weights", 1.0, *weights.values())
    names = "profit", satisfaction_label(settings_in(tables)).lower(), "short return trips"
    for (goal, help), name in zip(_WEIGHT_HELP.items(), names, strict=True):
        help += " Only the proportions matter."
        yield Slider(goal, f"Weight of {name}", help, weights[goal], top, _step(top / 20, weights[goal]))


def _dearest_carbon(draft: Draft) -> float:
    """A round price for a tonne of CO₂, of a few times that of a tire: the slider must fit any currency."""
    prices = sorted(terms.price for terms in inputs_of(draft.loaded).tire_terms.values() if terms.price) or [50.0]
    power = 10.0 ** math.floor(math.log10(3 * prices[0]))
    return next(size * power for size in (1, 2, 5, 10) if size * power >= 3 * prices[0])


def _settings(draft: Draft) -> Iterator[Slider]:
    tables, settings = draft.tables, settings_in(draft.tables)

    def slider(name: str, most: float, steps: int, factor: float = 1.0, unit: str = "", label: str = "") -> Slider:
        field, value = SETTINGS[name], max(round(factor * settings.by_name()[name], 9), SETTINGS[name].low)
        top = _top(name, most, value)
        step = _step(1.0 if name == "beta" else top / steps, value)
        return Slider(name, label or field.label, field.help, value, top, step, float(field.low), factor, unit)

    def is_used(name: str) -> bool:
        """Once shown, it stays: it must not vanish when it is slid to 0."""
        return bool(
            settings.by_name()[name] or settings_of(draft.loaded).by_name()[name] or (draft.title, name) in shown
        )

    shown = st.session_state.setdefault("slider_ends", {})
    has_offer = any(option["free_tire"] == "yes" for option in records(tables, "crm_options"))
    if has_offer and settings.choose_beta != "yes":
        yield slider("beta", max([100.0, *(2.0 * (beta or 0) for beta, _ in tables["beta_response"])]), 100)
    if len(tables["scenarios"]) > 1:
        yield slider("risk_aversion", 0.5, 10)
    if is_used("discount_rate"):
        yield slider("discount_rate", 20.0, 40, 100.0, "%")
    emits = settings.freight_co2 or settings.collection_co2 or any(r["co2"] for r in records(tables, "routes"))
    if emits or is_used("carbon_price"):
        factor, currency = multiplied_out(settings.currency or "")
        label = f"Carbon price ({currency or 'money'} a tonne)"
        yield slider("carbon_price", factor * _dearest_carbon(draft), 50, factor, label=label)


def sliders(draft: Draft) -> list[Slider]:
    return [*_weights(draft.tables), *_settings(draft)]


def _move(slider: Slider, value: float) -> None:
    """Moving a weight hands the choice back to the weights."""
    draft = session().draft
    limits = None if slider.name in _WEIGHT_HELP else draft.limits
    session().workspace.change(replace(draft, tables=slider.set_in(draft.tables, value), limits=limits))


def draw_sliders() -> None:
    for slider in sliders(session().draft):
        scale = {"min_value": slider.low, "max_value": slider.top, "step": slider.step, "help": slider.help}
        shown = "localized" if slider.top >= 1e4 else "%g" + slider.unit.replace("%", "%%")
        move = partial(_move, slider)
        bound(st.slider, md(slider.label), f"slider {slider.name}", slider.value, move, format=shown, **scale)
