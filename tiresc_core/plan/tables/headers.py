"""The units in a table's headers, and a way to build a table column by column."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

import pandas as pd

from ..solved import Solved

Item = TypeVar("Item")
EVERY_SCENARIO = "(all)"


def money_unit(plan: Solved) -> str:
    return plan.case.currency or "money"


def goal_unit(currency: str, goal: str) -> str:
    return {"profit": currency or "money", "satisfaction": "share", "distance": "tire-km"}[goal]


def table_of(items: Iterable[Item], columns: Mapping[str, Callable[[Item], object]]) -> pd.DataFrame:
    """A row for each item. Each header stands beside the function that gives its cell.

    A header that ends in a unit is that of a number, even where the column is blank or the table empty.
    """
    rows = [[cell_of(item) for cell_of in columns.values()] for item in items]
    numbers = {header: float for header in columns if header.endswith(")")}
    return pd.DataFrame(rows, columns=list(columns)).astype(numbers)
