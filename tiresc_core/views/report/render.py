"""The report: one HTML file that opens with no internet, and prints on at most about six pages of A4."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any

import jinja2
from plotly.offline import get_plotlyjs

from ...analysis import comparison
from ...analysis.comparison import Plans
from ...analysis.futures.what_ifs import WhatIfStudy
from ...analysis.scheme import JoinOrBuild
from ...plan.measures import alerts
from ...plan.plan import Plan
from ...plan.solved import case_warnings, solver_notes
from ...words import listing, ltr
from .. import futures, join_or_build
from ..briefing import lines, targets
from ..briefing.briefing import Briefing
from ..briefing.key_inputs import key_inputs
from ..charts import money as money_charts
from ..comparison_table import BEST, alert_table, decision_grid, headline_key, headline_table
from ..maps.layers import difference_map, plan_map
from ..networks import taken_decisions
from ..summary import solver_status, tiles
from .case_tables import case_tables
from .chapters import Chapter, further_chapters, main_chapters
from .pieces import Grid, figure, grid

_MOST_TARGETS = 5  # on the first page
_MOST_NETWORK_MAPS = 4

Section = dict[str, Any]  # the values that one part of report.html names


def _first_page(briefing: Briefing) -> Section:
    rows = [target.cells for target in targets.targets(briefing.plan)]
    about_targets = list(targets.target_lines(briefing))
    if len(rows) > _MOST_TARGETS:
        about_targets.insert(0, "The other obligations are listed inside.")
    return {
        "cautions": lines.cautions(briefing.plan),
        "decisions": lines.decision_lines(briefing),
        "tiles": tiles(briefing.plan, briefing.today),
        "money": list(lines.money_lines(briefing)),
        "targets": Grid(targets.HEADINGS, rows[:_MOST_TARGETS]),
        "about_targets": about_targets,
        "risks": [*lines.risk_lines(briefing.plan), *lines.other_plans_risks(briefing)],
        "assumptions": list(lines.assumption_lines(briefing)),
    }


def _scheme(found: JoinOrBuild) -> Section:
    return {
        "question": join_or_build.QUESTION,
        "answer": join_or_build.scheme_sentence(found),
        "fees": grid(join_or_build.fee_table(found), "Tire"),
        "notes": [join_or_build.FEE_KEY, *join_or_build.scheme_notes(found)],
    }


def _small_maps(plans: Plans) -> dict[str, str]:
    return {name: plan_map(plan, among=plans.values(), legend=False) for name, plan in plans.items()}


def _what_ifs(study: WhatIfStudy) -> Section:
    networks = {network.name: network.plan for network in study.networks[:_MOST_NETWORK_MAPS]}
    return {
        "question": futures.QUESTION,
        "answer": futures.insurance_sentence(study),
        "table": futures.futures_html(study),
        "cautions": futures.futures_cautions(study),
        "key": futures.futures_key(study),
        "maps": _small_maps(networks) if len(networks) > 1 else {},
    }


def _network(briefing: Briefing) -> Section:
    """With the obligations in full, if the first page could not hold them."""
    rows = [target.cells for target in targets.targets(briefing.plan)]
    return {
        "map": plan_map(briefing.plan, existing=briefing.existing, today=briefing.today),
        "decisions": taken_decisions(briefing.plan, briefing.existing),
        "targets": Grid(targets.HEADINGS, rows) if len(rows) > _MOST_TARGETS else None,
    }


def _comparison(plans: Plans) -> Section:
    (_, baseline), *others = plans.items()
    figures = headline_table(plans)
    profits = figures.head(1).map(lambda cell: str(cell).removesuffix(BEST))
    return {
        "cautions": comparison.cautions(plans),
        "figures": grid(figures),
        "key": headline_key(plans),
        "profits": grid(profits),
        "alerts": grid(alert_table(plans)),
        "decisions": grid(decision_grid(plans)),
        "inputs": {name: comparison.input_differences(baseline, plan) for name, plan in others},
        "maps": _small_maps(plans),
    }


def _from_the_baseline(plans: Plans) -> list[Chapter]:
    (baseline_name, baseline), *others = plans.items()
    if not others or not comparison.same_currency(plans):
        return []
    bridges = [money_charts.profit_bridge(baseline_name, baseline, name, plan) for name, plan in others]
    return [Chapter("The plans' profits", [money_charts.scenario_comparison(plans), *bridges])]


def _warnings(plans: Plans) -> list[str]:
    """Each once, with the plans that have it unless all do."""
    having: dict[str, list[str]] = defaultdict(list)
    for name, plan in plans.items():
        for warning in dict.fromkeys(case_warnings(plan)):
            having[warning].append(name)
    return [text if len(names) == len(plans) else f"{text} ({listing(names)})" for text, names in having.items()]


def _appendix(briefing: Briefing, main: list[Chapter]) -> Section:
    (_, baseline), *others = briefing.plans.items()
    return {
        "alerts": [alert.text for alert in alerts(briefing.plan)],
        "differences": {name: difference_map(baseline, plan) for name, plan in others},
        "chapters": _from_the_baseline(briefing.plans) + further_chapters(briefing, main),
        "warnings": _warnings(briefing.plans),
        "tables": case_tables(briefing.plan),
    }


def _as_printed(value: object) -> object:
    """Jinja's own Markup is a kind of str too, and must stay as it is."""
    return ltr(value) if type(value) is str else value


def render_report(
    plans: Plans,
    todays: Mapping[str, Plan | None],
    title: str | None = None,
    *,
    appendix: bool = False,
    scheme: JoinOrBuild | None = None,
    what_ifs: WhatIfStudy | None = None,
) -> str:
    """The `appendix` adds every other chart, and the case's data. The other arguments are those of a `Briefing`."""
    briefing = Briefing(plans, todays, title, scheme, what_ifs)
    chapters = main_chapters(briefing)
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    environment = jinja2.Environment(loader=loader, autoescape=True, finalize=_as_printed)
    return environment.get_template("report.html").render(
        briefing=briefing,
        date=date.today().isoformat(),
        plotly=get_plotlyjs(),
        futures_style=futures.STYLE,
        figure=figure,
        first=_first_page(briefing),
        scheme=_scheme(scheme) if scheme else None,
        what_ifs=_what_ifs(what_ifs) if what_ifs else None,
        network=_network(briefing),
        comparison=_comparison(plans) if briefing.verdict else None,
        chapters=chapters,
        key_inputs=Grid(["Input", "Value"], key_inputs(briefing.plan)),
        statuses={name: " ".join([solver_status(plan), *solver_notes(plan)]) for name, plan in plans.items()},
        appendix=_appendix(briefing, chapters) if appendix else None,
    )
