"""Packing the external trains into chains, one for each hole, as if no jump held anyone up.

Trains are given upstream first. It reads their stations, lengths and deadlines, and never a name.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import accumulate, count, islice, pairwise
from random import Random

from certcheck.kernel.model import Train
from certcheck.search.incomb.chains.running import TimedChain
from certcheck.search.incomb.plans import UNLIMITED
from certcheck.search.incomb.weights import Hole

_UPHILL = 12  # one bad exchange is kept in this many tries for each chain that could take part


class Packing:
    """A chain for each hole. The external trains are numbered upstream first."""

    def __init__(self, trains: Sequence[Train], deadlines: Sequence[int]) -> None:
        self.positions = [i for i, train in enumerate(trains) if train.external]
        self.origins = [trains[i].origin for i in self.positions]
        self.lengths = [trains[i].length for i in self.positions]
        self.last_entries = [deadlines[i] - trains[i].length + 1 for i in self.positions]
        # The last step in which a hole is of use to this train or to one after it.
        self.horizons = list(accumulate(reversed(self.last_entries), max))[::-1]
        self.arrivals = max(1, min([len(self.origins), *self.horizons[:1]]))  # holes from upstream
        self.line_holes = self._holes_on_the_line(trains)
        self.holes: list[Hole] = []
        self.chains: list[list[int]] = []

    def _holes_on_the_line(self, trains: Sequence[Train]) -> list[Hole]:
        internal = [train for train in trains if not train.external]
        taken = {train.origin for train in internal}
        holes: list[Hole] = []
        for before, origin in pairwise(self.origins):
            empty = (Hole(origin, 1) for station in range(before, origin) if station not in taken)
            holes += islice(empty, len(self.origins) - len(holes))  # no more can be used
        for train in internal:
            after = bisect_left(self.origins, train.destination + 1)
            if 0 < after < len(self.origins) and train.length < self.horizons[after]:
                holes.append(Hole(self.origins[after], train.length + 1))
        return sorted(holes)

    def deal(
        self, upstream_first: bool = False, first_station: int = 0, quota: int | None = None
    ) -> int:
        """Deal the trains round, as cards are dealt, so that no hole has to overtake another.

        With `upstream_first`, a hole on the line gets only what none from upstream can take. Those
        before `first_station` stay unused, and the hole of step 1 gets at most `quota` trains.
        Returns how many trains went to holes from upstream before any other hole was needed.
        """
        from_upstream = [Hole(0, step) for step in range(self.arrivals, 0, -1)]
        on_the_line = [hole for hole in self.line_holes if hole.station >= first_station]
        self.holes = from_upstream + on_the_line
        self.chains = [[] for _ in self.holes]
        free = self.holes.copy()  # where and when each hole is next usable
        others = range(len(from_upstream), len(self.holes))
        rounds = [_Turns(range(len(self.holes)))]
        if upstream_first:
            rounds = [_Turns(range(len(from_upstream))), _Turns(others)]
        leader = len(from_upstream) - 1  # the hole of step 1
        too_late = count(self.arrivals + 1)
        blocked = len(self.origins)
        for n, origin in enumerate(self.origins):
            if len(self.chains[leader]) == quota:
                free[leader] = Hole(self.origins[-1] + 1, 1)  # past every train
            takers = (each.next(free, Hole(origin, self.last_entries[n])) for each in rounds)
            c = next((c for c in takers if c is not None), None)
            if c is None or c in others:
                blocked = min(blocked, n)
            if c is None:  # the train will be late, until an exchange mends that
                behind = (c for c in others if free[c].station <= origin)
                c = min(behind, key=lambda c: free[c].step, default=len(self.holes))
            if c == len(self.holes):
                self.holes.append(Hole(0, next(too_late)))
                free.append(self.holes[c])
                self.chains.append([])
            self.chains[c].append(n)
            free[c] = Hole(origin + self.lengths[n], free[c].step + self.lengths[n])
        return blocked

    def longest_chains(self) -> tuple[list[list[int]], list[int]]:
        """For each hole, downstream first, the longest chain that it has time for; and the rest.

        Dealing round spreads each chain along the whole line, and this keeps it near its hole.
        Each train is given by its position in the instance.
        """
        from_upstream = [Hole(0, step) for step in range(1, self.arrivals + 1)]
        chains, waiting = [], list(reversed(range(len(self.origins))))
        for hole in self.line_holes[::-1] + from_upstream:
            chain = self._longest_chain(waiting, hole)
            chains.append([self.positions[n] for n in chain])
            for n in chain:
                waiting.remove(n)
        return chains, [self.positions[n] for n in waiting]

    def _longest_chain(self, waiting: list[int], hole: Hole) -> list[int]:
        """Built from its last train back, with each train entering as late as it may."""
        chain: list[int] = []
        next_entry = next_origin = UNLIMITED
        for n in waiting:
            if self.origins[n] < hole.station or next_entry <= hole.step:
                break
            entry = min(self.last_entries[n], next_entry - self.lengths[n])
            if self.origins[n] + self.lengths[n] <= next_origin and entry >= hole.step:
                chain.append(n)
                next_entry, next_origin = entry, self.origins[n]
        return chain[::-1]

    def _lateness(self, c: int, chain: Sequence[int]) -> int | None:
        """The steps by which these trains are late with hole c, or None if two of them overlap."""
        station, step = self.holes[c]
        total = 0
        for n in chain:
            if self.origins[n] < station:
                return None
            total += max(0, step - self.last_entries[n])
            station, step = self.origins[n] + self.lengths[n], step + self.lengths[n]
        return total

    def late_chains(self) -> dict[int, int]:
        """The lateness of each chain that has some."""
        return {
            c: steps for c, chain in enumerate(self.chains) if (steps := self._lateness(c, chain))
        }

    def _open_chains(self, fixed: int) -> list[int]:
        """The chains that have time for more than their share of the first `fixed` trains."""
        if fixed >= len(self.origins):
            return []
        return [
            c
            for c, chain in enumerate(self.chains)
            if self.holes[c].step + sum(self.lengths[n] for n in chain if n < fixed)
            <= self.horizons[fixed]
        ]

    def _exchange(self, a: int, b: int, fixed: int, random: Random) -> dict[int, list[int]]:
        """Two chains swap their ends, or up to two trains each. The first `fixed` trains stay."""
        ours = [n for n in self.chains[a] if n >= fixed]
        theirs = [n for n in self.chains[b] if n >= fixed]
        if a == b or not ours:
            return {}
        if random.randrange(4) == 0:
            cut = random.choice(ours)
            moved = {n for n in ours + theirs if n >= cut}
        else:
            moved = {*random.choices(ours, k=random.choice((1, 1, 2)))}
            if theirs:
                moved.update(random.choices(theirs, k=random.choice((0, 1, 1, 2))))
        new_a = sorted(set(self.chains[a]) ^ moved)
        new_b = sorted(set(self.chains[b]) ^ moved)
        return {a: new_a, b: new_b}

    def _apply(self, exchange: dict[int, list[int]]) -> None:
        for c, chain in exchange.items():
            self.chains[c] = chain

    def settle(self, fixed: int, tries: int, random: Random) -> None:
        """Make exchanges until no train is late."""
        partners = self._open_chains(fixed)
        late = self.late_chains()
        for _ in range(tries):
            if not late or not partners:
                break
            a, b = random.choice(list(late)), random.choice(partners)
            exchange = self._exchange(a, b, fixed, random)
            after = {c: self._lateness(c, chain) for c, chain in exchange.items()}
            if None in after.values():
                continue
            worse = sum(filter(None, after.values())) > sum(late.get(c, 0) for c in exchange)
            if not worse or random.randrange(_UPHILL * len(partners)) == 0:
                self._apply(exchange)
                late = {c: steps for c, steps in (late | after).items() if steps}

    def walk(self, fixed: int, tries: int, random: Random) -> Iterator[None]:
        """Make exchanges that leave every chain in time, and pause after each."""
        partners = self._open_chains(fixed)
        for _ in range(tries if partners else 0):
            exchange = self._exchange(
                random.choice(partners), random.choice(partners), fixed, random
            )
            if exchange and all(self._lateness(c, chain) == 0 for c, chain in exchange.items()):
                self._apply(exchange)
                yield

    def timed_chains(self) -> list[TimedChain]:
        """The chains, with each train by its position in the instance."""
        chains = zip(self.holes, self.chains, strict=True)
        return [TimedChain(hole.step, [self.positions[n] for n in chain]) for hole, chain in chains]


class _Turns:
    """Chains that take turns, upstream first."""

    def __init__(self, chains: range) -> None:
        self.chains, self.turn = chains, 0

    def next(self, free: list[Hole], needed: Hole) -> int | None:
        """The next chain in turn whose hole is usable by the station and the step needed."""
        for skipped in range(len(self.chains)):
            place = (self.turn + skipped) % len(self.chains)
            station, step = free[self.chains[place]]
            if station <= needed.station and step <= needed.step:
                self.turn = place + 1
                return self.chains[place]
        return None
