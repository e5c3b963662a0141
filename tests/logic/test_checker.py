"""Proofs that the checker must accept, and bogus ones that it must refuse."""

import pickle
from dataclasses import FrozenInstanceError, replace
from types import SimpleNamespace

import pytest
import z3
from z3 import And, BoolVal, If, Implies, Ints, Not

from certcheck.logic import checker
from certcheck.logic.checker import (
    Draft,
    Induction,
    Theorem,
    UnprovedError,
    assume,
    define,
    define_together,
    prove,
)
from certcheck.logic.notation import guarded, unfold
from certcheck.logic.renaming import Renaming

x, y, z = Ints("x y z")
f = z3.Function("f", z3.IntSort(), z3.IntSort())
h = z3.Function("h", z3.IntSort(), z3.IntSort())
pair = z3.Function("pair", z3.IntSort(), z3.IntSort(), z3.IntSort())
FALSE = BoolVal(False)

base = assume("base", [], f(0) == 0)
step = assume("step", [x], Implies(x >= 0, f(x + 1) == f(x) + 2))
doubles = Implies(x >= 0, f(x) == 2 * x)
downward = Induction(x, [(x - 1,)])


def words(theorem):
    return {premise.words for premise in theorem.premises}


def refused(*arguments, **options):
    with pytest.raises(UnprovedError) as caught:
        prove("bogus", *arguments, **options)
    assert (caught.value.step, caught.value.model is None) == ("bogus", False)


def test_an_induction_keeps_its_assumptions_and_its_steps():
    lemma = prove("doubles", [x], doubles, [base, step(x - 1)], downward)
    theorem = prove("six", [], f(3) == 6, [lemma(3), lemma(4)])
    assert words(theorem) == {"base", "step"}
    assert [query.name for query in theorem.queries] == ["doubles", "six"]


def test_a_false_step():
    refused([x], x * x > 0)
    refused([], f(1) == 2, [base])


def test_a_theorem_is_used_only_for_the_values_given():
    refused([], f(2) == 4, [base, step(0)])
    prove("both", [], f(2) == 4, [base, step(0), step(1)])


def test_a_missing_base_case():
    refused([x], doubles, [step(x - 1)], downward)


def test_a_missing_step():
    refused([x], doubles, [base], downward)


@pytest.mark.parametrize(
    "induction",
    [
        Induction(x, [(x,)]),
        Induction(x, [(x + 1,)]),
        Induction(x, [(x - 1,)]),
        Induction(-x, [(x + 1,)]),
        Induction(z3.IntVal(0), [(x - 1,)]),
        Induction(y, [(x - 1,)]),
        Induction(f(x), [(x - 1,), (x + 1,)]),
    ],
    ids=["circular", "upward", "bottomless", "topless", "constant", "unrelated", "unknown"],
)
def test_an_induction_that_never_ends(induction):
    refused([x], FALSE, [], induction)
    refused([x], f(x) == 1, [assume("level", [y], f(y) == f(y + 1))(x)], induction)


def test_induction_does_not_reach_below_the_measures_zero():
    refused([x], f(x) == 2 * x, [base, step(x - 1)], downward)


def test_a_variable_that_an_assumption_fixes_is_not_fresh():
    positive = assume("positive", [], x > 0)
    derived = prove("derived", [], x >= 0, [positive])
    general = assume("general", [y], f(y) > x)
    for source, formula in ((positive, x > 0), (derived, x >= 0), (general(0), f(0) > x)):
        with pytest.raises(ValueError, match="generalises x, which is not fresh"):
            prove("bogus", [x], formula, [source])
        with pytest.raises(ValueError, match="not fresh"):
            prove("bogus", [x], formula, [source], downward)


def test_a_variable_that_a_definition_fixes_is_not_fresh():
    g, equation, _ = define("g", [y], lambda _: x, measure=y)
    with pytest.raises(ValueError, match="not fresh"):
        prove("bogus", [x], g(0) == x, [equation(0)])
    g, equation, _ = define("g", [y], lambda again: 1 + again(y - 1), measure=y + x)
    with pytest.raises(ValueError, match="not fresh"):
        prove("bogus", [x], g(0) == g(0), [equation(0)])


def test_a_constant_cannot_be_instantiated():
    with pytest.raises(ValueError, match="1 values for the variables"):
        assume("positive", [], x > 0)(-1)


def test_instantiation_replaces_all_variables_at_once():
    assert assume("less", [x, y], x < y)(y, x).formula.eq(y < x)


@pytest.mark.parametrize("variables", [[x, x], [x + 1], [z3.IntVal(1)], [f(x)], [z3.Bool("p")]])
def test_variables_are_different_integer_constants(variables):
    for make in (prove, assume):
        with pytest.raises(ValueError, match="variable"):
            make("bogus", variables, BoolVal(True))
    with pytest.raises(ValueError, match="variable"):
        define("bogus", variables, lambda _: 0, measure=x)


def test_a_definition_computes():
    g, equation, _ = define("g", [x], lambda again: If(x <= 0, 1, 2 * again(x - 1)), measure=x)
    theorem = prove("eight", [], g(3) == 8, [equation(value) for value in range(4)])
    assert words(theorem) == {None}


@pytest.mark.parametrize(
    "body",
    [
        lambda again: again(x) + 1,
        lambda again: If(x == 0, again(1), again(0)) + 1,
        lambda again: again(-x) + 1,
        lambda again: again(again(x - 1) * 0 + x) + 1,
        lambda again: again(again(x)) + 1,
    ],
)
def test_no_definition_is_inconsistent(body):
    _, equation, _ = define("g", [x], body, measure=x)
    refused([], FALSE, [equation(value) for value in range(-2, 3)])


def test_a_definition_cannot_reach_itself_by_guessing_its_name():
    def guess(name):
        return z3.Function(name, z3.IntSort(), z3.IntSort())(x)

    _, direct, _ = define("direct", [x], lambda _: guess("direct.0") + 1, measure=x)
    refused([], FALSE, [direct(0)])
    early, first, _ = define("early", [x], lambda _: guess("late.0") + 1, measure=x)
    _, second, _ = define("late", [x], lambda _: early(x), measure=x)
    refused([], FALSE, [first(0), second(0)])


def test_nor_through_its_measure_its_calls_or_its_variables():
    def guess(name):
        return z3.Function(f"{name}.0", z3.IntSort(), z3.IntSort())(x)

    made = [
        define("measured", [x], lambda again: again(x - 1), measure=guess("measured")),
        define("called", [x], lambda again: again(guess("called")), measure=x),
        define("bound", [z3.Int("bound.0")], lambda _: 0, measure=x),
    ]
    assert [each.function.name() for each in made] == ["measured.1", "called.1", "bound.1"]


@pytest.mark.parametrize("term", [z3.Function("r", z3.IntSort(), z3.RealSort())(x), x > 0])
def test_measures_and_values_are_whole_numbers(term):
    """A real measure could fall for ever."""
    attempts = [
        lambda: prove("bogus", [x], FALSE, [], Induction(term, [(x + 1,)])),
        lambda: define("g", [x], lambda _: 0, measure=term),
        lambda: define("g", [x], lambda _: term, measure=x),
        lambda: define("g", [x], lambda again: again(term), measure=x),
    ]
    for attempt in attempts:
        with pytest.raises(ValueError, match="expected an integer term"):
            attempt()


def test_a_definition_cannot_take_a_name_that_z3_cuts_short():
    with pytest.raises(ValueError, match="found the name"):
        define("f\0", [x], lambda _: f(x) + 1, measure=x)


def test_a_call_within_a_call_computes():
    """Hofstadter's G."""
    g, equation, _ = define("g", [x], lambda again: If(x <= 0, 0, x - again(again(x - 1))), x)
    prove("G", [], And(g(4) == 3, g(5) == 3, g(6) == 4), [equation(value) for value in range(7)])


def test_functions_that_call_each_other_compute():
    odd, even = define_together(
        [Draft(f, [x], If(x == 0, 0, h(x - 1)), [x]), Draft(h, [y], If(y == 0, 1, f(y - 1)), [y])]
    )
    by = [each.equation(value) for each in (odd, even) for value in range(4)]
    prove("three", [], And(odd.function(3) == 1, even.function(3) == 0), by)
    refused([], f(3) == 1, by)


def test_a_measure_of_two_numbers_allows_ackermanns_function():
    body = If(x == 0, y + 1, pair(x - 1, If(y == 0, 1, pair(x, y - 1))))
    [(ackermann, equation, _)] = define_together([Draft(pair, [x, y], body, [x, y])])
    prove("seven", [], ackermann(2, 2) == 7, [equation(a, b) for a in range(3) for b in range(7)])


@pytest.mark.parametrize(
    ("first", "second"),
    [([x], [x]), ([1], [0]), ([-x], [x]), ([x, 1], [x, 0]), ([0, x], [x, 0]), ([f(x)], [h(x)])],
    ids=str,
)
@pytest.mark.parametrize("call", [x, -x, f(x), x + 0 * h(x - 1)], ids=str)
def test_no_two_definitions_are_inconsistent(first, second, call):
    family = define_together([Draft(f, [x], h(call) + 1, first), Draft(h, [x], f(call), second)])
    refused([], FALSE, [each.equation(value) for each in family for value in range(-2, 3)])


@pytest.mark.parametrize("measure", [[x, y], [y, x], [x - y, y - x], [0, x]], ids=str)
def test_one_number_of_a_measure_cannot_fall_while_an_earlier_one_rises(measure):
    [(_, equation, _)] = define_together([Draft(pair, [x, y], pair(y, x) + 1, measure)])
    refused([], FALSE, [equation(a, b) for a in range(-1, 3) for b in range(-1, 3)])


@pytest.mark.parametrize("measures", [([x], [x, x]), ([], [])])
def test_measures_have_one_length(measures):
    with pytest.raises(ValueError, match="measures of one length"):
        define_together(Draft(g, [x], 0, m) for g, m in zip((f, h), measures, strict=True))


def test_one_symbol_cannot_stand_for_two_functions():
    with pytest.raises(ValueError, match="renamed twice"):
        define_together([Draft(f, [x], 0, [x]), Draft(f, [x], 1, [x])])


def test_a_renamed_theorem_rests_on_renamed_assumptions():
    lemma = prove("doubles", [x], doubles, [base, step(x - 1)], downward).renamed([(f, h)])
    assert lemma.formula.eq(Implies(x >= 0, h(x) == 2 * x))
    assert words(lemma) == {"base, with h for f", "step, with h for f"}
    with pytest.raises(ValueError, match="no such assumption"):
        lemma.given(base)


def test_symbols_are_renamed_all_at_once_and_keep_their_arguments():
    other = z3.Function("other", *[z3.IntSort()] * 3)
    mixed = assume("mixed", [x], f(x) < h(pair(x, f(1))))
    swapped = mixed.renamed([(f, h), (h, f), (pair, other)])
    assert swapped.formula.eq(h(x) < f(other(x, h(1))))


def test_a_definition_that_is_renamed_becomes_an_assumption():
    """Or it could be made circular, or be a second definition of one function."""
    g, equation, _ = define("g", [x], lambda _: f(x) + 1, measure=x)
    one, two = (define("g", [x], lambda _, value=value: value, x) for value in (1, 2))
    for by in (
        [equation(0).renamed([(f, g)])],
        [equation(0).renamed([(g, f)])],
        [one.equation(0), two.equation(0).renamed([(two.function, one.function)])],
    ):
        [assumed] = words(prove("false", [], FALSE, by)) - {None}
        assert assumed.startswith("a definition, with ")


def test_a_renaming_neither_captures_a_variable_nor_frees_one():
    above = assume("above", [x], f(x) > y)
    for theorem in (above, above(0)):
        for old, new in ((y, x), (x, z)):
            with pytest.raises(ValueError, match="x is a variable"):
                theorem.renamed([(old.decl(), new.decl())])
    with pytest.raises(ValueError, match="generalises z, which is not fresh"):
        prove("bogus", [z], f(0) > z, [above(0).renamed([(y.decl(), z.decl())])])


def test_only_a_symbol_is_renamed_and_only_to_one_of_its_kind():
    loop = z3.RecFunction("circle", z3.IntSort(), z3.IntSort())
    truth = z3.Function("truth", z3.IntSort(), z3.BoolSort())
    plus, minus = (x + y).decl(), (x - y).decl()
    fresh = z3.FreshFunction(z3.IntSort(), z3.IntSort())
    for old, new in ((plus, minus), (plus, pair), (f, loop), (f, pair), (f, truth), (f, fresh)):
        with pytest.raises(ValueError, match=r"found|does not take"):
            step.renamed([(old, new)])


def test_what_is_defined_from_a_renamed_symbol_is_defined_again():
    above = guarded("above", [x], lambda again: If(x <= 0, f(0), again(x - 1) + 1), measure=x)
    lemma = prove("more", [x], above(x) >= f(0), [unfold(above(x))], downward)
    one, five = (guarded("level", [x], lambda _, value=value: value, x) for value in (1, 5))
    by = []
    for level in (one, five):
        put = Renaming((f, level))
        assert words(put(lemma)) == {None}
        by += [put(lemma)(0), unfold(level(0)), unfold(put.term(above(0)))]
        prove("its value", [], put.term(above(0)) == level(0), by)
    refused([], FALSE, by)


@pytest.mark.parametrize("twin", [z3.Int(7), z3.FreshInt()])
def test_a_constant_cannot_hide_behind_a_variable_of_its_name(twin):
    """To Z3, the constant number 7 is not the one named k!7."""
    with pytest.raises(ValueError, match="found the name"):
        define("g", [z3.Int(twin.decl().name())], lambda _: twin, measure=x)


def test_a_term_of_another_context_is_refused():
    """Its id may be that of any assumption."""
    foreign = z3.Int("x", z3.Context())
    for make in (prove, assume):
        with pytest.raises(ValueError, match="main context"):
            make("bogus", [], foreign == foreign)


@pytest.mark.parametrize("formula", [x / 0 == 0, x % 0 == x, x / x == 1, x % x == 0, 0 / x == 0])
def test_nothing_is_known_of_a_division_by_zero(formula):
    refused([x], formula)


def test_a_name_that_is_defined_twice_gives_two_functions():
    one, two = (define("twice", [x], lambda _, value=value: value, x) for value in (1, 2))
    refused([], FALSE, [one.equation(0), two.equation(0)])


def test_only_the_very_assumption_that_is_proved_is_dropped():
    lemma = prove("doubles", [x], doubles, [base, step(x - 1)], downward)
    everywhere = assume("everywhere", [y], f(y) == 2 * y)
    general = prove("general", [x], step.formula, [everywhere(x), everywhere(x + 1)])
    assert words(lemma.given(general)) == {"base", "everywhere"}
    assert [query.name for query in lemma.given(general).queries] == ["doubles", "general"]
    assert words(lemma.given(step)) == {"base", "step"}  # a circle gains nothing
    for weaker in (general(x), general(0), everywhere):
        with pytest.raises(ValueError, match="no such assumption"):
            lemma.given(weaker)


def test_unknown_is_no_proof(monkeypatch):
    monkeypatch.setattr(checker, "MILLISECONDS", 20)
    fermat = Implies(And(x > 0, y > 0, z > 0), x * x * x + y * y * y != z * z * z)
    with pytest.raises(UnprovedError, match="undecided: the step 'cubes'") as caught:
        prove("cubes", [x, y, z], fermat)
    assert caught.value.model is None


def test_a_theorem_cannot_be_forged():
    forged = SimpleNamespace(variables=(), formula=FALSE, premises=(), queries=())
    with pytest.raises(TypeError, match="no theorem"):
        prove("bogus", [], FALSE, [forged])
    with pytest.raises(TypeError, match="no theorem"):
        prove("bogus", [], FALSE, [FALSE])
    forged.formula = base.formula
    with pytest.raises(TypeError, match="no theorem"):
        base.given(forged)
    with pytest.raises(TypeError, match="no theorem"):
        Theorem.__call__(forged)
    forged.premises = base.premises
    with pytest.raises(TypeError, match="no theorem"):
        Theorem.given(forged, base)
    with pytest.raises(TypeError, match="only the checker's rules"):
        Theorem((), FALSE, (), (), object())
    with pytest.raises(TypeError, match="only the checker's rules"):
        type("Unsealed", (Theorem,), {"__post_init__": lambda *_: None})
    with pytest.raises((TypeError, ValueError), match="seal"):
        replace(base, formula=FALSE)
    with pytest.raises(TypeError, match="no theorem"):
        Theorem.renamed(forged, [])
    with pytest.raises(TypeError, match="cannot be copied"):
        pickle.dumps(base)
    with pytest.raises(FrozenInstanceError):
        base.premises = ()


def test_terms_outside_the_language():
    loop = z3.RecFunction("loop", z3.IntSort(), z3.IntSort())  # Z3 would take its word
    outside = [
        True,
        z3.ForAll([y], y == y),
        Not(z3.Exists([y], y < y)),
        loop(x) == loop(x),
        z3.Real("r") == z3.Real("r"),
        z3.BitVec("v", 8) == z3.BitVec("u", 8),
    ]
    for formula in outside:
        for make in (prove, assume):
            with pytest.raises(ValueError, match="found"):
                make("bogus", [], formula)
    for value in (loop(0), 0.5, True, If(z3.ForAll([y], y > 0), 1, 0)):
        with pytest.raises(ValueError, match="found"):
            step(value)
