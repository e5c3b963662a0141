"""What all commands share: completion, signals, standard output and repeated options."""

import os
import signal
import subprocess
import sys

import pytest

from certcheck.cli.main import main
from tests.support import COMMAND, DATA, run, saved, start, wait_for

GOOD = DATA / "verdicts/optimal.cert"


@pytest.mark.parametrize(
    ("words", "offered"), [("certcheck ch", "check"), ("certcheck solve x --obj", "--objective")]
)
def test_the_shell_can_complete(words, offered):
    asking = {
        "_CERTCHECK_COMPLETE": "bash_complete",
        "COMP_WORDS": words,
        "COMP_CWORD": str(len(words.split()) - 1),
    }
    assert f"plain,{offered}" in run(env=os.environ | asking).stdout.split()


def test_two_different_instances_are_refused_and_one_twice_is_not(tmp_path, capsys):
    other = saved(tmp_path / "other.cert", GOOD.read_bytes())
    line = ["chains", str(GOOD), "--instance", str(GOOD), "--instance"]
    assert main([*line, str(other)]) == 2
    assert "expected one file" in capsys.readouterr().err
    assert main([*line, str(GOOD.parent / ".." / "verdicts" / GOOD.name)]) == 0


@pytest.mark.parametrize("line", [["solve", GOOD], ["check", GOOD], ["--help"]])
def test_a_short_write_to_standard_output_is_an_error(line, tmp_path):
    resource = pytest.importorskip("resource")
    with open(tmp_path / "out", "wb") as out:
        done = subprocess.run(
            [*COMMAND, *line],
            stdout=out,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONUNBUFFERED": "1", "PYTHONDONTWRITEBYTECODE": "1"},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50)),
        )
    assert (done.returncode, b"too large" in done.stderr) == (2, True)


@pytest.mark.parametrize(("nohup", "code"), [(False, 3), (True, 0)])
def test_a_hang_up_interrupts_unless_it_is_ignored(nohup, code, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    handler = signal.SIG_IGN if nohup else signal.SIG_DFL
    process = start("chains", pipe, preexec_fn=lambda: signal.signal(signal.SIGHUP, handler))
    with open(pipe, "wb") as feed:  # which waits until the command reads it
        process.send_signal(signal.SIGHUP)
        if nohup:
            feed.write(GOOD.read_bytes())
        else:
            wait_for(lambda: process.poll() is not None, "the end of the command")
    process.communicate()
    assert process.returncode == code


def test_a_check_of_one_certificate_imports_only_what_it_uses():
    script = (
        "import sys; from certcheck.cli.main import main;"
        "main(['check', sys.argv[1], '--no-solver']); print(*sys.modules, file=sys.stderr)"
    )
    command = [sys.executable, "-c", script, DATA / "release-1/clausal.cert"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    libraries = {"csv", "hashlib", "lark", "logging", "rich", "subprocess", "z3", "zipfile"}
    readers = {f"certcheck.formats.{name}" for name in ("displib", "timetable", "workbooks")}
    others = {"pathlib", "certcheck.kernel.network_evidence"}
    assert ": verified" in done.stdout
    assert (libraries | readers | others) & set(done.stderr.split()) == set()
