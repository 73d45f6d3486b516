"""Several plans as tables of text: their figures, what is wrong with them, and the decisions that differ."""

import pandas as pd

from ..analysis.comparison import FIGURES, Figure, Plans, best_plans, same_currency
from ..plan.measures import alerts, decision, has_timing
from ..plan.plan import Plan
from ..plan.solved import plan_inputs, result_of, targets_of
from ..words import amount, exact, money, multiplied_out, option_label, percent, period_name, short
from .summary import NO_GOOD_PLAN, points

BEST = "★"
NOTHING = "–"
_ALERT_ROWS = {
    "broken rule": "Rules broken",
    "missed target": "Targets missed",
    "undelivered": "Deliveries",
    "late": "Deliveries",
    "overload": "Overloads",
    "unsold output": "Unsold",
    "unsold tires": "Unsold",
}


def _text(figure: Figure, value: float, currency: str, *, signed: bool = False, named: bool = False) -> str:
    if figure.kind == "share":
        return points(value) if signed else percent(value)
    if figure.kind == "score":
        return f"{value:{'+' * signed}.4f}".replace("-", "−")
    if figure.kind == "money":
        return (money if named else amount)(value, currency, signed=signed)
    return short(value, signed=signed)


def headline_table(plans: Plans) -> pd.DataFrame:
    """With differences from the baseline, and the best marked. A figure that no plan has is left out."""
    baseline, comparable = next(iter(plans.values())), same_currency(plans)
    rows = {}
    for figure in FIGURES:
        values = {name: figure.read(plan) for name, plan in plans.items()}
        if not any(values.values()):
            continue
        best, was, cells = best_plans(plans, figure), figure.read(baseline), []
        for name, plan in plans.items():
            value, currency = values[name], plan.case.currency
            cell = NOTHING if value is None else _text(figure, value, currency, named=not comparable)
            alike = {"money": currency == baseline.case.currency, "score": targets_of(plan) == targets_of(baseline)}
            differs = value is not None and was and abs(value - was) > figure.margin * abs(was)
            if differs and alike.get(figure.kind, True):
                cell += f" ({_text(figure, (value or 0) - (was or 0), currency, signed=True)})"
            cells.append(cell + f" {BEST}" * (name in best))
        units = {"money": multiplied_out(baseline.case.currency)[1] * comparable, "km": "km", "tonnes": "tonnes"}
        rows[f"{figure.label} ({unit})" if (unit := units.get(figure.kind)) else figure.label] = cells
    return pd.DataFrame.from_dict(rows, orient="index", columns=list(plans))


def alert_table(plans: Plans) -> pd.DataFrame:
    """A row for each kind of alert that any plan has."""
    found: dict[str, dict[str, list[str]]] = {label: {} for label in ("Solver", *_ALERT_ROWS.values())}
    for name, plan in plans.items():
        if result_of(plan).is_fallback:
            found["Solver"][name] = [NO_GOOD_PLAN]
        for alert in alerts(plan):
            found[_ALERT_ROWS[alert.kind]].setdefault(name, []).append(alert.brief)
    rows = {label: ["; ".join(briefs.get(n, [NOTHING])) for n in plans] for label, briefs in found.items() if briefs}
    return pd.DataFrame.from_dict(rows, orient="index", columns=list(plans))


def _decisions(plan: Plan, *, timed: bool) -> dict[tuple[bool, str], tuple[str, str]]:
    """The label and the decision, by whether it is an option and its name."""
    d, opens_in = plan_inputs(plan), plan.opens_in
    found = {}
    for site in d.candidates:
        when = f" in {period_name(opens_in[site])}" if timed and site in opens_in else ""
        found[False, site] = site, decision(plan, site) + when
    for name, option in d.options.items():
        state = "on" if name in plan.active_options else "off"
        state += f", β = {exact(float(plan.beta))}" if plan.beta and name == d.free_tire_option else ""
        found[True, name] = option_label(name, option.description), state
    return found


def decision_grid(plans: Plans) -> pd.DataFrame:
    """A row for each site and option on which the plans differ. A candidate that a plan lacks counts as not taken."""
    timed = any(map(has_timing, plans.values()))
    columns = [_decisions(plan, timed=timed) for plan in plans.values()]
    labels = {key: label for column in columns[::-1] for key, (label, _) in column.items()}
    index, rows = [], []
    for key in sorted(dict.fromkeys(key for column in columns for key in column), key=lambda key: key[0]):
        row = [column[key][1] if key in column else NOTHING for column in columns]
        if len({NOTHING if cell in ("closed", "off") else cell for cell in row}) > 1:
            index.append(labels[key])
            rows.append(row)
    return pd.DataFrame(rows, index=index, columns=list(plans))
