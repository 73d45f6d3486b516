"""The parts of a case that can be in conflict, and the solves that test them."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...case.inputs import Inputs
from ...model.algebra import Key
from ...terms import Aim
from ..program.compiled import Array, Compiled
from ..program.decisions import forced_decisions
from ..program.highs import Halted, Lp
from ..program.matrix import Matrix, build_matrix
from ..program.totals import Vectors
from ..search.exact import exact_search
from ..search.incumbent import Incumbent

TINY = 1e-7
Member = tuple[str, str]  # obligation, budget, site_limit, max_co2, site or option; and its name


class Row(NamedTuple):
    rule: str
    run: str
    key: dict[str, str]

    @property
    def site(self) -> str:
        """Blank for a row that concerns no site."""
        return self.key.get("centre") or self.key.get("recycler", "")


class Shortfall(NamedTuple):
    """The least by which some rows must give way."""

    amounts: dict[int, float]  # by row, in its own unit
    priced: set[int]  # the rows that hold it up
    design: Array
    matrix: Matrix  # in which those rows can give way


class Conflicts:
    """A case without its aim. Its members are the rules that a planner set, and the decisions that are forced."""

    def __init__(self, compiled: Compiled, d: Inputs, aim: Aim, should_halt: Callable[[], bool]) -> None:
        self.compiled, self.inputs, self.aim, self._should_halt = compiled, d, aim, should_halt
        matrix, self.row_unit = build_matrix(
            Vectors(compiled, d), replace(aim, objective="distance", limits=(), bonus=()), d, {}
        )
        self._matrix, self.pins = replace(matrix, cost=np.zeros_like(matrix.cost)), forced_decisions(compiled, d, aim)
        self._open = compiled.design_columns("open")
        self.rules: dict[Member, list[int]] = {}
        for family in (
            family
            for family in compiled.rules
            if family.kind == "waived" and "minimum" not in family.name and not aim.lenient
        ):
            for row, key in enumerate(compiled.keys(family), family.span.start):
                self.rules.setdefault((family.name, key[family.axes[0] == "scenario"]), []).append(row)
        if len(matrix.row_upper) > len(compiled.row_upper):
            self.rules["max_co2", ""] = [len(compiled.row_upper)]

    def rows_of(self, *rules: str) -> list[int]:
        return [row for f in self.compiled.rules if f.name in rules for row in range(f.span.start, f.span.stop)]

    def describe(self, row: int) -> Row:
        for family in self.compiled.rules:
            if row < family.span.stop:
                key: Key = self.compiled.keys(family, [row - family.span.start])[0]
                return Row(family.name, self.compiled.runs[family.part], dict(zip(family.axes, key, strict=True)))
        return Row("max_co2", "", {})

    def holding(self, members: Collection[Member]) -> Matrix:
        """The matrix without the other members."""
        base = self._matrix
        lower, upper, row_upper = base.lower.copy(), base.upper.copy(), base.row_upper.copy()
        for member in (member for member in (*self.rules, *self.pins) if member not in members):
            row_upper[self.rules.get(member, [])] = np.inf
            columns = list(self.pins.get(member, ()))
            lower[columns], upper[columns] = 0, 1
        return replace(base, lower=lower, upper=upper, row_upper=row_upper)

    def _best(self, matrix: Matrix) -> Incumbent:
        incumbent = Incumbent(matrix, lambda value: 1e-9 * max(value, 1))
        exact_search(incumbent, self._should_halt)
        if not incumbent.is_proven:
            raise Halted
        return incumbent

    def can_hold(self, members: Collection[Member]) -> bool:
        return self._best(self.holding(members)).best is not None

    def open_column(self, site: str, period: str) -> int:
        """The column that says whether a site is open in a period, from its earliest on."""
        return self._open.get((site, period), self._open[site, self.inputs.facilities[site].earliest])

    def can_open(self, found: Shortfall, site: str, period: str) -> bool:
        lower = found.matrix.lower.copy()
        lower[self.open_column(site, period)] = 1
        return self._best(replace(found.matrix, lower=lower, cost=np.zeros_like(lower))).best is not None

    def least(self, members: Sequence[Member], held: Sequence[Member] = ()) -> list[Member]:
        """Of members that cannot all hold beside `held`, a set that needs each of its own (Junker's QuickXplain)."""
        if len(members) <= 1:
            return list(members)
        first, second = list(members[: len(members) // 2]), list(members[len(members) // 2 :])
        later = self.least(second, [*held, *first]) if self.can_hold([*held, *first]) else []
        earlier = self.least(first, [*held, *later]) if not later or self.can_hold([*held, *later]) else []
        return earlier + later

    def shortfall(self, matrix: Matrix, rows: Sequence[int], most: Array | float = np.inf) -> Shortfall | None:
        """Early periods cost a little more, so that stock is not used to shift a shortfall into them."""
        periods = self.inputs.periods[::-1]
        costs = [1 + 0.001 * periods.index(self.describe(row).key.get("period", periods[0])) for row in rows]
        elastic = matrix.with_slack(np.array(rows, dtype=int), -np.ones(len(rows)), np.array(costs), most)
        incumbent, lp = self._best(elastic), Lp(elastic, self._should_halt, cuts=False)
        vertex = incumbent.best and incumbent.operate(lp, np.round(incumbent.best.x[: elastic.binaries]), np.inf)
        if not vertex:
            return None
        missing = vertex.x[len(matrix.cost) :]
        amounts = {row: n * self.row_unit[row] if n > TINY else 0.0 for row, n in zip(rows, missing, strict=True)}
        priced = set(np.flatnonzero(np.abs(lp.row_duals()) > TINY).tolist())
        return Shortfall(amounts, priced, vertex.x[: elastic.binaries], elastic)
