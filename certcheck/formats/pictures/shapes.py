"""What every picture is made of. Lengths are in points, from the top left corner."""

import unicodedata
from collections.abc import Iterator, Sequence
from math import cos, pi, sin
from typing import Literal, NamedTuple

from certcheck.messages import printable, shorten

INK, GREY, GRID, WHITE = "#1a1a1a", "#6f7780", "#e8eaed", "#ffffff"
BLUE, YELLOW, RED = "#0072b2", "#ffd84d", "#d7191c"
PALETTE = (BLUE, "#d55e00", "#009e73", "#cc79a7", "#7b3294", "#3aa0d8", "#8c510a", "#6b8e00")

FONT = "DejaVu Sans"  # which comes with Matplotlib
TEXT_SIZE, SMALL_TEXT = 9, 7.5
_LONGEST_NAME = 14
_BOLD = 1.15  # how much wider bold letters are
_WIDTHS = {  # in ems. Other letters of the font take about as much as a digit.
    **dict.fromkeys("ABCDEFGHKNOPQRSTUVXYZ", 0.73),
    **dict.fromkeys("mwMW%@<>=+#→", 0.95),
    **dict.fromkeys("frt()-/", 0.41),
    **dict.fromkeys("ijlIJ.,:;' ", 0.32),
}

XY = tuple[float, float]


class Lines(NamedTuple):
    """Each way is a line through its points. `dashes` has the length of a dash and of a gap."""

    ways: Sequence[Sequence[XY]]
    colour: str
    width: float = 1
    dashes: tuple[float, ...] = ()


class Areas(NamedTuple):
    """Filled polygons."""

    outlines: Sequence[Sequence[XY]]
    fill: str
    edge: str | None = None
    opacity: float = 1


class Dots(NamedTuple):
    """Circles."""

    centres: Sequence[XY]
    radius: float
    fill: str | None
    edge: str | None = None


class Caption(NamedTuple):
    """A line of text, whose middle is at the height `y`. One that is `turned` reads upwards."""

    text: str
    x: float
    y: float
    size: float = TEXT_SIZE
    colour: str = INK
    align: Literal["left", "center", "right"] = "center"
    bold: bool = False
    turned: bool = False

    @property
    def baseline(self) -> XY:
        """The point on which it is aligned."""
        drop = 0.35 * self.size
        return (self.x + drop, self.y) if self.turned else (self.x, self.y + drop)


class Drawing(NamedTuple):
    """Shapes, each painted over those before it."""

    width: float
    height: float
    shapes: Sequence["Shape"]
    description: str = ""


class Inset(NamedTuple):
    """Shapes whose corner is moved to (x, y)."""

    x: float
    y: float
    shapes: Sequence["Shape"]


Shape = Lines | Areas | Dots | Caption | Inset


def flattened(
    shapes: Sequence[Shape], x: float = 0, y: float = 0
) -> Iterator[tuple[float, float, Lines | Areas | Dots | Caption]]:
    """The shapes that show anything, in order, each after the place of its corner."""
    for shape in shapes:
        if isinstance(shape, Inset):
            yield from flattened(shape.shapes, x + shape.x, y + shape.y)
        elif shape[0]:
            yield x, y, shape


def rectangle(left: float, top: float, right: float, bottom: float) -> list[XY]:
    """Its outline."""
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def stars(centres: Sequence[XY], radius: float, colour: str) -> Areas:
    """Stars with five points."""
    rays = [(radius * (0.45 if k % 2 else 1), k * pi / 5) for k in range(10)]
    return Areas([[(x + r * sin(a), y - r * cos(a)) for r, a in rays] for x, y in centres], colour)


def crosses(centres: Sequence[XY], reach: float = 4.5) -> list[Shape]:
    """The marks of broken rules."""
    slopes = (reach, -reach)
    ways = [[(x - reach, y - dy), (x + reach, y + dy)] for x, y in centres for dy in slopes]
    return [Lines(ways, WHITE, 5), Lines(ways, RED, 3)]


def arrow(start: XY, end: XY, colour: str, width: float = 1) -> list[Shape]:
    """A straight arrow."""
    tip = complex(*end)
    back = complex(*start) - tip
    back *= (4 + 1.5 * width) / (abs(back) or 1)
    neck, *barbs = (tip + back * turn for turn in (0.9, 1 + 0.45j, 1 - 0.45j))
    head = [end, *((barb.real, barb.imag) for barb in barbs)]
    return [Lines([[start, (neck.real, neck.imag)]], colour, width), Areas([head], colour)]


def short(name: str) -> str:
    """A user's name for a thing, as a picture shows it."""
    return printable(shorten(name, _LONGEST_NAME))


def text_width(text: str, size: float = TEXT_SIZE, bold: bool = False) -> float:
    """About the room that a text takes. No font is needed to tell."""
    ems = (_WIDTHS.get(c, 1 if unicodedata.east_asian_width(c) in "WF" else 0.64) for c in text)
    return size * sum(ems) * (_BOLD if bold else 1)
