"""A heuristic for networks. It proves nothing, but its work grows only with the number of moves.

Each train in turn takes the earliest journey that the others leave it. If there is none, or that is
too late, it evicts trains in its way, and they take their turn again.
"""

import math
from bisect import bisect_left, bisect_right, insort
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from random import Random

from certcheck.kernel.network import Network, Timings
from certcheck.search.answers import Budget

_STEP_WORK = 8
_PATIENCE = 100  # setbacks, after which a train looks for no more gaps and joins the queue's end
_QUEUE_END = 8  # so many changes of a link's load before its last

Arrivals = tuple[int, ...]


class _Bookings:
    """Who holds one place when. Its load is `loads[n]` from `times[n]` to the next time."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.times, self.loads = [-1], [0]
        self.stays: list[tuple[int, int, int]] = []  # start, end and train

    def add(self, start: int, end: int, train: int) -> None:
        insort(self.stays, (start, end, train))
        self._change(start, end, 1)

    def remove(self, start: int, end: int, train: int) -> None:
        del self.stays[bisect_left(self.stays, (start, end, train))]
        self._change(start, end, -1)

    def _change(self, start: int, end: int, by: int) -> None:
        times, loads = self.times, self.loads
        first, last = self._cut(start), self._cut(end)
        loads[first:last] = [load + by for load in loads[first:last]]
        for n in (last, first):
            if loads[n] == loads[n - 1]:
                del times[n], loads[n]

    def _cut(self, time: int) -> int:
        n = bisect_left(self.times, time)
        if n == len(self.times) or self.times[n] != time:
            self.times.insert(n, time)
            self.loads.insert(n, self.loads[n - 1])
        return n

    def full_until(self, start: int, end: int) -> int:
        """The end of the last spell from `start` up to `end` in which it is full, or else 0."""
        last = bisect_left(self.times, end)
        loads = self.loads[bisect_right(self.times, start) - 1 : last]
        return self.times[last - loads[::-1].index(self.capacity)] if self.capacity in loads else 0

    def holders(self, time: int) -> Iterator[int]:
        """The trains that are there at a time when it is full, the latest to come first."""
        left, n = self.capacity, bisect_left(self.stays, (time + 1,))
        while left:
            n -= 1
            if self.stays[n][1] > time:
                left -= 1
                yield self.stays[n][2]


class _PartialSchedule:
    """The journeys so far. A train without one still holds its first station as it appears."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.places = [_Bookings(capacity) for capacity in network.capacities]
        uses = Counter(place for path in network.paths for place in path.places)
        self.scarce = {place for place, n in uses.items() if n > network.capacities[place]}
        self.journeys: list[Arrivals] = [()] * len(network.trains)
        self.steps = 0
        for i in range(len(network.trains)):
            self.book(i, ())

    def stays(self, i: int, arrivals: Arrivals) -> list[tuple[_Bookings, int, int]]:
        (places, crossings), ready = self.network.paths[i], self.network.trains[i].ready
        times = [ready, *arrivals]
        stays = [(places[2 * len(arrivals)], times[-1], times[-1] + 1)]
        for k, arrival in enumerate(arrivals):
            stays.append((places[2 * k], times[k], arrival - crossings[k] + 1))
            stays.append((places[2 * k + 1], arrival - crossings[k], arrival))
        self.steps += len(stays)
        return [(self.places[n], start, end) for n, start, end in stays if n in self.scarce]

    def book(self, i: int, arrivals: Arrivals) -> None:
        self.journeys[i] = arrivals
        for place, start, end in self.stays(i, arrivals):
            place.add(start, end, i)

    def cancel(self, i: int) -> None:
        for place, start, end in self.stays(i, self.journeys[i]):
            place.remove(start, end, i)

    def runs_in_turn(self, slacks: Sequence[float], budget: Budget) -> bool:
        """Give the trains their journeys in the network's own order, until one finds none."""
        for i, slack in enumerate(slacks):
            self.cancel(i)
            self.book(i, self.earliest(i, slack))
            if not (self.journeys[i] and budget.seconds_left):
                return False
        return True

    def one_too_many(self) -> int | None:
        """A train that is at a place with more trains than it has room for."""
        for place in self.places:
            if (most := max(place.loads)) > place.capacity:
                return next(place.holders(place.times[place.loads.index(most)]))
        return None

    def earliest(self, i: int, slack: float) -> Arrivals:
        """The earliest free journey with at most this delay, or none. Departures only rise."""
        (path, crossings), ready = self.network.paths[i], self.network.trains[i].ready
        places = [self.places[place] for place in path]
        arrivals, k, setbacks, latest = [0] * len(crossings), 0, 0, ready + slack
        while 0 <= k < len(crossings):
            self.steps += 1
            station, link, following = places[2 * k : 2 * k + 3]
            there, crossing = arrivals[k - 1] if k else ready, crossings[k]
            arrival = arrivals[k] = max(arrivals[k], there + crossing)
            if arrival - crossing > latest:
                return ()
            if free := station.full_until(there, arrival - crossing + 1):
                k -= 1
                arrivals[k], latest = free, latest - crossings[k]
            elif free := link.full_until(arrival - crossing, arrival):
                if (setbacks := setbacks + 1) > _PATIENCE:
                    free = max(free, link.times[-_QUEUE_END:][0])
                arrivals[k] = free + crossing
            elif free := following.full_until(arrival, arrival + 1):
                arrivals[k] = free
            else:
                k, latest = k + 1, latest + crossing
        return tuple(arrivals) if k > 0 else ()

    def in_the_way(self, i: int, slack: float, random: Random) -> list[int]:
        """Trains that block a journey with one wait, drawn at random."""
        crossings, time = self.network.paths[i].crossings, self.network.trains[i].ready
        stop, arrivals = random.randrange(2 * len(crossings)), []
        for k, crossing in enumerate(crossings):
            wait = random.randint(0, int(min(slack, 2 * max(crossings)))) if k == stop else 0
            arrivals.append(time := time + wait + crossing)
        found = []
        for place, start, end in self.stays(i, tuple(arrivals)):
            if free := place.full_until(start, end):
                found += [j for j in place.holders(min(free, end) - 1) if self.journeys[j]]
        return found


def insert(
    network: Network, deadlines: Sequence[int] | None, budget: Budget, start: Timings | None = None
) -> Timings | int:
    """A schedule that meets the deadlines, or else the train that was the most trouble.

    `start` is a legal schedule to mend. No train may be late by itself.
    """
    plan, random, trains = _PartialSchedule(network), Random(budget.seed), network.trains
    due: Sequence[float] = deadlines or [math.inf] * len(trains)
    slacks = [due[i] - trains[i].ready - sum(p.crossings) for i, p in enumerate(network.paths)]
    if (crowded := plan.one_too_many()) is not None:
        return crowded
    if start is None and plan.runs_in_turn(slacks, budget):
        return tuple(plan.journeys)
    for i, arrivals in enumerate(start or [()] * len(trains)):
        if not budget.seconds_left:
            return i
        plan.cancel(i)
        plan.book(i, arrivals if arrivals and arrivals[-1] <= due[i] else ())
    left = [i for i, journey in enumerate(plan.journeys) if not journey]
    waiting, evictions = deque(sorted(left, key=lambda i: trains[i].ready)), Counter[int]()
    while waiting:
        i, evicted = waiting.popleft(), []
        plan.cancel(i)
        while not (journey := plan.earliest(i, slacks[i])):
            budget.spend(_STEP_WORK * (1 + plan.steps))
            if budget.exhausted:
                return max(evictions, key=evictions.__getitem__, default=i)
            plan.steps = 0
            if blocking := plan.in_the_way(i, slacks[i], random):
                j = min(blocking, key=lambda j: (1 + evictions[j]) * random.random())
                plan.cancel(j)
                plan.book(j, ())
                evictions[j] += 1
                evicted.append(j)
        plan.book(i, journey)
        waiting.extendleft(evicted)
        if waiting and not budget.seconds_left:
            return i
    budget.spend(_STEP_WORK * plan.steps)
    return tuple(plan.journeys)
