"""Lemma 3. On any instance, class i needs time max(2^(J-1), 2^(i-1), sqrt(w 2^(i-1))/4), where J
and w are Algorithm 1's.

It beats 2^(i-1) only when w(0) > 16 * 2^(i-1), so only the crowded lines make it bite.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product

from _ties import grain_symbols, lower_bound

from certcheck import Bound, Case, Cases, Fact, Instance, Statement
from certcheck.conjectures.proved import Part, Proved, attempted
from certcheck.conjectures.spaces import past
from certcheck.conjectures.ties import Tie
from certcheck.paper.classes import ceil_sqrt, external_classes, grain_size, occupied
from certcheck.paper.testbeds import clearing, crowd, packed


def conclusion(case: Case) -> Iterator[Bound | Fact]:
    """The lemma has slack, so a wrong J might still give a true bound. Hence the `Fact`."""
    for c in case.classes:
        i, squares = c.number, squares_of_m(case.instance, c.number)
        best = case.class_optimum(i)
        yield Bound(best, ">=", c.lemma3, trivial=2 ** (i - 1), about=f"F* of class {i}")
        printed = squares.index(min(squares)), ceil_sqrt(min(squares))
        about = f"for class {i}, J is the least argmin of M, and the bound is M(J)"
        yield Fact(printed == (c.J, c.lemma3), about, bites=False)


def squares_of_m(instance: Instance, i: int) -> list[Fraction]:
    """M(j)^2 for j = 0 to log N, by lines 5 and 6 of Algorithm 1."""
    stations, squares = external_classes(instance)[i], []
    for j in range(instance.last_station.bit_length()):
        w = grain_size(stations, occupied(instance, j), i)
        squares.append(max(Fraction(4**j, 4), Fraction(4**i, 4), Fraction(w * 2**i, 32)))
    return squares


def without_the_quarter(case: Case) -> Iterator[Bound]:
    for c in case.classes:
        d = 2 ** (c.number - 1)
        bound, about = max(c.lemma3, ceil_sqrt(c.w * d)), f"F* of class {c.number}"
        yield Bound(case.class_optimum(c.number), ">=", bound, trivial=d, about=about)


def ties(case: Case, tie: Tie) -> Iterator[Fact]:
    for c in case.classes:
        yield from lower_bound(case, tie, c, c.lemma3, grain_symbols(case, c))


quick = [
    Cases.every(3),
    Cases.of("crowded lines", product((17, 24), (1, 2), (0, 9)), crowd),
    Cases.of("full lines that clear", product((20, 70), (1,), (1, 2, 4)), clearing),
    Cases.of("nearly full lines", range(200), packed),
    Cases.hunt(effort=2),
]
lemma3 = Statement(
    "lemma3",
    Proved(conclusion, Part("F >= max(2^(J-1), d, sqrt(w(J) d)/4)", "lemma3.theorem", ties)),
    quick=[past(), *quick],
    full=[
        past(),
        Cases.every(4),
        Cases.of("crowded lines", product(range(17, 34, 4), (1, 2), (0, 9, 17)), crowd),
        Cases.of("full lines that clear", product((17, 30, 70, 150), (1,), range(1, 7)), clearing),
        Cases.of("nearly full lines", range(500), packed),
        Cases.hunt(effort=20),
    ],
)
too_strong = replace(
    lemma3,
    name="lemma3-too-strong",
    conclusion=attempted(without_the_quarter, "lemma3.too_strong"),
    full=quick,
    expected="fails",
)
