"""The restricted master LP of a Dantzig–Wolfe decomposition.

In: the design's columns and rows, the aim's, and the solutions that each block has proposed so far. Out: the best
convex combination of each block's proposals, and the duals of the aim's rows, at which the blocks propose next.

The first proposals may not meet the aim's rows. So those rows can be broken at a penalty, which rises until they hold.
That only relaxes the master, so a bound that is worked out from its value stays a bound.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...program.halting import never
from ...program.highs import Lp
from ...program.linear import Array, Sparse
from ...program.matrix import Matrix

_FIRST_PENALTY, _LAST_PENALTY = 1e2, 1e9
_PENALTY_STEP = 30
_MET = 1e-7


class Combination(NamedTuple):
    value: float
    is_feasible: bool  # whether it meets the aim's rows
    own: Array  # the values of the master's own columns
    weights: Array  # of each proposal
    duals: Array  # of the aim's rows


class _Proposal(NamedTuple):
    block: int
    flows: Sparse
    cost: float
    effect: Array  # on the aim's rows


class Master:
    def __init__(self, matrix: Matrix, expected_duals: Array) -> None:
        """`matrix` has the master's own columns. The blocks enter only its last rows, which are the aim's."""
        self._matrix = matrix
        self._aim_rows = slice(matrix.network_height, len(matrix.row_upper))
        self._penalty = max(_FIRST_PENALTY, 4 * np.abs(expected_duals).max(initial=0))
        # A proposal's cost and effect are counted from its block's first, which keeps the master's numbers small.
        self._firsts: list[_Proposal] = []
        self._proposals: list[_Proposal] = []
        self._duals: Array | None = None  # of the matrix's rows, and then of each block's row that sums its weights

    def propose(self, block: int, flows: Array, cost: float, effect: Array) -> float:
        """Returns what the proposal gains at the last duals: minus its reduced cost, or 0."""
        proposal = _Proposal(block, sparse.csr_array(flows[None]), cost, effect)
        if block == len(self._firsts):
            self._firsts.append(proposal)
        first = self._firsts[block]
        proposal = proposal._replace(cost=cost - first.cost, effect=effect - first.effect)
        self._proposals.append(proposal)
        if self._duals is None:
            return np.inf
        convexity_dual = self._duals[self._aim_rows.stop + block]
        return max(convexity_dual + self._duals[self._aim_rows] @ proposal.effect - proposal.cost, 0)

    def raise_penalty(self) -> bool:
        """Says whether there was still room to."""
        self._penalty *= _PENALTY_STEP
        return self._penalty < _LAST_PENALTY

    def solve(self, lower: Array, upper: Array) -> Combination | None:
        """None if the design's own rows cannot be met within these bounds on the integers."""
        lp = Lp(self._with_proposals(), never)
        vertex = lp.solve(lower, upper)
        if vertex is None:
            return None
        self._duals = lp.row_duals()
        width = len(self._matrix.cost)
        own, broken, weights = np.split(vertex.x, [width, width + 2 * self._matrix.aim_rows])
        value = vertex.value + sum(first.cost for first in self._firsts)
        return Combination(value, broken.sum() <= _MET, own, weights, self._duals[self._aim_rows])

    def flows(self, combination: Combination) -> list[Array]:
        """Of each block."""
        flows = [np.zeros(first.flows.shape[1]) for first in self._firsts]
        for proposal, weight in zip(self._proposals, combination.weights, strict=True):
            flows[proposal.block][proposal.flows.indices] += max(weight, 0) * proposal.flows.data
        return flows

    def _with_proposals(self) -> Matrix:
        """Adds two columns that break each of the aim's rows, one for each proposal, and a convexity row a block."""
        matrix, proposals = self._matrix, self._proposals
        aim_count, block_count = matrix.aim_rows, len(self._firsts)
        added = np.zeros((aim_count + block_count, 2 * aim_count + len(proposals)))
        added[:aim_count, : 2 * aim_count] = np.hstack([np.eye(aim_count), -np.eye(aim_count)])
        for column, proposal in enumerate(proposals, start=2 * aim_count):
            added[:aim_count, column] = proposal.effect
            added[aim_count + proposal.block, column] = 1
        added_count = added.shape[1]
        left = sparse.vstack([matrix.rows, sparse.csr_array((block_count, len(matrix.cost)))])
        right = sparse.vstack([sparse.csr_array((matrix.network_height, added_count)), sparse.csr_array(added)])
        effect_of_firsts = np.zeros(len(matrix.row_upper))
        effect_of_firsts[self._aim_rows] = sum(first.effect for first in self._firsts)
        return replace(
            matrix,
            lower=np.r_[matrix.lower, np.zeros(added_count)],
            upper=np.r_[matrix.upper, np.full(added_count, np.inf)],
            cost=np.r_[matrix.cost, np.full(2 * aim_count, self._penalty), [proposal.cost for proposal in proposals]],
            rows=sparse.hstack([left, right], format="csr"),
            row_lower=np.r_[matrix.row_lower - effect_of_firsts, np.ones(block_count)],
            row_upper=np.r_[matrix.row_upper - effect_of_firsts, np.ones(block_count)],
            is_cut=np.zeros(left.shape[0], dtype=bool),
            aim_rows=0,
            limits=0,
        )
