"""Eager schedules by simulation: the least-slack heuristic, and the tidying of any schedule.

Trains are given upstream first. A train's key is its station minus the time, so that only a wait
changes it, and the train finishes at its destination minus its key.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from certcheck.kernel.model import Run, Train
from certcheck.search import effort
from certcheck.search.plans import first_move


class Plan(NamedTuple):
    """An eager schedule: the step of each entry, and the finishing time of each train.

    `stops` says how often a train on the line comes to a halt, where that may be very often.
    """

    entries: dict[int, int]
    finishes: list[int]
    stops: int = 0

    @property
    def usual_last_step(self) -> int:
        """The step by which all but a few trains have entered."""
        steps = sorted(self.entries.values(), reverse=True)
        return steps[len(steps) // effort.STRAGGLER_SHARE]


class Simulator:
    """Plays entries in the order of time and, within a step, from downstream up."""

    def __init__(self, trains: Sequence[Train]) -> None:
        self.origins = [train.origin for train in trains]
        self.destinations = [train.destination for train in trains]
        self.keys = self.origins.copy()
        self.at = {train.origin: i for i, train in enumerate(trains) if not train.external}
        self.externals = [i for i, train in enumerate(trains) if train.external]
        self.entries: dict[int, int] = {}

    def enter(self, i: int, step: int) -> int:
        """Let train i enter, hold up the queue behind it, and return the key of the hole used."""
        at, keys, destinations = self.at, self.keys, self.destinations
        self.entries[i], key = step, self.origins[i] - step
        while True:
            held, at[key], keys[i] = at.get(key), i, key
            if held is None or key + step > destinations[held]:
                return key
            i, key = held, key - 1

    def plan(self) -> Plan:
        """The entries so far, and when each train finishes if nothing more holds it up."""
        return Plan(
            self.entries, [d - k for d, k in zip(self.destinations, self.keys, strict=True)]
        )


def last_resort(trains: Sequence[Train]) -> Plan:
    """Let the line clear, and then let all external trains enter at once."""
    clear = max((train.length for train in trains if not train.external), default=0)
    entries = {i: clear + 1 for i, train in enumerate(trains) if train.external}
    return Plan(entries, [t.length + clear if t.external else t.length for t in trains])


def least_slack(trains: Sequence[Train], deadlines: Sequence[int]) -> Plan:
    """A train enters unless one that it would hold up, on the line or at an outer, is tighter."""
    line = Simulator(trains)
    origins, destinations, at = line.origins, line.destinations, line.at.get
    spare = [deadline - end for deadline, end in zip(deadlines, destinations, strict=True)]
    plenty = max(deadlines, default=0) + 1
    last_entry = max((deadlines[e] - trains[e].length + 1 for e in line.externals), default=0)
    waiting, step = line.externals, 0
    while waiting and step < effort.JAM_FACTOR * max(effort.LEAST_STEPS, last_entry):
        step += 1
        chosen, scanned, least = None, -step - 1, plenty
        for e in waiting:
            key = behind = origins[e] - step
            tightest = plenty
            while behind > scanned:
                i = at(behind)
                if i is None or behind + step > destinations[i]:  # a hole starts a new queue
                    if chosen is not None:
                        line.enter(chosen, step)
                    chosen, least = None, plenty
                    break
                if spare[i] + behind < tightest:
                    tightest = spare[i] + behind
                behind -= 1
            if tightest < least:
                least = tightest
            if spare[e] + key <= least:
                chosen, least = e, spare[e] + key
            scanned = key
        if chosen is not None:
            line.enter(chosen, step)
        waiting = [e for e in waiting if e not in line.entries]
    if waiting:  # the line has jammed, and would take a step for each of them
        clear = max(step, *line.plan().finishes)
        for e in reversed(waiting):
            line.enter(e, clear + 1)
    return line.plan()


def patient(trains: Sequence[Train], deadlines: Sequence[int]) -> Plan:
    """A train enters when it holds up nobody, or else at the last step allowed.

    One that misses that soon stops forcing its way in, or the line would jam.
    """
    line = Simulator(trains)
    origins, destinations, at = line.origins, line.destinations, line.at.get
    last_step = [due - train.length + 1 for train, due in zip(trains, deadlines, strict=True)]
    waiting, step = line.externals[::-1], 0
    while waiting:
        step += 1
        hole = origins[-1]  # the key of the hole that the last entry of this step took
        for e in waiting:
            if (key := origins[e] - step) < hole:
                i = at(key)
                forces = 0 <= step - last_step[e] <= effort.GRACE
                if forces or i is None or destinations[i] < origins[e]:
                    hole = line.enter(e, step)
        waiting = [e for e in waiting if e not in line.entries]
    return line.plan()


def passes(trains: Sequence[Train], deadlines: Sequence[int]) -> Iterator[Plan]:
    """Least slack first, again and again. Each pass favours the trains that came late before."""
    aims = list(deadlines)
    while True:
        yield (plan := least_slack(trains, aims))
        for i, finish in enumerate(plan.finishes):
            if finish > deadlines[i]:
                aims[i] -= 1


def tidy(trains: Sequence[Train], schedule: Sequence[Sequence[Run]]) -> Plan:
    """The eager schedule with a legal one's order of trains at each station. No train is later."""
    line = Simulator(trains)
    follows = _predecessors(line, trains, schedule)
    waiting, step = line.externals[::-1], 0
    while waiting:
        step += 1
        held = None  # the lowest key that an entry of this step has touched
        for e in waiting:
            key, before = line.origins[e] - step, follows.get(e)
            if held is not None and key >= held:
                continue
            present = before is not None and (not trains[before].external or before in line.entries)
            if before is None or (present and line.keys[before] > key):
                held = line.enter(e, step)
        waiting = [e for e in waiting if e not in line.entries]
    return line.plan()


def _predecessors(
    line: Simulator, trains: Sequence[Train], schedule: Sequence[Sequence[Run]]
) -> dict[int, int]:
    """For each external train, the last train to be at its station before it."""
    stations = [line.origins[e] for e in line.externals]
    entries = [first_move(schedule[e]) for e in line.externals]
    latest, follows = [-1] * len(stations), dict[int, int]()
    horizon = max(entries, default=0)
    for i, (train, runs) in enumerate(zip(trains, schedule, strict=True)):
        station = train.origin
        for first, last in runs if train.external else ((0, 0), *runs):
            end = station + min(last, horizon) - first + 1
            for n in range(bisect_left(stations, station), bisect_left(stations, end)):
                time = first + stations[n] - station
                if latest[n] < time < entries[n]:
                    latest[n], follows[line.externals[n]] = time, i
            station += last - first + 1
    return follows
