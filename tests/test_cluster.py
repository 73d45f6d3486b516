"""A real Dask scheduler and two workers on loopback, one of them killed in mid-run."""

import json
import socket
import subprocess
import sys

import pandas as pd
import pytest

import tiresc
from tiresc_core.analysis import cluster
from tiresc_core.cli import main
from tiresc_core.solve.cache import CACHE

distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")
BETAS = list(range(41, 81, 3))


@pytest.fixture
def running():
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None, scheduler_port=0) as local:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", local.scheduler_address]
        flags = ["--nthreads=1", "--no-nanny", "--no-dashboard", "--host=127.0.0.1", "--dashboard-address=127.0.0.1:0"]
        workers = [subprocess.Popen(command + flags, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            with distributed.Client(local, set_as_default=False) as client:
                client.wait_for_workers(2, timeout=90)
            yield local.scheduler_address, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_a_sweep_survives_the_loss_of_a_worker(iran, running, capsys, monkeypatch, tmp_path):
    address, workers = running
    expected = [plan.goal_score for plan in tiresc.sweep(iran, "beta", BETAS).plans]
    monkeypatch.setattr("tiresc_core.solve.dispatch.Lease", None)  # nothing may run on this machine's own workers
    CACHE.clear()
    with cluster.executor_at(address) as executor:
        study = tiresc.sweep(
            iran, "beta", BETAS, executor=executor, progress=lambda s: s.done == 4 and workers[0].kill()
        )
    assert workers[0].wait(10) != 0
    assert [plan.goal_score for plan in study.plans] == pytest.approx(expected)

    CACHE.clear()
    assert main(["sweep", "iran", "beta", "41,80", "--scheduler", address, "--json"]) == 0
    assert [point["goal_score"] for point in json.loads(capsys.readouterr().out)] == pytest.approx(
        [expected[0], expected[-1]]
    )

    what_ifs = pd.DataFrame([{"what_if": "Stingy", "input": "beta", "value": "80"}])
    iran.with_table("what_ifs", what_ifs).save(tmp_path / "case")
    assert main(["whatifs", str(tmp_path / "case"), "--scheduler", address, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["networks"]["Stingy"]["Base"]["goal_score"] == pytest.approx(
        expected[-1]
    )


def test_a_scheduler_that_does_not_answer(monkeypatch, capsys):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 1)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        assert main(["frontier", "iran", "--scheduler", f"tcp://127.0.0.1:{reserved.getsockname()[1]}"]) == 2
    assert "No Dask scheduler answers" in capsys.readouterr().err


def test_a_scheduler_without_tiresc_is_named_as_the_cause(tmp_path, capsys):
    script = (
        "import sys, distributed; sys.modules['tiresc_core'] = None\n"
        "local = distributed.LocalCluster(n_workers=0, host='127.0.0.1', dashboard_address=None, scheduler_port=0)\n"
        "print(local.scheduler_address, flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", script], text=True, cwd=tmp_path, **pipes) as scheduler:
        try:
            assert main(["frontier", "iran", "--scheduler", scheduler.stdout.readline().strip()]) == 2
        finally:
            scheduler.kill()
    assert "The scheduler needs it too, not only the workers" in capsys.readouterr().err
