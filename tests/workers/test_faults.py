"""A fault is "undecided" or a clear error: no verdict, half-written file or stray process."""

import errno
import json
import os
import signal
import subprocess

import psutil
import pytest

from certcheck import MalformedError, check
from certcheck.files import outputs
from tests.benchmarks import certificate_shapes, table_shapes
from tests.support import COMMAND, DATA, LINE, cert, run, run_json, saved, start, wait_for

resource = pytest.importorskip("resource")
HARD = DATA / "bench/saturated-60.cert"
GOOD = DATA / "verdicts/optimal.cert"


@pytest.fixture
def hard_claim(tmp_path):
    text = HARD.read_text().replace("\nend", "\nclaim best max-stretch > 44/15\nend")
    return saved(tmp_path / "hard.cert", text)


def family(process):
    try:
        return process.children(recursive=True)
    except psutil.Error:
        return []


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


def hard_at_work(process):
    def busy():
        try:
            return any(child.cpu_times().user > 0.6 for child in family(process))
        except psutil.Error:
            return False

    wait_for(busy, "a busy worker")
    return family(process)


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
@pytest.mark.parametrize("command", ["solve", "check"])
def test_a_signal_leaves_no_process_and_no_verdict(command, number, hard_claim, tmp_path):
    out = saved(tmp_path / "out", "old")
    arguments = ["-o", out] if command == "solve" else [hard_claim, "--csv", out]
    process = start(command, hard_claim, *arguments)
    workers = hard_at_work(process)
    process.send_signal(number)
    stdout, stderr = process.communicate()
    wait_for(lambda: not any(map(alive, workers)), "the end of the workers")
    assert len(list(tmp_path.iterdir())) == 2
    if number == signal.SIGKILL:
        assert (stdout, out.read_text()) == ("", "old")
    elif command == "solve":
        assert (stdout.startswith("bounded"), check(out).verdict) == (True, "verified")
    else:
        assert "verified" not in stdout + out.read_text()
    if number != signal.SIGKILL:
        assert (process.returncode, stderr.splitlines()[-1]) == (3, "undecided: interrupted")


@pytest.mark.slow
def test_a_timeout_is_undecided_and_the_batch_goes_on(hard_claim):
    code, results = run_json("check", hard_claim, GOOD, "--timeout", 4, "--jobs", 1)
    assert (code, [result["verdict"] for result in results]) == (3, ["undecided", "verified"])
    assert "time ran out" in results[0]["problems"][0]["message"]


def test_a_killed_worker_is_undecided_and_the_batch_goes_on(hard_claim):
    process = start("check", hard_claim, GOOD, "--jobs", 1, "--json")
    workers = hard_at_work(process)
    process.children()[0].kill()
    verdicts = [json.loads(line)["verdict"] for line in process.communicate()[0].splitlines()]
    assert (process.returncode, verdicts) == (3, ["undecided", "verified"])
    wait_for(lambda: not any(map(alive, workers)), "the end of the workers")


def test_a_solver_that_is_killed_again_and_again_is_undecided(hard_claim):
    process = start("check", hard_claim)

    def kill_all():
        for child in family(process):
            subprocess.run(["sh", "-c", f"kill -9 {child.pid}"], capture_output=True)
        return process.poll() is not None

    wait_for(kill_all, "the end of the command")
    assert (process.returncode, "killed" in process.communicate()[0]) == (3, True)


@pytest.mark.slow
@pytest.mark.parametrize(("command", "megabytes"), [("check", 200), ("check", 30), ("solve", 60)])
def test_a_solver_out_of_memory_is_undecided(command, megabytes, hard_claim):
    env = os.environ | {"CERTCHECK_MEMORY_MB": str(megabytes)}
    done = run(command, hard_claim, "--json", env=env)
    assert (done.returncode, "memory" in done.stdout) == (3, True), done.stdout


def capped(kind, limit):
    return lambda: resource.setrlimit(kind, (limit, limit))


def test_a_write_that_fails_midway_keeps_the_old_file(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")  # the cap would cut cached bytecode short
    out = saved(tmp_path / "out.cert", "old")
    cap = capped(resource.RLIMIT_FSIZE, 1_000)
    done = run("generate", "local", "--stations", 900, "-o", out, preexec_fn=cap)
    assert (done.returncode, "cannot write" in done.stderr) == (2, True)
    assert (out.read_text(), list(tmp_path.iterdir())) == ("old", [out])


def test_a_full_disk_replaces_neither_file_of_an_export(tmp_path, monkeypatch):
    calls = []

    def fsync(descriptor):
        calls.append(descriptor)
        if len(calls) == 2:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(MalformedError, match="No space left"):
        outputs.write_folder(tmp_path, {"problem.json": "a", "solution.json": "b"})
    assert list(tmp_path.iterdir()) == []


def test_unwritable_output_and_a_closed_pipe(tmp_path):
    for out in ("/dev/full", tmp_path, tmp_path / "no/such"):
        done = run("solve", GOOD, "-o", out)
        assert (done.returncode, "cannot write" in done.stderr) == (2, True)
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            [*COMMAND, "check", GOOD], stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert (done.returncode, done.stderr) == (2, "system: No space left on device\n")
    process = start("check", GOOD)
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == ("", 3)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["file", "endless", "line", "digits", "runs", "eager"])
def test_input_past_a_limit_is_refused_under_a_cap_on_memory_and_time(kind, tmp_path):
    path = tmp_path / "big.cert"
    if kind == "file":
        os.truncate(saved(path, ""), 2**40)
    elif kind == "endless":
        path = "/dev/zero"
    elif kind == "eager":  # each of 1,500 entries stops 1,500 trains
        queue = (f"internal i{s} {s} -> 99999\n" for s in range(1_500))
        entries = (
            f"external e{k} {1500 + k} -> {1500 + k}\nenter e{k} {2 * k + 1}\n"
            for k in range(1_500)
        )
        saved(path, cert("stations 0..99999\nschedule eager\n", *queue, *entries))
    else:
        steps = {
            "line": " " * 11_000_000,
            "digits": "9" * 9_000_000,
            "runs": "1," * 4_900_000 + "1",
        }
        saved(path, cert(LINE, f"move A {steps[kind]}\n", f"move B {steps[kind]}\n"))

    def cap():
        capped(resource.RLIMIT_AS, 2**30)()
        capped(resource.RLIMIT_CPU, 30)()

    done = run("check", path, preexec_fn=cap)
    assert (done.returncode, len(done.stdout) < 600) == (2, True), done.stdout[:600]
    assert "limit" in done.stdout


@pytest.mark.parametrize(
    ("shape", "verdict"),
    [
        (table_shapes.spaces_in_a_code_page, "malformed"),
        (table_shapes.marks, "verified"),
        (certificate_shapes.idle_proofs, "verified"),
        (certificate_shapes.a_repeated_hint, "undecided"),
        (certificate_shapes.a_repeated_literal, "undecided"),
    ],
)
def test_a_megabyte_that_could_take_minutes_fits_a_cap_on_the_processor(shape, verdict, tmp_path):
    name, data, instance = shape(1_000_000)
    given = ["--instance", saved(tmp_path / "task", instance)] if instance else []
    cap = capped(resource.RLIMIT_CPU, 10)
    done = run("check", saved(tmp_path / name, data), *given, "--no-solver", preexec_fn=cap)
    assert f"{name}: {verdict}" in done.stdout


@pytest.mark.parametrize("endless", ["def construction(numbers):\n    while True:", "while True:"])
def test_the_timeout_bounds_a_users_construction(endless, tmp_path):
    script = saved(tmp_path / "endless.py", f"{endless} pass\n")
    done = run("reduction", 3, 3, 4, "--construction", script, "--timeout", 0.5)
    assert (done.returncode, "time ran out" in done.stdout + done.stderr) == (3, True)
