"""The headline figures of several plans as text, with differences from the baseline and the best marked."""

import pandas as pd

from ..analysis.comparison import FIGURES, Figure, Plans, best_plans, same_currency
from ..words import money, percent, short
from .summary import points

BEST = "★"


def _text(figure: Figure, value: float, currency: str, *, signed: bool = False) -> str:
    if figure.kind == "share":
        return points(value) if signed else percent(value)
    if figure.kind == "score":
        return f"{value:{'+' * signed}.4f}".replace("-", "−")
    return money(value, currency, signed=signed) if figure.kind == "money" else short(value, signed=signed)


def headline_table(plans: Plans) -> pd.DataFrame:
    baseline, comparable = next(iter(plans.values())), same_currency(plans)
    rows = {}
    for figure in FIGURES:
        best, was, cells = best_plans(plans, figure), figure.read(baseline), []
        for name, plan in plans.items():
            value = figure.read(plan)
            cell = "–" if value is None else _text(figure, value, "" if comparable else plan.case.currency)
            alike = {"money": plan.case.currency == baseline.case.currency, "score": plan.levels == baseline.levels}
            if (
                value is not None
                and was is not None
                and alike.get(figure.kind, True)
                and abs(value - was) > 2e-6 * abs(was)
            ):
                cell += f" ({_text(figure, value - was, '', signed=True)})"
            cells.append(cell + f" {BEST}" * (name in best))
        unit = {"money": baseline.case.currency * comparable, "km": "km", "tonnes": "tonnes"}.get(figure.kind)
        rows[f"{figure.label} ({unit})" if unit else figure.label] = cells
    return pd.DataFrame.from_dict(rows, orient="index", columns=list(plans))
