"""Theorem 2. Algorithm 2's max-stretch is at most 408 times the best, internal trains included.

The paper says O(1). By induction on Lemma 4, F_i <= 204 * 2^i * X*, and a train of class i is at
least 2^(i-1) long. The trivial schedule makes one entry a step.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product

from z3 import Reals

from certcheck import Bound, Case, Cases, Obligation, Statement, generate
from certcheck.conjectures.spaces import past
from certcheck.paper.schedules import LEMMA4_FACTOR, THEOREM2_FACTOR, algorithm2
from certcheck.paper.testbeds import airy, crowd, roomy


def conclusion(case: Case, factor: int = THEOREM2_FACTOR) -> Iterator[Bound]:
    trains, best = case.instance.trains, case.optimum("max-stretch")
    ours = case.value(case.run(algorithm2).schedule)
    entries = sum(train.external for train in trains)
    trivial = 1 + Fraction(entries, min((train.length for train in trains), default=1))
    about = f"Algorithm 2's max-stretch (the optimum is {best})"
    yield Bound(ours, "<=", factor * best, trivial=trivial, about=about, ratio=ours / best)


# p = 2^i, X is the best max-stretch, `best` is F*_i, and a train of class i ends at `finish`.
F, before, best, p, X, length, finish = Reals("F before best p X length finish")
known = [p >= 2, X >= 1, length >= p / 2, length <= p - 1]
assumed, goal = before <= THEOREM2_FACTOR * X * p / 4, THEOREM2_FACTOR * X * p / 2 >= F

quick = [
    Cases.every(3),
    Cases.of("crowded lines", product((8, 12), (1, 2), (0, 5)), crowd),
    Cases.of("long lines with many holes", product((830,), (1,), range(200)), roomy),
    Cases.of("long random lines", product((2_500,), (1,), range(1)), airy),
    Cases.hunt(effort=2),
]
theorem2 = Statement(
    "theorem2",
    conclusion,
    quick=[past(), *quick],
    full=[
        past(),
        Cases.every(4),
        Cases.every(5, one_class=True),
        Cases.of("crowded lines", product(range(4, 21, 2), (1, 2, 3), (0, 3, 5, 9)), crowd),
        Cases.of("long lines with many holes", product((1_300,), (1, 3, 7), range(150)), roomy),
        Cases.of("long random lines", product((4_000,), (1, 3, 7), range(5)), airy),
        Cases.of("the local family", range(10), lambda seed: generate("local", 3_000, seed)),
        Cases.hunt(effort=40),
    ],
    obligations=[
        Obligation("F*_i < 2^i X*", [*known, best <= finish, finish <= X * length], best < p * X),
        Obligation("the start", [*known, before == 0], assumed),
        Obligation(
            "a class with external trains",
            [*known, assumed, best < p * X, 3 * before / 2 + LEMMA4_FACTOR * best >= F],
            goal,
        ),
        Obligation("a class without", [*known, assumed, before + p > F], goal),
        Obligation(
            "the stretch", [*known, goal, finish <= F], finish / length <= THEOREM2_FACTOR * X
        ),
    ],
)
too_strong = replace(
    theorem2,
    name="theorem2-too-strong",
    conclusion=lambda case: conclusion(case, factor=3),
    full=quick,
    obligations=(),
    expected="fails",
)
