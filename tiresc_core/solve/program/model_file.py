"""The whole model of a solve as an LP or MPS file, for any other solver.

The file is in natural units, with every cost as typed and the objective's constant. So its optimum is the plan's own
figure: for the objective `profit`, the robust profit in the case's money. It includes the cuts, which remove no plan.
"""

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
from ...case.goals import DIRECTION, targets
from ...errors import CaseError
from ...terms import ALL, Aim
from .aim_rows import aim_rows
from .compiled import DESIGN, Compiled, Family
from .highs import loaded
from .matrix import Matrix, build_matrix
from .totals import Vectors

SUFFIXES = (".lp", ".mps")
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


def _in_natural_units(matrix: Matrix, unit: np.ndarray, row_unit: np.ndarray) -> Matrix:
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


def write_model(case: Case, aim: Aim, path: Path) -> None:
    """For the objective `goals`, the case's goal levels must be filled in."""
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise CaseError(f"the model cannot be written as {path.name}; give a name that ends in .lp or .mps")
    inputs = inputs_of(case).knowing(aim.scenario)
    # Surplus gets all the room that the capacities give it, since no second solve follows if it needs that.
    compiled = Compiled(inputs, endless=True)
    vectors = Vectors(compiled, inputs)
    goals = targets(tables_of(case)) if aim.objective == "goals" else {}
    scaled, row_unit = build_matrix(vectors, aim, inputs, goals)
    _, own_unit = aim_rows(vectors, aim, inputs, goals).units(compiled.is_quantity)
    matrix = _in_natural_units(scaled, np.r_[compiled.unit, own_unit], row_unit)

    column_names = list(_member_names(compiled, compiled.columns))
    column_names += [f"objective_term({number + 1})" for number in range(len(own_unit))]
    row_names = list(_member_names(compiled, compiled.rules))
    row_names += [f"objective_rule({number + 1})" for number in range(matrix.aim_rows)]

    # The matrix always minimises. A goal of which more is better reads more naturally as a maximum.
    is_maximised = aim.objective != "goals" and DIRECTION[aim.objective] > 0
    sign = -1 if is_maximised else 1
    highs = loaded(replace(matrix, cost=sign * matrix.cost))
    model = highs.getLp()
    model.sense_ = highspy.ObjSense.kMaximize if is_maximised else highspy.ObjSense.kMinimize
    model.offset_ = sign * matrix.offset
    model.col_names_, model.row_names_ = column_names, row_names
    continuous = len(matrix.cost) - matrix.integers
    kinds = highspy.HighsVarType
    model.integrality_ = [kinds.kInteger] * matrix.integers + [kinds.kContinuous] * continuous
    highs.passModel(model)

    # HiGHS reports no cause when it cannot write, and takes only plain paths. So Python puts the file in its place.
    with tempfile.TemporaryDirectory() as folder:
        written = Path(folder, f"model{suffix}")
        if highs.writeModel(str(written)) == highspy.HighsStatus.kError:
            raise OSError(f"HiGHS could not write the model to {written}")
        shutil.copyfile(written, path)
