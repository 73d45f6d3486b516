"""The model as a scaled sparse matrix, HiGHS on that matrix, and the way back to a result."""

import sys
from importlib import import_module


def _import_scipy_unseen() -> None:
    """Pyomo watches for SciPy's import, and then loads scipy.stats too, which would add a second to each cold start."""
    import_module("pyomo.common.dependencies")
    finders = list(sys.meta_path)
    sys.meta_path[:] = [finder for finder in finders if not type(finder).__module__.startswith("pyomo")]
    try:
        import_module("scipy")
    finally:
        sys.meta_path[:] = finders


_import_scipy_unseen()
