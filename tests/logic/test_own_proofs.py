"""A user's statement that carries its proof."""

import runpy
from functools import cache

import pytest
from z3 import And, BoolVal, If, Implies, Int

import certcheck
from certcheck import Bound, Case, Cases, Statement, logic
from certcheck.conjectures.carried import findings
from certcheck.conjectures.proved import replay
from certcheck.conjectures.trial import Trials
from certcheck.logic import (
    assume,
    exists,
    external,
    finish,
    i,
    journey,
    length,
    n,
    number,
    origin,
    paths,
    pigeonhole,
    place,
    prove,
    start,
    t,
    total,
    train,
)
from tests.conjectures.test_plugin import pytest_in
from tests.logic.test_replay import cvc5_says
from tests.support import ROOT, TWO, run, saved

EXAMPLES = ROOT / "docs/examples"
TUTORIAL = ["test_busiest.py", "test_small_delay.py"]


@cache
def example(file):
    return runpy.run_path(str(EXAMPLES / file))["statement"]


def replayed(proof, conclusion=None):
    return replay(Statement("mine", conclusion, proof=proof), shipped=False)


def takes_time():
    return prove("it takes time", [i], Implies(train(i), finish(i) > 0), [paths, journey(i, 0)])


@pytest.mark.parametrize("file", TUTORIAL)
def test_the_tutorials_proofs_go_through_and_cvc5_agrees(file):
    found = replay(example(file), shipped=False)
    assert found.whole
    assert {cvc5_says(text) for _, text in found.scripts} == {"unsat"}
    assert [bool(each) for each in findings(example(file), Case(TWO))] == [True]


def test_the_manual_explains_each_name():
    page = (ROOT / "docs/proofs.md").read_text(encoding="utf-8")
    assert [name for name in logic.__all__ if f"`{name}" not in page] == []


def test_a_proof_does_not_cover_a_conclusion_in_python():
    assert replayed(takes_time).whole
    found = replayed(takes_time, lambda case: Bound(case.optimum(), "<=", 100))
    assert (found.whole, len(found.proved)) == (False, 1)


@pytest.mark.parametrize("words", ["all are on time", "rule: at time 0 a train is where it starts"])
def test_what_is_assumed_is_shown_and_is_not_proved(words):
    def proof():
        prompt = assume(words, [i], Implies(train(i), finish(i) == length(i)))
        return prove("none is late", [i], Implies(train(i), finish(i) <= length(i)), [prompt])

    found = replayed(proof)
    assert not found.whole
    assert found.assumes == (f"{words}\nfor all i: train(i) implies finish(i) = length(i)",)
    assert Trials(Statement("mine", proof=proof)).outside(TWO) == f"the proof assumes: {words}"


def test_an_illegal_schedule_fails_at_its_rule_with_the_trains_that_meet():
    def proof():
        return exists("nobody waits", [], BoolVal(True), place=start(i) + t, finish=length(i))

    step, *lines = replayed(proof).failed.splitlines()
    assert "the rule: no two trains are at one station at one time (test_own_proofs.py:" in step
    first, second = (line for line in lines if " it is at station " in line)
    assert first == second


def test_a_legal_schedule_must_meet_the_formula_too():
    def proof(spare):
        wait = 2 * (logic.N - origin(i))
        in_time = Implies(train(i), finish(i) <= length(i) + 2 * logic.N - spare)
        moved = start(i) + If(t > wait, t - wait, 0)
        return exists("in time", [i], in_time, place=moved, finish=wait + length(i))

    assert replayed(lambda: proof(spare=0)).whole
    assert replayed(lambda: proof(spare=1)).failed.startswith("in time (")


@pytest.mark.parametrize(
    ("slot", "last", "step"),
    [(origin(i), logic.N - 1, "each slot is in the range"), (1, logic.N, "no two trains share")],
)
def test_the_pigeonhole_needs_both_conditions(slot, last, step):
    def proof(slot=origin(i), last=logic.N):  # noqa: B008
        count = number("waiting", i, external(i))(0, n - 1)
        return pigeonhole("few", [], count, slot=slot, first=1, last=last, by=[paths, logic.nodes])

    assert replayed(proof).whole
    assert replayed(lambda: proof(slot, last)).failed.startswith(f"few: {step}")


@pytest.mark.parametrize(
    ("proof", "said"),
    [
        (lambda: None, "expected it to return its last theorem"),
        (lambda: prove("x", [], Int("F") * 0 == 0), "depends on F"),
        (lambda: prove("x", [i], finish(i) + 1), "Value cannot be converted|sort|Sort"),
        (lambda: prove("x", [i], And(train(i), i == 0 or i == 1)), "Python cannot decide"),
        (lambda: logic.unfold(finish(i)), "expected a call of a function"),
        (
            lambda: exists("same", [], n == n, place=place(i, t), finish=finish(i), by=given()),
            "depends on finish",
        ),
        (
            lambda: pigeonhole("x", [], total("sum", i, i)(0, n - 1), slot=i, first=0, last=n),
            "for a function f from number",
        ),
    ],
)
def test_a_misuse_is_refused(proof, said):
    with pytest.raises((TypeError, ValueError), match=said):
        replayed(proof)


def given():
    return [logic.starts, logic.steps, logic.ends, logic.apart]


def test_a_theorem_is_no_proof_function():
    with pytest.raises(TypeError, match="must be a function"):
        Statement("mine", proof=takes_time())


@pytest.mark.slow
def test_a_live_statement_is_proved_in_a_worker():
    [result] = certcheck.prove(Statement("mine", proof=takes_time, quick=[Cases.every(1)]), jobs=1)
    assert (result.status, result.scope, result.cases > 0) == ("holds", "all", True)


@pytest.mark.slow
def test_under_pytest(tmp_path):
    for file, name in (("test_busiest.py", "test_a.py"), ("forgetful.py", "test_b.py")):
        saved(tmp_path / name, (EXAMPLES / file).read_bytes())
    done = pytest_in(tmp_path, "--certcheck-jobs", "1")
    assert "1 failed, 1 passed" in done.stdout
    assert "step fails: no two trains finish together (test_b.py:" in done.stdout
    assert " it is at station " in done.stdout


@pytest.mark.slow
def test_a_step_that_fails_outside_a_proof_is_an_error_with_its_line(tmp_path):
    text = "from certcheck.logic import i, prove\nprove('all are small', [i], i < 9)\n"
    done = run("proofs", saved(tmp_path / "mine.py", text))
    assert done.returncode == 2
    assert "mine.py:2" in done.stderr
    assert "all are small" in done.stderr
