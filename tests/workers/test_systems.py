"""What Windows and macOS need, as far as Linux can show it, and the quotas of containers."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from certcheck import MalformedError
from certcheck.workers.cores import cores
from certcheck.workers.limits import OutOfTimeError, limited
from certcheck.workers.pool import Workers
from tests.support import DATA, ROOT, run, saved, start, wait_for
from tests.workers.test_faults import alive

WITHOUT_POSIX = os.environ | {"PYTHONPATH": str(Path(__file__).parent / "without_posix")}
EITHER_WAY = pytest.mark.parametrize("env", [os.environ, WITHOUT_POSIX], ids=["linux", "guarded"])

# Its last line never lets go of the interpreter, as a solver does not.
STUBBORN = """
import os, subprocess, sys
helper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(300)"])
with open("started", "w") as file:
    file.write(f"{os.getpid()} {helper.pid}.")
sum(range(10**15))
"""


@pytest.mark.parametrize(
    "line",
    [
        "check optimal.cert --engine both",
        "check submissions/best.cert submissions/sheet.csv --instance task.cert --csv marks.csv",
        "solve task.cert --evidence -o best.cert",
        "bounds task.cert --against-optimum",
        "reduction 3 3 4",
        "proofs lemma1 --instance lemma1-printed.cert",
        "contest task.cert . -o ../results",
        "chains optimal.cert",
        "draw optimal.cert -o out.svg",
        "convert optimal.cert --to displib -o exported",
        "generate mixed --stations 5 -o task.cert",
    ],
)
def test_each_command_works_without_posix_calls(line, tmp_path):
    folder = shutil.copytree(ROOT / "docs/examples", tmp_path / "examples")
    done = run(*line.split(), cwd=folder, env=WITHOUT_POSIX)
    assert done.returncode == 0, done.stdout + done.stderr


@EITHER_WAY
@pytest.mark.parametrize("stop", ["kill", "terminate"])
def test_a_worker_that_holds_the_interpreter_dies_with_its_parent(stop, env, tmp_path):
    saved(tmp_path / "stubborn.py", STUBBORN)
    started = saved(tmp_path / "started", "")
    process = start("proofs", "stubborn.py", cwd=tmp_path, env=env)
    wait_for(lambda: started.read_text().endswith("."), "the start of the work")
    family = process.children(recursive=True)
    assert {psutil.Process(int(pid)) for pid in started.read_text()[:-1].split()} <= set(family)
    getattr(process, stop)()
    process.communicate()
    wait_for(lambda: not any(map(alive, family)), "the end of the workers")


@EITHER_WAY
def test_a_worker_has_its_memory_limit(env, tmp_path):
    saved(tmp_path / "greedy.py", "hoard = b'x' * 200_000_000\nsum(range(10**15))")
    done = run("proofs", "greedy.py", cwd=tmp_path, env=env | {"CERTCHECK_MEMORY_MB": "100"})
    assert "ran out of memory (CERTCHECK_MEMORY_MB" in done.stderr + done.stdout


@pytest.mark.parametrize("setting", ["4G", "0", "-1"])
def test_a_memory_limit_that_is_no_number_is_refused(setting, monkeypatch):
    monkeypatch.setenv("CERTCHECK_MEMORY_MB", setting)
    with pytest.raises(MalformedError, match="number of megabytes"):
        Workers()


@pytest.mark.parametrize(
    ("membership", "files", "expected"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "max 100000"}, 16),
        ("0::/", {"cpu.max": "6400000 100000"}, 16),
        ("0::/a/b", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "500000 100000"}, 3),
        ("3:cpu,cpuacct:/x", {"cpu/cpu.cfs_quota_us": "50", "cpu/cpu.cfs_period_us": "100"}, 1),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100"}, 16),
        (None, {}, 16),
    ],
)
def test_cores_follow_the_cpu_quota(membership, files, expected, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    if membership:
        saved(tmp_path / "proc/self/cgroup", f"4:memory:/other\n{membership}\n")
    for name, text in files.items():
        saved(tmp_path / "sys/fs/cgroup" / name, f"{text}\n")
    assert cores(tmp_path) == expected


@pytest.mark.parametrize("closed", [[0], [2], [0, 1, 2]])
def test_workers_start_for_a_service_that_has_closed_its_streams(closed):
    script = (
        f"import os, sys, certcheck; list(map(os.close, {closed}));"
        "[result] = certcheck.check_all([sys.argv[1]], solver=None);"
        "os._exit(result.verdict.exit_code)"
    )
    file = DATA / "release-1/clausal.cert"
    assert subprocess.run([sys.executable, "-c", script, file]).returncode == 0


@pytest.mark.parametrize(
    ("megabytes", "verdict"), [("150", "undecided"), ("256", "undecided"), ("4000", "verified")]
)
@pytest.mark.parametrize("caller", ["command", "function"])
@pytest.mark.slow
def test_a_small_file_that_stands_for_much_is_checked_under_the_limit(
    caller, megabytes, verdict, tmp_path
):
    """Each of 1,000 entries halts the 1,000 trains behind it."""
    lines = [f"internal i{n} {n} -> 9000" for n in range(1_000)]
    lines += [f"external e{n} {1000 + n} -> 9000\nenter e{n} {1 + 2 * n}" for n in range(1_000)]
    text = "\n".join(["certcheck 1", "stations 0..9000", "schedule eager", *lines, "end", ""])
    file, env = saved(tmp_path / "a.cert", text), os.environ | {"CERTCHECK_MEMORY_MB": megabytes}
    script = "import certcheck, sys; print(certcheck.check(sys.argv[1]).verdict)"
    arguments = ["-m", "certcheck", "check"] if caller == "command" else ["-c", script]
    done = subprocess.run([sys.executable, *arguments, file], capture_output=True, env=env)
    assert verdict in done.stdout.decode()


@pytest.mark.skipif(sys.platform != "linux", reason="only there can a process limit itself")
def test_a_limited_block_ends_with_its_time():
    with pytest.raises(OutOfTimeError), limited(0.01, sys.maxsize):
        time.sleep(60)


@pytest.mark.skipif(sys.platform != "linux", reason="only there can a process limit itself")
def test_a_limited_block_knows_a_lack_of_memory_by_its_other_names():
    with pytest.raises(MemoryError), limited(60, 1):
        raise RuntimeError("can't start new thread")
    with pytest.raises(RuntimeError), limited(60, sys.maxsize):
        raise RuntimeError("can't start new thread")
