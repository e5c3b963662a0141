"""The instances to try. Any stretch of them can be made by itself, so that work can be split."""

import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import prod
from typing import Any

from certcheck.kernel.model import Instance, Train

Subjects = Iterable[tuple[Instance, Any]]  # each instance with its parameter


@dataclass(frozen=True)
class Cases:
    """A numbered series of instances. Make one with `every`, `drawn` or `of`."""

    title: str
    count: int
    _make: Callable[[range], Subjects]
    _chunk: int

    @staticmethod
    def every(stations: int, *, through: bool = False, one_class: bool = False) -> "Cases":
        """Every instance whose last station is at most `stations`, the smallest first.

        With `through`, all internal trains go to the last station. With `one_class`, there are
        external trains, and all of one class.
        """
        blocks = [
            _Block(n, through, i)
            for n in range(1, stations + 1)
            for i in (range(1, n.bit_length() + 1) if one_class else [None])
        ]

        def make(numbers: range) -> Subjects:
            for number in numbers:
                for block in blocks:
                    if number < block.count:
                        yield block.instance(number), None
                        break
                    number -= block.count

        kind = " of one external class" * one_class + ", internal trains to N" * through
        title = f"every instance{kind}, N <= {stations}"
        return Cases(title, sum(block.count for block in blocks), make, 500)

    @staticmethod
    def drawn(count: int, stations: int = 16, *, through: bool = False) -> "Cases":
        """A seeded sample from Hypothesis, with last stations up to `stations`."""

        def make(numbers: range) -> Subjects:
            return [(instance, None) for instance in _draw(numbers, stations, through)]

        return Cases(f"Hypothesis's sample, N <= {stations}", count, make, 50)

    @staticmethod
    def of(title: str, parameters: Iterable[Any], make: Callable[[Any], Instance]) -> "Cases":
        """`make(parameter)` for each parameter, in order. Put the smallest first."""
        given = list(parameters)
        return Cases(title, len(given), lambda ns: ((make(given[n]), given[n]) for n in ns), 1)


def chunks(cases: Cases) -> range:
    """The first number of each chunk, which is one task."""
    return range(0, cases.count, cases._chunk)


def subjects(cases: Cases, first: int) -> Subjects:
    """The instances of the chunk that begins with this number."""
    return cases._make(range(first, min(first + cases._chunk, cases.count)))


class _Block:
    """The instances with one last station, numbered by a choice of train, or none, at each node."""

    def __init__(self, last: int, through: bool, i: int | None) -> None:
        self.last, self.skipped = last, 0
        self.choices: list[Sequence[Train | None]] = []
        for s in range(last):
            ends = [last] if through else range(s + 1, last + 1)
            self.choices.append([None, *(Train(f"i{s}", s, end) for end in ends)])
        if i is not None:
            self.skipped = prod(map(len, self.choices))  # those with no external train come first
        for s in range(1, last + 1):
            trains = (Train(f"e{s}", s, end, True) for end in range(s, last + 1))
            self.choices.append([None, *(t for t in trains if i in (None, t.length.bit_length()))])
        self.count = prod(map(len, self.choices)) - self.skipped

    def instance(self, number: int) -> Instance:
        number, trains = number + self.skipped, []
        for options in self.choices:
            number, choice = divmod(number, len(options))
            trains += [train] if (train := options[choice]) else []
        return Instance(self.last, tuple(sorted(trains, key=lambda t: (t.origin, t.external))))


def _draw(numbers: range, stations: int, through: bool) -> Iterator[Instance]:
    """Only Booleans are drawn: for integers Hypothesis mixes in constants from whichever modules
    are loaded, and the sample would differ from worker to worker."""
    from hypothesis import HealthCheck, Phase, configuration, given, seed, settings
    from hypothesis import strategies as st

    bits = st.tuples(*[st.booleans()] * 10)
    lines = st.lists(bits, min_size=max(1, stations // 3), max_size=stations)
    found: list[list[tuple[bool, ...]]] = []

    with tempfile.TemporaryDirectory() as scratch:
        configuration.set_hypothesis_home_dir(scratch)

        @seed(numbers.start)
        @settings(
            max_examples=len(numbers),
            database=None,
            deadline=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        @given(lines)
        def collect(line: list[tuple[bool, ...]]) -> None:
            found.append(line)

        collect()
    return (_from_bits(line, through) for line in found[: len(numbers)])


def _from_bits(line: list[tuple[bool, ...]], through: bool) -> Instance:
    last, trains = len(line), []
    for s, bits in enumerate(line):
        for external, (a, b, *length) in ((False, bits[:5]), (True, bits[5:])):
            end = min(last, s + 1 + sum(bit << n for n, bit in enumerate(length)))
            if a or b:
                name = f"e{s + 1}" if external else f"i{s}"
                trains.append(
                    Train(name, s + external, last if through > external else end, external)
                )
    return Instance(last, tuple(trains))
