"""A real Dask scheduler and its workers, on loopback."""

import json
import os
import shutil
import socket
import subprocess
import sys

import psutil
import pytest

from certcheck import MalformedError, UndecidedError, check_all
from certcheck.workers import cluster as clusters
from certcheck.workers.batch import Where, each
from certcheck.workers.interrupts import left_over
from tests.support import DATA, ROOT, run, run_json, saved, start, wait_for
from tests.workers.proxy import delayed
from tests.workers.tasks import nap

CRASH = DATA / "verdicts/arrival-collides.cert"
HIDE = """
import sys

class Hide:
    def find_spec(self, name, path, target=None):
        if name == "certcheck":
            raise ModuleNotFoundError(name=name)

sys.meta_path.insert(0, Hide())
"""

CONJECTURE = """
import os, time
from certcheck import *

def conclusion(case):
    if gate := os.environ.get("GATE"):  # only the cluster's workers have it
        open(f"{gate}-{os.getppid()}", "w").close()
        while not os.path.exists(gate):
            time.sleep(0.05)
    yield Bound(case.optimum("max-delay"), ">=", 0)

statement = Statement("mine", conclusion, quick=[Cases.every(2), Cases.drawn(20)])
"""


class Cluster:
    """Each process may be given a folder to put first on its path."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []
        (folder / "elsewhere").mkdir()

    def dask(self, first, *arguments):
        common = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        command = [sys.executable, "-m", "dask", *arguments, *common]
        env = os.environ | {"GATE": str(self.folder / "gate")}
        if first:
            env["PYTHONPATH"] = str(first)
        options = {"cwd": self.folder / "elsewhere", "env": env, "stderr": subprocess.DEVNULL}
        self.processes.append(psutil.Popen(command, **options))
        return self.processes[-1]

    def scheduler(self, first=None):
        file = self.folder / "scheduler.json"
        self.dask(first, "scheduler", "--port", "0", "--scheduler-file", file)
        wait_for(lambda: file.exists() and file.read_text().endswith("}"), "the scheduler")
        self.address = json.loads(file.read_text())["address"]
        return self.address

    def worker(self, first=None):
        options = "--nthreads", "1", "--no-nanny", "--local-directory", self.folder / "elsewhere"
        return self.dask(first, "worker", self.address, *options)


@pytest.fixture
def cluster(tmp_path):
    ours = Cluster(tmp_path)
    yield ours
    for process in ours.processes:
        if process.poll() is None:
            process.kill()
        process.wait()


def copy_of_our_code(folder):
    for name in ("certcheck", "grammar", "proofs"):
        shutil.copytree(ROOT / name, folder / name)
    return folder


def lenient_kernel(folder):
    with open(copy_of_our_code(folder) / "certcheck/kernel/rules.py", "a") as rules:
        rules.write("\nLENIENT = True\n")
    return folder


def no_certcheck(folder):
    saved(folder / "sitecustomize.py", HIDE)
    return folder


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_local_results(cluster, tmp_path):
    address = cluster.scheduler()
    elsewhere = copy_of_our_code(tmp_path / "copy")  # and with Windows' line ends
    rules = elsewhere / "certcheck/kernel/rules.py"
    rules.write_bytes(rules.read_bytes().replace(b"\n", b"\r\n"))
    workers = [cluster.worker(), cluster.worker(elsewhere)]
    saved(tmp_path / "mine.py", CONJECTURE)
    sweep = "proofs", "mine.py", "lemma1-printed"  # paths that the workers' folder lacks
    process = start(*sweep, "--json", "--cluster", address, cwd=tmp_path)
    wait_for(lambda: len(list(tmp_path.glob("gate-*"))) == 2, "work on both workers")
    workers[0].kill()
    (tmp_path / "gate").touch()
    stdout, stderr = process.communicate()
    results = [json.loads(line) for line in stdout.splitlines()]
    assert stderr == ""
    assert (process.returncode, results) == run_json(*sweep, cwd=tmp_path)
    assert results[0]["status"] == "holds"
    for options in ((), ("--instance", "verdicts/instance-only.cert")):
        batch = "check", "verdicts", *options
        assert run_json(*batch, "--cluster", address, cwd=DATA) == run_json(*batch, cwd=DATA)
    assert workers[1].children() == []
    saved(tmp_path / "endless.py", CONJECTURE.replace('get("GATE")', 'get("GATE", "") + "2"'))
    process = start("proofs", "endless.py", "--cluster", address, cwd=tmp_path)
    wait_for(lambda: list(tmp_path.glob("gate2-*")), "work on the cluster")
    process.terminate()
    assert (process.communicate()[1], process.returncode) == ("undecided: interrupted\n", 3)
    wait_for(lambda: not workers[1].children(), "the end of the tasks that nobody waits for")


@pytest.mark.slow
def test_a_slow_link_works_and_a_lost_scheduler_is_undecided(cluster):
    address = cluster.scheduler()
    cluster.worker(ROOT)  # for the tasks of these tests
    with delayed(address, seconds=0.3) as far_away:
        assert check(CRASH, far_away).verdict == "refuted"
    results = each(nap, None, [0, 0.01, 0.02], Where(cluster=address), 300, parcel=3)
    assert (next(results), left_over(results)) == (0, [0.01, 0.02])
    results = each(nap, None, [0, 300], Where(cluster=address), 300)
    assert next(results) == 0
    cluster.processes[0].kill()
    with pytest.raises(UndecidedError, match="connection"):
        next(results)


def test_the_readers_stored_patterns_are_part_of_our_code(tmp_path):
    def code_digest():
        script = "from certcheck.workers.identity import code_digest; print(code_digest())"
        env = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=env)

    patterns = copy_of_our_code(tmp_path) / "grammar/fastpath.json"
    before = code_digest()
    patterns.write_bytes(patterns.read_bytes().replace(b"move", b"mvoe"))
    assert code_digest() != before


def check(file, address):
    [result] = check_all([file], cluster=address)
    return result


@pytest.mark.slow
def test_a_scheduler_without_our_code_is_refused(cluster, tmp_path):
    done = run("check", CRASH, "--cluster", cluster.scheduler(no_certcheck(tmp_path / "bare")))
    assert (done.returncode, "scheduler does not have certcheck" in done.stderr) == (2, True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("machine", "words"), [(lenient_kernel, "code differs"), (no_certcheck, "does not have")]
)
def test_a_worker_with_other_code_is_refused_even_if_it_joins_late(
    machine, words, cluster, tmp_path, monkeypatch
):
    address = cluster.scheduler()
    monkeypatch.setattr(clusters, "_ROLL_CALL_SECONDS", 1_000)  # so only the task can tell

    def files():  # drawn after the first roll call
        cluster.worker(machine(tmp_path / "other"))
        yield CRASH

    with pytest.raises(MalformedError, match=f"worker tcp.* {words}"):
        list(each(max, "", map(str, files()), Where(cluster=address), 60))
    with pytest.raises(MalformedError, match=f"worker tcp.* {words}"):
        check(CRASH, address)


@pytest.mark.slow
def test_a_scheduler_that_does_not_answer_is_a_clear_error():
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # reserved, and not listening
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        done = run("check", DATA / "verdicts/optimal.cert", "--cluster", address)
    assert (done.returncode, "no Dask scheduler answers" in done.stderr) == (2, True)
