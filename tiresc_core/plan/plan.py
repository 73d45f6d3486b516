"""The `Plan`: one solved case."""

import os
from typing import Any

import pandas as pd

from ..case.case import known_name
from .export import write_tables
from .measures.routes import tonnes_by_route
from .solved import Solved
from .tables import RESULT_TABLES

# What `Plan.to_dict` holds.
FIGURES = (
    "status",
    "gap",
    "goal_score",
    "robust_profit",
    "expected_profit",
    "satisfaction",
    "return_distance",
    "profit_by_scenario",
    "open_facilities",
    "active_options",
    "levels",
    "notes",
    "opens_in",
    "beta",
    "tonnes_by_route",
    "co2_emitted",
    "co2_avoided",
    "closes_in",
)


class Plan(Solved):
    """An audited network design with its operations. It never changes. Get one from `solve`."""

    @property
    def tonnes_by_route(self) -> dict[str, float] | None:
        """The expected haul over the horizon, for each route that has a plant. None where tires have no mass."""
        return tonnes_by_route(self)

    def to_dict(self) -> dict[str, Any]:
        """The headline figures: what `tiresc solve --json` prints."""
        figures = {name: getattr(self, name) for name in FIGURES}
        figures["status"] = str(self.status)  # plain text, for serialisers that know no enum
        if self.levels:
            figures["levels"] = {goal: {"best": best, "worst": worst} for goal, (best, worst) in self.levels.items()}
        for name in ("open_facilities", "active_options", "notes"):
            figures[name] = list(figures[name])
        return figures

    def table(self, name: str) -> pd.DataFrame:
        """One result table, with units in its headers."""
        return RESULT_TABLES[known_name(name, RESULT_TABLES, "result table")](self)

    def tables(self) -> dict[str, pd.DataFrame]:
        """Every result table, by name."""
        return {name: build(self) for name, build in RESULT_TABLES.items()}

    def export(self, path: str | os.PathLike[str]) -> None:
        """Writes every result table to an .xlsx workbook, a .zip or a folder of CSV files."""
        write_tables(self.tables(), path)
