"""The counting argument: more trains must enter a region than holes can reach it."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from certcheck.kernel.model import Train


class Region(NamedTuple):
    """The entries at stations `first`..`last`, due by `time`, of trains at least `length` long."""

    first: int
    last: int
    length: int
    time: int


def count(trains: Sequence[Train], deadlines: Sequence[int], region: Region) -> tuple[int, int]:
    """The entries that the region needs, and the most that any schedule can give it.

    Drop every other external train; a legal schedule stays legal. The region never overflows, so
    entries by t <= first holes + trains out - trains in + trains gone from the region by t.
    """
    first, last, shortest, time = region
    needed, holes = 0, last - first + 1
    inflow, outflow, exits, reusable = [], [], [], 0
    for train, deadline in zip(trains, deadlines, strict=True):
        start, slack = train.origin - train.external, max(0, deadline - train.length)
        inside = first <= train.origin <= last
        if train.external and not (inside and train.length >= shortest and slack < time):
            continue
        if train.origin > last or train.destination < first:
            continue
        if train.external:
            needed += 1
        elif inside:
            holes -= 1
        else:
            inflow.append(first - start + slack)  # it is in by then
        if train.destination > last:
            outflow.append(last + 1 - start)  # it is not out before then
        elif train.external:
            reusable += 1
        else:
            exits.append(train.length + 1)  # it is not gone before then
    for times in (inflow, outflow, exits):
        times.sort()
    most = needed
    # An external train that is gone by t entered by t - shortest. Going back further than
    # `needed` rounds would cost more than the file is long, so the oldest round is taken as full.
    for t in range(time, 0, -shortest)[: needed + 1][::-1]:
        gone = bisect_right(exits, t) + (min(reusable, most) if t > shortest else 0)
        most = holes + min(t, bisect_right(outflow, t)) - bisect_right(inflow, t) + gone
    return needed, most
