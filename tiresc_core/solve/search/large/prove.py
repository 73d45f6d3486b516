"""How good the best design of a large case is: branch and bound on Lagrangian bounds.

In: the search's context. Out: a rising bound in the incumbent.

A node is a box of designs. The node with the least bound is always the next to be worked on, in one of three ways:
1. A new node gets duals from the LP of an aggregated model, the guide, and from them a Lagrangian bound.
2. While that bound is well below the guide's value, PDHG refines the duals on the whole case.
3. Otherwise the node is split in two, on the column that moves the guide's value most.
A box of one design is valued exactly, and ends there.

Why the bound holds: the open nodes and the ended ones together hold every design. Each has a bound from
`lagrangian.py` or from its parent, so the least of them bounds the case. The guide only chooses multipliers and
branches. Its own value is never taken for a bound.
"""

import logging
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from ....model.declarations import Axis, Role
from ...program.halting import Unsettled, never
from ...program.highs import Lp, Vertex
from ...program.linear import Array, has_entries
from ..root_bases import solve_from_last_basis
from ..tree import Box, fractional_columns
from .clustering import Resolution
from .context import SearchContext
from .lagrangian import LagrangianRelaxation
from .nodes import Branch, Node, OpenNodes
from .pdhg import PrimalDual, refined

log = logging.getLogger(__name__)

_COLUMNS_WITH_EVERY_TOWN = 45_000  # that a guide may have, if it then merges no towns
_COLUMNS_OTHERWISE = 9000
_PDHG_STEPS = 600  # at a time
_BRANCHING_FIRST = 10  # PDHG must promise this many times a branch's gain, since each side will need its own steps
_LITTLE = 0.02  # of the gap
_PROBED_SITES = 4
_BREACH_COST = 1e3  # times the largest cost of a flow
_TINY_GAIN = 1e-9


class _Guide:
    """The LP of an aggregated model. It may break a linking row at a high cost, so that it has duals for any box."""

    def __init__(self, context: SearchContext, resolution: Resolution) -> None:
        self.model = context.aggregated(resolution, context.box)
        matrix, design_width = self.model.matrix, self.model.design_width
        is_link = has_entries(matrix.rows[:, :design_width]) & has_entries(matrix.rows[:, design_width:])
        elastic_rows = np.flatnonzero(is_link & ~matrix.is_cut & np.isinf(matrix.row_lower))
        breach_cost = np.full(len(elastic_rows), _BREACH_COST * np.abs(matrix.cost[design_width:]).max(initial=1))
        elastic = matrix.with_slack(elastic_rows, -np.ones(len(elastic_rows)), breach_cost)
        self._lp = Lp(replace(elastic, cost=np.r_[matrix.cost, breach_cost]), context.should_halt)

    def solve(self, box: Box, *, from_last_basis: bool = False) -> Vertex | None:
        box = Box(self.model.aggregate_integers(box.lower), self.model.aggregate_integers(box.upper))
        try:
            return solve_from_last_basis(self._lp, box) if from_last_basis else self._lp.solve(*box)
        except Unsettled:
            return None

    def on_whole_case(self, vertex: Vertex) -> PrimalDual:
        """For the vertex of the last solve."""
        return PrimalDual(
            self.model.disaggregate_columns(vertex.x), self.model.disaggregate_duals(self._lp.row_duals())
        )


def _guide_resolutions(context: SearchContext) -> tuple[Resolution, Resolution]:
    """For choosing branches, which takes many LPs, and for duals, which are far better with no town merged."""
    clustering, coarsest = context.clustering, context.coarsest
    # Under adaptive operations each scenario costs a whole set of flows. Otherwise it costs little.
    for_branches = replace(coarsest, scenarios=1) if context.inputs.is_adaptive else coarsest
    small = clustering.fitted(for_branches, context.is_alive, _COLUMNS_OTHERWISE)
    # With unlike tires even a large guide's duals need PDHG, so it is worth less of the time.
    width = _COLUMNS_WITH_EVERY_TOWN / clustering.tire_kinds
    for wanted in (coarsest, replace(coarsest, periods=1), replace(coarsest, periods=1, scenarios=1)):
        large = clustering.fitted(wanted, context.is_alive, width)
        if not clustering.merges(large, Axis.CUSTOMER, Axis.SOURCE):
            return small, large
    return small, small


class Prover:
    """For one thread. Several can work on one tree, if they are given the same open nodes."""

    def __init__(self, context: SearchContext, nodes: OpenNodes | None = None) -> None:
        self.context, self.incumbent, self.matrix = context, context.incumbent, context.matrix
        self._nodes = nodes or OpenNodes(context.incumbent, context.box)
        for_branches, for_duals = _guide_resolutions(context)
        self._dual_guide = _Guide(context, for_duals)
        self._branch_resolution = None if for_branches == for_duals else for_branches
        self._merges_trunk = context.clustering.merges(for_duals, Axis.TIRE, Axis.PERIOD, Axis.SCENARIO)
        self._merges_towns = context.clustering.merges(for_duals, Axis.CUSTOMER, Axis.SOURCE)
        self._relaxation = LagrangianRelaxation(context)
        self._operations = context.decomposition()
        self._is_lane = np.zeros(len(self.matrix.cost), dtype=bool)
        self._is_lane[np.flatnonzero(context.compiled.columns_in_role(Role.TOWN_LANE))] = True

        self._guide_loss = 0.0  # how far the last bound from the guide's duals fell below the guide's own value

    def run(self, step_limit: float = math.inf, until: Callable[[], bool] = never) -> None:
        """It can be called again, and then goes on from where it was."""
        if self._relaxation.is_infeasible:
            self.incumbent.raise_bound(math.inf)
        steps = 0
        while steps < step_limit and not until() and (node := self._nodes.take(self.context.should_halt)):
            self._nodes.replace(node, self._work_on(node))
            steps += 1
        log.debug("The Lagrangian tree took %d steps on this thread", steps)

    def bound_root(self) -> None:
        """The cheapest bound, for a point of an analysis."""
        self._dual_guide.solve(self.context.box, from_last_basis=True)
        self.run(step_limit=1)

    def _work_on(self, node: Node) -> list[Node]:
        """The nodes that take this one's place."""
        binaries = self.matrix.binaries
        if (node.box.lower == node.box.upper)[:binaries].all():
            with suppress(Unsettled):
                design = node.box.lower[:binaries]
                outcome = self._operations.operate(design, self.incumbent.cutoff, self.incumbent.offer)
                node.bound = max(node.bound, outcome.bound)
            return []
        if node.own_bound is None:
            node.own_bound = self._first_bound(node)
        elif node.guess is not None and self._is_worth_refining(node):
            node.own_bound = self._refined_bound(node, node.guess, node.own_bound)
        else:
            guess = node.guess if node.is_refined else None
            branch = self._branch_of(node)
            return [Node(node.bound, box, guess) for box in node.box.split(branch.column, branch.at)]
        node.bound = max(node.bound, node.own_bound)
        return [node]

    def _first_bound(self, node: Node) -> float:
        """From the guide's duals, unless the parent's refined ones promise more. Also sets where PDHG would start."""
        inherited, node.guess = node.guess, None
        vertex = self._dual_guide.solve(node.box)
        if vertex is None:
            no_duals = np.zeros(len(self.matrix.row_upper))
            return self._relaxation.bound(node.box, no_duals, self.incumbent.cutoff, are_rough=False)
        if inherited and vertex.value - self._guide_loss <= node.bound:
            node.guess, bound = inherited, node.bound
            node.is_refined = node.has_only_inherited = True
        else:
            guess = self._dual_guide.on_whole_case(vertex)
            bound = self._relaxation.bound(node.box, guess.duals, self.incumbent.cutoff, are_rough=self._merges_trunk)
            self._guide_loss = vertex.value - bound
            if self._merges_trunk:  # then only the guide's duals of the links mean much
                node.guess = guess._replace(duals=self._relaxation.with_block_duals(guess.duals))
            elif self._merges_towns:  # with nothing merged, no duals are better than the guide's
                node.guess = guess
        node.expected_gain = min(vertex.value, self.incumbent.value) - bound
        return bound

    def _is_worth_refining(self, node: Node) -> bool:
        little = _LITTLE * (self.incumbent.value - node.bound) if self.incumbent.best else 0.0
        if node.has_only_inherited:  # to split it again would only make more nodes with its parent's bound
            return node.expected_gain > little
        return node.expected_gain > max(_BRANCHING_FIRST * self._branch_of(node).least_gain, little)

    def _refined_bound(self, node: Node, guess: PrimalDual, before: float) -> float:
        matrix = self.matrix.within(*node.box)
        node.guess = refined(matrix, guess, self._is_lane, _PDHG_STEPS, self.context.should_halt)
        node.is_refined, node.has_only_inherited = True, False
        bound = self._relaxation.bound(node.box, node.guess.duals, self.incumbent.cutoff, are_rough=True)
        gained = bound - before if bound > before else 0.0
        # The next steps may gain twice what these did, out of what was left to gain. But the bound does not rise
        # steadily, so one poor round only halves the hope.
        if_steady = min(node.expected_gain - gained, 2 * gained)
        if_unsteady = min(node.expected_gain / 2, self.incumbent.value - bound)
        node.expected_gain = max(if_steady, if_unsteady)
        return max(bound, before)

    @cached_property
    def _branch_guide(self) -> _Guide:
        if self._branch_resolution is None:
            return self._dual_guide
        return _Guide(self.context, self._branch_resolution)

    def _branch_of(self, node: Node) -> Branch:
        node.branch = node.branch or self._best_branch(node)
        return node.branch

    def _best_branch(self, node: Node) -> Branch:
        """Strong branching on the guide."""
        guide, box = self._branch_guide, node.box
        vertex = guide.solve(box)
        x = box.lower if vertex is None else np.clip(guide.model.disaggregate_integers(vertex.x), *box)
        free_binaries = np.flatnonzero((box.lower < box.upper)[: self.matrix.binaries])
        most_open = int(free_binaries[x[free_binaries].argmax()])
        best = Branch(0.0, 0.0, most_open, at=0)  # for a guide that has nothing fractional
        if vertex is None:
            return best
        gap = self.incumbent.value - node.bound
        for column in self._branching_candidates(x):
            at = math.floor(x[column])
            gains = []
            for side in box.split(column, at):
                child = guide.solve(side)
                gain = gap if child is None else min(child.value - vertex.value, gap)
                gains.append(max(gain, _TINY_GAIN))
            best = max(best, Branch(math.prod(gains), min(gains), column, at))
        return best

    def _branching_candidates(self, x: Array) -> list[int]:
        """Every fractional count and option, since those move a bound most, and the sites with most cost in doubt."""
        columns = fractional_columns(x)
        is_site = self.context.is_site[columns]
        sites = columns[is_site]
        cost_in_doubt = np.abs((x - np.round(x))[sites] * self.matrix.cost[sites])
        return [*columns[~is_site].tolist(), *sites[np.argsort(-cost_in_doubt)][:_PROBED_SITES].tolist()]
