"""The chain-hole view of any legal schedule.

In each step, each link that no train crosses is crossed by a hole: a hole jumps over the waiting
trains ahead of it to the next station. So each entry fills a hole that comes from upstream.
"""

from bisect import bisect_left, bisect_right
from functools import reduce
from typing import NamedTuple

from certcheck.kernel.model import Instance, Runs
from certcheck.outcomes import MalformedError, Problem, Rule

MAX_WORK = 50_000_000  # stations and blocks passed while following holes back
_BLOCK = 32  # stations of a long queue that are passed at once


class ChainLink(NamedTuple):
    """An external train, and the (station, time) corners of the way that its hole came by."""

    train: int
    hole: tuple[tuple[int, int], ...]


class Chain(NamedTuple):
    """External trains that use one hole in turn. It begins with the exit of the internal train
    `internal` or, if that is None, with the hole that is at `station` at time 0."""

    internal: int | None
    station: int
    links: tuple[ChainLink, ...]


def split(instance: Instance, schedule: Runs) -> list[Chain]:
    """The chains of a legal schedule, upstream first. Each external train is in exactly one."""
    trains = instance.trains
    past = _Past(instance, schedule)
    following: dict[int, ChainLink] = {}
    heads: list[tuple[int | None, ChainLink]] = []
    for i, train in enumerate(trains):
        if train.external:
            source, corners = past.trace(train.origin, schedule[i][0][0])
            if source is not None and trains[source].external:
                following[source] = ChainLink(i, corners)
            else:
                heads.append((source, ChainLink(i, corners)))
    chains = []
    for source, link in heads:
        links = [link]
        while links[-1].train in following:
            links.append(following[links[-1].train])
        chains.append(Chain(source, link.hole[0][0], tuple(links)))
    return sorted(chains, key=lambda chain: chain.station)


Waits = list[tuple[int, int]]
"""The first and the last step of each wait, in order."""


def _includes(waits: Waits, step: int) -> bool:
    begun = bisect_left(waits, (step + 1, 0))
    if begun == 0:
        return False
    _, last = waits[begun - 1]
    return step <= last


def _common(ours: Waits, theirs: Waits) -> Waits:
    common, i, j = [], 0, 0
    while i < len(ours) and j < len(theirs):
        (our_first, our_last), (their_first, their_last) = ours[i], theirs[j]
        first, last = max(our_first, their_first), min(our_last, their_last)
        if first <= last:
            common.append((first, last))
        if our_last < their_last:
            i += 1
        else:
            j += 1
    return common


class _Past:
    def __init__(self, instance: Instance, schedule: Runs) -> None:
        self.work = 0
        self.exits: dict[tuple[int, int], int] = {}
        self.waits: dict[int, Waits] = {}  # by station
        self.blocks: dict[int, Waits] = {}  # the steps in which a whole block waits, by its end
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

    def _behind_queue(self, station: int, step: int) -> int:
        """The nearest station, from this one upstream, at which no train waits in this step."""
        while _includes(self.waits.get(station, []), step):
            self.work += 1
            whole_block = station % _BLOCK == 0 and _includes(self._block(station), step)
            station -= _BLOCK if whole_block else 1
        return station

    def _block(self, last: int) -> Waits:
        if last not in self.blocks:
            stations = range(last, last - _BLOCK, -1)
            self.blocks[last] = reduce(_common, (self.waits.get(s, []) for s in stations))
        return self.blocks[last]

    def trace(self, station: int, time: int) -> tuple[int | None, tuple[tuple[int, int], ...]]:
        """Follow back the hole that reaches a station at a time, to an exit or to time 0."""
        corners = [(station, time)]
        while True:
            n = bisect_right(self.stops, station - 1)
            drift = min(time, station - 1 - self.stops[n - 1] if n else time)
            if not drift:  # otherwise nothing happens on the stretch of line behind
                landed, station = station, self._behind_queue(station - 1, time)
                if landed - station > 1:
                    corners += [(landed, time), (station, time - 1)]
                self.work += 1
            station, time = station - drift, time - (drift or 1)
            if self.work > MAX_WORK:
                raise MalformedError(
                    Problem(Rule.LIMIT, "the schedule is too large to split into chains")
                )
            if time == 0 or (station, time) in self.exits:
                corners.append((station, time))
                return self.exits.get((station, time)), tuple(dict.fromkeys(reversed(corners)))
