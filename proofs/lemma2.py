"""Lemma 2. If all internal trains go to the last station, each class-i segment of size w has h
holes, and h >= min(w, 2^i), then Appendix A's schedule ends class i by 2h + w 2^i / h + 2^i.

Each w is tried, with the largest h and the smallest. The trivial schedule makes one entry a step.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product

from certcheck import Bound, Case, Cases, Fact, Statement
from certcheck.theory import classes
from certcheck.theory.optima import finish_of
from certcheck.theory.schedules import single_class
from certcheck.theory.testbeds import airy, crowd, extended

SMALL = 16  # trains, up to which the schedule is also held against Z3's optimum


def conclusion(case: Case, phase1: int = 2) -> Iterator[Bound | Fact]:
    instance = case.instance
    for i, stations in classes.external_classes(instance).items():
        optimum = case.class_optimum(i) if len(instance.trains) <= SMALL else 0
        for w in range(1, min(len(stations), 40) + 1):
            poorest = classes.poorest_segment(stations, classes.occupied(instance, 0), w)
            least, most = min(w, 2**i), poorest[2] if poorest else w
            for h in {least, most} if most >= least else ():
                case.value(schedule := single_class(instance, i, w, h))
                finish = finish_of(instance, schedule, i)
                bound = phase1 * h + Fraction(w * 2**i, h) + 2**i
                about, trivial = (
                    f"class {i}'s finish with w = {w} and h = {h}",
                    len(stations) + 2**i - 2,
                )
                yield Bound(finish, "<=", bound, trivial=trivial, about=about, ratio=finish / bound)
                yield Fact(optimum <= finish, "Z3's optimum is no worse", bites=False)


lemma2 = Statement(
    "lemma2",
    conclusion,
    hypothesis=classes.through_trains,
    quick=[
        Cases.every(4, through=True, one_class=True),
        Cases.of("lines with even holes", product((40,), (1, 3, 5), (1, 2, 5)), crowd),
        Cases.of(
            "long random lines", product((150,), (3, 7), range(2)), lambda p: extended(airy(p))
        ),
        Cases.drawn(100, through=True),
    ],
    full=[
        Cases.every(6, through=True, one_class=True),
        Cases.of("lines with even holes", product((40, 200), range(1, 9), range(1, 7)), crowd),
        Cases.of(
            "long random lines",
            product((400,), (1, 3, 7, 15), range(15)),
            lambda p: extended(airy(p)),
        ),
        Cases.drawn(3_000, 40, through=True),
    ],
)
too_strong = replace(  # as if phase 1, and the delays among chains, were free
    lemma2, name="lemma2-too-strong", conclusion=lambda case: conclusion(case, 0), expected="fails"
)
