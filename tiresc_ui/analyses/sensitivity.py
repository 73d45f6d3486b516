"""The parts of the Sensitivity page."""

import streamlit as st

from tiresc_core.analysis import challenges, sweeps
from tiresc_core.analysis.beta import beta_sweep
from tiresc_core.analysis.study import Study
from tiresc_core.case.catalogue import SETTINGS
from tiresc_core.case.edits.scaling import INPUTS, inputs_in_use
from tiresc_core.case.rows import settings_in
from tiresc_core.plan.measures import has_co2, net_co2
from tiresc_core.plan.solved import plan_inputs
from tiresc_core.views.charts import challenges as challenge_charts
from tiresc_core.views.charts import sweeps as sweep_charts
from tiresc_core.views.charts.recovery import response_chart
from tiresc_core.words import decimal

from ..jobs import analysis
from ..session import session
from ..widgets import chart, md, one_of, say

_RISKS = [round(0.05 * step, 2) for step in range(11)]


def why_not_tab() -> None:
    def draw(study: Study) -> None:
        assert study.current is not None
        points = {challenge_charts.reversal(study.current, point): point for point in study.points}
        left, right = st.columns([2, 3], vertical_alignment="center")
        asked = left.selectbox(
            "Why not …",
            list(points),
            key="why_not",
            help="Changes this one decision, and finds the best plan around it.",
        )
        with right:
            say(challenge_charts.why_not_sentence(study, points[asked]))
        chart(challenge_charts.why_not_chart(study), "why_not_chart")

    analysis("why not", lambda plan, options: challenges.why_not(plan, **options), draw)


def beta_tab() -> None:
    def draw(study: Study) -> None:
        chart(sweep_charts.beta_chart(study), "beta_chart")
        say(sweep_charts.beta_limit(study.plans[0]), "quiet")

    if (
        (shown := session().outcome)
        and plan_inputs(shown.plan).beta_response
        and plan_inputs(shown.plan).free_tire_option
    ):
        chart(response_chart(shown.plan), "response")
    analysis("beta", lambda plan, options: beta_sweep(plan, **options), draw)


def _default_values(name: str) -> str:
    if name not in SETTINGS:
        return "-40, -20, 0, 20, 40, 60"
    field, now = SETTINGS[name], settings_in(session().tables).by_name()[name]
    if field.choices:
        return ", ".join(field.choices)
    low, top = field.low, field.high if field.high <= 1 else 2 * (now or 0) or 100
    if name == "discount_rate":
        top = max(0.15, 2 * now)
    elif name.endswith("_return_km"):
        low, top = (now or 300) / 3, 2 * (now or 300)
    elif name == "max_co2" and (shown := session().outcome):
        reach = 0.1 * (shown.plan.co2_emitted + shown.plan.co2_avoided)
        low, top = net_co2(shown.plan) - reach, net_co2(shown.plan) + reach / 4
    values = (decimal(low + (top - low) * step / 5, 3) for step in range(6))
    return ", ".join(dict.fromkeys(value.replace(",", "").replace("−", "-") for value in values))


def _sweepable() -> dict[str, str]:
    """The inputs that the case has, and the settings that can matter to it."""
    tables, shown = session().tables, session().outcome
    inputs = {name: INPUTS[name].label for name in inputs_in_use(tables) if INPUTS[name].columns[0][0] != "settings"}
    idle: tuple[str, ...] = (
        ()
        if shown and has_co2(shown.plan)
        else ("carbon_price", "carbon_credit", "max_co2", "freight_co2", "collection_co2")
    )
    idle += () if tables["beta_response"] else ("choose_beta",)
    return inputs | {name: SETTINGS[name].label for name in sweeps.SWEEPABLE if name not in idle}


def sweep_tab() -> None:
    labels = _sweepable()
    left, right = st.columns(2)
    name = left.selectbox(
        "What to vary",
        list(labels),
        list(labels).index("freight") if "freight" in labels else 0,
        labels.__getitem__,
        "swept",
        help="Any cost, price, capacity or demand, or any setting.",
    )
    label = "Values" if name in SETTINGS else "Changes (%)"
    key = f"sweep {session().draft.title} {name}"
    default = st.session_state.setdefault(f"{key} default", _default_values(name))
    text = right.text_input(label, default, key=key, help="Separated by commas, with a point for decimals.")
    values = tuple(value for value in text.split(",") if value.strip())

    def draw(study: Study) -> None:
        chart(sweep_charts.sweep_chart(study, study.findings["name"]), "sweep_chart")

    analysis("sweep", lambda plan, options: sweeps.sweep(plan, name, values, **options), draw, choices=(name, values))


def _aversion() -> None:
    def draw(study: Study) -> None:
        chart(sweep_charts.risk_chart(study), "risk_chart")
        chart(sweep_charts.sweep_chart(study, "risk_aversion"), "risk_sweep")

    analysis("risk aversion", lambda plan, options: sweeps.sweep(plan, "risk_aversion", _RISKS, **options), draw)


def tornado_tab() -> None:
    size = st.number_input(
        "Change each input by ± (%)",
        1,
        100,
        10,
        5,
        width=220,
        help="Each main input goes down and up by this much, one at a time.",
    )
    analysis(
        "tornado",
        lambda plan, options: sweeps.tornado(plan, size, **options),
        lambda s: chart(sweep_charts.tornado_chart(s), "tornado"),
        choices=size,
    )


def _regret() -> None:
    say("A plan must be chosen before the future is known. Regret is what knowing it would have been worth.", "quiet")
    analysis(
        "regret",
        lambda plan, options: challenges.regret(plan, **options),
        lambda s: chart(challenge_charts.regret_chart(s), "regret"),
    )


def _stress() -> None:
    left, right = st.columns([1, 3], vertical_alignment="center")
    size = left.number_input(
        "Largest demand shift (%)",
        2,
        100,
        30,
        10,
        help="Demand for tires and material moves by this, and by half of it.",
    )
    with right:
        say(
            "The sites and options stay as planned, with their minimums. Production and flows adapt to each scenario.",
            "quiet",
        )

    def draw(study: Study) -> None:
        chart(challenge_charts.stress_chart(study), "stress")
        for point in study.points:
            if point.problem:
                st.caption(md(f"{challenge_charts.shock(point)}: {point.problem}"))

    shifts = (-size, -size / 2, size / 2, size)
    analysis("stress test", lambda plan, options: challenges.stress_test(plan, shifts, **options), draw, choices=size)


def risk_tab() -> None:
    tests = {"Stress test": _stress}
    if len(session().tables["scenarios"]) > 1:
        tests |= {"Regret": _regret, "Risk aversion": _aversion}
    one_of("Test", "risk_test", tests, "A shock, not knowing the scenario, or the price of a steadier profit.")
