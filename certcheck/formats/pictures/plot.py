"""A plot of the worst ratio against the size of the line."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import floor

from certcheck.formats.pictures.frame import Axis, framed
from certcheck.formats.pictures.page import Figure, page
from certcheck.formats.pictures.shapes import BLUE, XY, Caption, Dots, Drawing, Lines, Shape

_WIDTH, _HEIGHT = 340, 220


def ratio_figure(sizes: Sequence[tuple[int, Fraction]], title: str, measure: str) -> Figure:
    """Each N, in order, with the worst ratio up to N. `measure` says of what it is the ratio."""
    largest, worst = sizes[-1] if sizes else (1, Fraction(1))
    across = Axis("stations", 0, largest, _WIDTH, (0, 12))
    up = Axis(measure, floor(worst) + 1, 0, _HEIGHT, (14, 0))
    points = [(across.at(n), up.at(float(ratio))) for n, ratio in sizes]
    steps: list[list[XY]] = [
        [(x, y), (far, y), (far, up_to)] for (x, y), (far, up_to) in pairwise(points)
    ]
    last = [Caption(str(worst), x, y - 10, colour=BLUE, bold=True) for x, y in points[-1:]]
    shapes: list[Shape] = [Lines(steps, BLUE, 1.4), Dots(points, 2.4, BLUE), *last]
    return Figure(title, framed(across, up, shapes), {})


def ratio_plot(
    sizes: Sequence[tuple[int, Fraction]], metric: str, title: str | None = None
) -> Drawing:
    """The whole picture, for an algorithm's value over the optimum."""
    figure = ratio_figure(sizes, "The worst ratio found", f"{metric} over the optimum")
    return page(figure, title=title)
