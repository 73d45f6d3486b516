"""The parts of the Trade-offs page."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import streamlit as st

from tiresc_core.analysis.carbon import co2_frontier
from tiresc_core.analysis.frontier import frontier
from tiresc_core.analysis.study import Study
from tiresc_core.analysis.weights import weight_sweep, weight_triangle
from tiresc_core.case.case import Case, settings_of
from tiresc_core.case.catalogue import GOALS
from tiresc_core.case.rows import settings_in, with_column
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import result_of, targets_of
from tiresc_core.solve.job import digest
from tiresc_core.views.charts import frontier as frontier_charts
from tiresc_core.views.charts import sweeps as sweep_charts
from tiresc_core.views.charts.plan import goal_attainment
from tiresc_core.views.maps.layers import plan_map
from tiresc_core.views.networks import network_change, satisfaction_label
from tiresc_core.views.style import Chart
from tiresc_core.views.summary import recommendation, tiles, working_today
from tiresc_core.workspace import Limits

from ..jobs import analysis
from ..session import session
from ..widgets import chart, map_view, one_of, say, tile_row


class _Curve(NamedTuple):
    name: str
    problem: Callable[[Case], str]  # the part of a case on which the curve depends
    charts: tuple[Callable[[Study, Plan | None, Plan | None, Plan], Chart], ...]
    adopt: Callable[[Plan], None]


def _take(limits: Limits) -> None:
    session().workspace.change(replace(session().draft, limits=limits))


def _take_limits(plan: Plan) -> None:
    limits = dict(result_of(plan).aim.limits)
    _take((limits.get("satisfaction"), limits.get("distance")))


def _take_cap(plan: Plan) -> None:
    tables = with_column(session().tables, "settings", "value", {"max_co2": settings_of(plan.case).max_co2})
    session().workspace.change(replace(session().draft, tables=tables, limits=(None, None)))


_COLLECTING = _Curve(
    "frontier",
    partial(digest, without=("goals",)),
    (frontier_charts.cost_of_collecting, frontier_charts.cost_of_distance),
    _take_limits,
)
_CO2 = _Curve("co2", partial(digest, without=("goals", "max_co2")), (frontier_charts.cost_of_co2,), _take_cap)


def _rescored(study: Study) -> Study:
    """The same plans under the current weights."""
    current = session().current
    assert current is not None
    case = current.plan.case
    points = (replace(p, plan=p.plan and Plan(case, result_of(p.plan))) for p in study.points)
    return replace(study, case=case, points=tuple(points))


def _draw_curve(curve: _Curve, study: Study) -> None:
    state, plans, now = st.session_state, study.plans, session().current
    now = now if now and curve.problem(now.plan.case) == curve.problem(study.case) else None
    current, today = (now.plan, working_today(now.plan, now.today)) if now else (None, None)
    marks = [(result_of(plan).aim, settings_of(plan.case).max_co2) for plan in plans]
    mark = state.get(f"picked {curve.name}")
    picked = plans[marks.index(mark)] if mark in marks else max(plans, key=lambda plan: plan.expected_profit)

    def pick(key: str) -> None:
        for point in state[key]["selection"]["points"]:
            if point.get("customdata") is not None:
                state[f"picked {curve.name}"] = marks[point["customdata"]]

    left, right = st.columns([3, 2], gap="medium")
    with left:
        for draw in curve.charts:
            name = draw.__name__
            chart(draw(study, current, today, picked), name, on_select=partial(pick, name), selection_mode="points")
    with right:
        say(recommendation(picked, today, "The picked plan"))
        help = "Every page then shows this plan, and you can save it. Moving a weight returns to the weights."
        adopt = partial(curve.adopt, picked)
        st.button("Take as the current plan", type="primary", on_click=adopt, disabled=not now, help=help)
        map_view(plan_map(picked, among=plans, legend=False), "picked_map", "260px")
        tile_row(tiles(picked, today))
        if current and (change := network_change(current, picked)):
            say(f"Against the current plan, it {change}.", "quiet")


def frontier_tab() -> None:
    by_collection = settings_in(session().tables).satisfaction == "collected"
    wish = "collect" if by_collection else "a satisfaction of"
    with st.form("cheapest", border=False), st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"Click a point to see its plan, or find the cheapest way to {wish} (%)",
            width="content",
        )
        st.number_input(
            "Share wanted (%)",
            0.0,
            value=60.0,
            step=5.0,
            format="%g",
            key="wanted",
            label_visibility="collapsed",
            width=130,
        )
        help = "Makes the most profitable plan that reaches this share the current plan."
        st.form_submit_button("Find it", on_click=lambda: _take((st.session_state.wanted / 100, None)), help=help)
    if (current := session().current) and session().draft.limits:
        say(recommendation(current.plan, current.today, "The current plan"), "lead")
    analysis(
        "frontier",
        lambda plan, options: frontier(plan.case, **options),
        partial(_draw_curve, _COLLECTING),
        depends_on=_COLLECTING.problem,
        refresh=_rescored,
    )


def co2_tab() -> None:
    say("Each point is the most profitable plan under a cap on net CO₂. Click one to see it.", "quiet")
    analysis(
        "co2",
        lambda plan, options: co2_frontier(plan.case, **options),
        partial(_draw_curve, _CO2),
        depends_on=_CO2.problem,
    )


def _one_weight(goal: str) -> None:
    def draw(study: Study) -> None:
        if any(point.plan and point.details["goal"] == goal for point in study.points):
            chart(sweep_charts.weight_chart(study, goal), "weights")

    analysis("weights", lambda plan, options: weight_sweep(plan, **options), draw)


def _triangle() -> None:
    analysis(
        "triangle",
        lambda plan, options: weight_triangle(plan, **options),
        lambda s: chart(frontier_charts.triangle(s), "triangle"),
    )


def weights_tab() -> None:
    if (shown := session().outcome) and targets_of(shown.plan):
        chart(goal_attainment(shown.plan), "goals_met")
    names = "profit", satisfaction_label(settings_in(session().tables)).lower(), "short trips"
    views: dict[str, Callable[[], object]] = {"All weightings": _triangle}
    views |= {f"Weight of {name}": partial(_one_weight, goal) for goal, name in zip(GOALS, names, strict=True)}
    one_of("Vary", "weights_view", views, "One weight runs from 0 to 1, while the other two keep their proportion.")
