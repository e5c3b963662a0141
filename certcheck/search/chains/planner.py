"""Finding chains from the shape of an instance: pack them, run them, and mend what is late."""

from collections.abc import Iterator, Sequence
from random import Random
from typing import NamedTuple

from certcheck.kernel.model import Train
from certcheck.search.chains.packing import Dealing, Exchange, Packing
from certcheck.search.chains.running import ChainRunner, Played, Priority


class ChainEffort(NamedTuple):
    """Limits for one start. They are counts, so that the outcome is the same on every machine."""

    exchanges: int  # tried while packing
    entries: int  # played while mending


QUICK = ChainEffort(exchanges=30_000, entries=0)
THOROUGH = ChainEffort(exchanges=200_000, entries=100_000)
_PER_PAIR = 50  # the most effort for each pair of external trains
_EDGE = 24  # trains at the end of a blocker that may change chains in a late start
_QUOTAS = 6  # starts in which the first hole takes 0, 1, … trains of a blocker
_PROPOSALS = 200  # exchanges that mending draws to find one that leaves the packing in time


def plan_chains(trains: Sequence[Train], deadlines: Sequence[int], effort: ChainEffort) -> Played:
    """The entries that come closest to the deadlines. They meet them if no train is late."""
    runner = ChainRunner(trains, deadlines)
    if not any(train.external for train in trains):
        return runner.run([], Priority.LISTED)
    packing, random = Packing(trains, deadlines), Random(0)
    enough = _PER_PAIR * len(packing.origins) ** 2  # few trains can be exchanged in few ways
    effort = ChainEffort(min(effort.exchanges, enough), min(effort.entries, enough))
    tried = []
    for fixed in _starts(packing):
        packed = packing.settle(fixed, effort.exchanges, random)
        tried.append(_mended(packing, fixed, runner, effort.entries if packed else 0, random))
        if not tried[-1].late:
            break
    return min(tried, key=_lateness)


def _starts(packing: Packing) -> Iterator[int]:
    """Deal in one way after another, and each time say how many trains keep their chains.

    A line that is hard to schedule begins with a blocker: trains that use up the holes from
    upstream. Dealing them round is right for those, and exchanges would only spoil it.
    """
    blocked = packing.deal(Dealing())
    share = len(packing.chains[packing.arrivals - 1])
    yield blocked
    if blocked > _EDGE:
        end = packing.origins[blocked - 1]
        if any(hole.station <= end for hole in packing.line_holes):
            yield packing.deal(Dealing(first_station=end + 1))
        # If the blocker can spare a hole, the first is best, since it has no other to overtake.
        for quota in range(min(share, _QUOTAS)):
            if packing.deal(Dealing(quota=quota)) >= blocked:
                yield blocked
        yield packing.deal(Dealing()) - _EDGE
    packing.deal(Dealing(upstream_first=False))
    yield 0


def _mended(
    packing: Packing, fixed: int, runner: ChainRunner, entries: int, random: Random
) -> Played:
    """Run the chains, and keep each exchange after which they are no later than before."""
    runs = {}
    for priority in (Priority.URGENT, Priority.CAREFUL):
        runs[priority] = runner.run(list(packing.to_run()), priority)
        if not runs[priority].late:
            break
    priority = min(runs, key=lambda priority: _lateness(runs[priority]))
    best = runs[priority]
    partners = packing.open_chains(fixed)
    for _ in range(entries // len(best.entries)):
        if not best.late or not partners:
            break
        if exchange := _proposal(packing, fixed, partners, best, random):
            undo = packing.apply(exchange)
            played = runner.run(list(packing.to_run()), priority)
            if _lateness(played) <= _lateness(best):
                best = played
            else:
                packing.apply(undo)
    return best


def _lateness(played: Played) -> int:
    return sum(played.late.values())


def _proposal(
    packing: Packing, fixed: int, partners: list[int], played: Played, random: Random
) -> Exchange | None:
    """An exchange that leaves the packing in time. Half of them touch a chain that ran late."""
    used = [c for c in partners if packing.chains[c]]
    late = [c for c in used if any(packing.positions[n] in played.late for n in packing.chains[c])]
    suspects = late if late and random.randrange(2) else used
    for _ in range(_PROPOSALS if suspects else 0):
        exchange = packing.exchange(random.choice(suspects), random.choice(partners), fixed, random)
        if exchange and all(packing.lateness(c, chain) == 0 for c, chain in exchange.items()):
            return exchange
    return None
