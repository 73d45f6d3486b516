"""Several plans as tables of text: their figures, what is wrong with them, and the decisions that differ."""

from typing import NamedTuple

import pandas as pd

from ..analysis.comparison import FIGURES, GOAL_SCORE, Figure, Plans, best_plans, same_currency
from ..analysis.proof import is_finding, is_within_gaps, open_gap
from ..case.case import settings_of
from ..plan.measures import Trouble, alerts, has_timing
from ..plan.plan import Plan
from ..plan.solved import plan_inputs, result_of, targets_of
from ..words import amount, capitalised, exact, money, multiplied_out, option_label, percent, period_name, short
from .summary import NO_GOOD_PLAN, points, room_to_improve
from .unproven_points import WITHIN_GAPS

BEST = "★"
NOTHING = "–"
_NOT_TAKEN = ("closed", "off", NOTHING)
_ALERT_ROWS = {
    Trouble.BROKEN_RULE: "Rules broken",
    Trouble.MISSED_TARGET: "Targets missed",
    Trouble.UNDELIVERED: "Deliveries",
    Trouble.LATE: "Deliveries",
    Trouble.OVERLOAD: "Overloads",
    Trouble.UNSOLD_OUTPUT: "Unsold",
    Trouble.UNSOLD_TIRES: "Unsold",
}


def _value_text(figure: Figure, value: float, currency: str) -> str:
    if figure.kind == "share":
        return percent(value)
    if figure.kind == "score":
        return f"{value:.4f}".replace("-", "−")
    return amount(value, currency) if figure.kind == "money" else short(value)


def _difference_text(figure: Figure, difference: float, currency: str) -> str:
    if figure.kind == "share":
        return points(difference)
    if figure.kind == "score":
        return f"{difference:+.4f}".replace("-", "−")
    return amount(difference, currency, signed=True) if figure.kind == "money" else short(difference, signed=True)


def _is_same_scale(figure: Figure, baseline: Plan, plan: Plan) -> bool:
    if figure.kind == "money":
        return plan.case.currency == baseline.case.currency
    return figure.kind != "score" or targets_of(plan) == targets_of(baseline)


def _is_unsure(figure: Figure, one: Plan, other: Plan) -> bool:
    """Whether two plans differ in a figure by less than their gaps. Gaps speak of profit and the goal score only."""
    if figure is GOAL_SCORE:
        return not is_finding(one, other)
    is_profit = figure.kind == "money" and figure.direction > 0
    return is_profit and is_within_gaps((figure.read(one) or 0) - (figure.read(other) or 0), one, other)


def _against_baseline(figure: Figure, baseline: Plan, plan: Plan) -> str:
    """The difference in brackets, or nothing where there is none to speak of."""
    was, now = figure.read(baseline), figure.read(plan)
    if now is None or not was or not _is_same_scale(figure, baseline, plan):
        return ""
    if abs(now - was) <= figure.margin * abs(was):
        return ""
    if _is_unsure(figure, baseline, plan):
        return f"({WITHIN_GAPS})"
    return f"({_difference_text(figure, now - was, plan.case.currency)})"


def _row_label(figure: Figure, plans: Plans) -> str:
    unit = figure.kind if figure.kind in ("km", "tonnes") else ""
    if figure.kind == "money" and same_currency(plans):
        _, unit = multiplied_out(next(iter(plans.values())).case.currency)
    return f"{figure.label} ({unit})" if unit else figure.label


def _figure_row(figure: Figure, plans: Plans) -> list[str]:
    baseline = next(iter(plans.values()))
    leaders = best_plans(plans, figure)
    cells = []
    for name, plan in plans.items():
        value, currency = figure.read(plan), plan.case.currency
        if value is None:
            text = NOTHING
        elif figure.kind == "money" and not same_currency(plans):
            text = money(value, currency)
        else:
            text = _value_text(figure, value, currency)
        parts = text, _against_baseline(figure, baseline, plan), BEST if name in leaders else ""
        cells.append(" ".join(filter(None, parts)))
    return cells


def _gap_cell(plan: Plan) -> str:
    if not open_gap(plan):
        return "Proven best"
    return capitalised(room_to_improve(plan.gap, result_of(plan).aim.objective))


def headline_table(plans: Plans) -> pd.DataFrame:
    """With differences from the baseline, and the best marked. A figure that no plan has is left out."""
    rows = {}
    for figure in FIGURES:
        if any(figure.read(plan) for plan in plans.values()):
            rows[_row_label(figure, plans)] = _figure_row(figure, plans)
    if any(map(open_gap, plans.values())):
        rows["Gap"] = [_gap_cell(plan) for plan in plans.values()]
    return pd.DataFrame.from_dict(rows, orient="index", columns=list(plans))


def headline_key(plans: Plans) -> str:
    """How to read `headline_table`."""
    key = f"In brackets: the difference from {next(iter(plans))}. {BEST} marks the best."
    if not any(map(open_gap, plans.values())):
        return key
    return f"{key} {WITHIN_GAPS}: the difference is smaller than the plans' gaps."


def alert_table(plans: Plans) -> pd.DataFrame:
    """A row for each kind of alert that any plan has."""
    briefs: dict[str, dict[str, list[str]]] = {label: {} for label in ("Solver", *_ALERT_ROWS.values())}
    for name, plan in plans.items():
        if result_of(plan).is_fallback:
            briefs["Solver"][name] = [NO_GOOD_PLAN]
        for alert in alerts(plan):
            briefs[_ALERT_ROWS[alert.kind]].setdefault(name, []).append(alert.brief)
    rows = {}
    for label, by_plan in briefs.items():
        if by_plan:
            rows[label] = ["; ".join(by_plan.get(name, [NOTHING])) for name in plans]
    return pd.DataFrame.from_dict(rows, orient="index", columns=list(plans))


class _Subject(NamedTuple):
    """What a row of the decision grid is about. A site and an option may share a name."""

    order: int  # sites, then options, then settings
    name: str


class _Cell(NamedTuple):
    label: str
    state: str


def _site_state(plan: Plan, name: str, *, timed: bool) -> str:
    site = plan_inputs(plan).facilities[name]
    if name in plan.closes_in:
        state, period = "closes", plan.closes_in[name]
    elif name not in plan.opens_in:
        return "ships only" if site.role == "distribution" else "closed"
    elif site.existing:
        return "kept"
    else:
        state = "converted" if site.role == "distribution" else "open"
        period = plan.opens_in[name]
    return f"{state} in {period_name(period)}" if timed else state


def _option_state(plan: Plan, name: str) -> str:
    if name not in plan.active_options:
        return "off"
    if plan.beta and name == plan_inputs(plan).free_tire_option:
        return f"on, β = {exact(float(plan.beta))}"
    return "on"


def _column(plan: Plan, *, timed: bool) -> dict[_Subject, _Cell]:
    inputs = plan_inputs(plan)
    cells = {_Subject(0, site): _Cell(site, _site_state(plan, site, timed=timed)) for site in inputs.candidates}
    for name, option in inputs.options.items():
        cells[_Subject(1, name)] = _Cell(option_label(name, option.description), _option_state(plan, name))
    way = "through the scheme" if settings_of(plan.case).compliance == "scheme" else "on our own"
    cells[_Subject(2, "compliance")] = _Cell("Meeting the law", way)
    return cells


def decision_grid(plans: Plans) -> pd.DataFrame:
    """A row for each decision on which the plans differ. A candidate that a plan lacks counts as not taken."""
    timed = any(map(has_timing, plans.values()))
    columns = [_column(plan, timed=timed) for plan in plans.values()]
    labels: dict[_Subject, str] = {}
    for column in columns:
        for subject, cell in column.items():
            labels.setdefault(subject, cell.label)
    index, rows = [], []
    for subject in sorted(labels, key=lambda subject: subject.order):
        states = [column[subject].state if subject in column else NOTHING for column in columns]
        distinct = {NOTHING if state in _NOT_TAKEN else state for state in states}
        if len(distinct) > 1:
            index.append(labels[subject])
            rows.append(states)
    return pd.DataFrame(rows, index=index, columns=list(plans))
