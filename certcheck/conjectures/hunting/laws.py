"""Lines with structure. Uniformly random lines are almost never hard, so a law is drawn first.

Each tuple of choices here is drawn from evenly, so a value that stands twice is twice as likely.
"""

from collections.abc import Sequence
from enum import Enum, auto
from random import Random
from typing import NamedTuple, TypeVar

from certcheck.conjectures.hunting.layouts import TO_THE_END, Cell, Layout

Part = TypeVar("Part")

_ODDITIES = (0, 10, 20, 20, 30, 50)  # the percentage of a law's parts that are not plain
_ALIKE = 20  # the percentage of sections in which both kinds of train have the same lengths
_PERCENTS = (95, 90, 80, 65, 50, 30)
_PERIODS = (2, 2, 2, 3, 3, 4, 5, 6, 8, 12)
_LENGTHS = (1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 5, 6, 7, 8, 10, 12, 16, 20)
_SPREADS = (1, 1, 2, 2, 3, 4, 6, 8, 16, 32)
_MARGINS = (1, 1, 2, 3, 4, 8)
_SECTIONS = (2, 2, 3)


class Shape(Enum):
    """How the path lengths go along a section."""

    EQUAL = auto()
    RANGE = auto()
    TWO = auto()  # the shortest or the longest, at random
    RISING = auto()  # like the teeth of a saw
    FALLING = auto()  # so that neighbours share a destination
    THROUGH = auto()


_EXTERNAL_SHAPES = (Shape.EQUAL, Shape.EQUAL, Shape.EQUAL, Shape.RANGE)  # the plain ones
_INTERNAL_SHAPES = (Shape.THROUGH, Shape.THROUGH, Shape.EQUAL, Shape.RANGE)


class Rule(NamedTuple):
    """Where the internal or the external trains of a section stand, and how far they go."""

    percent: int
    period: int
    phase: int
    sparse: bool  # a train at one station of each period, rather than at all but one
    shape: Shape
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
            case Shape.EQUAL:
                return self.shortest
            case Shape.RANGE:
                return self.shortest + random.randint(0, self.spread)
            case Shape.TWO:
                return self.shortest + random.choice((0, self.spread))
            case Shape.RISING:
                return self.shortest + position % (self.spread + 1)
            case Shape.FALLING:
                return self.shortest + self.spread - position % (self.spread + 1)
            case Shape.THROUGH:
                return TO_THE_END


class Section(NamedTuple):
    """A stretch of the line, whose size is in proportion to `share`."""

    share: int
    internal: Rule
    external: Rule


class Law(NamedTuple):
    """A line's sections. A train that would run off the line is cut short, or else left out."""

    stations: int
    sections: tuple[Section, ...]
    cut_short: bool

    def layout(self, random: Random) -> Layout:
        """A line by this law."""
        cells: list[Cell] = []
        shares = sum(section.share for section in self.sections)
        for section in self.sections:
            size = (self.stations - len(cells)) * section.share // shares
            shares -= section.share
            for position in range(size):
                internal = section.internal.length(random, position, size)
                external = section.external.length(random, position, size)
                room = self.stations - len(cells)
                cells.append(Cell(self._fitted(internal, room), self._fitted(external, room)))
        return tuple(cells)

    def _fitted(self, length: int, room: int) -> int:
        return length if length <= room or length == TO_THE_END or self.cut_short else 0


def _part(random: Random, oddity: int, plain: Part, others: Sequence[Part]) -> Part:
    return random.choice(others) if random.random() * 100 < oddity else plain


def _rule(random: Random, oddity: int, shapes: tuple[Shape, ...]) -> Rule:
    """The plain rule has a train at every station. The hardest lines are nearly plain."""
    return Rule(
        percent=_part(random, oddity, 100, _PERCENTS),
        period=_part(random, oddity, 1, _PERIODS),
        phase=random.randrange(max(_PERIODS)),
        sparse=random.choice((False, True)),
        shape=_part(random, oddity, random.choice(shapes), list(Shape)),
        shortest=random.choice(_LENGTHS),
        spread=random.choice(_SPREADS),
        head=_part(random, oddity, 0, _MARGINS),
        tail=_part(random, oddity, 0, _MARGINS),
    )


def _section(random: Random, oddity: int) -> Section:
    internal = _rule(random, oddity, _INTERNAL_SHAPES)
    external = _rule(random, oddity, _EXTERNAL_SHAPES)
    if random.random() * 100 < _ALIKE:
        shape, shortest, spread = external.shape, external.shortest, external.spread
        internal = internal._replace(shape=shape, shortest=shortest, spread=spread)
    return Section(random.randint(1, 4), internal, external)


def draw_law(random: Random, stations: int) -> Law:
    """A law for a line with this last station. Later sections often keep the internal trains."""
    oddity = random.choice(_ODDITIES)
    sections = [_section(random, oddity)]
    for _ in range(_part(random, 2 * oddity, 1, _SECTIONS) - 1):
        section = _section(random, oddity)
        if random.choice((False, True)):
            section = section._replace(internal=sections[0].internal)
        sections.append(section)
    return Law(stations, tuple(sections), cut_short=random.choice((False, True)))


def vary_law(random: Random, law: Law, most: int) -> Law:
    """A law like this one, with up to `most` stations."""
    sections = list(law.sections)
    n, fresh = random.randrange(len(sections)), _section(random, max(_ODDITIES))
    match random.choice(("size", "size", "sections", "end", *["rule"] * 8)):
        case "size":
            stations = law.stations + random.choice((-4, -1, 1, 2, 4, law.stations // 2))
            return law._replace(stations=max(1, min(most, stations)))
        case "end":
            return law._replace(cut_short=not law.cut_short)
        case "sections" if len(sections) > 1:
            del sections[n]
        case "sections":
            sections.insert(random.randint(0, 1), fresh._replace(internal=sections[0].internal))
        case _:
            kind = random.choice(("internal", "external"))
            rule, other = getattr(sections[n], kind), getattr(fresh, kind)
            changes = {name: getattr(other, name) for name in random.sample(Rule._fields, 3)}
            sections[n] = sections[n]._replace(**{kind: rule._replace(**changes)})
    return law._replace(sections=tuple(sections))
