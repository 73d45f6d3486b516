"""What "Vary any input" offers to vary, and the values that it proposes."""

import streamlit as st

from tiresc_core.analysis.sensitivity.sweeps import SWEEPABLE
from tiresc_core.case.catalogue import SETTINGS
from tiresc_core.case.edits.scaling import INPUTS, inputs_in_use
from tiresc_core.case.rows import records, settings_in
from tiresc_core.plan.measures import has_co2, net_co2
from tiresc_core.words import decimal

from ..session import session

_PERCENT_CHANGES = "-40, -20, 0, 20, 40, 60"
_STEPS = 5  # between the lowest and the highest value of a setting
_CARBON_SETTINGS = ("carbon_price", "carbon_credit", "max_co2", "freight_co2", "collection_co2")


def _idle_settings() -> set[str]:
    """Those that can change nothing in this case's plan."""
    tables, shown = session().tables, session().outcome
    idle = {"compliance_today"}
    if not (shown and has_co2(shown.plan)):
        idle.update(_CARBON_SETTINGS)
    if not tables["beta_response"]:
        idle.add("choose_beta")
    if not any(tire["scheme_fee"] for tire in records(tables, "tires")):
        idle.add("compliance")
    return idle


def _labels() -> dict[str, str]:
    """The inputs that the case has, and then the settings that can matter to it."""
    labels = {}
    for name in inputs_in_use(session().tables):
        table, _ = INPUTS[name].columns[0]
        if table != "settings":
            labels[name] = INPUTS[name].label
    idle = _idle_settings()
    return labels | {name: SETTINGS[name].label for name in SWEEPABLE if name not in idle}


def _useful_range(name: str) -> tuple[float, float]:
    """From where to where a numeric setting is worth a look."""
    field, shown = SETTINGS[name], session().outcome
    now = settings_in(session().tables).by_name()[name] or 0
    if name == "discount_rate":
        return field.low, max(0.15, 2 * now)
    if name in ("max_return_km", "half_return_km"):
        km = now or 300
        return km / 3, 2 * km
    if name == "max_co2" and shown:  # mostly below the plan's own, where a cap bites
        reach = 0.1 * (shown.plan.co2_emitted + shown.plan.co2_avoided)
        return net_co2(shown.plan) - reach, net_co2(shown.plan) + reach / 4
    is_share = field.high <= 1
    if is_share:
        return field.low, field.high
    return field.low, 2 * now or 100


def _proposed_values(name: str) -> str:
    if name not in SETTINGS:
        return _PERCENT_CHANGES
    if SETTINGS[name].choices:
        return ", ".join(SETTINGS[name].choices)
    low, high = _useful_range(name)
    rounded = [decimal(low + (high - low) * step / _STEPS, 3) for step in range(_STEPS + 1)]
    as_typed = [value.replace(",", "").replace("−", "-") for value in rounded]
    return ", ".join(dict.fromkeys(as_typed))


def chosen_sweep() -> tuple[str, tuple[str, ...]]:
    """Asks what to vary and over which values."""
    labels = _labels()
    names = list(labels)
    left, right = st.columns(2)
    name = left.selectbox(
        "What to vary",
        names,
        index=names.index("freight") if "freight" in names else 0,
        format_func=lambda name: labels[name],
        key="swept",
        help="Any cost, price, capacity or demand, or any setting.",
    )
    key = f"sweep {session().draft.title} {name}"
    # The proposal is kept: were it to follow the plan, each new plan would wipe what was typed.
    proposal = st.session_state.setdefault(f"{key} default", _proposed_values(name))
    label = "Values" if name in SETTINGS else "Changes (%)"
    text = right.text_input(label, proposal, key=key, help="Separated by commas, with a point for decimals.")
    return name, tuple(value for value in text.split(",") if value.strip())
