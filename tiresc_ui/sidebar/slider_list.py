"""The sliders that a case calls for, and where each stands. `sliders.py` draws them."""

import math
from functools import lru_cache
from typing import NamedTuple

from tiresc_core.case.case import Case, inputs_of, settings_of, tables_of
from tiresc_core.case.catalogue import SETTINGS
from tiresc_core.case.edits.scaling import INPUTS, inputs_in_use
from tiresc_core.case.rows import column_by_name, records, settings_in
from tiresc_core.case.what_ifs import Change
from tiresc_core.views.networks import satisfaction_label
from tiresc_core.words import exact, multiplied_out, percent
from tiresc_core.workspace import Draft
from tiresc_core.workspace.overlay import ODDS, WEIGHT, same_target


class _Question(NamedTuple):
    label: str
    help: str
    reach: float = 100.0  # in percent, each way
    step: float = 5.0


_QUESTIONS = {
    "tire_demand": _Question("Tire demand", "The new tires that customers want, in every town and scenario.", 50),
    "freight": _Question("Freight", "Every freight rate and tariff."),
    "tire_price": _Question("Tire prices", "What a new tire sells for. Demand stays as it is.", 20, 1),
    "material_price": _Question("Material prices", "What the materials from used tires sell for."),
    "factory_capacity": _Question("Factory capacity", "The tires that each factory can make.", 50),
    "recycling_capacity": _Question("Treatment capacity", "What each plant for used tires can take and make."),
}
_WEIGHT_HELP = {
    "profit": "How much profit counts. The plan weighs robust profit: profit less a charge for risk and the penalties.",
    "satisfaction": "How much it counts that customers' used tires are taken back.",
    "distance": "How much it counts that customers return tires close to home.",
}
_SETTINGS_WITH_OWN_SLIDER = ("beta", "risk_aversion", "discount_rate", "carbon_price")
_NOT_IN_THE_PLAN = ("what_ifs.", "shipments.")


class Slider(NamedTuple):
    input: str  # as a what-if names it
    label: str
    help: str
    value: float
    low: float
    top: float
    step: float
    only: tuple[str, ...] = ()
    is_percent: bool = False  # of the case's values; otherwise the slider sets the value itself
    factor: float = 1.0  # from the case's unit to the slider's
    unit: str = ""

    @property
    def key(self) -> str:
        return " ".join((self.input, *self.only, "%" if self.is_percent else "="))

    def change(self, value: float) -> Change:
        if self.is_percent:
            return Change(self.input, self.only, percent=value)
        return Change(self.input, self.only, value=float(f"{value / self.factor:.9g}"))

    def is_moved(self, draft: Draft) -> bool:
        return any(same_target(row, self.change(self.value)) for row in draft.overlay)

    def text(self, value: float) -> str:
        return percent(value / 100, signed=True) if self.is_percent else f"{exact(value)}{self.unit}"

    @property
    def stops(self) -> list[float]:
        steps = round((self.top - self.low) / self.step)
        return [round(self.low + number * self.step, 9) for number in range(steps + 1)]


def _top(usual: float, *values: float) -> float:
    """A slider's end, which grows to the next power of ten to hold a typed value.

    Give the case's own value too, or the end would shrink under the planner's hand.
    """
    highest = max(values, default=0)
    return 10.0 ** math.ceil(math.log10(highest)) if highest > usual else usual


def _step(usual: float, *values: float) -> float:
    """A finer step where a typed value lies between the usual ones, so that the slider can stand on it."""
    for step in (usual, usual / 5):
        if all(math.isclose(value / step, round(value / step)) for value in values):
            return step
    return usual / 50


@lru_cache(maxsize=4)
def _labels_of_inputs(case: Case) -> dict[str, str]:
    """Every input that a percentage would change."""
    labels = {name: INPUTS[name].label for name in inputs_in_use(tables_of(case))}
    for name, value in settings_of(case).by_name().items():
        has_slider = name in _SETTINGS_WITH_OWN_SLIDER
        if SETTINGS[name].kind == "number" and value and name != "format_version" and not has_slider:
            labels[name] = SETTINGS[name].label
    return {name: label for name, label in labels.items() if not name.startswith(_NOT_IN_THE_PLAN)}


def other_inputs(draft: Draft) -> dict[str, str]:
    """The labels of the inputs that can be added as sliders."""
    labels = _labels_of_inputs(draft.case or draft.loaded)
    return {name: label for name, label in labels.items() if name not in _QUESTIONS}


def moved_percentages(draft: Draft) -> dict[str, float]:
    """By input, where the whole of it is changed."""
    return {row.input: row.percent for row in draft.overlay if row.percent is not None and not row.only}


def percent_sliders(draft: Draft, added: list[str]) -> list[Slider]:
    in_use, moved = _labels_of_inputs(draft.case or draft.loaded), moved_percentages(draft)
    sliders = []
    for name in dict.fromkeys([*_QUESTIONS, *added, *moved]):
        if name not in in_use:
            continue
        label, help, reach, step = _QUESTIONS.get(name) or _Question(in_use[name], "All of its values move together.")
        value = float(moved.get(name, 0.0))
        top = _top(reach, abs(value))
        help += " As a percentage of the case, whose data stays as it is."
        sliders.append(Slider(name, label, help, value, max(-top, -100.0), top, _step(step, value), is_percent=True))
    return sliders


def odds_sliders(draft: Draft) -> list[Slider]:
    odds = column_by_name(draft.overlaid_tables, "scenarios", "probability")
    if len(odds) < 2 or None in odds:
        return []
    help = "How likely this scenario is. The others are rescaled, so that all add up to 100%."
    sliders = []
    for scenario, probability in odds.items():
        value = float(min(max(round(100 * (probability or 0)), 1), 99))  # a scenario cannot have no chance at all
        sliders.append(Slider(ODDS, scenario, help, value, 1.0, 99.0, 1.0, (scenario,), factor=100.0, unit="%"))
    return sliders


def _weights_in(draft: Draft) -> dict[str, float]:
    weights = column_by_name(draft.overlaid_tables, "goals", "weight")
    return {goal: 1.0 if weights.get(goal) is None else max(weights[goal], 0.0) for goal in _WEIGHT_HELP}


def _weight_sliders(draft: Draft) -> list[Slider]:
    weights, typed = _weights_in(draft), _weights_in(draft.base)
    top = _top(1.0, *weights.values(), *typed.values())
    satisfaction = satisfaction_label(settings_in(draft.tables)).lower()
    names = {"profit": "profit", "satisfaction": satisfaction, "distance": "short return trips"}
    sliders = []
    for goal, weight in weights.items():
        help, step = f"{_WEIGHT_HELP[goal]} Only the proportions matter.", _step(top / 20, weight, typed[goal])
        sliders.append(Slider(WEIGHT, f"Weight of {names[goal]}", help, weight, 0.0, top, step, (goal,)))
    return sliders


def _setting_slider(draft: Draft, name: str, usual_top: float, steps: int, factor: float = 1.0) -> Slider:
    field = SETTINGS[name]
    value, typed = (
        float(max(round(factor * settings_in(tables).by_name()[name], 9), field.low))
        for tables in (draft.overlaid_tables, draft.tables)
    )
    top = _top(usual_top, value, typed)
    usual_step = 1.0 if name == "beta" else top / steps  # β counts tires
    step = _step(usual_step, value, typed)
    return Slider(name, field.label, field.help, value, float(field.low), top, step, factor=factor)


def _dearest_carbon(draft: Draft) -> float:
    """A round price for a tonne of CO₂, of a few times that of a tire: the slider must fit any currency."""
    prices = [terms.price for terms in inputs_of(draft.loaded).tire_terms.values() if terms.price]
    wanted = 3 * min(prices, default=50.0)
    power = 10.0 ** math.floor(math.log10(wanted))
    return next(size * power for size in (1, 2, 5, 10) if size * power >= wanted)


def _setting_sliders(draft: Draft) -> list[Slider]:
    tables, settings = draft.tables, settings_in(draft.tables)
    overlaid = settings_in(draft.overlaid_tables)
    sliders = []
    has_offer = any(option["free_tire"] == "yes" for option in records(tables, "crm_options"))
    if has_offer and overlaid.choose_beta != "yes":
        largest_known = max((row["beta"] or 0 for row in records(tables, "beta_response")), default=0)
        sliders.append(_setting_slider(draft, "beta", max(100.0, 2.0 * largest_known), 100))
    if len(tables["scenarios"]) > 1:
        sliders.append(_setting_slider(draft, "risk_aversion", 0.5, 10))
    if settings.discount_rate or overlaid.discount_rate:
        sliders.append(_setting_slider(draft, "discount_rate", 20.0, 40, factor=100.0)._replace(unit="%"))
    emits = settings.freight_co2 or settings.collection_co2 or any(row["co2"] for row in records(tables, "routes"))
    if emits or settings.carbon_price or overlaid.carbon_price:
        factor, currency = multiplied_out(settings.currency or "")
        slider = _setting_slider(draft, "carbon_price", factor * _dearest_carbon(draft), 50, factor)
        sliders.append(slider._replace(label=f"Carbon price ({currency or 'money'} a tonne)"))
    return sliders


def goal_sliders(draft: Draft) -> list[Slider]:
    return [*_weight_sliders(draft), *_setting_sliders(draft)]


def all_sliders(draft: Draft, added: list[str]) -> list[Slider]:
    return [*percent_sliders(draft, added), *odds_sliders(draft), *goal_sliders(draft)]
