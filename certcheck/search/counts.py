"""The search for a region that the kernel's counting argument refutes."""

from collections.abc import Iterator, Sequence

from certcheck.kernel.counting import Region, count
from certcheck.kernel.evidence import Count
from certcheck.kernel.model import Train

_WORK = 3_000_000  # visits to trains
_FEW = 24  # with so few stations that have external trains, every region is tried


def find_count(trains: Sequence[Train], deadlines: Sequence[int]) -> Count | None:
    """A counting argument against the deadlines, at the earliest time found."""
    due = [(d - t.length + 1, t) for t, d in zip(trains, deadlines, strict=True) if t.external]
    work = _WORK + 20 * len(trains)
    for time in sorted({entry for entry, _ in due if entry > 0}):
        lengths = {min(train.length, time) for entry, train in due if entry <= time}
        for length in sorted(lengths, reverse=True):
            needed = [t.origin for entry, t in due if entry <= time and t.length >= length]
            spans = [*_crowded(trains, needed, length, time), (needed[0], needed[-1])]
            if len(due) <= _FEW:
                spans += [(a, b) for b in needed for a in reversed(needed) if a <= b]
            for first, last in spans:
                region = Region(first, last, length, time)
                entries, holes = count(trains, deadlines, region)
                if entries > holes:
                    return Count(region, entries, holes)
            if (work := work - len(trains) * (len(spans) + 1)) < 0:
                return None
    return None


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
