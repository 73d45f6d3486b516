"""TireSC's public Python API: load a case, change it, solve it, and get DataFrames.

These names are the whole of it. The packages `tiresc_core` and `tiresc_ui` are internal.
"""

from tiresc_core.analysis.comparison import compare
from tiresc_core.analysis.futures.challenges import regret, stress_test, why_not
from tiresc_core.analysis.futures.what_ifs import run_what_ifs
from tiresc_core.analysis.sensitivity.beta import beta_sweep
from tiresc_core.analysis.sensitivity.sweeps import sweep, tornado
from tiresc_core.analysis.study import Point, Study
from tiresc_core.analysis.tradeoffs.carbon import co2_frontier
from tiresc_core.analysis.tradeoffs.frontier import frontier
from tiresc_core.analysis.tradeoffs.weights import weight_sweep, weight_triangle
from tiresc_core.api import books, join_or_build, payoff_table, solve, today, write_report, write_slides
from tiresc_core.case.case import Case
from tiresc_core.case.files.reading import load_case
from tiresc_core.errors import CaseError, NoPlanError, Problem, TireSCError
from tiresc_core.plan.plan import Plan
from tiresc_core.solve.control import Progress
from tiresc_core.starter.building import new_case
from tiresc_core.starter.roads import road_distances
from tiresc_core.starter.suggestions import suggest_sites

__all__ = [
    "Case",
    "CaseError",
    "NoPlanError",
    "Plan",
    "Point",
    "Problem",
    "Progress",
    "Study",
    "TireSCError",
    "beta_sweep",
    "books",
    "co2_frontier",
    "compare",
    "frontier",
    "join_or_build",
    "load_case",
    "new_case",
    "payoff_table",
    "regret",
    "road_distances",
    "run_what_ifs",
    "solve",
    "stress_test",
    "suggest_sites",
    "sweep",
    "today",
    "tornado",
    "weight_sweep",
    "weight_triangle",
    "why_not",
    "write_report",
    "write_slides",
]
