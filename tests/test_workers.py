"""Worker processes: the cache, two tabs at once, stopping, time limits, crashes and orphans."""

import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest

import tiresc
from benchmarks.generate import SIZES, generate
from tiresc_core.plan.solved import result_of
from tiresc_core.solve import dispatch, pool
from tiresc_core.solve.cache import CACHE
from tiresc_core.solve.control import Control
from tiresc_core.solve.plans import solve_case
from tiresc_core.solve.program import highs
from tiresc_core.solve.search.large import improve
from tiresc_core.views.summary import solver_status


@pytest.fixture(scope="module")
def slow_case():
    return generate(SIZES["regional-x10"], 1)


@pytest.fixture
def computed(monkeypatch):
    """The aims that really went to a worker."""
    aims, compute = [], dispatch._compute
    monkeypatch.setattr(dispatch, "_compute", lambda case, aim, *rest: aims.append(aim) or compute(case, aim, *rest))
    CACHE.clear()
    return aims


def test_an_unchanged_case_is_solved_once_even_by_two_at_once(iran, computed):
    with ThreadPoolExecutor(3) as threads:
        plans = list(threads.map(tiresc.solve, [iran, tiresc.load_case("iran"), iran.with_settings(name="Other")]))
    assert len(computed) == 1
    assert plans[0] == plans[1] and plans[2].case.name == "Other"


def test_different_cases_solve_side_by_side(iran):
    with ThreadPoolExecutor(2) as threads:
        plans = list(threads.map(tiresc.solve, [iran.with_settings(beta=59), iran.with_settings(beta=60)]))
    assert ["A" in plan.active_options for plan in plans] == [False, True]


def test_a_reused_model_forgets_the_last_solve(iran, iran_plan):
    tiresc.solve(iran.with_settings(beta=90, risk_aversion=0).with_status({"Mashhad hybrid": "closed"}))
    CACHE.clear()
    assert tiresc.solve(iran).to_dict() == iran_plan.to_dict()


def test_stop_keeps_the_best_plan_so_far_and_does_not_end_the_next_solve(slow_case, computed):
    for _ in range(2):
        stop = threading.Event()
        plan = tiresc.solve(slow_case, stop=stop, progress=lambda p, stop=stop: p.best is None or stop.set())
        assert plan.status == "stopped"
        assert solver_status(plan).startswith("Stopped")
    assert len(computed) == 2


def test_more_time_carries_on_from_the_plan_and_the_bound_so_far(slow_case, monkeypatch):
    CACHE.clear()
    stop, seen = threading.Event(), []

    def watch(progress):
        seen.append(progress)
        if progress.plan and progress.plan.open_facilities and progress.plan.gap is not None:
            stop.set()

    first = tiresc.solve(slow_case, stop=stop, progress=watch, time_limit=600)
    assert first.status == "stopped" and first.goal_score <= seen[-1].plan.goal_score + 1e-4
    assert 0 < seen[-1].left < seen[0].left <= 600
    jobs, lease = [], dispatch.Lease
    monkeypatch.setattr(dispatch, "Lease", lambda job, *rest: jobs.append(job) or lease(job, *rest))
    stop = threading.Event()
    again = tiresc.solve(slow_case, stop=stop, progress=lambda _: stop.set(), time_limit=600)
    assert jobs[0].start.opens_in == first.opens_in
    assert jobs[0].bound == pytest.approx(result_of(first).objective - first.gap)
    assert again.goal_score <= first.goal_score + 1e-4 and again.gap <= first.gap + 1e-9


def test_a_new_solve_takes_over_the_worker_of_one_that_was_just_cancelled(slow_case, monkeypatch):
    CACHE.clear()
    monkeypatch.setattr(pool, "_idle", [])
    monkeypatch.setattr(pool, "_HAND_OVER_SECONDS", 30)
    started, start = [], pool._start
    monkeypatch.setattr(pool, "_start", lambda: started.append(start()) or started[-1])
    has_plan, stop, next_stop = threading.Event(), threading.Event(), threading.Event()
    with ThreadPoolExecutor(1) as thread:
        thread.submit(tiresc.solve, slow_case, stop=stop, progress=lambda state: state.plan and has_plan.set())
        assert has_plan.wait(60)
        stop.set()
        moved = slow_case.with_settings(risk_aversion=0.4)
        plan = tiresc.solve(moved, stop=next_stop, progress=lambda state: state.plan and next_stop.set())
    for worker in started:
        worker.executor.shutdown(kill_workers=True)
    assert plan.status == "stopped" and len(started) == 1


def test_opening_nothing_for_lack_of_time_is_labelled(slow_case, monkeypatch):
    monkeypatch.setattr(improve.Improver, "run", lambda _: None)
    CACHE.clear()
    stop = threading.Event()
    with ThreadPoolExecutor(1) as here:
        plan = solve_case(slow_case, Control(600, executor=here, stop=stop, progress=lambda p: p.best and stop.set()))
    CACHE.clear()
    assert plan.open_facilities == () and "no good plan found yet" in " ".join(plan.to_dict()["notes"]).lower()


def test_no_time_means_no_plan(slow_case):
    CACHE.clear()
    with pytest.raises(tiresc.NoPlanError, match="Allow more time") as caught:
        tiresc.solve(slow_case, time_limit=0.05)
    assert caught.value.status == "time_limit"


def test_a_plan_comes_back_while_highs_still_hangs(iran, iran_plan, monkeypatch):
    solve, released = highs.Lp.solve, threading.Event()
    designs = []

    def hanging(lp, lower, upper, *rest):
        if any(designs):
            released.wait(60)
        found = solve(lp, lower, upper, *rest)
        designs.append(found is not None and (lower == upper)[: lp.matrix.binaries].all())
        return found

    monkeypatch.setattr(highs.Lp, "solve", hanging)
    CACHE.clear()
    with ThreadPoolExecutor(1) as here:
        plan = solve_case(iran, Control(time_limit=2, executor=here))
    released.set()
    CACHE.clear()
    assert plan.status == "time_limit" and plan.gap > 0
    assert plan.goal_score - plan.gap <= iran_plan.goal_score + 1e-4
    assert "could improve by at most" in solver_status(plan)


def test_a_loose_gap_is_reported_honestly():
    case = generate(SIZES["small"], 3)
    exact, loose = tiresc.solve(case), tiresc.solve(case, gap=0.05)
    assert loose.gap <= 0.05
    assert loose.goal_score - loose.gap <= exact.goal_score + 1e-4


def workers_of(process):
    return [child for child in process.children() if "popen_loky" in " ".join(child.cmdline())]


def test_a_worker_that_holds_a_large_model_is_not_restarted():
    def grow():
        sys.ballast = b"x" * (350 << 20)
        time.sleep(1.1)  # loky looks at the memory once a second
        return os.getpid()

    executor = pool._start().executor
    try:
        first = executor.submit(os.getpid).result()
        assert [executor.submit(grow).result(), executor.submit(os.getpid).result()] == [first, first]
    finally:
        executor.shutdown(kill_workers=True)


def test_a_crashed_worker_gives_a_message_and_the_next_solve_works(iran, slow_case):
    def crash(_):
        with suppress(psutil.Error):  # one that the last call killed
            for worker in workers_of(psutil.Process()):
                worker.kill()

    with pytest.raises(tiresc.TireSCError, match="ended unexpectedly"):
        tiresc.solve(slow_case.with_settings(beta=41), progress=crash)
    assert tiresc.solve(iran.with_settings(beta=33)).status == "optimal"


def test_no_worker_outlives_a_killed_parent():
    script = "import tiresc; tiresc.solve(tiresc.load_case('iran')); print(flush=True); input()"
    with subprocess.Popen(
        [sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as parent:
        parent.stdout.readline()
        workers = workers_of(psutil.Process(parent.pid))
        parent.kill()
    assert workers

    def is_alive(worker):
        try:
            return worker.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + 30
    while any(map(is_alive, workers)) and time.monotonic() < deadline:
        time.sleep(0.1)
    assert not any(map(is_alive, workers))
