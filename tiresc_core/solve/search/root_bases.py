"""The root LPs that this process solved last, for the next point of an analysis to start from.

The points of an analysis differ in a few numbers, so their LPs have the same shape and nearly the same
optimal basis. Any basis of the right shape is a valid start for the simplex method: a poor one only costs time. But it
makes the choice between tied optima depend on what was solved before, so only `Effort.GOOD` uses this.
"""

from collections import OrderedDict
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..program.highs import Lp, Vertex
from ..program.linear import Array
from .tree import Box

_MOST_ROOTS = 16
_SAME_DESIGN = 0.05  # where no integer of a root has moved further, a dive from it would take the same path


@dataclass
class _Root:
    basis: Any = None
    dived_from: Array | None = None  # the integers of the last root of this shape that was searched


_roots: OrderedDict[tuple[int, int], _Root] = OrderedDict()  # by the LP's shape, with the one used last at the end


def _root_of(lp: Lp) -> _Root:
    shape = lp.highs.getNumRow(), lp.highs.getNumCol()
    root = _roots[shape] = _roots.pop(shape, _Root())
    if len(_roots) > _MOST_ROOTS:
        _roots.popitem(last=False)
    return root


def solve_from_last_basis(lp: Lp, box: Box) -> Vertex | None:
    root = _root_of(lp)
    vertex = lp.solve(*box, basis=root.basis)
    root.basis = lp.basis() if vertex else None
    return vertex


def is_new_root(lp: Lp, vertex: Vertex) -> bool:
    """Whether the root's design differs from that of the last one to be called new."""
    root, integers = _root_of(lp), vertex.x[: lp.matrix.integers]
    before = root.dived_from
    if before is not None and before.shape == integers.shape and np.allclose(before, integers, 0, _SAME_DESIGN):
        return False
    root.dived_from = integers
    return True
