"""Counts are sound: where a schedule meets the deadlines, the kernel finds no region that needs
more entries than it gets holes. The kernel's two numbers must be the theorem's.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations_with_replacement, product

from certcheck import Bound, Case, Cases, Fact, Statement
from certcheck.kernel.counting import Region, count
from certcheck.kernel.metrics import Metric, Target, deadlines
from certcheck.logic.library import theorems


def conclusion(case: Case, spare: int = 0) -> Iterator[Bound | Fact]:
    """On the region with the fewest holes to spare."""
    trains = case.instance.trains
    due = deadlines(Target(Metric.MAX_STRETCH, case.optimum()), trains)
    waiting = [(train, last) for train, last in zip(trains, due, strict=True) if train.external]
    stations = sorted(train.origin for train, _ in waiting)
    lengths = sorted({train.length for train, _ in waiting})
    times = sorted({last - train.length + 1 for train, last in waiting})
    regions = [
        Region(first, last, length, time)
        for (first, last), length, time in product(
            combinations_with_replacement(stations, 2), lengths, times
        )
    ]
    counted = [(*count(trains, due, region), region) for region in regions]
    to_spare = [(holes - entries, region) for entries, holes, region in counted if entries > 0]
    if to_spare:
        _, region = min(to_spare)
        entries, holes = count(trains, due, region)
        stated = theorems("counts").sides(case.instance, due, region)
        yield Fact((entries, holes) == stated, "the kernel's count is the theorem's", bites=False)
        yield Bound(entries + spare, "<=", holes, about="the number of entries")


counts = Statement(
    "counts",
    conclusion,
    quick=[Cases.every(2), Cases.drawn(30, 8)],
    full=[Cases.every(4), Cases.drawn(1_000)],
)
too_strong = replace(
    counts,
    name="counts-too-strong",
    conclusion=lambda case: conclusion(case, spare=1),
    expected="fails",
)
