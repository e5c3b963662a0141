"""Lemma 4. Algorithm 2 ends every train of class i by F_i <= 3/2 F_(i-1) + 51 F*_i.

The paper says O(F*_i). A class with no external trains takes 2^i - 1 steps, for its internal ones.
The trivial round makes one entry a step.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product

from z3 import If, Reals

from certcheck import Bound, Case, Cases, Fact, Obligation, Statement
from certcheck.theory.classes import class_of
from certcheck.theory.schedules import LEMMA4_FACTOR, algorithm2
from certcheck.theory.testbeds import airy, crowd


def conclusion(case: Case, factor: int = LEMMA4_FACTOR) -> Iterator[Bound | Fact]:
    optima = {c.number: (c.trains, case.class_optimum(c.number)) for c in case.classes}
    schedule, rounds, _ = algorithm2(case.instance)
    case.value(schedule)
    pairs = zip(case.instance.trains, schedule, strict=True)
    on_time = all(runs[-1][1] <= rounds[class_of(train)] for train, runs in pairs)
    yield Fact(on_time, "each train, internal ones too, ends in its class's round", bites=False)
    for i in range(1, len(rounds)):
        if i not in optima:
            yield Fact(rounds[i] < rounds[i - 1] + 2**i, f"round {i} is short", bites=False)
            continue
        (count, optimum), carried = optima[i], Fraction(3 * rounds[i - 1], 2)
        trivial, ratio = rounds[i - 1] + count + 2**i, (rounds[i] - carried) / optimum
        yield Bound(
            rounds[i],
            "<=",
            carried + factor * optimum,
            trivial=trivial,
            about=f"F_{i}",
            ratio=ratio,
        )


# D steps are spent before the class starts; p = 2^i, j = 2^J, root = sqrt(wp); H is ĥ.
F, before, best, D, p, j, w, h, r, H, root = Reals("F before best D p j w h r H root")
known = [before >= 0, j >= 1, before + j == D, p >= 2, w >= 1, root >= 0, root * root == w * p]
known += [root <= h, h < root + 1, r * h - D == H]
spare = If(p < D / 4, D / 4, p)
ceiling = [r * h >= D + spare, (r - 1) * h < D + spare]
sized = [D / 4 <= H, p <= H, D / 4 + p + h > H]
middle = 3 * D / 2 + 3 * p + 2 * h + 5 * w * p / h > F
final = 3 * D / 2 + 3 * p + 7 * root + 2 > F
lemma3 = [2 * best >= j, 2 * best >= p, 32 * best * best >= w * p]

lemma4 = Statement(
    "lemma4",
    conclusion,
    quick=[
        Cases.every(3),
        Cases.of("crowded lines", product((12, 18), (1, 2), (0, 5)), crowd),
        Cases.of("long random lines", product((600,), (1, 3), range(1)), airy),
        Cases.drawn(100),
    ],
    full=[
        Cases.every(4),
        Cases.of("crowded lines", product(range(4, 25, 2), (1, 2, 3, 4), (0, 3, 5, 9)), crowd),
        Cases.of("long random lines", product((2_000,), (1, 3, 7), range(8)), airy),
        Cases.drawn(3_000),
    ],
    obligations=[
        *(Obligation(f"the holes ĥ, part {n}", known + ceiling, s) for n, s in enumerate(sized, 1)),
        Obligation("ŵ/ĥ <= 5w/h", known + sized, r * w * p / H <= 5 * w * p / h),
        Obligation("Lemma 2's bound", [*known, *sized, D + 2 * H + 5 * w * p / h + p >= F], middle),
        Obligation("h is the root, rounded up", [*known, middle], final),
        Obligation("Lemma 3", [*known, *lemma3, final], 3 * before / 2 + LEMMA4_FACTOR * best >= F),
    ],
)
too_strong = replace(
    lemma4,
    name="lemma4-too-strong",
    conclusion=lambda case: conclusion(case, 5),
    obligations=(),
    expected="fails",
)
