"""Ways in which a false statement, or its counterexample, could be lost without a word."""

import signal

import pytest
import z3

import certcheck
from certcheck import Case, Cases, Fact, Instance, Obligation, Statement
from tests.support import parse, run, saved, start, wait_for

HEAD = """from dataclasses import replace
import z3
from certcheck import *
x, y = z3.Ints("x y")
def at_most(k, name=None):
    conclusion = lambda case: Bound(case.optimum(), "<=", k)
    return Statement(name or f"at-most-{k}", conclusion, quick=[Cases.every(1)])
"""
FIRST_LINE = HEAD.count("\n") + 1


def outcomes(text, tmp_path, **options):
    results = certcheck.prove(saved(tmp_path / "mine.py", HEAD + text), jobs=1, **options)
    return {result.statement: result.status for result in results}


@pytest.mark.parametrize(
    "text",
    [
        "for k in (1, 9): statement = at_most(k)",
        "first, rest = at_most(9), (at_most(k) for k in [1])",
        "both = map(at_most, (1, 9))",
        "class Mine: both = at_most(1), at_most(9)",
        "s = at_most(1, 'at-most-9')\ns = replace(s, conclusion=lambda _: Fact(True, ''))\n"
        "at_most(1)",
    ],
)
def test_each_statement_of_a_file_is_run(text, tmp_path):
    assert outcomes(text, tmp_path) == {"at-most-1": "fails", "at-most-9": "holds"}


def test_a_statement_is_not_hidden_by_a_later_one_of_its_name(tmp_path):
    with pytest.raises(certcheck.MalformedError, match="two statements are named same"):
        outcomes("for k in (1, 9): statement = at_most(k, 'same')", tmp_path)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("def f(case): yield Fact(True, ''); Bound(2, '<', 1)\nStatement('s', f)", "write yield"),
        ("Obligation('s', [x == y], x == y and x < 0)", "z3.And"),
        ("Obligation('s', given=[x == 1 or x == 2], then=x > 1)", "z3.Or"),
        ("Obligation('s', [x == y], z3.And(x == y == 0, x >= y))", "z3.And"),
    ],
)
def test_python_that_would_drop_a_part_is_refused_at_its_line(text, said, tmp_path):
    with pytest.raises(certcheck.MalformedError, match=said) as raised:
        outcomes(text, tmp_path)
    assert raised.value.problem.line == FIRST_LINE


def test_plain_python_may_choose_the_premises():
    x = z3.Int("x")
    step = Obligation("s", [x > n for n in range(4) if n == 1 or n == 2], x > 2)
    assert certcheck.prove(Statement("s", obligations=[step]), jobs=1)


def test_steps_decide_only_a_statement_that_has_no_conclusion():
    x = z3.Int("x")
    true, false = Obligation("s", [x > 0], x * x >= x), Obligation("s", [x > 0], x * x > x)
    untried = Statement("untried", lambda _: Fact(False, ""), quick=[], obligations=[true])
    alone, untried = certcheck.prove([Statement("alone", obligations=[false]), untried], jobs=1)
    assert (alone.status, alone.failed_steps) == ("fails", ("s, at x = 1",))
    assert untried.notes == ("undecided: the conclusion was checked on no case",)


def test_a_hypothesis_that_no_case_meets_is_named():
    statement = Statement("s", print, hypothesis=lambda _: "short", quick=[Cases.every(1)])
    [result] = certcheck.prove(statement, jobs=1)
    assert (result.status, result.notes[-1]) == (
        "undecided",
        "undecided: no case met the hypothesis",
    )


def test_a_statement_cannot_be_asserted_unchecked():
    with pytest.raises(TypeError, match="assert prove"):
        assert Statement("s", print)


def test_a_file_shows_or_owns_up_to_each_answer_that_the_failure_rests_on():
    def conclusion(case):
        other = Case(Instance(1, ())).optimum()
        some = case.can_meet(lambda t: 1) or case.can_meet(lambda t: 0)
        return Fact(some or other > 1, "one of the three")

    [result] = certcheck.prove(Statement("s", conclusion, quick=[Cases.every(1)]), jobs=1)
    assert "rests on answers about other instances" in result.certificate
    assert parse(result.certificate).certificate.claims[-1] == ("best", "max-stretch", ">", 1)


BEHIND_A_SLOW_CASE = """
import pathlib, time
def conclusion(case):
    pathlib.Path(__file__).with_name(str(case.parameter)).touch()
    while case.parameter == 1:
        time.sleep(1)
    return Bound(case.parameter, "<", 2)
s = Statement("s", conclusion, quick=[Cases.of("lines", range(1, 4), lambda n: Instance(n, ()))])
"""


@pytest.mark.slow
@pytest.mark.parametrize("interrupt", [False, True])
def test_a_counterexample_behind_an_endless_case_is_kept(interrupt, tmp_path):
    file = saved(tmp_path / "mine.py", HEAD + BEHIND_A_SLOW_CASE)
    process = start("proofs", file, "--jobs", 2, *([] if interrupt else ["--timeout", 10]))
    if interrupt:
        wait_for((tmp_path / "3").exists, "the case after the counterexample")
        process.send_signal(signal.SIGINT)
    said, _ = process.communicate()
    assert (said[:8], "(for 2)" in said, process.returncode) == (
        "s: fails",
        True,
        3 if interrupt else 1,
    )


@pytest.mark.slow
def test_no_chunk_is_begun_after_one_has_run_out_of_time(tmp_path, monkeypatch):
    """The worker is handed case 2 before the sweep hears of case 1. Only case 3 would fail."""
    monkeypatch.setattr("certcheck.conjectures.sweeping.sweep.DEFAULT_TIMEOUT", 1)
    text = BEHIND_A_SLOW_CASE.replace('"<", 2', '"<", 3')
    assert outcomes(text, tmp_path) == {"s": "undecided"}
    assert not (tmp_path / "3").exists()


def test_more_cases_than_can_be_counted_are_no_fault(tmp_path):
    text = "s = Statement('s', lambda _: Fact(False, ''), quick=[Cases.every(30)])"
    done = run("proofs", saved(tmp_path / "mine.py", HEAD + text))
    assert (done.returncode, "s: fails" in done.stdout) == (1, True)
