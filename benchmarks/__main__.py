"""Runs TireSC and the baseline side by side: `python -m benchmarks slider iran`."""

import argparse

from . import browser, growth, side_by_side

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("what", choices=["slider", "sweep", "process", "growth", "browser"])
parser.add_argument("cases", nargs="*", default=["iran"], help="paths, bundled names, or SIZE:SEED such as regional:3")
parser.add_argument("--gap", type=float, default=0.001, help="for process")
parser.add_argument("--time-limit", type=float, default=600, help="for process")
arguments = parser.parse_args()

if arguments.what in ("growth", "browser"):
    (growth if arguments.what == "growth" else browser).run()
else:
    for source in arguments.cases:
        case = side_by_side.find_case(source)
        if arguments.what == "process":
            side_by_side.process(case, arguments.gap, arguments.time_limit)
        else:
            getattr(side_by_side, arguments.what)(case)
