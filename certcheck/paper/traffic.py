"""A line on which chains run as the paper has them: a hole jumps, and the trains it passes wait.

Whatever no jump passes, train or hole, advances one station in each step. So a thing is known by
its key, station minus time, which changes only when a hole jumps over it.
"""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from operator import attrgetter, itemgetter
from typing import NamedTuple

from certcheck.kernel.model import Instance, Run, Runs
from certcheck.outcomes import FaultError

_key = itemgetter(0)  # of a (key, train) pair


class StrandedError(FaultError):
    """A chain's hole is downstream of the train that was to fill it."""


@dataclass
class MovingChain:
    """A hole and the external trains that use it in turn, upstream first.

    `key` is that of the hole, or of the train that fills it. The first entry is due in step
    `start`. After an entry, the hole is free to jump again from the station `free_at` on.
    """

    key: int
    trains: list[int]
    start: int
    free_at: int | None = field(default=None, init=False)
    entered: int = field(default=0, init=False)


class _NeededKeys(NamedTuple):
    """The keys that a chain needs in a step. A jump goes from key `first` to key `last`."""

    first: int
    last: int
    chain: MovingChain


_first = attrgetter("first")


def _last_to_start_by(spans: Sequence[_NeededKeys], key: int) -> _NeededKeys | None:
    """Of disjoint spans in order, the last that starts at this key or upstream of it."""
    count = bisect_right(spans, key, key=_first)
    return spans[count - 1] if count else None


class Holes:
    """The holes in order, numbered so that those upstream of station 0 are negative."""

    def __init__(self, taken: list[int]) -> None:
        self._taken = taken
        self._before = [station - n for n, station in enumerate(taken)]

    def first_from(self, station: int) -> int:
        """The number of the first hole at this station or downstream of it."""
        return station - bisect_left(self._taken, station)

    def station(self, number: int) -> int:
        """Where this hole is."""
        return number + bisect_right(self._before, number)


class Traffic:
    """The trains of an instance, and the runs that they have made so far."""

    def __init__(self, instance: Instance) -> None:
        self.trains = instance.trains
        self.time = 0
        self._line = sorted((t.origin, i) for i, t in enumerate(self.trains) if not t.external)
        self._runs: list[list[Run]] = [[] for _ in self.trains]
        self._open_runs = {i: (1, key) for key, i in self._line}  # the first step, and the key

    def holes(self) -> Holes:
        """The holes at this time. A train that has just arrived counts as one."""
        self._line = [(k, i) for k, i in self._line if k + self.time < self.trains[i].destination]
        return Holes([key + self.time for key, _ in self._line])

    def run(self, groups: Sequence[Sequence[MovingChain]], padded: int, resume: int) -> None:
        """Step until every train of the chains has entered, none but the first before `resume`.

        Chains of different groups must keep apart. In a group the earlier chain has priority, for
        its jumps and, from `resume` on, for its moves too. Each train keeps its hole as if its
        path length were `padded`.
        """
        while groups := _unfinished(groups):
            chains = [chain for group in groups for chain in group]
            self.time = max(self.time + 1, min(_ready(chain, resume) for chain in chains))
            jumps = [jump for group in groups for jump in self._jumps(group, resume)]
            jumps.sort(key=_first)
            self._step(jumps)
            for chain in chains:
                jump = _last_to_start_by(jumps, chain.key)
                if jump is None or jump.last < chain.key:
                    continue
                if jump.chain is chain:
                    train = self.trains[chain.trains[chain.entered]]
                    chain.key = jump.last
                    chain.entered += 1
                    chain.free_at = train.origin + padded - 1
                else:
                    chain.key -= 1

    def _jumps(self, group: Sequence[MovingChain], resume: int) -> Iterator[_NeededKeys]:
        """This step's jumps. Each chain in turn claims its span, unless an earlier one has some."""
        claimed: list[_NeededKeys] = []
        for chain in group:
            train = self.trains[chain.trains[chain.entered]]
            ready = _ready(chain, resume) <= self.time
            span = _NeededKeys(chain.key, train.origin - self.time if ready else chain.key, chain)
            if span.first > span.last:
                raise StrandedError(f"the hole for {train.name} has passed its station")
            rival = _last_to_start_by(claimed, span.last)
            if rival is not None and rival.last >= span.first:
                continue
            if ready:
                yield span
            if ready or self.time >= resume:
                insort(claimed, span, key=_first)

    def _step(self, jumps: list[_NeededKeys]) -> None:
        """Each jump's train enters, and the trains that it passes wait."""
        line, done, time = self._line, 0, self.time
        self._line = []
        for jump in jumps:
            first = bisect_left(line, jump.first, key=_key)
            self._line += line[done:first]
            done = bisect_right(line, jump.last, key=_key)
            for key, i in line[first:done]:
                if key + time <= self.trains[i].destination:
                    since, _ = self._open_runs[i]
                    if since < time:
                        self._runs[i].append((since, time - 1))
                    self._open_runs[i] = (time + 1, key - 1)
                    self._line.append((key - 1, i))
            entrant = jump.chain.trains[jump.chain.entered]
            self._open_runs[entrant] = (time, jump.last)
            self._line.append((jump.last, entrant))
        self._line += line[done:]

    def schedule(self) -> Runs:
        """The schedule if every train on the line now runs non-stop."""
        runs = [tuple(each) for each in self._runs]
        for i, (since, key) in self._open_runs.items():
            runs[i] += ((since, self.trains[i].destination - key),)
        return tuple(runs)


def _unfinished(groups: Sequence[Sequence[MovingChain]]) -> list[list[MovingChain]]:
    """The chains that still have a train to enter, in their groups."""
    left = ([chain for chain in group if chain.entered < len(chain.trains)] for group in groups)
    return [group for group in left if group]


def _ready(chain: MovingChain, resume: int) -> int:
    """The first step in which the chain's hole could jump, if nothing held it up."""
    if chain.free_at is None:
        return chain.start
    return max(resume, chain.free_at - chain.key + 1)
