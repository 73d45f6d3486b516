"""How quick TireSC is on the cases that planners build, with `new_case` and `suggest_sites`.

Each row prints its seconds, and their ratio to one solve of the plain model where that finishes.
"""

import json
import math
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from statistics import median
from typing import NamedTuple

import tiresc
from tiresc import Case, Plan, Progress, Study
from tiresc_core.case.case import edited, inputs_of, tables_of
from tiresc_core.case.what_ifs import Change, with_what_if
from tiresc_core.plan.solved import result_of
from tiresc_core.solve.cache import CACHE
from tiresc_core.solve.control import Control
from tiresc_core.solve.dispatch import optimise
from tiresc_core.solve.pool import warm_up
from tiresc_core.terms import Aim

from .side_by_side import COMMAND, measured_command, timed

_FACTORY_TOWNS = {"DE": "Hannover", "US": "Akron", "FR": "Clermont-Ferrand", "BR": "Campinas", "PL": "Olsztyn"}
_TIRES_PER_TOWN = 50_000  # a year
_MANY_TOWNS = 100  # from here a case has the sites and time limits of the 200-town rows
_MOVES = (("freight", 20), ("tire_demand", -10), ("material_price", 30), ("tire_price", -5), ("freight", -30))
_LOOK_ON = 15  # seconds that a slider's search goes on, to find the plan that its first is judged by
_GOOD = 0.005  # of the goal score
_WHAT_IFS = {
    "Dear freight": Change("freight", percent=30),
    "Slump": Change("tire_demand", percent=-20),
    "Boom": Change("tire_demand", percent=20),
    "Cheap materials": Change("material_price", percent=-40),
    "Dear sites": Change("opening_cost", percent=50),
    "Cautious": Change("risk_aversion", value=0.5),
}


class Timing(NamedTuple):
    what: str
    seconds: float
    remark: str = ""


def planners_case(country: str, towns: int, years: int = 3) -> Case:
    """A new case with more candidate centres and granulators, as a planner would add them."""
    case = tiresc.new_case(country, _FACTORY_TOWNS[country], _TIRES_PER_TOWN * towns, towns=towns, years=years)
    inputs = inputs_of(case)
    yard = next(name for name in inputs.sites("collection") if name.endswith(" yard"))
    granulator = next(name for name in inputs.sites("recycling") if "granulat" in inputs.facilities[name].route)
    more = {yard: 10, granulator: 3}
    if towns >= _MANY_TOWNS:
        more = {yard: 15, inputs.sites("warehouse")[-1]: 8, granulator: 9}
    for like, count in more.items():
        case = tiresc.suggest_sites(case, like, count)
    return case


def _gap(plan: Plan) -> str:
    return "no bound" if plan.gap is None else f"gap {plan.gap:.4f}"


def _points(study: Study) -> str:
    gaps = [plan.gap for plan in study.plans if plan.gap is not None]
    bounds = f"{len(gaps)} with a bound, the median gap {median(gaps):.4f}" if gaps else "none with a bound"
    return f"{study.done} solves for {len(study.plans)} points, {bounds}"


class _SliderMove:
    """Solves after a slider move as the dashboard does, and notes when each plan could be shown."""

    def __init__(self) -> None:
        self.control = Control(_LOOK_ON, progress=self._watch)
        self.has_plan = threading.Event()
        self._shown: list[tuple[float, float]] = []  # the seconds, and the objective

    def _watch(self, progress: Progress) -> None:
        if progress.plan:
            self._note(progress.plan)

    def _note(self, plan: Plan) -> None:
        self._shown.append((self.control.elapsed, result_of(plan).objective))
        self.has_plan.set()

    def solve(self, before: Plan, name: str, percent: float) -> None:
        try:
            self._note(optimise(before.case.scaled(name, percent), Aim(), self.control, start=result_of(before)))
        finally:
            self.has_plan.set()  # or a failure would leave the benchmark waiting

    def seconds_to(self, within: float = math.inf) -> float:
        """To the first plan whose score is this near that of the best one found."""
        best = min(objective for _, objective in self._shown)
        return next(seconds for seconds, objective in self._shown if objective <= best + within)


class OwnSize:
    """The rows for one case. `build` gives it over a number of years."""

    def __init__(self, build: Callable[[int], Case]) -> None:
        self.build = build
        self.case = build(3)
        self.has_many_towns = len(inputs_of(self.case).places) >= _MANY_TOWNS
        self._plan: Plan | None = None

    def plan(self) -> Plan:
        """The plan on show in a running dashboard, whose levels the other rows hold."""
        if self._plan is None:
            self._plan = tiresc.solve(self.case, time_limit=40 if self.has_many_towns else 15)
        warm_up(2)
        CACHE.clear()
        return self._plan

    def _solve_command(self, case: Case, what: str, time_limit: float) -> Timing:
        with tempfile.TemporaryDirectory() as folder:
            case.save(folder)
            seconds, printed, memory = measured_command(
                COMMAND, "solve", folder, "--json", f"--time-limit={time_limit}"
            )
        plan = json.loads(printed)
        return Timing(
            what, seconds, f"{plan['status']}, score {plan['goal_score']}, gap {plan['gap']}, {memory:.0f} MB"
        )

    def cold(self) -> Timing:
        return self._solve_command(self.case, "from cold, blank levels", 25 if self.has_many_towns else 10)

    def gap(self) -> Timing:
        return self._solve_command(self.plan().case, "proven gap", 60)

    def slider(self) -> Timing:
        plan = self.plan()
        first, good = [], []
        for name, percent in _MOVES:
            move = _SliderMove()
            move.solve(plan, name, percent)
            first.append(move.seconds_to())
            good.append(move.seconds_to(within=_GOOD))
        remark = f"within {_GOOD} of the best found after a median of {median(good):.1f} s, at worst {max(good):.1f} s"
        return Timing("a slider move to the first plan, median", median(first), remark)

    def drag(self) -> Timing:
        """Moves that each cancel the search of the one before, as soon as it has shown a plan."""
        plan, waits = self.plan(), []
        with ThreadPoolExecutor(len(_MOVES)) as threads:
            for name, percent in _MOVES:
                move = _SliderMove()
                threads.submit(move.solve, plan, name, percent)
                move.has_plan.wait()
                waits.append(move.seconds_to())
                move.control.stop.set()
        return Timing("a move that cancels another, median", median(waits), f"slowest {max(waits):.1f} s")

    def tornado(self) -> Timing:
        seconds, study = timed(tiresc.tornado, self.plan())
        return Timing("tornado", seconds, _points(study))

    def frontier(self) -> Timing:
        seconds, study = timed(tiresc.frontier, self.plan())
        return Timing("frontier", seconds, _points(study))

    def co2(self) -> Timing:
        seconds, study = timed(tiresc.co2_frontier, self.plan())
        return Timing("CO₂ curve", seconds, _points(study))

    def what_ifs(self) -> Timing:
        case = self.plan().case
        tables = tables_of(case)
        for name, change in _WHAT_IFS.items():
            tables = with_what_if(tables, name, [change])
        seconds, study = timed(tiresc.run_what_ifs, edited(case, tables))
        remark = f"{len(study.networks)} networks in {len(study.futures)} futures"
        return Timing(f"{len(_WHAT_IFS)} what-ifs with their table", seconds, remark)

    def staged(self) -> Timing:
        case = self.build(5).with_settings(investment="staged")
        stop, began = threading.Event(), time.perf_counter()

        def watch(progress: Progress) -> None:
            if progress.plan and not result_of(progress.plan).is_fallback:
                stop.set()

        plan = tiresc.solve(case, time_limit=300, progress=watch, stop=stop)
        what = f"staged over {len(inputs_of(case).periods)} years, blank levels, to the first plan"
        return Timing(what, time.perf_counter() - began, f"score {plan.goal_score:.4f}, {_gap(plan)}")

    def new(self) -> Timing:
        country = self.case.settings["country"]
        inputs = inputs_of(self.case)
        factory = inputs.facilities[inputs.sites("factory")[0]].place
        towns = len(inputs.customers)
        with tempfile.TemporaryDirectory() as folder:
            facts = f"--country={country}", f"--factory={factory}", f"--tires-per-year={_TIRES_PER_TOWN * towns}"
            seconds, _, memory = measured_command(COMMAND, "new", f"{folder}/case", *facts, f"--towns={towns}")
        return Timing(f"tiresc new --towns {towns}", seconds, f"{memory:.0f} MB")

    def plain_seconds(self, time_limit: float) -> float | None:
        """One solve of the plain model. None if it does not finish."""
        with tempfile.TemporaryDirectory() as folder:
            self.plan().case.save(folder)
            seconds, _, _ = measured_command("benchmarks.baseline", folder, "1e-7", str(time_limit))
        return seconds if seconds < time_limit else None


ROWS = ("cold", "gap", "slider", "drag", "tornado", "frontier", "what_ifs", "staged", "co2", "new")
_ROWS_OF_MANY_TOWNS = ("cold", "gap", "slider", "new")


def run(build: Callable[[int], Case], rows: Sequence[str], plain_limit: float | None) -> None:
    """`plain_limit` is the time for the plain model, or None to run without it."""
    bench = OwnSize(build)
    plain = bench.plain_seconds(plain_limit) if plain_limit else None
    if plain:
        print(f"{bench.case.name}, one solve of the plain model: {plain:.1f} s")
    elif plain_limit:
        print(f"{bench.case.name}: the plain model did not finish in {plain_limit:g} s")
    for row in rows or (_ROWS_OF_MANY_TOWNS if bench.has_many_towns else ROWS):
        what, seconds, remark = getattr(bench, row)()
        ratio = f", {seconds / plain:.3f} of that solve" if plain else ""
        print(f"{bench.case.name}, {what}: {seconds:.1f} s{ratio}; {remark}", flush=True)
