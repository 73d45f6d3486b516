"""The hand-out: one HTML file that opens with no internet and prints on A4."""

from collections.abc import Mapping
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import plotly.io as pio
from plotly.offline import get_plotlyjs

from ...analysis import comparison
from ...analysis.comparison import Plans
from ...plan.measures import alerts, is_yardstick
from ...plan.plan import Plan
from ...plan.solved import case_warnings, plan_inputs, solver_notes, targets_of
from ...words import listing, ltr
from ..charts import money as money_charts
from ..charts.plan import goal_attainment
from ..charts.questions import questions
from ..charts.recovery import response_chart
from ..comparison_table import BEST, alert_table, decision_grid, headline_table
from ..maps.layers import difference_map, plan_map
from ..style import PLOT_CONFIG, Chart
from ..summary import outside_levels, recommendation, solver_status, tiles
from ..verdict import verdict
from . import board
from .assumptions import assumptions

_WIDTH = 700  # pixels: the printable width of A4


@cache
def _template() -> dict[str, Any]:
    return pio.templates["plotly_white"].to_plotly_json()


def _chart(chart: Chart) -> dict[str, str]:
    """Restyled as plain data: Plotly would check the whole template again for each figure."""
    figure = chart.figure.to_dict()
    layout = figure["layout"]
    height = min(layout["height"], 900 if layout["height"] > 400 else 330)
    layout |= {"template": _template(), "width": _WIDTH, "height": height}
    layout["font"]["size"], layout["title"]["font"]["size"] = 11, 14
    config = PLOT_CONFIG | {"displayModeBar": False}
    html = pio.to_html(figure, config=config, include_plotlyjs=False, full_html=False, validate=False)
    return {"html": html, "sentence": chart.sentence}


def _grid(frame: pd.DataFrame) -> dict[str, Any]:
    return {
        "header": ["", *frame.columns],
        "rows": [[label, *row] for label, row in zip(frame.index, frame.to_numpy(), strict=True)],
    }


def _comparison(plans: Plans) -> dict[str, Any]:
    (baseline_name, baseline), *others = plans.items()
    charts, figures = [], headline_table(plans)
    if comparison.same_currency(plans):
        charts = [money_charts.scenario_comparison(plans)]
        charts += [money_charts.profit_bridge(baseline_name, baseline, name, plan) for name, plan in others]
    return {
        "baseline": baseline_name,
        "best": BEST,
        "cautions": comparison.cautions(plans),
        "figures": _grid(figures),
        "profits": _grid(figures.head(1).map(lambda cell: cell.removesuffix(BEST))),
        "alerts": _grid(alert_table(plans)),
        "decisions": _grid(decision_grid(plans)),
        "inputs": {name: comparison.input_differences(baseline, plan) for name, plan in others},
        "maps": {name: plan_map(plan, among=plans.values(), legend=False) for name, plan in plans.items()},
        "differences": {name: difference_map(baseline, plan) for name, plan in others},
        "charts": [_chart(chart) for chart in charts],
    }


def _chapters(plan: Plan, today: Plan | None) -> dict[str, list[dict[str, str]]]:
    """The charts of the subjects that the case has, under the question that they answer."""
    d = plan_inputs(plan)
    charts = {question: list(draw()) for question, draw in questions(plan, today).items()}
    charts["The free-tire offer"] = [response_chart(plan)] if d.beta_response and d.free_tire_option else []
    charts["Goals"] = [goal_attainment(plan)] if targets_of(plan) else []
    return {question: list(map(_chart, found)) for question, found in charts.items() if found}


def _warnings(plans: Plans) -> list[str]:
    """Each once, with the plans that have it unless all do."""
    having: dict[str, list[str]] = {}
    for name, plan in plans.items():
        for warning in dict.fromkeys(case_warnings(plan)):
            having.setdefault(warning, []).append(name)
    return [text + f" ({listing(names)})" * (len(names) < len(plans)) for text, names in having.items()]


def _first_page(plans: Plans, lead: str, today: Plan | None) -> dict[str, Any]:
    plan = plans[lead]
    return {
        "cautions": board.cautions(plan),
        "does": recommendation(plan, today, lead if len(plans) > 1 else "This plan"),
        "decisions": board.decision_lines(plan),
        "tiles": tiles(plan, today),
        "money": list(board.money_lines(plan, today)),
        "targets": {
            "header": ["Obligation", "Required", "Reached", "Outcome", "Expected fines"],
            "rows": board.target_rows(plan),
        },
        "most_targets": board.MOST_TARGETS,
        "about_targets": list(board.target_lines(plan, today)),
        "risks": [*board.risk_lines(plan), *board.other_risks(plans, lead)],
        "assumptions": list(board.assumption_lines(plan)),
    }


def render_report(plans: Plans, todays: Mapping[str, Plan | None], title: str | None = None) -> str:
    """The first plan is the baseline. `todays` gives each plan's own today, where it has one."""
    found = verdict(plans) if len(plans) > 1 else None
    name = found.lead if found else next(iter(plans))
    plan = plans[name]
    today = todays.get(name) if is_yardstick(todays.get(name), plan) else None
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        finalize=lambda value: ltr(value) if type(value) is str else value,
    )
    return environment.get_template("report.html").render(
        title=(title or "").strip() or (f"{plan.case.name}: {len(plans)} plans compared" if found else name),
        date=date.today().isoformat(),
        plotly=get_plotlyjs(),
        name=name,
        case=plan.case.name,
        verdict=found,
        has_today=today is not None,
        first=_first_page(plans, name, today),
        map=plan_map(plan),
        comparison=_comparison(plans) if found else None,
        decisions=board.taken_decisions(plan).items(),
        alerts=[alert.text for alert in alerts(plan)],
        chapters=_chapters(plan, today),
        assumptions=list(assumptions(plan)),
        warnings=_warnings(plans),
        statuses={
            label: " ".join([solver_status(p), *solver_notes(p), *outside_levels(p)]) for label, p in plans.items()
        },
    )
