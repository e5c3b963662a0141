"""Trains' names, placed so that none covers another."""

from collections.abc import Iterator
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.transforms import Bbox, offset_copy

from certcheck.report.picture import fonts
from certcheck.report.picture.styles import Pen, Rank
from certcheck.report.window import Place

SIZE = 7.5  # of a name, in points
_HEIGHT = 9  # of its box
_GAP = 6  # between the box and its train
_MARK = 4  # half the width of a mark, which no name may cover
_MOST_TRIED = 600  # more would not fit on the largest picture
_BACKING = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.6}


class Label(NamedTuple):
    """A name, at its train's start or, if that is out of sight, on the train's line."""

    text: str
    anchor: Place
    pen: Pen
    at_start: bool


class _Box(NamedTuple):
    """In points, with y upwards."""

    left: float
    bottom: float
    right: float
    top: float

    def overlaps(self, other: "_Box") -> bool:
        return (
            self.left < other.right
            and other.left < self.right
            and self.bottom < other.top
            and other.bottom < self.top
        )


def write_labels(axes: Axes, labels: list[Label], marks: list[Place], bounds: Bbox) -> int:
    """Write those that fit within `bounds`, the most important first. Returns how many do not."""
    taken = []
    for mark in marks:
        x, y = axes.transData.transform(mark)
        taken.append(_Box(x - _MARK, y - _MARK, x + _MARK, y + _MARK))
    written = 0
    for label in sorted(labels, key=lambda label: -label.pen.rank)[:_MOST_TRIED]:
        x, y = axes.transData.transform(label.anchor)
        bold = label.pen.rank >= Rank.FEATURED
        width = fonts.width(label.text, SIZE) * (fonts.BOLD if bold else 1) + 2
        boxes = [box for box in _boxes(label, x, y, width) if _within(box, bounds)]
        free = (box for box in boxes if not any(map(box.overlaps, taken)))
        box = next(free, None)
        if box is None and label.pen.rank == Rank.STRESSED and boxes:
            box = boxes[0]
        if box is None:
            continue
        taken.append(box)
        written += 1
        shift = (box.left + box.right) / 2 - x, (box.bottom + box.top) / 2 - y
        axes.text(
            *label.anchor,
            label.text,
            transform=offset_copy(axes.transData, axes.figure, *shift, units="points"),  # type: ignore[arg-type]
            ha="center",
            va="center",
            color=label.pen.colour,
            size=SIZE,
            weight="bold" if bold else "normal",
            bbox=_BACKING,
            zorder=20,
        )
    return len(labels) - written


def _within(box: _Box, bounds: Bbox) -> bool:
    return bounds.contains(box.left, box.bottom) and bounds.contains(box.right, box.top)


def _boxes(label: Label, x: float, y: float, width: float) -> Iterator[_Box]:
    """The places for a name, the best first. Along the top they stand in two rows."""

    def box(left: float, bottom: float) -> _Box:
        return _Box(left, bottom, left + width, bottom + _HEIGHT)

    if not label.at_start:  # beside its own line, it would lie on the next train's
        yield box(x - width / 2, y - _HEIGHT / 2)
        yield box(x - _GAP, y - _HEIGHT / 2)
        yield box(x + _GAP - width, y - _HEIGHT / 2)
        return
    if label.anchor.y == 0:
        yield box(x - width / 2, y + _GAP)
        yield box(x - width / 2, y + _GAP + _HEIGHT)
        yield box(x, y + _GAP)
        yield box(x - width, y + _GAP)
    yield box(x + _GAP, y - 1)
    yield box(x - _GAP - width, y - _HEIGHT + 1)
    yield box(x - _GAP - width, y - 1)
    yield box(x - width / 2, y + _GAP)
    yield box(x - width / 2, y - _GAP - _HEIGHT)
