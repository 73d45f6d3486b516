"""The hand-out: one HTML file that opens with no internet and prints on A4."""

from collections.abc import Iterator, Mapping
from datetime import date
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from plotly.offline import get_plotlyjs

from ...analysis import comparison
from ...analysis.comparison import Plans
from ...case.case import tables_of
from ...case.catalogue import SETTINGS, TABLES
from ...case.frames import to_frame
from ...plan.plan import Plan
from ...plan.solved import inputs_for, targets_of
from ...solve.job import digest
from ...words import exact, listing, ltr
from ..charts import money as money_charts
from ..charts import plan as plan_charts
from ..charts.sankey import sankeys
from ..comparison_table import BEST, headline_table
from ..maps.layers import difference_map, plan_map
from ..style import PLOT_CONFIG, Chart
from ..summary import outside_levels, recommendation, solver_status, tiles

_WIDTH = 700  # pixels: the printable width of A4
_ASSUMED_TABLES = ("scenarios", "goals", "facilities", "tires", "materials", "crm_options")


def _chart(chart: Chart) -> dict[str, str]:
    figure = chart.figure.update_layout(template="plotly_white", width=_WIDTH, font_size=11, title_font_size=14)
    figure.update_layout(height=min(figure.layout.height, 900) if figure.layout.height > 400 else 330)
    config = PLOT_CONFIG | {"displayModeBar": False}
    return {"html": figure.to_html(config=config, include_plotlyjs=False, full_html=False), "sentence": chart.sentence}


def _grid(frame: pd.DataFrame) -> dict[str, Any]:
    return {
        "header": ["", *frame.columns],
        "rows": [[label, *row] for label, row in zip(frame.index, frame.to_numpy(), strict=True)],
    }


def _assumptions(plan: Plan) -> Iterator[dict[str, Any]]:
    currency, tables = plan.case.currency, tables_of(plan.case)
    settings = [(SETTINGS[name], value) for name, value in tables["settings"] if name not in ("format_version", "name")]
    rows = [[field.label, exact(value), field.unit_in(currency)] for field, value in settings]
    yield {"title": "Settings", "header": ["Setting", "Value", "Unit"], "rows": rows}
    for table in _ASSUMED_TABLES:
        frame = to_frame(table, tables[table]).dropna(axis="columns", how="all")
        fields = [TABLES[table].field(column) for column in frame.columns]
        header = [f"{f.label} ({f.unit_in(currency)})" if f.unit else f.label for f in fields]
        rows = [["" if pd.isna(cell) else exact(cell) for cell in row] for row in frame.astype(object).to_numpy()]
        if rows:
            yield {"title": TABLES[table].label, "header": header, "rows": rows}


def _lead(plans: Plans) -> tuple[str, str]:
    """The plan to put first, and why. It leads only by a measure that all the plans share."""
    if len(plans) == 1:
        return next(iter(plans)), ""
    figures = {figure.label.split(" (")[0].lower(): figure for figure in comparison.FIGURES}
    scored = {name: plan for name, plan in plans.items() if plan.goal_score is not None}
    horizons = {inputs_for(plan).periods for plan in plans.values()}
    for measure, among in (("goal score", scored), ("robust profit", plans)) if len(horizons) == 1 else ():
        if comparison.same_currency(among) and (leaders := comparison.best_plans(among, figures[measure])):
            differ = len({digest(plan.case, without=("goals", "status")) for plan in among.values()}) > 1
            caveat = " The plans rest on different inputs, listed below." * differ
            verb = "has" if len(leaders) == 1 else "have"
            return leaders[0], f"Of these {len(plans)} plans, {listing(leaders)} {verb} the best {measure}.{caveat}"
    return next(iter(plans)), "No plan leads on a measure that all of them share, so the baseline is shown first."


def _comparison(plans: Plans) -> dict[str, Any]:
    (baseline_name, baseline), *others = plans.items()
    bridges = [money_charts.profit_bridge(baseline_name, baseline, name, plan) for name, plan in others]
    return {
        "baseline": baseline_name,
        "best": BEST,
        "cautions": comparison.cautions(plans),
        "figures": _grid(headline_table(plans)),
        "decisions": _grid(comparison.decision_grid(plans)),
        "inputs": {name: comparison.input_differences(baseline, plan) for name, plan in others},
        "maps": {name: plan_map(plan, among=plans.values(), legend=False) for name, plan in plans.items()},
        "differences": {name: difference_map(baseline, plan) for name, plan in others},
        "charts": [
            _chart(c) for c in (money_charts.scenario_comparison(plans), *bridges) if comparison.same_currency(plans)
        ],
    }


def render_report(plans: Plans, todays: Mapping[str, Plan | None]) -> str:
    """The first plan is the baseline. `todays` gives each plan's own today, where it has one."""
    name, reason = _lead(plans)
    plan, today = plans[name], todays.get(name)
    charts = [money_charts.profit_waterfall(plan), money_charts.scenario_profits(plan)]
    charts += [plan_charts.goal_attainment(plan)] if targets_of(plan) else []
    charts += [*sankeys(plan), plan_charts.capacity_chart(plan), plan_charts.period_chart(plan)]
    options = inputs_for(plan).options
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        finalize=lambda value: ltr(value) if type(value) is str else value,
    )
    return environment.get_template("report.html").render(
        title=name if len(plans) == 1 else f"Comparison of {len(plans)} plans",
        today=date.today().isoformat(),
        plotly=get_plotlyjs(),
        name=name,
        reason=reason,
        recommendation=recommendation(plan, today, "This plan" if len(plans) == 1 else name),
        tiles=tiles(plan, today),
        plan=plan,
        options=[f"{o}: {options[o].description}" if options[o].description else o for o in plan.active_options],
        cautions=[*([solver_status(plan)] if plan.status != "optimal" else []), *plan.notes, *outside_levels(plan)],
        map=plan_map(plan),
        comparison=_comparison(plans) if len(plans) > 1 else None,
        charts=[_chart(chart) for chart in charts],
        assumptions=list(_assumptions(plan)),
        statuses={label: solver_status(one) for label, one in plans.items()},
    )
