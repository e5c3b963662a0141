"""The short form of a schedule: line trains move whenever they can, and entries go first."""

from collections.abc import Mapping, Sequence

from certcheck.kernel.model import IllFormedError, Instance, Run, Runs, Train

MAX_EXPANSION = 2_000_000


def expand(instance: Instance, entries: Mapping[int, int], limit: int = MAX_EXPANSION) -> Runs:
    """The runs that follow from the step in which each external train enters.

    The result may be illegal, and then it is faithful up to its earliest collision. More than
    `limit` stops are refused.
    """
    trains = instance.trains
    for i in entries:
        if not trains[i].external:
            raise IllFormedError(f"{trains[i].name} is internal and cannot enter", (i,))
    line = EagerLine(trains, limit)
    for i in sorted(entries, key=lambda i: (entries[i], -trains[i].origin)):
        if entries[i] != line.step:
            line.advance(entries[i])
        line.enter(i)
    return line.schedule()


class EagerLine:
    """The line in one `step`. An entry halts the unbroken queue of trains just behind it, and all
    others move. Work is done only when a train stops or starts."""

    def __init__(self, trains: Sequence[Train], limit: int) -> None:
        self.trains, self.limit = trains, limit
        self.step = self.stops = 0
        self.runs: list[list[Run]] = [[] for _ in trains]
        self.since: dict[int, tuple[int, int]] = {}  # train -> step and station of its last change
        self.moving: dict[int, int] = {}  # step - the station left in that step -> train
        self.standing: dict[int, int] = {}  # station -> train
        self.queues: list[range] = []  # the stations that the last step halted, upstream first
        self.halted: list[range] = []  # those of this step so far, downstream first
        for i, train in enumerate(trains):
            if not train.external:
                self._start(i, train.origin, 1)

    def enter(self, i: int) -> None:
        """Let train i enter in this step. The entries of a step come from downstream up."""
        station = self.trains[i].origin
        if not self.halted or station < self.halted[-1].start:
            self.halted.append(range(self._halt(station - 1) + 1, station))
        self._start(i, station - 1, self.step)

    def advance(self, step: int) -> None:
        """End this step, and begin a later one. In the steps between, all trains move."""
        while self.queues:
            self._release(self.queues.pop(), self.step)
        self.queues, self.halted = self.halted[::-1], []
        while self.queues and step > self.step + 1:
            self._release(self.queues.pop(), self.step + 1)
        self.step = step

    def schedule(self) -> Runs:
        """Let every train on the line run to its destination. Nothing can follow."""
        self.advance(self.step + 2)
        for i, (first, station) in self.since.items():
            self.runs[i].append((first, first + self.trains[i].destination - station - 1))
        return tuple(map(tuple, self.runs))

    def _halt(self, station: int) -> int:
        """Halt the trains at `station` and behind it, up to the nearest hole, and return that."""
        while True:
            while self.queues and self.queues[-1].start > station:
                self._release(self.queues.pop(), self.step)
            i = self.moving.get(self.step - station)
            if self.queues and station in self.queues[-1]:
                queue = self.queues.pop()
                self._release(range(station + 1, queue.stop), self.step)
                station = queue.start - 1
            elif i is not None and station < self.trains[i].destination:
                self._stop(i, station, self.step)
                station -= 1
            else:
                return station

    def _start(self, i: int, station: int, step: int) -> None:
        self.moving[step - station], self.since[i] = i, (step, station)

    def _stop(self, i: int, station: int, step: int) -> None:
        self.stops += 1
        if self.stops > self.limit:
            raise IllFormedError(f"the eager schedule expands to over {self.limit:,} stops")
        first, _ = self.since[i]
        if first < step:
            self.runs[i].append((first, step - 1))
        self.standing[station], self.since[i] = self.moving.pop(step - station), (step, station)

    def _release(self, stations: range, step: int) -> None:
        for station in stations:
            self._start(self.standing.pop(station), station, step)
