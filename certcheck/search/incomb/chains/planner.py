"""Finding chains from the shape of an instance: deal the trains to the holes, exchange, and run."""

from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random

from certcheck.kernel.model import Train
from certcheck.search.incomb import effort
from certcheck.search.incomb.chains.packing import Packing
from certcheck.search.incomb.chains.running import Priority, TimedChain, run_chains
from certcheck.search.incomb.plans import Plan


def along_chains(trains: Sequence[Train], deadlines: Sequence[int]) -> Plan:
    """The plan of one deal, with no exchanges."""
    packing = Packing(trains, deadlines)
    packing.deal()
    return run_chains(trains, deadlines, packing.timed_chains(), Priority.URGENT).plan()


def along_longest_chains(trains: Sequence[Train], deadlines: Sequence[int]) -> Plan:
    """The plan in which one hole after another is filled. It is the better on long lines."""
    chains, left_over = Packing(trains, deadlines).longest_chains()
    at_once = [TimedChain(1, chain) for chain in chains + [[i] for i in left_over]]
    return run_chains(trains, deadlines, at_once, Priority.LISTED).plan()


def have_room(trains: Sequence[Train], deadlines: Sequence[int]) -> bool:
    """Whether those chains would meet the deadlines, if no entry held up any train."""
    _, left_over = Packing(trains, deadlines).longest_chains()
    return not left_over


def chain_plans(trains: Sequence[Train], deadlines: Sequence[int], level: int) -> Iterator[Plan]:
    """Plans from one deal after another, in each of which chains exchange their late trains.

    Above level 0, the last trains of a blocker then take part in exchanges too.
    """
    packing, random = Packing(trains, deadlines), Random(0)
    exchanges = effort.exchanges(len(packing.origins), level)

    def run(priority: Priority) -> Plan:
        return run_chains(trains, deadlines, packing.timed_chains(), priority).plan()

    for fixed in _deals(packing):
        packing.settle(fixed, exchanges, random)
        yield from map(run, (Priority.URGENT, Priority.CAREFUL))
    if level:
        fixed = max(0, packing.deal(upstream_first=True) - effort.BLOCKER_END)
        packing.settle(fixed, exchanges, random)
        runs = 0 if packing.late_chains() else exchanges // max(1, len(packing.origins))
        yield from (
            run(Priority.CAREFUL) for _ in islice(packing.walk(fixed, exchanges, random), runs)
        )


def _deals(packing: Packing) -> Iterator[int]:
    """Deal in one way after another, and each time say how many trains keep their chains.

    A line that is hard to schedule begins with a blocker: trains that use up the holes from
    upstream. Dealing them round is right for those, and exchanges would only spoil it.
    """
    yield (blocked := packing.deal(upstream_first=True))
    share, end = (
        len(packing.chains[packing.arrivals - 1]),
        max(packing.origins[:blocked], default=0),
    )
    if any(hole.station <= end for hole in packing.line_holes):
        yield packing.deal(upstream_first=True, first_station=end + 1)
    # If the blocker can spare a hole, the first is best, since it has no other to overtake.
    for quota in range(min(share, effort.QUOTAS)):
        if packing.deal(upstream_first=True, quota=quota) >= blocked:
            yield blocked
    packing.deal()
    yield 0
