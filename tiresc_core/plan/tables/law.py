"""The tables of recovery routes, legal targets and CO₂."""

import pandas as pd

from ..measures import Source, co2_by_source, has_masses, route_flows, standings, totals, unsold_output
from ..solved import Solved
from .headers import money_unit, table_of


def routes(plan: Solved) -> pd.DataFrame:
    is_weighed = has_masses(plan)
    return table_of(
        route_flows(plan),
        {
            "Route": lambda flow: flow.route,
            "Period": lambda flow: flow.period,
            "Expected (tires)": lambda flow: flow.tires,
            "Expected (tonnes)": lambda flow: flow.tonnes if is_weighed else None,
        },
    )


def obligations(plan: Solved) -> pd.DataFrame:
    """The unsold output stands beside each target, since it counts towards it as if it were sold."""
    unsold = totals(plan, "material_surplus", "scenario", "period")
    return table_of(
        standings(plan),
        {
            "Obligation": lambda standing: standing.obligation,
            "Period": lambda standing: standing.period,
            "Scenario": lambda standing: standing.scenario,
            "Counts": lambda standing: "+".join(standing.counts),
            "Outcome": lambda standing: standing.outcome,
            "Base (tonnes)": lambda standing: standing.base,
            "Required at least (share)": lambda standing: standing.at_least,
            "Required at most (share)": lambda standing: standing.at_most,
            "Reached (share)": lambda standing: standing.share,
            "Required at least (tonnes)": lambda standing: standing.least,
            "Required at most (tonnes)": lambda standing: standing.most,
            "Reached (tonnes)": lambda standing: standing.reached,
            "Short (tonnes)": lambda standing: standing.short,
            "Over (tonnes)": lambda standing: standing.over,
            f"Fine ({money_unit(plan)})": lambda standing: standing.fine,
            "Unsold output of all plants (tonnes)": lambda standing: unsold[standing.scenario, standing.period],
            "Region": lambda standing: standing.region,
        },
    )


def co2(plan: Solved) -> pd.DataFrame:
    """Expected. The unsold output stands beside a route's avoided CO₂, since that counts as if all were sold."""

    def unsold(source: Source) -> float | None:
        if source.route is None:
            return None
        return sum(unsold_output(plan, source.route).values())

    return table_of(
        co2_by_source(plan),
        {
            "Source": lambda source: source.source,
            "Emitted (tonnes)": lambda source: source.emitted,
            "Avoided (tonnes)": lambda source: source.avoided,
            "Net (tonnes)": lambda source: source.emitted - source.avoided,
            "Unsold output (tonnes)": unsold,
        },
    )
