"""Finding chains from the shape of an instance: pack them, run them, and mend what is late."""

from collections.abc import Iterator, Sequence
from random import Random
from typing import NamedTuple

from certcheck.kernel.model import Train
from certcheck.reductions.packing import Packing
from certcheck.reductions.running import Played, Priority, Runner


class Effort(NamedTuple):
    """Limits for one start. They are counts, so that the outcome is the same on every machine."""

    exchanges: int  # tried while packing
    entries: int  # played while mending


QUICK = Effort(exchanges=30_000, entries=0)
THOROUGH = Effort(exchanges=200_000, entries=100_000)
_EDGE = 24  # trains at the end of a blocker that may change chains on the second start
_PROPOSALS = 200  # exchanges that mending draws to find one that leaves the packing in time


def find_entries(
    trains: Sequence[Train], deadlines: Sequence[int], effort: Effort
) -> dict[int, int] | None:
    """The step of each entry in an eager schedule that meets the deadlines, or None."""
    runner = Runner(trains, deadlines)
    if not any(train.external for train in trains):
        return None if runner.run([], Priority.LISTED).late else {}
    random = Random(0)
    for packing, fixed in _starts(trains, deadlines):
        if packing.settle(fixed, effort.exchanges, random):
            played = _mended(packing, fixed, runner, effort, random)
            if not played.late:
                return played.entries
    return None


def _starts(trains: Sequence[Train], deadlines: Sequence[int]) -> Iterator[tuple[Packing, int]]:
    """Packings to start from, each with the number of trains that keep their chains.

    A line that is hard to schedule begins with trains that use up the holes from upstream.
    Dealing them round is right for those, and exchanges would only spoil it.
    """
    packing = Packing(trains, deadlines)
    blocked = packing.deal(upstream_first=True)
    yield packing, blocked
    if blocked > _EDGE:
        packing.deal(upstream_first=True)
        yield packing, blocked - _EDGE
    packing.deal(upstream_first=False)
    yield packing, 0


def _mended(packing: Packing, fixed: int, runner: Runner, effort: Effort, random: Random) -> Played:
    """Run the chains, and keep each exchange after which they are no later than before."""
    runs = {}
    for priority in (Priority.URGENT, Priority.CAREFUL):
        runs[priority] = runner.run(list(packing.to_run()), priority)
        if not runs[priority].late:
            break
    priority = min(runs, key=lambda priority: _lateness(runs[priority]))
    best = runs[priority]
    partners = packing.open_chains(fixed)
    for _ in range(effort.entries // len(best.entries)):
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
) -> dict[int, list[int]] | None:
    """An exchange that leaves the packing in time. Half of them touch a chain that ran late."""
    used = [c for c in partners if packing.chains[c]]
    late = [c for c in used if any(packing.positions[n] in played.late for n in packing.chains[c])]
    suspects = late if late and random.randrange(2) else used
    for _ in range(_PROPOSALS if suspects else 0):
        exchange = packing.exchange(random.choice(suspects), random.choice(partners), fixed, random)
        if exchange and all(packing.lateness(c, chain) == 0 for c, chain in exchange.items()):
            return exchange
    return None
