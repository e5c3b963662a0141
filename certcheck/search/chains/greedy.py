"""A heuristic for crowded lines: plan a chain for each hole, and let the trains enter by that plan.

Least slack first sends the first hole to the last train of a queue, where no other can use it.
Holes keep their order, so the first should serve the longest chain that *ends* at that train.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from certcheck.kernel.model import MAX_STEP, Train
from certcheck.search.chains.running import ChainRunner, Priority, TimedChain
from certcheck.search.dispatch import Plan


class _FreeHole(NamedTuple):
    """A hole that can be used from this station on, from this step on."""

    station: int
    step: int


def along_chains(trains: Sequence[Train], deadlines: Sequence[int]) -> Plan:
    """Deal the chains and run them. A train for which no hole is left gets a chain of its own."""
    chains, left = deal(trains, deadlines)
    timed = [TimedChain(1, chain) for chain in (*chains, *([i] for i in left))]
    return ChainRunner(trains, deadlines, thorough=True).plan(timed, Priority.LISTED)


def deal(trains: Sequence[Train], deadlines: Sequence[int]) -> tuple[list[list[int]], list[int]]:
    """For each hole, downstream first, the longest chain that it has time for; and who is left."""
    waiting = [i for i, train in enumerate(trains) if train.external][::-1]
    last_entry = max((deadlines[i] - trains[i].length + 1 for i in waiting), default=0)
    chains = []
    for hole in _holes(trains, most=len(waiting)):
        if hole.step <= last_entry and (chain := _longest_chain(trains, deadlines, waiting, hole)):
            chains.append(chain)
            for i in chain:
                waiting.remove(i)
    return chains, waiting


def _longest_chain(
    trains: Sequence[Train], deadlines: Sequence[int], waiting: list[int], hole: _FreeHole
) -> list[int]:
    """Built from its last train back, with each train entering as late as it may."""
    chain: list[int] = []
    next_entry = next_origin = MAX_STEP
    for i in waiting:
        train = trains[i]
        if train.origin < hole.station or next_entry <= hole.step:
            break
        entry = min(max(1, deadlines[i] - train.length + 1), next_entry - train.length)
        if train.destination < next_origin and entry >= hole.step:
            chain.append(i)
            next_entry, next_origin = entry, train.origin
    return chain[::-1]


def _holes(trains: Sequence[Train], most: int) -> Iterator[_FreeHole]:
    """The holes, downstream first. Of those in a row, only the first `most` can be of use."""
    internal = {train.origin: train for train in trains if not train.external}
    marks = sorted({train.origin for train in trains}, reverse=True)
    for station, next_mark in pairwise([*marks, -most]):
        if train := internal.get(station):
            yield _FreeHole(train.destination + 1, train.length + 1)
        else:
            yield _FreeHole(station + 1, 1)
        for empty in range(station - 1, next_mark, -1)[:most]:
            yield _FreeHole(
                empty + 1, 1 + max(0, -empty)
            )  # those before station 0 come a step apart
