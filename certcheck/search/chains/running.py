"""Running chains: the step in which each of their trains enters, and which trains end up late.

An entry fills the nearest hole upstream, and the queue between the two waits for a step. A train's
key is its station minus the time, so that only a wait changes it. Nothing here is trusted: the
kernel expands the entries and judges the schedule.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from enum import Enum, auto
from heapq import heapify, heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from certcheck.kernel.model import Train
from certcheck.search.dispatch import Plan


class TimedChain(NamedTuple):
    """Trains, by position, that enter one after another from `step` on.

    For a `thorough` runner the first may be internal, and the second then waits for it to leave.
    """

    step: int
    trains: Sequence[int]


class Priority(Enum):
    """Which train enters when several need the same hole."""

    LISTED = auto()  # that of the chain listed first
    URGENT = auto()  # that of the chain with the least time to spare
    CAREFUL = auto()  # the same, but one that can wait does not hold up one that cannot


class Played(NamedTuple):
    """The step of each entry, and for each late train the steps by which it misses its deadline."""

    entries: dict[int, int]
    late: dict[int, int]


class ChainRunner:
    """Runs chains on one instance.

    Unless it is `thorough`, it does not follow the internal trains that cannot matter while the
    entries are in time. Then it finds the same chains late, but may misjudge by how much.
    """

    def __init__(
        self, trains: Sequence[Train], deadlines: Sequence[int], thorough: bool = False
    ) -> None:
        self.trains, self.deadlines = trains, deadlines
        self.lengths = [train.length for train in trains]
        slack = [due - length for due, length in zip(deadlines, self.lengths, strict=True)]
        last_entry = max((slack[i] + 1 for i, t in enumerate(trains) if t.external), default=0)
        internal = sorted((t.origin, i) for i, t in enumerate(trains) if not t.external)
        self.taken = _Keys([])
        for origin, _ in internal:
            self.taken.flip(origin)
        self.followed = [
            i for _, i in internal if thorough or min(self.lengths[i], slack[i]) <= last_entry
        ]

    def run(self, chains: Sequence[TimedChain], priority: Priority) -> Played:
        """Play until every train of the chains has entered."""
        return _Playing(self, chains, priority).play()

    def plan(self, chains: Sequence[TimedChain], priority: Priority) -> Plan:
        """The same, with every train's finishing time. The runner must be `thorough`."""
        playing = _Playing(self, chains, priority)
        entries, _ = playing.play()
        return Plan(entries, [playing.finish(i) for i in range(len(self.trains))], playing.stops)


class _Keys:
    """A set of keys, as the first key of each run of them and the first after that run."""

    def __init__(self, edges: list[int]) -> None:
        self.edges = edges

    def flip(self, key: int) -> None:
        """Add the key if it is missing, and remove it if it is there."""
        for edge in (key, key + 1):
            n = bisect_left(self.edges, edge)
            if self.edges[n : n + 1] == [edge]:
                del self.edges[n]
            else:
                self.edges.insert(n, edge)

    def nearest_missing(self, key: int) -> int:
        """The largest key up to this one that is not in the set."""
        passed = bisect_right(self.edges, key)
        return self.edges[passed - 1] - 1 if passed % 2 else key


class _Playing:
    def __init__(
        self, runner: ChainRunner, chains: Sequence[TimedChain], priority: Priority
    ) -> None:
        self.trains, self.lengths, self.priority = runner.trains, runner.lengths, priority
        self.deadlines = runner.deadlines
        self.taken = _Keys(runner.taken.edges.copy())
        self.line = runner.followed.copy()  # upstream first
        self.key = {i: self.trains[i].origin for i in self.line}
        self.entries: dict[int, int] = {}
        self.last_held: dict[int, int] = {}
        self.stops = 0
        self.rank = {i: n for n, chain in enumerate(chains) for i in chain.trains}
        self.follower = {i: j for chain in chains for i, j in pairwise(chain.trains)}
        self.due = list(runner.deadlines)  # brought forward for the sake of the followers
        for i, j in reversed(self.follower.items()):
            self.due[i] = min(self.due[i], self.due[j] - self.lengths[j])
        # The step in which a chain starts, or from which a train on the line may be gone.
        starts = ((chain.step, chain.trains[0]) for chain in chains if chain.trains)
        self.events = [(step, i) for step, i in starts if self.trains[i].external]
        self.events += [(self.lengths[i] + 1, i) for i in self.line]
        heapify(self.events)

    def play(self) -> Played:
        ready: list[int] = []
        step = 0
        entering = sum(self.trains[i].external for i in self.rank)
        while len(self.entries) < entering:
            step = step + 1 if ready else self.events[0][0]
            ready += self._released(step)
            rivals: dict[int, list[int]] = {}
            for i in ready:
                hole = self.taken.nearest_missing(self.trains[i].origin - step)
                rivals.setdefault(hole, []).append(i)
            for hole, wanting in rivals.items():
                if (winner := self._winner(wanting, hole, step)) is not None:
                    self._enter(winner, hole, step)
            ready = [i for i in ready if i not in self.entries]
        over = {i: self.finish(i) - self.deadlines[i] for i in self.key}
        return Played(self.entries, {i: steps for i, steps in over.items() if steps > 0})

    def finish(self, i: int) -> int:
        """When the train arrives, if nothing more holds it up."""
        return self.trains[i].destination - self.key[i]

    def _released(self, step: int) -> list[int]:
        """Take off the line the trains that have arrived, and give those that may now enter."""
        released = []
        while self.events and self.events[0][0] <= step:
            _, i = heappop(self.events)
            if i not in self.key:
                released.append(i)
            elif self.finish(i) >= step:
                heappush(self.events, (self.finish(i) + 1, i))
            else:
                del self.line[self._up_to(self.key[i]) - 1]
                self.taken.flip(self.key[i])
                if i in self.follower:
                    released.append(self.follower[i])
        return released

    def _up_to(self, key: int) -> int:
        """How many trains of `line` have at most this key."""
        return bisect_right(self.line, key, key=self.key.__getitem__)

    def _winner(self, wanting: list[int], hole: int, step: int) -> int | None:
        if self.priority is Priority.LISTED:
            return min(wanting, key=self.rank.__getitem__)

        def spare(i: int) -> int:
            return self.due[i] - (step + self.lengths[i] - 1)

        # Of two equals the one downstream goes first, so that it need not pass the other later.
        for i in sorted(wanting, key=lambda i: (spare(i), -self.trains[i].origin)):
            if self.priority is Priority.URGENT or spare(i) <= 0:
                return i
            held = self.line[self._up_to(hole) : self._up_to(self.trains[i].origin - step)]
            if all(self.finish(j) != self.due[j] for j in held):
                return i
        return None

    def _enter(self, i: int, hole: int, step: int) -> None:
        key = self.trains[i].origin - step
        place = self._up_to(key)
        for held in self.line[self._up_to(hole) : place]:
            self.key[held] -= 1
            self.stops += self.last_held.get(held) != step - 1
            self.last_held[held] = step
        self.line.insert(place, i)
        self.key[i], self.entries[i] = key, step
        self.taken.flip(hole)
        heappush(self.events, (step + self.lengths[i], i))
