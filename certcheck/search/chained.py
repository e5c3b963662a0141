"""A heuristic for crowded lines: plan a chain for each hole, and let the trains enter by that plan.

Least slack first sends the first hole to the last train of a queue, where no other can use it.
Holes keep their order, so the first should serve the longest chain that *ends* at that train.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from certcheck.kernel.model import Train
from certcheck.search.dispatch import Plan, Simulator


class _Hole(NamedTuple):
    """A hole that can be used from this station on, from this step on."""

    station: int
    step: int


def along_chains(trains: Sequence[Train], deadlines: Sequence[int]) -> Plan:
    """Each train enters in its step, or as soon after as no other entry is in its way."""
    due: dict[int, list[int]] = defaultdict(list)
    for i, step in _entries(trains, deadlines).items():
        due[step].append(i)
    line, waiting, step = Simulator(trains), list[int](), 0
    while due or waiting:
        step = step + 1 if waiting else min(due)
        ready, waiting = sorted([*waiting, *due.pop(step, ())], reverse=True), []
        held = None  # the key of the hole that the last entry of this step took
        for i in ready:
            if held is None or trains[i].origin - step < held:
                held = line.enter(i, step)
            else:
                waiting.append(i)
    return line.plan()


def _entries(trains: Sequence[Train], deadlines: Sequence[int]) -> dict[int, int]:
    """The last step in which each external train can enter, for its chain to be in time."""
    waiting = [i for i, train in enumerate(trains) if train.external][::-1]
    entries = {i: max(1, deadlines[i] - trains[i].length + 1) for i in waiting}
    for hole in _holes(trains, most=len(waiting)):
        chain: list[int] = []  # from its last train back
        for i in waiting:
            train, entry = trains[i], entries[i]
            if train.origin < hole.station:
                break
            if chain:
                if train.destination >= trains[chain[-1]].origin:
                    continue
                entry = min(entry, entries[chain[-1]] - train.length)
            if entry >= hole.step:
                chain.append(i)
                entries[i] = entry
        for i in chain:
            waiting.remove(i)
    return entries


def _holes(trains: Sequence[Train], most: int) -> Iterator[_Hole]:
    """The holes, downstream first. Of those in a row, only the first `most` can be of use."""
    internal = {train.origin: train for train in trains if not train.external}
    marks = sorted({train.origin for train in trains}, reverse=True)
    for station, next_mark in pairwise([*marks, -most]):
        if train := internal.get(station):
            yield _Hole(train.destination + 1, train.length + 1)
        else:
            yield _Hole(station + 1, 1)
        for empty in range(station - 1, next_mark, -1)[:most]:
            yield _Hole(empty + 1, 1 + max(0, -empty))  # those before station 0 come a step apart
