"""A plan's money over time, alone and against today."""

from ..solved import Solved, expected, result_of


def expected_lines(plan: Solved) -> dict[str, float]:
    return {name: expected(plan, line) for name, line in result_of(plan).profit_lines.items()}
