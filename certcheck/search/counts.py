"""The search for a region that the kernel's counting argument refutes."""

from collections.abc import Iterator, Sequence
from math import isqrt

from certcheck.kernel.counting import Region, count
from certcheck.kernel.evidence import Count
from certcheck.kernel.model import Train
from certcheck.search import effort

_SCANS = 4  # of the trains, for one time and length: to choose two regions, and to count each


def likely_count(trains: Sequence[Train], deadlines: Sequence[int]) -> Count | None:
    """A count of all the trains that are due by one of the earliest times, if that refutes."""
    due = [(d - t.length + 1, t) for t, d in zip(trains, deadlines, strict=True) if t.external]
    for time in sorted({entry for entry, _ in due})[: effort.LIKELY_TIMES]:
        pressed = [train for entry, train in due if entry <= time]
        lengths = [min(train.length, time) for train in pressed]
        for length in {min(lengths), max(set(lengths), key=lengths.count)}:
            stations = [train.origin for train in pressed if train.length >= length]
            region = Region(min(stations), max(stations), length, time)
            entries, holes = count(trains, deadlines, region)
            if entries > holes:
                return Count(region, entries, holes)
    return None


def find_count(
    trains: Sequence[Train], deadlines: Sequence[int], work: int = effort.REGION_WORK
) -> Count | None:
    """A counting argument against the deadlines, at the earliest time found.

    If `work` visits to trains do not cover all times and lengths, it takes an even spread.
    """
    due = [(d - t.length + 1, t) for t, d in zip(trains, deadlines, strict=True) if t.external]
    scans = work // max(1, len(trains))
    pairs = max(_SCANS, scans // _SCANS)
    times = _spread([entry for entry, _ in due if entry > 0], isqrt(2 * pairs))
    for time in times:
        lengths = [min(train.length, time) for entry, train in due if entry <= time]
        for length in reversed(_spread(lengths, max(2, pairs // len(times)))):
            needed = [t.origin for entry, t in due if entry <= time and t.length >= length]
            spans = [*_crowded(trains, needed, length, time), (needed[0], needed[-1])]
            if len(due) <= effort.FEW_OUTERS and scans > 0:
                spans += [(a, b) for b in needed for a in reversed(needed) if a <= b]
            scans -= len(spans)
            for first, last in spans:
                region = Region(first, last, length, time)
                entries, holes = count(trains, deadlines, region)
                if entries > holes:
                    return Count(region, entries, holes)
    return None


def _spread(values: list[int], most: int) -> list[int]:
    """The distinct values or, if they are too many, some quantiles, closer among the low ones."""
    if len(distinct := sorted(set(values))) <= most:
        return distinct
    usual = sorted(values)[len(values) // effort.UNUSUAL_SHARE :]
    return sorted({usual[(len(usual) - 1) * n**2 // (most - 1) ** 2] for n in range(most)})


def _crowded(
    trains: Sequence[Train], needed: list[int], length: int, time: int
) -> Iterator[tuple[int, int]]:
    """The span in which entries most outnumber the uses of its own holes, by Kadane's method."""
    rounds = -(-time // length)
    gain = dict.fromkeys(needed, 1)
    for train in trains:
        if not train.external:
            gain[train.origin] = gain.get(train.origin, 0) + rounds
            uses = max(0, -(-(time - train.length) // length))
            gain[train.destination] = gain.get(train.destination, 0) - uses
    best, span = 0, None
    total, first, previous = 0, 0, -1
    for station in sorted(gain):
        total -= rounds * (station - previous - 1)
        if total <= 0:
            total, first = 0, station
        total, previous = total + gain[station] - rounds, station
        if total > best:
            best, span = total, (first, station)
    if span:
        yield span
