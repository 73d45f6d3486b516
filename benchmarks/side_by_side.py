"""The same work done by TireSC and by the baseline, in one run. A benchmark whose answers differ fails."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from statistics import median
from typing import Any, TypeVar

import psutil

import tiresc
from tiresc import Case
from tiresc_core.case.case import settings_of
from tiresc_core.solve.cache import CACHE
from tiresc_core.statuses import SolveStatus

from . import baseline

COMMAND = "tiresc_core.cli"  # the module of the installed `tiresc` command
T = TypeVar("T")
Move = Callable[[Case], Case]
_WEIGHT_MOVES: list[Move] = [
    partial(Case.with_weights, profit=weight, satisfaction=0.5, distance=0.2) for weight in (0.1, 0.2, 0.4, 0.5, 0.7)
]
_BETA_MOVES: list[Move] = [partial(Case.with_settings, beta=beta) for beta in (8, 30, 55, 70, 90)]
_RISK_MOVES: list[Move] = [partial(Case.with_settings, risk_aversion=risk) for risk in (0.05, 0.1, 0.2, 0.35, 0.5)]


def timed(work: Callable[..., T], *arguments: Any) -> tuple[float, T]:
    started = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - started, result


def _agree(ours: float | None, theirs: float | None, gap: float = 1e-6) -> None:
    if ours is None or theirs is None or abs(ours - theirs) > gap:
        raise SystemExit(f"The goal scores differ: {ours} against the baseline's {theirs}")


def _report(what: str, ours: float, theirs: float | None) -> None:
    line = f"{what}: {ours:.3f} s"
    if theirs:
        line += f" against the baseline's {theirs:.3f} s, {theirs / ours:.1f} times faster"
    print(line)


def _warmed(case: Case, *, alone: bool = False) -> Case:
    """As in a running dashboard: the levels held, the workers started and the libraries loaded."""
    case = tiresc.solve(case).case
    tiresc.sweep(case, "beta", [2.5, 3.5, 4.5, 5.5])
    if not alone:
        baseline.solve(case)
    CACHE.clear()
    return case


def slider(case: Case, *, alone: bool) -> None:
    case = _warmed(case, alone=alone)
    has_beta_slider = settings_of(case).choose_beta == "no"
    moves = [*_WEIGHT_MOVES, *(_BETA_MOVES if has_beta_slider else ()), *_RISK_MOVES]
    ours, theirs = [], []
    for move in moves:
        seconds, plan = timed(lambda move: tiresc.solve(move(case)), move)
        ours.append(seconds)
        if plan.status != SolveStatus.OPTIMAL:
            raise SystemExit(f"A slider move ended as {plan.status}")
        if not alone:
            seconds, score = timed(baseline.solve, plan.case)
            theirs.append(seconds)
            _agree(plan.goal_score, score)
    _report(f"{case.name}, the median of {len(ours)} slider moves", median(ours), median(theirs) if theirs else None)


def sweep(case: Case) -> None:
    case = _warmed(case)
    for name, values in (("beta", range(4, 94, 3)), ("freight", range(-45, 105, 5))):
        ours, study = timed(tiresc.sweep, case, name, values)
        runs = [timed(baseline.solve, plan.case) for plan in study.plans]
        for plan, (_, score) in zip(study.plans, runs, strict=True):
            _agree(plan.goal_score, score)
        _report(f"{case.name}, a sweep of {name} with {len(runs)} points", ours, sum(seconds for seconds, _ in runs))


def measured_command(*words: str) -> tuple[float, bytes, float]:
    """The seconds, the output, and the peak MB of `python -m WORDS` with all its children."""
    started, peak = time.perf_counter(), 0
    with tempfile.TemporaryFile() as out:
        running = psutil.Popen([sys.executable, "-m", *words], stdout=out, stderr=subprocess.DEVNULL)
        while running.poll() is None:
            with suppress(psutil.Error):
                family = running, *running.children(recursive=True)
                peak = max(peak, sum(member.memory_info().rss for member in family))
            with suppress(psutil.TimeoutExpired):
                running.wait(0.25)
        seconds = time.perf_counter() - started
        out.seek(0)
        return seconds, out.read(), peak / 2**20


def process(case: Case, gap: float, time_limit: float, objective: str, *, alone: bool) -> None:
    """From the start of the process to its end. Unless it runs `alone`, it needs the goals, with typed levels."""
    with tempfile.TemporaryDirectory() as folder:
        case.save(folder)
        flags = f"--gap={gap}", f"--time-limit={time_limit}", f"--objective={objective}"
        ours, printed, memory = measured_command(COMMAND, "solve", folder, "--json", *flags)
        plan = json.loads(printed)
        figures = ", ".join(f"{name} {plan[name]}" for name in ("goal_score", "robust_profit", "satisfaction", "gap"))
        print(f"{case.name}: {plan['status']} after {ours:.1f} s, {figures}, {memory:.0f} MB at the peak")
        if alone:
            return
        theirs, printed, _ = measured_command("benchmarks.baseline", folder, str(gap), str(time_limit))
        other = json.loads(printed)
    if plan["status"] == SolveStatus.OPTIMAL and theirs < time_limit:
        _agree(plan["goal_score"], other["goal_score"], gap + 1e-6)
        _report("  the whole process", ours, theirs)
    else:
        print(f"  the baseline had {other['goal_score'] or 'no plan'} after {theirs:.1f} s")
