"""The short form of a schedule: line trains move whenever they can, and entries go first."""

from collections import defaultdict
from collections.abc import Mapping

from certcheck.kernel.model import IllFormedError, Instance, Run, Runs

MAX_EXPANSION = 2_000_000


def expand(instance: Instance, entries: Mapping[int, int], limit: int = MAX_EXPANSION) -> Runs:
    """The runs that follow from the step in which each external train enters.

    An entry halts the unbroken queue of trains just behind it; all others move. Work is done
    only when a train stops or starts. The result may be illegal, and then it is faithful up to
    its earliest collision. More than `limit` stops are refused.
    """
    line = _Line(instance, limit)
    steps: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
    for i, step in entries.items():
        if not instance.trains[i].external:
            raise IllFormedError(f"{instance.trains[i].name} is internal and cannot enter", (i,))
        steps[step].append((instance.trains[i].origin, i))
    for step in sorted({*steps, *(step + 1 for step in steps)}):
        line.play(step, sorted(steps[step], reverse=True))
    for i, (first, station) in line.started.items():
        line.runs[i].append((first, first + instance.trains[i].destination - station - 1))
    return tuple(map(tuple, line.runs))


class _Line:
    def __init__(self, instance: Instance, limit: int) -> None:
        self.trains, self.limit, self.stops = instance.trains, limit, 0
        self.runs: list[list[Run]] = [[] for _ in self.trains]
        self.started: dict[int, tuple[int, int]] = {}  # moving train -> its run's step and station
        self.moving: dict[int, int] = {}  # step - the station left in that step -> train
        self.standing: dict[int, int] = {}  # station -> train
        self.queues: list[range] = []  # the stations of the standing trains, upstream first
        for i, train in enumerate(self.trains):
            if not train.external:
                self.start(i, train.origin, 1)

    def play(self, step: int, entering: list[tuple[int, int]]) -> None:
        """Play one step, given its (station, train) entries from downstream to upstream."""
        halted: list[range] = []
        for station, i in entering:
            if not halted or station < halted[-1].start:
                halted.append(range(self.halt(station - 1, step) + 1, station))
            self.start(i, station - 1, step)
        while self.queues:
            self.release(self.queues.pop(), step)
        self.queues = halted[::-1]

    def halt(self, station: int, step: int) -> int:
        """Halt the trains at `station` and behind it, up to the nearest hole, and return that."""
        while True:
            while self.queues and self.queues[-1].start > station:
                self.release(self.queues.pop(), step)
            i = self.moving.get(step - station)
            if self.queues and station in self.queues[-1]:
                queue = self.queues.pop()
                self.release(range(station + 1, queue.stop), step)
                station = queue.start - 1
            elif i is not None and station < self.trains[i].destination:
                self.stop(i, station, step)
                station -= 1
            else:
                return station

    def start(self, i: int, station: int, step: int) -> None:
        self.moving[step - station], self.started[i] = i, (step, station)

    def stop(self, i: int, station: int, step: int) -> None:
        self.stops += 1
        if self.stops > self.limit:
            raise IllFormedError(f"the eager schedule expands to over {self.limit:,} stops")
        first, _ = self.started.pop(i)
        if first < step:
            self.runs[i].append((first, step - 1))
        self.standing[station] = self.moving.pop(step - station)

    def release(self, stations: range, step: int) -> None:
        for station in stations:
            self.start(self.standing.pop(station), station, step)
