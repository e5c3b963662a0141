"""Every proof replays, from just the assumptions listed here, and every control fails.

CI runs this file on the oldest Z3 that we allow as well.
"""

from functools import cache

import cvc5
import pytest
import z3

from certcheck.conjectures.proved import Proved, replay
from certcheck.logic.checker import prove
from certcheck.logic.library import theorems
from certcheck.logic.replay import hypotheses, script
from certcheck.logic.terms import symbols
from tests.logic.support import shipped

ON_TIME = ["deadlines.computed", "deadlines.meets_the_target"]
CLASS = ["lemma1.not_empty", "lemma1.makespan"]
BLOCKER = ["lemma6.sizes", "lemma6.full", "lemma6.blocks"]
SOLVER = [
    f"solver.{name}" for name in ("three_partition", "constants", "q_trains", "r_trains", "full")
]
PARTITION = [f"solver_chains.{name}" for name in ("partition", "nothing_else", "room")]
OUTPUT = [f"algorithm1.{name}" for name in ("least", "chosen", "rounded", "segments")]
HYPOTHESES = {
    "conservation": [
        f"conservation.{name}" for name in ("never_negative", "never_rises", "pays", "punctual")
    ],
    "deadlines": ["deadlines.computed"],
    "ignoring": ["ignoring.some_trains", "ignoring.the_others", "ignoring.cleared"],
    "weights": [*ON_TIME, "weights.far_enough"],
    "counts": [*ON_TIME, "counts.region"],
    "arrivals": ON_TIME,
    "flow": [*ON_TIME, "flow.times"],
    "clauses": ON_TIME,
    "lemma1": [*CLASS, "lemma1.through"],
    "lemma2": ["lemma2.sizes", "lemma2.segments"],
    "theorem1": [
        *CLASS,
        "lemma1.through",
        "theorem1.is_least",
        "theorem1_schedule.grain",
        "lemma2.segments",
    ],
    "lemma3": [*CLASS, "lemma3.logarithm", "lemma3.grains", "lemma3.chosen"],
    "lemma4": [*OUTPUT, "lemma3.logarithm", "lemma4.not_empty", "lemma4.makespan"],
    "theorem2": [
        *OUTPUT,
        "lemma3.logarithm",
        *(f"theorem2.{name}" for name in ("not_empty", "within_stretch", "all_internal")),
    ],
    "lemma5": [
        *SOLVER,
        *PARTITION,
        "solver_chains.alone",
        "loads.within_stretch",
        "loads.no_hole_enters",
        "loads.none_is_left",
    ],
    "lemma6": [
        *BLOCKER,
        "lemma6.within_stretch",
        *(f"blocker_chains.{name}" for name in ("nothing_else", "room", "alone")),
    ],
    "theorem3": [
        *BLOCKER,
        *SOLVER,
        *PARTITION,
        "blocker_chains.nothing_else",
        "theorem3.joined",
        "theorem3.within_stretch",
    ],
}
FAILS_AT = {
    "lemma1-printed": "case 2(a), last (lemma1.py:",
    "conservation-too-strong": "the law without the first hole from upstream",
    "deadlines-too-strong": "a train's cost is within the target",
    "ignoring-too-strong": "the ignored trains can enter together",
    "weights-too-strong": "the trains weigh no more",
    "counts-too-strong": "the region gets the entries",
    "arrivals-too-strong": "no more trains are due",
    "flow-too-strong": "each station has room for the trains",
    "clauses-too-strong": "move k is made from time k",
    "lemma1-too-strong": "one step to spare",
    "lemma2-too-strong": "the class finishes with its round",
    "lemma4-too-strong": "by Lemma 3, F_c <= 3/2 F_(c-1) + 5 F*_c",
    "theorem2-too-strong": "a train of class c is at least 2^(c-1) long",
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
    return replay(shipped()[name], shipped=True)


def theorems_of(statement):
    paths = [part.path.split(".") for part in statement.conclusion.parts if part.ties]
    return [getattr(theorems(module), name) for module, name in paths]


def test_each_proof_has_its_hypotheses_or_its_failing_step_listed_here():
    proved = {name for name, each in shipped().items() if type(each.conclusion) is Proved}
    assert proved == {*HYPOTHESES, *FAILS_AT}


@pytest.mark.slow
@pytest.mark.parametrize("name", HYPOTHESES)
def test_the_theorem_rests_on_the_rules_and_its_hypotheses_alone(name):
    assert (replayed(name).failed, replayed(name).undecided) == (None, None)
    paths = [path.split(".") for path in HYPOTHESES[name]]
    expected = {getattr(theorems(module), each).premises[0] for module, each in paths}
    found = theorems_of(shipped()[name])
    assert {premise for theorem in found for premise in hypotheses(theorem)} == expected
    assert len(replayed(name).proved) == len(found)
    assumed = {premise for theorem in found for premise in theorem.premises if premise.words}
    listed = [entry for entry in replayed(name).assumes if not entry.startswith("tested, not")]
    assert len(listed) == len(assumed)
    assert all(any(f"{premise.words}\n" in entry for entry in listed) for premise in assumed)


@pytest.mark.parametrize("name", FAILS_AT)
def test_the_control_fails_at_its_step(name):
    assert replayed(name).failed.startswith(FAILS_AT[name])
    assert (replayed(name).whole, replayed(name).proved, replayed(name).scripts) == (False, (), ())


def test_lemma_1_as_printed_fails_for_class_1():
    assert " d = 1" in replayed("lemma1-printed").failed


@cache
def every_step():
    """A step that several theorems share is there once."""
    found = [theorem for name in HYPOTHESES for theorem in theorems_of(shipped()[name])]
    steps = {query: None for theorem in found for query in theorem.queries}
    assert len(steps) > 100
    return list(steps)


@pytest.mark.slow
def test_a_step_is_written_before_z3_has_worked_on_it():
    """Or another solver would confirm only what Z3 left of it, which can be just `false`."""
    x = z3.Int("x")
    [text] = map(script, prove("more\nthan x", [x], x + 1 > x).queries)
    assert text.startswith("; more than x\n")
    [denial] = z3.parse_smt2_string(text)
    assert denial.eq(z3.Not(x + 1 > x))
    for query in every_step():
        read_back = z3.And(*z3.parse_smt2_string(script(query)))
        assert symbols(read_back) == symbols(z3.And(*query.assertions))


def cvc5_says(text):
    solver = cvc5.Solver(terms := cvc5.TermManager())
    parser = cvc5.InputParser(solver, declared := cvc5.SymbolManager(terms))
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "step")
    solver.setOption("tlimit-per", "60000")
    said = ""
    while not (command := parser.nextCommand()).isNull():
        said += command.invoke(solver, declared)
    return said.strip()


def z3_says(text):
    context = z3.Context(timeout=60_000)
    return z3.Z3_eval_smtlib2_string(context.ref(), text).strip()


@pytest.mark.slow
@pytest.mark.parametrize("solver", [cvc5_says, z3_says])
def test_each_step_is_unsatisfiable_as_written(solver):
    assert [query.name for query in every_step() if solver(script(query)) != "unsat"] == []
