"""The solves that find what is in conflict in an infeasible case, and by how much.

In: a compiled network that has no plan. Its *members* are the things that a planner could relax: the rules that they
set, and the decisions that they forced. With every member dropped there is always a plan: close all, move nothing.

Out, by two standard methods:

- `irreducible` gives a set of members that cannot hold together, but could if any one of them were dropped: an
  irreducible infeasible subsystem (IIS). HiGHS's own IIS works on the LP, and misses conflicts of whole numbers.
- `shortfall` makes some rows elastic, and minimises the amount by which they give way. With the design then fixed, the
  rows with a dual other than 0 are those that hold the shortfall up: while all of them stay, it cannot shrink.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from ...case.inputs import Inputs
from ...model.algebra import Cause
from ...terms import ALL, Aim
from ..program.compiled import Compiled
from ..program.decisions import forced_decisions
from ..program.halting import Halted
from ..program.highs import Lp
from ..program.linear import Array
from ..program.matrix import Matrix, build_matrix
from ..program.totals import Vectors
from ..search.exact import exact_search
from ..search.incumbent import Incumbent

_NOISE = 1e-7  # in a scaled amount or a dual
_EARLY_SURCHARGE = 0.001  # on a shortfall, for each period that it lies before the last


class Kind(StrEnum):
    # Rules. The first four have the name of their rule in the model.
    OBLIGATION = "obligation"
    BUDGET = "budget"
    SITE_LIMIT = "site_limit"
    NEEDS = "needs"
    MAX_CO2 = "max_co2"
    SINGLE_SOURCING = "single_sourcing"
    # Forced decisions, as `forced_decisions` names them.
    SITE = "site"
    OPTION = "option"
    ZONES = "zones"


class Member(NamedTuple):
    kind: Kind
    name: str = ""  # of the obligation, period, group, site or option


# The axis of a row's key that names the member that it belongs to.
_NAMED_BY = {Kind.OBLIGATION: "obligation", Kind.BUDGET: "period", Kind.SITE_LIMIT: "group", Kind.NEEDS: "site"}
_ZONE_RULES = ("delivery_in_zone", "delivery_zone_lane", "collection_in_zone")


class Row(NamedTuple):
    """A row of the matrix, in the model's terms."""

    rule: str
    run: str  # the scenario whose operations it is in, or ALL
    key: dict[str, str]  # by axis
    cause: Cause | None = None  # what the rule recorded as standing behind its limit

    @property
    def site(self) -> str:
        """Blank for a row that concerns no centre or plant."""
        return self.key.get("centre") or self.key.get("recycler", "")


class Shortfall(NamedTuple):
    """The least by which some rows must give way."""

    amounts: dict[int, float]  # by row, in its own unit
    binding: set[int]  # the rows that hold it up
    design: Array  # that gets so near
    matrix: Matrix  # in which those rows can give way


class ConflictFinder:
    """Every solve here asks only whether there is a plan, or how near one can get. None has the case's own aim."""

    def __init__(self, compiled: Compiled, inputs: Inputs, aim: Aim, should_halt: Callable[[], bool]) -> None:
        self.compiled, self.inputs, self.aim = compiled, inputs, aim
        self._should_halt = should_halt
        # Distance is the one objective that adds no rows of its own.
        plain_aim = replace(aim, objective="distance", limits=(), bonus=())
        matrix, self.row_unit = build_matrix(Vectors(compiled, inputs), plain_aim, inputs, {})
        self._matrix = replace(matrix, cost=np.zeros_like(matrix.cost))
        self._open_columns = compiled.design_columns("open")

        self.rules = self._rows_by_rule()
        self.forced: dict[Member, list[int]] = {}  # the columns that each forced decision fixes
        for (kind, name), values in forced_decisions(compiled, inputs, aim).items():
            self.forced[Member(Kind(kind), name)] = list(values)
        self.members = [*self.rules, *self.forced]

    def _rows_by_rule(self) -> dict[Member, list[int]]:
        rules: dict[Member, list[int]] = {}
        if not self.aim.lenient:
            for row in self.rows_of(*_NAMED_BY):
                described = self.describe(row)
                kind = Kind(described.rule)
                rules.setdefault(Member(kind, described.key[_NAMED_BY[kind]]), []).append(row)
        network_rows = len(self.compiled.row_upper)
        if len(self._matrix.row_upper) > network_rows:  # the cap on CO₂ is the only row after the network's
            rules[Member(Kind.MAX_CO2)] = [network_rows]
        if zone_rows := self.rows_of(*_ZONE_RULES):
            rules[Member(Kind.SINGLE_SOURCING)] = zone_rows
        return rules

    def rows_of(self, *rules: str) -> list[int]:
        rows: list[int] = []
        for family in self.compiled.rules:
            if family.name in rules:
                rows += range(family.span.start, family.span.stop)
        return rows

    def describe(self, row: int) -> Row:
        for family in self.compiled.rules:
            if row < family.span.stop:
                (key,) = self.compiled.keys(family, [row - family.span.start])
                cause = self.compiled.causes[family.part].get(family.name, {}).get(key)
                return Row(
                    family.name, self.compiled.runs[family.part], dict(zip(family.axes, key, strict=True)), cause
                )
        return Row(Kind.MAX_CO2, ALL, {})

    def open_column(self, site: str, period: str) -> int:
        """The column that says whether a site is open in a period, from its earliest on."""
        if (site, period) in self._open_columns:
            return self._open_columns[site, period]
        return self._open_columns[site, self.inputs.facilities[site].earliest]  # investment is once

    def holding(self, members: Collection[Member]) -> Matrix:
        """The matrix with all other members dropped: their rows have no limit, and their binaries are free."""
        lower, upper, row_upper = self._matrix.lower.copy(), self._matrix.upper.copy(), self._matrix.row_upper.copy()
        for member, rows in self.rules.items():
            if member not in members:
                row_upper[rows] = np.inf
        for member, columns in self.forced.items():
            if member not in members:
                lower[columns] = 0
                upper[columns] = 1
        return replace(self._matrix, lower=lower, upper=upper, row_upper=row_upper)

    def _solve(self, matrix: Matrix) -> Incumbent:
        """Raises `Halted` unless the answer is proven: a guess must not be given as a reason."""
        incumbent = Incumbent(matrix, lambda value: 1e-9 * max(value, 1))
        exact_search(incumbent, self._should_halt)
        if not incumbent.is_proven:
            raise Halted
        return incumbent

    def can_hold(self, members: Collection[Member]) -> bool:
        return self._solve(self.holding(members)).best is not None

    def can_open(self, shortfall: Shortfall, site: str, period: str) -> bool:
        """Whether the site could be open at all, however far the elastic rows then gave way."""
        lower = shortfall.matrix.lower.copy()
        lower[self.open_column(site, period)] = 1
        return self._solve(replace(shortfall.matrix, lower=lower, cost=np.zeros_like(lower))).best is not None

    def irreducible(self, members: Sequence[Member], held: Sequence[Member] = ()) -> list[Member]:
        """Of members that cannot all hold beside `held`, a set that needs each of its own. `held` alone must hold.

        This is Junker's QuickXplain. It halves the members, finds what the second half must add to the whole first
        half, and then what the first half must add to that. A half that is not needed costs one solve.
        """
        if len(members) <= 1:
            return list(members)
        middle = len(members) // 2
        first_half, second_half = members[:middle], members[middle:]
        if not self.can_hold([*held, *first_half]):
            return self.irreducible(first_half, held)
        from_second = self.irreducible(second_half, [*held, *first_half])
        if not self.can_hold([*held, *from_second]):
            return from_second
        return self.irreducible(first_half, [*held, *from_second]) + from_second

    def _cost_of_giving_way(self, row: int) -> float:
        """Early periods cost a little more, so that stock is not used to shift a shortfall into them."""
        periods = self.inputs.periods
        period = self.describe(row).key.get("period", periods[-1])
        periods_to_come = len(periods) - 1 - periods.index(period)
        return 1 + _EARLY_SURCHARGE * periods_to_come

    def shortfall(self, matrix: Matrix, rows: Sequence[int], most: Array | float = np.inf) -> Shortfall | None:
        """Lets each of these rows give way, by up to `most`. None if even that leaves no plan."""
        costs = np.array([self._cost_of_giving_way(row) for row in rows])
        elastic = matrix.with_slack(np.array(rows, dtype=int), -np.ones(len(rows)), costs, most)
        incumbent = self._solve(elastic)
        if incumbent.best is None:
            return None

        # Only an LP has duals, so the design is fixed. Cuts are left out: a dual on one would name no real limit.
        design = np.round(incumbent.best.x[: elastic.binaries])
        lp = Lp(elastic, self._should_halt, cuts=False)
        vertex = incumbent.operate(lp, design, np.inf)
        if vertex is None:
            return None
        slack = vertex.x[len(matrix.cost) :]
        amounts = np.where(slack > _NOISE, slack, 0.0) * self.row_unit[list(rows)]
        binding = np.flatnonzero(np.abs(lp.row_duals()) > _NOISE)
        return Shortfall(dict(zip(rows, amounts.tolist(), strict=True)), set(binding.tolist()), design, elastic)
