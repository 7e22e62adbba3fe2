"""A real Dask scheduler and two worker processes, all on loopback."""

import json
import socket
import subprocess
import sys
import time
from typing import NamedTuple

import numpy as np
import pytest

import hydro
from hydro.study import cluster as clusters

from studies import results, start, wait_for_some_results, wait_until
from support import HULLS, run

distributed = pytest.importorskip("distributed")

QUIET = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster(NamedTuple):
    address: str
    scheduler: subprocess.Popen
    workers: list[subprocess.Popen]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The tests below use it up, in their order: first a worker is killed, and then the scheduler."""
    folder, processes = tmp_path_factory.mktemp("cluster"), []

    def launch(module, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.{module}", *arguments, *QUIET]
        processes.append(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))

    try:
        card = folder / "scheduler.json"
        launch("dask_scheduler", "--port", "0", "--scheduler-file", card.name)
        wait_until(lambda: card.exists() and card.read_bytes().rstrip().endswith(b"}"))
        address = json.loads(card.read_bytes())["address"]
        for _ in range(2):
            launch("dask_worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", ".")
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield Cluster(address, processes[0], processes[1:])
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_gives_what_this_machine_gives(cluster, monkeypatch):
    monkeypatch.chdir(HULLS)  # the workers stand in another folder
    vary, compute = {"lcb_change": [-1, 0, 1]}, {"drafts": [5, 6], "kg": 4, "limits": True}
    study = {"hulls": ["cargo.toml", "wigley.stl", "box.stl"], "vary": vary, "compute": compute}
    here, there = hydro.run_study(study), hydro.run_study(study, scheduler=cluster.address)
    assert (here.summary["status"] == "ok").sum() >= 4
    for table in ("summary", "kn", "hydrostatics", "criteria", "limits"):
        for key, values in getattr(here, table).items():
            np.testing.assert_array_equal(getattr(there, table)[key], values)


def test_a_worker_killed_midway_changes_nothing(cluster, tmp_path, long_study, long_results):
    with start(long_study, tmp_path, "--scheduler", cluster.address) as study:
        wait_for_some_results(tmp_path)
        cluster.workers[0].kill()
        assert not results(tmp_path)
        study.communicate(timeout=120)
    assert results(tmp_path) == long_results


def test_a_scheduler_killed_midway_stops_the_run_and_it_resumes(cluster, tmp_path, long_study, long_results):
    with start(long_study, tmp_path, "--scheduler", cluster.address) as study:
        wait_for_some_results(tmp_path)
        cluster.scheduler.kill()
        _, complaint = study.communicate(timeout=60)
    assert study.returncode == 2 and "stopped answering" in complaint and "Traceback" not in complaint
    assert hydro.run_study(long_study, output=tmp_path, plots=False).reused > 0
    assert results(tmp_path) == long_results


@pytest.mark.parametrize("listening", [True, False])
def test_a_scheduler_that_does_not_answer(tmp_path, long_study, monkeypatch, listening):
    monkeypatch.setattr(clusters, "ANSWER_SECONDS", 0.5)
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if listening:
            port.listen()
        started = time.monotonic()
        refused = run("study", long_study, "-o", tmp_path / "out", "--scheduler", "{}:{}".format(*port.getsockname()))
    assert refused.status == 2 and "no Dask scheduler answers" in refused.err
    assert time.monotonic() - started < 8 and not (tmp_path / "out").exists()
