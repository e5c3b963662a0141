"""A network's schedule as delays: how late each train leaves each station.

Delay 0 is the constant zero. An order between two uses says that one delay exceeds another.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, combinations, islice

from certcheck.kernel.network import Network, Timings
from certcheck.kernel.network_evidence import Use, spans
from certcheck.kernel.network_rules import nonstop
from certcheck.search.precedences import Edge

_CROWDS_AT_ONCE = 6  # of those that one arrival makes

Crowd = tuple[int, ...]
"""Uses of one place, one more than it has room for."""


class Delays:
    """The uses of places are numbered as in `uses`, and the delays train by train."""

    def __init__(self, network: Network) -> None:
        self.network, self._nonstop = network, nonstop(network)
        self.firsts = list(accumulate(map(len, self._nonstop), initial=1))
        self.count = self.firsts[-1]
        first = {train.name: n for train, n in zip(network.trains, self.firsts, strict=False)}
        self.uses: list[Use] = []
        self._spans: list[tuple[int, int, int, int]] = []  # a start and an end, each with its delay
        self._at: list[list[int]] = [[] for _ in network.places]
        for use, (place, start, end, starts_with, ends_with) in spans(network).items():
            self._at[place].append(len(self.uses))
            self.uses.append(use)
            before = first[use.train] + starts_with if starts_with >= 0 else 0
            self._spans.append((start, before, end, first[use.train] + ends_with))

    def along_routes(self) -> Iterator[Edge]:
        """A train's delay starts from zero, and never falls."""
        firsts = set(self.firsts)
        return (Edge(0 if n in firsts else n - 1, n, 0) for n in range(1, self.count))

    def slacks(self, deadlines: Sequence[int]) -> dict[int, int]:
        """The most that the last delay of each train may be."""
        rows = zip(self.firsts[1:], deadlines, self._nonstop, strict=True)
        return {following - 1: due - arrivals[-1] for following, due, arrivals in rows}

    def order(self, first: int, second: int) -> Edge:
        """The first use is over when the second starts."""
        _, _, end, tail = self._spans[first]
        start, head, _, _ = self._spans[second]
        return Edge(tail, head, end - start)

    def crowds(self, delays: Sequence[int]) -> list[Crowd]:
        """Uses that overlap with these delays, the earliest first. Empty if they are legal."""
        times = [(start + delays[a], end + delays[b]) for start, a, end, b in self._spans]
        found = []
        for uses, capacity in zip(self._at, self.network.capacities, strict=True):
            present: list[int] = []
            for use in sorted(uses, key=times.__getitem__) if len(uses) > capacity else ():
                start = times[use][0]
                present = [other for other in present if times[other][1] > start]
                for others in islice(combinations(present[::-1], capacity), _CROWDS_AT_ONCE):
                    found.append((start, tuple(sorted((use, *others)))))
                present.append(use)
        return [crowd for _, crowd in sorted(found)]

    def start(self, use: int, delays: Sequence[int]) -> int:
        """When the use starts."""
        start, delay, _, _ = self._spans[use]
        return start + delays[delay]

    def of(self, timings: Timings) -> list[int]:
        """The delays in a schedule."""
        pairs = zip(chain(*timings), chain(*self._nonstop), strict=True)
        return [0, *(arrival - unhindered for arrival, unhindered in pairs)]

    def timings(self, delays: Sequence[int]) -> Timings:
        """The arrivals."""
        rows = zip(self.firsts, self._nonstop, strict=False)
        return tuple(tuple(t + delays[n] for n, t in enumerate(own, first)) for first, own in rows)
