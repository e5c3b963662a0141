"""Running chains: each train enters once the one before it has left, and it can have a hole."""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from heapq import heapify, heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from certcheck.kernel.model import Train
from certcheck.search.incomb.simulator import Simulator


class TimedChain(NamedTuple):
    """Trains, by position, that enter one after another from `step` on.

    The first may be internal, and the second then waits for it to leave.
    """

    step: int
    trains: Sequence[int]


class Priority(Enum):
    """Which train enters when several need the same hole."""

    LISTED = auto()  # that of the chain listed first
    URGENT = auto()  # that of the chain with the least time to spare
    CAREFUL = auto()  # the same, but one that can wait does not hold up one that cannot


def run_chains(
    trains: Sequence[Train],
    deadlines: Sequence[int],
    chains: Sequence[TimedChain],
    priority: Priority,
) -> Simulator:
    """The line, once every train of the chains has entered."""
    running = _Running(trains, deadlines, chains, priority)
    running.run()
    return running.line


class _Running:
    def __init__(
        self,
        trains: Sequence[Train],
        deadlines: Sequence[int],
        chains: Sequence[TimedChain],
        priority: Priority,
    ) -> None:
        self.line, self.trains, self.priority = Simulator(trains), trains, priority
        self.rank = {i: n for n, chain in enumerate(chains) for i in chain.trains}
        self.follower = {i: j for chain in chains for i, j in pairwise(chain.trains)}
        self.due = list(deadlines)  # brought forward for the sake of the followers
        for i, j in reversed(self.follower.items()):
            self.due[i] = min(self.due[i], self.due[j] - trains[j].length)
        # The step in which a chain starts, or from which a train with a follower may be gone.
        firsts = ((chain.step, chain.trains[0]) for chain in chains if chain.trains)
        self.events = [(step if trains[i].external else 1, i) for step, i in firsts]
        heapify(self.events)

    def run(self) -> None:
        line, ready = self.line, list[int]()
        while ready or self.events:
            line.advance(line.step + 1 if ready else self.events[0][0])
            ready += self._released()
            for hole, rivals in self._by_hole(ready).items():
                if (i := self._winner(rivals, hole)) is not None:
                    line.enter(i)
                    ready.remove(i)
                    if i in self.follower:
                        heappush(self.events, (line.step + self.trains[i].length, i))

    def _released(self) -> Iterator[int]:
        """The trains whose chain has started, or whose predecessor has left."""
        line = self.line
        while self.events and self.events[0][0] <= line.step:
            _, i = heappop(self.events)
            if line.is_waiting(i):
                yield i
            elif (moves := self.trains[i].destination - line.station_of(i)) > 0:
                heappush(self.events, (line.step + moves, i))
            elif i in self.follower:
                yield self.follower[i]

    def _by_hole(self, ready: list[int]) -> dict[int, list[int]]:
        """The trains that need each hole, all from downstream up."""
        rivals: dict[int, list[int]] = {}
        hole = None
        for i in sorted(ready, key=lambda i: -self.trains[i].origin):
            if hole is None or self.trains[i].origin <= hole:
                hole = self.line.hole_for(i)
            rivals.setdefault(hole, []).append(i)
        return rivals

    def _winner(self, rivals: list[int], hole: int) -> int | None:
        if self.priority is Priority.LISTED:
            return min(rivals, key=self.rank.__getitem__)
        # Of two equals the one downstream goes first, so that it need not pass the other later.
        for i in sorted(rivals, key=lambda i: self._slack(i, self.trains[i].origin - 1)):
            origin = self.trains[i].origin
            if self.priority is Priority.URGENT or self._slack(i, origin - 1) <= 0:
                return i
            held = ((self.line.train_at(s), s) for s in range(hole + 1, origin))
            if all(j is None or self._slack(j, station) for j, station in held):
                return i
        return None

    def _slack(self, i: int, station: int) -> int:
        """For how long train i can still wait, if it is now to leave this station."""
        return self.due[i] - (self.line.step - 1) - (self.trains[i].destination - station)
