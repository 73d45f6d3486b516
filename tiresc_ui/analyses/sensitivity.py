"""The tabs of the Sensitivity page."""

import streamlit as st

from tiresc_core.analysis.futures import challenges
from tiresc_core.analysis.sensitivity import sweeps
from tiresc_core.analysis.sensitivity.beta import beta_sweep
from tiresc_core.analysis.study import Study
from tiresc_core.plan.solved import plan_inputs
from tiresc_core.views.charts import challenges as challenge_charts
from tiresc_core.views.charts import sweeps as sweep_charts
from tiresc_core.views.charts.recovery import response_chart
from tiresc_core.views.charts.tornado import tornado_chart

from ..jobs import analysis
from ..session import session
from ..widgets import chart, md, one_of, say
from .sweep_choices import chosen_sweep

_RISK_AVERSIONS = [round(0.05 * step, 2) for step in range(11)]  # 0 to 0.5


def why_not_tab() -> None:
    def draw(study: Study) -> None:
        assert study.current is not None
        points = {challenge_charts.reversal(study.current, point): point for point in study.points}
        left, right = st.columns([2, 3], vertical_alignment="center")
        help = "Changes this one decision, and finds the best plan around it."
        asked = left.selectbox("Why not …", list(points), key="why_not", help=help)
        with right:
            say(challenge_charts.why_not_sentence(study, points[asked]))
        chart(challenge_charts.why_not_chart(study), "why_not_chart")

    analysis("why not", lambda plan, options: challenges.why_not(plan, **options), draw)


def tornado_tab() -> None:
    def draw(study: Study) -> None:
        chart(tornado_chart(study), "tornado")

    size = st.number_input(
        "Change each input by ± (%)",
        min_value=1,
        max_value=100,
        value=10,
        step=5,
        width=220,
        help="Each main input goes down and up by this much, one at a time.",
    )
    analysis("tornado", lambda plan, options: sweeps.tornado(plan, size, **options), draw, choices=size)


def sweep_tab() -> None:
    def draw(study: Study) -> None:
        chart(sweep_charts.sweep_chart(study, study.findings["name"]), "sweep_chart")

    name, values = chosen_sweep()
    analysis("sweep", lambda plan, options: sweeps.sweep(plan, name, values, **options), draw, choices=(name, values))


def beta_tab() -> None:
    def draw(study: Study) -> None:
        chart(sweep_charts.beta_chart(study), "beta_chart")
        say(sweep_charts.beta_limit(study.plans[0]), "quiet")

    if shown := session().outcome:
        inputs = plan_inputs(shown.plan)
        if inputs.beta_response and inputs.free_tire_option:
            chart(response_chart(shown.plan), "response")
    analysis("beta", lambda plan, options: beta_sweep(plan, **options), draw)


def _stress_test() -> None:
    def draw(study: Study) -> None:
        chart(challenge_charts.stress_chart(study), "stress")
        for point in study.points:
            if point.problem:
                st.caption(md(f"{challenge_charts.shock(point)}: {point.problem}"))

    left, right = st.columns([1, 3], vertical_alignment="center")
    size = left.number_input(
        "Largest demand shift (%)",
        min_value=2,
        max_value=100,
        value=30,
        step=10,
        help="Demand for tires and material moves by this, and by half of it.",
    )
    with right:
        what_stays = "The sites and options stay as planned, with their minimums."
        say(f"{what_stays} Production and flows adapt to each scenario.", "quiet")
    shifts = (-size, -size / 2, size / 2, size)
    analysis("stress test", lambda plan, options: challenges.stress_test(plan, shifts, **options), draw, choices=size)


def _regret() -> None:
    def draw(study: Study) -> None:
        chart(challenge_charts.regret_chart(study), "regret")

    say("A plan must be chosen before the future is known. Regret is what knowing it would have been worth.", "quiet")
    analysis("regret", lambda plan, options: challenges.regret(plan, **options), draw)


def _risk_aversion() -> None:
    def draw(study: Study) -> None:
        chart(sweep_charts.risk_chart(study), "risk_chart")
        chart(sweep_charts.sweep_chart(study, "risk_aversion"), "risk_sweep")

    analysis(
        "risk aversion", lambda plan, options: sweeps.sweep(plan, "risk_aversion", _RISK_AVERSIONS, **options), draw
    )


def risk_tab() -> None:
    tests = {"Stress test": _stress_test}
    if len(session().tables["scenarios"]) > 1:
        tests |= {"Regret": _regret, "Risk aversion": _risk_aversion}
    one_of("Test", "risk_test", tests, "A shock, not knowing the scenario, or the price of a steadier profit.")
