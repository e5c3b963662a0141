"""The search for a region that the kernel's counting argument, or plain weights, refute."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import isqrt

from certcheck.kernel.counting import Region, count
from certcheck.kernel.evidence import Count, Weights
from certcheck.kernel.model import Train
from certcheck.kernel.weights import collectable, potential
from certcheck.search.incomb import effort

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
    """The span in which entries most outnumber the uses of its own holes, if there is one."""
    weights = dict.fromkeys(needed, 1)
    excess, span = _heaviest(trains, weights, lambda step: -(-(time - step + 1) // length))
    if excess:
        yield span


def weights_by_length(trains: Sequence[Train], deadlines: Sequence[int]) -> Weights | None:
    """Weigh each train by the time for which it keeps a hole, where holes are scarcest.

    A count must take all trains to be as short as the shortest, and these weights need not.
    """
    due = [(d - t.length + 1, t) for t, d in zip(trains, deadlines, strict=True) if t.external]
    for time in _spread([entry for entry, _ in due if entry > 0], effort.WEIGHED_TIMES):
        weights = {t.origin: min(t.length, time) for entry, t in due if entry <= time}
        worth = partial(_time_left, time, sum(weights.values()) // len(weights))
        excess, (first, last) = _heaviest(trains, weights, worth)
        if 2 * excess > time * time:  # or else the holes from upstream would collect it
            chosen = {
                t: weights[t.origin] for e, t in due if e <= time and first <= t.origin <= last
            }
            if found := accepted(trains, deadlines, chosen):
                return found
    return None


def _time_left(last_entry: int, length: int, step: int) -> int:
    """For how long trains can keep a hole from this step on, if the last one has this length."""
    return last_entry - step + length if step <= last_entry else 0


def accepted(
    trains: Sequence[Train], deadlines: Sequence[int], weights: dict[Train, int]
) -> Weights | None:
    """These weights as evidence, if the kernel finds that the holes cannot collect them."""
    phi = potential(trains, deadlines, [weights.get(train, 0) for train in trains])
    if phi is None or sum(weights.values()) <= collectable(trains, phi):
        return None
    names: dict[int, list[str]] = {}
    for train, weight in weights.items():
        if weight > 0:
            names.setdefault(weight, []).append(train.name)
    return Weights(tuple((weight, tuple(names[weight])) for weight in sorted(names, reverse=True)))


def _heaviest(
    trains: Sequence[Train], weights: dict[int, int], worth: Callable[[int], int]
) -> tuple[int, tuple[int, int]]:
    """By how much the stations' weights exceed their holes' at most, and where (Kadane's method).

    `worth` is what a hole collects if it is first usable in a given step.
    """
    gain, whole = weights.copy(), worth(1)
    for train in trains:
        if not train.external:
            gain[train.origin] = gain.get(train.origin, 0) + whole
            left_behind = max(0, worth(train.length + 1))
            gain[train.destination] = gain.get(train.destination, 0) - left_behind
    best, span = 0, (0, 0)
    total, first, previous = 0, 0, -1
    for station in sorted(gain):
        total -= whole * (station - previous - 1)
        if total <= 0:
            total, first = 0, station
        total, previous = total + gain[station] - whole, station
        if total > best:
            best, span = total, (first, station)
    return best, span
