"""What is written is what is proved, and what is printed."""

import pytest
import z3
from z3 import And, If, Implies, Ints, Not, Or

from certcheck.kernel.model import Instance
from certcheck.logic.checker import UnprovedError, assume, prove
from certcheck.logic.notation import a, b, number, recursive, termwise, total
from certcheck.logic.printing import Printer
from certcheck.logic.reading import Reading, compiled
from certcheck.logic.replay import report_failure
from certcheck.logic.rules import ends, external, finish, i, length, place, start, t, train

x, y, z = Ints("x y z")


def test_a_sum_does_not_capture_a_variable_that_is_named_like_its_ends():
    read = Reading(Instance(0, ()), a=100, b=10)
    assert read(compiled(total("shifted", i, a + b + i)(1, 3))) == 336
    assert read(compiled(number("below", i, i < b)(8, 20))) == 2
    assert read(compiled(total("scaled", i, b * i, b)(1, 3, 5))) == 30
    with pytest.raises(ValueError, match="generalises b, which is not fresh"):
        termwise("all are at most b", [b], number("some", i, i > b)(0, b) == 0)


@pytest.mark.parametrize("rule", [prove, assume])
@pytest.mark.parametrize(
    "formula",
    [
        lambda: x == 0 or x == x,
        lambda: x == 0 and x == x,
        lambda: x in (0, 1),
        lambda: x in {0, 1},
        lambda: x == y == 0,
        lambda: Implies(not x == 0, x == x),  # noqa: SIM201
        lambda: x == x if x == 0 else y == y,
    ],
)
def test_python_may_not_drop_a_part(rule, formula):
    with pytest.raises(ValueError, match="Python cannot decide"):
        rule("a step", [x, y], formula())


def test_other_code_may_still_compare_terms():
    assert eval("x in [y, x] and len({x, y}) == 2", {"x": x, "y": y, "__name__": "z3.other"})


@pytest.mark.parametrize(
    ("term", "text"),
    [
        (x - (y - z), "x - (y - z)"),
        (x * (y + z) - x / (y * z), "x * (y + z) - x // (y * z)"),
        (Implies(Implies(x > y, y > z), x > z), "(x > y implies y > z) implies x > z"),
        (And(Or(x > y, y > z), Not(x == z)), "(x > y or y > z) and not (x = z)"),
        (If(x >= y, x, y) + If(x >= y, y, x), "max(x, y) + min(y, x)"),
        (1 + If(x >= y, x, z), "1 + (x if x >= y else z)"),
        (x >= 1, "x >= 1"),
        (Implies(train(x), length(x) > start(y)), "train(x) implies length(x) > start(y)"),
    ],
)
def test_a_formula_is_printed_with_the_brackets_that_it_needs(term, text):
    assert Printer().text(term) == text


def test_a_formula_comes_with_its_definitions():
    twice = recursive("twice", [x], lambda again: If(x <= 0, 0, 2 + again(x - 1)), measure=x)
    waiting = number("waiting", i, external(i))
    assert Printer().lines([y], twice(y) > waiting(0, y)) == [
        "for all y: twice(y) > waiting(0, y)",
        "where twice(x) = 0 if x <= 0 else 2 + twice(x - 1)",
        "where waiting(a, b) = the number of i in a..b with external(i)",
    ]


def test_a_failed_step_has_its_name_its_line_and_its_trains():
    with pytest.raises(UnprovedError) as caught:
        prove(
            "nobody waits", [i, t], Implies(And(train(i), t == finish(i)), place(i, t) < 1), [ends]
        )
    name, _, values, path, *places = report_failure(caught.value).failed.splitlines()
    assert name == f"nobody waits (test_notation.py:{caught.tb.tb_lineno})"
    assert values.startswith("for i = ")
    assert " goes from " in path
    assert any(" it is at station " in line for line in places)


def test_a_function_that_is_a_constant_can_be_read():
    one = recursive("one", [i], lambda _: 1, measure=i)
    assert Reading(Instance(1, ()))(compiled(one(0))) == 1


def test_a_recursion_that_does_not_lower_its_measure_is_refused():
    from certcheck.logic import recursive, t
    from certcheck.logic.checker import UnprovedError

    with pytest.raises(UnprovedError, match="smaller measure"):
        recursive("upwards", [t], lambda again: z3.If(t >= 9, 0, 1 + again(t + 1)), t)
