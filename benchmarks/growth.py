"""Whether reading, checking, building and auditing grow in proportion to the model."""

import gc
import tempfile

import tiresc
from tiresc_core.case.case import build_case, inputs_of, tables_of
from tiresc_core.case.checks.size import variable_count
from tiresc_core.plan.audit import audit
from tiresc_core.solve.program.compiled import Compiled

from .generate import SIZES, generate
from .side_by_side import timed


def _measure(size: str) -> dict[str, float]:
    case = generate(SIZES[size], 1)
    plan = tiresc.solve(case, gap=0.02)
    with tempfile.TemporaryDirectory() as folder:
        case.save(folder)
        steps = {
            "read and check": lambda: tiresc.load_case(folder),
            "check an edit": lambda: build_case(tables_of(case)),
            "build": lambda: Compiled(inputs_of(case)),
            "audit": lambda: audit(plan),
        }
        seconds = {name: min(timed(step)[0] for _ in range(5)) for name, step in steps.items()}
    return {"variables": variable_count(tables_of(case))} | seconds


def run() -> None:
    gc.set_threshold(200_000)  # as in a worker
    small, large = _measure("regional"), _measure("regional-x10")
    for name in small:
        print(f"{name}: {small[name]:.5g} → {large[name]:.5g}, × {large[name] / small[name]:.1f}")
