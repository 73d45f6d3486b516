"""The tabs of the Trade-offs page."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import streamlit as st

from tiresc_core.analysis.study import Study
from tiresc_core.analysis.tradeoffs.carbon import co2_frontier
from tiresc_core.analysis.tradeoffs.frontier import frontier
from tiresc_core.analysis.tradeoffs.weights import weight_sweep, weight_triangle
from tiresc_core.case.case import Case, settings_of
from tiresc_core.case.rows import settings_in, with_column
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import result_of, targets_of
from tiresc_core.solve.job import digest
from tiresc_core.views.charts import frontier as frontier_charts
from tiresc_core.views.charts.plan import goal_attainment
from tiresc_core.views.charts.sweeps import weight_chart
from tiresc_core.views.charts.triangle import triangle
from tiresc_core.views.maps.layers import plan_map
from tiresc_core.views.networks import network_change, satisfaction_label
from tiresc_core.views.style import Chart
from tiresc_core.views.summary import recommendation, tiles, working_today
from tiresc_core.workspace import Limits

from ..jobs import analysis
from ..session import session
from ..widgets import chart, map_view, one_of, say, tile_row

CurveChart = Callable[[Study, Plan | None, Plan | None, Plan], Chart]  # of the current plan, today and the pick


class _Curve(NamedTuple):
    """A trade-off on which a plan can be picked and taken as the current one."""

    name: str
    depends_on: Callable[[Case], str]  # a digest of the part of a case that shapes the curve
    charts: tuple[CurveChart, ...]
    adopt: Callable[[Plan], None]


def _set_limits(limits: Limits) -> None:
    session().workspace.change(replace(session().draft, limits=limits))


def _adopt_limits(plan: Plan) -> None:
    limits = dict(result_of(plan).aim.limits)
    _set_limits((limits.get("satisfaction"), limits.get("distance")))


def _adopt_cap(plan: Plan) -> None:
    """Blank limits ask for the most profit, as each point of the curve did."""
    tables = with_column(session().tables, "settings", "value", {"max_co2": settings_of(plan.case).max_co2})
    session().workspace.change(replace(session().draft, tables=tables, limits=(None, None)))


_COLLECTING = _Curve(
    "frontier",
    partial(digest, without=("goals",)),
    (frontier_charts.cost_of_collecting, frontier_charts.cost_of_distance),
    _adopt_limits,
)
_CO2 = _Curve("co2", partial(digest, without=("goals", "max_co2")), (frontier_charts.cost_of_co2,), _adopt_cap)


def _rescored(study: Study) -> Study:
    """The same plans under the current weights."""
    current = session().current
    assert current is not None
    case = current.plan.case
    points = []
    for point in study.points:
        plan = Plan(case, result_of(point.plan)) if point.plan else None
        points.append(replace(point, plan=plan))
    return replace(study, case=case, points=tuple(points))


def _identity(plan: Plan) -> Hashable:
    """What a point was solved for. Its position in the study shifts as more points come."""
    return result_of(plan).aim, settings_of(plan.case).max_co2


def _picked_plan(curve: _Curve, plans: Sequence[Plan]) -> Plan:
    """The one last clicked, or else the most profitable."""
    clicked = st.session_state.get(f"picked {curve.name}")
    for plan in plans:
        if _identity(plan) == clicked:
            return plan
    return max(plans, key=lambda plan: plan.expected_profit)


def _note_click(curve: _Curve, plans: Sequence[Plan], chart_key: str) -> None:
    for point in st.session_state[chart_key]["selection"]["points"]:
        position = point.get("customdata")
        if position is not None:
            st.session_state[f"picked {curve.name}"] = _identity(plans[position])


def _draw_curve(curve: _Curve, study: Study) -> None:
    outcome = session().current
    current = today = None
    if outcome and curve.depends_on(outcome.plan.case) == curve.depends_on(study.case):
        current = outcome.plan
        today = working_today(current, outcome.today)
    picked = _picked_plan(curve, study.plans)

    left, right = st.columns([3, 2], gap="medium")
    with left:
        for draw in curve.charts:
            key = draw.__name__
            on_click = partial(_note_click, curve, study.plans, key)
            chart(draw(study, current, today, picked), key, on_select=on_click, selection_mode="points")
    with right:
        say(recommendation(picked, today, "The picked plan"))
        st.button(
            "Take as the current plan",
            type="primary",
            on_click=partial(curve.adopt, picked),
            disabled=current is None,
            help="Every page then shows this plan, and you can save it. Moving a weight returns to the weights.",
        )
        map_view(plan_map(picked, among=study.plans, legend=False), "picked_map", "260px")
        tile_row(tiles(picked, today))
        if current and (change := network_change(current, picked)):
            say(f"Against the current plan, it {change}.", "quiet")


def _ask_for_a_share() -> None:
    def find() -> None:
        _set_limits((st.session_state.wanted / 100, None))

    wish = "collect" if settings_in(session().tables).satisfaction == "collected" else "a satisfaction of"
    with st.form("cheapest", border=False), st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"Click a point to see its plan, or find the cheapest way to {wish} (%)", width="content")
        st.number_input(
            "Share wanted (%)",
            min_value=0.0,
            value=60.0,
            step=5.0,
            format="%g",
            key="wanted",
            label_visibility="collapsed",
            width=130,
        )
        help = "Makes the most profitable plan that reaches this share the current plan."
        st.form_submit_button("Find it", on_click=find, help=help)


def frontier_tab() -> None:
    _ask_for_a_share()
    current = session().current
    if current and session().draft.limits:
        say(recommendation(current.plan, current.today, "The current plan"), "lead")
    analysis(
        "frontier",
        lambda plan, options: frontier(plan.case, **options),
        partial(_draw_curve, _COLLECTING),
        depends_on=_COLLECTING.depends_on,
        refresh=_rescored,
    )


def co2_tab() -> None:
    say("Each point is the most profitable plan under a cap on net CO₂. Click one to see it.", "quiet")
    analysis(
        "co2",
        lambda plan, options: co2_frontier(plan.case, **options),
        partial(_draw_curve, _CO2),
        depends_on=_CO2.depends_on,
    )


def _one_weight(goal: str) -> None:
    def draw(study: Study) -> None:
        has_begun = any(point.plan and point.details["goal"] == goal for point in study.points)
        if has_begun:
            chart(weight_chart(study, goal), "weights")

    analysis("weights", lambda plan, options: weight_sweep(plan, **options), draw)


def _all_weightings() -> None:
    def draw(study: Study) -> None:
        chart(triangle(study), "triangle")

    analysis("triangle", lambda plan, options: weight_triangle(plan, **options), draw)


def weights_tab() -> None:
    shown = session().outcome
    if shown and targets_of(shown.plan):
        chart(goal_attainment(shown.plan), "goals_met")
    satisfaction = satisfaction_label(settings_in(session().tables)).lower()
    views: dict[str, Callable[[], object]] = {
        "All weightings": _all_weightings,
        "Weight of profit": partial(_one_weight, "profit"),
        f"Weight of {satisfaction}": partial(_one_weight, "satisfaction"),
        "Weight of short trips": partial(_one_weight, "distance"),
    }
    one_of("Vary", "weights_view", views, "One weight runs from 0 to 1, while the other two keep their proportion.")
