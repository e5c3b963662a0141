"""The rules of the line: each train makes exactly its moves, and no two share a station."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from certcheck.kernel.model import IllFormedError, Instance, Run, Schedule, Train

_OPEN, _WAIT, _CLOSE = range(3)  # the order of the events at one station
_Event = tuple[int, int, int, int, int]  # station, kind, train, lowest and highest diagonal


class Violation(NamedTuple):
    """A broken rule. `trains` holds positions in the instance."""

    time: int
    station: int
    rule: str
    trains: tuple[int, ...]


def violations(instance: Instance, schedule: Schedule) -> list[Violation]:
    """Broken rules, the earliest first. The list is empty exactly if the schedule is legal."""
    if len(schedule) != len(instance.trains):
        raise IllFormedError("a schedule needs one list of runs for each train")
    found: list[Violation] = []
    events: list[_Event] = []
    for i, (train, runs) in enumerate(zip(instance.trains, schedule, strict=False)):
        found += _follow(i, train, runs, events)
    return sorted([*found, *_collisions(events)])


def _follow(i: int, train: Train, runs: tuple[Run, ...], events: list[_Event]) -> list[Violation]:
    """Add the train's waits and runs to `events`, and tell if it makes too few moves or too many.

    Along a run, time - station is constant: the run's diagonal. A wait cuts a range of diagonals.
    """
    station, time = train.origin - train.external, 0
    for first, last in runs:
        if not (type(first) is type(last) is int and time < first <= last):
            raise IllFormedError(f"the steps of {train.name} must increase, from 1", (i,))
        start = station + 1
        if start <= train.destination:
            if first > time + 1 and station >= train.origin:
                events.append((station, _WAIT, i, time + 1 - station, first - start))
            end = min(start + last - first, train.destination)
            events.append((start, _OPEN, i, first - start, first - start))
            events.append((end, _CLOSE, i, first - start, first - start))
        station, time = start + last - first, last
        if station > train.destination:
            extra = time - (station - train.destination) + 1
            return [Violation(extra, train.destination, "overshoot", (i,))]
    if station < train.destination:
        return [Violation(time, max(station, train.origin), "unfinished", (i,))]
    return []


def _collisions(events: list[_Event]) -> Iterator[Violation]:
    """Sweep down the line, keeping the diagonals of the runs that pass the current station.

    In the earliest collision a train is arriving, so a run meets another run or a wait.
    Later collisions may be passed over, but each one reported is real.
    """
    diagonals = sorted({event[3] for event in events if event[1] == _OPEN})
    passing = bytearray(len(diagonals))
    holder: dict[int, int] = {}
    for station, kind, i, low, high in sorted(events):
        rank = bisect_left(diagonals, low)
        if kind == _CLOSE:
            passing[rank] = False
            continue
        met = passing.find(True, rank, bisect_right(diagonals, high, rank))
        if met >= 0:
            pair = tuple(sorted((holder[met], i)))
            yield Violation(station + diagonals[met], station, "collision", pair)
        if kind == _OPEN:
            passing[rank], holder[rank] = True, i
