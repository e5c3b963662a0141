"""Weights set out as a proof that a person can follow."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise

from certcheck.kernel.evidence import Weights
from certcheck.kernel.metrics import Target, deadline, deadlines
from certcheck.kernel.model import Instance, Train
from certcheck.kernel.weights import Stair, collectable, potential
from certcheck.search.incomb.weights import Hole, best_chain

_MOST_NAMES = 6  # of trains, or of rows of them, in one line
_SHORTEST_ROW = 6  # neighbours that are shown as the first "to" the last
_MOST_LENGTHS = 3  # of one weight, that get a line each
_MOST_TERMS = 8  # in the sum along a chain
_MOST_LINES = 12


class Account:
    """What the trains weigh and what the holes can collect. The kernel has accepted the weights."""

    def __init__(self, instance: Instance, target: Target, weights: Weights) -> None:
        self.trains, self.target = instance.trains, target
        self.weight = {name: w for w, names in weights.groups for name in names if w > 0}
        self.external = sorted((t for t in self.trains if t.external), key=lambda t: t.origin)
        self.weighted = [train for train in self.external if train.name in self.weight]
        each = [self.weight.get(train.name, 0) for train in self.trains]
        phi = potential(self.trains, deadlines(target, self.trains), each)
        assert phi is not None
        self.phi = phi

    def lines(self) -> Iterator[str]:
        """The two sums, term by term."""
        yield f"the trains weigh {sum(self.weight.values()):,}:"
        yield from _listed([*self._weights()])
        most = collectable(self.trains, self.phi)
        yield f"the holes can collect {most:,}, each by the heaviest chain that is in time:"
        yield from _listed([*self._from_upstream()])
        yield from _listed([*self._on_the_line()])

    def _weights(self) -> Iterator[str]:
        for w in sorted(set(self.weight.values()), reverse=True):
            for alike in _by_length([t for t in self.weighted if self.weight[t.name] == w]):
                lengths = {train.length for train in alike}
                entries = {deadline(self.target, length) - length + 1 for length in lengths}
                timing = f"length {_span(lengths)}, to enter by step {_span(entries)}"
                yield f"{w} on {self._named(alike)}: {timing}"

    def _named(self, trains: list[Train]) -> str:
        chosen, parts = set(trains), []
        for is_chosen, neighbours in groupby(self.external, key=chosen.__contains__):
            names = [train.name for train in neighbours] if is_chosen else []
            if len(names) >= _SHORTEST_ROW:
                names = [f"the {len(names):,} from {names[0]} to {names[-1]}"]
            parts += names
        if len(parts) > _MOST_NAMES:
            return f"{', '.join(parts[:_MOST_NAMES])} and others, {len(trains):,} in all"
        return ", ".join(parts)

    def _sum(self, hole: Hole) -> str:
        terms = [
            self.weight[self.weighted[n].name] for n in best_chain(self.phi, self.weighted, hole)
        ]
        if 1 < len(terms) <= _MOST_TERMS:
            return f"{sum(terms)} = {' + '.join(map(str, terms))}"
        return str(sum(terms))

    def _from_upstream(self) -> Iterator[str]:
        first = self.phi.origins[0]
        for earlier, stair in pairwise([Stair(0, 0), *reversed(self.phi.staircase(first))]):
            steps = f"{earlier.latest + 1}..{stair.latest}"
            collected = self._sum(Hole(first, stair.latest))
            yield f"{collected} for each that comes to station {first} in a step {steps}"

    def _on_the_line(self) -> Iterator[str]:
        """Holes of one kind are counted together if they can collect the same."""
        empty, left = Counter[Hole](), Counter[Hole]()
        for before, origin in pairwise(self.phi.origins):
            empty[Hole(origin, 1)] = origin - before
        for train in self.trains:
            if not train.external and train.origin >= self.phi.origins[0]:
                empty[Hole(train.origin + 1, 1)] -= 1
                left[Hole(train.destination + 1, train.length + 1)] += 1
        for holes, kind in (
            (empty, "at an empty station"),
            (left, "that an internal train leaves"),
        ):
            counts, example = Counter[int](), dict[int, Hole]()
            for hole, count in holes.items():
                worth = self.phi.at(*hole)
                counts[worth] += count
                example.setdefault(worth, hole)
            for worth in sorted(+counts, reverse=True):
                if worth > 0:
                    yield f"{self._sum(example[worth])} for each {kind}, {counts[worth]:,} in all"


def _by_length(trains: list[Train]) -> list[list[Train]]:
    lengths = sorted({train.length for train in trains}, reverse=True)
    if len(lengths) > _MOST_LENGTHS:
        return [trains]
    return [[train for train in trains if train.length == length] for length in lengths]


def _span(numbers: set[int]) -> str:
    return f"{min(numbers)}..{max(numbers)}" if len(numbers) > 1 else str(*numbers)


def _listed(lines: list[str]) -> Iterator[str]:
    yield from (f"  {line}" for line in lines[:_MOST_LINES])
    if len(lines) > _MOST_LINES:
        yield f"  and {len(lines) - _MOST_LINES:,} more such lines"
