"""`solve` destroys nothing, and throws no work away."""

import os
import subprocess
from fractions import Fraction

import pytest

import certcheck
from certcheck.cli.main import main
from certcheck.search.incomb import optimum as incomb
from tests.support import BEST, COMMAND, DATA, LINE, TWO, cert, run, run_json, saved

SLOW = "move A 1..3\nmove B 9..10\n"


@pytest.fixture
def task(tmp_path):
    return saved(tmp_path / "task.cert", cert(LINE))


@pytest.fixture
def interrupted(monkeypatch):
    """Ctrl-C comes before the search has bettered its first schedule."""

    def stop(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(incomb, "_search", stop)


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
    assert (out.read_text() == before, "is kept" in capsys.readouterr().out) == (kept, kept)
    assert certcheck.check(out, instance=task, solver=None).verdict == "verified"


def test_an_interrupt_reaches_a_python_caller_with_the_result_so_far(task, interrupted):
    with pytest.raises(KeyboardInterrupt) as caught:
        certcheck.solve(task)
    assert (caught.value.result.status, caught.value.result.notes) == ("bounded", ("interrupted",))


@pytest.mark.parametrize("in_place", [True, False])
@pytest.mark.parametrize("flags", [("--method", "paper"), ("--timeout", "1e-9")])
def test_a_better_schedule_is_never_replaced(in_place, flags, tmp_path, capsys):
    line = DATA / "bench/mixed-30.cert"
    best = saved(tmp_path / "best.cert", certcheck.solve(line, evidence=True).certificate)
    before = best.read_text()
    assert main(["solve", str(best if in_place else line), "-o", str(best), *flags]) == 0
    assert best.read_text() == before
    assert capsys.readouterr().out.startswith("optimal: max-stretch 3/2")


def test_new_evidence_joins_a_better_schedule_even_after_an_interrupt(task, monkeypatch):
    def count_and_stop(state, *_):
        state.rule_out(incomb.by_arrivals(state.line, state.gap()))
        raise KeyboardInterrupt

    monkeypatch.setattr(incomb, "_search", count_and_stop)
    out = saved(task.parent / "out.cert", cert(LINE, BEST))
    assert main(["solve", str(task), "-o", str(out), "--evidence"]) == 3
    result = certcheck.check(out, solver=None)
    assert (result.verdict, result.claims[1].claim) == ("verified", "optimal max-stretch")


@pytest.mark.parametrize("to", ["cert", "csv", "displib"])
def test_a_start_may_be_in_any_format(to, task, interrupted):
    start = task.parent / "start"
    certcheck.convert(saved(task.parent / "best.cert", cert(LINE, BEST)), start, to=to)
    with pytest.raises(KeyboardInterrupt) as caught:
        certcheck.solve(task, start=start / "solution.json" if to == "displib" else start)
    assert caught.value.result.schedule.value() == Fraction(4, 3)


def test_a_start_that_is_a_timetable_is_never_replaced(task, capsys):
    start = task.parent / "start.csv"
    certcheck.convert(saved(task.parent / "best.cert", cert(LINE, BEST)), start, to="csv")
    assert main(["solve", str(task), "--start", str(start), "-o", str(start)]) == 2
    assert "destroy" in capsys.readouterr().err


def test_an_in_comb_from_displib_gets_a_displib_solution_if_the_output_is_named_so(task, tmp_path):
    certcheck.convert(saved(tmp_path / "best.cert", cert(LINE, BEST)), tmp_path / "x", to="displib")
    problem, out = tmp_path / "x/problem.json", tmp_path / "out.json"
    _, [result] = run_json("solve", problem, "--start", tmp_path / "x/solution.json", "-o", out)
    assert (result["objective"], result["upper"]) == ("cost", 1)
    checked = certcheck.check(out, instance=problem)
    assert (checked.verdict, checked.cost, checked.notes) == ("verified", 1, ())


@pytest.mark.parametrize(
    ("call", "why"),
    [
        (lambda: certcheck.bounds(TWO.network()), "bounds needs an in-comb"),
        (lambda: certcheck.solve(TWO.network(), method="paper"), "'paper' needs an in-comb"),
        (lambda: certcheck.solve(TWO, objective="cost"), "an in-comb has no cost"),
    ],
)
def test_what_a_model_does_not_have_is_refused(call, why):
    with pytest.raises(certcheck.MalformedError, match=why):
        call()
