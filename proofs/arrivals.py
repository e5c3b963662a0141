"""The count at one station is sound: where a schedule meets the deadlines, the kernel finds no
steps in which more trains must arrive than there are steps. Its number must be the theorem's.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations_with_replacement

from certcheck import Bound, Case, Cases, Fact, Statement
from certcheck.kernel.arrivals import arriving
from certcheck.kernel.metrics import Metric, Target, deadlines
from certcheck.logic.library import theorems


def conclusion(case: Case, spare: int = 0) -> Iterator[Bound | Fact]:
    """At each destination, in the steps that have the fewest to spare."""
    trains = case.instance.trains
    due = deadlines(Target(Metric.MAX_DELAY, case.optimum(Metric.MAX_DELAY)), trains)
    spans = list(combinations_with_replacement(range(1, max(due, default=0) + 1), 2))
    for station in sorted({train.destination for train in trains}):
        _, first, last = min(
            (last - first - arriving(trains, due, station, first, last), first, last)
            for first, last in spans
        )
        found = arriving(trains, due, station, first, last)
        stated = theorems("arrivals").counted(case.instance, due, station, first, last)
        yield Fact(found == stated, "the kernel's count is the theorem's", bites=False)
        yield Bound(found + spare, "<=", last - first + 1, about="the number of arrivals")


arrivals = Statement(
    "arrivals",
    conclusion,
    quick=[Cases.every(2), Cases.drawn(30, 8)],
    full=[Cases.every(4), Cases.drawn(1_000)],
)
too_strong = replace(
    arrivals,
    name="arrivals-too-strong",
    conclusion=lambda case: conclusion(case, spare=1),
    expected="fails",
)
