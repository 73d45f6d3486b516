"""One job's search, in the case's own units: from a compiled network to a `Result`.

A search works on a scaled matrix, in which two kinds of huge value are cut down so that HiGHS keeps its digits. This
module searches again where the best plan shows that a cut mattered:
- A cost typed for "never" is capped. If the best plan bears it, the search runs again on the true costs.
- Surplus that pays is held to a large multiple of all orders. If the plan gets there, the model is built anew.
"""

import logging
import math
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from ..case.case import tables_of
from ..case.goals import DIRECTION, TIE_BREAK, targets
from ..case.inputs import Inputs
from ..model.declarations import Role
from ..statuses import SolveStatus
from ..terms import Result
from .channel import Standing
from .job import Job
from .program.compiled import Compiled
from .program.decisions import design_of, status_quo
from .program.halting import ShouldHalt, Unsettled
from .program.highs import Vertex
from .program.linear import Array
from .program.matrix import build_matrix
from .program.readout import cleaned, read_out
from .program.totals import Vectors
from .reasons import precision
from .reasons.infeasibility import explain
from .search.incumbent import Incumbent
from .search.method import search
from .search.ties import even_out

log = logging.getLogger(__name__)

_CLOSE = 1e-4  # a gap at which changing nothing is as good as proven
_SWAMPED = 1e-7  # how exact a value is beside a prohibitive cost


class _Prohibitive(Enum):
    """What becomes of the costs that were typed to mean "never"."""

    CAPPED = auto()
    AS_TYPED = auto()
    FORBIDDEN = auto()  # their columns are held at 0


class _Problem:
    """A job's matrix with its incumbent, and the way between scaled and natural values."""

    def __init__(self, job: Job, compiled: Compiled, inputs: Inputs, prohibitive: _Prohibitive) -> None:
        self._job, self.compiled = job, compiled
        self.vectors = Vectors(compiled, inputs)
        if prohibitive is not _Prohibitive.AS_TYPED:
            self.vectors.cap()
        goals = targets(tables_of(job.case)) if job.aim.objective == "goals" else {}
        self.matrix, _ = build_matrix(self.vectors, job.aim, inputs, goals)
        if prohibitive is _Prohibitive.FORBIDDEN:
            self.matrix.upper[np.flatnonzero(self.vectors.capped)] = 0
        self.incumbent = Incumbent(self.matrix, self._tolerance)

    def natural(self, scaled: float) -> float:
        return scaled * self.matrix.cost_unit + self.matrix.offset

    def raise_bound(self, natural: float) -> None:
        self.incumbent.raise_bound((natural - self.matrix.offset) / self.matrix.cost_unit)

    def gap(self, best: Vertex) -> float | None:
        """None until there is a bound."""
        gap = max(best.value - self.incumbent.bound, 0) * self.matrix.cost_unit / self._gap_unit(best.value)
        return float(gap) if math.isfinite(gap) else None

    def _gap_unit(self, scaled: float) -> float:
        """The gap is absolute on the goal score, and relative on a single goal."""
        if self._job.aim.objective == "goals":
            return 1.0
        return max(abs(self.natural(scaled)), self.matrix.cost_unit)

    def _tolerance(self, scaled: float) -> float:
        size = self._gap_unit(scaled) / self.matrix.cost_unit
        if self._job.aim.objective != "goals":  # a huge cost that no plan avoids must not blur the choice between plans
            size = min(size, max(abs(scaled), 1))
        return max(0.999 * self._job.gap * size, 1e-12 * abs(scaled))


class Optimisation:
    """`run` searches. Another thread may read the best plan so far at any time."""

    def __init__(self, job: Job, compiled: Compiled, inputs: Inputs, should_halt: ShouldHalt) -> None:
        self._job, self._inputs, self._should_halt = job, inputs, should_halt
        self.notes: tuple[str, ...] = ()  # for the plan
        self._begin_with(compiled)
        self._problem.raise_bound(job.bound)

    @property
    def incumbent(self) -> Incumbent:
        return self._problem.incumbent

    @property
    def bound(self) -> float:
        """On the objective, in natural units."""
        return self._problem.natural(self.incumbent.bound)

    def run(self) -> str | None:
        """Returns the reason if there is proven to be no plan. Raises `Unsettled` if HiGHS has too few digits."""
        compiled, job = self._problem.compiled, self._job
        plans = [plan for plan in (job.start, *job.known) if plan]
        best = self._search_at_true_costs([design_of(plan, compiled, self._inputs) for plan in plans])
        if best and compiled.runs_away(best.x):
            log.debug("Surplus reached its stand-in for unlimited, so the model is built again")
            self._begin_with(Compiled(self._inputs, endless=True))
            self._search_at_true_costs([best.x])
        if self.incumbent.best is None and self.incumbent.is_proven:
            return explain(self._problem.compiled, self._inputs, job.aim, self._should_halt)
        return None

    def standing(self) -> Standing | None:
        """The best plan's value as a planner knows it, and its gap."""
        problem, objective = self._problem, self._job.aim.objective
        best = problem.incumbent.best
        if best is None:
            return None
        if objective == "goals":  # the tie-break is in the objective but not in the score: about this for each goal
            return Standing(problem.natural(best.value) / (1 + 3 * TIE_BREAK), problem.gap(best))
        return Standing(-DIRECTION[objective] * problem.natural(best.value), problem.gap(best))

    def result(self, status: SolveStatus, seconds: float) -> Result | None:
        """The best plan so far, at its true costs."""
        problem = self._problem
        best, is_searched = problem.incumbent.best, problem.incumbent.is_searched
        if best and self._is_underestimated(problem, best):
            problem = self._with_true_costs(problem, best)
            best = problem.incumbent.best
            if status is SolveStatus.OPTIMAL:
                status = SolveStatus.TIME_LIMIT
        if best is None:
            return None
        gap = problem.gap(best)
        x = cleaned(even_out(best.x, problem.compiled, problem.matrix), problem.compiled, self._is_prohibitive)
        result = Result(
            aim=self._job.aim,
            status=status,
            gap=gap,
            objective=problem.natural(best.value),
            seconds=seconds,
            notes=self.notes,
            **read_out(x, problem.compiled, self._inputs),
        )
        is_vouched_for = status is SolveStatus.OPTIMAL or is_searched or (gap is not None and gap <= _CLOSE)
        return replace(result, is_fallback=not is_vouched_for and self._changes_nothing(problem, x))

    def _changes_nothing(self, problem: _Problem, x: Array) -> bool:
        """Whether there are sites or options to decide on, and the plan leaves all of them as they are today."""
        binaries = problem.matrix.binaries
        is_choice = problem.matrix.is_undecided & ~problem.compiled.columns_in_role(Role.ZONE)[:binaries]
        is_as_today = x[:binaries] == status_quo(problem.compiled, self._inputs)
        return bool(is_choice.any() and is_as_today[is_choice].all())

    def _begin_with(self, compiled: Compiled) -> None:
        self._problem = _Problem(self._job, compiled, self._inputs, _Prohibitive.CAPPED)
        self._is_prohibitive = self._problem.vectors.capped

    def _search(self, problem: _Problem, starts: list[Array]) -> Vertex | None:
        self._problem = problem
        compiled, vectors = problem.compiled, problem.vectors
        if compiled.is_too_wide():
            raise Unsettled
        money = vectors.expected()["profit"] @ vectors.rows
        costless = np.flatnonzero(money[: compiled.binaries] == 0).tolist()
        search(problem.incumbent, compiled, self._inputs, self._should_halt, starts, costless, self._job.effort)
        return problem.incumbent.best

    def _search_at_true_costs(self, starts: list[Array]) -> Vertex | None:
        capped = self._problem
        best = self._search(capped, starts)
        if best is None or not self._is_underestimated(capped, best):
            return best
        log.debug("The best plan bears a capped cost, so the search runs again on the true costs")
        best = self._search(self._with_true_costs(capped, best), [best.x])
        if best and self._bears(self._is_prohibitive, best):
            self.notes = precision.swamped(self._job.case)
        elif best and self.incumbent.is_proven:  # they can be avoided, and without them the rest keeps all its digits
            forbidden = _Problem(self._job, capped.compiled, self._inputs, _Prohibitive.FORBIDDEN)
            best = self._search(forbidden, [best.x])
        return best

    def _bears(self, is_costly: Array, solution: Vertex) -> bool:
        return bool(cleaned(solution.x, self._problem.compiled, self._is_prohibitive)[is_costly].any())

    def _is_underestimated(self, problem: _Problem, solution: Vertex) -> bool:
        return bool(problem.vectors.capped.any()) and self._bears(problem.vectors.capped, solution)

    def _with_true_costs(self, capped: _Problem, best: Vertex) -> _Problem:
        """For a plan that bears a prohibitive cost. It stays unless the true costs show a clearly better one."""
        problem = _Problem(self._job, capped.compiled, self._inputs, _Prohibitive.AS_TYPED)
        problem.raise_bound(capped.natural(capped.incumbent.bound))
        x = problem.matrix.completed(cleaned(best.x, capped.compiled, self._is_prohibitive))
        if x is not None:
            problem.incumbent.offer(Vertex(float(problem.matrix.cost @ x), x, best.reduced_cost))
            problem.incumbent.margin = _SWAMPED * abs(problem.incumbent.value)
        return problem
