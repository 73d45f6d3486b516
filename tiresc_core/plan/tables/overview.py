"""The tables about a plan as a whole."""

from typing import Any

import pandas as pd

from ..measures import alerts, closings, headline, openings
from ..measures.gap import is_proven, proof
from ..solved import Solved, case_warnings, goal_values, solver_notes, targets_of
from .headers import goal_unit, money_unit

GOAL_LABELS = {"profit": "Robust profit", "satisfaction": "Satisfaction", "distance": "Return distance"}


def summary_row(plan: Solved) -> dict[str, Any]:
    figures, unit = headline(plan), money_unit(plan)
    return {
        "Status": str(plan.status),
        "Gap": plan.gap,
        "Goal score": plan.goal_score,
        f"Robust profit ({unit})": plan.robust_profit,
        f"Expected profit ({unit})": plan.expected_profit,
        "Satisfaction (share)": plan.satisfaction,
        "Collected (share)": figures.share_collected,
        "Return distance (tire-km)": plan.return_distance,
        "Distance per returned tire (km)": figures.km_per_tire,
        "Recycled (tonnes)": figures.tonnes,
        "Open sites": "; ".join(plan.open_facilities),
        "Options on": "; ".join(plan.active_options),
    }


def summary_end(plan: Solved) -> dict[str, Any]:
    """The columns that end a summary. Programs may count on the positions of those before them."""
    return {
        "Openings": "; ".join(f"{opening.site} ({opening.period})" for opening in openings(plan)),
        "Tires returned for one free tire": plan.beta,
        "CO₂ emitted (tonnes)": plan.co2_emitted,
        "CO₂ avoided (tonnes)": plan.co2_avoided,
        "Notes": " | ".join(plan.notes),
        "Closings": "; ".join(f"{closing.site} ({closing.period})" for closing in closings(plan)),
    }


def summary(plan: Solved) -> pd.DataFrame:
    return pd.DataFrame([{"Case": plan.case.name, **summary_row(plan), **summary_end(plan)}])


def _against_levels(plan: Solved, goal: str, value: float) -> dict[str, float]:
    target = targets_of(plan)[goal]
    given_up, short, ahead = target.deviations(value)
    return {
        "Best level": target.best,
        "Worst level": target.worst,
        "Weight (share)": target.weight,
        "Gap (share)": target.gap(value),
        "Aspiration given up (share)": given_up,
        "Short of aspiration (share)": short,
        "Ahead of best (share)": ahead,
        "Score": target.score(value),
    }


def goals(plan: Solved) -> pd.DataFrame:
    rows = []
    for goal, value in goal_values(plan).items():
        row: dict[str, Any] = {"Goal": GOAL_LABELS[goal], "Unit": goal_unit(plan.case.currency, goal), "Value": value}
        if plan.goal_score is not None:
            row |= _against_levels(plan, goal, value)
        rows.append(row)
    return pd.DataFrame(rows)


def notes(plan: Solved) -> pd.DataFrame:
    rows = [] if is_proven(plan) else [("gap", proof(plan))]
    rows += [("solver", note) for note in solver_notes(plan)]
    rows += [(str(alert.kind), alert.text) for alert in alerts(plan)]
    rows += [("case warning", warning) for warning in case_warnings(plan)]
    return pd.DataFrame(rows, columns=["Kind", "Note"])
