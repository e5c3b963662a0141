"""Theorem 1. If all internal trains go to the last station and class i has grain size w, its best
makespan F* is at least max(d, sqrt(wd)/4), and Lemma 2's schedule ends it by 20 F*.

The paper says O(F*).
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product

from _ties import grain_symbols, lemma2_symbols, lower_bound, one_class

from certcheck import Bound, Case, Cases, Fact, Instance, Statement
from certcheck.conjectures.case import best_schedule
from certcheck.conjectures.proved import Part, Proved, attempted
from certcheck.conjectures.spaces import past
from certcheck.conjectures.ties import Tie
from certcheck.paper.classes import ceil_sqrt, through_trains
from certcheck.paper.optima import finish_of
from certcheck.paper.schedules import single_class
from certcheck.paper.testbeds import airy, crowd, extended, packed

FACTOR = 20


def conclusion(case: Case) -> Iterator[Bound]:
    for c in case.classes:
        i, w, optimum = c.number, c.grain or 0, case.class_optimum(c.number)
        yield Bound(
            optimum, ">=", c.theorem1 or 0, trivial=2 ** (i - 1), about=f"F* of class {i}", ratio=0
        )
        case.value(schedule := case.run(single_class, i, w, ceil_sqrt(w * 2**i)))
        finish, trivial = finish_of(case.instance, schedule, i), c.trains + 2**i - 2
        about, ratio = f"the finish of class {i} (F* is {optimum})", Fraction(finish, optimum)
        yield Bound(finish, "<=", FACTOR * optimum, trivial=trivial, about=about, ratio=ratio)


def without_the_quarter(case: Case) -> Iterator[Bound]:
    for c in case.classes:
        bound = ceil_sqrt((c.grain or 0) * 2 ** (c.number - 1))
        yield Bound(case.class_optimum(c.number), ">=", bound, about=f"F* of class {c.number}")


def lower_ties(case: Case, tie: Tie) -> Iterator[Fact]:
    for c in case.classes:
        yield from lower_bound(case, tie, c, c.theorem1, grain_symbols(case, c))


def upper_ties(case: Case, tie: Tie) -> Iterator[Fact]:
    for c in case.classes:
        i, w, optimum = c.number, c.grain or 0, case.class_optimum(c.number)
        h = ceil_sqrt(w * 2**i)
        symbols = grain_symbols(case, c) | lemma2_symbols(c, w, h) | {"F": optimum}
        if (best := best_schedule(case, i)) is not None:
            yield from tie.holds(best, **symbols)
        yield from one_class(
            tie, c, single_class(case.instance, i, w, h), FACTOR * optimum, symbols
        )


lower = Part("the lower bound, F >= max(d, sqrt(wd)/4)", "theorem1.theorem", lower_ties)
upper = Part("Lemma 2's schedule ends the class by 20 F", "theorem1_schedule.theorem", upper_ties)


def through(shape: tuple[int, int, int]) -> Instance:
    return extended(airy(shape))


def full_and_through(seed: int) -> Instance:
    return extended(packed(seed))


quick = [
    Cases.every(4, through=True, one_class=True),
    Cases.of("crowded lines", product((17, 24), (1, 2), (0, 9)), crowd),
    Cases.of("nearly full lines", range(200), full_and_through),
    Cases.of("long random lines", product((200,), (1, 3), range(1)), through),
    Cases.hunt(effort=2),
]
theorem1 = Statement(
    "theorem1",
    Proved(conclusion, lower, upper),
    hypothesis=through_trains,
    quick=[past(), *quick],
    full=[
        past(),
        Cases.every(6, through=True, one_class=True),
        Cases.of("crowded lines", product(range(17, 34, 4), (1, 2), (0, 9, 17)), crowd),
        Cases.of("nearly full lines", range(500), full_and_through),
        Cases.of("long random lines", product((400,), (1, 3), range(10)), through),
        Cases.hunt(effort=20),
    ],
)
too_strong = replace(
    theorem1,
    name="theorem1-too-strong",
    conclusion=attempted(without_the_quarter, "theorem1.too_strong"),
    full=quick,
    expected="fails",
)
