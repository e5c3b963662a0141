"""Lemma 1. If all internal trains go to the last station, and a region has w external trains of
class i and h holes, the class needs time max(d, min(wd/2h, sqrt(wd))), where d = 2^(i-1).

As printed that is false for d = 1. The repair takes 1/2 off the root there.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from _ties import class_symbols, lower_bound

from certcheck import Bound, Case, Cases, Fact, Statement
from certcheck.conjectures.proved import Part, Proved, attempted
from certcheck.conjectures.spaces import past
from certcheck.conjectures.ties import Tie
from certcheck.paper.classes import through_trains
from certcheck.paper.testbeds import crowd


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


def ties(case: Case, tie: Tie) -> Iterator[Fact]:
    for c in case.classes:
        yield from lower_bound(case, tie, c, c.lemma1, class_symbols(case, c), at=c.region or ())


WORDS = (
    "if some consecutive stations have w of the class's external trains and h holes,"
    " F >= max(d, min(wd/2h, sqrt(wd))), with 1/2 off the root if d = 1"
)
lemma1 = Statement(
    "lemma1",
    Proved(repaired, Part(WORDS, "lemma1.theorem", ties), one_in=10),
    hypothesis=through_trains,
    repair="for class 1, the root is √w − 1/2",
    quick=[
        past(),
        Cases.every(5, through=True, one_class=True),
        Cases.of("crowded lines", product((6, 12, 18), (1, 2, 4), (0, 5)), crowd),
        Cases.hunt(36, effort=4),
    ],
    full=[
        past(),
        Cases.every(7, through=True, one_class=True),
        Cases.of("crowded lines", product(range(4, 25, 2), (1, 2, 3, 4), (0, 3, 5, 9)), crowd),
        Cases.hunt(effort=20),
    ],
)
printed = replace(
    lemma1,
    name="lemma1-printed",
    conclusion=attempted(as_printed, "lemma1.as_printed"),
    repair=None,
    quick=[past()],
    full=[Cases.every(6, through=True, one_class=True)],
    expected="fails",
)
too_strong = replace(  # one more than the repaired bound, wherever that bites
    printed,
    name="lemma1-too-strong",
    conclusion=attempted(lambda case: repaired(case, 1), "lemma1.too_strong"),
)
