"""The flow bound: fewer trains can have crossed a link by some time than must have.

A train *crosses* into a station when it comes from the station before, and not from the outer.
Dropping trains leaves a legal schedule legal. So each sweep keeps only those that start at the
given stations and are on the line by its time, if all are on time.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate

from certcheck.kernel.model import Train

MAX_SWEEPS = 100
MAX_STATIONS_PER_TRAIN = 20

Times = Mapping[Train, int]


def refutes(
    trains: Sequence[Train], deadlines: Sequence[int], stations: range, times: Sequence[int]
) -> bool:
    """Whether sweeps at these times, one after another, show that some train is late."""
    due = {t: time for t, time in zip(trains, deadlines, strict=True) if t.origin in stations}
    earliest = {train: train.length for train in due}
    for time in times:
        if (later := sweep(due, earliest, stations, time)) is None:
            return True
        earliest |= later
    return False


def sweep(due: Times, earliest: Times, stations: range, time: int) -> Times | None:
    """Given that no train finishes before `earliest`, the later such times that follow.

    None means that some train misses `due`. All the trains must start at the stations.
    """
    kept = [t for t, deadline in due.items() if not t.external or deadline - t.length < time]
    most = most_crossings(kept, earliest, stations, time)
    least = least_crossings(kept, due, stations, time)
    if any(room < needed for room, needed in zip(most, least, strict=True)):
        return None
    later = {}
    for train, station in unreached(kept, most, stations):
        finish = time + 1 + train.destination - station
        if finish > due[train]:
            return None
        if finish > earliest[train]:
            later[train] = finish
    return later


def most_crossings(kept: Sequence[Train], earliest: Times, stations: range, time: int) -> list[int]:
    """For each station, the most trains that can have crossed into it by that time.

    In each step one train comes to a station and one leaves it, at most. All but one of those that
    have been there have gone on, or have finished there before that time.
    """
    internal = {train.origin for train in kept if not train.external}
    entered = {train.origin for train in kept if train.external}
    gone = Counter(train.destination for train in kept if earliest[train] < time)
    most = [sum(train.destination >= stations.stop for train in kept)]
    for s in reversed(stations):
        left = min(time, most[-1] + gone[s])
        most.append(min(time, left + 1 - (s in internal)) - (s in entered))
    return most[:0:-1]


def least_crossings(kept: Sequence[Train], due: Times, stations: range, time: int) -> list[int]:
    """For each station, the trains that must have crossed into it by that time, to be on time."""
    change = Counter[int]()
    for train in kept:
        furthest = train.destination - max(0, due[train] - time)
        if furthest > train.origin:
            change[train.origin + 1] += 1
            change[furthest + 1] -= 1
    return list(accumulate(change[s] for s in stations))


def unreached(
    kept: Sequence[Train], most: Sequence[int], stations: range
) -> Iterator[tuple[Train, int]]:
    """Trains, each with the first station of its path into which it cannot have crossed.

    Nobody overtakes. So that is where `most` is no more than the internal trains that cross there
    and are ahead of it: those that start after it, and the one at the station of its outer.
    """
    internal = {train.origin: train for train in kept if not train.external}
    ending = defaultdict(list)
    for train in internal.values():
        ending[train.destination].append(train.origin)
    crossing: list[int] = []  # the origins of the internal trains that cross into s, in order
    # For each station, the last origin that is too far back.
    stuck_internal, stuck_external = [], []
    for s, room in zip(stations, most, strict=True):
        stuck_internal.append(_from_the_front(crossing, room + 1))
        stuck_external.append(_from_the_front(crossing, room) if room else s - 1)
        for origin in ending.get(s, ()):
            del crossing[bisect_left(crossing, origin)]
        if s in internal:
            crossing.append(s)
    stuck = [list(accumulate(origins, max)) for origins in (stuck_internal, stuck_external)]
    for train in kept:
        station = stations.start + bisect_left(stuck[train.external], train.origin)
        if station <= train.destination and station in stations:
            yield train, station


def _from_the_front(origins: Sequence[int], place: int) -> int:
    """The origin of the train in that place, counted from 1, or -1 if there are fewer."""
    return origins[-place] if place <= len(origins) else -1
