"""The master program of a decomposition: the design, the aim's rows, and a mix of each block's proposals."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...program.compiled import Array
from ...program.highs import Lp
from ...program.matrix import Matrix

_FIRST_PENALTY, _LAST_PENALTY = 1e2, 1e9  # for breaking one of the aim's rows, while the proposals cannot meet it
_MET = 1e-7


class Mix(NamedTuple):
    value: float
    is_feasible: bool
    own: Array  # the master's own columns
    shares: Array  # of each proposal
    prices: Array  # of the aim's rows


class _Proposal(NamedTuple):
    block: int
    flows: Any  # sparse
    value: float
    effect: Array  # on the aim's rows


class Master:
    """The last `tied` rows of `matrix` are those that the blocks enter. `prices` is a guess at theirs."""

    def __init__(self, matrix: Matrix, tied: int, prices: Array) -> None:
        self._matrix, self._tied = matrix, slice(len(matrix.row_upper) - tied, len(matrix.row_upper))
        self._penalty = max(_FIRST_PENALTY, 4 * np.abs(prices).max(initial=0))
        # Each block's proposals are counted from its first, which keeps the master's numbers small.
        self._firsts: list[_Proposal] = []
        self._proposals: list[_Proposal] = []
        self._duals: Array | None = None

    def propose(self, block: int, flows: Array, value: float, effect: Array) -> float:
        """Returns how much the proposal gains at the last prices."""
        proposal = _Proposal(block, sparse.csr_array(flows[None]), value, effect)
        if block == len(self._firsts):
            self._firsts.append(proposal)
        value, effect = value - self._firsts[block].value, effect - self._firsts[block].effect
        self._proposals.append(proposal._replace(value=value, effect=effect))
        if self._duals is None:
            return np.inf
        return max(self._duals[self._tied.stop + block] + self._duals[self._tied] @ effect - value, 0)

    def insist(self) -> bool:
        """Makes it dearer to break a row, unless that is already as dear as can be."""
        self._penalty *= 30
        return self._penalty < _LAST_PENALTY

    def solve(self, lower: Array, upper: Array) -> Mix | None:
        matrix, proposals, count = self._matrix, self._proposals, self._tied.stop - self._tied.start
        effects = np.array([proposal.effect for proposal in proposals]).reshape(len(proposals), count).T
        sums = np.arange(len(self._firsts))[:, None] == np.array([proposal.block for proposal in proposals], dtype=int)
        added = np.block([[np.eye(count), -np.eye(count), effects], [np.zeros((len(sums), 2 * count)), sums]])
        left = sparse.vstack([matrix.rows, sparse.csr_array((len(sums), len(matrix.cost)))])
        right = sparse.vstack([sparse.csr_array((self._tied.start, added.shape[1])), sparse.csr_array(added)])
        shift = np.zeros(self._tied.stop)
        shift[self._tied] = sum(first.effect for first in self._firsts)
        program = replace(
            matrix,
            lower=np.r_[matrix.lower, np.zeros(added.shape[1])],
            upper=np.r_[matrix.upper, np.full(added.shape[1], np.inf)],
            cost=np.r_[matrix.cost, np.full(2 * count, self._penalty), [proposal.value for proposal in proposals]],
            rows=sparse.hstack([left, right], format="csr"),
            row_lower=np.r_[matrix.row_lower - shift, np.ones(len(sums))],
            row_upper=np.r_[matrix.row_upper - shift, np.ones(len(sums))],
            is_cut=np.zeros(left.shape[0], dtype=bool),
        )
        lp = Lp(program, lambda: False)
        if (vertex := lp.solve(lower, upper)) is None:
            return None
        self._duals = lp.row_duals()
        own, broken, shares = np.split(vertex.x, [len(matrix.cost), len(matrix.cost) + 2 * count])
        value = vertex.value + sum(first.value for first in self._firsts)
        return Mix(value, broken.sum() <= _MET, own, shares, self._duals[self._tied])

    def flows(self, mix: Mix) -> list[Array]:
        """For each block."""
        flows = [np.zeros(first.flows.shape[1]) for first in self._firsts]
        for proposal, share in zip(self._proposals, mix.shares, strict=True):
            flows[proposal.block][proposal.flows.indices] += max(share, 0) * proposal.flows.data
        return flows
