"""The rules of the line: each train makes exactly its moves, and no two share a station."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from certcheck.kernel.model import IllFormedError, Instance, Run, Runs, Train


class LineRule(StrEnum):
    """The ways in which a schedule can be illegal."""

    COLLISION = "collision"
    OVERSHOOT = "overshoot"
    UNFINISHED = "unfinished"


class Violation(NamedTuple):
    """A broken rule. `trains` holds positions in the instance."""

    time: int
    station: int
    rule: LineRule
    trains: tuple[int, ...]


class _Events(NamedTuple):
    """By station. Along a run, time - station is constant: its diagonal. A wait cuts several."""

    opening: defaultdict[int, list[tuple[int, int]]]  # a run's train and diagonal
    waiting: defaultdict[int, list[tuple[int, int, int]]]  # train, lowest and highest diagonal
    closing: defaultdict[int, list[int]]  # a run's diagonal


def violations(instance: Instance, schedule: Runs) -> list[Violation]:
    """Broken rules, the earliest first. The list is empty exactly if the schedule is legal."""
    if len(schedule) != len(instance.trains):
        raise IllFormedError("a schedule needs one list of runs for each train")
    found: list[Violation] = []
    events = _Events(defaultdict(list), defaultdict(list), defaultdict(list))
    for i, train in enumerate(instance.trains):
        found += _follow(i, train, schedule[i], events)
    return sorted([*found, *_collisions(events)])


def _follow(i: int, train: Train, runs: tuple[Run, ...], events: _Events) -> list[Violation]:
    """Add the train's waits and runs to `events`, and tell if it makes too few or many moves."""
    opening, waiting, closing = events
    station, time, destination = train.origin - train.external, 0, train.destination
    for first, last in runs:
        if not (type(first) is type(last) is int and time < first <= last):
            raise IllFormedError(f"the steps of {train.name} must increase, from 1", (i,))
        diagonal = first - (station + 1)
        if station < destination:
            if first > time + 1 and station >= train.origin:
                waiting[station].append((i, time + 1 - station, diagonal))
            opening[station + 1].append((i, diagonal))
            closing[min(last - diagonal, destination)].append(diagonal)
        station, time = last - diagonal, last
        if station > destination:
            return [Violation(destination + 1 + diagonal, destination, LineRule.OVERSHOOT, (i,))]
    if station < destination:
        return [Violation(time, max(station, train.origin), LineRule.UNFINISHED, (i,))]
    return []


def _collisions(events: _Events) -> Iterator[Violation]:
    """Sweep down the line, keeping the diagonals of the runs that pass the current station.

    In the earliest collision a train is arriving, so a run meets another run or a wait.
    Later collisions may be passed over, but each one reported is real.
    """
    opening, waiting, closing = events
    diagonals = sorted({diagonal for ending in closing.values() for diagonal in ending})
    rank = {diagonal: n for n, diagonal in enumerate(diagonals)}
    passing, holder = bytearray(len(diagonals)), dict[int, int]()
    for station in sorted({*opening, *waiting, *closing}):
        for i, diagonal in opening[station]:
            if passing[rank[diagonal]]:
                pair = tuple(sorted((holder[diagonal], i)))
                yield Violation(station + diagonal, station, LineRule.COLLISION, pair)
            passing[rank[diagonal]], holder[diagonal] = True, i
        for i, lowest, highest in waiting[station]:
            if (met := passing.find(True, bisect_left(diagonals, lowest), rank[highest] + 1)) >= 0:
                pair = tuple(sorted((holder[diagonals[met]], i)))
                yield Violation(station + diagonals[met], station, LineRule.COLLISION, pair)
        for diagonal in closing[station]:
            passing[rank[diagonal]] = False
