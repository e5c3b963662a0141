"""Clauses that every legal schedule within given deadlines satisfies, up to a horizon.

Stored proofs cite these clauses by position, so their order is part of format version 1.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from certcheck.kernel.model import Train

TRUE, FALSE = 1, -1
MAX_SIZE = 1_000_000

Clause = tuple[int, ...]
Row = Sequence[int]
"""tables[i][k][t] says "train i has made k moves by time t". One move past its path is "gone"."""


def size(trains: Sequence[Train], horizon: int) -> int:
    """The number of places in the trains' tables."""
    return sum(min(train.length, horizon) + 2 for train in trains) * (horizon + 1)


class Encoding:
    """The in-comb constraints on distinct `trains`, given upstream first, internal first."""

    def __init__(self, trains: Sequence[Train], deadlines: Sequence[int], horizon: int) -> None:
        self.trains, self.horizon, self.variables = trains, horizon, 1
        self.slacks = [max(0, d - t.length) for t, d in zip(trains, deadlines, strict=True)]
        self.tables = [self._table(t.length, self.slacks[i]) for i, t in enumerate(trains)]

    def _table(self, length: int, slack: int) -> list[Row]:
        """Move k is made from time k to time k + slack. A variable says "not made yet"."""
        literals, table = range(0), [self._row(0, range(0))]
        for k in range(1, min(length, self.horizon) + 1):
            first = self.variables + 1
            self.variables += min(slack, self.horizon + 1 - k)
            literals = range(-first, -self.variables - 1, -1)
            table.append(self._row(k, literals))
        return [*table, self._row(len(table), literals)]  # gone one step after the last move

    def _row(self, first: int, literals: range) -> Row:
        """False before time `first`, then the literals, and true from then on."""
        width = self.horizon + 1
        return ([FALSE] * first + [*literals] + [TRUE] * (width - first - len(literals)))[:width]

    def _each(self, times: range, clauses_at_each: int) -> Iterable[int]:
        """The times for which to give the next clauses."""
        return times

    def times(self, i: int, k: int) -> range:
        """When train i may be at the node that k moves reach."""
        return range(k, min(k + self.slacks[i], self.horizon) + 1)

    def clauses(self) -> Iterator[Clause]:
        """All the clauses. Those for the stations use further variables, past `variables`."""
        for _ in self._each(range(1), 1):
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
            undecided = self.times(i, k)[: self.slacks[i]]
            if k > 1:
                for t in self._each(undecided[:1], 1):
                    yield -row[t], before[t - 1]
            for t in self._each(undecided[1:], 2 if k > 1 else 1):
                yield -row[t - 1], row[t]
                if k > 1:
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
                k, leaving = station - start, station - ahead.origin + 1
                reached, left = table[k], self.tables[j][leaving]
                until = min(self.times(i, k).stop, leaving + self.slacks[j])  # it has left by then
                for t in self._each(range(k, until), 1):
                    yield -reached[t], left[t]
                if (station := station + 1) > end:
                    return

    def _stations(self) -> Iterator[Clause]:
        """At most one train is at a station. `taken + t` says that one so far is, at time t."""
        variables, latest = self.variables, defaultdict[int, _Latest](_Latest)
        for i, train in enumerate(self.trains):
            table = self.tables[i]
            for k in range(train.external, len(table) - 1):
                reached, left, times = table[k], table[k + 1], self.times(i, k)
                taken, station = variables + 1 - k, train.origin - train.external + k
                variables += len(times)
                for some, earlier in latest[station].replace(times, taken):
                    for t in self._each(some, 1 if earlier is None else 3):
                        yield -reached[t], left[t], taken + t
                        if earlier is not None:
                            yield -earlier - t, taken + t
                            yield -reached[t], left[t], -earlier - t


class _Latest:
    """The last value given to each time. `values[n]` holds from `starts[n]` to the next start."""

    def __init__(self) -> None:
        self.starts, self.values = [0], list[int | None]([None])

    def replace(self, times: range, value: int) -> Iterator[tuple[range, int | None]]:
        """Give these times a value. Returns their stretches, each with the value that it had."""
        first, past = bisect_right(self.starts, times.start), bisect_left(self.starts, times.stop)
        edges = [times.start, *self.starts[first:past], times.stop]
        had = self.values[first - 1 : past]
        self.starts[first:past] = times.start, times.stop
        self.values[first:past] = value, had[-1]
        return zip(map(range, edges, edges[1:]), had, strict=True)
