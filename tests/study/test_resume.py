"""Runs that are stopped, and workers that die."""

import os
import pickle
import re
import signal
import sys

import psutil
import pytest

import hydro
from hydro.study import dispatch, local

from studies import LONG_COUNT, results, start, wait_for_some_results, wait_until

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")


def running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def assert_resumes(study, output, expected):
    assert not results(output)
    said, _ = start(study, output).communicate(timeout=120)
    assert 0 < int(re.search(r"(\d+) kept", said)[1]) < LONG_COUNT
    assert results(output) == expected


@pytest.mark.parametrize("how", ["kill", pytest.param("ctrl-c", marks=posix)])
def test_a_stopped_run_leaves_no_workers_and_resumes(tmp_path, long_study, long_results, how):
    with start(long_study, tmp_path, "--workers", 2, start_new_session=True) as study:
        wait_for_some_results(tmp_path)
        workers = psutil.Process(study.pid).children(recursive=True)
        if how == "kill":
            study.kill()
        else:
            os.killpg(study.pid, signal.SIGINT)
        _, complaint = study.communicate(timeout=20)
    assert len(workers) >= 2 and "Traceback" not in complaint
    assert how == "kill" or (study.returncode == 130 and "resumes" in complaint)
    wait_until(lambda: not any(map(running, workers)), 10)
    assert_resumes(long_study, tmp_path, long_results)


@posix
def test_a_full_disk_stops_the_run_and_it_resumes(tmp_path, long_study, long_results):
    import resource

    def shrink_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    study = start(long_study, tmp_path, preexec_fn=shrink_the_disk)
    _, complaint = study.communicate(timeout=120)
    assert study.returncode == 2 and "free space" in complaint and "Traceback" not in complaint
    assert_resumes(long_study, tmp_path, long_results)


def test_a_killed_worker_costs_nothing(tmp_path, long_study, long_results):
    with start(long_study, tmp_path, "--workers", 2) as study:
        wait_for_some_results(tmp_path)
        psutil.Process(study.pid).children()[0].kill()
        study.communicate(timeout=120)
    assert results(tmp_path) == long_results


def test_a_variant_that_kills_its_worker_fails_alone_and_is_tried_on_the_next_run(tmp_path, monkeypatch):
    call = local._Worker.call

    def fatal(worker, function, arguments):
        if function is dispatch.solve_batch and any(p.depth_scale == 1.5 for p in pickle.loads(arguments[1])[1]):
            raise local.WorkerLost
        return call(worker, function, arguments)

    study = {"shapes": [{"shape": "box"}], "vary": {"depth_scale": "1:3:0.1"}}
    with monkeypatch.context() as patch:
        patch.setattr(local._Worker, "call", fatal)
        status = hydro.run_study(study, output=tmp_path, workers=1, plots=False).summary["status"]
    assert status.tolist() == ["ok"] * 5 + [dispatch.DIED] + ["ok"] * 15
    second = hydro.run_study(study, output=tmp_path, workers=1, plots=False)
    assert second.passed and second.reused == 20
