"""Two axes, and the box between them."""

from collections.abc import Iterable, Mapping, Sequence
from heapq import heappop, heappush
from itertools import count, pairwise
from typing import NamedTuple

from certcheck.formats.pictures.shapes import (
    GRID,
    INK,
    TEXT_SIZE,
    XY,
    Caption,
    Drawing,
    Inset,
    Lines,
    Shape,
    text_width,
)

_MOST_TICKS = 24
_TICK, _LINE = 3.5, 15
_RIGHT_MARGIN = 22


class Box(NamedTuple):
    """A rectangle."""

    left: float
    top: float
    right: float
    bottom: float

    def holds(self, point: XY) -> bool:
        """Whether the point is inside or on the edge."""
        return self.left <= point[0] <= self.right and self.top <= point[1] <= self.bottom

    def overlaps(self, other: "Box") -> bool:
        """Whether the two share more than an edge."""
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom

    def clip(self, way: Sequence[XY]) -> list[list[XY]]:
        """The parts of a way that lie in the box. A viewer would work through the rest too."""
        parts: list[list[XY]] = []
        for start, end in pairwise(way):
            if not (self.holds(start) and self.holds(end)):
                if (piece := self._cut(start, end)) is None:
                    continue
                start, end = piece
            if not parts or parts[-1][-1] != start:
                parts.append([start])
            parts[-1].append(end)
        return parts

    def _cut(self, start: XY, end: XY) -> tuple[XY, XY] | None:
        """Cut at the sides, then mirror in the diagonal to do the same at the top and bottom."""
        ends = [start, end]
        for low, high in ((self.left, self.right), (self.top, self.bottom)):
            (x0, y0), (x1, y1) = ends
            if max(x0, x1) < low or min(x0, x1) > high:
                return None
            for k, (x, y) in enumerate(ends):
                edge = min(max(x, low), high)
                ends[k] = (y if edge == x else y0 + (y1 - y0) * (edge - x0) / (x1 - x0), edge)
        return ends[0], ends[1]


class Axis(NamedTuple):
    """The values from `first` to `last`, on `length` points of which `margins` stay free.

    It is marked at round numbers, or else with the `names` of some values.
    """

    name: str
    first: float
    last: float
    length: float
    margins: tuple[float, float] = (0, 0)
    names: Mapping[float, str] | None = None

    @property
    def unit(self) -> float:
        """The points from one whole number to the next."""
        return (self.length - sum(self.margins)) / (self.last - self.first or 1)

    def at(self, value: float) -> float:
        """Where a value lies."""
        return self.margins[0] + (value - self.first) * self.unit

    def ticks(self, gap: float) -> list[tuple[float, str]]:
        """Places at least `gap` points apart, with their texts."""
        if self.names is not None:
            ticks: list[tuple[float, str]] = []
            for value, name in self.names.items():
                if not ticks or self.at(value) - ticks[-1][0] >= gap:
                    ticks.append((self.at(value), name))
            return ticks
        low, high = sorted((int(self.first), int(self.last)))
        least = max(gap / abs(self.unit), (high - low + 1) / _MOST_TICKS)
        round_numbers = (digit * 10**exponent for exponent in count() for digit in (1, 2, 5))
        step = next(step for step in round_numbers if step >= least)
        return [(self.at(n), str(n)) for n in range(low + -low % step, high + 1, step) or [low]]


def framed(across: Axis, down: Axis, shapes: Iterable[Shape]) -> Drawing:
    """The shapes on a grid, with the axes to their left and below them."""
    width, height = across.length, down.length
    widest = text_width(str(across.last))
    columns, rows = across.ticks(widest + 12), down.ticks(TEXT_SIZE + 2)
    left = max((text_width(text) for _, text in rows), default=0) + 2 * _LINE
    grid = [[(x, 0), (x, height)] for x, _ in columns] + [[(0, y), (width, y)] for y, _ in rows]
    edges: list[list[XY]] = [[(0, 0), (0, height), (width, height)]]
    edges += ([(x, height), (x, height + _TICK)] for x, _ in columns)
    edges += ([(-_TICK, y), (0, y)] for y, _ in rows)
    whole = [
        Lines(grid, GRID, 0.8),
        Lines(edges, INK, 0.8),
        *(Caption(text, x, height + 12) for x, text in columns),
        *(Caption(text, -2 * _TICK, y, align="right") for y, text in rows),
        Caption(across.name, width / 2, height + 12 + _LINE),
        Caption(down.name, 10 - left, height / 2, turned=True),
        *shapes,
    ]
    right = max(_RIGHT_MARGIN, widest / 2 + 2)
    return Drawing(left + width + right, height + 2 * _LINE + 10, [Inset(left, 2, whole)])


def lanes(intervals: Sequence[tuple[float, float]]) -> list[int]:
    """For each interval the lowest lane, from 0, that is free. One may start as another ends."""
    chosen = [0] * len(intervals)
    free: list[int] = []
    busy: list[tuple[float, int]] = []
    for n in sorted(range(len(intervals)), key=intervals.__getitem__):
        start, end = intervals[n]
        while busy and busy[0][0] <= start:
            heappush(free, heappop(busy)[1])
        chosen[n] = heappop(free) if free else len(busy)
        heappush(busy, (end, chosen[n]))
    return chosen
