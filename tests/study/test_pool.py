"""Finished work survives a dead worker and Ctrl-C, on local processes and on a Dask cluster."""

import json
import os
import signal
import subprocess
import sys
import time

import pytest
from helpers import PLATE_TEXT, ROOT, command

from platecli.core.errors import CaseError
from platecli.study import cluster
from platecli.study.pool import Pool, Workers


def run_all(function, tasks, workers):
    with Pool(workers) as pool:
        return pool.map(function, tasks, lambda _, why: why)


def square_or_die(number):
    if number == 13:
        os._exit(1)
    return number * number


def blas_threads(_):
    import scipy.linalg  # noqa: F401
    from threadpoolctl import threadpool_info

    return {each["num_threads"] for each in threadpool_info()}


def test_a_dead_worker_loses_only_its_own_task():
    done = run_all(square_or_die, range(20), Workers(2))
    assert "worker died" in done[13]
    assert done[:13] + done[14:] == [number * number for number in range(20) if number != 13]


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_interrupt_keeps_what_is_finished(jobs):
    def interrupt(finished, _):
        if finished == 3:
            raise KeyboardInterrupt

    done = run_all(square_or_die, range(10), Workers(jobs, interrupt))
    assert done.count("it was interrupted") == 7
    assert all(each in (index * index, "it was interrupted") for index, each in enumerate(done))


def test_each_worker_has_one_blas_thread(monkeypatch):
    from threadpoolctl import threadpool_limits

    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    with threadpool_limits(2):
        assert run_all(blas_threads, range(2), Workers(2)) == [{1}, {1}]


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes and signals")
@pytest.mark.parametrize(("jobs", "how"), [(1, signal.SIGINT), (2, signal.SIGINT), (2, signal.SIGTERM)])
def test_a_stopped_command_writes_what_is_finished_and_never_exits_0(tmp_path, jobs, how):
    """The last cases are pipes that nothing is written to, so that a reader of one shows the first to be done."""
    (tmp_path / "a.toml").write_text(PLATE_TEXT)
    pipes = [tmp_path / f"pipe{index}.toml" for index in range(jobs)]
    for pipe in pipes:
        os.mkfifo(pipe)
    arguments = [sys.executable, "-m", "platecli", "run", ".", "-j", str(jobs), "-o", "out.json"]
    with subprocess.Popen(arguments, cwd=tmp_path, stderr=subprocess.PIPE) as process, pipes[-1].open("w"):
        time.sleep(0.3)
        process.send_signal(how)
        assert (process.wait(30), process.stderr.read()) == (2, b"")
    first, *rest = json.loads((tmp_path / "out.json").read_text())["cases"]
    assert (first["verdict"], [case["errors"][0]["code"] for case in rest]) == ("pass", ["unfinished"] * jobs)


@pytest.fixture
def local_cluster():
    distributed = pytest.importorskip("distributed", reason="Dask is an optional extra")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1, "silence_logs": 50}
    with distributed.LocalCluster(n_workers=1, **options) as started:
        yield started


def test_a_cluster_gives_the_same_bytes_without_seeing_the_files(local_cluster, tmp_path):
    for name in ("trailer-deck.toml", "zones.csv"):
        (tmp_path / name).write_bytes((ROOT / "cases" / name).read_bytes())
    for arguments in (("run", "trailer-deck.toml", "--table", "zones.csv"), ("size", "trailer-deck.toml")):
        here, there = (
            command(*arguments, "-f", "json", *where, cwd=tmp_path)
            for where in (("-j", 1), ("--scheduler", local_cluster.scheduler_address))
        )
        assert (there.returncode, there.stderr, there.stdout) == (0, "", here.stdout)


@pytest.mark.parametrize(("loss", "why"), [("workers", "every worker"), ("scheduler", "scheduler was lost")])
def test_a_lost_cluster_keeps_what_is_finished(local_cluster, monkeypatch, loss, why):
    def lose(finished, _):
        if finished == 1:
            monkeypatch.setattr(cluster, "PATIENCE", 1.0)
            local_cluster.scale(0) if loss == "workers" else local_cluster.close()

    done = run_all(time.sleep, [0.1, *[0.5] * 40], Workers(None, lose, local_cluster.scheduler_address))
    assert done[0] is None
    assert why in done[-1]


def test_a_worker_that_comes_late_with_other_versions_is_named(local_cluster, monkeypatch):
    with Pool(Workers(scheduler=local_cluster.scheduler_address)) as pool:
        client = pool._machines._client
        answers = client.get_versions(packages=["platecheck"])
        for worker in answers["workers"].values():
            worker["packages"]["python"] = "2.7.1"
        monkeypatch.setattr(client, "get_versions", lambda **_: answers)
        pool._machines._known.clear()
        assert "has Python 2.7" in pool.map(time.sleep, [0.3] * 20, lambda _, why: why)[-1]


def test_a_cluster_without_workers_is_an_error(monkeypatch):
    distributed = pytest.importorskip("distributed", reason="Dask is an optional extra")
    monkeypatch.setattr(cluster, "PATIENCE", 1.0)
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as empty:
        address = empty.scheduler_address
        with pytest.raises(CaseError, match="no workers"):
            Pool(Workers(scheduler=address))
    with pytest.raises(CaseError, match="no scheduler answers"):
        Pool(Workers(scheduler=address))
