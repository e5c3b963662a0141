"""A real Dask scheduler and two workers, on loopback."""

import json
import os
import socket
import subprocess
import sys

import psutil
import pytest

from tests.support import DATA, run, run_json, saved, start, wait_for

CONJECTURE = """
import os, time
from certcheck import *

def conclusion(case):
    if gate := os.environ.get("GATE"):  # only the cluster's workers have it
        open(f"{gate}-{os.getppid()}", "w").close()
        while not os.path.exists(gate):
            time.sleep(0.05)
    yield Bound(case.optimum("max-delay"), ">=", 0)

statement = Statement("mine", conclusion, quick=[Cases.every(3), Cases.drawn(200)])
"""


@pytest.fixture
def cluster(tmp_path):
    processes, elsewhere = [], tmp_path / "elsewhere"
    elsewhere.mkdir()

    def dask(*arguments):
        common = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        command = [sys.executable, "-m", "dask", *arguments, *common]
        env = os.environ | {"GATE": str(tmp_path / "gate")}
        processes.append(psutil.Popen(command, cwd=elsewhere, env=env, stderr=subprocess.DEVNULL))

    try:
        file = tmp_path / "scheduler.json"
        dask("scheduler", "--port", "0", "--scheduler-file", file)
        wait_for(lambda: file.exists() and file.read_text().endswith("}"), "the scheduler")
        address = json.loads(file.read_text())["address"]
        for _ in range(2):
            dask("worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", elsewhere)
        yield address, processes[1:]
    finally:
        for process in processes:
            if process.poll() is None:
                process.kill()
            process.wait()


def test_a_cluster_that_loses_a_worker_gives_the_local_results(cluster, tmp_path):
    address, workers = cluster
    saved(tmp_path / "mine.py", CONJECTURE)
    sweep = "proofs", "mine.py", "lemma6-too-strong"  # paths that the workers' folder lacks
    process = start(*sweep, "--json", "--cluster", address, cwd=tmp_path)
    wait_for(lambda: len(list(tmp_path.glob("gate-*"))) == 2, "work on both workers")
    workers[0].kill()
    (tmp_path / "gate").touch()
    results = [json.loads(line) for line in process.communicate()[0].splitlines()]
    assert (process.returncode, results) == run_json(*sweep, cwd=tmp_path)
    assert results[0]["status"] == "holds"
    for options in ((), ("--instance", "verdicts/instance-only.cert")):
        batch = "check", "verdicts", *options
        assert run_json(*batch, "--cluster", address, cwd=DATA) == run_json(*batch, cwd=DATA)
    assert workers[1].children() == []


def test_a_scheduler_that_does_not_answer_is_a_clear_error():
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # reserved, and not listening
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        done = run("check", DATA / "verdicts/optimal.cert", "--cluster", address)
    assert (done.returncode, "no Dask scheduler answers" in done.stderr) == (2, True)
