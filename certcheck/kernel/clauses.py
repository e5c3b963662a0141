"""Clauses that every legal schedule within given deadlines satisfies, up to a horizon.

Stored proofs cite these clauses by position, so their order is part of format version 1.
"""

from collections.abc import Iterator, Sequence

from certcheck.kernel.model import Train

TRUE, FALSE = 1, -1
MAX_SIZE = 1_000_000

Clause = tuple[int, ...]
Table = list[list[int]]
"""table[k][t] is the literal "has made k moves by time t". One move past the path is "is gone"."""


def size(trains: Sequence[Train], horizon: int) -> int:
    """The number of places in the trains' tables."""
    return sum(min(train.length, horizon) + 2 for train in trains) * (horizon + 1)


class Encoding:
    """The in-comb constraints on distinct `trains`, given upstream first, internal first."""

    def __init__(self, trains: Sequence[Train], deadlines: Sequence[int], horizon: int) -> None:
        self.trains, self.horizon, self.variables = trains, horizon, 1
        self.slacks = [max(0, d - t.length) for t, d in zip(trains, deadlines, strict=True)]
        self.tables = [self._table(t.length, self.slacks[i]) for i, t in enumerate(trains)]

    def _table(self, length: int, slack: int) -> Table:
        """Move k is made from time k to time k + slack. A variable says "not made yet"."""
        width = self.horizon + 1
        table = [[TRUE] * width]
        for k in range(1, min(length, self.horizon) + 1):
            free, used = min(slack, width - k), self.variables
            self.variables += free
            literals = range(-used - 1, -used - 1 - free, -1)
            table.append([FALSE] * k + [*literals] + [TRUE] * (width - k - free))
        table.append([FALSE, *table[-1][:-1]])
        return table

    def times(self, i: int, k: int) -> range:
        """When train i may be at the node that k moves reach."""
        return range(k, min(k + self.slacks[i], self.horizon) + 1)

    def clauses(self) -> Iterator[Clause]:
        """All the clauses. Those for the stations use further variables, past `variables`."""
        yield (TRUE,)
        for i in range(len(self.trains)):
            yield from self._motion(i)
            yield from self._order(i)
        yield from self._stations()

    def _motion(self, i: int) -> Iterator[Clause]:
        """A move stays made, and comes at least one step after the move before it."""
        table = self.tables[i]
        for k in range(1, len(table) - 1):
            row, before = table[k], table[k - 1]
            for t in self.times(i, k):
                if row[t - 1] != FALSE and row[t] != TRUE:
                    yield -row[t - 1], row[t]
                if before[t - 1] != TRUE:
                    yield -row[t], before[t - 1]

    def _order(self, i: int) -> Iterator[Clause]:
        """No overtaking: train i reaches a station only once internal trains ahead have left it."""
        train, table = self.trains[i], self.tables[i]
        start = train.origin - train.external
        station, end = start + 1, start + len(table) - 2
        for j in range(max(0, i - 1), len(self.trains)):
            ahead = self.trains[j]
            station = max(station, ahead.origin)
            if station > end:
                break
            while not ahead.external and start < ahead.origin and station <= ahead.destination:
                reached, left = table[station - start], self.tables[j][station - ahead.origin + 1]
                for t in self.times(i, station - start):
                    if left[t] != TRUE:
                        yield -reached[t], left[t]
                if (station := station + 1) > end:
                    return

    def _stations(self) -> Iterator[Clause]:
        """At most one train is at a station. `taken` says that one of the trains so far is."""
        taken, latest = self.variables, dict[int, dict[int, int]]()
        for i, (train, table) in enumerate(zip(self.trains, self.tables, strict=False)):
            for k in range(train.external, len(table) - 1):
                cells = latest.setdefault(train.origin - train.external + k, {})
                reached, left = table[k], table[k + 1]
                for t in self.times(i, k):
                    taken += 1
                    yield -reached[t], left[t], taken
                    if earlier := cells.get(t):
                        yield -earlier, taken
                        yield -reached[t], left[t], -earlier
                    cells[t] = taken
