"""`solve` destroys nothing, and throws no work away."""

import os
import subprocess
from fractions import Fraction

import pytest

import certcheck
from certcheck.cli.main import main
from certcheck.search.portfolio import Search
from tests.support import BEST, COMMAND, LINE, cert, run, saved

SLOW = "move A 1..3\nmove B 9..10\n"


@pytest.fixture
def task(tmp_path):
    return saved(tmp_path / "task.cert", cert(LINE))


@pytest.fixture
def interrupted(monkeypatch):
    """Ctrl-C comes before the search has bettered its first schedule."""

    def stop(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(Search, "optimise", stop)


def test_an_output_that_cannot_be_written_is_refused_before_the_search(task, interrupted, capsys):
    assert main(["solve", str(task), "-o", str(task.parent / "missing/x.cert")]) == 2
    assert "cannot write" in capsys.readouterr().err


def test_a_certificate_may_be_replaced_by_its_own_solution(task):
    assert main(["solve", str(task), "-o", str(task)]) == 0
    assert certcheck.check(task).max_stretch == Fraction(4, 3)


def test_an_input_that_is_no_certificate_is_never_replaced(task, tmp_path, capsys):
    certcheck.convert(task, tmp_path / "export", to="displib")
    problem = tmp_path / "export/problem.json"
    before = problem.read_bytes()
    assert main(["solve", str(problem), "-o", str(problem)]) == 2
    assert (problem.read_bytes(), "destroy" in capsys.readouterr().err) == (before, True)


def test_a_dash_is_standard_input_and_output(tmp_path):
    done = run("solve", "-", "-o", "-", input=cert(LINE), cwd=tmp_path)
    assert (done.returncode, list(tmp_path.iterdir())) == (0, [])
    assert done.stderr.startswith("optimal: max-stretch 4/3")
    assert certcheck.check(saved(tmp_path / "a.cert", done.stdout)).verdict == "verified"


@pytest.mark.skipif(not os.path.exists("/dev/stdout"), reason="no /dev/stdout")
def test_a_log_keeps_its_earlier_lines(task, tmp_path):
    log = saved(tmp_path / "log", "earlier\n")
    with log.open("a") as stream:
        subprocess.run([*COMMAND, "solve", task, "-o", "/dev/stdout"], stdout=stream, check=True)
    assert log.read_text().startswith("earlier\ncertcheck 1\n")
    assert log.read_text().endswith("end\n")


@pytest.mark.parametrize(
    ("before", "kept"),
    [
        (cert(LINE, BEST), True),
        (cert(LINE, SLOW), False),
        (cert(LINE, "move A 1..3\nmove B 1..2\n"), False),
        (cert(LINE), False),
        (cert("stations 0..1\ninternal A 0 -> 1\nmove A 1\n"), False),
        ("old", False),
    ],
    ids=["better", "worse", "illegal", "no schedule", "another instance", "no certificate"],
)
def test_an_interrupt_writes_the_best_so_far_unless_the_file_holds_a_better_one(
    before, kept, task, interrupted, capsys
):
    out = saved(task.parent / "out.cert", before)
    assert main(["solve", str(task), "-o", str(out)]) == 3
    assert (out.read_text() == before, "is kept" in capsys.readouterr().err) == (kept, kept)
    assert certcheck.check(out, instance=task, solver=None).verdict == "verified"


def test_an_interrupt_reaches_a_python_caller_with_the_result_so_far(task, interrupted):
    with pytest.raises(KeyboardInterrupt) as caught:
        certcheck.solve(task)
    assert (caught.value.result.status, caught.value.result.notes) == ("bounded", ("interrupted",))
