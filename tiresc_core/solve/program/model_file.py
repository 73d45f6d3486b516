"""The whole model of a solve as an LP or MPS file, for any other solver.

The file is in natural units, with every cost as typed and the objective's constant. So for the objective `profit` its
optimum is the robust profit, in the case's money. The goal score changes by about 1e-11 for a tire, which is below any
solver's tolerance, so it is multiplied by a power of ten. The file's first line says what its optimum is.

The file includes the cuts, which remove no plan.
"""

import math
import re
import shutil
import tempfile
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import highspy
import numpy as np
from scipy import sparse

from ...case.case import Case, inputs_of, tables_of
from ...case.goals import DIRECTION, TIE_BREAK, targets
from ...errors import CaseError
from ...terms import ALL, Aim
from .compiled import DESIGN, Compiled, Family
from .highs import loaded
from .linear import Array
from .matrix import Matrix, build_matrix
from .totals import Vectors

_COMMENT_MARKS = {".lp": "\\", ".mps": "*"}  # by the suffix of each format
SUFFIXES = tuple(_COMMENT_MARKS)
_LONGEST_LABEL = 30  # characters: solvers take 255 for a whole name


def _labels(names: Iterable[str]) -> list[str]:
    """Each name in the ASCII letters, digits and underscores that every solver reads. No two are alike."""
    labels: dict[str, None] = {}
    for code, name in enumerate(names):
        unaccented = unicodedata.normalize("NFKD", name.replace("ß", "ss")).encode("ascii", "ignore").decode()
        label = re.sub(r"\W+", "_", unaccented).strip("_")[:_LONGEST_LABEL]
        if label in labels or (name and not label):
            label = f"{label}#{code}"
        labels[label] = None
    return list(labels)


def _member_names(compiled: Compiled, families: list[Family]) -> Iterator[str]:
    """Such as delivery(low,Berlin_hub,Leipzig,car,2027). The scenario leads where operations adapt to it."""
    labels = np.array(_labels(compiled.names), dtype=object)
    for family in families:
        run = ALL if family.part == DESIGN else compiled.runs[family.part]
        leading = [] if run == ALL or "scenario" in family.axes else [labels[compiled.codes[run]]]
        for key in labels[family.codes].tolist():
            yield f"{family.name}({','.join(leading + key)})"


def _in_natural_units(matrix: Matrix, unit: Array, row_unit: Array) -> Matrix:
    return replace(
        matrix,
        lower=matrix.lower * unit,
        upper=matrix.upper * unit,
        cost=matrix.cost * matrix.cost_unit / unit,
        rows=(sparse.diags_array(row_unit) @ matrix.rows @ sparse.diags_array(1 / unit)).tocsr(),
        row_lower=matrix.row_lower * row_unit,
        row_upper=matrix.row_upper * row_unit,
        cost_unit=1.0,
    )


def _natural_matrix(case: Case, aim: Aim) -> tuple[Matrix, Compiled]:
    inputs = inputs_of(case).knowing(aim.scenario)
    # Surplus gets all the room that the capacities give it, since no second solve follows if it needs that.
    compiled = Compiled(inputs, endless=True)
    goals = targets(tables_of(case)) if aim.objective == "goals" else {}
    scaled, _ = build_matrix(Vectors(compiled, inputs), aim, inputs, goals)
    # The objective's own rows and variables have no natural unit. They are made about as large as the flows.
    flow_size = float(np.median(compiled.unit))
    unit = np.r_[compiled.unit, np.full(len(scaled.cost) - len(compiled.unit), flow_size)]
    row_unit = np.r_[compiled.row_unit, np.full(scaled.aim_rows, flow_size)]
    return _in_natural_units(scaled, unit, row_unit), compiled


def _objective_factor(matrix: Matrix, aim: Aim) -> int:
    """The power of ten that lifts a typical cost to about 1."""
    if aim.objective == "profit" or not matrix.cost.any():
        return 1
    typical = np.median(np.abs(matrix.cost[matrix.cost != 0]))
    return 10 ** max(0, round(-math.log10(typical)))


def _heading(aim: Aim, factor: int) -> str:
    meanings = {"profit": "the robust profit", "goals": f"the goal score plus {TIE_BREAK:g} times the goals' gaps"}
    meaning = meanings.get(aim.objective, aim.objective)
    if factor == 1:
        return f"The optimum is {meaning}."
    return f"The optimum, divided by {factor}, is {meaning}."


def write_model(case: Case, aim: Aim, path: Path) -> None:
    """For the objective `goals`, the case's goal levels must be filled in."""
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise CaseError(f"the model cannot be written as {path.name}; give a name that ends in .lp or .mps")
    matrix, compiled = _natural_matrix(case, aim)
    column_names = list(_member_names(compiled, compiled.columns))
    column_names += [f"objective_term({number + 1})" for number in range(len(matrix.cost) - len(column_names))]
    row_names = list(_member_names(compiled, compiled.rules))
    row_names += [f"objective_rule({number + 1})" for number in range(matrix.aim_rows)]

    # The matrix always minimises. A goal of which more is better reads more naturally as a maximum.
    is_maximised = aim.objective != "goals" and DIRECTION[aim.objective] > 0
    factor = _objective_factor(matrix, aim)
    multiplier = -factor if is_maximised else factor
    highs = loaded(replace(matrix, cost=float(multiplier) * matrix.cost))
    model = highs.getLp()
    model.sense_ = highspy.ObjSense.kMaximize if is_maximised else highspy.ObjSense.kMinimize
    model.offset_ = multiplier * matrix.offset
    model.col_names_, model.row_names_ = column_names, row_names
    kinds, continuous = highspy.HighsVarType, len(matrix.cost) - matrix.integers
    model.integrality_ = [kinds.kInteger] * matrix.integers + [kinds.kContinuous] * continuous
    highs.passModel(model)

    # HiGHS gives no cause when it cannot write, and cannot add a comment. So Python puts the file in its place.
    with tempfile.TemporaryDirectory() as folder:
        body = Path(folder, f"model{suffix}")
        if highs.writeModel(str(body)) == highspy.HighsStatus.kError:
            raise OSError(f"HiGHS could not write the model to {body}")
        with body.open(encoding="ascii") as source, path.open("w", encoding="ascii") as target:
            target.write(f"{_COMMENT_MARKS[suffix]} {_heading(aim, factor)}\n")
            shutil.copyfileobj(source, target)
