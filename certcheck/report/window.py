"""The part of space and time that a diagram shows, and the parts of ways that lie in it."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple


class Point(NamedTuple):
    """A station at a time."""

    station: int
    time: int


class Place(NamedTuple):
    """Stations and steps from a window's corner. These are small, so floats hold them well."""

    x: float
    y: float


class Span(NamedTuple):
    """The stations or times from `first` to `last`."""

    first: int
    last: int

    @property
    def size(self) -> int:
        """How many they are."""
        return self.last - self.first + 1

    @staticmethod
    def around(focus: int, last: int, reach: int) -> "Span":
        """`reach` + 1 of the numbers 0..`last` around `focus`, or all if they are not many more."""
        if last <= reach + reach // 2:
            return Span(0, last)
        first = max(0, min(focus - reach // 2, last - reach))
        return Span(first, first + reach)


class Window(NamedTuple):
    """Some stations at some times."""

    stations: Span
    times: Span

    def holds(self, point: Point) -> bool:
        """Whether the point is in the window."""
        return self.meets(point, point)

    def meets(self, start: Point, end: Point) -> bool:
        """Whether the window meets the rectangle between two points of a way."""
        return (
            start.station <= self.stations.last
            and end.station >= self.stations.first
            and start.time <= self.times.last
            and end.time >= self.times.first
        )

    def place(self, point: Point) -> Place:
        """Where a point is, counted from the window's corner."""
        return Place(point.station - self.stations.first, point.time - self.times.first)

    def shows(self, way: Sequence[Point]) -> bool:
        """Whether any of a way is in the window."""
        return self.meets(way[0], way[-1]) and any(self._pieces(way))

    def first_place(self, way: Sequence[Point]) -> Place:
        """Where a way that shows starts, or comes into the window."""
        return next(piece[0] for piece in self._pieces(way) if piece)

    def clip(self, way: Sequence[Point]) -> list[Place]:
        """The part of a way that lies in the window or within one step of it.

        Matplotlib would work through every dash of a line, even far outside the picture.
        """
        wider = Window(*(Span(span.first - 1, span.last + 1) for span in self))
        places: list[Place] = []
        for piece in wider._pieces(way):
            for x, y in piece:
                place = Place(x - 1, y - 1)
                if not places or place != places[-1]:
                    places.append(place)
        return places

    def _pieces(self, way: Sequence[Point]) -> Iterator[list[Place]]:
        return (self._cut(start, end) for start, end in pairwise(way))

    def _cut(self, start: Point, end: Point) -> list[Place]:
        """The ends of the part of a straight piece that is in the window. No way runs backwards."""
        if not self.meets(start, end):
            return []
        origin = self.place(start)
        if self.holds(start) and self.holds(end):
            return [origin, self.place(end)]
        enters, leaves = Fraction(0), Fraction(1)  # as shares of the piece
        for span, begin, finish in zip(self, start, end, strict=True):
            if finish > begin:
                enters = max(enters, Fraction(span.first - begin, finish - begin))
                leaves = min(leaves, Fraction(span.last - begin, finish - begin))
        if enters > leaves:
            return []
        width, height = end.station - start.station, end.time - start.time
        return [
            Place(float(origin.x + share * width), float(origin.y + share * height))
            for share in (enters, leaves)
        ]
