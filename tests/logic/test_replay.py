"""Every proof replays, from just the assumptions listed here, and every control fails.

CI runs this file on the oldest Z3 that we allow as well.
"""

from functools import cache

import cvc5
import pytest
import z3

from certcheck import Statement
from certcheck.conjectures.proved import CONTROLS, PROVED, replay
from certcheck.logic import rules
from certcheck.logic.checker import prove
from certcheck.logic.library import run, theorems
from certcheck.logic.terms import symbols
from tests.logic.support import hypotheses

ON_TIME = "deadlines.on_time"
CLASS = ["lemma1.not_empty", "lemma1.makespan"]
BLOCKER = ["lemma6.sizes", "lemma6.full", "lemma6.blocks"]
SOLVER = [
    f"solver.{name}" for name in ("three_partition", "constants", "q_trains", "r_trains", "full")
]
HYPOTHESES = {
    "conservation": [
        f"conservation.{name}" for name in ("never_negative", "never_rises", "pays", "punctual")
    ],
    "weights": [ON_TIME, "weights.far_enough"],
    "counts": [ON_TIME, "counts.region"],
    "arrivals": [ON_TIME],
    "clauses": [ON_TIME],
    "lemma1": [*CLASS, "lemma1.through"],
    "theorem1": [*CLASS, "lemma1.through", "theorem1.is_least"],
    "lemma3": [*CLASS, "lemma3.logarithm", "lemma3.grains", "lemma3.chosen"],
    "lemma5": [*SOLVER, "loads.within_stretch", "loads.no_hole_enters", "loads.none_is_left"],
    "lemma6": [*BLOCKER, "lemma6.within_stretch"],
    "theorem3": [*BLOCKER, *SOLVER, "theorem3.joined", "theorem3.within_stretch"],
}
FAILS_AT = {
    "lemma1-printed": "case 2(a), last, for F = ",
    "conservation-too-strong": "the law without the first hole from upstream",
    "weights-too-strong": "the trains weigh no more",
    "counts-too-strong": "the region gets the entries",
    "arrivals-too-strong": "no more trains are due",
    "clauses-too-strong": "move k is made from time k",
    "lemma1-too-strong": "one step to spare",
    "theorem1-too-strong": "from Lemma 1 to sqrt(wd)",
    "lemma3-too-strong": "from Lemma 1 to sqrt(wd)",
    "lemma5-too-strong": "nothing of value comes from upstream",
    "lemma6-too-strong": "a hole that left would be of value",
    "theorem3-no-blocker": "no hole enters the solver",
    "theorem3-short-blocker": "w trains enter, and the widget has no hole of its own",
    "theorem3-loose-target": "X_U is the blocker's",
}


@cache
def replayed(name):
    return replay(Statement(name, lambda case: []), shipped=True)


@pytest.mark.parametrize("name", PROVED)
def test_the_theorem_rests_on_the_rules_and_its_hypotheses_alone(name):
    assert (replayed(name).failed, replayed(name).undecided) == (None, None)
    assert replayed(name).proved
    paths = [path.split(".") for path in HYPOTHESES[name]]
    expected = {getattr(theorems(module), each).premises[0] for module, each in paths}
    theorem = theorems(name).theorem
    assert set(hypotheses(theorem)) == expected
    assumed = {premise for premise in theorem.premises if premise.words is not None}
    assert assumed - expected <= {rule.premises[0] for rule in rules.RULES}
    listed = [premise.words for premise in assumed]
    if "kernel" in replayed(name).proved[0]:
        listed.append(f"tested, not proved: {PROVED[name].tie}")
    assert sorted(replayed(name).assumes) == sorted(listed)


@pytest.mark.parametrize("name", CONTROLS)
def test_the_control_fails_at_its_step(name):
    assert replayed(name).failed.startswith(FAILS_AT[name])
    assert (replayed(name).whole, replayed(name).proved, replayed(name).steps) == (False, (), ())


def test_lemma_1_as_printed_fails_for_class_1():
    assert " d = 1," in replayed("lemma1-printed").failed


@cache
def every_step():
    """Each query with its script. One that several theorems share is there once."""
    steps = {}
    for name in PROVED:
        steps.update(zip(theorems(name).theorem.queries, replayed(name).steps, strict=True))
    assert len(steps) > 100
    return steps


def test_a_step_is_written_before_z3_has_worked_on_it():
    """Or another solver would confirm only what Z3 left of it, which can be just `false`."""
    x = z3.Int("x")
    [step] = run(lambda: prove("more\nthan x", [x], x + 1 > x), "", whole=False).steps
    assert step.smtlib.startswith("; more than x\n")
    [denial] = z3.parse_smt2_string(step.smtlib)
    assert denial.eq(z3.Not(x + 1 > x))
    for query, step in every_step().items():
        read_back = z3.And(*z3.parse_smt2_string(step.smtlib))
        assert symbols(read_back) == symbols(z3.And(*query.assertions))


def cvc5_says(script):
    solver = cvc5.Solver(terms := cvc5.TermManager())
    parser = cvc5.InputParser(solver, declared := cvc5.SymbolManager(terms))
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "step")
    solver.setOption("tlimit-per", "60000")
    said = ""
    while not (command := parser.nextCommand()).isNull():
        said += command.invoke(solver, declared)
    return said.strip()


def z3_says(script):
    context = z3.Context(timeout=60_000)
    return z3.Z3_eval_smtlib2_string(context.ref(), script).strip()


@pytest.mark.parametrize("solver", [cvc5_says, z3_says])
def test_each_step_is_unsatisfiable_as_written(solver):
    assert [step.name for step in every_step().values() if solver(step.smtlib) != "unsat"] == []
