"""A line on which chains run as the paper has them: a hole jumps, and the trains it passes wait.

Whatever no jump passes, train or hole, advances one station in each step. So a thing is known by
its key, station minus time, which changes only when a hole jumps over it.
"""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from certcheck.kernel.model import Instance, Run, Schedule
from certcheck.results.outcomes import FaultError


@dataclass
class Chain:
    """A hole and the external trains that use it in turn, upstream first.

    `key` is that of the hole, or of the train that fills it. The first entry is due in step
    `start`. After an entry, the hole is free to jump again from the station `free_at` on.
    """

    key: int
    trains: list[int]
    start: int
    free_at: int | None = field(default=None, init=False)
    entered: int = field(default=0, init=False)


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
        self.time = self._padded = self._resume = 0
        self._line = sorted((t.origin, i) for i, t in enumerate(self.trains) if not t.external)
        self._runs: list[list[Run]] = [[] for _ in self.trains]
        self._since = {i: (1, key) for key, i in self._line}  # the step and key of the open run

    def holes(self) -> Holes:
        """The holes at this time. A train that has just arrived counts as one."""
        self._line = [(k, i) for k, i in self._line if k + self.time < self.trains[i].destination]
        return Holes([key + self.time for key, _ in self._line])

    def run(self, groups: Sequence[Sequence[Chain]], padded: int = 0, resume: int = 0) -> None:
        """Step until every train of the chains has entered, none but the first before `resume`.

        Chains of different groups must keep apart. In a group the earlier chain has priority.
        With `padded`, each train keeps its hole as if that were its path length, and its moves
        take priority as its chain does. Without, any entry goes before any move.
        """
        self._padded, self._resume = padded, resume
        while groups := [g for group in groups if (g := [c for c in group if _waiting(c)])]:
            self.time = max(self.time + 1, min(self._ready(c) for group in groups for c in group))
            jumps = sorted(jump for group in groups for jump in self._jumps(group))
            self._step(jumps)
            holes = [hole for hole, _, _ in jumps]
            for chain in (chain for group in groups for chain in group):
                n = bisect_right(holes, chain.key) - 1
                if n >= 0 and holes[n] < chain.key <= jumps[n][1]:
                    chain.key -= 1
                elif n >= 0 and holes[n] == chain.key:
                    _, chain.key, i = jumps[n]
                    chain.entered += 1
                    chain.free_at = self.trains[i].origin + (padded or self.trains[i].length) - 1

    def _ready(self, chain: Chain) -> int:
        """The first step in which the chain's hole could jump, if nothing held it up."""
        if chain.free_at is None:
            return chain.start
        return max(self._resume, chain.free_at - chain.key + 1)

    def _jumps(self, group: Sequence[Chain]) -> Iterator[tuple[int, int, int]]:
        """This step's jumps: the hole's key, the key that its train takes, and that train."""
        claimed: list[tuple[int, int]] = []
        for chain in group:
            i = chain.trains[chain.entered]
            ready = self._ready(chain) <= self.time
            span = (chain.key, self.trains[i].origin - self.time if ready else chain.key)
            if span[0] > span[1]:
                raise StrandedError(f"the hole for {self.trains[i].name} has passed its station")
            n = bisect_left(claimed, (span[1] + 1,))
            if n and claimed[n - 1][1] >= span[0]:
                continue
            if ready:
                yield (*span, i)
            if ready or (self._padded and self.time >= self._resume):
                insort(claimed, span)

    def _step(self, jumps: list[tuple[int, int, int]]) -> None:
        line, done, time = self._line, 0, self.time
        self._line = merged = []
        for hole, target, entrant in jumps:
            first = bisect_left(line, (hole,), done)
            merged += line[done:first]
            done = bisect_left(line, (target + 1,), first)
            for key, i in line[first:done]:
                if key + time <= self.trains[i].destination:
                    if (since := self._since[i][0]) < time:
                        self._runs[i].append((since, time - 1))
                    self._since[i] = (time + 1, key - 1)
                    merged.append((key - 1, i))
            self._since[entrant] = (time, target)
            merged.append((target, entrant))
        merged += line[done:]

    def schedule(self) -> Schedule:
        """The schedule if every train on the line now runs non-stop."""
        runs = [tuple(each) for each in self._runs]
        for i, (since, key) in self._since.items():
            runs[i] += ((since, self.trains[i].destination - key),)
        return tuple(runs)


class StrandedError(FaultError):
    """A chain's hole is downstream of the train that was to fill it."""


def _waiting(chain: Chain) -> bool:
    return chain.entered < len(chain.trains)
