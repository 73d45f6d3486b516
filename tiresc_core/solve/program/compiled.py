"""From Pyomo to arrays: a network's columns, rows and accounts, compiled once and scaled.

In natural units money reaches 1e9 and goal coefficients 1e-11, and HiGHS then calls wrong plans optimal. So every
column and row is brought near 1 here. Each part of the Pyomo model is let go as soon as it is compiled.
"""

import gc
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import chain
from operator import neg
from typing import Any

import numpy as np
from pyomo.core.expr import is_potentially_variable
from pyomo.repn.standard_repn import generate_standard_repn
from scipy import sparse

from ...case.inputs import Inputs
from ...model import network
from ...model.algebra import END, Account, Key, Part, Subject, Terms
from ...model.parts import Operations
from ...terms import ALL

Array = np.ndarray[Any, Any]
DESIGN = -1  # in place of the number of a set of operations
CERTAIN = -1  # in place of a column
_LARGEST_ENTRY = 1e11
_WORTH_COLLECTING = 50_000  # columns of a part


@dataclass(frozen=True)
class Family:
    """The columns of one quantity, or the rows of one rule, in one part of the model."""

    name: str
    part: int
    axes: tuple[str, ...]
    codes: Array  # for each member, the code of each name in its key
    span: slice
    kind: str | None  # the unit of a quantity, or the kind of a rule


@dataclass(frozen=True)
class Postings:
    """The terms of an account in one part, per scaled unit. The last scenario is ALL, and the last period END."""

    account: Account
    scenario: Array
    period: Array
    amount: Array
    column: Array


def linear_rows(constraints: Iterable[Any], position: Mapping[int, int], width: int) -> tuple[Any, Array, Array]:
    """Pyomo's equations and inequalities as a sparse matrix with its lower and upper bounds.

    Each side is read by itself, since Pyomo reads a plain sum several times faster than a difference of two.
    """
    columns: list[int] = []
    values: list[float] = []
    starts, lower, upper = [0], [], []
    for constraint in constraints:
        left, right = (generate_standard_repn(side, quadratic=False) for side in constraint.expr.args)
        columns += [position[id(variable)] for variable in left.linear_vars + right.linear_vars]
        if not is_potentially_variable(constraint.expr.args[0]):  # a number, and so the row's lower bound
            values += right.linear_coefs
            lower.append(left.constant - right.constant)
            upper.append(lower[-1] if constraint.equality else np.inf)
        else:
            values += left.linear_coefs
            values += map(neg, right.linear_coefs)
            upper.append(right.constant - left.constant)
            lower.append(upper[-1] if constraint.equality else -np.inf)
        starts.append(len(columns))
    entries = np.array(values, dtype=float), np.array(columns, dtype=np.int32), np.array(starts, dtype=np.int32)
    rows = sparse.csr_array(entries, shape=(len(lower), width))
    rows.sum_duplicates()
    rows.eliminate_zeros()
    return rows, np.array(lower, dtype=float), np.array(upper, dtype=float)


def row_of_entries(rows: Any) -> Array:
    return np.repeat(np.arange(rows.shape[0], dtype=np.int32), np.diff(rows.indptr))


def typical_entries(rows: Any, is_quantity: Array) -> Array:
    """Each row's geometric mean. A capacity times a binary would mislead, so quantities count first."""
    row_of, logs, typical = row_of_entries(rows), np.log(np.abs(rows.data)), np.ones(rows.shape[0])
    for counted in (np.ones(len(logs), dtype=bool), is_quantity[rows.indices]):
        members = np.bincount(row_of[counted], minlength=len(typical))
        sums = np.bincount(row_of[counted], logs[counted], minlength=len(typical))
        typical = np.where(members > 0, np.exp(sums / np.maximum(members, 1)), typical)
    return typical


class _Codes(dict[str, int]):
    def __missing__(self, name: str) -> int:
        self[name] = len(self)
        return self[name]


class Compiled:
    """The first `binaries` columns are the design. With the counts that follow them, they are the `integers`."""

    def __init__(self, inputs: Inputs, *, endless: bool = False) -> None:
        self.inputs, self.runs = inputs, list[str]()
        self.columns: list[Family] = []
        self.rules: list[Family] = []
        self.postings: list[Postings] = []
        self.certain: dict[str, dict[Key, float]] = {}
        self.codes = _Codes({scenario: code for code, scenario in enumerate(inputs.probability)})
        self.unit, self.is_quantity = np.zeros(0), np.zeros(0, dtype=bool)
        self.runaway = np.inf
        self._design: dict[int, int] = {}
        self._blocks: list[tuple[Any, Array, Array, Array]] = []
        for part, subjects in network.parts(inputs, endless=endless):
            size = self._compile(part, subjects)
            del part
            if size > _WORTH_COLLECTING:
                gc.collect()  # Pyomo's objects refer to each other
        for rows, *_ in self._blocks:
            rows.resize(rows.shape[0], len(self.unit))
        blocks, *bounds = zip(*self._blocks, strict=True)
        self.rows = sparse.vstack(blocks, format="csr")
        self.row_lower, self.row_upper, self.row_unit = map(np.concatenate, bounds)
        self.names = np.array(list(self.codes), dtype=object)
        self._blocks.clear()

    def _family(
        self, name: str, axes: tuple[str, ...], keys: list[Any], kind: str | None, before: list[Family]
    ) -> None:
        flat = chain.from_iterable(keys) if keys and isinstance(keys[0], tuple) else keys
        codes = np.fromiter(map(self.codes.__getitem__, flat), dtype=np.int32).reshape(len(keys), len(axes))
        start = before[-1].span.stop if before else 0
        before.append(Family(name, len(self.runs) - 1, axes, codes, slice(start, start + len(keys)), kind))

    def _add_columns(self, part: Part) -> dict[int, int]:
        variables: list[Any] = []
        units = part.most.units(self.inputs) if isinstance(part, Operations) else {}

        def rank(name: str) -> int:
            first = next(iter(getattr(part, name).values()), None)
            return 0 if first is None or first.is_binary() else 1 if first.is_integer() else 2

        for name in sorted(part.axes, key=rank):
            component, kind = getattr(part, name), part.units[name]
            self._family(name, part.axes[name], list(component), kind, self.columns)
            variables += component.values()
            self.unit = np.r_[self.unit, np.full(len(component), units[kind] if kind else 1.0)]
            self.is_quantity = np.r_[self.is_quantity, np.full(len(component), kind is not None)]
        position = self._design | {id(v): column for column, v in enumerate(variables, len(self.unit) - len(variables))}
        if not self.runs:
            self._design = position
            self.binaries = sum(variable.is_binary() for variable in variables)
            self.integers = sum(variable.is_integer() for variable in variables)
        return position

    def _post(self, terms: Terms, position: Mapping[int, int]) -> tuple[Array, ...]:
        scenarios = {name: number for number, name in enumerate((*self.inputs.probability, ALL))}
        periods = {name: number for number, name in enumerate((*self.inputs.periods, END))}
        found = [
            (scenarios[scenario], periods[period], amount, CERTAIN if variable is None else position[id(variable)])
            for scenario, period, amount, variable in terms
            if amount
        ]
        table = np.array(found, dtype=[("", np.int16), ("", np.int16), ("", float), ("", np.int32)])
        scenario, period, amount, column = (table[field].copy() for field in table.dtype.names or ())
        return scenario, period, amount * np.r_[self.unit, 1.0][column], column

    def _compile(self, part: Part, subjects: tuple[Subject, ...]) -> int:
        if isinstance(part, Operations):
            self.runs.append(part.run)
            self.lanes, self.runaway = part.lanes, min(self.runaway, part.most.runaway)
        position, constraints = self._add_columns(part), list[Any]()
        for subject in subjects:
            for rule in subject.rules:
                added = part.add_rows(rule, self.inputs)
                self._family(rule.name, rule.axes, list(added), rule.kind, self.rules)
                constraints += added.values()
            sources = {account.terms: None for account in subject.accounts}
            posted = {terms: self._post(terms(part, self.inputs), position) for terms in sources}
            self.postings += [Postings(account, *posted[account.terms]) for account in subject.accounts]
        for name, amounts in part.certain.items():
            self.certain.setdefault(name, {}).update(amounts)
        rows, lower, upper = linear_rows(constraints, position, len(self.unit))
        rows.data *= self.unit[rows.indices]
        row_unit = typical_entries(rows, self.is_quantity)
        rows.data /= row_unit[row_of_entries(rows)]
        self._blocks.append((rows, lower / row_unit, upper / row_unit, row_unit))
        return len(position)

    def keys(self, family: Family, members: Any = slice(None)) -> list[Key]:
        return list(map(tuple, self.names[family.codes[members]].tolist()))

    def design_columns(self, name: str) -> dict[Key, int]:
        family = next(family for family in self.columns if family.name == name)
        return {key: column for column, key in enumerate(self.keys(family), family.span.start)}

    def is_too_wide(self) -> bool:
        """Whether a row spans more digits than HiGHS can be trusted with."""
        return bool(np.abs(self.rows.data).max(initial=0) > _LARGEST_ENTRY)

    def runs_away(self, x: Array) -> bool:
        """Whether a plan ships so much surplus that the model's own stand-in for "unlimited" may have held it back."""
        supplied = (x[f.span] @ self.unit[f.span] for f in self.columns if f.name == "supply")
        return bool(max(supplied, default=0) > self.runaway)

    def rows_of_kind(self, kind: str) -> Array:
        return np.concatenate([np.full(len(family.codes), family.kind == kind) for family in self.rules])
