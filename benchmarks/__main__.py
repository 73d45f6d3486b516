"""Runs TireSC and the baseline side by side: `python -m benchmarks slider iran`."""

import argparse

from tiresc_core.case.catalogue import GOALS

from . import browser, growth, side_by_side

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("what", choices=["slider", "sweep", "process", "growth", "browser"])
parser.add_argument("cases", nargs="*", default=["iran"], help="paths, bundled names, or SIZE:SEED such as regional:3")
parser.add_argument("--gap", type=float, default=0.001, help="for process")
parser.add_argument("--time-limit", type=float, default=600, help="for process")
parser.add_argument("--objective", choices=["goals", "profit"], default="goals", help="for process")
parser.add_argument("--alone", action="store_true", help="for slider and process: without the baseline")
parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="change a setting")
parser.add_argument("--blank-levels", action="store_true", help="leave the goal levels to the payoff table")
arguments = parser.parse_args()

if arguments.what in ("growth", "browser"):
    (growth if arguments.what == "growth" else browser).run()
else:
    for source in arguments.cases:
        case = side_by_side.find_case(source).with_settings(**dict(text.split("=", 1) for text in arguments.set))
        if arguments.blank_levels:
            case = case.with_levels(dict.fromkeys(GOALS, (None, None)))
        if arguments.what == "process":
            side_by_side.process(case, arguments.gap, arguments.time_limit, arguments.objective, alone=arguments.alone)
        elif arguments.what == "slider":
            side_by_side.slider(case, alone=arguments.alone)
        else:
            side_by_side.sweep(case)
