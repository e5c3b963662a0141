"""The search for a station at which more trains must arrive than there are steps."""

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import groupby

from certcheck.kernel.arrivals import arriving
from certcheck.kernel.evidence import Arrivals
from certcheck.kernel.model import Train


def stations(trains: Sequence[Train], work: int) -> Iterator[tuple[int, list[int]]]:
    """Each station at which trains end, with the positions of those that arrive there.

    Any other has a worse one after it. If they list over `work` trains, they are thinned out.
    """
    ending = sorted(range(len(trains)), key=lambda i: -trains[i].destination)
    groups = [(end, list(group)) for end, group in groupby(ending, lambda i: trains[i].destination)]
    visits = sum(min(train.length, len(groups)) for train in trains)
    stride = 1 + visits // work
    passing: list[int] = []
    for n, (number, group) in enumerate(groups):
        passing += group
        if n % stride == 0:
            passing = [i for i in passing if trains[i].origin - trains[i].external < number]
            yield number, passing.copy()


def overfull(number: int, trains: Sequence[Train], deadlines: Sequence[int]) -> Arrivals | None:
    """Steps that cannot take their trains. Earliest deadline first finds them if there are any."""
    windows = sorted(
        (
            (number - train.origin + train.external, deadline - train.destination + number)
            for train, deadline in zip(trains, deadlines, strict=True)
        ),
        reverse=True,
    )
    waiting: list[int] = []  # the latest step of each train that could have arrived
    served: dict[int, int] = {}  # step -> the latest step of the train that takes it
    step = 0
    while windows or waiting:
        step = step + 1 if waiting else windows[-1][0]
        while windows and windows[-1][0] <= step:
            _, latest = windows.pop()
            heappush(waiting, latest)
        last = served[step] = heappop(waiting)
        if last < step:
            first = step
            while served.get(first - 1, step) <= last:
                first -= 1
            first = min(first, last)
            return Arrivals(number, first, last, arriving(trains, deadlines, number, first, last))
    return None
