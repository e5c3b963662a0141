"""The instances to try. Any stretch of them can be made by itself, so that work can be split."""

import os
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import prod
from pathlib import Path
from random import Random
from typing import Any, NamedTuple, Protocol

from certcheck.conjectures.effort import SECOND
from certcheck.conjectures.hunting.networks import DrawnNetwork
from certcheck.families import Family, draw
from certcheck.files.inputs import PathLike
from certcheck.kernel.model import Instance, Train
from certcheck.kernel.network import Network
from certcheck.models.instances import CaseInstance
from certcheck.network_families import NETWORKS
from certcheck.paper.testbeds import extended
from certcheck.shipped import folder

Subjects = Iterable[tuple[CaseInstance, Any]]  # each instance with its parameter

_EVERY_CHUNK = 500  # instances in one task, which should take about a second
_DRAWN_CHUNK = 50
_FAMILY_CHUNKS = 64  # a family's members may be slow, so each is a task unless they are very many
_DRAWN = Family(internal=75, external=75, shortest=1, longest=8)
_CLIMB_SECONDS = 4  # a hunt of the default effort is split into climbs of this length


class Hunt(NamedTuple):
    """The longest line of a hunt, the work for each of its climbs, and their number.

    A climb keeps its best line in each of `bands` sizes, as tiny ones are often tight by chance.
    """

    stations: int
    work: int
    climbs: int = 1
    bands: int = 4
    family: str | None = None  # of networks, in place of in-combs


class _Maker(Protocol):
    def __call__(self, numbers: range, /) -> Subjects: ...


@dataclass(frozen=True)
class Cases:
    """A numbered series of instances. Make one with `every`, `hunt`, `drawn`, `of` or `stored`."""

    title: str
    count: int
    _source: _Maker | Hunt
    _chunk: int
    _files: tuple[str, ...] = ()
    _sized: bool = False  # whether a report adds the sizes that were reached to the title

    @staticmethod
    def every(stations: int, *, through: bool = False, one_class: bool = False) -> "Cases":
        """Every instance whose last station is at most `stations`, the smallest first.

        With `through`, all internal trains go to the last station. With `one_class`, there are
        external trains, and all of one class.
        """
        if not isinstance(stations, int):
            raise TypeError(f"found stations={stations!r}, expected a whole number")
        kind = " of one external class" if one_class else ""
        if through:
            kind += ", internal trains to N"
        source = _Every(stations, through, one_class)
        count = sum(block.count for block in source.blocks())
        return Cases(f"every instance{kind}", count, source, _EVERY_CHUNK, _sized=True)

    @staticmethod
    def hunt(stations: int = 48, effort: int = 60, *, family: str | None = None) -> "Cases":
        """Crowded and structured lines, and climbs from those that come nearest to failing.

        `effort` is a count of work, in units of about a second on one core. With a `family`,
        the cases are networks, for which some 10 `stations` are enough.
        """
        _check_family(family, stations)
        for name, number in (("stations", stations), ("effort", effort)):
            if not isinstance(number, int) or number < 1:
                raise ValueError(f"found {name}={number!r}, expected a positive whole number")
        climbs = max(2, effort // _CLIMB_SECONDS)
        if effort > 60:  # longer climbs too, and not only more of them
            climbs = max(15, effort // (4 * _CLIMB_SECONDS))
        hunt = Hunt(stations, effort * SECOND // climbs, climbs, family=family)
        return Cases(f"a hunt{_of(family)}", climbs, hunt, 1, _sized=True)

    @staticmethod
    def drawn(
        count: int, stations: int = 16, *, through: bool = False, family: str | None = None
    ) -> "Cases":
        """A seeded sample of ordinary lines, or of a `family` of networks, up to `stations`."""
        _check_family(family, stations)

        def make(numbers: range) -> Subjects:
            for seed in numbers:
                last = Random(seed).randint(max(1, stations // 3), stations)
                if family is None:
                    instance = draw(_DRAWN, last, seed)
                    yield extended(instance) if through else instance, None
                else:
                    yield DrawnNetwork.draw(Random(seed), last, family).instance, None

        return Cases(f"a random sample{_of(family)}", count, make, _DRAWN_CHUNK, _sized=True)

    @staticmethod
    def of(title: str, parameters: Iterable[Any], make: Callable[[Any], CaseInstance]) -> "Cases":
        """`make(parameter)` for each parameter, in order. Put the smallest first."""
        given = list(parameters)

        def members(numbers: range) -> Subjects:
            return ((make(given[n]), given[n]) for n in numbers)

        return Cases(title, len(given), members, max(1, len(given) // _FAMILY_CHUNKS))

    @staticmethod
    def stored(folder: PathLike) -> "Cases":
        """The instance of each .cert file in a folder, such as the counterexamples of the past."""
        files = tuple(sorted(str(path) for path in Path(folder).iterdir() if _is_stored(path)))

        def load(numbers: range) -> Subjects:
            from certcheck.models.load import load_instance

            return ((load_instance(files[n]), None) for n in numbers)

        title = f"the files in {os.path.basename(os.path.abspath(folder))}"
        return Cases(title, len(files), load, _DRAWN_CHUNK, files)


def _check_family(family: str | None, stations: object) -> None:
    if family is not None and family not in NETWORKS:
        raise ValueError(f"found the family {family!r}, expected one of {', '.join(NETWORKS)}")
    if family is not None and stations == 1:
        raise ValueError("found stations=1, but a network needs two")


def _of(family: str | None) -> str:
    return "" if family is None else f" among {family} networks"


def _is_stored(path: Path) -> bool:
    return path.suffix.lower() == ".cert" and not path.name.startswith(".")


def past() -> Cases:
    """Every counterexample found so far. Each of section 3's statements meets them first."""
    return Cases.stored(folder("proofs") / "counterexamples")


def alone(instance: CaseInstance) -> Cases:
    """The instance that the user gave."""
    return Cases("the instance given", 1, lambda _: [(instance, None)], 1)


def chunks(cases: Cases) -> range:
    """The first number of each chunk, which is one task."""
    return range(0, cases.count, cases._chunk)


def hunt_of(cases: Cases) -> Hunt | None:
    """The hunt, if the cases are one. Each of its chunks is a climb."""
    return cases._source if isinstance(cases._source, Hunt) else None


def are_networks(cases: Cases) -> bool:
    """Whether the cases are networks, to judge by the first."""
    if hunt := hunt_of(cases):
        return hunt.family is not None
    first = subjects(cases, range(min(1, cases.count)))
    return any(isinstance(instance, Network) for instance, _ in first)


def is_sized(cases: Cases) -> bool:
    """Whether the cases are a range of sizes."""
    return cases._sized


def exhaustive(cases: Cases) -> Container[CaseInstance] | None:
    """If the cases are every instance of a kind, that kind."""
    return cases._source if isinstance(cases._source, _Every) else None


def files_of(cases: Cases) -> tuple[str, ...]:
    """The files that the cases are read from."""
    return cases._files


def chunk_at(cases: Cases, first: int) -> range:
    """The numbers of the chunk that begins with this one."""
    return range(first, min(first + cases._chunk, cases.count))


def subjects(cases: Cases, numbers: range) -> Subjects:
    """The instances that have these numbers. A hunt has no fixed ones."""
    return () if isinstance(cases._source, Hunt) else cases._source(numbers)


@dataclass(frozen=True)
class _Every:
    stations: int
    through: bool
    one_class: bool

    def __contains__(self, instance: object) -> bool:
        if not isinstance(instance, Instance) or not 1 <= instance.last_station <= self.stations:
            return False
        classes = {train.length.bit_length() for train in instance.trains if train.external}
        ends = {train.destination for train in instance.trains if not train.external}
        if self.through and ends - {instance.last_station}:
            return False
        return len(classes) == 1 or not self.one_class

    def blocks(self) -> Iterator["_Block"]:
        for last in range(1, self.stations + 1):
            for i in range(1, last.bit_length() + 1) if self.one_class else [None]:
                yield _Block(last, self.through, i)

    def __call__(self, numbers: range) -> Subjects:
        first = 0
        for block in self.blocks():
            for number in range(max(first, numbers.start), min(first + block.count, numbers.stop)):
                yield block.instance(number - first), None
            first += block.count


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
            if train := options[choice]:
                trains.append(train)
        return Instance(self.last, tuple(sorted(trains, key=lambda t: (t.origin, t.external))))
