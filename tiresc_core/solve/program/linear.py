"""Reads Pyomo's linear relations into a sparse matrix."""

from collections.abc import Iterable, Mapping
from operator import neg
from typing import Any

import numpy as np
from pyomo.core.expr import LinearExpression, MonomialTermExpression, is_potentially_variable
from pyomo.repn.standard_repn import generate_standard_repn
from scipy import sparse

Array = np.ndarray[Any, Any]
Sparse = Any  # a SciPy sparse array, stored row by row unless a name says otherwise
Positions = Mapping[int, int]  # the column of each Pyomo variable, by the variable's id


def _terms(expression: Any, positions: Positions) -> tuple[list[int], list[float], float]:
    """The columns, the coefficients and the constant of a linear expression.

    Nearly every term of a large model is in a flat sum. Such a sum is read directly, which is several times faster
    than Pyomo's general reader.
    """
    if isinstance(expression, int | float):
        return [], [], expression
    if type(expression) is not LinearExpression:
        general = generate_standard_repn(expression, quadratic=False)
        if not general.is_linear():
            raise ValueError(f"A rule of the model is not linear: {expression}")
        columns = [positions[id(variable)] for variable in general.linear_vars]
        return columns, list(general.linear_coefs), general.constant

    columns, coefficients, constant = [], [], 0.0
    for term in expression.args:
        if type(term) is MonomialTermExpression:
            coefficient, variable = term.args
            columns.append(positions[id(variable)])
            coefficients.append(coefficient)
        elif id(term) in positions:
            columns.append(positions[id(term)])
            coefficients.append(1.0)
        else:
            constant += float(term)
    return columns, coefficients, constant


def linear_rows(constraints: Iterable[Any], positions: Positions, width: int) -> tuple[Sparse, Array, Array]:
    """The matrix of some equations and inequalities, and the lower and the upper bound of each of its rows."""
    columns: list[int] = []
    coefficients: list[float] = []
    starts, lower, upper = [0], [], []
    for constraint in constraints:
        left, right = constraint.expr.args  # Pyomo holds every inequality as left ≤ right
        left_columns, left_coefficients, left_constant = _terms(left, positions)
        right_columns, right_coefficients, right_constant = _terms(right, positions)
        columns += left_columns + right_columns
        if is_potentially_variable(left):
            coefficients += left_coefficients
            coefficients += map(neg, right_coefficients)
            upper.append(right_constant - left_constant)
            lower.append(upper[-1] if constraint.equality else -np.inf)
        else:
            coefficients += right_coefficients
            lower.append(left_constant - right_constant)
            upper.append(lower[-1] if constraint.equality else np.inf)
        starts.append(len(columns))
    entries = np.array(coefficients, dtype=float), np.array(columns, dtype=np.int32), np.array(starts, dtype=np.int32)
    rows = sparse.csr_array(entries, shape=(len(lower), width))
    rows.sum_duplicates()
    rows.eliminate_zeros()
    return rows, np.array(lower, dtype=float), np.array(upper, dtype=float)


def row_of_entries(rows: Sparse) -> Array:
    """The row of each stored entry, in step with `rows.data` and `rows.indices`."""
    return np.repeat(np.arange(rows.shape[0], dtype=np.int32), np.diff(rows.indptr))


def has_entries(rows: Sparse) -> Array:
    """For each row, whether it stores any entry."""
    return np.diff(rows.tocsr().indptr) > 0


def first_columns(rows: Sparse) -> Array:
    """The column of each row's first entry. It means nothing for an empty row."""
    return np.r_[rows.indices, 0][rows.indptr[:-1]]


def connected_columns(rows: Sparse) -> Array:
    """A label for each column. Two columns have the same one if a chain of shared rows joins them."""
    width = rows.shape[1]
    edges = first_columns(rows)[row_of_entries(rows)], rows.indices
    graph = sparse.csr_array((np.ones(rows.nnz, dtype=bool), edges), shape=(width, width))
    return sparse.csgraph.connected_components(graph, directed=False)[1]
