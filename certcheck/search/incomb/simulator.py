"""The kernel's eager line, with what a rule needs to see of it. Every rule and chain runs on this.

Trains are given upstream first. "Now" is the start of the step, before any train has moved in it.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence

from certcheck.kernel.eager import EagerLine
from certcheck.kernel.model import Train
from certcheck.search.incomb.plans import UNLIMITED, Plan, finishes, first_move


class Simulator(EagerLine):
    """A rule calls `enter` for the trains that it chooses, and at the end takes the `plan`."""

    def __init__(self, trains: Sequence[Train]) -> None:
        super().__init__(trains, UNLIMITED)
        self.externals = [i for i, train in enumerate(trains) if train.external]

    def is_waiting(self, i: int) -> bool:
        """Whether train i is still at its outer."""
        return i not in self.since

    def train_at(self, station: int) -> int | None:
        """The train that is at the station now, and has further to go."""
        i = self.standing.get(station, self.moving.get(self.step - station))
        return i if i is not None and station < self.trains[i].destination else None

    def station_of(self, i: int) -> int:
        """Where a train on the line is now. One that has arrived is taken to run on."""
        step, station = self.since[i]
        return station if self.standing.get(station) == i else station + self.step - step

    def hole_for(self, i: int) -> int:
        """The nearest hole behind train i's station. The trains in between would wait for it."""
        station = self.trains[i].origin - 1
        while self.train_at(station) is not None:
            if station in self.standing:
                queues = bisect_right(self.queues, station, key=lambda queue: queue.start)
                station = self.queues[queues - 1].start
            station -= 1
        return station

    def turns(self) -> Iterator[int]:
        """In each step, the waiting trains that could enter, downstream first, until all have."""
        waiting = self.externals[::-1]
        while waiting:
            self.advance(self.step + 1)
            for i in waiting:
                if not self.halted or self.trains[i].origin < self.halted[-1].start:
                    yield i
            waiting = [i for i in waiting if i not in self.since]

    def plan(self) -> Plan:
        """The outcome, once all trains have entered."""
        schedule = self.schedule()
        entries = {i: first_move(schedule[i]) for i in self.externals}
        return Plan(entries, finishes(schedule), self.stops)
