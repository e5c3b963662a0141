"""Lemma 1. If all internal trains go to the last station, and a region has w external trains of
class i and h holes, the class needs time max(d, min(wd/2h, sqrt(wd))), where d = 2^(i-1).

As printed that is false for d = 1. The repair takes 1/2 off the root there.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from z3 import IsInt, Or, Reals

from certcheck import Bound, Case, Cases, Obligation, Statement
from certcheck.prover.past import PAST
from certcheck.theory.classes import through_trains
from certcheck.theory.testbeds import crowd


def repaired(case: Case, extra: int = 0) -> Iterator[Bound]:
    for c in case.classes:
        d, optimum = 2 ** (c.number - 1), case.class_optimum(c.number)
        bound = c.lemma1 or 0
        if bound > d:
            bound += extra
        yield Bound(optimum, ">=", bound, trivial=d, about=f"class {c.number}'s best makespan")


def as_printed(case: Case) -> Iterator[Bound]:
    for c, finding in zip(case.classes, repaired(case), strict=True):
        yield replace(finding, bound=c.lemma1_printed or 0)


# All w trains have entered by time T = qd + r, the last finishes at F, and root = sqrt(wd).
F, T, d, w, h, q, r, root = Reals("F T d w h q r root")
known = [Or(d == 1, d >= 2), w >= 1, T >= 1, T + d - 1 <= F, root >= 0, root * root == w * d]
known += [q >= 0, q * d + r == T, Or(r == 0, r >= 1), r <= d - 1]
entries = q * (q + 1) * d / 2 + (q + 1) * r  # at most, by time T, with holes from upstream
earlier = (q - 1) * q * d / 2 + q * r  # the same by time T - d
squared = (q * d + d) * (q * d + 2 * r) >= w * d
steps = [
    Obligation("case 1", [*known, h >= 1, (1 + (T - 1) / d) * h >= w / 2], w * d / (2 * h) <= F),
    Obligation("case 2: a new hole a step, reused after d", known, entries == earlier + T),
    Obligation("case 2(a), first", [*known, r == 0, entries >= w / 2], T + d / 2 > root),
    Obligation("case 2(b), first", [*known, r >= 1, entries >= w / 2], squared),
    Obligation("case 2(b), last", [*known, r >= 1, squared], root <= F),
]
last_of_2a = [*known, r == 0, T + d / 2 > root]

lemma1 = Statement(
    "lemma1",
    repaired,
    hypothesis=through_trains,
    repair="for class 1, the root is √w − 1/2",
    quick=[
        PAST,
        Cases.every(5, through=True, one_class=True),
        Cases.of("crowded lines", product((6, 12, 18), (1, 2, 4), (0, 5)), crowd),
        Cases.hunt(36, effort=4),
    ],
    full=[
        PAST,
        Cases.every(7, through=True, one_class=True),
        Cases.of("crowded lines", product(range(4, 25, 2), (1, 2, 3, 4), (0, 3, 5, 9)), crowd),
        Cases.hunt(),
    ],
    obligations=[
        *steps,
        Obligation("case 2(a), last, for d >= 2", [*last_of_2a, d >= 2], root <= F),
        Obligation("case 2(a), last, for d = 1", [*last_of_2a, d == 1], 2 * root < 2 * F + 1),
    ],
)
printed = replace(
    lemma1,
    name="lemma1-printed",
    conclusion=as_printed,
    repair=None,
    quick=[PAST],
    full=[Cases.every(6, through=True, one_class=True)],
    obligations=[
        *steps,
        Obligation("case 2(a), last", [*last_of_2a, *map(IsInt, (F, q, w))], root <= F),
    ],
    expected="fails",
)
too_strong = replace(  # one more than the repaired bound, wherever that bites
    printed, name="lemma1-too-strong", conclusion=lambda case: repaired(case, 1), obligations=()
)
