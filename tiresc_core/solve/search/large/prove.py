"""A bound on a large case, by Lagrangian relaxation.

The rows that tie flows to the design get prices instead. The design and each block of flows are then solved apart, and
for any prices the sum is a bound on the whole case. Good prices come from a coarse model, and are polished where that
has merged towns. Branching, chosen on the coarse model too, closes more of the gap.
"""

import heapq
import math
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from ...program.compiled import Array
from ...program.highs import WHOLE, Lp, Unsettled, Vertex
from .grain import Grain
from .polish import Guess, polished
from .setting import Setting

_WITH_EVERY_TOWN = 45_000  # columns that a coarse model may have if it then merges no towns
_OTHERWISE = 5000
_STEPS = 600  # of one polish
_BRANCHING_FIRST = 10  # a polish must promise this many times a branch's gain, since the branches need their own
_LITTLE = 0.02  # of the gap
_REWARDS = (math.inf, 0.7, 0.3, 0.0)  # tried in turn, until no block is unbounded
_PROBES = 4
_BREACH = (
    1e3  # times the largest cost of a flow: the coarse model may break a row at this price, so it always has prices
)


@dataclass(order=True)
class _Node:
    bound: float
    order: int
    lower: Array = field(compare=False)
    upper: Array = field(compare=False)
    guess: Guess | None = field(default=None, compare=False)  # on the whole case
    is_priced: bool = field(default=False, compare=False)
    is_polished: bool = field(default=False, compare=False)
    own_bound: float = field(default=-math.inf, compare=False)  # from those prices
    to_gain: float = field(default=0.0, compare=False)  # about what another polish would add
    branch: tuple[float, int, float] | None = field(default=None, compare=False)  # its gain, column and split


class _Guide:
    """A coarse model, for the designs of a node."""

    def __init__(self, setting: Setting, grain: Grain) -> None:
        self.coarse = setting.coarse(grain, setting.lower, setting.upper)
        matrix = self.coarse.matrix
        has_flows = np.diff(matrix.rows[:, self.coarse.design_columns :].tocsr().indptr) > 0
        has_design = np.diff(matrix.rows[:, : self.coarse.design_columns].tocsr().indptr) > 0
        rows = np.flatnonzero(has_flows & has_design & ~matrix.is_cut & np.isinf(matrix.row_lower))
        price = np.full(len(rows), _BREACH * np.abs(matrix.cost[self.coarse.design_columns :]).max(initial=1))
        elastic = matrix.with_slack(rows, -np.ones(len(rows)), price)
        self.lp = Lp(replace(elastic, cost=np.r_[matrix.cost, price]), setting.should_halt)

    def solve(self, lower: Array, upper: Array) -> Vertex | None:
        with suppress(Unsettled):
            return self.lp.solve(self.coarse.lower_to(lower), self.coarse.lower_to(upper))
        return None


class Prover:
    def __init__(self, setting: Setting) -> None:
        self.setting, self.incumbent, self.matrix = setting, setting.incumbent, setting.matrix
        axes, alive = setting.axes, setting.alive
        small = axes.fitted(setting.coarsest, alive, _OTHERWISE)
        larger = (
            axes.fitted(grain, alive, _WITH_EVERY_TOWN) for grain in (setting.coarsest, Grain(0), Grain(0, scenario=1))
        )
        large = next((grain for grain in larger if axes.keeps(grain, "customer", "source")), small)
        self._merges_trunk = not axes.keeps(small, "tire", "period", "scenario")
        self._needs_polish = not axes.keeps(large, "customer", "source")
        self._brancher = _Guide(setting, small)
        self._pricer = self._brancher if large == small else _Guide(setting, large)
        self._splitter, self._leaves = setting.splitter(), setting.splitter()
        self._blocks = self._splitter.blocks(setting.lower, setting.upper)
        self._is_link = np.diff(self.matrix.rows[:, : self._splitter.design_columns].tocsr().indptr) > 0
        self._is_link[: self._splitter.design_rows] = self._is_link[self._splitter.aim_rows] = False
        is_flow = np.arange(len(self.matrix.cost)) >= self._splitter.design_columns
        self._rewarded = (
            self.matrix.rows.minimum(0) * self._is_link[:, None] * self.matrix.is_cut[:, None] * is_flow
        ).tocsr()
        self._rewarded.eliminate_zeros()
        lanes = ("delivery", "collection")
        is_lane = np.concatenate([np.full(len(f.codes), f.name in lanes) for f in setting.compiled.columns])
        self._is_lane = np.r_[is_lane, np.zeros(len(self.matrix.cost) - len(is_lane), dtype=bool)]
        self._open = [] if self._blocks is None else [_Node(-math.inf, 0, setting.lower, setting.upper)]
        self._closed_at, self._made = math.inf, 0

    def _tempered(self, prices: Array, share: float) -> Array:
        """A price on a cut rewards the surplus in it. This keeps the reward below a share of that surplus's cost."""
        if math.isinf(share):
            return prices
        matrix, splitter = self.matrix, self._splitter
        cost = matrix.cost - splitter.prices @ matrix.rows[splitter.aim_rows]
        reward = prices @ self._rewarded
        allowed = np.minimum(share * np.maximum(cost, 0) / np.maximum(reward, 1e-300), 1)
        factors, rows = np.ones(len(prices)), np.flatnonzero(np.diff(self._rewarded.indptr))
        if len(rows):
            factors[rows] = np.minimum.reduceat(allowed[self._rewarded.indices], self._rewarded.indptr[rows])
        return prices * factors

    def _bound(self, node: _Node, prices: Array) -> float:
        matrix, cutoff = self.matrix, self.incumbent.cutoff
        side = np.where(prices < 0, matrix.row_upper, matrix.row_lower)
        is_priced = self._is_link & np.isfinite(side)
        # A model with merged scenarios overrates one's surplus, and it takes seconds to find that a block is unbounded.
        # But where surplus is nearly free, only its backlog holds it down, and tempering would leave no prices at all.
        kept, whole = (np.abs(self._tempered(prices * matrix.is_cut, share)).sum() for share in _REWARDS[1::-1])
        for share in _REWARDS[self._merges_trunk and bool(kept > whole / 2) :]:
            tempered = self._tempered(prices * is_priced, share)
            constant, cost = tempered[is_priced] @ side[is_priced], matrix.cost - tempered @ matrix.rows
            with suppress(Unsettled):  # a block is unbounded
                outcome = self._splitter.solve(node.lower, node.upper, self._blocks or [], cost, cutoff - constant)
                return outcome.bound + constant
        return -math.inf

    def _price(self, node: _Node) -> None:
        """Takes the coarse model's prices or, where they are better, the polished ones that the node inherits."""
        guide, inherited = self._pricer, node.guess
        x, prices = np.zeros(len(self.matrix.cost)), np.zeros(len(self.matrix.row_upper))
        if vertex := guide.solve(node.lower, node.upper):
            x = vertex.x[: guide.coarse.spread.shape[0]] @ guide.coarse.spread
            prices = guide.lp.row_duals() @ guide.coarse.summed
            self._splitter.prices = prices[self._splitter.aim_rows]
        node.own_bound, node.is_priced, node.guess = self._bound(node, prices), True, None
        if vertex and self._needs_polish:
            # Where tires or periods were merged, only the prices of the links mean much.
            node.guess = Guess(x, self._with_block_prices(prices) if self._merges_trunk else prices)
            if inherited and node.bound > node.own_bound:
                node.guess, node.own_bound, node.is_polished = inherited, node.bound, True
            node.to_gain = min(vertex.value, self.incumbent.value) - node.own_bound

    def _with_block_prices(self, prices: Array) -> Array:
        splitter = self._splitter
        prices = np.where(self._is_link | (np.arange(len(prices)) < splitter.design_rows), prices, 0)
        prices[splitter.aim_rows] = splitter.prices
        for block in self._blocks or ():
            prices[block.rows] += block.solved[1] if block.solved else 0
        return prices

    def _polish(self, node: _Node, guess: Guess) -> None:
        matrix = self.matrix.within(node.lower, node.upper)
        node.guess = polished(matrix, guess, self._is_lane, _STEPS, self.setting.should_halt)
        bound, node.is_polished = self._bound(node, node.guess.prices), True
        gained = bound - node.own_bound if bound > node.own_bound else 0.0
        # The bound does not rise steadily, so one poor polish does not end them.
        node.to_gain = max(min(node.to_gain - gained, 2 * gained), min(node.to_gain / 2, self.incumbent.value - bound))
        node.own_bound = max(bound, node.own_bound)

    def _sides(self, node: _Node, column: int, split: float) -> list[tuple[Array, Array]]:
        below, above = node.upper.copy(), node.lower.copy()
        below[column], above[column] = split, split + 1
        return [(node.lower, below), (above, node.upper)]

    def _choose(self, node: _Node) -> tuple[float, int, float]:
        """Tries the counts and options first: they move a bound most."""
        guide, free = self._brancher, np.flatnonzero(node.lower < node.upper)
        vertex = guide.solve(node.lower, node.upper)
        x = np.clip(guide.coarse.lift(vertex.x), node.lower, node.upper) if vertex else node.lower
        distance = np.abs(x - np.round(x))
        unsure = free[distance[free] > WHOLE]
        is_site = self.setting.site_of[unsure] >= 0
        sites = unsure[is_site][np.argsort(-(distance * np.abs(self.matrix.cost[: len(x)]))[unsure[is_site]])]
        undecided = free[free < self.matrix.binaries]
        column = int(undecided[x[undecided].argmax()])
        best = (0.0, 0.0, column, float(node.lower[column]))
        value = vertex.value if vertex else math.inf
        for column in (*unsure[~is_site], *sites[:_PROBES]):
            children = (guide.solve(*side) for side in self._sides(node, column, math.floor(x[column])))
            room = self.incumbent.value - node.bound
            gains = [max(min(child.value - value, room) if child else room, 1e-9) for child in children]
            best = max(best, (math.prod(gains), min(gains), int(column), math.floor(x[column])))
        return best[1:]

    def _work_on(self, node: _Node) -> list[_Node]:
        """What takes the node's place."""
        binaries = self.matrix.binaries
        if (node.lower == node.upper)[:binaries].all():
            with suppress(Unsettled):
                outcome = self._leaves.operate(node.lower[:binaries], self.incumbent.cutoff, self.incumbent.offer)
                node.bound = max(node.bound, outcome.bound)
            self._closed_at = min(self._closed_at, node.bound)
            return []
        if not node.is_priced:
            self._price(node)
        else:
            gain, column, split = node.branch = node.branch or self._choose(node)
            little = _LITTLE * (self.incumbent.value - node.bound) if self.incumbent.best else 0
            if node.guess is None or node.to_gain <= max(_BRANCHING_FIRST * gain, little):
                self._made += 2
                sides, guess = (
                    enumerate(self._sides(node, column, split)),
                    node.guess if node.is_polished and self.setting.site_of[column] >= 0 else None,
                )
                return [_Node(node.bound, side - self._made, *bounds, guess) for side, bounds in sides]
            self._polish(node, node.guess)
        node.bound = max(node.bound, node.own_bound)
        return [node]

    def run(self, most_steps: float = math.inf) -> None:
        steps = 0
        while self._open and self._open[0].bound < self.incumbent.cutoff and steps < most_steps:
            for node in self._work_on(heapq.heappop(self._open)):
                heapq.heappush(self._open, node)
            steps += 1
            self.incumbent.raise_bound(min([self._closed_at, *(node.bound for node in self._open[:1])]))
        if self._blocks is None:
            self.incumbent.raise_bound(math.inf)
