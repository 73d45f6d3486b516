"""From the Pyomo model to arrays: a network's columns, rows and accounts, compiled once and scaled.

In: the inputs of a case. Out: its constraints as one sparse matrix, with no objective yet, so that it serves many
solves. The design's columns and rows come first, and then those of each set of operations.

In natural units money reaches 1e9 and goal coefficients 1e-11, and HiGHS then calls wrong plans optimal. So each column
is measured in a typical amount of its kind, and each row is divided by its typical entry.
"""

import copy
import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import chain
from operator import itemgetter
from typing import Any

import numpy as np
from scipy import sparse

from ...case.inputs import Inputs
from ...model import network
from ...model.algebra import END, Account, Cause, Key, Part, Rule, Subject, Terms
from ...model.declarations import Role, RuleKind
from ...model.parts import Operations
from ...terms import ALL
from .halting import Halted, never
from .linear import Array, Positions, Sparse, linear_rows, row_of_entries

DESIGN = -1  # in place of the number of a set of operations
CERTAIN = -1  # in place of a column, for an amount that every plan has
_LARGEST_ENTRY = 1e11
_WORTH_COLLECTING = 50_000  # columns of a part


@dataclass(frozen=True)
class Family:
    """The columns of one quantity, or the rows of one rule, in one part of the model."""

    name: str
    part: int  # DESIGN, or a position in `Compiled.runs`
    axes: tuple[str, ...]
    codes: Array  # a line for each member, with the code of its name on each axis
    span: slice  # of the matrix's columns, or of its rows
    kind: str | None  # the unit of a quantity, or the kind of a rule
    role: Role = Role.PLAIN  # of a quantity
    rule: Rule | None = None

    def on(self, axis: str) -> Array:
        """Each member's code on one axis."""
        return self.codes[:, self.axes.index(axis)]


@dataclass(frozen=True)
class Postings:
    """The terms of an account in one part, as parallel arrays."""

    account: Account
    scenario: Array  # by position; the one after the last stands for ALL
    period: Array  # by position; the one after the last stands for END
    amount: Array  # for one scaled unit of the column
    column: Array  # or CERTAIN


def marked(families: Sequence[Family], is_wanted: Callable[[Family], bool]) -> Array:
    """For each column or row of these families, whether its family is wanted."""
    flags = np.array([is_wanted(family) for family in families], dtype=bool)
    return np.repeat(flags, [len(family.codes) for family in families])


def _kept_members(families: list[Family], is_kept: Array) -> list[Family]:
    kept, start = [], 0
    for family in families:
        codes = family.codes[is_kept[family.span]]
        kept.append(replace(family, codes=codes, span=slice(start, start + len(codes))))
        start += len(codes)
    return kept


def _typical_entries(rows: Sparse, is_quantity: Array) -> Array:
    """The geometric mean of each row's entries.

    A capacity times a binary would mislead, so a row that has quantities is judged by those alone.
    """
    height, row_of, logs = rows.shape[0], row_of_entries(rows), np.log(np.abs(rows.data))
    is_of_quantity = is_quantity[rows.indices]
    has_quantities = np.bincount(row_of[is_of_quantity], minlength=height) > 0
    is_counted = is_of_quantity | ~has_quantities[row_of]
    counts = np.bincount(row_of[is_counted], minlength=height)
    sums = np.bincount(row_of[is_counted], logs[is_counted], minlength=height)
    return np.exp(sums / np.maximum(counts, 1))


def _column_order(part: Part, name: str) -> int:
    """Binaries come first, with the zones last among them; then counts; then continuous quantities.

    A quantity that no search can handle is refused here. Taken for continuous, it would give wrong plans.
    """
    first, role = next(iter(getattr(part, name).values()), None), part.roles[name]
    if first is None:
        return 0
    if first.lb != 0 or (first.ub is not None and not first.is_binary()):
        raise ValueError(f"The quantity {name} must start at 0, and any upper limit on it must be a rule.")
    if not first.is_integer():
        return 3
    if isinstance(part, Operations):
        raise ValueError(f"The quantity {name} takes whole numbers, so it belongs in the design.")
    if first.is_binary():
        return 1 if role is Role.ZONE else 0
    if role is not Role.COUNT:
        raise ValueError(f"The quantity {name} must be binary, or a count that the binaries settle.")
    return 2


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """Python's collector would scan a large model's million objects again and again as they are made."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class _Codes(dict[str, int]):
    """Numbers each name as it is first seen."""

    def __missing__(self, name: str) -> int:
        self[name] = len(self)
        return self[name]


class Compiled:
    """The constraints row_lower ≤ rows · x ≤ row_upper, over x ≥ 0, and the accounts that x posts to.

    The first `binaries` columns are the design's decisions. With the counts that follow them, they are the `integers`.
    A column's natural amount is x × `unit`, and a row's is its value × `row_unit`.
    """

    def __init__(self, inputs: Inputs, *, endless: bool = False, should_halt: Callable[[], bool] = never) -> None:
        """`endless` lets surplus that pays run up to the capacities, however large they are."""
        self.inputs = inputs
        self.runs: list[str] = []  # the scenario of each set of operations, or ALL
        self.columns: list[Family] = []
        self.rules: list[Family] = []
        self.postings: list[Postings] = []
        self.certain: dict[str, dict[Key, float]] = {}  # what every plan has of a quantity, on top of its column
        self.causes: dict[int, dict[str, dict[Key, Cause]]] = {}  # of each limit, by part, rule and row
        self.codes = _Codes({scenario: code for code, scenario in enumerate(inputs.probability)})
        self.unit = np.zeros(0)
        self.is_quantity = np.zeros(0, dtype=bool)  # whether a column is in tires or tonnes, and not a share
        self.runaway = np.inf
        self._design_positions: dict[int, int] = {}

        blocks = []
        with _no_garbage_collection():
            for part, subjects in network.parts(inputs, endless=endless):
                first_column = len(self.unit)
                blocks.append(self._compile(part, subjects, should_halt))
                del part
                if len(self.unit) - first_column > _WORTH_COLLECTING:
                    gc.collect(0)  # Pyomo's objects refer to each other, and all are new since the last collection
        rows, lower, upper, row_unit = zip(*blocks, strict=True)
        for block in rows:
            block.resize(block.shape[0], len(self.unit))
        self.rows = sparse.vstack(rows, format="csr")
        self.row_lower = np.concatenate(lower)
        self.row_upper = np.concatenate(upper)
        self.row_unit = np.concatenate(row_unit)
        self.names = np.array(list(self.codes), dtype=object)  # by code

    def _compile(
        self, part: Part, subjects: tuple[Subject, ...], should_halt: Callable[[], bool]
    ) -> tuple[Sparse, Array, Array, Array]:
        """Takes in a part's columns and accounts. Returns its scaled rows, their bounds and their units."""
        if isinstance(part, Operations):
            self.runs.append(part.run)
            self.lanes = part.lanes
            self.runaway = min(self.runaway, part.bounds.runaway)
        positions = self._add_columns(part)
        constraints: list[Any] = []
        for subject in subjects:
            for rule in subject.rules:
                if should_halt():
                    raise Halted
                added = part.add_rows(rule, self.inputs)
                family = self._next_family(self.rules, rule.name, rule.axes, list(added), rule.kind)
                self.rules.append(replace(family, rule=rule))
                constraints += added.values()
            self._add_accounts(part, subject.accounts, positions)
        for name, amounts in part.certain.items():
            self.certain.setdefault(name, {}).update(amounts)
        self.causes[len(self.runs) - 1] = part.causes

        rows, lower, upper = linear_rows(constraints, positions, len(self.unit))
        rows.data *= self.unit[rows.indices]
        row_unit = _typical_entries(rows, self.is_quantity)
        rows.data /= row_unit[row_of_entries(rows)]
        return rows, lower / row_unit, upper / row_unit, row_unit

    def _next_family(
        self, earlier: list[Family], name: str, axes: tuple[str, ...], keys: list[Any], kind: str | None
    ) -> Family:
        # Pyomo keeps a key of one name as that name, and not as a tuple.
        names = chain.from_iterable(keys) if keys and isinstance(keys[0], tuple) else keys
        codes = np.fromiter(map(self.codes.__getitem__, names), dtype=np.int32).reshape(len(keys), len(axes))
        start = earlier[-1].span.stop if earlier else 0
        return Family(name, len(self.runs) - 1, axes, codes, slice(start, start + len(keys)), kind)

    def _add_columns(self, part: Part) -> Positions:
        """Returns the columns of the part's variables and of the design's, since its rows use both."""
        units = part.bounds.units(self.inputs) if isinstance(part, Operations) else {}
        first_column = len(self.unit)
        variables: list[Any] = []
        for name in sorted(part.axes, key=lambda name: _column_order(part, name)):
            component, kind = getattr(part, name), part.units[name]
            family = self._next_family(self.columns, name, part.axes[name], list(component), kind)
            self.columns.append(replace(family, role=part.roles[name]))
            variables += component.values()
            self.unit = np.r_[self.unit, np.full(len(component), units.get(kind or "", 1.0))]
            self.is_quantity = np.r_[self.is_quantity, np.full(len(component), kind is not None)]
        positions = dict(zip(map(id, variables), range(first_column, len(self.unit)), strict=True))
        if not isinstance(part, Operations):
            self._design_positions = positions
            self.binaries = sum(variable.is_binary() for variable in variables)
            self.integers = sum(variable.is_integer() for variable in variables)
        return self._design_positions | positions | {id(None): CERTAIN}

    def _add_accounts(self, part: Part, accounts: tuple[Account, ...], positions: Positions) -> None:
        read: dict[Callable[..., Terms], tuple[Array, ...]] = {}  # several accounts can share their terms
        for account in accounts:
            if account.terms not in read:
                read[account.terms] = self._term_arrays(account.terms(part, self.inputs), positions)
            self.postings.append(Postings(account, *read[account.terms]))

    def _term_arrays(self, terms: Terms, positions: Positions) -> tuple[Array, ...]:
        scenario_numbers = {name: number for number, name in enumerate((*self.inputs.probability, ALL))}
        period_numbers = {name: number for number, name in enumerate((*self.inputs.periods, END))}
        nonzero = list(filter(itemgetter(2), terms))
        scenarios, periods, amounts, variables = (map(itemgetter(field), nonzero) for field in range(4))
        scenario = np.fromiter(map(scenario_numbers.__getitem__, scenarios), dtype=np.int16)
        period = np.fromiter(map(period_numbers.__getitem__, periods), dtype=np.int16)
        column = np.fromiter(map(positions.__getitem__, map(id, variables)), dtype=np.int32)
        unit = np.r_[self.unit, 1.0][column]  # CERTAIN picks the last
        return scenario, period, np.fromiter(amounts, dtype=float) * unit, column

    @property
    def design_width(self) -> int:
        """How many of the first columns are the design's. Some are continuous, such as the return rate."""
        return sum(len(family.codes) for family in self.columns if family.part == DESIGN)

    @property
    def design_height(self) -> int:
        """How many of the first rows are the design's."""
        return sum(len(family.codes) for family in self.rules if family.part == DESIGN)

    def keys(self, family: Family, members: Any = slice(None)) -> list[Key]:
        return list(map(tuple, self.names[family.codes[members]].tolist()))

    def design_columns(self, name: str) -> dict[Key, int]:
        """The column of each key of one of the design's quantities."""
        family = next(family for family in self.columns if family.name == name)
        return {key: column for column, key in enumerate(self.keys(family), family.span.start)}

    def columns_in_role(self, role: Role) -> Array:
        return marked(self.columns, lambda family: family.role is role)

    def rows_of_kind(self, kind: RuleKind) -> Array:
        return marked(self.rules, lambda family: family.kind == kind)

    def is_too_wide(self) -> bool:
        """Whether a row spans more digits than HiGHS can be trusted with."""
        return bool(np.abs(self.rows.data).max(initial=0) > _LARGEST_ENTRY)

    def runs_away(self, x: Array) -> bool:
        """Whether a plan ships so much surplus that the model's own stand-in for "unlimited" may have held it back."""
        shipments = (family.span for family in self.columns if family.role is Role.SHIPMENT)
        return any(x[span] @ self.unit[span] > self.runaway for span in shipments)

    def restricted(self, keeps_row: Array, keeps_column: Array) -> "Compiled":
        """Some of the rows and columns, for a search. It has no accounts, since the search has its costs already."""
        part = copy.copy(self)
        part.postings = []
        part.columns = _kept_members(self.columns, keeps_column)
        part.unit, part.is_quantity = self.unit[keeps_column], self.is_quantity[keeps_column]
        part.binaries = int(keeps_column[: self.binaries].sum())
        part.integers = int(keeps_column[: self.integers].sum())
        part.rules = _kept_members(self.rules, keeps_row)
        part.rows = self.rows[keeps_row][:, keeps_column]
        part.row_lower, part.row_upper = self.row_lower[keeps_row], self.row_upper[keeps_row]
        part.row_unit = self.row_unit[keeps_row]
        return part
