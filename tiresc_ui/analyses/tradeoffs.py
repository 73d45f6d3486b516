"""The parts of the Trade-offs page."""

from dataclasses import replace
from functools import partial

import streamlit as st

from tiresc_core.analysis.frontier import frontier
from tiresc_core.analysis.study import Study
from tiresc_core.analysis.weights import weight_sweep, weight_triangle
from tiresc_core.case.catalogue import GOALS
from tiresc_core.case.rows import settings_in
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import result_of
from tiresc_core.solve.job import digest
from tiresc_core.views.charts import frontier as frontier_charts
from tiresc_core.views.charts import sweeps as sweep_charts
from tiresc_core.views.maps.layers import plan_map
from tiresc_core.views.summary import recommendation
from tiresc_core.words import listing
from tiresc_core.workspace import Limits

from ..desk import desk
from ..jobs import analysis
from ..widgets import chart, map_view, say, tile_row

_problem = partial(digest, without=("goals",))  # the frontier does not depend on the weights or the levels


def _take(limits: Limits) -> None:
    desk().workspace.change(replace(desk().draft, limits=limits))


def _rescored(study: Study) -> Study:
    """The same plans under the current weights."""
    current = desk().current
    assert current is not None
    case = current.plan.case
    points = (replace(p, plan=p.plan and Plan(case, result_of(p.plan))) for p in study.points)
    return replace(study, case=case, points=tuple(points))


def _picked_plan(study: Study, picked: Plan) -> None:
    current = desk().current
    is_current_case = current is not None and _problem(current.plan.case) == _problem(study.case)
    today = current.today if current and is_current_case else None
    say(recommendation(picked, today, "The picked plan"))
    map_view(plan_map(picked, among=study.plans, legend=False), "picked_map", "300px")
    limits = dict(result_of(picked).aim.limits)
    help = "Every page then shows this plan, and you can save it. Moving a weight returns to the weights."
    taken = partial(_take, (limits.get("satisfaction"), limits.get("distance")))
    st.button("Take as the current plan", type="primary", on_click=taken, disabled=not is_current_case, help=help)
    tile_row(picked, today, per_row=2)
    sites = listing(picked.open_facilities, 20) or "no site"
    say(
        f"Open: {sites}. Options: {listing(picked.active_options) or 'none'}.",
        "quiet",
    )


def _draw_frontier(study: Study) -> None:
    state, plans, current = st.session_state, study.plans, desk().current
    richest = max(plans, key=lambda plan: plan.robust_profit)
    picked = next((plan for plan in plans if result_of(plan).aim == state.get("picked")), richest)

    def pick(key: str) -> None:
        for point in state[key]["selection"]["points"]:
            if point.get("customdata") is not None:
                state.picked = result_of(plans[point["customdata"]]).aim

    left, right = st.columns([3, 2], gap="medium")
    plan, today = (
        (current.plan, current.today)
        if current and _problem(current.plan.case) == _problem(study.case)
        else (None, None)
    )
    with left:
        for draw in (frontier_charts.cost_of_collecting, frontier_charts.cost_of_distance):
            chart(
                draw(study, plan, today, picked),
                draw.__name__,
                on_select=partial(pick, draw.__name__),
                selection_mode="points",
            )
    with right:
        _picked_plan(study, picked)


def frontier_tab() -> None:
    by_collection = settings_in(desk().tables)["satisfaction"] == "collected"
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
    if (current := desk().current) and desk().draft.limits:
        say(recommendation(current.plan, current.today, "The current plan"), "lead")
    analysis(
        "frontier",
        lambda plan, options: frontier(plan.case, **options),
        _draw_frontier,
        depends_on=_problem,
        refresh=_rescored,
    )


def weights_tab() -> None:
    help = "This weight runs from 0 to 1, and the other two keep their proportion."
    goal = st.segmented_control(
        "Weight to vary", GOALS, default="satisfaction", required=True, format_func=str.capitalize, help=help
    )

    def draw(study: Study) -> None:
        if any(point.plan and point.details["goal"] == goal for point in study.points):
            chart(sweep_charts.weight_chart(study, str(goal)), "weights")

    analysis("weights", lambda plan, options: weight_sweep(plan, **options), draw)


def triangle_tab() -> None:
    analysis(
        "triangle",
        lambda plan, options: weight_triangle(plan, **options),
        lambda s: chart(frontier_charts.triangle(s), "triangle"),
    )
