"""Lines with structure. Uniformly random ones are almost never hard, so a distribution is drawn.

Each tuple of choices here is drawn from evenly, so a value that stands twice is twice as likely.
"""

from collections.abc import Sequence
from enum import Enum, auto
from random import Random
from typing import NamedTuple, TypeVar

from certcheck.conjectures.hunting.layouts import TO_THE_END, Layout, StationTrains

Part = TypeVar("Part")

_IRREGULARITIES = (
    0,
    10,
    20,
    20,
    30,
    50,
)  # the percentage of a distribution's parts that are not plain
_ALIKE = 20  # the percentage of sections in which both kinds of train have the same lengths
_PERCENTS = (95, 90, 80, 65, 50, 30)
_PERIODS = (2, 2, 2, 3, 3, 4, 5, 6, 8, 12)
_LENGTHS = (1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 5, 6, 7, 8, 10, 12, 16, 20)
_SPREADS = (1, 1, 2, 2, 3, 4, 6, 8, 16, 32)
_MARGINS = (1, 1, 2, 3, 4, 8)
_SECTIONS = (2, 2, 3)


class Lengths(Enum):
    """How the path lengths go along a section."""

    EQUAL = auto()
    RANGE = auto()
    TWO = auto()  # the shortest or the longest, at random
    RISING = auto()  # like the teeth of a saw
    FALLING = auto()  # so that neighbours share a destination
    THROUGH = auto()


_EXTERNAL_KINDS = (Lengths.EQUAL, Lengths.EQUAL, Lengths.EQUAL, Lengths.RANGE)  # the plain ones
_INTERNAL_KINDS = (Lengths.THROUGH, Lengths.THROUGH, Lengths.EQUAL, Lengths.RANGE)


class Pattern(NamedTuple):
    """Where the internal or the external trains of a section stand, and how far they go."""

    percent: int
    period: int
    phase: int
    sparse: bool  # a train at one station of each period, rather than at all but one
    shape: Lengths
    shortest: int
    spread: int
    head: int  # stations left empty at the start of the section
    tail: int  # and at its end

    def length(self, random: Random, position: int, size: int) -> int:
        """The path length at this position of a section of `size` stations, or 0 for no train."""
        marked = (position + self.phase) % self.period == 0
        if self.period > 1 and marked != self.sparse:
            return 0
        if not self.head <= position < size - self.tail or random.random() * 100 >= self.percent:
            return 0
        match self.shape:
            case Lengths.EQUAL:
                return self.shortest
            case Lengths.RANGE:
                return self.shortest + random.randint(0, self.spread)
            case Lengths.TWO:
                return self.shortest + random.choice((0, self.spread))
            case Lengths.RISING:
                return self.shortest + position % (self.spread + 1)
            case Lengths.FALLING:
                return self.shortest + self.spread - position % (self.spread + 1)
            case Lengths.THROUGH:
                return TO_THE_END


class Section(NamedTuple):
    """A stretch of the line, whose size is in proportion to `share`."""

    share: int
    internal: Pattern
    external: Pattern


class Distribution(NamedTuple):
    """A line's sections. A train that would run off the line is cut short, or else left out."""

    stations: int
    sections: tuple[Section, ...]
    cut_short: bool

    def layout(self, random: Random) -> Layout:
        """A line by this distribution."""
        stations: list[StationTrains] = []
        shares = sum(section.share for section in self.sections)
        for section in self.sections:
            size = (self.stations - len(stations)) * section.share // shares
            shares -= section.share
            for position in range(size):
                internal = section.internal.length(random, position, size)
                external = section.external.length(random, position, size)
                room = self.stations - len(stations)
                stations.append(
                    StationTrains(self._fitted(internal, room), self._fitted(external, room))
                )
        return tuple(stations)

    def _fitted(self, length: int, room: int) -> int:
        return length if length <= room or length == TO_THE_END or self.cut_short else 0


def _part(random: Random, irregularity: int, plain: Part, others: Sequence[Part]) -> Part:
    return random.choice(others) if random.random() * 100 < irregularity else plain


def _pattern(random: Random, irregularity: int, shapes: tuple[Lengths, ...]) -> Pattern:
    """The plain pattern has a train at every station. The hardest lines are nearly plain."""
    return Pattern(
        percent=_part(random, irregularity, 100, _PERCENTS),
        period=_part(random, irregularity, 1, _PERIODS),
        phase=random.randrange(max(_PERIODS)),
        sparse=random.choice((False, True)),
        shape=_part(random, irregularity, random.choice(shapes), list(Lengths)),
        shortest=random.choice(_LENGTHS),
        spread=random.choice(_SPREADS),
        head=_part(random, irregularity, 0, _MARGINS),
        tail=_part(random, irregularity, 0, _MARGINS),
    )


def _section(random: Random, irregularity: int) -> Section:
    internal = _pattern(random, irregularity, _INTERNAL_KINDS)
    external = _pattern(random, irregularity, _EXTERNAL_KINDS)
    if random.random() * 100 < _ALIKE:
        shape, shortest, spread = external.shape, external.shortest, external.spread
        internal = internal._replace(shape=shape, shortest=shortest, spread=spread)
    return Section(random.randint(1, 4), internal, external)


def draw_distribution(random: Random, stations: int) -> Distribution:
    """One for lines with this last station. Later sections often keep the internal trains."""
    irregularity = random.choice(_IRREGULARITIES)
    sections = [_section(random, irregularity)]
    for _ in range(_part(random, 2 * irregularity, 1, _SECTIONS) - 1):
        section = _section(random, irregularity)
        if random.choice((False, True)):
            section = section._replace(internal=sections[0].internal)
        sections.append(section)
    return Distribution(stations, tuple(sections), cut_short=random.choice((False, True)))


def vary_distribution(random: Random, distribution: Distribution, most: int) -> Distribution:
    """A distribution like this one, with up to `most` stations."""
    sections = list(distribution.sections)
    n, fresh = random.randrange(len(sections)), _section(random, max(_IRREGULARITIES))
    match random.choice(("size", "size", "sections", "end", *["pattern"] * 8)):
        case "size":
            stations = distribution.stations + random.choice(
                (-4, -1, 1, 2, 4, distribution.stations // 2)
            )
            return distribution._replace(stations=max(1, min(most, stations)))
        case "end":
            return distribution._replace(cut_short=not distribution.cut_short)
        case "sections" if len(sections) > 1:
            del sections[n]
        case "sections":
            sections.insert(random.randint(0, 1), fresh._replace(internal=sections[0].internal))
        case _:
            kind = random.choice(("internal", "external"))
            pattern, other = getattr(sections[n], kind), getattr(fresh, kind)
            changes = {name: getattr(other, name) for name in random.sample(Pattern._fields, 3)}
            sections[n] = sections[n]._replace(**{kind: pattern._replace(**changes)})
    return distribution._replace(sections=tuple(sections))
