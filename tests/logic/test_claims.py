"""What `proofs` calls proved: the shipped statements, and a user's own weights and φ."""

import pytest
from z3 import And, If, Int

from certcheck import Bound, Case, Cases, Instance, Statement, Train, Weighing
from certcheck.conjectures.proved import replay
from certcheck.logic.replay import Replay
from tests.logic.support import shipped
from tests.support import run, run_json, saved

FULL = [Train(f"i{s}", s, s + 1) for s in range(6)]
QUEUE = Instance(6, (*FULL, *(Train(f"e{s}", s, s, external=True) for s in range(1, 7))))


def by_length(train, line):
    return train.length


def steps_left(s, t, line):
    return If(And(s <= line.last_station, t <= line.value), line.value + 1 - t, 0)


def replayed(conclusion, name="mine"):
    return replay(Statement(name, conclusion, quick=[Cases.every(2)]), shipped=False)


def users_file(folder, weight, phi):
    text = (
        "from z3 import If\n"
        "from certcheck import Cases, Statement, Weighing\n"
        f"bound = Weighing(lambda train, line: {weight}, lambda s, t, line: {phi})\n"
        "statement = Statement('mine', bound, quick=[Cases.every(1)])\n"
    )
    return saved(folder / "mine.py", text)


def test_only_these_statements_are_proved_whole():
    whole = {name for name, each in shipped().items() if getattr(each.conclusion, "whole", False)}
    assert whole == {
        "conservation",
        "weights",
        "counts",
        "arrivals",
        "flow",
        "deadlines",
        "ignoring",
        *(f"lemma{n}" for n in range(1, 7)),
        *(f"theorem{n}" for n in range(1, 4)),
    }


@pytest.mark.slow
def test_the_command_gives_the_scope_the_assumptions_and_the_steps(tmp_path):
    code, [arrivals, clauses] = run_json("proofs", "arrivals", "clauses", "--smtlib", tmp_path)
    assert (code, arrivals["scope"], clauses["scope"]) == (0, "all", "tested")
    assert "\nfor all s, first, last: first <= last implies due(" in arrivals["proved"][0]
    assert arrivals["assumes"][-1].startswith("tested, not proved: the kernel's check")
    written = {path.read_text(encoding="utf-8") for path in tmp_path.rglob("*.smt2")}
    titles = {script.splitlines()[0] for script in written}
    assert {"; no more trains are due than there are steps", "; each kind of clause holds"} < titles


def test_a_users_statement_cannot_borrow_a_proof():
    class Altered(Weighing):
        def __call__(self, case):
            return [Bound(case.optimum(), "<=", 100)]

    true = Weighing(by_length, steps_left, metric="makespan")
    assert replayed(true).whole
    assert replayed(Altered(by_length, steps_left, metric="makespan")) == Replay()
    assert replayed(lambda case: true(case)) == Replay()
    assert replayed(lambda case: [], name="lemma1") == Replay()


@pytest.mark.parametrize(
    ("metric", "last_entry"),
    [
        ("makespan", lambda line: line.value),
        ("max-delay", lambda line: line.value + 1),
        ("max-stretch", lambda line: (line.value - 1) * line.last_station + 1),
    ],
)
def test_one_train_a_step_is_proved_and_bites_and_one_fewer_is_not(metric, last_entry):
    def entries(lost):
        def phi(s, t, line):
            left = last_entry(line) + 1 - t - lost
            return If(And(s <= line.last_station, left > 0), left, 0)

        return Weighing(lambda train, line: 1, phi, metric=metric)

    assert replayed(entries(lost=0)).whole
    [bound] = entries(lost=0)(Case(QUEUE))
    assert bound.value >= bound.bound > bound.trivial
    assert replayed(entries(lost=1)).failed.startswith("φ covers a train's weight")


@pytest.mark.parametrize(
    ("phi", "step", "shown"),
    [
        (lambda s, t, line: line.value + 1 - t, "φ is never negative", "t = "),
        (lambda s, t, line: steps_left(s, t, line) + s, "φ never rises", "further = "),
        (lambda s, t, line: steps_left(s, t + 1, line), "φ covers", "train.length = "),
        (lambda s, t, line: steps_left(s, t, line) + 1 / (t - t), "φ is never negative", "t = "),
    ],
)
def test_a_wrong_phi_fails_at_its_condition_with_values(phi, step, shown):
    found = replayed(Weighing(by_length, phi, metric="makespan"))
    assert (found.whole, found.proved) == (False, ())
    assert found.failed.startswith(step)
    assert shown in found.failed


@pytest.mark.parametrize(
    ("weight", "why"),
    [
        (lambda train, line: 5 if train.length == 1 else 0, "Python cannot decide"),
        (lambda train, line: 5 if train.length in {1, 2} else 0, "Python cannot decide"),
        (lambda train, line: max(train.length, 2), "Python cannot decide"),
        (lambda train, line: Int("t"), "none of the function's arguments"),
        (lambda train, line: train.length > 1, "expected an integer"),
        (lambda train, line: 0.5, "expected an integer"),
    ],
)
def test_a_function_that_z3_would_misread_is_refused(weight, why):
    with pytest.raises(ValueError, match=f"weight: .*{why}"):
        Weighing(weight, steps_left)


@pytest.mark.slow
def test_a_false_bound_gets_a_counterexample_and_no_proof(tmp_path):
    code, [result] = run_json("proofs", users_file(tmp_path, "1", "0"))
    assert (code, result["status"], result["scope"], result["proved"]) == (1, "fails", "tested", [])
    assert result["failed_steps"][0].startswith("φ covers")


@pytest.mark.slow
def test_a_bound_that_only_long_lines_refute_is_undecided(tmp_path):
    code, [result] = run_json("proofs", users_file(tmp_path, "If(train.length > 50, 1, 0)", "0"))
    assert (code, result["status"], result["scope"]) == (3, "undecided", "tested")


def test_pythons_if_is_an_error_with_its_line(tmp_path):
    done = run("proofs", users_file(tmp_path, "5 if train.length == 1 else 0", "0"))
    assert done.returncode == 2
    assert "mine.py:3" in done.stderr
    assert "write z3.If" in done.stderr
