"""The chain-hole view of any legal schedule.

In each step, each link that no train crosses is crossed by a hole: a hole jumps over the waiting
trains ahead of it to the next station. So each entry fills a hole that comes from upstream.
"""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

from certcheck.kernel.model import Instance, Schedule
from certcheck.results.outcomes import MalformedError, Problem

MAX_WORK = 50_000_000  # stations and steps passed while following holes back


class Link(NamedTuple):
    """An external train, and the (station, time) corners of the way that its hole came by."""

    train: int
    hole: tuple[tuple[int, int], ...]


class Chain(NamedTuple):
    """External trains that use one hole in turn. It begins with the exit of the internal train
    `internal` or, if that is None, with the hole that is at `station` at time 0."""

    internal: int | None
    station: int
    links: tuple[Link, ...]


def split(instance: Instance, schedule: Schedule) -> list[Chain]:
    """The chains of a legal schedule, upstream first. Each external train is in exactly one."""
    trains = instance.trains
    past = _Past(instance, schedule)
    following: dict[int, Link] = {}
    heads: list[tuple[int | None, Link]] = []
    for i, train in enumerate(trains):
        if train.external:
            source, corners = past.trace(train.origin, schedule[i][0][0])
            if source is not None and trains[source].external:
                following[source] = Link(i, corners)
            else:
                heads.append((source, Link(i, corners)))
    chains = []
    for source, link in heads:
        links = [link]
        while links[-1].train in following:
            links.append(following[links[-1].train])
        chains.append(Chain(source, link.hole[0][0], tuple(links)))
    return sorted(chains, key=lambda chain: chain.station)


class _Past:
    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self.work = 0
        self.exits: dict[tuple[int, int], int] = {}
        self.waits: dict[int, list[tuple[int, int]]] = {}  # station -> first and last steps
        for i, (train, runs) in enumerate(zip(instance.trains, schedule, strict=True)):
            station, time = train.origin - train.external, 0
            for first, last in runs:
                if first > time + 1 and station >= train.origin:
                    self.waits.setdefault(station, []).append((time + 1, first - 1))
                station, time = station + last - first + 1, last
            self.exits[station, time] = i
        for waits in self.waits.values():
            waits.sort()
        self.stops = sorted({*self.waits, *(station for station, _ in self.exits)})

    def _waiting(self, station: int, step: int) -> bool:
        waits = self.waits.get(station, ())
        n = bisect_left(waits, (step + 1, 0))
        return n > 0 and waits[n - 1][1] >= step

    def trace(self, station: int, time: int) -> tuple[int | None, tuple[tuple[int, int], ...]]:
        """Follow back the hole that reaches a station at a time, to an exit or to time 0."""
        corners = [(station, time)]
        while True:
            n = bisect_right(self.stops, station - 1)
            drift = min(time, station - 1 - self.stops[n - 1] if n else time)
            if not drift:  # otherwise nothing happens on the stretch of line behind
                landed, station = station, station - 1
                while self._waiting(station, time):
                    station -= 1
                if landed - station > 1:
                    corners += [(landed, time), (station, time - 1)]
                self.work += landed - station
            station, time = station - drift, time - (drift or 1)
            if self.work > MAX_WORK:
                raise MalformedError(
                    Problem("limit", "the schedule is too large to split into chains")
                )
            if time == 0 or (station, time) in self.exits:
                corners.append((station, time))
                return self.exits.get((station, time)), tuple(dict.fromkeys(reversed(corners)))
